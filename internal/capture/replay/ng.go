package replay

import (
	"bytes"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// newNGRequest is newRequest for NGAP, less the PDU.
func newNGRequest(m *pcapread.Message, decoded ngap.Message) *request {
	q := &request{kind: terms.GNB, frame: m.Frame, at: m.At}
	switch d := decoded.(type) {
	case *ngap.WriteReplaceWarningRequest:
		q.ID, q.area = d.ID, d.WarningAreaList
		q.period = cells.Time(d.RepetitionPeriod) * cells.Second
		q.length = q.period * cells.Time(d.NumberOfBroadcastsRequested)
	case *ngap.PWSCancelRequest:
		q.subject, q.area = subject{true, d.ID}, d.WarningAreaList
	}
	if len(q.area.Cells) > 0 {
		q.kind = terms.NgENB
	}
	return q
}

func (r *replay) ngap(m *pcapread.Message) {
	decoded, report := ngap.Codec{Lenient: true}.Decode(m.PDU)
	if h := report.Header; report.HasHeader && h.Kind == s1ap.InitiatingMessage && (h.Procedure == ngap.ProcedureWriteReplaceWarning || h.Procedure == ngap.ProcedurePWSCancel) {
		r.sent(m, true, func() *request {
			q := newNGRequest(m, decoded)
			q.pdu = bytes.Clone(m.PDU)
			return q
		})
		return
	}
	switch from := (end{m.From, true}); d := decoded.(type) {
	case *ngap.NGSetupRequest:
		r.ngSetUp(from, d)
	case *ngap.WriteReplaceWarningResponse:
		r.results5GS(r.answered(from, d.ID), d.BroadcastCompletedAreaList)
	case *ngap.PWSCancelResponse:
		r.results5GS(r.peer(from), d.BroadcastCancelledAreaList)
	case *ngap.PWSRestartIndication:
		r.restart(r.peer(from), d.GlobalRANNodeID, d.Cells, d.TAIs, d.EAIs)
		r.outage(m, nil, d.Cells)
	case *ngap.PWSFailureIndication:
		r.restart(r.peer(from), d.GlobalRANNodeID, d.Cells, nil, nil)
		r.outage(m, d.Cells, nil)
	}
}

func (s *survey) ngSetUp(from end, m *ngap.NGSetupRequest) {
	var tas []tai
	var all []cells.SNSSAI
	for _, ta := range m.SupportedTAs {
		for _, p := range ta.BroadcastPLMNs {
			tas = append(tas, tai{PLMN: p.PLMN, TAC: ta.TAC})
			for _, slice := range p.Slices {
				if len(all) < cells.MaxSlices && !slices.Contains(all, slice) {
					all = append(all, slice)
				}
			}
		}
	}
	if e := s.setUp(from, m.GlobalRANNodeID, m.RANNodeName, tas, m.DefaultPagingDRX); e != nil && !slices.Equal(all, []cells.SNSSAI{{SST: 1}}) {
		e.slices = all
	}
}

func (s *survey) results5GS(p *peer, r area.Results5GS) {
	listed := func(c area.CGIResult) *sector {
		sector := s.listed(p, c.CGI)
		sector.ng = true
		return sector
	}
	for _, c := range r.Cells {
		listed(c)
	}
	for _, t := range r.TAIs {
		for _, c := range t.Cells {
			listed(c).inTAI(t.TAI)
		}
	}
	for _, e := range r.EAIs {
		for _, c := range e.Cells {
			listed(c).inEAI(e.EAI)
		}
	}
}

// restartAtCBC learns from SBc-AP's indication, whose EPS fields are zeros for what they cannot hold (TS 29.168 4.3.4.2.7).
func (s *survey) restartAtCBC(m *sbcap.PWSRestartIndication) {
	switch id := enbID(m.GlobalENBID); {
	case m.GlobalGNBID.Present:
		s.restart(nil, nodeID{GNB: m.GlobalGNBID.Value}, cgis(m.NRCells), m.TAIs5GS, m.EAIs)
	case len(m.TAIs5GS) > 0:
		if s.restart(nil, id, cgis(m.Cells), m.TAIs5GS, m.EAIs); s.sites[id] != nil {
			s.sites[id].ng = true
		}
	default:
		s.restart(nil, id, cgis(m.Cells), widened(m.TAIs), m.EAIs)
	}
}
