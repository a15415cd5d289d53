package record

import (
	"io"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/scheduler"
)

// Capture is an observe.Sink that writes pcapng.
type Capture struct {
	observe.Discard
	*pcapwrite.Writer
	network *cells.Network
	firsts  []int // by eNB: how many cells come before its first
	cells   int   // service areas take the addresses after these
	shift   cells.Time
}

// NewCapture returns a capture whose time 0 is origin.
func NewCapture(w io.Writer, origin time.Time) *Capture {
	return &Capture{Writer: pcapwrite.NewWriter(w, origin)}
}

// sfnCycle is the time in which SFNs wrap.
const sfnCycle = cells.Time(cells.MaxSFN+1) * cells.Frame

// Start opens a run on a network, which may be nil. Its time 0 is stamped at the
// first wrap of the SFN at or after notBefore, so that several runs can share a file.
func (c *Capture) Start(n *cells.Network, notBefore cells.Time) {
	c.network, c.firsts, c.cells = n, nil, 0
	c.shift += (notBefore + sfnCycle - 1) / sfnCycle * sfnCycle
	if n == nil {
		return
	}
	for _, e := range n.ENBs() {
		c.firsts, c.cells = append(c.firsts, c.cells), c.cells+len(e.Cells)
	}
}

// Message implements observe.Sink.
func (c *Capture) Message(m trace.Message) {
	m.At += c.shift
	c.Writer.Message(m)
}

// Frame implements observe.Sink.
func (c *Capture) Frame(f *observe.Frame) {
	c.Air(f.At+c.shift, c.firsts[f.Cell.ENB]+f.Cell.Cell, c.network.Cell(f.Cell), f.Kind == scheduler.Paging, f.PDU)
}

// Broadcast implements observe.Sink. A UMTS page has no bytes here, since its RRC is not modelled.
func (c *Capture) Broadcast(b *rnc.Broadcast) {
	if b.BMC != nil {
		c.BMC(b.At+c.shift, c.cells+b.Index, b.BMC)
	}
}
