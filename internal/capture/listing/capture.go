package listing

import (
	"bufio"
	"net/netip"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/explain"
)

// Place is where a message is in a capture.
type Place struct {
	Frame    int            `json:"frame"`
	Seconds  float64        `json:"time"` // since the first frame
	From     string         `json:"from,omitempty"`
	To       string         `json:"to,omitempty"`
	SFN      *cells.SFN     `json:"sfn,omitempty"`
	Subframe *uint8         `json:"subframe,omitempty"`
	Slot     *pcapread.Slot `json:"slot,omitempty"`
	// Repeats, if not 0, makes this the last of so many frames that were the same as one shown before.
	Repeats int `json:"repeats,omitempty"`
}

func placeOf(m *pcapread.Message) *Place {
	p := &Place{Frame: m.Frame, Seconds: m.At.Seconds(), From: address(m.From)}
	if m.Channel == pcapread.Link {
		p.To = address(m.To)
	}
	if m.Radio.Present {
		p.SFN, p.Subframe = new(m.Radio.Value.SFN), new(m.Radio.Value.Subframe)
	} else if m.Slot.Present {
		p.SFN, p.Slot = new(m.SFN.Value), new(m.Slot.Value)
	}
	return p
}

func address(a netip.AddrPort) string {
	switch {
	case !a.Addr().IsValid():
		return ""
	case a.Port() == 0:
		return a.Addr().String()
	}
	return a.String()
}

// Capture prints the messages of a capture, and returns what else there is to say of it.
// With all, each air frame has an entry of its own.
func Capture(in *bufio.Reader, assume *wire.Protocol, o explain.Options, all bool, p *Printer) (pcapread.Summary, error) {
	a := newAir(p, all)
	summary, err := pcapread.Read(in, assume, func(m *pcapread.Message) error {
		if m.Channel != pcapread.Link {
			a.frame(m)
		} else {
			r := explain.Of(m.Protocol).Decode(m.PDU, o)
			if r.MessageID != nil && a.folding == foldAlike { // so the counts before and after a request are apart
				a.flush(false)
			}
			p.print(&entry{Place: placeOf(m), Result: r})
		}
		if in.Buffered() == 0 { // a live capture may now keep us waiting
			p.err = p.out.Flush()
		}
		return p.err
	})
	a.forget()
	summary.Notes = append(summary.Notes, a.notes()...)
	return summary, err
}
