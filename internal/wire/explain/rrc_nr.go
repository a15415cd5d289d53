package explain

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// shortMessage never fits a guess, since any one octet is one.
func (r *Result) shortMessage(pdu []byte) (flagged bool) {
	p, err := sib.DecodePage(pdu, true)
	if err != nil {
		r.undecodableRRC(err, true)
		return false
	}
	var flags []string
	if p.SystemInfoModification {
		flags = append(flags, "systemInfoModification")
	}
	if p.ETWS {
		flags = append(flags, "etwsAndCmasIndication")
	}
	for _, flag := range flags {
		r.Fields = append(r.Fields, ap.Leaf(flag, true))
	}
	r.Name, r.Summary = "Short Message", cmp.Or(strings.Join(flags, ", "), "no flags")
	return p.ETWS
}

// nrFit asks much of NR's message, since its first bits are those of LTE's.
func nrFit(pdu []byte, m sib.BCCH, knownIdentifier bool) fit {
	var again []byte
	if m.SIB1 != nil {
		again, _ = m.SIB1.Append(nil)
	}
	whole := func(b []byte) bool {
		_, err := sib.Decode(b, true)
		return err == nil
	}
	switch {
	case knownIdentifier && onlyPadded(pdu, whole):
		return certain
	case again != nil && bytes.Equal(bytes.TrimRight(again, "\x00"), bytes.TrimRight(pdu, "\x00")),
		m.SIB1 != nil && m.SIB1.NR.Serving != nil && m.SIB1.NR.Serving.PagingSpace.Present:
		return likely
	}
	return unfit
}

func tac5GS(name string, tac cells.TAC5GS) ap.Node {
	return ap.Leaf(name, fmt.Sprintf("%d (0x%06x)", tac, uint32(tac)))
}

func nrSIB1Fields(s *sib.SIB1) []ap.Node {
	const shortestID = 36 - cells.MinGNBIDBits
	fields, nci := []ap.Node{ap.Leaf("plmn-IdentityList", words.Brief(s.PLMNs, len(s.PLMNs)))}, uint64(s.NR.CellIdentity)
	if tac := s.TAC5GS; tac.Present {
		fields = append(fields, tac5GS("trackingAreaCode", tac.Value))
	}
	fields = append(fields, ap.Leaf("cellIdentity", fmt.Sprintf("0x%09x (gNB %d, cell %d, if the gNB's id has %d bits)", nci, nci>>shortestID, nci%(1<<shortestID), cells.MinGNBIDBits)))
	if len(s.SchedulingInfoList) > 0 {
		schedule := ap.Node{Name: "schedulingInfoList"}
		for i, si := range s.SchedulingInfoList {
			var sibs []string
			for _, t := range si.SIBs {
				sibs = append(sibs, t.Name(true))
			}
			what := fmt.Sprintf("rf%d; %s", si.Periodicity, words.Brief(sibs, len(sibs)))
			if si.OnRequest {
				what += "; notBroadcasting"
			}
			schedule.Children = append(schedule.Children, ap.Leaf(fmt.Sprint("SI message ", i+1), what))
		}
		fields = append(fields, schedule, ap.Leaf("si-WindowLength", fmt.Sprint("s", s.NR.WindowSlots)))
	}
	if c := s.NR.Serving; c != nil {
		fields = append(fields, ap.Node{Name: "servingCellConfigCommon", Children: servingCellFields(c)})
	}
	return fields
}

func servingCellFields(c *sib.ServingCell) []ap.Node {
	fields := []ap.Node{ap.Leaf("freqBandIndicatorNR", c.Band), ap.Leaf("subcarrierSpacing", fmt.Sprint(c.SCS, " kHz"))}
	addSpace := func(name string, s pws.Optional[sib.SearchSpace]) {
		switch v := s.Value; {
		case !s.Present:
		case v.Period == 0:
			fields = append(fields, ap.Leaf(name, v.ID))
		case v.Period <= v.Duration:
			fields = append(fields, ap.Leaf(name, fmt.Sprintf("%d (every slot)", v.ID)))
		default:
			fields = append(fields, ap.Leaf(name, fmt.Sprintf("%d (%s of every %d, from slot %d)", v.ID, words.Plural(v.Duration, "slot"), v.Period, v.Offset)))
		}
	}
	addSpace("searchSpaceOtherSystemInformation", c.SISpace)
	addSpace("pagingSearchSpace", c.PagingSpace)
	fields = append(fields, ap.Leaf("defaultPagingCycle", fmt.Sprintf("rf%d", c.PagingCycle)),
		ap.Leaf("nAndPagingFrameOffset", fmt.Sprintf("%s, offset %d", c.N, c.PagingOffset)), ap.Leaf("ns", [...]string{1: "one", 2: "two", 4: "four"}[c.Ns]))
	if c.Uplink {
		fields = append(fields, ap.Leaf("uplinkConfigCommon", "present, not shown"))
	}
	fields = append(fields, ap.Leaf("ssb-PositionsInBurst", words.Plural(c.Beams, "beam")))
	if c.TDD == (cells.TDD{}) {
		return append(fields, ap.Leaf("tdd-UL-DL-ConfigurationCommon", "absent, as in FDD"))
	}
	return append(fields, ap.Leaf("tdd-UL-DL-ConfigurationCommon", c.TDD))
}
