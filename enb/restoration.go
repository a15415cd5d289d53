package enb

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// pick brings the cells with these indexes, or all if none is given, to the present, and returns them in order.
func (e *ENB) pick(now cells.Time, indexes []int) (picked []int) {
	h := e.ready()
	h.now, h.warning = now, pws.Optional[pws.ID]{}
	for i := range e.cells {
		if len(indexes) == 0 || slices.Contains(indexes, i) {
			e.cells[i].AdvanceTo(now)
			picked = append(picked, i)
		}
	}
	return picked
}

// Fail makes the cells with these indexes, or all if none is given, lose their
// warnings and fall silent. It returns the PWS Failure Indications to send (8.12.4),
// which Release 13 added. An index that is not a cell's names nothing, and a cell fails only once.
func (e *ENB) Fail(now cells.Time, indexes ...int) (pdus [][]byte) {
	var failed []cells.ECGI
	for _, i := range e.pick(now, indexes) {
		if !e.cells[i].Failed() {
			e.cells[i].Fail()
			failed = append(failed, e.config.Cells[i].ECGI)
			e.decide(i, Failed, func() string { return "fails: it drops its warnings, and is silent and unreported until it restarts" })
		}
	}
	if !e.host.options.Release.Has(13) {
		return nil
	}
	for part := range slices.Chunk(failed, s1ap.MaxIndicatedCells) {
		pdus = append(pdus, e.host.encode(nil, &s1ap.PWSFailureIndication{Cells: part, GlobalENBID: e.config.ID}))
	}
	return pdus
}

// Restart leaves the cells with these indexes, or all if none is given, working
// and with no warnings. It returns the PWS Restart Indications to send (8.12.3),
// which Release 12 added. An index that is not a cell's names nothing.
func (e *ENB) Restart(now cells.Time, indexes ...int) (pdus [][]byte) {
	picked := e.pick(now, indexes)
	for _, i := range picked {
		e.cells[i].Restart()
		e.decide(i, Restarted, func() string { return "restarts: it has forgotten its warnings, and the CBC may reload them" })
	}
	return e.restartIndications(picked)
}

// RestartIndications returns the PWS Restart Indications that announce every
// working cell, as after a first S1 Setup. It changes nothing. There are none before Release 12.
func (e *ENB) RestartIndications() [][]byte {
	var working []int
	for i := range e.cells {
		if !e.cells[i].Failed() {
			working = append(working, i)
		}
	}
	return e.restartIndications(working)
}

// restartIndications splits by cell, so each message has all the areas of its
// own cells. 256 cells have at most 1,536 TAIs, so only cells and EAIs can overflow.
func (e *ENB) restartIndications(indexes []int) (pdus [][]byte) {
	if !e.ready().options.Release.Has(12) {
		return nil
	}
	for len(indexes) > 0 {
		m := s1ap.PWSRestartIndication{GlobalENBID: e.config.ID}
		for ; len(indexes) > 0 && len(m.Cells) < s1ap.MaxIndicatedCells; indexes = indexes[1:] {
			c := &e.config.Cells[indexes[0]]
			eais := m.EAIs
			for _, eai := range c.EAIs {
				eais = appendNew(eais, eai)
			}
			if len(eais) > s1ap.MaxRestartEAIs {
				break
			}
			m.Cells, m.EAIs = append(m.Cells, c.ECGI), eais
			for _, p := range c.PLMNs() {
				m.TAIs = appendNew(m.TAIs, cells.TAI{PLMN: p, TAC: c.TAC})
			}
		}
		pdus = append(pdus, e.host.encode(nil, &m))
	}
	return pdus
}

func appendNew[T comparable](list []T, v T) []T {
	if slices.Contains(list, v) {
		return list
	}
	return append(list, v)
}
