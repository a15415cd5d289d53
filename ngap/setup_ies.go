package ngap

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/s1ap"
)

// SupportedTA is a tracking area code and the PLMNs that a node broadcasts with it.
type SupportedTA struct {
	TAC            cells.TAC5GS
	BroadcastPLMNs []PLMNSlices
}

// PLMNSlices is a PLMN and the slices that a node supports in it, of which there is at least one.
type PLMNSlices struct {
	PLMN   cells.PLMN
	Slices []cells.SNSSAI
}

// GUAMI identifies an AMF globally. Set has 10 bits, and Pointer 6.
type GUAMI struct {
	PLMN    cells.PLMN
	Region  uint8
	Set     uint16
	Pointer uint8
}

func (g GUAMI) String() string {
	return fmt.Sprintf("%s, region %d, set %d, pointer %d", g.PLMN, g.Region, g.Set, g.Pointer)
}

// ServedGUAMI is an identity that an AMF answers to.
type ServedGUAMI struct {
	GUAMI         GUAMI
	BackupAMFName string
}

// The most PLMNs that an AMF or a tracking area has, and the most slices in each.
const (
	MaxPLMNs  = 12
	MaxSlices = 1024
)

// passOver comprehends the extensions of Release 17 to the lists below. None bears on warnings.
func passOver(id ap.ProtocolIEID, _ per.Span) bool {
	return slices.Contains([]ap.ProtocolIEID{176, 179, 258, 270, 271, 272, 325, 353}, id)
}

