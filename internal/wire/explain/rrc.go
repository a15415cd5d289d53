package explain

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Paging explains a page among a cell's frames, where one with no warning flag is passed over.
// In NR it is a Short Message.
func Paging(pdu []byte, nr bool) *Result {
	format, flagged := &pcchFormat, (*Result).pcch
	if nr {
		format, flagged = &shortMessageFormat, (*Result).shortMessage
	}
	r := format.start(pdu)
	if !flagged(r, pdu) && r.Verdict == Accepted {
		r.Verdict = PassedOver
	}
	return r
}

// SystemInformation explains a BCCH-DL-SCH message, and leaves its segments for the caller to join.
func SystemInformation(pdu []byte, nr bool) (*Result, []sib.Segment) {
	format := &bcchFormat
	if nr {
		format = &nrBCCHFormat
	}
	r := format.start(pdu)
	return r, r.systemInformation(pdu, nr).Segments
}

func (r *Result) undecodableRRC(err error, nr bool) {
	r.Name = "undecodable bytes"
	r.refuse("ASN.1 violation or encoding error", err)
	r.Clause, r.Reaction = "TS 36.331 5.7.2", "ignores it"
	if nr {
		r.Clause = "TS 38.331 10.2"
	}
}

func (r *Result) pcch(pdu []byte) (flagged bool) {
	p, records, err := sib.DecodePCCH(pdu)
	if err != nil {
		r.undecodableRRC(err, false)
		return false
	}
	r.Name, r.fit = "Paging", possible
	var flags []string
	for _, f := range []struct {
		set  bool
		name string
	}{{p.SystemInfoModification, "systemInfoModification"}, {p.ETWS, "etws-Indication"}, {p.CMAS, "cmas-Indication-r9"}} {
		if f.set {
			flags, r.Fields = append(flags, f.name), append(r.Fields, ap.Leaf(f.name, true))
		}
	}
	if records > 0 {
		r.Fields = append(r.Fields, ap.Leaf("pagingRecordList", fmt.Sprint(records, " records, not shown")))
	}
	if r.Summary = cmp.Or(strings.Join(flags, ", "), "no flags"); flags != nil && bytes.Equal(p.Append(nil), bytes.TrimRight(pdu, "\x00")) {
		r.fit = plausible
	} else if records > 0 && onlyPadded(pdu, isPaging) {
		r.fit = shaped
	}
	return p.ETWS || p.CMAS
}

// onlyPadded reports whether nothing but zero octets follows a message, which is so if it needs the last octet that is not one.
func onlyPadded(pdu []byte, whole func([]byte) bool) bool {
	used := len(bytes.TrimRight(pdu, "\x00"))
	return used > 0 && !whole(pdu[:used-1])
}

func isPaging(pdu []byte) bool {
	_, _, err := sib.DecodePCCH(pdu)
	return err == nil
}

func isSystemInformation(pdu []byte) bool {
	m, err := sib.DecodeBCCH(pdu)
	return err == nil && m.Undecoded == ""
}

// bcch shows the text of a warning that has one segment. A capture joins longer ones.
func (r *Result) bcch(pdu []byte, nr bool) {
	const telling = 6 // octets; almost any fewer are some small SIB
	m := r.systemInformation(pdu, nr)
	switch {
	case nr:
		r.fit = nrFit(pdu, m, r.MessageName != "")
	case r.MessageName != "": // a warning SIB's identifier may lie just where a GSM page has its own
		r.fit = certain
	case r.fit == possible && m.Undecoded == "" && len(pdu) >= telling && onlyPadded(pdu, isSystemInformation):
		r.fit = shaped
	}
	for _, s := range m.Segments {
		var j sib.Joiner
		if j.Add(&s) {
			r.AddWarning(j.Notification())
		} else {
			r.notef("this is segment %d of a longer warning; the text needs them all, as a capture has them", s.Number)
		}
	}
}

func (r *Result) systemInformation(pdu []byte, nr bool) sib.BCCH {
	m, err := sib.Decode(pdu, nr)
	if err != nil {
		r.undecodableRRC(err, nr)
		return m
	}
	r.Name, r.fit = "SystemInformation", plausible
	if m.SIB1 != nil && nr {
		r.Name, r.Fields = "SIB1", nrSIB1Fields(m.SIB1)
		r.Summary = "cell " + m.SIB1.CGI().String()
		return m
	}
	if m.SIB1 != nil {
		r.Name, r.Fields = "SystemInformationBlockType1", sib1Fields(m.SIB1)
		r.Summary = "cell " + cells.ECGI{PLMN: m.SIB1.PLMNs[0], Cell: m.SIB1.CellIdentity}.String()
		return m
	}
	var parts []string
	segments := m.Segments
	for _, t := range m.SIBs {
		part := t.Name(nr)
		switch {
		case t == sib.Type2 && !nr:
			r.Fields = append(r.Fields, ap.Node{Name: part, Children: sib2Fields(m.SIB2)})
			part += fmt.Sprintf(" (paging rf%d, %s)", m.SIB2.PagingCycle, m.SIB2.NB)
		case t == sib.Type10:
			r.addBlock(part, sib10Fields(m.SIB10))
		case t.IsWarning():
			r.addBlock(part, segmentFields(segments[0]))
			part, segments = fmt.Sprintf("%s segment %d", part, segments[0].Number), segments[1:]
		}
		parts = append(parts, part)
	}
	if m.Undecoded != "" {
		r.notef("%s is not decoded", m.Undecoded)
		parts = append(parts, m.Undecoded)
	}
	if m.SIB10 == nil && m.Segments == nil {
		r.Verdict, r.fit = PassedOver, possible
	}
	r.Summary = strings.Join(parts, ", ")
	return m
}

