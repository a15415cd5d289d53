package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/s1ap"
)

var (
	errSilent  = errors.New("the node does not answer")
	errLost    = errors.New("the node dropped the link")
	errRefused = errors.New("the node's Setup Request was refused")
)

type link struct {
	*transport.Queue
	node   trace.Node
	remote string
}

// event is a link that opens, a PDU on it, or its end.
type event struct {
	link   *link
	pdu    []byte
	closed bool
	ppid   string // what is wrong with it, once for a link
}

// station is the MME's end of S1. It answers by itself whatever an eNB
// initiates, and hands on only what can be an answer from the eNB under test.
type station struct {
	Options
	*dialect
	listener transport.Listener
	mme      *mme.MME
	events   chan event
	done     chan struct{}
	workers  sync.WaitGroup
	links    map[*link]bool
	ledger   ledger
	ear      *ear // nil with no Air

	link       *link // to the eNB under test; nil while there is none
	setup      *introduction
	setupCheck expect.Check
	stranger   string // the last eNB that was turned away
	foreigner  bool   // a node of the other protocol has tried
	// changed says that the tracking areas are new, and disturbed that the eNB may have lost its warnings.
	changed, disturbed bool
}

func newStation(l transport.Listener, o Options) *station {
	d := dialectOf(o.Protocol)
	s := &station{Options: o, dialect: d, listener: l, mme: mme.New(mme.Options{Node: d.core, Name: d.core.Name}),
		events: make(chan event), done: make(chan struct{}), links: map[*link]bool{}, ledger: ledger{dialect: d, owed: map[subject]int{}}}
	if o.Air != nil {
		s.ear = &ear{carriers: map[pcapread.Sender]*carrier{},
			own: func(c cells.CGI) bool { return s.setup != nil && s.setup.owns(c) }}
	}
	s.workers.Go(s.accept)
	return s
}

func (s *station) accept() {
	for i := 0; ; i++ {
		c, err := s.listener.Accept()
		if err != nil {
			return
		}
		l := &link{transport.NewQueue(c), trace.Node{Role: trace.ENB, Index: i, Name: s.say("the eNB")}, c.Remote()}
		if !s.post(event{link: l}) {
			l.Close()
			return
		}
		s.workers.Go(func() {
			for {
				pdu, err := c.Read()
				if !s.post(event{l, pdu, err != nil, c.WrongPPID()}) || err != nil {
					return
				}
			}
		})
	}
}

func (s *station) post(e event) bool {
	select {
	case s.events <- e:
		return true
	case <-s.done:
		return false
	}
}

func (s *station) close() {
	close(s.done)
	for l := range s.links {
		s.workers.Go(func() { l.Close() })
	}
	s.listener.Close()
	s.workers.Wait()
}

func (s *station) now() cells.Time { return cells.TimeOf(time.Since(s.Origin)) }

// send leaves a failure to the reader, which sees the link end.
func (s *station) send(l *link, pdu []byte) {
	if s.drain(); l != nil && l.Send(pdu) == nil {
		s.ledger.sent(pdu)
		s.record(s.core, l.node, pdu)
	}
}