var (
	sd = ap.Fixed[uint32](24)

	sliceList = ap.List(ap.Sequence(ap.Type[cells.SNSSAI]{
		Read: func(r *ap.Reader, field string) cells.SNSSAI {
			flags := r.Bits(field, 3) // the extension bit, then two optional fields
			s := cells.SNSSAI{SST: uint8(r.Bits("sST", 8)), HasSD: flags&2 != 0}
			s.SD = readIf(r, "sD", sd, s.HasSD).Value
			r.Tail(field, ap.Preamble(flags>>2<<1|flags&1))
			return s
		},
		Write: func(w *per.Writer, _ string, s cells.SNSSAI) {
			writeFlags(w, s.HasSD)
			if w.Bits(uint64(s.SST), 8); s.HasSD {
				sd.Write(w, "sD", s.SD)
			}
		},
	}), MaxSlices, 13)

	plmnList = ap.List(ap.Type[PLMNSlices]{
		Read: func(r *ap.Reader, field string) PLMNSlices {
			p := r.Preamble(field)
			v := PLMNSlices{ie.PLMN.Read(r, field), sliceList.Read(r, "sliceSupportList")}
			r.TailWith(field, p, passOver)
			return v
		},
		Write: func(w *per.Writer, field string, v PLMNSlices) {
			writeFlags(w)
			ie.PLMN.Write(w, field, v.PLMN)
			sliceList.Write(w, "sliceSupportList", v.Slices)
		},
		Show: func(_ string, v PLMNSlices) ap.Node { return ap.Leaf(v.PLMN.String(), fmt.Sprint("slices ", v.Slices)) },
	}, MaxPLMNs, ie.PLMNBits+24)

	amfSet, amfPointer = ap.Fixed[uint16](10), ap.Fixed[uint8](6)

	guami = ap.Sequence(ap.Type[GUAMI]{
		Read: func(r *ap.Reader, field string) GUAMI {
			return GUAMI{ie.PLMN.Read(r, field), uint8(r.Bits("aMFRegionID", 8)), amfSet.Read(r, "aMFSetID"), amfPointer.Read(r, "aMFPointer")}
		},
		Write: func(w *per.Writer, field string, g GUAMI) {
			ie.PLMN.Write(w, field, g.PLMN)
			w.Bits(uint64(g.Region), 8)
			amfSet.Write(w, "aMFSetID", g.Set)
			amfPointer.Write(w, "aMFPointer", g.Pointer)
		},
	})

	ngENBKinds = [...]cells.ENBKind{cells.Macro, cells.ShortMacro, cells.LongMacro}
	ngENBKind  = ap.Choice{Root: len(ngENBKinds), Contained: true}

	globalNgENBID = ap.Sequence(ap.Type[cells.GlobalENBID]{
		Read: func(r *ap.Reader, field string) (g cells.GlobalENBID) {
			g.PLMN = ie.PLMN.Read(r, field)
			if i := ngENBKind.Read(r, field); i < len(ngENBKinds) {
				r.Align()
				g.ENB = cells.ENBID{Kind: ngENBKinds[i], Value: uint32(r.Bits(field, ngENBKinds[i].Bits()))}
			}
			return g
		},
		Write: func(w *per.Writer, field string, g cells.GlobalENBID) {
			kind := slices.Index(ngENBKinds[:], g.ENB.Kind)
			if kind < 0 || !g.ENB.Valid() {
				w.Failf(field, "an ng-eNB cannot have the %s id %d", g.ENB.Kind, g.ENB.Value)
			}
			ie.PLMN.Write(w, field, g.PLMN)
			ngENBKind.Write(w, field, kind)
			w.Align()
			w.Bits(uint64(g.ENB.Value), g.ENB.Kind.Bits())
		},
	})

	ieAMFName         = ap.NewIE(1, "AMFName", ie.NodeName(false))
	iePagingDRX       = ap.NewIE(21, "DefaultPagingDRX", ap.Enumerated[s1ap.PagingDRX](4, 4))
	ieGlobalRANNodeID = ap.NewIE(27, "GlobalRANNodeID", ie.GlobalRANNodeID(ap.Choice{Root: 3, Contained: true}, globalNgENBID))
	iePLMNSupport     = ap.NewIE(80, "PLMNSupportList", plmnList)
	ieRANNodeName     = ap.NewIE(82, "RANNodeName", ie.NodeName(false))
	ieAnyRANNodeName  = ap.NewIE(82, "RANNodeName", ie.NodeName(true))
	ieCapacity        = ap.NewIE(86, "RelativeAMFCapacity", ap.Integer[uint8](0, 255))
	ieTimeToWait      = ap.NewIE(107, "TimeToWait", ap.Enumerated[s1ap.TimeToWait](6, 6))

	ieSupportedTAs = ap.NewIE(102, "SupportedTAList", ap.List(ap.Type[SupportedTA]{
		Read: func(r *ap.Reader, field string) SupportedTA {
			p := r.Preamble(field)
			t := SupportedTA{ie.TAC5GS.Read(r, "tAC"), plmnList.Read(r, "broadcastPLMNList")}
			r.TailWith(field, p, passOver)
			return t
		},
		Write: func(w *per.Writer, _ string, t SupportedTA) {
			writeFlags(w)
			ie.TAC5GS.Write(w, "tAC", t.TAC)
			plmnList.Write(w, "broadcastPLMNList", t.BroadcastPLMNs)
		},
		Show: func(_ string, t SupportedTA) ap.Node {
			return plmnList.Show(fmt.Sprint("TAC ", t.TAC), t.BroadcastPLMNs)
		},
	}, cells.MaxTACsPerENB, ie.TAI5GSBits))

	ieServedGUAMIs = ap.NewIE(96, "ServedGUAMIList", ap.List(ap.Type[ServedGUAMI]{
		Read: func(r *ap.Reader, field string) ServedGUAMI {
			flags := r.Bits(field, 3) // the extension bit, then two optional fields
			g := ServedGUAMI{guami.Read(r, field), readIf(r, "backupAMFName", ieAMFName.Type, flags&2 != 0).Value}
			r.TailWith(field, ap.Preamble(flags>>2<<1|flags&1), passOver)
			return g
		},
		Write: func(w *per.Writer, field string, g ServedGUAMI) {
			writeFlags(w, g.BackupAMFName != "")
			writeGUAMI(w, field, g.GUAMI, false, g.BackupAMFName)
		},
		Show: func(field string, g ServedGUAMI) ap.Node { return showGUAMI(field, g.GUAMI, false, g.BackupAMFName) },
	}, maxGUAMIs, guamiBits))
)

func ranNodeName(v *ap.Visitor, name *string) {
	as := ieRANNodeName
	if v.Lenient() {
		as = ieAnyRANNodeName
	}
	ap.When(v, as, ap.Ignore, name, *name != "")
}

const maxGUAMIs, guamiBits = 256, 48

func writeGUAMI(w *per.Writer, field string, g GUAMI, timer bool, backup string) {
	if guami.Write(w, field, g); timer {
		present.Write(w, field, true)
	}
	if backup != "" {
		ieAMFName.Type.Write(w, "backupAMFName", backup)
	}
}

func showGUAMI(field string, g GUAMI, timer bool, backup string) ap.Node {
	n := ap.Leaf(field, g)
	if timer {
		n.Value += ", apply-timer"
	}
	if backup != "" {
		n.Value += ", backup " + backup
	}
	return n
}