func (r *Result) addBlock(name string, fields []ap.Node) {
	blocks := r.Fields
	r.Serial = nil // to go with this block's identifier
	r.explain(fields)
	r.Fields = append(blocks, ap.Node{Name: name, Children: fields})
}

// AddWarning adds the whole warning that a segment completes.
func (r *Result) AddWarning(n sib.Notification) {
	r.MessageID, r.Scheme = &n.ID.MessageIdentifier, &n.DataCodingScheme
	fields := []ap.Node{octets("warningMessage", n.Contents)}
	if len(n.Coordinates) > 0 {
		fields = append(fields, octets("warningAreaCoordinates", n.Coordinates))
	}
	blocks := r.Fields
	r.explain(fields)
	r.Fields = append(blocks, ap.Node{Name: "the whole warning", Children: fields})
}

func octets(name string, b []byte) ap.Node { return ap.Leaf(name, hex.EncodeToString(b)) }

func idFields(id pws.ID) []ap.Node {
	return []ap.Node{ap.Leaf("messageIdentifier", id.MessageIdentifier), ap.Leaf("serialNumber", id.SerialNumber)}
}

func sib2Fields(s *sib.SIB2) []ap.Node {
	fields := []ap.Node{ap.Leaf("defaultPagingCycle", fmt.Sprintf("rf%d", s.PagingCycle)), ap.Leaf("nB", s.NB)}
	for _, m := range s.MBSFN {
		fields = append(fields, ap.Leaf("MBSFN-SubframeConfig", fmt.Sprintf("period %d, offset %d, subframes %s", m.Period, m.Offset, m.Allocation())))
	}
	return fields
}

func sib10Fields(s *sib.SIB10) []ap.Node {
	fields := append(idFields(s.ID), ap.Leaf("warningType", fmt.Sprintf("0x%04x", uint16(s.WarningType))))
	if s.SecurityInfo != nil {
		fields = append(fields, octets("dummy (warningSecurityInfo)", s.SecurityInfo))
	}
	return fields
}

func segmentFields(s sib.Segment) []ap.Node {
	kind := "notLastSegment"
	if s.Last {
		kind = "lastSegment"
	}
	fields := append(idFields(s.ID), ap.Leaf("warningMessageSegmentType", kind),
		ap.Leaf("warningMessageSegmentNumber", s.Number), octets("warningMessageSegment", s.Contents))
	if s.DataCodingScheme.Present {
		fields = append(fields, schemeNode("dataCodingScheme", s.DataCodingScheme.Value))
	}
	if len(s.Coordinates) > 0 && s.NR {
		fields = append(fields, octets("warningAreaCoordinatesSegment", s.Coordinates))
	} else if len(s.Coordinates) > 0 {
		fields = append(fields, octets("warningAreaCoordinatesSegment-r15", s.Coordinates))
	}
	return fields
}

func sib1Fields(s *sib.SIB1) []ap.Node {
	schedule := ap.Node{Name: "schedulingInfoList"}
	for i, si := range s.SchedulingInfoList {
		sibs := words.Strings(si.SIBs)
		if i == 0 { // TS 36.331 6.2.2: SIB2 is always in the first, and is not listed
			sibs = append([]string{"SIB2 (implied)"}, sibs...)
		}
		schedule.Children = append(schedule.Children, ap.Leaf(fmt.Sprint("SI message ", i+1), fmt.Sprintf("rf%d; %s", si.Periodicity, words.Brief(sibs, len(sibs)))))
	}
	fields := []ap.Node{
		ap.Leaf("plmn-IdentityList", words.Brief(s.PLMNs, cells.MaxPLMNs)),
		ap.Leaf("trackingAreaCode", fmt.Sprintf("%d (0x%04x)", s.TAC, uint16(s.TAC))),
		ap.Leaf("cellIdentity", fmt.Sprintf("0x%07x (macro eNB %d, cell %d)", uint32(s.CellIdentity), s.CellIdentity>>8, s.CellIdentity&0xff)),
		ap.Leaf("freqBandIndicator", s.FreqBandIndicator),
		schedule,
	}
	if s.Duplex != cells.FDD {
		fields = append(fields, ap.Leaf("subframeAssignment", s.Duplex))
	}
	fields = append(fields, ap.Leaf("si-WindowLength", fmt.Sprintf("ms%d", s.SIWindowLength)), ap.Leaf("systemInfoValueTag", s.SystemInfoValueTag))
	if s.TAC5GS.Present {
		fields = append(fields, tac5GS("trackingAreaCode-5GC-r15", s.TAC5GS.Value))
	}
	return fields
}
