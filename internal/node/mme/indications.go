package mme

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// The range of Options.MaxIndication. Any one result fits in the least, and the most is what the transports carry.
const leastIndication, mostIndication = 100, 4 << 20

// CheckMaxIndication says why a size cannot be Options.MaxIndication, where 0 is the most.
func CheckMaxIndication(octets int) error {
	if octets != 0 && (octets < leastIndication || octets > mostIndication) {
		return fmt.Errorf("%d is not from %d to %s octets", octets, leastIndication, words.Grouped(mostIndication))
	}
	return nil
}

// CheckMerge says why a time cannot be Options.Merge, where 0 merges nothing.
func CheckMerge(d time.Duration) error {
	if d != 0 && (d < time.Millisecond || d > maxLate) {
		return fmt.Errorf("%s is not a time from 1ms to 10m", d)
	}
	return nil
}

// results are the lists of a Write-Replace or Stop Warning Indication.
type results struct {
	eps    area.Results
	fiveGS area.Results5GS
	empty  []nodeID
}

func (r *results) none() bool { return r.eps.Empty() && r.fiveGS.Empty() }

// result is one entry of those lists, which is the unit of merging and splitting.
type result struct {
	place
	cell area.CGIResult
	node nodeID // in the empty list
}

// place is the list that an entry is in, and its area there.
type place struct {
	list list
	tai  tai
	eai  cells.EAI
}

type list uint8

const (
	epsCells list = iota
	epsTAIs
	epsEAIs
	cells5GS
	tais5GS
	eais5GS
	emptyNodes
)

// each appends the entries to all.
func (r *results) each(all []result) []result {
	eps := func(p place, list []area.CellResult) {
		for _, c := range list {
			all = append(all, result{place: p, cell: area.CGIResult{CGI: c.ECGI.CGI(), Broadcasts: c.Broadcasts}})
		}
	}
	fiveGS := func(p place, list []area.CGIResult) {
		for _, c := range list {
			all = append(all, result{place: p, cell: c})
		}
	}
	eps(place{list: epsCells}, r.eps.Cells)
	for _, t := range r.eps.TAIs {
		eps(place{list: epsTAIs, tai: tai{PLMN: t.TAI.PLMN, TAC: cells.TAC5GS(t.TAI.TAC)}}, t.Cells)
	}
	for _, e := range r.eps.EAIs {
		eps(place{list: epsEAIs, eai: e.EAI}, e.Cells)
	}
	fiveGS(place{list: cells5GS}, r.fiveGS.Cells)
	for _, t := range r.fiveGS.TAIs {
		fiveGS(place{list: tais5GS, tai: t.TAI}, t.Cells)
	}
	for _, e := range r.fiveGS.EAIs {
		fiveGS(place{list: eais5GS, eai: e.EAI}, e.Cells)
	}
	for _, id := range r.empty {
		all = append(all, result{place: place{list: emptyNodes}, node: id})
	}
	return all
}

// join is the reverse of each. Neighbours in one area share its entry.
func join(all []result) (r results) {
	for len(all) > 0 {
		p := all[0].place
		var eps []area.CellResult
		var fiveGS []area.CGIResult
		for ; len(all) > 0 && all[0].place == p; all = all[1:] {
			switch one := all[0]; {
			case p.list == emptyNodes:
				r.empty = append(r.empty, one.node)
			case p.list < cells5GS:
				eps = append(eps, area.CellResult{ECGI: one.cell.CGI.ECGI(), Broadcasts: one.cell.Broadcasts})
			default:
				fiveGS = append(fiveGS, one.cell)
			}
		}
		switch p.list {
		case epsCells:
			r.eps.Cells = append(r.eps.Cells, eps...)
		case epsTAIs:
			r.eps.TAIs = append(r.eps.TAIs, area.TAIResult{TAI: cells.TAI{PLMN: p.tai.PLMN, TAC: cells.TAC(p.tai.TAC)}, Cells: eps})
		case epsEAIs:
			r.eps.EAIs = append(r.eps.EAIs, area.EAIResult{EAI: p.eai, Cells: eps})
		case cells5GS:
			r.fiveGS.Cells = append(r.fiveGS.Cells, fiveGS...)
		case tais5GS:
			r.fiveGS.TAIs = append(r.fiveGS.TAIs, area.TAI5GSResult{TAI: p.tai, Cells: fiveGS})
		case eais5GS:
			r.fiveGS.EAIs = append(r.fiveGS.EAIs, area.EAI5GSResult{EAI: p.eai, Cells: fiveGS})
		}
	}
	return r
}

