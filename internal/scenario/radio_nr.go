package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
)

type nrRadioKeys struct {
	SIB1 form.Field[nrSIB1] `key:"sib1" doc:"a real cell's SIB1, which gives the spacing, the duplex, the schedule and paging; keys beside it win"`

	SCS          form.Field[cells.SCS]    `key:"scs" doc:"the subcarrier spacing in kHz, 15 or 30; default 30"`
	SIWindow     form.Field[windowSlots]  `key:"si_window" doc:"si-WindowLength in slots, s5 to s1280; default s40"`
	N            form.Field[pagingFrames] `key:"n" doc:"paging frames in a cycle, oneT to oneSixteenthT; default oneT"`
	PagingOffset form.Field[uint8]        `key:"paging_offset" max:"15" doc:"PF_offset in frames, below T/N; default 0"`
	Ns           form.Field[ns]           `key:"ns" doc:"paging occasions in a paging frame: 1, 2 or 4; default 1"`
	TDD          form.Field[tddKeys]      `key:"tdd" doc:"the slots of a TDD cell; default: FDD"`
	scheduleKeys

	SIB6Periodicity form.Field[cells.Frames]               `key:"sib6_periodicity" doc:"si-Periodicity of SIB6; default: warning_periodicity"`
	SIB7Periodicity form.Field[cells.Frames]               `key:"sib7_periodicity" doc:"the same for SIB7"`
	SIB8Periodicity form.Field[cells.Frames]               `key:"sib8_periodicity" doc:"the same for SIB8"`
	Mapping         form.Field[nrMappingKeys]              `key:"mapping" doc:"the SI message of each warning SIB; default: the first that is free"`
	OtherSIBs       form.List[[]form.Field[nrOrdinarySIB]] `key:"other_sibs" doc:"the SIBs in each of other_si, as in [[SIB2], [SIB3, SIB4]]; default: one each, from SIB2"`
}

type nrMappingKeys struct {
	SIB6 form.Field[int] `key:"sib6,required" min:"1" max:"32" doc:"the place of its SI message in SIB1's list, from 1; those of other_si come first"`
	SIB7 form.Field[int] `key:"sib7,required" min:"1" max:"32" doc:"the same for SIB7"`
	SIB8 form.Field[int] `key:"sib8,required" min:"1" max:"32" doc:"the same for SIB8"`
}

type tddKeys struct {
	Pattern   form.Field[slotLetters] `key:"pattern,short" doc:"a letter for each slot, as in DDDSU, DDDSUDDSUU or 7D1S2U; true is the usual 5 ms pattern, and false is FDD"`
	Period    form.Field[tddPeriod]   `key:"period" doc:"in place of pattern: dl-UL-TransmissionPeriodicity, as in ms2p5; default ms5"`
	DLSlots   form.Field[uint8]       `key:"dl_slots" max:"20" doc:"in place of pattern: nrofDownlinkSlots"`
	ULSlots   form.Field[uint8]       `key:"ul_slots" max:"20" doc:"in place of pattern: nrofUplinkSlots"`
	DLSymbols form.Field[uint8]       `key:"dl_symbols" max:"13" doc:"nrofDownlinkSymbols of a special slot; default 6"`
	ULSymbols form.Field[uint8]       `key:"ul_symbols" max:"13" doc:"nrofUplinkSymbols of a special slot; default 4"`
}

// Types that exist to be read in a way of their own.
type (
	windowSlots   uint16
	pagingFrames  cells.NB
	ns            uint8
	nrOrdinarySIB uint8
	tddPeriod     uint8  // in half milliseconds
	slotLetters   string // D, S and U; or usualSlots, or none for FDD
)

const usualSlots slotLetters = "usual"

func (n pagingFrames) String() string { return cells.NB(n).String() }

func (p tddPeriod) String() string {
	return "ms" + strings.Replace(fmt.Sprint(float64(p)/2), ".", "p", 1)
}

var nrRadioScalars = form.Scalars{
	form.NewScalar("NR's BCCH-DL-SCH message with SIB1, in hex", parseNRSIB1),
	form.NewScalar("one of 15, 30", parseSCS, "15", "30"),
	prefixed("s", []windowSlots{5, 10, 20, 40, 80, 160, 320, 640, 1280}),
	named(pagingFrames(cells.OneT), pagingFrames(cells.HalfT), pagingFrames(cells.QuarterT), pagingFrames(cells.OneEighthT), pagingFrames(cells.OneSixteenthT)),
	form.NewScalar("one of 1, 2, 4", parseNs, "1", "2", "4"),
	prefixed("SIB", []nrOrdinarySIB{2, 3, 4, 5, 9, 10, 11, 12, 13, 14}),
	named[tddPeriod](1, 2, 4, 5, 10, 20),
	form.NewScalar("true, false, or a letter for each slot, as in DDDSU", parseSlotLetters, "true", "false", "DDDSU"),
}

func parseSCS(s string) (cells.SCS, error) {
	i, err := pick(strings.Replace(strings.ToLower(s), "khz", "", 1), []string{"15", "30"})
	return cells.KHz15 << i, err
}

func parseNs(s string) (ns, error) {
	i, err := pick(s, []string{"one", "two", "four"})
	if err != nil {
		i, err = pick(s, []string{"1", "2", "4"})
	}
	return 1 << i, err
}

var (
	countedSlots = regexp.MustCompile(`\d+[DSU]`)
	tddSlots     = regexp.MustCompile(`^(D+)(S*)(U*)(D*)(S*)(U*)$`)
)

