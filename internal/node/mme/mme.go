// Package mme is the warning side of an MME: it sets eNBs up on S1, and relays
// between them and the CBCs on SBc. It has no goroutines, I/O or clock.
package mme

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// Peer is a link, numbered by the driver. eNBs and CBCs are numbered separately.
type Peer int

// Output is a PDU to send. It is the caller's to keep.
type Output struct {
	Protocol *wire.Protocol
	To       []Peer // ascending; eNBs for S1AP, CBCs for SBc-AP
	PDU      []byte
}

// MaxPLMNs is how many PLMNs an S1 Setup Response can name.
const MaxPLMNs = 32

// Options configure an MME.
type Options struct {
	Node trace.Node
	// Name goes in the S1 Setup Response, if s1ap.CheckName allows it.
	Name string
	// PLMNs are those that it serves; nil serves any.
	PLMNs      []cells.PLMN
	SBcRelease ap.Release
	OnDecision func(trace.Decision)
}

// MME is the state of one MME. It is for one goroutine at a time.
type MME struct {
	options Options
	sbc     sbcap.Codec
	enbs    directory
	cbcs    []*cbcLink // ascending

	// The call in progress.
	now     cells.Time
	warning pws.Optional[pws.ID]
	out     []Output
}

// cbcLink outlives its link in the requests that it sent, so a later link with its number gets none of their results.
type cbcLink struct {
	peer Peer
	gone bool
}

// New returns an MME with no links.
func New(o Options) *MME {
	if s1ap.CheckName(o.Name) != nil {
		o.Name = ""
	}
	return &MME{options: o, sbc: sbcap.Codec{Release: o.SBcRelease}, enbs: newDirectory(o.PLMNs)}
}

// AttachENB adds an eNB that is set up already. It keeps the request's SupportedTAs.
func (m *MME) AttachENB(p Peer, setup *s1ap.S1SetupRequest) {
	m.enbs.add(p, setup.GlobalENBID, setup.SupportedTAs)
}

// DetachENB forgets an eNB's link, and the answers that it owed.
func (m *MME) DetachENB(p Peer) { m.enbs.remove(m.enbs.at(p)) }

// ENB returns the identity of the eNB that is set up on a link, if one is.
func (m *MME) ENB(p Peer) (id cells.GlobalENBID, ok bool) {
	if e := m.enbs.at(p); e != nil {
		return e.id, true
	}
	return id, false
}

// AttachCBC adds a CBC's link. SBc-AP has no setup procedure.
func (m *MME) AttachCBC(p Peer) { m.cbc(p) }

// DetachCBC forgets a CBC's link.
func (m *MME) DetachCBC(p Peer) {
	if i, ok := m.findCBC(p); ok {
		m.cbcs[i].gone = true
		m.cbcs = slices.Delete(m.cbcs, i, i+1)
	}
}

func (m *MME) findCBC(p Peer) (int, bool) {
	return slices.BinarySearchFunc(m.cbcs, p, func(c *cbcLink, p Peer) int { return int(c.peer - p) })
}

// cbc returns a link, and attaches it if it is new.
func (m *MME) cbc(p Peer) *cbcLink {
	i, ok := m.findCBC(p)
	if !ok {
		m.cbcs = slices.Insert(m.cbcs, i, &cbcLink{peer: p})
	}
	return m.cbcs[i]
}

func (m *MME) begin(now cells.Time) { m.now, m.warning, m.out = now, pws.Optional[pws.ID]{}, nil }

func (m *MME) toENBs(msg s1ap.Message, to ...Peer) {
	pdu, err := s1ap.Append(nil, msg)
	m.send(Output{wire.S1AP, to, pdu}, err)
}

func (m *MME) toCBCs(msg sbcap.Message, to ...Peer) {
	pdu, err := m.sbc.Append(nil, msg)
	m.send(Output{wire.SBcAP, to, pdu}, err)
}

func (m *MME) send(o Output, err error) {
	if err != nil {
		m.decide(undelivered, "X.691", "a message cannot be encoded: %v", err)
	} else if len(o.To) > 0 {
		m.out = append(m.out, o)
	}
}

// Reasons names every kind of decision that an MME makes.
var Reasons trace.Reasons

var (
	setUp       = Reasons.Define("set_up", false)
	managed     = Reasons.Define("managed", false)
	forwarded   = Reasons.Define("forwarded", false)
	omcID       = Reasons.Define("omc_id", false)
	indicated   = Reasons.Define("indicated", false)
	relayed     = Reasons.Define("relayed", false)
	ignored     = Reasons.Define("ignored", false)
	refused     = Reasons.Define("refused", true)
	tolerated   = Reasons.Define("tolerated", true)
	reconnected = Reasons.Define("reconnected", true)
	unknownTAIs = Reasons.Define("unknown_tais", true)
	lowered     = Reasons.Define("period_lowered", true)
	undelivered = Reasons.Define("undelivered", true)
	unanswered  = Reasons.Define("unanswered", true)
	peerError   = Reasons.Define("peer_error", true)
)

func (m *MME) decide(r trace.Reason, clause, format string, args ...any) {
	if m.options.OnDecision != nil {
		m.options.OnDecision(trace.Decision{At: m.now, Node: m.options.Node, Warning: m.warning,
			Reason: r.Name, Attention: r.Attention, Clause: clause, Text: fmt.Sprintf(format, args...)})
	}
}

// causeText words the optional cause of an Error Indication.
func causeText[C fmt.Stringer](c pws.Optional[C]) string {
	if !c.Present {
		return "no cause given"
	}
	return c.Value.String()
}
