package sib

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// SIB1 is SystemInformationBlockType1 with only TAC5GS of its non-critical extensions.
// Access control fields are read past, and written as those of an open cell.
type SIB1 struct {
	PLMNs              []cells.PLMN
	TAC                cells.TAC
	CellIdentity       cells.CellIdentity
	FreqBandIndicator  uint8
	SchedulingInfoList []SchedulingInfo
	Duplex             cells.Duplex
	SIWindowLength     cells.Time
	SystemInfoValueTag uint8
	// TAC5GS is that of the first PLMNs in a cell that a 5G core serves.
	TAC5GS pws.Optional[cells.TAC5GS]
	// NR makes it NR's SIB1, which has besides only PLMNs, TAC5GS and SchedulingInfoList.
	// Decoding also gives SIWindowLength, if the window is known to be whole milliseconds.
	NR *NRSIB1
}

// CGI returns the cell's identity in its first PLMN.
func (s *SIB1) CGI() cells.CGI {
	var first cells.PLMN
	if len(s.PLMNs) > 0 {
		first = s.PLMNs[0]
	}
	if s.NR != nil {
		return cells.NRCGI{PLMN: first, Cell: s.NR.CellIdentity}.CGI()
	}
	return cells.ECGI{PLMN: first, Cell: s.CellIdentity}.CGI()
}

// SchedulingInfo is one SI message: its period and the SIBs in it.
type SchedulingInfo struct {
	Periodicity cells.Frames
	SIBs        []Type
	OnRequest   bool // NR's notBroadcasting
}

func (si SchedulingInfo) known() []Type {
	if slices.Contains(si.SIBs, 0) {
		return slices.DeleteFunc(slices.Clone(si.SIBs), func(t Type) bool { return t == 0 })
	}
	return si.SIBs
}

const (
	qRxLevMin   = -70
	rootSIBType = 16 // SIB-Type counts from SIB3
)

// Append encodes the BCCH-DL-SCH message. A SIB of Type 0 is left out.
func (s *SIB1) Append(dst []byte) ([]byte, error) {
	if s.NR != nil {
		return s.appendNR(dst)
	}
	w := per.NewWriter(dst, per.Unaligned)
	w.Bits(0b010, 3) // c1, SIB1, no p-Max
	w.Bool(s.Duplex != cells.FDD)
	w.Bool(s.TAC5GS.Present)
	w.Bool(false) // csg-Identity
	w.Count("plmn-IdentityList", len(s.PLMNs), 1, cells.MaxPLMNs)
	for _, p := range s.PLMNs {
		writePLMN(&w, p)
		w.Bool(true) // notReserved
	}
	w.Bits(uint64(s.TAC), 16)
	w.Int("cellIdentity", int64(s.CellIdentity), 0, int64(cells.MaxCellIdentity))
	w.Bits(0b1000, 4) // notBarred, reselection allowed, not CSG, no q-RxLevMinOffset
	w.Int("q-RxLevMin", qRxLevMin, -70, -22)
	w.Int("freqBandIndicator", int64(s.FreqBandIndicator), 1, 64)
	w.Count("schedulingInfoList", len(s.SchedulingInfoList), 1, 32)
	for _, si := range s.SchedulingInfoList {
		w.Int("si-Periodicity", int64(slices.Index(cells.SIPeriodicities(), si.Periodicity)), 0, 6)
		known := si.known()
		w.Count("sib-MappingInfo", len(known), 0, 31)
		for _, t := range known {
			w.Index("SIB-Type", indexOf(t, 3), rootSIBType)
		}
	}
	if s.Duplex != cells.FDD {
		w.Int("subframeAssignment", int64(s.Duplex-cells.SA0), 0, 6)
		w.Int("specialSubframePatterns", 7, 0, 8) // ssp7 leaves the special subframe room for SI
	}
	w.Int("si-WindowLength", int64(slices.Index(cells.SIWindowLengths(), s.SIWindowLength)), 0, 6)
	w.Int("systemInfoValueTag", int64(s.SystemInfoValueTag), 0, 31)
	if s.TAC5GS.Present {
		s.write5GC(&w)
	}
	return w.Bytes()
}

func readSIB1(r *per.Reader) *SIB1 {
	s := new(SIB1)
	pMax, tdd := r.Bool("p-Max"), r.Bool("tdd-Config")
	extended := r.Bool("nonCriticalExtension")
	csg := r.Bool("csg-Identity")
	s.PLMNs = readPLMNs(r)
	s.TAC = cells.TAC(r.Bits("trackingAreaCode", 16))
	s.CellIdentity = cells.CellIdentity(r.Bits("cellIdentity", 28))
	r.Bits("cellBarred", 3)
	if csg {
		r.Bits("csg-Identity", 27)
	}
	offset := r.Bool("q-RxLevMinOffset")
	r.Int("q-RxLevMin", -70, -22)
	if offset {
		r.Int("q-RxLevMinOffset", 1, 8)
	}
	if pMax {
		r.Int("p-Max", -30, 33)
	}
	s.FreqBandIndicator = uint8(r.Int("freqBandIndicator", 1, 64))
	for range r.Count("schedulingInfoList", 1, 32, 8) {
		si := SchedulingInfo{Periodicity: cells.SIPeriodicities()[r.Int("si-Periodicity", 0, 6)]}
		for range r.Count("sib-MappingInfo", 0, 31, 5) {
			si.SIBs = append(si.SIBs, typeAt(r.Index("SIB-Type", rootSIBType), 3))
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
	if tdd {
		s.Duplex = cells.SA0 + cells.Duplex(r.Int("subframeAssignment", 0, 6))
		r.Int("specialSubframePatterns", 0, 8)
	}
	s.SIWindowLength = cells.SIWindowLengths()[r.Int("si-WindowLength", 0, 6)]
	s.SystemInfoValueTag = uint8(r.Int("systemInfoValueTag", 0, 31))
	if extended {
		s.TAC5GS = read5GC(*r)
	}
	return s
}

func writePLMN(w *per.Writer, p cells.PLMN) {
	mcc, mnc := p.Digits()
	w.Bool(true)
	for i, digit := range append(mcc, mnc...) {
		if i == len(mcc) {
			w.Count("mnc", len(mnc), 2, 3)
		}
		w.Int("MCC-MNC-Digit", int64(digit), 0, 9)
	}
}

func readPLMNs(r *per.Reader) (plmns []cells.PLMN) {
	var mcc string
	for range r.Count("plmn-IdentityList", 1, cells.MaxPLMNs, 11) {
		plmns = append(plmns, readPLMN(r, &mcc))
		r.Bool("cellReservedForOperatorUse")
	}
	return plmns
}

// readPLMN keeps the MCC in mcc, since an absent one repeats the one before.
func readPLMN(r *per.Reader, mcc *string) cells.PLMN {
	digits := func(n int) (s string) {
		for range n {
			s += string(rune('0' + r.Int("MCC-MNC-Digit", 0, 9)))
		}
		return s
	}
	if r.Bool("mcc") {
		*mcc = digits(3)
	}
	p, err := cells.ParsePLMN(*mcc + "-" + digits(int(r.Int("mnc", 2, 3))))
	if err != nil {
		r.Failf("mcc", "the first PLMN has none")
	}
	return p
}