func parseSlotLetters(s string) (slotLetters, error) {
	letters := strings.NewReplacer(" ", "", "-", "", "+", "", "F", "S").Replace(strings.ToUpper(s))
	switch strings.ToLower(s) {
	case "true", "yes", "on":
		return usualSlots, nil
	case "false", "no", "off", "fdd":
		return "", nil
	}
	const most = 20 // slots in a frame
	letters = countedSlots.ReplaceAllStringFunc(letters, func(run string) string {
		n, _ := strconv.Atoi(run[:len(run)-1])
		return strings.Repeat(run[len(run)-1:], min(n, most+1))
	})
	// A pattern that is written out for a whole frame is its first period.
	if at := strings.Index((letters + letters)[min(1, len(letters)):], letters); at >= 0 && strings.Contains(letters, "U") {
		letters = letters[:at+1]
	}
	if len(letters) > most || !tddSlots.MatchString(letters) {
		return "", fmt.Errorf("%s is not true, false, or up to %d slots in one or two runs of D, S and U, as in DDDSU or DDDSUDDSUU (TS 38.213 11.1)", form.Quote(s), most)
	}
	return slotLetters(letters), nil
}

// config returns the pattern at a spacing, whose slots the counts are.
func (k tddKeys) config(scs cells.SCS) (t cells.TDD, err error) {
	counted := k.Period.Given || k.DLSlots.Given || k.ULSlots.Given
	switch halves := scs.Slots(cells.Time(k.Period.Or(10))); {
	case counted && (k.Pattern.Given || !k.DLSlots.Given || !k.ULSlots.Given):
		return t, errors.New("tdd takes either a pattern, or dl_slots and ul_slots with their period")
	case counted && halves%2 != 0:
		return t, fmt.Errorf("a tdd period of %s is not whole slots at %d kHz (TS 38.213 11.1)", k.Period.V, scs)
	case counted:
		t[0] = cells.TDDPattern{Slots: uint8(halves / 2), DownlinkSlots: k.DLSlots.V, UplinkSlots: k.ULSlots.V}
	case k.Pattern.Or(usualSlots) == usualSlots:
		t = cells.UsualTDD(scs)
	case k.Pattern.V != "":
		runs := tddSlots.FindStringSubmatch(string(k.Pattern.V))[1:]
		for i := range t {
			down, special, up := uint8(len(runs[3*i])), uint8(len(runs[3*i+1])), uint8(len(runs[3*i+2]))
			t[i] = cells.TDDPattern{Slots: down + special + up, DownlinkSlots: down, UplinkSlots: up}
		}
	}
	usual := cells.UsualTDD(scs)[0]
	for i, p := range t {
		if p.DownlinkSlots+p.UplinkSlots < p.Slots {
			t[i].DownlinkSymbols, t[i].UplinkSymbols = k.DLSymbols.Or(usual.DownlinkSymbols), k.ULSymbols.Or(usual.UplinkSymbols)
		}
	}
	return t, nil
}

func defaultNRSettings(seed uint64) settings {
	r := cells.DefaultNRRadio()
	return settings{radio: &r, keyed: &r, seed: seed}
}

// withNR is with for the settings of a network's gNBs, a gNB or an NR cell.
func (s settings) withNR(f form.Field[nrRadioKeys]) settings {
	k := f.V
	if k.SFNOffset.Set(&s.offset); !f.OK || k.SFNOffset.Given && len(form.Given(&k)) == 1 {
		return s
	}
	r := *s.radio
	if k.SIB1.OK {
		var notes sysinfo.Notes
		k.Copies.Set(&r.Copies) // a guess must allow for them
		if r, notes = sysinfo.Radio(r, k.SIB1.V, nil); k.Mapping.OK || k.OtherSI.OK {
			r.Mapping, notes.Guessed = s.radio.Mapping, nil
		}
		if k.WarningPeriodicity.OK {
			r.Periodicities = s.radio.Periodicities
		}
		for _, note := range notes.All() {
			f.Notef("%s", note)
		}
	}
	if !k.TDD.OK && (!k.SIB1.OK || k.SIB1.V.NR.Serving == nil) {
		k.TDD = s.tdd // it is in slots, and so follows a new spacing
	}
	err := k.set(&r)
	if err == nil {
		err = r.Validate()
	}
	if err != nil {
		f.Failf("nr_radio: %v", err)
	} else {
		s.radio, s.keyed, s.tdd = &r, &r, k.TDD
	}
	return s
}

// set stores the keys that are given, but for the SFN offset.
func (k *nrRadioKeys) set(r *cells.Radio) (err error) {
	nr := *r.NR
	slots := cells.Time(k.SIWindow.Or(windowSlots(nr.SCS.Slots(r.SIWindow))))
	k.SCS.Set(&nr.SCS)
	perSubframe := cells.Time(nr.SCS.Slots(cells.Subframe))
	if slots%perSubframe != 0 {
		return fmt.Errorf("si_window s%d is not whole milliseconds at %d kHz, which enbsim's clock needs; use s%d or more", slots, nr.SCS, 2*slots)
	}
	r.SIWindow, r.NR = slots/perSubframe, &nr
	k.scheduleKeys.set(r)
	setOtherSIBs(r, k.OtherSIBs)
	r.NB = cells.NB(k.N.Or(pagingFrames(r.NB)))
	k.PagingOffset.Set(&nr.PagingOffset)
	nr.Ns = uint8(k.Ns.Or(ns(nr.Ns)))
	k.SIB6Periodicity.Set(&r.Periodicities[0])
	k.SIB7Periodicity.Set(&r.Periodicities[1])
	k.SIB8Periodicity.Set(&r.Periodicities[2])
	if m := k.Mapping; m.OK {
		r.Mapping = [...]int{m.V.SIB6.V, m.V.SIB7.V, m.V.SIB8.V}
	}
	if k.TDD.OK {
		nr.TDD, err = k.TDD.V.config(nr.SCS)
	}
	return err
}
