package writer

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// request returns the key that sends exactly this PDU.
func (n *Network) request(pdu []byte) Entry {
	raw := Entry{Key: "raw", Value: Hex(pdu)}
	codec := s1ap.Codec{Release: n.Release}
	m, report := codec.Decode(pdu)
	if report.Err() != nil {
		return raw
	}
	if again, err := codec.Append(nil, m); err != nil || !bytes.Equal(again, pdu) {
		return raw
	}
	if entry, ok := n.readable(m); ok {
		return entry
	}
	return raw
}

func (n *Network) hasNG() bool {
	if n.Cells == nil {
		return false
	}
	enbs, _, _ := n.Cells.Nodes()
	return enbs < len(n.Cells.ENBs())
}

// ngRequest is request for an NGAP PDU.
func (n *Network) ngRequest(pdu []byte) Entry {
	raw := Entry{Key: "raw", Value: Hex(pdu)}
	decoded, err := ngap.Decode(pdu)
	if err != nil {
		return raw
	}
	if again, err := ngap.Append(nil, decoded); err != nil || !bytes.Equal(again, pdu) {
		return raw
	}
	var same s1ap.Message
	switch m := decoded.(type) {
	case *ngap.WriteReplaceWarningRequest:
		write := m.S1AP()
		write.RepetitionPeriod, write.ExtendedRepetitionPeriod, write.Unknown = m.RepetitionPeriod, pws.Optional[pws.Seconds]{}, m.Unknown
		same = write
	case *ngap.PWSCancelRequest:
		same = &s1ap.KillRequest{ID: m.ID, WarningAreaList: m.WarningAreaList, KillAllWarningMessages: m.CancelAllWarningMessages, Unknown: m.Unknown}
	}
	if entry, ok := n.readable(same); ok {
		return entry
	}
	return raw
}

// readable returns the key for a request, if a scenario can spell it.
func (n *Network) readable(m s1ap.Message) (Entry, bool) {
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		if keys, ok := n.target(m.ID, m.WarningAreaList); ok && len(m.Unknown) == 0 {
			return Entry{Key: "write_replace", Value: block{Map: writeReplace(keys, m)}}, true
		}
	case *s1ap.KillRequest:
		if keys, ok := n.target(m.ID, m.WarningAreaList); ok && len(m.Unknown) == 0 {
			if m.KillAllWarningMessages {
				keys = keys.With("all", Word(true))
			}
			return Entry{Key: "kill", Value: block{Map: keys}}, true
		}
	}
	return Entry{}, false
}

// target returns the keys that both requests have. It fails for an area that a scenario cannot spell.
func (n *Network) target(id pws.ID, list area.List) (Map, bool) {
	m := Map{}.noted("message_id", Word(id.MessageIdentifier), cbs.MessageIdentifierName(id.MessageIdentifier)).
		noted("serial", Word(id.SerialNumber), cbs.DescribeSerial(id.SerialNumber))
	var ids []cells.CGI
	for _, c := range list.Cells {
		ids = append(ids, c.CGI())
	}
	for _, c := range list.NRCells {
		ids = append(ids, c.CGI())
	}
	tais := slices.Clone(list.TAIs5GS) // a file has the same digits once for both core networks
	for _, t := range list.TAIs {
		if same := (cells.TAI5GS{PLMN: t.PLMN, TAC: cells.TAC5GS(t.TAC)}); !slices.Contains(list.TAIs5GS, same) {
			tais = append(tais, same)
		}
	}
	switch {
	case len(ids) > 0:
		labels := make([]string, len(ids))
		for i, c := range ids {
			if labels[i] = n.label(c); labels[i] == "" {
				return nil, false
			}
		}
		m = m.With("area", Map{}.With("cells", Words(labels)))
	case slices.ContainsFunc(tais, func(t cells.TAI5GS) bool { return !t.PLMN.Valid() }):
		return nil, false
	case len(tais) > 0:
		m = m.With("area", Map{}.With("tais", Words(tais)))
	case len(list.EAIs) > 0:
		m = m.With("area", Map{}.With("eais", Words(list.EAIs)))
	}
	return m, true
}

// label names a cell so that it reads back as the same one, or returns "".
func (n *Network) label(id cells.CGI) string {
	if n.Cells != nil {
		if ref, ok := n.Cells.FindCGI(id); ok {
			return n.Cells.Label(ref)
		}
		if _, err := n.Cells.Lookup(id.String()); err == nil {
			return "" // it is the label of another cell, whose eNB is not a macro one
		}
		if !id.IsNR() && n.hasNG() {
			return "" // it might be taken for a gNB's
		}
	}
	if !id.PLMN().Valid() {
		return ""
	}
	return id.String()
}

