package sbcap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// The longest lists of 5GS TAIs, and of NR cells outside a result list. NGAP's are longer.
const (
	Max5GSTAIs = 2048
	MaxNRCells = 16384
)

const maxCellsIn5GS = 16776960

var (
	tai5GS      = ie.TAI5GS(false)
	tais5GS     = ap.List(tai5GS, Max5GSTAIs, ie.TAI5GSBits)
	nrCells     = ie.NRCGIList(MaxNRCells)
	globalGNBID = ie.GlobalGNBID(false)
	// The ng-eNB has the type of an eNB's id: the ASN.1 defines NgENB-ID and does not use it.
	ranNodeID = ie.GlobalRANNodeID(ap.Choice{Root: 2}, ie.GlobalENBID)

	ieListOf5GSTAIs      = ap.NewIE(34, "List-of-5GS-TAIs", tais5GS)
	ieWarningAreaList5GS = ap.NewIE(35, "Warning-Area-List-5GS", ie.WarningAreaList5GS(false, nrCells, oneTAI))
	ieGlobalRANNodeID    = ap.NewIE(36, "Global-RAN-Node-ID", ranNodeID)
	ieGlobalGNBID        = ap.NewIE(37, "Global-GNB-ID", globalGNBID)
	ieRATSelector        = ap.NewIE(38, "RAT-Selector-5GS", ap.True())
	ieUnknown5GSTAIs     = ap.NewIE(39, "Unknown-5GS-Tracking-Area-List", tais5GS)
	ieScheduled5GS       = ap.NewIE(40, "Broadcast-Scheduled-Area-List-5GS", results5GS(false))
	ieCancelled5GS       = ap.NewIE(41, "Broadcast-Cancelled-Area-List-5GS", results5GS(true))
	ieEmpty5GS           = ap.NewIE(42, "Broadcast-Empty-Area-List-5GS", ap.List(ranNodeID, 65535, nodeBits))
	ieRestartedNRCells   = ap.NewIE(43, "Restarted-Cell-List-NR", nrCells)
	ieFailedNRCells      = ap.NewIE(44, "Failed-Cell-List-NR", nrCells)
	ieRestart5GSTAIs     = ap.NewIE(45, "List-of-5GS-TAI-for-Restart", tais5GS)
	ieTestFlag           = ap.NewIE(47, "Test-Flag-5GS", ap.True())
)

// oneTAI is the TAI form of a warning area, which is a single TAI despite its ASN.1 name.
var oneTAI = ap.Type[[]cells.TAI5GS]{
	Read: func(r *ap.Reader, field string) []cells.TAI5GS { return []cells.TAI5GS{tai5GS.Read(r, field)} },
	Write: func(w *per.Writer, field string, list []cells.TAI5GS) {
		if len(list) > 1 {
			w.Failf(field, "it holds one TAI, not %d; send a request for each", len(list))
		}
		tai5GS.Write(w, field, list[0])
	},
	Show: tais5GS.Show,
}

// results5GS has NR cells in its cell and TAI forms, and E-UTRA cells in its EAI form.
func results5GS(cancelled bool) ap.Type[area.Results5GS] {
	forms := ie.ResultForms5GS(tai5GS, Max5GSTAIs, true, cancelled)
	forms.Cells = ap.LongList(ie.CGIResult(true, cancelled), maxCellsIn5GS)
	forms.EAIs = ie.ResultForms5GS(tai5GS, Max5GSTAIs, false, cancelled).EAIs
	return anyOf(forms)
}
