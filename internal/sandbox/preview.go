package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Preview is what a step would do to an idle network.
type Preview struct {
	Octets int `json:"octets"` // of the PDU
	// Cells counts those that a Write-Replace Warning Request reaches and names. ServiceAreas counts those that take it.
	Cells        int      `json:"cells"`
	ServiceAreas int      `json:"service_areas"`
	SIBs         []string `json:"sibs"`
	// Airings are by radio, of the cells that would send something.
	Airings     []Airing   `json:"airings"`
	DCS         string     `json:"dcs,omitempty"`
	Alphabet    string     `json:"alphabet,omitempty"`
	Contents    int        `json:"contents_octets"`
	Coordinates int        `json:"coordinates_octets"`
	Pages       []string   `json:"pages"`
	Segments    []Segments `json:"segments"`
	Reasons     []Reason   `json:"reasons"`
	// SentAt is when this identifier and serial were last sent, if they have been.
	SentAt *cells.Time `json:"sent_at_ms,omitempty"`
}

// Airing is the SIBs that a warning takes in the cells of one radio.
type Airing struct {
	Radio string   `json:"radio"`
	Cells int      `json:"cells"`
	SIBs  []string `json:"sibs"`
}

// Segments is how a text is cut in the cells that cut it alike.
type Segments struct {
	Cells      int    `json:"cells"`
	NR         bool   `json:"nr,omitempty"`
	MaxSegment int    `json:"max_segment"`
	Count      int    `json:"count"`
	Problem    string `json:"problem,omitempty"`
}

// Preview reads a step as Do does, and does it to a copy of the network that is idle.
func (s *Sandbox) Preview(ctx context.Context, data []byte) (Preview, error) {
	step, _, err := Parse(s.network, pws.Some(s.core), data)
	if err != nil {
		return Preview{}, err
	}
	p := Preview{Octets: len(step.PDU), SIBs: []string{}, Airings: []Airing{}, Pages: []string{}, Segments: []Segments{}, Reasons: []Reason{}}
	if step.Action != scenario.Send {
		return p, nil
	}
	d := step.Protocol.Digest(step.PDU)
	if !d.Starts {
		return p, nil
	}
	if m := d.Write; m != nil {
		p.Coordinates = len(m.WarningAreaCoordinates)
		p.readText(m.DataCodingScheme, m.WarningMessageContents)
	}
	s.try(ctx, step, &p)
	defer s.lock()()
	if f := s.sent.fates[d.Warning.Value]; f != nil {
		p.SentAt = new(f.At)
	}
	return p, nil
}

func (p *Preview) readText(dcs pws.Optional[pws.DataCodingScheme], contents []byte) {
	if !dcs.Present || contents == nil {
		return
	}
	p.DCS, p.Contents = fmt.Sprintf("0x%02x", uint8(dcs.Value)), len(contents)
	if text, err := cbs.Decode(dcs.Value, contents); err == nil {
		p.Alphabet, p.Pages = text.Alphabet.String(), text.Pages
	}
}

// try does a step in a world of its own, and fills in what the nodes made of it.
func (s *Sandbox) try(ctx context.Context, step *scenario.Step, p *Preview) {
	var mu sync.Mutex
	cuts, unsendable := map[Segments]int{}, map[Segments]int{}
	cutOf := func(ref cells.Ref, count int) Segments {
		return Segments{NR: s.network.Cell(ref).NR, MaxSegment: s.network.Cell(ref).Radio.MaxSegment, Count: count}
	}
	world := sim.NewWorld(s.network, pws.Some(s.core), fleet.Config{OnLeftOut: func(ref cells.Ref, d enb.Decision) {
		mu.Lock()
		defer mu.Unlock()
		if d.Reason == enb.Unsendable {
			unsendable[cutOf(ref, 0)]++
		}
		if d.Reason == enb.Unsendable || d.Reason == enb.NothingToSend {
			p.Cells++
		}
	}})
	world.StartRNC()
	x := world.Do(step, step.RAT == scenario.UMTS)
	for _, answer := range x.Answers {
		for _, a := range answer.Protocol.Digest(answer.PDU).ServiceAreas {
			if a.Role == wire.Completed {
				p.ServiceAreas++
			}
		}
	}
	for world.NextMessage() < cells.Never && ctx.Err() == nil {
		world.AdvanceTo(ctx, world.NextMessage(), nil)
	}
	p.Reasons = s.reasons(x)
	for _, ref := range s.monitor.All() {
		for r := range world.Fleet().Cell(ref).Warnings {
			if p.count(s.network.Cell(ref).NR, r.Primary, r.Text); r.Text != 0 {
				cuts[cutOf(ref, r.Segments)]++
			}
		}
	}
	for cut, count := range unsendable {
		cut.Problem = p.Reasons[slices.IndexFunc(p.Reasons, func(r Reason) bool { return r.Reason == enb.Unsendable.String() })].Text
		cuts[cut] = count
	}
	for cut, count := range cuts {
		cut.Cells = count
		p.Segments = append(p.Segments, cut)
	}
	slices.SortFunc(p.Segments, func(a, b Segments) int {
		return cmp.Or(cmp.Compare(radioName(a.NR), radioName(b.NR)), a.MaxSegment-b.MaxSegment, a.Count-b.Count, cmp.Compare(a.Problem, b.Problem))
	})
}

func radioName(nr bool) string {
	if nr {
		return "NR"
	}
	return "LTE"
}

// count adds a cell that sends the warning. A network's cells are in order of radio.
func (p *Preview) count(nr, primary bool, text sib.Type) {
	if n := len(p.Airings); n == 0 || p.Airings[n-1].Radio != radioName(nr) {
		a := Airing{Radio: radioName(nr)}
		if primary {
			a.SIBs = append(a.SIBs, sib.Type10.Name(nr))
		}
		if text != 0 {
			a.SIBs = append(a.SIBs, text.Name(nr))
		}
		p.Airings, p.SIBs = append(p.Airings, a), append(p.SIBs, a.SIBs...)
	}
	p.Cells++
	p.Airings[len(p.Airings)-1].Cells++
}
