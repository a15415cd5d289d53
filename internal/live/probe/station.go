package probe

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

var (
	errSilent  = errors.New("the eNB does not answer")
	errLost    = errors.New("the eNB dropped the link")
	errRefused = errors.New("the eNB's S1 Setup Request was refused")
)

var mmeNode = trace.Node{Role: trace.MME, Name: "enbsim"}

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
}

// station is the MME's end of S1. It answers by itself whatever an eNB
// initiates, and hands on only what can be an answer from the eNB under test.
type station struct {
	Options
	listener transport.Listener
	core     *mme.MME
	events   chan event
	done     chan struct{}
	workers  sync.WaitGroup
	links    map[*link]bool
	ledger   ledger
	ear      *ear // nil with no Air

	link       *link // to the eNB under test; nil while there is none
	setup      *s1ap.S1SetupRequest
	setupCheck expect.Check
	stranger   string // the last eNB that was turned away
	// changed says that the tracking areas are new, and disturbed that the eNB may have lost its warnings.
	changed, disturbed bool
}

func newStation(l transport.Listener, o Options) *station {
	s := &station{Options: o, listener: l, core: mme.New(mme.Options{Node: mmeNode, Name: mmeNode.Name}),
		events: make(chan event), done: make(chan struct{}), links: map[*link]bool{}, ledger: ledger{owed: map[subject]int{}}}
	if o.Air != nil {
		s.ear = &ear{carriers: map[pcapread.Sender]*carrier{},
			own: func(c cells.CellIdentity) bool { return s.setup != nil && s.setup.GlobalENBID.ENB.Owns(c) }}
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
		l := &link{transport.NewQueue(c), trace.Node{Role: trace.ENB, Index: i, Name: "the eNB"}, c.Remote()}
		if !s.post(event{link: l}) {
			l.Close()
			return
		}
		s.workers.Go(func() {
			for {
				pdu, err := c.Read()
				if !s.post(event{l, pdu, err != nil}) || err != nil {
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
		s.record(mmeNode, l.node, pdu)
	}
}

// encode is for messages that are valid by construction.
func encode(m s1ap.Message) []byte {
	pdu, _ := s1ap.Append(nil, m)
	return pdu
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
		s.core.DetachENB(mme.Peer(e.link.node.Index))
		s.workers.Go(func() { e.link.Close() })
		if e.link == s.link {
			s.link = nil
		}
		return nil, nil
	case !s.links[e.link]:
		s.links[e.link] = true
		return nil, nil
	}
	s.drain()
	m := s.record(e.link.node, mmeNode, e.pdu)
	h, readable := ap.Peek(e.pdu)
	msg, _ := s1ap.Codec{Lenient: true}.Decode(e.pdu)
	initiates := readable && h.Kind == s1ap.InitiatingMessage
	switch {
	case initiates && h.Procedure == s1ap.ProcedureS1Setup:
		request, _ := msg.(*s1ap.S1SetupRequest)
		return nil, s.setUp(e, request)
	case e.link != s.link:
	case !initiates && readable && s.ledger.repeats(e.pdu):
		return nil, nil
	case !initiates:
		return &m, nil
	case h.Procedure == s1ap.ProcedureErrorIndication:
		if ind, ok := msg.(*s1ap.ErrorIndication); !ok || !ind.MMEUEID.Present && !ind.ENBUEID.Present {
			return &m, nil
		}
	default:
		s.notice(msg)
	}
	s.answer(e)
	return nil, nil
}

// answer does what any MME would.
func (s *station) answer(e event) {
	for _, out := range s.core.FromENB(s.now(), mme.Peer(e.link.node.Index), e.pdu) {
		if out.Protocol == wire.S1AP {
			s.send(e.link, out.PDU)
		}
	}
}

func (s *station) notice(m s1ap.Message) {
	switch m := m.(type) {
	case *s1ap.PWSRestartIndication, *s1ap.PWSFailureIndication:
		s.disturbed = true
	case *s1ap.ENBConfigurationUpdate:
		if len(m.SupportedTAs) > 0 && !reflect.DeepEqual(m.SupportedTAs, s.setup.SupportedTAs) {
			s.setup.SupportedTAs, s.changed, s.disturbed = m.SupportedTAs, true, true
		}
	}
}

func (s *station) wanted(id cells.GlobalENBID) bool {
	if s.setup != nil {
		return id == s.setup.GlobalENBID
	}
	if s.Network == nil {
		return true
	}
	_, found := s.Network.FindENB(id)
	return found
}

// setUp takes the first eNB that is wanted, and from then on no other. m is nil if the request cannot be read.
func (s *station) setUp(e event, m *s1ap.S1SetupRequest) error {
	_, malformed := s1ap.Decode(e.pdu)
	if m != nil && len(m.SupportedTAs) > 0 && m.GlobalENBID.PLMN != (cells.PLMN{}) && !s.wanted(m.GlobalENBID) {
		if s.setup == nil && s.stranger != m.GlobalENBID.String() {
			s.stranger = m.GlobalENBID.String()
			s.notef("eNB %s is not in the network file, so it is turned away", s.stranger)
		}
		s.send(e.link, encode(&s1ap.S1SetupFailure{Failure: s1ap.Failure{Cause: s1ap.CauseOMIntervention, TimeToWait: pws.Some(s1ap.Wait10s)}}))
		return nil
	}
	s.answer(e)
	id, accepted := s.core.ENB(mme.Peer(e.link.node.Index))
	accepted = accepted && m != nil && s.wanted(id)
	if s.setup == nil {
		s.setupCheck = expect.Check{Key: "S1 Setup Request", Want: "well formed", OK: accepted && malformed == nil}
		if malformed != nil {
			s.setupCheck.Got = "one where " + malformed.Error()
		}
		if !accepted {
			return errRefused
		}
	}
	if accepted {
		s.changed = s.changed || s.setup == nil || !reflect.DeepEqual(m.SupportedTAs, s.setup.SupportedTAs)
		s.link, s.setup, s.disturbed = e.link, m, true
		s.notef("eNB %s is set up, from %s", id, e.link.remote)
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
		hint = "eNB " + s.stranger + " tried, but is not in the network file"
	} else if len(s.links) > 0 {
		hint = "a peer connected, but sent no S1 Setup Request"
	}
	return fmt.Errorf("no eNB set up on %s within %s; %s", s.listener.URL(), s.Wait, hint)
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