// step handles one event, or one datagram if air is not nil. It returns the answer that came, if any.
func (s *station) step(ctx context.Context, deadline <-chan time.Time, air <-chan macnet.Datagram) (*trace.Message, error) {
	var e event
	select {
	case e = <-s.events:
	case d := <-air:
		s.hear(d)
		return nil, nil
	case <-deadline:
		return nil, errSilent
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	switch {
	case e.closed:
		delete(s.links, e.link)
		s.mme.DetachENB(mme.Peer(e.link.node.Index))
		s.workers.Go(func() { e.link.Close() })
		if e.link == s.link {
			s.link = nil
		}
		return nil, nil
	case !s.links[e.link]:
		s.links[e.link] = true
		return nil, nil
	}
	if s.drain(); e.ppid != "" {
		s.notef("from %s, %s", e.link.remote, e.ppid)
	}
	m := s.record(e.link.node, s.core, e.pdu)
	h, readable := ap.Peek(e.pdu)
	in := s.initiate(e.pdu)
	initiates := readable && h.Kind == s1ap.InitiatingMessage
	switch {
	case initiates && h.Procedure == s.procedures.setup:
		return nil, s.setUp(e, in)
	case e.link != s.link:
		s.foreigner = s.foreigner || s.setup == nil && (s1Initiative(e.pdu).node != nil || ngInitiative(e.pdu).node != nil)
	case !initiates && readable && s.ledger.repeats(e.pdu):
		return nil, nil
	case !initiates:
		return &m, nil
	case h.Procedure == s.procedures.errorIndication:
		if !in.aboutUE {
			return &m, nil
		}
	case in.outage:
		s.disturbed = true
	case len(in.tais) > 0 && !slices.Equal(in.tais, s.setup.tais):
		s.setup.tais, s.changed, s.disturbed = in.tais, true, true
	}
	s.answer(e)
	return nil, nil
}

// answer does what any MME would.
func (s *station) answer(e event) {
	for _, out := range s.mme.FromENB(s.now(), mme.Peer(e.link.node.Index), e.pdu) {
		if out.Protocol == s.protocol {
			s.send(e.link, out.PDU)
		}
	}
}

func (s *station) wanted(in *introduction) bool {
	if s.setup != nil {
		return in.String() == s.setup.String()
	}
	if s.Network == nil {
		return true
	}
	_, found := in.in(s.Network)
	return found
}

// setUp takes the first eNB that is wanted, and from then on no other.
func (s *station) setUp(e event, request initiative) error {
	var in *introduction // nil if the request cannot be read
	if request.node != nil {
		in = &introduction{*request.node, request.tais, e.pdu}
	}
	if in != nil && len(in.tais) > 0 && in.node.ID.PLMN != (cells.PLMN{}) && !s.wanted(in) {
		if s.setup == nil && s.stranger != in.String() {
			s.stranger = in.String()
			s.notef("%s is not in the network file, so it is turned away", s.stranger)
		}
		s.send(e.link, s.turnAway)
		return nil
	}
	s.answer(e)
	_, accepted := s.mme.RANNode(mme.Peer(e.link.node.Index))
	accepted = accepted && in != nil && s.wanted(in)
	if s.setup == nil {
		problem := s.gist(e.pdu).Problem
		if s.setupCheck = (expect.Check{Key: s.say("S1 Setup Request"), Want: "well formed", OK: accepted && problem == ""}); problem != "" {
			s.setupCheck.Got = "one where " + problem
		}
		if !accepted {
			return errRefused
		}
	}
	if accepted {
		s.changed = s.changed || s.setup == nil || !slices.Equal(in.tais, s.setup.tais)
		s.link, s.setup, s.disturbed = e.link, in, true
		s.notef("%s is set up, from %s", in, e.link.remote)
	}
	return nil
}

func (s *station) awaitSetup(ctx context.Context) (err error) {
	for deadline := time.After(s.Wait); s.link == nil && err == nil; {
		_, err = s.step(ctx, deadline, nil)
	}
	return err
}

func (s *station) nobodyCame() error {
	hint := "give the eNB this address as its MME, or lengthen --wait"
	if s.stranger != "" {
		hint = "%[3]s tried, but is not in the network file"
	} else if s.foreigner {
		hint = "a node of the other kind tried; give --proto s1ap for the Setup Request of LTE, or --proto ngap for that of 5GS"
	} else if len(s.links) > 0 {
		hint = "a peer connected, but sent no S1 Setup Request"
	}
	return fmt.Errorf(s.say("no eNB set up on %[1]s within %[2]s; "+hint), s.listener.URL(), s.Wait, s.stranger)
}

// receive passes answers to take until it returns true. Its error is errSilent after d, errLost, or that of ctx.
func (s *station) receive(ctx context.Context, d time.Duration, take func(trace.Message) bool) error {
	// The eNB may be back on a new link before the end of the old one is seen.
	for l, deadline := s.link, time.After(d); l != nil && l == s.link; {
		if m, err := s.step(ctx, deadline, nil); err != nil || m != nil && take(*m) {
			return err
		}
	}
	return errLost
}
