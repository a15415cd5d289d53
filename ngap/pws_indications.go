package ngap

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/s1ap"
)

// The longest lists in the two indications.
const (
	MaxIndicatedEUTRACells = 256
	MaxIndicatedNRCells    = 16384
	MaxRestartTAIs         = 2048
	MaxRestartEAIs         = 256
)

var (
	ieRestartedCells = ap.NewIE(16, "CellIDListForRestart", indicatedCells())
	ieRestartTAIs    = ap.NewIE(104, "TAIListForRestart", ap.List(tai, MaxRestartTAIs, ie.TAI5GSBits))
	ieRestartEAIs    = ap.NewIE(23, "EmergencyAreaIDListForRestart", ap.List(ie.EAI, MaxRestartEAIs, ie.EAIBits))
	ieFailedCells    = ap.NewIE(81, "PWSFailedCellIDList", indicatedCells())
)

// indicatedCells is the choice of E-UTRA cells or NR cells.
func indicatedCells() ap.Type[[]cells.CGI] {
	choice := ap.Choice{Root: 2, Contained: true}
	lists := [...]ap.Type[[]cells.CGI]{ap.List(ie.CGI(false), MaxIndicatedEUTRACells, ie.ECGIBits), ap.List(ie.CGI(true), MaxIndicatedNRCells, ie.NRCGIBits)}
	return ap.Type[[]cells.CGI]{
		Read: func(r *ap.Reader, field string) []cells.CGI {
			if radio := choice.Read(r, field); radio < len(lists) {
				return lists[radio].Read(r, field)
			}
			return nil
		},
		Write: func(w *per.Writer, field string, list []cells.CGI) {
			radio := 0
			if len(list) > 0 && list[0].IsNR() {
				radio = 1
			}
			choice.Write(w, field, radio)
			lists[radio].Write(w, field, list)
		},
		Show: lists[0].Show,
	}
}

// PWSRestartIndication says that cells, all of one radio, have no warnings and can be reloaded (9.2.8.5).
type PWSRestartIndication struct {
	Cells           []cells.CGI
	GlobalRANNodeID cells.GlobalRANNodeID
	TAIs            []cells.TAI5GS
	EAIs            []cells.EAI
	Unknown         []s1ap.RawIE
}

// Type implements Message.
func (*PWSRestartIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedurePWSRestartIndication)
}

func (m *PWSRestartIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieRestartedCells, ap.Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalRANNodeID, ap.Reject, &m.GlobalRANNodeID)
	ap.Mandatory(v, ieRestartTAIs, ap.Reject, &m.TAIs)
	ap.When(v, ieRestartEAIs, ap.Reject, &m.EAIs, len(m.EAIs) > 0)
}

// PWSFailureIndication says that cells, all of one radio, can no longer broadcast warnings (9.2.8.6).
type PWSFailureIndication struct {
	Cells           []cells.CGI
	GlobalRANNodeID cells.GlobalRANNodeID
	Unknown         []s1ap.RawIE
}

// Type implements Message.
func (*PWSFailureIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedurePWSFailureIndication)
}

func (m *PWSFailureIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieFailedCells, ap.Reject, &m.Cells)
	ap.Mandatory(v, ieGlobalRANNodeID, ap.Reject, &m.GlobalRANNodeID)
}