func writeReplace(k Map, m *s1ap.WriteReplaceWarningRequest) Map {
	seconds := func(s pws.Seconds) Value { return Word(fmt.Sprintf("%ds", s)) }
	if m.ExtendedRepetitionPeriod.Present {
		k = k.With("period", seconds(m.RepetitionPeriod)).With("extended_period", seconds(m.Period()))
	} else {
		k = k.With("period", seconds(m.Period()))
	}
	k = k.With("broadcasts", Word(m.NumberOfBroadcastsRequested))
	if m.ConcurrentWarningMessage {
		k = k.With("concurrent", Word(true))
	}
	if m.WarningType.Present {
		k = append(k, warningType(m.WarningType.Value))
	}
	if m.WarningSecurityInfo != nil {
		k = k.With("security_info", Hex(m.WarningSecurityInfo))
	}
	k = append(k, Contents(m.DataCodingScheme, m.WarningMessageContents)...)
	if m.WarningAreaCoordinates != nil {
		k = k.With("coordinates", coordinates(m.WarningAreaCoordinates))
	}
	return k
}

func warningType(t pws.WarningType) Entry {
	for _, name := range cbs.WarningTypeNames() {
		if named, _ := cbs.ParseWarningType(name); named == t {
			return Entry{Key: "warning_type", Value: Word(name)}
		}
	}
	return Entry{"warning_type", Word(fmt.Sprintf("0x%04x", uint16(t))), cbs.DescribeWarningType(t)}
}

// Contents returns the keys that give these contents: text where that encodes to the same bytes, and hex otherwise.
func Contents(scheme pws.Optional[pws.DataCodingScheme], contents []byte) (k Map) {
	if !scheme.Present {
		if contents != nil {
			k = k.With("contents", Hex(contents))
		}
		return k
	}
	k = k.With("dcs", Word(fmt.Sprintf("0x%02x", uint8(scheme.Value))))
	if contents == nil {
		return k
	}
	t, err := cbs.Decode(scheme.Value, contents)
	if err != nil {
		return k.With("contents", Hex(contents))
	}
	var readable Map
	if t.Language != "" {
		readable = readable.With("language", Word(t.Language))
	}
	readable = readable.With("text", Text(t.Text))
	if dcs, again, err := cbs.Encode(t.Text, t.Language); err == nil && dcs == scheme.Value && bytes.Equal(again, contents) {
		return readable
	}
	if again, err := cbs.EncodeAs(t.Text, t.Language, scheme.Value); err == nil && bytes.Equal(again, contents) {
		return append(k, readable...)
	}
	k[0].Comment = "the text is: " + t.Text
	return k.With("contents", Hex(contents))
}

// coordinates returns shapes where they encode to the same bytes, and hex otherwise.
func coordinates(data []byte) Value {
	a, err := cbs.DecodeCoordinates(data)
	if err != nil {
		return Hex(data)
	}
	var m Map
	var polygons, circles List
	for _, points := range a.Polygons {
		var polygon List
		for i := range points {
			points[i] = shortest(points[i])
			polygon = append(polygon, Position(points[i]))
		}
		polygons = append(polygons, polygon)
	}
	for i := range a.Circles {
		c := &a.Circles[i]
		*c = shortestCircle(*c)
		circles = append(circles, Map{}.With("centre", Position(c.Centre)).With("radius_km", decimal(c.RadiusKm)))
	}
	if again, err := cbs.EncodeCoordinates(a); err != nil || !bytes.Equal(again, data) {
		return Hex(data)
	}
	if polygons != nil {
		m = m.With("polygons", polygons)
	}
	if circles != nil {
		m = m.With("circles", circles)
	}
	if a.MaxWait.Present {
		m = m.With("max_wait", Word(a.MaxWait.Value))
	}
	return block{Map: m}
}

// shortestCircle returns the circle with the fewest decimals that is rounded outwards to c.
func shortestCircle(c cbs.Circle) cbs.Circle {
	const stepKm = 1.0 / 64
	centre := shortest(c.Centre)
	most := c.RadiusKm - cbs.DistanceKm(centre, c.Centre)
	for scale := 1.0; scale <= 1000; scale *= 10 {
		if down := math.Floor(most*scale) / scale; down > max(0, most-stepKm) {
			return cbs.Circle{Centre: centre, RadiusKm: down}
		}
	}
	return c
}

// shortest returns the position with the fewest decimals that rounds down to p in 22 bits.
func shortest(p cells.Position) cells.Position {
	angle := func(degrees, span float64) float64 {
		for scale := 1.0; ; scale *= 10 {
			if up := math.Ceil(degrees*scale) / scale; up < degrees+span/(1<<22) {
				return up
			}
		}
	}
	return cells.Position{Lat: angle(p.Lat, 180), Lon: angle(p.Lon, 360)}
}
