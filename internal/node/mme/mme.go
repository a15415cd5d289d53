// Package mme is the warning side of an MME, or of an AMF with its PWS-IWF: it sets base stations up on
// S1 or NG, and relays between them and the CBCs on SBc. It has no goroutines, I/O or clock.
// Its names say MME and eNB for both.
package mme

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// Peer is a link, numbered by the driver. eNBs and CBCs are numbered separately.
type Peer int

// Output is a PDU to send. It is the caller's to keep.
type Output struct {
	Protocol *wire.Protocol
	To       []Peer // ascending; CBCs for SBc-AP, otherwise eNBs
	PDU      []byte
	// Drop says to close the links, and there is no PDU. Only a Rule leads to it.
	Drop bool
}

// MaxPLMNs is how many PLMNs an S1 Setup Response can name.
const MaxPLMNs = 32

// Options configure an MME.
type Options struct {
	// Node's role says whether it is an AMF.
	Node trace.Node
	// Name goes in the response to a setup, if s1ap.CheckName allows it.
	Name string
	// PLMNs are those that it serves; nil serves any.
	PLMNs []cells.PLMN
	// SBcRelease is 15 if it is 0.
	SBcRelease ap.Release
	// Merge is how long a result waits for others to share its indication. MaxIndication, in octets, splits those that are larger.
	Merge         cells.Time
	MaxIndication int
	// Records has each request end in a trace record. With it, Merge or a Rule that is late, the driver must call Expire.
	Records    bool
	OnDecision func(trace.Decision)
}

// MME is the state of one MME. It is for one goroutine at a time.
type MME struct {
	options Options
	*side
	sbc  sbcap.Codec
	enbs directory
	cbcs []Peer // ascending

	rules  []*Rule
	timers []timer    // in order
	open   []*request // oldest first; those among them that have no trace record yet

	// The call in progress.
	now     cells.Time
	warning pws.Optional[pws.ID]
	out     []Output
}

// side is what differs between S1 and NG, other than the messages.
type side struct {
	terms.Interface
	protocol *wire.Protocol
	// decode also reports as unsupported what only the core sends.
	decode func(pdu []byte) (message, ap.Report)
	name   func(ap.MessageType) string
	// node and aNode are any base station, and nodeIE and taiList are the IEs of SBc-AP that pick them.
	node, aNode, nodeIE, taiList string
	// Clauses.
	warnings, transport, accepted, unknownPLMN, unknownAreas, delivery string
}

// message is one of S1AP or of NGAP.
type message interface{ Type() ap.MessageType }

// kind names the nodes of one radio.
func (s *side) kind(nr bool) string {
	switch {
	case nr:
		return terms.GNB.Node
	case s == ng:
		return terms.NgENB.Node
	}
	return terms.ENB.Node
}

// named returns a node's kind and identity.
func (s *side) named(id nodeID) string {
	if s == ng {
		return id.String()
	}
	return "eNB " + id.NgENB.String()
}

// New returns an MME with no links.
func New(o Options) *MME {
	if s1ap.CheckName(o.Name) != nil {
		o.Name = ""
	}
	m := &MME{options: o, side: s1, sbc: sbcap.Codec{Release: o.SBcRelease}, enbs: newDirectory()}
	if o.Node.Role == trace.AMF {
		m.side = ng
	}
	return m
}

// AttachENB adds to an MME an eNB that is set up already.
func (m *MME) AttachENB(p Peer, setup *s1ap.S1SetupRequest) {
	m.enbs.add(p, nodeID{NgENB: setup.GlobalENBID}, m.served(s1TAIs(setup.SupportedTAs)))
}

// AttachRANNode adds to an AMF a gNB or an ng-eNB that is set up already.
func (m *MME) AttachRANNode(p Peer, setup *ngap.NGSetupRequest) {
	m.enbs.add(p, setup.GlobalRANNodeID, m.served(ngTAIs(setup.SupportedTAs)))
}

// DetachENB forgets an eNB's link, and the answers that it owed.
func (m *MME) DetachENB(p Peer) { m.enbs.remove(m.enbs.at(p)) }

// ENB returns the identity of the eNB that is set up on an MME's link, if one is.
func (m *MME) ENB(p Peer) (cells.GlobalENBID, bool) {
	id, ok := m.RANNode(p)
	return id.NgENB, ok
}

// RANNode is ENB for an AMF.
func (m *MME) RANNode(p Peer) (id cells.GlobalRANNodeID, ok bool) {
	if e := m.enbs.at(p); e != nil {
		return e.id, true
	}
	return id, false
}

// Label names the node that is set up on a link as a scenario would, and is empty if none is.
func (m *MME) Label(p Peer) string {
	switch id, ok := m.RANNode(p); {
	case !ok:
		return ""
	case id.IsGNB():
		return fmt.Sprint(m.kind(true), " ", id.GNB.GNB.Value)
	default:
		return fmt.Sprint(m.kind(false), " ", id.NgENB.ENB.Value)
	}
}

// AttachCBC adds a CBC's link. SBc-AP has no setup procedure.
func (m *MME) AttachCBC(p Peer) {
	if i, ok := slices.BinarySearch(m.cbcs, p); !ok {
		m.cbcs = slices.Insert(m.cbcs, i, p)
	}
}

// DetachCBC forgets a CBC's link.
func (m *MME) DetachCBC(p Peer) {
	m.cbcs = slices.DeleteFunc(m.cbcs, func(c Peer) bool { return c == p })
}

// release17 reports whether the MME has what Release 17 added to SBc-AP.
func (m *MME) release17() bool { return m.options.SBcRelease >= 17 }

func (m *MME) begin(now cells.Time) { m.now, m.warning, m.out = now, pws.Optional[pws.ID]{}, nil }

func (m *MME) toENBs(msg message, to ...Peer) {
	o, err := Output{Protocol: m.protocol, To: to}, error(nil)
	switch msg := msg.(type) {
	case s1ap.Message:
		o.PDU, err = s1ap.Append(nil, msg)
	case ngap.Message:
		o.PDU, err = ngap.Append(nil, msg)
	}
	m.send(o, err)
}

func (m *MME) toCBCs(msg sbcap.Message, to ...Peer) {
	pdu, err := m.sbc.Append(nil, msg)
	m.send(Output{Protocol: wire.SBcAP, To: to, PDU: pdu}, err)
}

func (m *MME) send(o Output, err error) {
	if err != nil {
		m.decide(undelivered, "X.691", "a message cannot be encoded: %v", err)
	} else if len(o.To) > 0 {
		m.out = append(m.out, o)
	}
}

// Reasons names every kind of decision that the MME of a scenario makes, and LiveReasons those that need Rules or other Options.
var Reasons, LiveReasons trace.Reasons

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
	ngENBsOnly  = Reasons.Define("ng_enbs_only", false)
	testOnly    = Reasons.Define("test_only", false)
	noSelector  = Reasons.Define("no_rat_selector", true)
	undelivered = Reasons.Define("undelivered", true)
	unanswered  = Reasons.Define("unanswered", true)
	peerError   = Reasons.Define("peer_error", true)

	succeeded    = LiveReasons.Define("trace_record", false)
	fellShort    = trace.Reason{Name: succeeded.Name, Attention: true}
	notBroadcast = LiveReasons.Define("not_broadcast", true)
	oversize     = LiveReasons.Define("oversize", true)
	misbehaved   = LiveReasons.Define("misbehaved", false)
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
