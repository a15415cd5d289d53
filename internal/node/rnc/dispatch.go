package rnc

import (
	"math"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// exchange is a request and its answer so far.
type exchange struct {
	*RNC
	sabp.Outcome
	warning pws.Optional[pws.ID]
	named   []sabp.SAI
}

// handle applies clause 10 to a decoded PDU, acts on what is left, and returns the answer if there is one.
func (r *RNC) handle(m sabp.Message, report *ap.Report) sabp.Message {
	x, target := &exchange{RNC: r}, sabp.TargetOf(m)
	if target != nil {
		x.ID, x.named, x.CriticalityDiagnostics = target.ID, target.ServiceAreas, report.ForResponse()
		x.warning = pws.Optional[pws.ID]{Value: target.ID, Present: sabp.NamesMessage(report.Header.Procedure) && sabp.Identified(report)}
	}
	if report.Fault != ap.NoFault {
		return x.refuse(m, report)
	}
	for _, note := range report.Notes {
		x.say(tolerated, "10.3", "%s", note)
	}
	switch m := m.(type) {
	case *sabp.WriteReplace:
		x.writeReplace(m)
	case *sabp.Kill:
		x.each(x.kill)
	case *sabp.LoadQuery:
		x.each(x.loadQuery)
	case *sabp.MessageStatusQuery:
		x.each(x.statusQuery)
	case *sabp.Reset:
		x.each(x.reset)
	default:
		return x.unexpected(m, report)
	}
	return sabp.Respond(m, x.Outcome)
}

func (x *exchange) refuse(m sabp.Message, report *ap.Report) sabp.Message {
	action, clause, cause := sabp.Protocol.Action(report), ap.ClauseOf(report, sabp.Protocol.ErrorIndication), sabp.CauseFor(report)
	if action == ap.Drop {
		x.say(ignored, clause, "ignored without an answer: %v", report.Err())
		return nil
	}
	x.say(refused, clause, "refused with %s, and nothing changes: %v", cause, report.Err())
	if action == ap.Refuse && len(x.named) > 0 && sabp.Identified(report) {
		x.failAll(cause)
		return sabp.Respond(m, x.Outcome)
	}
	return sabp.NewErrorIndication(report, m)
}

// unexpected handles a sound message that is no request.
func (x *exchange) unexpected(m sabp.Message, report *ap.Report) sabp.Message {
	switch m := m.(type) {
	case *sabp.ErrorIndication:
		if m.Cause.Present {
			x.say(ignored, "8.9", "the CBC reports an error: %s", m.Cause.Value)
		} else {
			x.say(ignored, "8.9", "the CBC reports an error, with no cause")
		}
	case *sabp.Restart, *sabp.Failure:
		x.say(refused, "10.4", "%s is refused, since only an RNC sends it", sabp.Protocol.Name(m.Type()))
		return &sabp.ErrorIndication{Cause: pws.Some(sabp.CauseMessageNotCompatibleWithReceiverState), CriticalityDiagnostics: report.ForErrorIndication()}
	default:
		x.say(ignored, "10.4", "%s answers nothing that this RNC asked", sabp.Protocol.Name(m.Type()))
	}
	return nil
}

// distinct yields each area that the request names, once, with its state or nil if it is not this RNC's.
func (x *exchange) distinct(yield func(sabp.SAI, *area) bool) {
	x.request++
	foreign := map[sabp.SAI]bool{}
	for _, id := range x.named {
		var a *area
		switch i, ours := x.network.index[id]; {
		case ours && x.areas[i].request != x.request:
			a = x.touch(i)
			a.request = x.request
		case !ours && !foreign[id]:
			foreign[id] = true
		default:
			continue
		}
		if !yield(id, a) {
			return
		}
	}
}

// each does something in every area of the request that is in service, and fails the others.
func (x *exchange) each(do func(*area)) {
	for id, a := range x.distinct {
		switch {
		case a == nil:
			x.fail(id, finding{reason: unknownArea})
		case a.Capacity == 0:
			x.fail(id, finding{reason: noChannel})
		case a.down:
			x.fail(id, finding{reason: down})
		default:
			do(a)
		}
	}
}

func (x *exchange) failAll(cause sabp.Cause) {
	for id := range x.distinct {
		x.Failures = append(x.Failures, sabp.FailedArea{SAI: id, Cause: cause})
	}
}

func (x *exchange) fail(id sabp.SAI, f finding) {
	x.Failures = append(x.Failures, sabp.FailedArea{SAI: id, Cause: reasons[f.reason].cause.Value})
	x.found(id, f)
}

func (x *exchange) found(id sabp.SAI, f finding) {
	f.warning = x.warning
	x.note(id, f)
}

// count reports how often entry i has gone out, if it is the version that the request means (8.2.2, 8.3.2, 8.5.2).
func (x *exchange) count(a *area, i int, serial pws.SerialNumber, clause string) {
	e := &a.entries[i]
	c := sabp.Count{SAI: a.SAI, Broadcasts: uint16(min(e.sent, math.MaxUint16))}
	if e.id.SerialNumber != serial {
		c.Broadcasts, c.Info = 0, pws.Some(sabp.CountUnknown)
		x.found(a.SAI, finding{reason: otherVersion, clause: clause, a: int64(e.id.SerialNumber), b: int64(serial)})
	} else if e.sent > math.MaxUint16 {
		c.Info = pws.Some(sabp.CountOverflow)
	}
	x.Counts = append(x.Counts, c)
}

func (x *exchange) kill(a *area) {
	i := a.find(x.ID)
	if i < 0 {
		x.fail(a.SAI, finding{reason: unknownMessage, clause: "8.3.3", a: int64(x.SerialNumber)})
		return
	}
	x.count(a, i, x.SerialNumber, "8.3.2")
	x.found(a.SAI, finding{reason: killed, a: a.entries[i].sent})
	x.release(a, i)
	x.allot(a)
}

func (x *exchange) statusQuery(a *area) {
	i := a.find(x.ID)
	if i < 0 {
		x.fail(a.SAI, finding{reason: unknownMessage, clause: "8.5.3", a: int64(x.SerialNumber)})
		return
	}
	x.count(a, i, x.SerialNumber, "8.5.2")
	x.found(a.SAI, finding{reason: counted, a: a.entries[i].sent})
}

func (x *exchange) loadQuery(a *area) {
	left := a.available(normal)
	x.Loadings = append(x.Loadings, sabp.Loading{SAI: a.SAI, Available: left})
	x.found(a.SAI, finding{reason: loaded, a: int64(left), b: int64(a.Capacity)})
}

func (x *exchange) reset(a *area) {
	x.ServiceAreas = append(x.ServiceAreas, a.SAI)
	x.found(a.SAI, finding{reason: reset, a: int64(len(a.entries))})
	x.clear(a)
	x.allot(a)
}
