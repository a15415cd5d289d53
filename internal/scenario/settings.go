package scenario

import (
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
)

// Source is a scenario that may be loaded many times, and from several goroutines. It reads each YAML file once.
type Source struct {
	File   string
	files  sync.Map // the bytes, by name
	sheets inventory.Sheets
}

// Load is the package's Load with settings in place of the network's own keys.
// It also names the files that were read, even if they have mistakes.
func (src *Source) Load(settings ...form.Setting) (*Scenario, []string, error) {
	l := loader{source: src, settings: settings}
	s, err := l.load(src.File)
	return s, l.inputs, err
}

// CheckSettings finds the keys and values that no network could take.
func CheckSettings(settings []form.Setting) error {
	var problems diag.Problems
	if k := readSettings(settings, &problems); k.File.Given {
		k.File.Failf("file cannot be set, since settings apply to the network that the scenario names")
	}
	return problems.Err()
}

func readSettings(settings []form.Setting, problems *diag.Problems) networkKeys {
	return form.ReadPart[networkKeys](form.Settings(settings, problems), scalars, "the network")
}

func (l *loader) applySettings(f *form.Field[networkKeys]) {
	if len(l.settings) > 0 {
		doc := form.Settings(l.settings, &l.problems)
		l.documents = append(l.documents, doc)
		form.ReadOver(doc, scalars, "the network", f)
	}
}

// noteSettings says what was set, and in which cells it has no effect.
func (l *loader) noteSettings(n *Network, lte, nr settings) {
	var set []string
	for _, s := range l.settings {
		if s.Flag == SetFlag {
			set = append(set, s.String())
		}
	}
	if set != nil {
		n.Notes = append(n.Notes, "the network has "+strings.Join(set, " and ")+" from "+SetFlag)
	}
	for _, s := range l.settings {
		enbs, ngENBs, gnbs := n.Nodes()
		switch part, _, _ := strings.Cut(s.Key, "."); {
		case part == "radio" && enbs+ngENBs == 0 && gnbs > 0:
			n.Notes = append(n.Notes, fmt.Sprintf("%s %s changes nothing, as the network has no LTE cell; the settings of NR cells are under nr_radio", s.Flag, s.Key))
		case part == "nr_radio" && gnbs == 0:
			n.Notes = append(n.Notes, fmt.Sprintf("%s %s changes nothing, as the network has no NR cell", s.Flag, s.Key))
		}
		var first cells.Ref
		count, differs := 0, differsFrom(s, lte, nr)
		for e, enb := range n.ENBs() {
			for c := range enb.Cells {
				if differs(&enb.Cells[c]) {
					if count++; count == 1 {
						first = cells.Ref{ENB: e, Cell: c}
					}
				}
			}
		}
		if count > 0 {
			where := "cell " + n.Label(first)
			if count > 1 {
				where += " and " + words.Grouped(count-1) + " more"
			}
			n.Notes = append(n.Notes, fmt.Sprintf("%s %s does not hold in %s, where the eNB's or the cell's own setting overrides it", s.Flag, s.Key, where))
		}
	}
}

// SetFlag is the flag of the settings that hold for a whole command.
const SetFlag = "--set"

// differsFrom returns whether a cell has something else than a setting. It asks whether the setting
// would change the cell, which finds an override wherever that was written.
func differsFrom(s form.Setting, lte, nr settings) func(*cells.Cell) bool {
	var refusals diag.Problems
	k := readSettings([]form.Setting{s}, &refusals)
	changed := map[*cells.Radio]bool{lte.radio: false, nr.radio: false}
	return func(c *cells.Cell) bool {
		network, offset := lte, k.Radio.V.SFNOffset
		if c.NR {
			network, offset = nr, k.NRRadio.V.SFNOffset
		}
		changes, known := changed[c.Radio]
		if !known {
			own := network
			if own.radio, own.tdd, refusals = c.Radio, k.NRRadio.V.TDD, nil; c.NR {
				own = own.withNR(k.NRRadio)
			} else {
				own = own.with(k.Radio)
			}
			changes = !reflect.DeepEqual(own.radio, c.Radio) || len(refusals) > 0
			changed[c.Radio] = changes
		}
		return changes || k.PLMN.OK && c.ECGI.PLMN != k.PLMN.V || offset.OK && c.SFNOffset != network.offsetOf(c.CGI())
	}
}
