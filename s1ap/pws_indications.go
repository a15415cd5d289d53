package s1ap

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
)

// The longest lists in the two indications.
const (
	MaxIndicatedCells = 256
	MaxRestartTAIs    = 2048
	MaxRestartEAIs    = 256
)

var (
	ieGlobalENBID    = ap.NewIE(59, "Global-ENB-ID", ie.GlobalENBID)
	ieRestartedCells = ap.NewIE(182, "ECGIListForRestart", ie.ECGIList(MaxIndicatedCells))
	ieRestartTAIs    = ap.NewIE(188, "TAIListForRestart", ap.List(tai, MaxRestartTAIs, ie.TAIBits))
	ieRestartEAIs    = ap.NewIE(190, "EmergencyAreaIDListForRestart", ap.List(ie.EAI, MaxRestartEAIs, ie.EAIBits))
	ieFailedCells    = ap.NewIE(222, "PWSfailedECGIList", ie.ECGIList(MaxIndicatedCells))
)

// PWSRestartIndication says that cells have no warnings and can be reloaded (9.1.13.5).
type PWSRestartIndication struct {
	Cells       []cells.ECGI
	GlobalENBID cells.GlobalENBID
	TAIs        []cells.TAI
	EAIs        []cells.EAI
	Unknown     []RawIE
}

// Type implements Message.
func (*PWSRestartIndication) Type() MessageType { return ap.Initiating(ProcedurePWSRestartIndication) }

func (m *PWSRestartIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieRestartedCells, Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalENBID, Reject, &m.GlobalENBID)
	ap.Mandatory(v, ieRestartTAIs, Reject, &m.TAIs)
	ap.When(v, ieRestartEAIs, Reject, &m.EAIs, len(m.EAIs) > 0)
}

// PWSFailureIndication says that cells can no longer broadcast warnings (9.1.13.6).
type PWSFailureIndication struct {
	Cells       []cells.ECGI
	GlobalENBID cells.GlobalENBID
	Unknown     []RawIE
}

// Type implements Message.
func (*PWSFailureIndication) Type() MessageType { return ap.Initiating(ProcedurePWSFailureIndication) }

func (m *PWSFailureIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieFailedCells, Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalENBID, Reject, &m.GlobalENBID)
}
