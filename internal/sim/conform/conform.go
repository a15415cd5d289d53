// Package conform loads the conformance suite, and arranges it by clause.
package conform

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/scenarios"
)

// ngPrefix begins the name of every scenario for a gNB or an ng-eNB.
const ngPrefix = "ng-"

// ForNG reports whether a scenario of the suite is for a gNB or an ng-eNB.
func ForNG(s *scenario.Scenario) bool { return strings.HasPrefix(s.Name, ngPrefix) }

// Load returns the embedded scenarios that any of the filters picks, or all if there is none.
// A filter is a clause or its leading part, a basis, or part of a name. One that picks nothing is an error.
// Callers share the scenarios, and must not change them.
func Load(filters ...string) ([]*scenario.Scenario, error) {
	suite, err := whole()
	suite = slices.Clone(suite)
	if err != nil || len(filters) == 0 {
		return suite, err
	}
	var picked []*scenario.Scenario
	for _, f := range filters {
		own := pick(strings.ToLower(strings.TrimSpace(f)), suite)
		if len(own) == 0 {
			return nil, fmt.Errorf("no conformance scenario matches %q; give a clause such as 8.12.2, \"38.413 10.3\" or \"rule 9\", "+
				"a basis (specification or choice), or part of a name from enbsim conform --list", f)
		}
		picked = append(picked, own...)
	}
	return slices.DeleteFunc(suite, func(s *scenario.Scenario) bool { return !slices.Contains(picked, s) }), nil
}

var whole = sync.OnceValues(loadAll)

// loadAll reads a file that has ng_conformance twice: as it stands, and as ng-NAME on the gNB, with those tags.
func loadAll() ([]*scenario.Scenario, error) {
	files, err := fs.Glob(scenarios.FS, "conformance/*.yaml")
	if err != nil {
		return nil, err
	}
	var suite, twins []*scenario.Scenario
	for _, file := range files {
		s, err := scenario.LoadFS(scenarios.FS, file)
		if errors.Is(err, scenario.ErrNetworkFile) {
			continue
		} else if err != nil {
			return nil, err
		}
		if suite = append(suite, s); s.NGConformance != nil {
			twin, err := scenario.LoadFS(withGNB{}, file)
			if err != nil {
				return nil, err
			}
			twin.Name, twin.Conformance = ngPrefix+s.Name, s.NGConformance
			twins = append(twins, twin)
		}
	}
	return append(suite, twins...), nil
}

// withGNB is the suite's files, with the shared gNB in place of the shared eNB.
type withGNB struct{}

func (withGNB) Open(name string) (fs.File, error) {
	if name == "conformance/network.yaml" {
		name = "conformance/ng-network.yaml"
	}
	return scenarios.FS.Open(name)
}

// pick takes a clause with no specification, or the middle of a name, to be about NGAP only if nothing else has it.
// So 10.2 is S1AP's, and 8.9 is NGAP's.
func pick(filter string, suite []*scenario.Scenario) (picked []*scenario.Scenario) {
	var ng []*scenario.Scenario
	for _, s := range suite {
		switch {
		case filter == "":
		case plainly(filter, s), !ForNG(s) && loosely(filter, s, "ts 36.413 "):
			picked = append(picked, s)
		case ForNG(s) && loosely(filter, s, "ts 38.413 "):
			ng = append(ng, s)
		}
	}
	if picked == nil {
		return ng
	}
	return picked
}

func plainly(filter string, s *scenario.Scenario) bool {
	return under(filter, s, "") || under(filter, s, "ts ") || under(filter, s, "enbsim ") ||
		slices.ContainsFunc(s.Conformance, func(t scenario.Tag) bool { return filter == t.Basis.String() }) ||
		strings.HasPrefix(filter, ngPrefix) && strings.HasPrefix(s.Name, filter)
}

// loosely never takes a basis or a number for part of a name, so 10 is clause 10 and not rule-10-primary.
func loosely(filter string, s *scenario.Scenario, specification string) bool {
	basis := filter == scenario.Specification.String() || filter == scenario.Choice.String()
	return under(filter, s, specification) || !basis && strings.Trim(filter, "0123456789.") != "" && strings.Contains(strings.ToLower(s.Name), filter)
}

// under reports whether a filter is one of the scenario's clauses or a leading part of one, once implied is left off.
func under(filter string, s *scenario.Scenario, implied string) bool {
	return slices.ContainsFunc(s.Conformance, func(t scenario.Tag) bool {
		c := strings.TrimPrefix(strings.ToLower(t.Clause), implied)
		return c == filter || strings.HasPrefix(c, filter+".") || strings.HasPrefix(c, filter+" ")
	})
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
