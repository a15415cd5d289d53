package sandbox

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// Preview is what a step would send.
type Preview struct {
	Octets int `json:"octets"` // of the PDU
	// Cells counts those in a Write-Replace Warning Request's area. The rest is about its text.
	Cells    int        `json:"cells"`
	SIBs     []string   `json:"sibs"`
	DCS      string     `json:"dcs,omitempty"`
	Alphabet string     `json:"alphabet,omitempty"`
	Contents int        `json:"contents_octets"`
	Pages    []string   `json:"pages"`
	Segments []Segments `json:"segments"`
}

// Segments is how a text is cut in the cells that cut it alike.
type Segments struct {
	Cells      int    `json:"cells"`
	MaxSegment int    `json:"max_segment"`
	Count      int    `json:"count"`
	Problem    string `json:"problem,omitempty"`
}

// Preview reads a step as Do does, and does nothing.
func (s *Sandbox) Preview(data []byte) (Preview, error) {
	step, _, err := Parse(s.network, pws.Some(s.core), data)
	if err != nil {
		return Preview{}, err
	}
	p, m := Preview{Octets: len(step.PDU), SIBs: []string{}, Pages: []string{}, Segments: []Segments{}}, step.Protocol.Digest(step.PDU).Write
	if m == nil {
		return p, nil
	}
	radios := map[*cells.Radio]int{} // cells, by their settings
	for _, ref := range area.NewDirectory(s.network.Network).Cells(m.WarningAreaList) {
		p.Cells++
		radios[s.network.Cell(ref).Radio]++
	}
	if m.WarningType.Present {
		p.SIBs = append(p.SIBs, sib.Type10.String())
	}
	if !m.DataCodingScheme.Present || m.WarningMessageContents == nil {
		return p, nil
	}
	n := sib.Notification{ID: m.ID, Type: sib.Type11, DataCodingScheme: m.DataCodingScheme.Value, Contents: m.WarningMessageContents}
	if m.ConcurrentWarningMessage {
		n.Type, n.Coordinates = sib.Type12, m.WarningAreaCoordinates
	}
	p.SIBs, p.DCS, p.Contents = append(p.SIBs, n.Type.String()), fmt.Sprintf("0x%02x", uint8(n.DataCodingScheme)), len(n.Contents)
	if text, err := cbs.Decode(n.DataCodingScheme, n.Contents); err == nil {
		p.Alphabet, p.Pages = text.Alphabet.String(), text.Pages
	}
	prepared := new(scheduler.Group).Prepare(&scheduler.Warning{Concurrent: m.ConcurrentWarningMessage, Contents: n.Contents, Coordinates: n.Coordinates})
	cuts := map[Segments]int{}
	for radio, count := range radios {
		segments, err := prepared.Segments(radio)
		cut := Segments{MaxSegment: radio.MaxSegment, Count: segments}
		if err != nil {
			cut.Problem = err.Error()
		}
		cuts[cut] += count
	}
	for cut, count := range cuts {
		cut.Cells = count
		p.Segments = append(p.Segments, cut)
	}
	slices.SortFunc(p.Segments, func(a, b Segments) int {
		return cmp.Or(a.MaxSegment-b.MaxSegment, a.Count-b.Count, cmp.Compare(a.Problem, b.Problem))
	})
	return p, nil
}
