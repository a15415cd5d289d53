// Package conform loads the conformance suite, and arranges it by clause.
package conform

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/scenarios"
)

// Load returns the embedded scenarios that any of the filters picks, or all if there is none.
// A filter is a clause or its leading part, a basis, or part of a name. One that picks nothing is an error.
func Load(filters ...string) ([]*scenario.Scenario, error) {
	files, err := fs.Glob(scenarios.FS, "conformance/*.yaml")
	if err != nil {
		return nil, err
	}
	var suite []*scenario.Scenario
	for _, file := range files {
		if s, err := scenario.LoadFS(scenarios.FS, file); err == nil {
			suite = append(suite, s)
		} else if !errors.Is(err, scenario.ErrNetworkFile) {
			return nil, err
		}
	}
	for _, f := range filters {
		if !slices.ContainsFunc(suite, func(s *scenario.Scenario) bool { return picks(f, s) }) {
			return nil, fmt.Errorf("no conformance scenario matches %q; give a clause such as 8.12.2 or \"rule 9\", "+
				"a basis (specification or choice), or part of a name from enbsim conform --list", f)
		}
	}
	return slices.DeleteFunc(suite, func(s *scenario.Scenario) bool {
		return len(filters) > 0 && !slices.ContainsFunc(filters, func(f string) bool { return picks(f, s) })
	}), nil
}

// picks never takes a basis or a number for part of a name, so 10 is clause 10 and not rule-10-primary.
func picks(filter string, s *scenario.Scenario) bool {
	filter = strings.ToLower(strings.TrimSpace(filter))
	if filter == "" {
		return false
	}
	for _, tag := range s.Conformance {
		clause := strings.ToLower(tag.Clause)
		for _, c := range []string{clause, strings.TrimPrefix(clause, "ts 36.413 "), strings.TrimPrefix(clause, "enbsim ")} {
			if c == filter || strings.HasPrefix(c, filter+".") || strings.HasPrefix(c, filter+" ") || filter == tag.Basis.String() {
				return true
			}
		}
	}
	basis := filter == scenario.Specification.String() || filter == scenario.Choice.String()
	return !basis && strings.Trim(filter, "0123456789.") != "" && strings.Contains(strings.ToLower(s.Name), filter)
}

// Requirement is a tag, and the scenarios that carry it.
type Requirement struct {
	scenario.Tag
	Scenarios []*scenario.Scenario
}

// Requirements returns what the scenarios test, in the order of the clauses.
func Requirements(suite []*scenario.Scenario) (all []Requirement) {
	for _, s := range suite {
		for _, tag := range s.Conformance {
			i := slices.IndexFunc(all, func(r Requirement) bool { return r.Tag == tag })
			if i < 0 {
				i, all = len(all), append(all, Requirement{Tag: tag})
			}
			all[i].Scenarios = append(all[i].Scenarios, s)
		}
	}
	slices.SortStableFunc(all, func(a, b Requirement) int {
		return cmp.Or(slices.CompareFunc(parts(a.Clause), parts(b.Clause), comparePart), cmp.Compare(a.Basis, b.Basis))
	})
	return all
}

func parts(clause string) []string { return strings.Fields(strings.ReplaceAll(clause, ".", " ")) }

// comparePart puts 9 before 10, and TS before enbsim.
func comparePart(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }
