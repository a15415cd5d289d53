package audit

import (
	"bytes"
	"fmt"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/sib"
)

// content is a decoded air PDU. Frames with the same octets mostly share one.
type content struct {
	pdu    []byte
	err    error
	paging bool
	flags  [2]bool // by role.flagIndex

	listing  *listing
	sib2     *sib.SIB2
	primary  *sib.SIB10
	segments []sib.Segment
	excess   string // how it is too large
}

func (c *content) flagged() bool { return c.flags[0] || c.flags[1] }
func (c *content) warns() bool   { return c.primary != nil || len(c.segments) > 0 }

// contentCost is about what a content takes beyond its octets.
const contentCost = 384

// decoder decodes each PDU once while it keeps coming.
type decoder struct {
	known  [2][2]map[string]*content // pages second, and NR second
	octets int
}

// ordinaryPage is any page without a flag. Their records differ, and nothing is kept of them.
var ordinaryPage = &content{paging: true}

func (d *decoder) decode(m *pcapread.Message) (c *content, fresh bool) {
	channel, radio := 0, 0
	if m.Channel == pcapread.PCCH {
		channel = 1
	}
	if m.NR {
		radio = 1
	}
	if c = d.known[channel][radio][string(m.PDU)]; c != nil {
		return c, false
	}
	if channel == 0 {
		c = decodeSystem(bytes.Clone(m.PDU), m.NR)
	} else if p, err := sib.DecodePage(m.PDU, m.NR); err != nil || p.ETWS || p.CMAS {
		c = &content{pdu: bytes.Clone(m.PDU), err: err, paging: true, flags: [2]bool{p.ETWS, p.CMAS}}
	} else {
		return ordinaryPage, false
	}
	const room = 4 << 20
	if d.octets += contentCost + 2*len(m.PDU); d.octets > room || d.known[0][0] == nil {
		d.known, d.octets = [2][2]map[string]*content{{{}, {}}, {{}, {}}}, 0
	}
	d.known[channel][radio][string(m.PDU)] = c
	return c, true
}

func decodeSystem(pdu []byte, nr bool) *content {
	m, err := sib.Decode(pdu, nr)
	c := &content{pdu: pdu, err: err, sib2: m.SIB2, primary: m.SIB10, segments: m.Segments}
	if s := m.SIB1; s != nil {
		c.listing = &listing{s, handset.ScheduleOf(s), s.CGI(), sysinfo.Mapping(s.SchedulingInfoList)}
	}
	limit := sib.MaxSIMessage
	if nr {
		limit = sib.MaxNRSIMessage
	}
	// Padding does not count, so the question is whether the message ends within the limit.
	if c.warns() && len(pdu) > limit {
		if _, err := sib.Decode(pdu[:limit], nr); err != nil {
			c.excess = fmt.Sprintf("an SI message of %d bits, where the limit is %d", 8*len(pdu), 8*limit)
		}
	}
	return c
}
