package sib

import (
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// NRSIB1 is what only NR's SIB1 has (TS 38.331 6.2.2), up to its access barring.
type NRSIB1 struct {
	CellIdentity cells.NRCellIdentity // for the first PLMNs
	WindowSlots  int                  // si-WindowLength; 0 with no SI message
	Serving      *ServingCell
}

// ServingCell is what servingCellConfigCommon says about when an NR cell can page and broadcast.
type ServingCell struct {
	cells.NR
	Band        uint16
	PagingCycle cells.Frames
	N           cells.NB

	// The rest is read, and not written: a cell is written with one beam, no uplink configuration,
	// and search space 1 in the first slot of each subframe for paging and SI.

	Beams                int
	Uplink               bool
	PagingSpace, SISpace pws.Optional[SearchSpace]
	MovedOccasions       bool // firstPDCCH-MonitoringOccasionOfPO moves the paging occasions
}

// SearchSpace is the slots in which a handset looks for a message's PDCCH: Duration from Offset in every Period.
// Period is 0 if SIB1 does not give them, as for search space 0, which has SIB1's.
type SearchSpace struct {
	ID                       uint8
	Period, Offset, Duration int
}

const (
	maxNRPLMNs     = 12
	lastListedSIB  = 14 // in schedulingInfoList; the rest of SIB-TypeInfo's root is spare
	maxSlots       = 320
	maxSearchSpace = 39
)

// The values of RRC's enumerations and choices, in its order.
var (
	nsValues     = []uint8{4, 2, 1}
	slotPeriods  = []int{1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640, 1280, 2560}
	tddPeriods   = []int{4, 5, 8, 10, 16, 20, 40, 80} // in eighths of a millisecond
	laterPeriods = []int{24, 32}                      // dl-UL-TransmissionPeriodicity-v1530
)

func numerology(s cells.SCS) int { return bits.Len8(uint8(s/cells.KHz15)) - 1 }

func (s *SIB1) appendNR(dst []byte) ([]byte, error) {
	w, serving := per.NewWriter(dst, per.Unaligned), s.NR.Serving != nil
	w.Bits(0b01, 2) // c1, SIB1
	for _, present := range [11]bool{0: serving, 2: len(s.SchedulingInfoList) > 0, 3: serving, 6: serving} {
		w.Bool(present)
	}
	if serving {
		w.Bits(0, 4)
		w.Int("q-RxLevMin", qRxLevMin, -70, -22)
	}
	w.Bits(0, 2+4+1) // not reserved for other use, one PLMN-IdentityInfo, no extension
	w.Bool(s.TAC5GS.Present)
	w.Bool(false) // ranac
	w.Count("plmn-IdentityList", len(s.PLMNs), 1, maxNRPLMNs)
	for _, p := range s.PLMNs {
		writePLMN(&w, p)
	}
	if s.TAC5GS.Present {
		w.Int("trackingAreaCode", int64(s.TAC5GS.Value), 0, int64(cells.MaxTAC5GS))
	}
	w.Int("cellIdentity", int64(s.NR.CellIdentity), 0, int64(cells.MaxNRCellIdentity))
	if w.Bool(true); len(s.SchedulingInfoList) > 0 { // notReserved
		s.writeNRSchedule(&w)
	}
	if serving {
		s.NR.Serving.write(&w)
		w.Bits(0b0_101_101_100_000_000_000_000, 22) // t300 and t301 of 1 s, t310 of 500 ms, and the least of the rest
	}
	return w.Bytes()
}

func (s *SIB1) writeNRSchedule(w *per.Writer) {
	w.Bits(0, 4) // no extension, nothing on request, no area
	w.Count("schedulingInfoList", len(s.SchedulingInfoList), 1, 32)
	for _, si := range s.SchedulingInfoList {
		w.Bool(si.OnRequest)
		w.Int("si-Periodicity", int64(slices.Index(cells.SIPeriodicities(), si.Periodicity)), 0, 6)
		known := si.known()
		w.Count("sib-MappingInfo", len(known), 1, maxSIB)
		for _, t := range known {
			w.Bool(!t.IsWarning()) // a warning SIB has no value tag
			w.Bits(0, 2)           // no areaScope, a type of the root
			if w.Int("type", int64(t.OnNR()), 2, lastListedSIB); !t.IsWarning() {
				w.Bits(0, 5)
			}
		}
	}
	w.Int("si-WindowLength", int64(slices.Index(cells.NRWindowSlots(), s.NR.WindowSlots)), 0, 10)
}

func (c *ServingCell) write(w *per.Writer) {
	if c.SCS != cells.KHz15 && c.SCS != cells.KHz30 {
		w.Failf("subcarrierSpacing", "%d kHz is neither 15 nor 30", c.SCS)
		return
	}
	mu, tdd := numerology(c.SCS), c.TDD != cells.TDD{}
	blocks := uint64(52 - mu) // 10 MHz, or 20 MHz at 30 kHz
	w.Bits(0, 4)
	w.Bool(tdd)
	w.Bits(0b0_000_10, 6) // one band, with its number alone
	w.Int("freqBandIndicatorNR", int64(c.Band), 1, 1024)
	w.Bits(0, 12+3+1+12) // at point A, one carrier
	w.Bits(uint64(mu), 3)
	w.Bits(blocks-1, 9)
	w.Bits(0b0_10_0, 4)        // the initial part has a PDCCH configuration
	w.Bits(275*(blocks-1), 16) // and every block (TS 38.214 5.1.2.2.2)
	w.Bits(uint64(mu), 3)

	w.Bits(0b1_0_00011110_00, 12)     // one search space, and those of SIB1, SI and paging
	w.Bits(0b110111_000001_0000, 16)  // search space 1, in CORESET 0
	w.Bits(uint64(mu)<<mu, 4+mu)      // the first slot of each subframe
	w.Bits(0b10000000000000, 14)      // its first symbol
	w.Bits(0b000_000_001_000_000, 15) // one candidate at level 4
	w.Bits(0b0_10000_0, 7)            // common, for DCI 0_0 and 1_0
	w.Bits(0b000000_000001_000001, 18)

	w.Bits(0b0_01_0_0, 5) // a modification period of four cycles; then PCCH-Config
	w.Int("defaultPagingCycle", int64(slices.Index(cells.PagingCycles(), c.PagingCycle)), 0, 3)
	w.Int("nAndPagingFrameOffset", int64(c.N), int64(cells.OneT), int64(cells.OneSixteenthT))
	w.Int("nAndPagingFrameOffset", int64(c.PagingOffset), 0, 1<<((c.N-cells.OneT)&7)-1)
	w.Int("ns", int64(slices.Index(nsValues, c.Ns)), 0, 2)
	if w.Bits(0b0_10000000_010, 12); tdd { // the first beam, every 20 ms
		c.writeTDD(w, mu)
	}
	w.Int("ss-PBCH-BlockPower", 0, -60, 50)
}

func (c *ServingCell) writeTDD(w *per.Writer, mu int) {
	w.Bool(false)
	w.Bool(c.TDD[1].Slots > 0)
	w.Bits(uint64(mu), 3)
	for i, p := range c.TDD {
		if i > 0 && p.Slots == 0 {
			break
		}
		eighths := 8 * int(p.Slots) >> mu
		index, later := slices.Index(tddPeriods, eighths), slices.Index(laterPeriods, eighths)
		if w.Bool(later >= 0); later >= 0 {
			index = 0 // which handsets ignore
		}
		w.Int("dl-UL-TransmissionPeriodicity", int64(index), 0, 7)
		w.Int("nrofDownlinkSlots", int64(p.DownlinkSlots), 0, maxSlots)
		w.Int("nrofDownlinkSymbols", int64(p.DownlinkSymbols), 0, cells.SlotSymbols-1)
		w.Int("nrofUplinkSlots", int64(p.UplinkSlots), 0, maxSlots)
		w.Int("nrofUplinkSymbols", int64(p.UplinkSymbols), 0, cells.SlotSymbols-1)
		if later >= 0 {
			w.Bits(1, 8) // one extension group, present
			group := w.Begin()
			w.Bits(0b10|uint64(later), 2)
			w.End(group)
		}
	}
}

// presence reads the bits that say which optional fields of a sequence are there, and returns the next at each call.
func presence(r *per.Reader, field string, n int) func() bool {
	all := r.Bits(field, n)
	return func() bool {
		n--
		return all>>n&1 != 0
	}
}

// skipIf reads past a field that is present.
func skipIf(r *per.Reader, present bool, field string, s shape) {
	if present {
		s.skip(r, field)
	}
}

func readNRSIB1(r *per.Reader) *SIB1 {
	s, has := &SIB1{NR: new(NRSIB1)}, presence(r, "SIB1", 11)
	skipIf(r, has(), "cellSelectionInfo", cellSelection)
	s.readNRIdentity(r)
	skipIf(r, has(), "connEstFailureControl", connEstFailure)
	if has() {
		s.readNRSchedule(r)
	}
	if has() {
		s.NR.Serving = readServingCell(r)
		if perSubframe := s.NR.Serving.SCS.Slots(cells.Subframe); s.NR.WindowSlots%perSubframe == 0 {
			s.SIWindowLength = cells.Time(s.NR.WindowSlots / perSubframe)
		}
	}
	_, _ = has(), has() // ims-EmergencySupport and eCallOverIMS-Support have no bits
	skipIf(r, has(), "ue-TimersAndConstants", ueTimers)
	return s
}

func (s *SIB1) readNRIdentity(r *per.Reader) {
	extended := r.Bool("cellAccessRelatedInfo")
	r.Bool("cellReservedForOtherUse")
	var mcc string
	for i := range r.Count("plmn-IdentityInfoList", 1, maxNRPLMNs, 54) {
		extended, hasTAC, ranac := r.Bool("PLMN-IdentityInfo"), r.Bool("trackingAreaCode"), r.Bool("ranac")
		for range r.Count("plmn-IdentityList", 1, maxNRPLMNs, 10) {
			s.PLMNs = append(s.PLMNs, readPLMN(r, &mcc))
		}
		var tac pws.Optional[cells.TAC5GS]
		if hasTAC {
			tac = pws.Some(cells.TAC5GS(r.Bits("trackingAreaCode", 24)))
		}
		skipIf(r, ranac, "ranac", fixed(8))
		if identity := cells.NRCellIdentity(r.Bits("cellIdentity", 36)); i == 0 {
			s.TAC5GS, s.NR.CellIdentity = tac, identity
		}
		r.Bool("cellReservedForOperatorUse")
		skipExtensions(r, false, extended)
	}
	skipExtensions(r, false, extended)
}

func (s *SIB1) readNRSchedule(r *per.Reader) {
	extended, has := r.Bool("si-SchedulingInfo"), presence(r, "si-SchedulingInfo", 3)
	for range r.Count("schedulingInfoList", 1, 32, 16) {
		si := SchedulingInfo{OnRequest: r.Bool("si-BroadcastStatus"), Periodicity: cells.SIPeriodicities()[r.Int("si-Periodicity", 0, 6)]}
		for range r.Count("sib-MappingInfo", 1, maxSIB, 7) {
			tag := r.Bool("valueTag")
			r.Bool("areaScope")
			si.SIBs = append(si.SIBs, nrTypeAt(r.Index("type", rootSIBType), lastListedSIB))
			skipIf(r, tag, "valueTag", fixed(5))
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
	s.NR.WindowSlots = 5 << r.Int("si-WindowLength", 0, 10)
	skipIf(r, has(), "si-RequestConfig", siRequest)
	skipIf(r, has(), "si-RequestConfigSUL", siRequest)
	skipIf(r, has(), "systemInformationAreaID", fixed(24))
	skipExtensions(r, false, extended)
}

// readSCS takes the spacings that cells.SCS can hold.
func readSCS(r *per.Reader, field string) cells.SCS {
	mu := r.Bits(field, 3)
	if mu > 4 {
		r.Failf(field, "a spacing over 240 kHz, which enbsim does not read")
		mu = 0
	}
	return cells.KHz15 << mu
}

func readServingCell(r *per.Reader) *ServingCell {
	const field = "servingCellConfigCommon"
	c, extended, has := new(ServingCell), r.Bool(field), presence(r, field, 4)
	c.readDownlink(r)
	c.Uplink = has()
	skipIf(r, c.Uplink, "uplinkConfigCommon", uplinkCommon)
	skipIf(r, has(), "supplementaryUplink", uplinkCommon)
	skipIf(r, has(), "n-TimingAdvanceOffset", fixed(2))
	groups := r.Bool("groupPresence")
	if c.Beams = bits.OnesCount64(r.Bits("inOneGroup", 8)); groups {
		c.Beams *= bits.OnesCount64(r.Bits("groupPresence", 8))
	}
	if r.Int("ssb-PeriodicityServingCell", 0, 5); has() {
		c.readTDD(r)
	}
	r.Int("ss-PBCH-BlockPower", -60, 50)
	skipExtensions(r, false, extended)
	return c
}

func (c *ServingCell) readDownlink(r *per.Reader) {
	extended := r.Bool("downlinkConfigCommon")
	for i := range r.Count("frequencyBandList", 1, 8, 2) {
		has := presence(r, "NR-MultiBandInfo", 2)
		if has() {
			if band := r.Int("freqBandIndicatorNR", 1, 1024); i == 0 {
				c.Band = uint16(band)
			}
		}
		skipIf(r, has(), "nr-NS-PmaxList", nsPmaxList)
	}
	r.Int("offsetToPointA", 0, 2199)
	carriers.skip(r, "scs-SpecificCarrierList")

	partExtended, has := r.Bool("initialDownlinkBWP"), presence(r, "initialDownlinkBWP", 2)
	r.Skip("genericParameters", 1+16)
	if c.SCS = readSCS(r, "subcarrierSpacing"); has() && r.Bool("pdcch-ConfigCommon") {
		c.readSearchSpaces(r)
	}
	skipIf(r, has(), "pdsch-ConfigCommon", pdschCommon)
	skipExtensions(r, false, partExtended)
	bcchConfig.skip(r, "bcch-Config")

	pagingExtended := r.Bool("pcch-Config")
	c.MovedOccasions = r.Bool("firstPDCCH-MonitoringOccasionOfPO")
	c.PagingCycle = cells.PagingCycles()[r.Bits("defaultPagingCycle", 2)]
	sparse := r.Int("nAndPagingFrameOffset", 0, 4)
	c.N, c.PagingOffset = cells.OneT+cells.NB(sparse), uint8(r.Bits("nAndPagingFrameOffset", int(sparse)))
	c.Ns = nsValues[r.Int("ns", 0, 2)]
	skipIf(r, c.MovedOccasions, "firstPDCCH-MonitoringOccasionOfPO", firstOccasions)
	skipExtensions(r, false, pagingExtended)
	skipExtensions(r, false, extended)
}

func (c *ServingCell) readSearchSpaces(r *per.Reader) {
	extended, has := r.Bool("pdcch-ConfigCommon"), presence(r, "pdcch-ConfigCommon", 8)
	skipIf(r, has(), "controlResourceSetZero", fixed(4))
	skipIf(r, has(), "commonControlResourceSet", coreset)
	skipIf(r, has(), "searchSpaceZero", fixed(4))
	var spaces []SearchSpace
	if has() {
		for range r.Count("commonSearchSpaceList", 1, 4, 12) {
			spaces = append(spaces, readSearchSpace(r))
		}
	}
	var unused pws.Optional[SearchSpace]
	for _, use := range [...]*pws.Optional[SearchSpace]{&unused, &c.SISpace, &c.PagingSpace, &unused} {
		if !has() {
			continue
		}
		*use = pws.Some(SearchSpace{ID: uint8(r.Int("SearchSpaceId", 0, maxSearchSpace))})
		if i := slices.IndexFunc(spaces, func(s SearchSpace) bool { return s.ID == use.Value.ID }); i >= 0 {
			use.Value = spaces[i]
		}
	}
	skipExtensions(r, false, extended)
}

func readSearchSpace(r *per.Reader) SearchSpace {
	const monitoring = "monitoringSlotPeriodicityAndOffset"
	has := presence(r, "SearchSpace", 6)
	s := SearchSpace{ID: uint8(r.Int("searchSpaceId", 0, maxSearchSpace)), Duration: 1}
	if skipIf(r, has(), "controlResourceSetId", fixed(4)); has() {
		s.Period = slotPeriods[r.Int(monitoring, 0, int64(len(slotPeriods)-1))]
		s.Offset = int(r.Int(monitoring, 0, int64(s.Period-1)))
	}
	if has() {
		s.Duration = int(r.Int("duration", 2, 2559))
	}
	for _, part := range afterMonitoring {
		skipIf(r, has(), "SearchSpace", part)
	}
	return s
}

// readTDD gives the patterns in the slots of the cell's own spacing, which may be wider than theirs (TS 38.213 11.1).
func (c *ServingCell) readTDD(r *per.Reader) {
	const field = "tdd-UL-DL-ConfigurationCommon"
	extended, two := r.Bool(field), r.Bool("pattern2")
	scale := int64(c.SCS / readSCS(r, "referenceSubcarrierSpacing"))
	for i := 0; i == 0 || i == 1 && two; i++ {
		extended, eighths := r.Bool("TDD-UL-DL-Pattern"), tddPeriods[r.Bits("dl-UL-TransmissionPeriodicity", 3)]
		down := scale * (cells.SlotSymbols*r.Int("nrofDownlinkSlots", 0, maxSlots) + r.Int("nrofDownlinkSymbols", 0, cells.SlotSymbols-1))
		up := scale * (cells.SlotSymbols*r.Int("nrofUplinkSlots", 0, maxSlots) + r.Int("nrofUplinkSymbols", 0, cells.SlotSymbols-1))
		if extended {
			r.Additions(field, func(index int, content per.Span) {
				const later = "dl-UL-TransmissionPeriodicity-v1530"
				group := per.NewReader(content, per.Unaligned)
				if index == 0 && group.Bool(later) {
					eighths = laterPeriods[group.Bits(later, 1)]
				}
				r.Adopt(&group)
			})
		}
		slots := c.SCS.Slots(cells.Time(eighths))
		if scale == 0 || slots%8 != 0 || down+up > int64(slots/8*cells.SlotSymbols) {
			r.Failf(field, "pattern%d is not whole slots at %d kHz, or has more symbols than its period", i+1, c.SCS)
		}
		c.TDD[i] = cells.TDDPattern{Slots: uint8(slots / 8), DownlinkSlots: uint8(down / cells.SlotSymbols), DownlinkSymbols: uint8(down % cells.SlotSymbols),
			UplinkSlots: uint8(up / cells.SlotSymbols), UplinkSymbols: uint8(up % cells.SlotSymbols)}
	}
	skipExtensions(r, false, extended)
}
