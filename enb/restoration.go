package enb

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// pick brings the cells with these indexes, or all if none is given, to the present, and returns them in order.
func (e *ENB) pick(now cells.Time, indexes []int) (picked []int) {
	h := e.ready()
	h.now, h.warning = now, pws.Optional[pws.ID]{}
	indexes = slices.Sorted(slices.Values(indexes))
	for i := range e.cells {
		if _, named := slices.BinarySearch(indexes, i); named || len(indexes) == 0 {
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
	var failed []int
	for _, i := range e.pick(now, indexes) {
		if !e.Peek(i).Failed() {
			e.cells[i].Fail()
			failed = append(failed, i)
			e.decide(i, Failed, func() string { return "fails: it drops its warnings, and is silent and unreported until it restarts" })
		}
	}
	if !e.has(13) {
		return nil
	}
	for part := range slices.Chunk(failed, e.maxIndicated()) {
		if e.config.NG != nil {
			pdus = append(pdus, e.host.encodeNG(nil, &ngap.PWSFailureIndication{Cells: mapped(part, e.cgi), GlobalRANNodeID: e.config.RANNodeID()}))
		} else {
			pdus = append(pdus, e.host.encode(nil, &s1ap.PWSFailureIndication{Cells: mapped(part, e.ecgi), GlobalENBID: e.config.ID}))
		}
	}
	return pdus
}

// has reports whether the node's protocol has what a release added to S1AP.
func (e *ENB) has(release s1ap.Release) bool {
	return e.ready().options.Release.Has(release) || e.config.NG != nil
}

func (e *ENB) maxIndicated() int {
	if e.config.IsGNB() {
		return ngap.MaxIndicatedNRCells
	}
	return s1ap.MaxIndicatedCells
}

func (e *ENB) cgi(i int) cells.CGI   { return e.config.Cells[i].CGI() }
func (e *ENB) ecgi(i int) cells.ECGI { return e.config.Cells[i].ECGI }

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
		if !e.Peek(i).Failed() {
			working = append(working, i)
		}
	}
	return e.restartIndications(working)
}

// restartIndications splits by cell, so each message has all the areas of its own cells.
// The two protocols allow as many TAIs and EAIs.
func (e *ENB) restartIndications(indexes []int) (pdus [][]byte) {
	if !e.has(12) {
		return nil
	}
	for len(indexes) > 0 {
		var tais []cells.TAI5GS
		var eais []cells.EAI
		n := 0
		for ; n < min(len(indexes), e.maxIndicated()); n++ {
			c, moreTAIs, moreEAIs := &e.config.Cells[indexes[n]], tais, eais
			for _, eai := range c.EAIs {
				moreEAIs = appendNew(moreEAIs, eai)
			}
			for _, p := range c.PLMNs() {
				moreTAIs = appendNew(moreTAIs, cells.TAI5GS{PLMN: p, TAC: e.config.AreaCode(indexes[n])})
			}
			if len(moreEAIs) > ngap.MaxRestartEAIs || len(moreTAIs) > ngap.MaxRestartTAIs {
				break
			}
			tais, eais = moreTAIs, moreEAIs
		}
		pdus, indexes = append(pdus, e.restartIndication(indexes[:n], tais, eais)), indexes[n:]
	}
	return pdus
}

func (e *ENB) restartIndication(indexes []int, tais []cells.TAI5GS, eais []cells.EAI) []byte {
	if e.config.NG != nil {
		return e.host.encodeNG(nil, &ngap.PWSRestartIndication{Cells: mapped(indexes, e.cgi), GlobalRANNodeID: e.config.RANNodeID(), TAIs: tais, EAIs: eais})
	}
	eps := func(t cells.TAI5GS) cells.TAI { return cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)} }
	return e.host.encode(nil, &s1ap.PWSRestartIndication{Cells: mapped(indexes, e.ecgi), GlobalENBID: e.config.ID, TAIs: mapped(tais, eps), EAIs: eais})
}

func mapped[A, B any](list []A, f func(A) B) []B {
	out := make([]B, len(list))
	for i, v := range list {
		out[i] = f(v)
	}
	return out
}

func appendNew[T comparable](list []T, v T) []T {
	if slices.Contains(list, v) {
		return list
	}
	return append(list, v)
}
