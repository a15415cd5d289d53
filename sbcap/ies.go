package sbcap

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// MaxRepetitionPeriod is one more than S1AP's. Only a Release 8 CBC may send it.
const MaxRepetitionPeriod pws.Seconds = 4096

// MaxOMCID is the longest OMC ID, in octets.
const MaxOMCID = 20

const maxEmptyENBs = 256

var (
	tai = ie.TAI(false)
	// Each TAI of this list is wrapped in a sequence of one field, which adds no bits.
	listOfTAIs = ap.List(tai, area.MaxEntries, ie.TAIBits)

	ieCause              = ap.NewIE(1, "Cause", ap.Integer[Cause](0, 255))
	ieDiagnostics        = ap.NewIE(2, "Criticality-Diagnostics", ie.CriticalityDiagnostics(ie.Diagnostic, 4))
	ieDataCodingScheme   = ap.NewIE(3, "Data-Coding-Scheme", ie.DataCodingScheme)
	ieMessageIdentifier  = ap.NewIE(5, "Message-Identifier", ie.MessageIdentifier)
	ieBroadcasts         = ap.NewIE(7, "Number-of-Broadcasts-Requested", ie.NumberOfBroadcasts)
	ieBroadcastsRelease8 = ap.NewIE(7, "Number-of-Broadcasts-Requested", ap.Integer[uint16](1, 65535))
	iePeriod             = ap.NewIE(10, "Repetition-Period", ap.Integer[pws.Seconds](0, int64(MaxRepetitionPeriod)))
	ieSerialNumber       = ap.NewIE(11, "Serial-Number", ie.SerialNumber)
	ieListOfTAIs         = ap.NewIE(14, "List-of-TAIs", listOfTAIs)
	ieWarningAreaList    = ap.NewIE(15, "Warning-Area-List", ie.WarningAreaList(tai))
	ieContents           = ap.NewIE(16, "Warning-Message-Content", ie.Contents)
	ieSecurityInfo       = ap.NewIE(17, "Warning-Security-Information", ie.SecurityInfo)
	ieWarningType        = ap.NewIE(18, "Warning-Type", ie.WarningType)
	ieOMCID              = ap.NewIE(19, "Omc-Id", ap.Octets(1, MaxOMCID))
	ieConcurrent         = ap.NewIE(20, "Concurrent-Warning-Message-Indicator", ap.True())
	ieExtendedPeriod     = ap.NewIE(21, "Extended-Repetition-Period", ie.ExtendedRepetitionPeriod)
	ieUnknownTAIs        = ap.NewIE(22, "Unknown-Tracking-Area-List", listOfTAIs)
	ieScheduled          = ap.NewIE(23, "Broadcast-Scheduled-Area-List", anyOf(ie.ResultForms(tai, false)))
	ieSendWriteReplace   = ap.NewIE(24, "Send-Write-Replace-Warning-Indication", ap.True())
	ieCancelled          = ap.NewIE(25, "Broadcast-Cancelled-Area-List", anyOf(ie.ResultForms(tai, true)))
	ieSendStop           = ap.NewIE(26, "Send-Stop-Warning-Indication", ap.True())
	ieStopAll            = ap.NewIE(27, "Stop-All-Indicator", ap.True())
	ieGlobalENBID        = ap.NewIE(28, "Global-ENB-ID", ie.GlobalENBID)
	ieEmpty              = ap.NewIE(29, "Broadcast-Empty-Area-List", ap.List(ie.GlobalENBID, maxEmptyENBs, nodeBits))
	ieRestartedCells     = ap.NewIE(30, "Restarted-Cell-List", ie.ECGIList(s1ap.MaxIndicatedCells))
	ieRestartTAIs        = ap.NewIE(31, "List-of-TAIs-Restart", ap.List(tai, s1ap.MaxRestartTAIs, ie.TAIBits))
	ieRestartEAIs        = ap.NewIE(32, "List-of-EAIs-Restart", ap.List(ie.EAI, s1ap.MaxRestartEAIs, ie.EAIBits))
	ieFailedCells        = ap.NewIE(33, "Failed-Cell-List", ie.ECGIList(s1ap.MaxIndicatedCells))
	ieCoordinates        = ap.NewIE(46, "Warning-Area-Coordinates", ie.Coordinates)
)

// nodeBits is the least that a node's global identity takes.
const nodeBits = ie.PLMNBits + 20

// anyOf is the sequence in which each form is optional. S1AP has a choice in its place.
func anyOf[V, C, T, E any](f ie.Forms[V, C, T, E]) ap.Type[V] {
	return ap.Type[V]{
		Read: func(r *ap.Reader, field string) V {
			flags := r.Bits(field, 5) // the extension bit, then four optional fields
			c := readIf(r, field, f.Cells, flags&8 != 0)
			t := readIf(r, field, f.TAIs, flags&4 != 0)
			e := readIf(r, field, f.EAIs, flags&2 != 0)
			r.Tail(field, ap.Preamble(flags>>4<<1|flags&1))
			return f.Join(c, t, e)
		},
		Write: func(w *per.Writer, field string, v V) {
			c, t, e := f.Split(v)
			for _, flag := range [...]bool{false, len(c) > 0, len(t) > 0, len(e) > 0, false} {
				w.Bool(flag)
			}
			writeAny(w, field, f.Cells, c)
			writeAny(w, field, f.TAIs, t)
			writeAny(w, field, f.EAIs, e)
		},
		Show: f.Show,
	}
}

func readIf[T any](r *ap.Reader, field string, t ap.Type[[]T], present bool) []T {
	if !present {
		return nil
	}
	return t.Read(r, field)
}

func writeAny[T any](w *per.Writer, field string, t ap.Type[[]T], list []T) {
	if len(list) > 0 {
		t.Write(w, field, list)
	}
}

// list names an optional IE that is absent when it is empty.
func list[T any](v *ap.Visitor, of *ap.IE[[]T], c ap.Criticality, value *[]T) {
	ap.When(v, of, c, value, len(*value) > 0)
}

// flag names an optional IE whose only value is true.
func flag(v *ap.Visitor, of *ap.IE[bool], c ap.Criticality, value *bool) {
	ap.When(v, of, c, value, *value)
}

func describeID(v *ap.Visitor, id *pws.ID) {
	ap.Mandatory(v, ieMessageIdentifier, ap.Reject, &id.MessageIdentifier)
	ap.Mandatory(v, ieSerialNumber, ap.Reject, &id.SerialNumber)
}
