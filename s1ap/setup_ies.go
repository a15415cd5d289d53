package s1ap

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// SupportedTA is a tracking area code and the PLMNs that an eNB broadcasts with it.
type SupportedTA struct {
	TAC            cells.TAC
	BroadcastPLMNs []cells.PLMN
}

// ServedGUMMEI is a set of identities that an MME answers to.
type ServedGUMMEI struct {
	PLMNs    []cells.PLMN
	GroupIDs []MMEGroupID
	Codes    []MMECode
}

type (
	// MMEGroupID identifies a pool of MMEs.
	MMEGroupID uint16
	// MMECode identifies an MME within its pool.
	MMECode uint8
)

// PagingDRX is an eNB's default paging cycle.
type PagingDRX uint8

// The values of PagingDRX.
const (
	DRX32 PagingDRX = iota
	DRX64
	DRX128
	DRX256
)

func (p PagingDRX) String() string { return ap.Name(p, "v32", "v64", "v128", "v256") }

// TimeToWait is the least delay before a refused procedure may be tried again.
type TimeToWait uint8

// The values of TimeToWait.
const (
	Wait1s TimeToWait = iota
	Wait2s
	Wait5s
	Wait10s
	Wait20s
	Wait60s
)

// Time returns the delay.
func (t TimeToWait) Time() cells.Time {
	return [...]cells.Time{1, 2, 5, 10, 20, 60}[min(t, Wait60s)] * cells.Second
}

func (t TimeToWait) String() string { return t.Time().String() }

// CheckName says why a node's name is not a PrintableString of 1 to 150 characters.
func CheckName(s string) error { return ie.CheckName(s, false) }

func enbName(v *ap.Visitor, name *string) {
	as := ieENBName
	if v.Lenient() {
		as = ieAnyENBName
	}
	ap.When(v, as, Ignore, name, *name != "")
}

var (
	broadcastPLMNs = ap.List(ie.PLMN, cells.MaxPLMNs, ie.PLMNBits)
	servedPLMNs    = ap.List(ie.PLMN, 32, ie.PLMNBits)
	servedGroups   = ap.List(ap.Fixed[MMEGroupID](16), 65535, 16)
	servedCodes    = ap.List(ap.Fixed[MMECode](8), 256, 8)

	ieENBName    = ap.NewIE(60, "eNBname", ie.NodeName(false))
	ieAnyENBName = ap.NewIE(60, "eNBname", ie.NodeName(true))
	ieMMEName    = ap.NewIE(61, "MMEname", ie.NodeName(false))
	ieTimeToWait = ap.NewIE(65, "TimeToWait", ap.Enumerated[TimeToWait](6, 6))
	ieCapacity   = ap.NewIE(87, "RelativeMMECapacity", ap.Integer[uint8](0, 255))
	iePagingDRX  = ap.NewIE(137, "DefaultPagingDRX", ap.Enumerated[PagingDRX](4, 4))

	ieSupportedTAs = ap.NewIE(64, "SupportedTAs", ap.List(ap.Sequence(ap.Type[SupportedTA]{
		Read: func(r *ap.Reader, field string) SupportedTA {
			return SupportedTA{cells.TAC(r.Bits("tAC", 16)), broadcastPLMNs.Read(r, "broadcastPLMNs")}
		},
		Write: func(w *per.Writer, _ string, t SupportedTA) {
			w.Bits(uint64(t.TAC), 16)
			broadcastPLMNs.Write(w, "broadcastPLMNs", t.BroadcastPLMNs)
		},
		Show: func(_ string, t SupportedTA) Node { return ap.Leaf(fmt.Sprint("TAC ", t.TAC), t.BroadcastPLMNs) },
	}), cells.MaxTACsPerENB, ie.TAIBits))

	ieServedGUMMEIs = ap.NewIE(105, "ServedGUMMEIs", ap.List(ap.Sequence(ap.Type[ServedGUMMEI]{
		Read: func(r *ap.Reader, _ string) ServedGUMMEI {
			return ServedGUMMEI{servedPLMNs.Read(r, "servedPLMNs"), servedGroups.Read(r, "servedGroupIDs"), servedCodes.Read(r, "servedMMECs")}
		},
		Write: func(w *per.Writer, _ string, g ServedGUMMEI) {
			servedPLMNs.Write(w, "servedPLMNs", g.PLMNs)
			servedGroups.Write(w, "servedGroupIDs", g.GroupIDs)
			servedCodes.Write(w, "servedMMECs", g.Codes)
		},
		Show: func(field string, g ServedGUMMEI) Node {
			return ap.Leaf(field, fmt.Sprintf("PLMNs %v, groups %v, codes %v", g.PLMNs, g.GroupIDs, g.Codes))
		},
	}), 8, 72))
)
