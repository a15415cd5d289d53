package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
)

// MaxCombinations is the largest sweep.
const MaxCombinations = 100_000

const varyFlag = "--vary"

// Axis is a key of the network, and the values that it takes in turn.
type Axis struct {
	Key    string
	Values []string
}

// Grid is every combination of some axes' values. The last axis changes fastest.
type Grid []Axis

// ParseGrid reads flags of the form KEY=A,B. It refuses keys and values that no network could take beside the fixed settings.
func ParseGrid(flags []string, fixed []form.Setting) (g Grid, err error) {
	for _, text := range flags {
		s, err := form.ParseSetting(varyFlag, text)
		if err != nil {
			return nil, err
		}
		a, seen := Axis{s.Key, split(s.Value)}, map[string]bool{}
		for _, v := range a.Values {
			if v == "" {
				return nil, fmt.Errorf("%s: %s has an empty value; write the values as A,B,C", varyFlag, a.Key)
			} else if seen[v] {
				return nil, fmt.Errorf("%s: %s has %s twice", varyFlag, a.Key, form.Quote(v))
			}
			seen[v] = true
		}
		if g = append(g, a); g.Size() > MaxCombinations {
			return nil, fmt.Errorf("%s: with %s there are %s combinations; the limit is %s", varyFlag, a.Key, words.Grouped(g.Size()), words.Grouped(MaxCombinations))
		}
	}
	for i, a := range g {
		settings := g.settings(0, fixed)
		for _, settings[len(fixed)+i].Value = range a.Values {
			if err := scenario.CheckSettings(settings); err != nil {
				return nil, err
			}
		}
	}
	return g, nil
}

// split cuts at the commas that are outside brackets and quotes.
func split(list string) (values []string) {
	var depth, start int
	var quote rune
	for i, r := range list {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case (r == '"' || r == '\'') && (depth > 0 || strings.TrimSpace(list[start:i]) == ""):
			quote = r
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth--
		case r == ',' && depth <= 0:
			values, start = append(values, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return append(values, strings.TrimSpace(list[start:]))
}

// Size returns the number of combinations. With no axis there is one.
func (g Grid) Size() int {
	n := 1
	for _, a := range g {
		n *= len(a.Values)
	}
	return n
}

// Values returns those of combination n, from 0.
func (g Grid) Values(n int) []string {
	values := make([]string, len(g))
	for i, a := range slices.Backward(g) {
		values[i], n = a.Values[n%len(a.Values)], n/len(a.Values)
	}
	return values
}

func (g Grid) settings(n int, fixed []form.Setting) []form.Setting {
	settings := slices.Clone(fixed)
	for i, v := range g.Values(n) {
		settings = append(settings, form.Setting{Flag: varyFlag, Key: g[i].Key, Value: v})
	}
	return settings
}
