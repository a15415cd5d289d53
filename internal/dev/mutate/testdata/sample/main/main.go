// Command main prints what the sample makes of 2 and of -1, with each mutant up to its argument.
package main

import (
	"fmt"
	"os"
	"strconv"

	"github.com/enbsim/enbsim/internal/dev/mutate/mutant"
	"github.com/enbsim/enbsim/internal/dev/mutate/testdata/sample"
)

func main() {
	last, _ := strconv.Atoi(os.Args[1])
	for n := range last + 1 {
		result := "stopped"
		mutant.Try(n, func() bool { result = fmt.Sprint(sample.Sum(2), sample.Sum(-1)); return true })
		fmt.Println(result)
	}
}
