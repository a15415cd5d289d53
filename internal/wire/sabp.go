package wire

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// SABP runs between a CBC and an RNC (TS 25.419), on TCP (TS 25.414).
var SABP = &Protocol{Name: "sabp", Title: "SABP", Port: 3452, PPID: 31, Stream: &Stream{sabp.Size, sabp.Split, sabp.MaxPDU}, Dissector: "sabp",
	Clause: sabp.Clause, Action: sabp.Protocol.Action, Digest: ofSABP, Causes: causes(0, sabp.CauseAbstractSyntaxErrorFalselyConstructedMessage),
	Receive: func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, sabp.Codec{Lenient: o.Lenient}.Decode, sabp.Protocol.Show)
	}}

// ServiceArea is what an SABP message says of one area.
type ServiceArea struct {
	SAI sabp.SAI
	// Role is Completed, Failed or Restarted.
	Role      Role
	Cause     pws.Optional[sabp.Cause]
	Count     pws.Optional[sabp.Count]
	Available pws.Optional[sabp.Bandwidth]
}

func (a ServiceArea) String() string {
	switch {
	case a.Cause.Present && a.Count.Present:
		return fmt.Sprintf("%s (%s; the old message is killed, count %s)", a.SAI, a.Cause.Value, a.Count.Value.Value())
	case a.Cause.Present:
		return fmt.Sprintf("%s (%s)", a.SAI, a.Cause.Value)
	case a.Count.Present:
		return fmt.Sprintf("%s count %s", a.SAI, a.Count.Value.Value())
	case a.Available.Present:
		return fmt.Sprintf("%s with %s free", a.SAI, a.Available.Value)
	}
	return a.SAI.String()
}

func ofSABP(pdu []byte) Digest {
	m, report := sabp.Codec{}.Decode(pdu)
	d := begin(&report, sabp.Protocol.Name)
	if m == nil {
		return d
	}
	named := sabp.NamesMessage(report.Header.Procedure)
	if t := sabp.TargetOf(m); t != nil {
		d.Warning, d.Area = pws.Optional[pws.ID]{Value: t.ID, Present: named}, "service area "+words.Brief(t.ServiceAreas, 2)
	}
	if o := sabp.OutcomeIn(m); o != nil {
		d.Warning = pws.Optional[pws.ID]{Value: o.ID, Present: named}
		d.outcome(o)
	}
	switch m := m.(type) {
	case *sabp.WriteReplace:
		d.Starts = true
	case *sabp.Restart:
		d.serviceAreas(Restarted, m.ServiceAreas)
		d.Recovery = pws.Some(m.Recovery.Or(sabp.DataLost))
	case *sabp.Failure:
		d.serviceAreas(Failed, m.ServiceAreas)
	case *sabp.ErrorIndication:
		if m.MessageIdentifier.Present && m.SerialNumber.Present {
			d.Warning = pws.Some(pws.ID{MessageIdentifier: m.MessageIdentifier.Value, SerialNumber: m.SerialNumber.Value})
		}
		if d.diagnostics(m.CriticalityDiagnostics); m.Cause.Present {
			d.Cause = m.Cause.Value.String()
		}
	}
	return d
}

func (d *Digest) outcome(o *sabp.Outcome) {
	failed := map[sabp.SAI]int{}
	for _, f := range o.Failures {
		failed[f.SAI] = len(d.ServiceAreas)
		d.ServiceAreas = append(d.ServiceAreas, ServiceArea{SAI: f.SAI, Role: Failed, Cause: pws.Some(f.Cause)})
	}
	for _, c := range o.Counts {
		if i, both := failed[c.SAI]; both { // a replacement that killed, and then could not write (TS 23.041 9.2.2)
			d.ServiceAreas[i].Count = pws.Some(c)
			continue
		}
		d.ServiceAreas = append(d.ServiceAreas, ServiceArea{SAI: c.SAI, Role: Completed, Count: pws.Some(c)})
	}
	for _, l := range o.Loadings {
		d.ServiceAreas = append(d.ServiceAreas, ServiceArea{SAI: l.SAI, Role: Completed, Available: pws.Some(l.Available)})
	}
	d.serviceAreas(Completed, o.ServiceAreas)
	d.diagnostics(o.CriticalityDiagnostics)
}

func (d *Digest) serviceAreas(role Role, ids []sabp.SAI) {
	for _, id := range ids {
		d.ServiceAreas = append(d.ServiceAreas, ServiceArea{SAI: id, Role: role})
	}
}

// describeServiceAreas returns a phrase for each run of areas with one role.
func describeServiceAreas(areas []ServiceArea) (phrases []string) {
	for len(areas) > 0 {
		n := 1
		for n < len(areas) && areas[n].Role == areas[0].Role {
			n++
		}
		phrases, areas = append(phrases, areas[0].Role.String()+" "+words.Brief(areas[:n], 4)), areas[n:]
	}
	return phrases
}
