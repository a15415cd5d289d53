package ngap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

var (
	ieCancelAll = ap.NewIE(14, "CancelAllWarningMessages", present)
	ieCancelled = ap.NewIE(12, "BroadcastCancelledAreaList", results(true))
)

// PWSCancelRequest stops one warning, or all, in an area (9.2.8.3).
type PWSCancelRequest struct {
	pws.ID
	WarningAreaList          area.List
	CancelAllWarningMessages bool
	Unknown                  []s1ap.RawIE
}

// Type implements Message.
func (*PWSCancelRequest) Type() s1ap.MessageType { return ap.Initiating(ProcedurePWSCancel) }

func (m *PWSCancelRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieWarningAreaList, ap.Ignore, &m.WarningAreaList, !m.WarningAreaList.Everywhere())
	ap.When(v, ieCancelAll, ap.Reject, &m.CancelAllWarningMessages, m.CancelAllWarningMessages)
}

// PWSCancelResponse says where a broadcast was stopped, and how often it had gone out (9.2.8.4).
type PWSCancelResponse struct {
	pws.ID
	BroadcastCancelledAreaList area.Results5GS
	CriticalityDiagnostics     *s1ap.CriticalityDiagnostics
	Unknown                    []s1ap.RawIE
}

// Type implements Message.
func (*PWSCancelResponse) Type() s1ap.MessageType { return ap.Successful(ProcedurePWSCancel) }

func (m *PWSCancelResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieCancelled, ap.Ignore, &m.BroadcastCancelledAreaList, !m.BroadcastCancelledAreaList.Empty())
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
