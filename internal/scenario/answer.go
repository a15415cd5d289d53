package scenario

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/cbc"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// Want is an expected value and the place that states it.
type Want[T any] struct {
	Value T
	Place diag.Place
	Given bool
}

func want[T any](f form.Field[T]) Want[T] { return wantAs(f, f.V) }

func wantAs[F, T any](f form.Field[F], value T) Want[T] { return Want[T]{value, f.Diag(), f.Given} }

// Count is an expected number, or range of them.
type Count = Range[int64]

// Cancelled is a cell that a Kill Response must list, and its count if one is expected.
type Cancelled struct {
	Cell       cells.Ref
	Broadcasts Want[Count]
}

// Answer is what a step expects back.
type Answer struct {
	Completed, Listed, Failed, Restarted Want[[]cells.Ref]
	Cancelled                            Want[[]Cancelled]
	CellCount, Messages                  Want[Count]
	Areas                                Want[[]string]
	Error, Message                       Want[string]
	Diagnostics                          Want[map[*wire.Protocol][]ap.ProtocolIEID] // each protocol numbers its IEs apart; ascending
	NoAnswer                             Want[bool]
	Hex                                  Want[[][]byte]
	Reasons                              Want[[]string]
	ServiceAreas                         AreaAnswer
}

type answerKeys struct {
	Completed   form.List[string]           `key:"completed" doc:"exactly the cells or service areas that the responses list as successful, in any order, or all"`
	Cancelled   form.Field[form.Map[Count]] `key:"cancelled" doc:"exactly the cells that the Kill Responses list, each with its count, as in {411/1: 2}"`
	Listed      form.List[string]           `key:"listed" doc:"the cells of the result lists in their order on the wire, repeats included"`
	CellCount   form.Field[Count]           `key:"cell_count" doc:"how many different cells the answers list"`
	Areas       form.List[string]           `key:"areas" doc:"the TAIs and EAIs in the answers, in order"`
	Failed      form.List[string]           `key:"failed" doc:"exactly the cells in the PWS Failure Indications, or the service areas that fail"`
	Restarted   form.List[string]           `key:"restarted" doc:"exactly the cells or service areas in the Restart Indications"`
	Error       form.Field[string]          `key:"error" doc:"the cause with which every receiver must refuse it"`
	Diagnostics form.List[string]           `key:"diagnostics" doc:"exactly the IEs in every answer's Criticality Diagnostics"`
	Message     form.Field[string]          `key:"message" doc:"the name of every answer, as in Reset Acknowledge"`
	Messages    form.Field[Count]           `key:"messages" doc:"how many messages come back"`
	NoAnswer    form.Field[bool]            `key:"no_answer" doc:"nothing comes back"`
	Hex         form.List[octets]           `key:"hex" doc:"the answers' exact bytes, in order"`
	Reasons     form.List[string]           `key:"reason" doc:"reasons that must be among the decisions, as in duplicate"`
	areaAnswerKeys
}

func (l *loader) answer(f form.Field[answerKeys], action string, s *Step, specs map[*wire.Protocol][]ap.Spec) *Answer {
	k := &f.V
	if f.OK && len(form.Given(k)) == 0 {
		f.Failf("expect is empty, so it cannot fail; give completed, cancelled, error or another key")
	}
	a := &Answer{Messages: want(k.Messages), Message: want(k.Message), NoAnswer: want(k.NoAnswer),
		Diagnostics: wantAs(k.Diagnostics, map[*wire.Protocol][]ap.ProtocolIEID{}), Hex: wantAs(k.Hex, [][]byte{}), Reasons: wantAs(k.Reasons, []string{})}
	if a.Error = wantAs(k.Error, nameOf(k.Error, s.Protocol.Causes)); s.RAT == LTE {
		l.cellAnswer(f, action, a)
	}
	for _, d := range l.dialects() {
		d.answer(f, action, s, a)
	}
	for _, p := range wire.Protocols {
		own, sent := specs[p]
		if !sent || action == "" { // a request with a mistake has no known IEs
			continue
		}
		var ids []ap.ProtocolIEID
		for _, name := range k.Diagnostics.V {
			id, _ := ieID(name, own, func(ap.ProtocolIEID) bool { return true })
			ids = append(ids, id)
		}
		a.Diagnostics.Value[p] = slices.Sorted(slices.Values(ids))
	}
	for _, pdu := range form.Values(k.Hex) {
		a.Hex.Value = append(a.Hex.Value, pdu)
	}
	if k.Reasons.OK && len(k.Reasons.V) == 0 {
		k.Reasons.Failf("the list is empty, so it cannot fail; name a reason")
	}
	for _, reason := range k.Reasons.V {
		a.Reasons.Value = append(a.Reasons.Value, nameOf(reason, Reasons()))
	}
	return a
}

// cellAnswer reads what eNBs must say of their cells.
func (l *loader) cellAnswer(f form.Field[answerKeys], action string, a *Answer) {
	k := &f.V
	common := []string{"cell_count", "areas", "message", "messages", "no_answer", "hex", "reason"}
	switch action {
	case "write_replace":
		only(f, action, append(common, "completed", "listed", "error", "diagnostics")...)
	case "kill":
		only(f, action, append(common, "cancelled", "listed", "error", "diagnostics")...)
	case "fail":
		only(f, action, append(common, "failed")...)
	case "restart":
		only(f, action, append(common, "restarted", "completed")...)
	}
	refs := func(f form.List[string]) Want[[]cells.Ref] { return wantAs(f, l.cells(f)) }
	a.Completed, a.Listed, a.Failed, a.Restarted = refs(k.Completed), refs(k.Listed), refs(k.Failed), refs(k.Restarted)
	a.Cancelled, a.CellCount, a.Areas = wantAs(k.Cancelled, []Cancelled{}), want(k.CellCount), wantAs(k.Areas, []string{})
	counted := map[cells.Ref]bool{}
	for _, entry := range k.Cancelled.V {
		if ref, ok := l.cell(entry.Key); ok {
			if counted[ref] && k.Cancelled.OK {
				entry.Key.Failf("cancelled has cell %s twice; keep one", l.network.Label(ref))
			}
			counted[ref] = true
			a.Cancelled.Value = append(a.Cancelled.Value, Cancelled{ref, want(entry.Value)})
		}
	}
	for _, name := range k.Areas.V {
		a.Areas.Value = append(a.Areas.Value, areaName(name))
	}
}

// Reasons returns the name of every kind of decision that a step can lead to.
func Reasons() []string {
	all := slices.Concat(observe.Reasons(), mme.Reasons, cbc.Reasons)
	for _, d := range new(loader).dialects() {
		all = append(all, d.reasons()...)
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

// nameOf returns the one of names that f spells, or ends: reject is abstract-syntax-error-reject.
func nameOf(f form.Field[string], names []string) string {
	if !f.OK {
		return ""
	}
	i, err := pick(f.V, names)
	if err != nil {
		i = slices.Index(names, "abstract-syntax-error-"+strings.ReplaceAll(f.V, "_", "-"))
	}
	if i < 0 {
		f.Failf("%v", err)
		return ""
	}
	return names[i]
}

// areaName returns a TAI or an EAI as it prints.
func areaName(f form.Field[string]) string {
	if tai, err := cells.ParseTAI5GS(f.V); err == nil {
		return tai.String()
	}
	eai, err := cells.ParseEAI(f.V)
	if err != nil && f.OK {
		f.Failf("%s is not a TAI such as 001-01/7 or an EAI such as 130001", form.Quote(f.V))
	}
	return eai.String()
}
