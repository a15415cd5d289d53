package s1ap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
)

var (
	ieKillAll   = ap.NewIE(191, "KillAllWarningMessages", ap.True())
	ieCancelled = ap.NewIE(141, "BroadcastCancelledAreaList", ie.ResultForms(tai, true).Choice())
)

// KillRequest stops one warning, or all, in an area (9.1.13.3).
type KillRequest struct {
	pws.ID
	WarningAreaList        area.List
	KillAllWarningMessages bool
	Unknown                []RawIE
}

// Type implements Message.
func (*KillRequest) Type() MessageType { return ap.Initiating(ProcedureKill) }

func (m *KillRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieWarningAreaList, Ignore, &m.WarningAreaList, !m.WarningAreaList.Everywhere())
	if v.Since(12) {
		ap.When(v, ieKillAll, Reject, &m.KillAllWarningMessages, m.KillAllWarningMessages)
	}
}

// KillResponse says where a broadcast was stopped, and how often it had gone out (9.1.13.4).
type KillResponse struct {
	pws.ID
	BroadcastCancelledAreaList area.Results
	CriticalityDiagnostics     *CriticalityDiagnostics
	Unknown                    []RawIE
}

// Type implements Message.
func (*KillResponse) Type() MessageType { return ap.Successful(ProcedureKill) }

func (m *KillResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeID(v, &m.ID)
	ap.When(v, ieCancelled, Ignore, &m.BroadcastCancelledAreaList, !m.BroadcastCancelledAreaList.Empty())
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
