package testtool

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// seedVariable is the environment variable that gives every random test other inputs. Unset, it is 0.
const seedVariable = "ENBSIM_SEED"

// shift moves a test's own seeds, which are small, to a range that no other value of the variable reaches.
func shift() uint64 {
	text := os.Getenv(seedVariable)
	n, err := strconv.ParseUint(text, 10, 32)
	if text != "" && err != nil {
		panic(fmt.Sprintf("%s is %q; give a number from 0 to 4294967295", seedVariable, text))
	}
	return n << 32
}

// Rand returns a generator that repeats from run to run, until ENBSIM_SEED changes.
func Rand(seed, stream uint64) *rand.Rand { return rand.New(rand.NewPCG(seed+shift(), stream)) }

// Check is rapid.Check, seeded as Rand is. A seed given with -rapid.seed, as to repeat a failure, comes first.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set(fmt.Sprint(1 + shift())); err != nil {
			t.Fatal(err)
		}
		defer seed.Set("0")
	}
	rapid.Check(t, property)
}