func (m *MME) indication(stop bool, id pws.ID, r results) sbcap.Message {
	var enbs []cells.GlobalENBID
	if m.side == s1 {
		for _, node := range r.empty {
			enbs = append(enbs, node.NgENB)
		}
		r.empty = nil
	}
	if stop {
		return &sbcap.StopWarningIndication{ID: id, BroadcastCancelledAreaList: r.eps, BroadcastCancelledAreaList5GS: r.fiveGS,
			BroadcastEmptyAreaList: enbs, BroadcastEmptyAreaList5GS: r.empty}
	}
	return &sbcap.WriteReplaceWarningIndication{ID: id, BroadcastScheduledAreaList: r.eps, BroadcastScheduledAreaList5GS: r.fiveGS,
		BroadcastEmptyAreaList: enbs, BroadcastEmptyAreaList5GS: r.empty}
}

func (r *request) clause() string {
	if r.stop {
		return "TS 23.041 9.2.21"
	}
	return "TS 23.041 9.2.20"
}

// indicate sends a node's result to every CBC, or holds it for others to join.
func (m *MME) indicate(r *request, e *enbLink, got results) {
	if m.options.Merge == 0 {
		m.publishResults(r, "the result of "+m.named(e.id), got)
		return
	}
	r.held = got.each(r.held)
	if r.merged++; r.merged == 1 {
		r.mergeUntil = m.now + m.options.Merge
		until := r.mergeUntil
		m.at(until, func() {
			if r.mergeUntil == until {
				m.flush(r)
			}
		})
	}
}

// flush sends the results that are held.
func (m *MME) flush(r *request) {
	if r.merged == 0 {
		return
	}
	slices.SortStableFunc(r.held, func(a, b result) int {
		return cmp.Or(cmp.Compare(a.list, b.list), slices.Compare(a.tai.PLMN[:], b.tai.PLMN[:]), cmp.Compare(a.tai.TAC, b.tai.TAC), cmp.Compare(a.eai, b.eai))
	})
	what, got := "the merged result of "+words.Plural(r.merged, m.node), join(r.held)
	r.held, r.merged = nil, 0
	m.publishResults(r, what, got)
}

func (m *MME) publishResults(r *request, what string, got results) {
	pdus := m.pack(m.indication(r.stop, r.id, got), func() (int, func(from, to int) sbcap.Message) {
		all := got.each(nil)
		return len(all), func(from, to int) sbcap.Message { return m.indication(r.stop, r.id, join(all[from:to])) }
	})
	m.publish(r.rule, r.at, indicated, r.clause(), what, pdus)
}

// relay sends an eNB's restart or failure to every CBC.
func (m *MME) relay(e *enbLink, indication sbcap.Message) {
	event, clause := OnFailure, "TS 29.168 4.3.3F"
	var lte *[]cells.ECGI
	var nr *[]cells.NRCGI
	switch i := indication.(type) {
	case *sbcap.PWSRestartIndication:
		event, clause, lte, nr = OnRestart, "TS 29.168 4.3.3E", &i.Cells, &i.NRCells
	case *sbcap.PWSFailureIndication:
		lte, nr = &i.Cells, &i.NRCells
	}
	pdus := m.pack(indication, func() (int, func(from, to int) sbcap.Message) {
		if all := *nr; len(all) > 0 {
			return len(all), func(from, to int) sbcap.Message { *nr = all[from:to]; return indication }
		}
		all := *lte
		return len(all), func(from, to int) sbcap.Message { *lte = all[from:to]; return indication }
	})
	rule := &behave
	if len(m.cbcs) > 0 { // a rule's count is of what a CBC could have seen
		rule = m.match(event, pws.Optional[pws.ID]{})
	}
	m.publish(rule, m.now, relayed, clause, "the "+sbcap.Name(indication.Type())+" of "+m.named(e.id), pdus)
}

// pack encodes an indication, in as few parts as the limit and the ASN.1's lists allow.
// split returns how many entries it has, and a way to make an indication of some.
func (m *MME) pack(whole sbcap.Message, split func() (int, func(from, to int) sbcap.Message)) (pdus [][]byte) {
	limit := cmp.Or(m.options.MaxIndication, mostIndication)
	entire, err := m.sbc.Append(nil, whole)
	if err == nil && len(entire) <= limit {
		return [][]byte{entire}
	}
	n, part := split()
	for from := 0; from < n; {
		tooMany := func(count int) bool {
			pdu, err := m.sbc.Append(nil, part(from, from+count))
			return err != nil || len(pdu) > limit
		}
		bound := 1
		for bound < n-from && !tooMany(bound) {
			bound *= 2
		}
		count := sort.Search(min(bound, n-from), func(i int) bool { return tooMany(i + 1) })
		if count == 0 {
			pdus = nil
			break
		}
		pdu, _ := m.sbc.Append(nil, part(from, from+count)) // it has just been tried
		pdus, from = append(pdus, pdu), from+count
	}
	switch {
	case pdus != nil:
		return pdus
	case err != nil:
		m.send(Output{}, err)
		return nil
	}
	m.decide(oversize, "TS 29.168 4.3.4.2.7", "the %s goes whole, with %d octets: even with one cell it is over the limit of %d", sbcap.Name(whole.Type()), len(entire), limit)
	return [][]byte{entire}
}
