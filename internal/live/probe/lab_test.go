package probe_test

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

const (
	oneCell    = `{plmn: 310-410, enbs: [{id: 77, kind: home, cells: [{id: 0, tac: 99, eais: [fffffe]}]}]}`
	threeCells = `{plmn: 234-15, enbs: [{id: 9, cells: [{id: 4, tac: 1, eais: [000001]}, {id: 5, tac: 2, eais: [000001, 000002]}, {id: 9, tac: 2, plmns: [234-20]}]}]}`
	manyCells  = `{plmn: 440-10, generate: {enbs: 1, cells_per_enb: 200, tacs: 1, eais: 1}}`
)

func network(t testing.TB, text string) *scenario.Network {
	n, err := scenario.ParseNetwork("lab.yaml", []byte(text))
	require.NoError(t, err)
	return n
}

var wholeSuite = sync.OnceValues(func() ([]*scenario.Scenario, error) { return conform.Load() })

// lab is an eNB of package enb behind a link. Its clock gains 2 s with each PDU.
type lab struct {
	*enb.ENB
	now  cells.Time
	conn transport.Conn
	// behave replaces honest, and introduce changes the S1 Setup Request.
	behave    func(l *lab, pdu []byte) []byte
	introduce func(*ap.Envelope)
	redials   bool
	speaks    *wire.Protocol // if not nil, in place of its own
	seen      map[pws.ID]bool
}

func newLab(t testing.TB, text string, o enb.Options) *lab {
	e, err := enb.New(network(t, text).ENBs()[0], o)
	require.NoError(t, err)
	return &lab{ENB: e, behave: (*lab).honest, introduce: func(*ap.Envelope) {}, seen: map[pws.ID]bool{}}
}

func (l *lab) protocol() *wire.Protocol {
	if l.Config().NG != nil {
		return wire.NGAP
	}
	return wire.S1AP
}

func (l *lab) setup() []byte {
	if l.Config().NG == nil {
		return encode(l.SetupRequest())
	}
	pdu, _ := ngap.Append(nil, enb.NGSetupRequest(l.Config()))
	return pdu
}

func (l *lab) honest(pdu []byte) []byte {
	l.now += 2 * cells.Second
	return l.Receive(l.now, pdu)
}

func (l *lab) serve(ctx context.Context, n *transport.Network, url string) {
	for again := true; again && ctx.Err() == nil; again = l.redials {
		var err error
		if l.conn, err = n.Dial(ctx, url, cmp.Or(l.speaks, l.protocol())); err != nil {
			return
		}
		release := context.AfterFunc(ctx, func(c transport.Conn) func() { return func() { c.Close() } }(l.conn))
		l.conn.Write(edit(l.setup(), l.introduce))
		for pdu, err := l.conn.Read(); err == nil; pdu, err = l.conn.Read() {
			if h, ok := ap.Peek(pdu); ok && h.Kind != s1ap.InitiatingMessage {
				continue
			}
			if answer := l.behave(l, pdu); answer != nil {
				l.conn.Write(answer)
			}
		}
		release()
		l.conn.Close()
	}
}

// idle reports whether no cell holds a warning.
func (l *lab) idle() bool {
	for i := range l.Config().Cells {
		l.Cell(i).AdvanceTo(l.now)
		for range l.Cell(i).Warnings {
			return false
		}
	}
	return true
}

func encode(m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	if err != nil {
		panic(err)
	}
	return pdu
}

// edit changes a PDU that can be opened.
func edit(pdu []byte, change func(*ap.Envelope)) []byte {
	e, err := ap.Open(pdu, false)
	if err != nil {
		return pdu
	}
	change(&e)
	out, _ := e.Append(nil)
	return out
}

func without(pdu []byte, drop func(ap.RawIE) bool) []byte {
	return edit(pdu, func(e *ap.Envelope) { e.IEs = slices.DeleteFunc(e.IEs, drop) })
}

func numbered(ids ...ap.ProtocolIEID) func(ap.RawIE) bool {
	return func(ie ap.RawIE) bool { return slices.Contains(ids, ie.ID) }
}

func is(pdu []byte, p ap.ProcedureCode) bool {
	h, ok := ap.Peek(pdu)
	return ok && h.Procedure == p
}

// outcome is a finished run.
type outcome struct {
	results []*sim.Result
	notices string
	err     error
}

// run tests the eNBs that serve brings to the URL.
func run(ctx context.Context, t *testing.T, n *transport.Network, url string, o probe.Options,
	serve func(context.Context, *transport.Network, string), filters ...string) (out outcome) {
	suite, err := wholeSuite()
	if len(filters) > 0 {
		suite, err = conform.Load(filters...)
	}
	require.NoError(t, err)
	listener, err := n.Listen(url, cmp.Or(o.Protocol, wire.S1AP))
	require.NoError(t, err)
	var notices strings.Builder
	o.Wait, o.Timeout, o.Speed = cmp.Or(o.Wait, 20*time.Second), cmp.Or(o.Timeout, 5*time.Second), cmp.Or(o.Speed, 1e4)
	if o.Notices, o.Origin, o.Serial = &notices, time.Now(), 0xffe1; o.Sink == nil {
		o.Sink = observe.Discard{}
	}
	serving, stop := context.WithCancel(t.Context())
	var enbs sync.WaitGroup
	enbs.Go(func() { serve(serving, n, listener.URL()) })
	out.results, out.err = probe.Run(ctx, listener, suite, o)
	stop()
	enbs.Wait()
	out.notices = notices.String()
	return out
}

func (l *lab) test(t *testing.T, o probe.Options, filters ...string) outcome {
	o.Protocol = cmp.Or(o.Protocol, l.protocol())
	return run(t.Context(), t, new(transport.Network), "mem://test", o, l.serve, filters...)
}

// with returns the scenarios that have a verdict of this status.
func (o outcome) with(s expect.Status) (names []string) {
	for _, r := range o.results {
		if r.Count(s) > 0 {
			names = append(names, r.Scenario.Name)
		}
	}
	return names
}

// skip returns why a scenario was skipped whole.
func (o outcome) skip(t *testing.T, name string) string {
	i := slices.IndexFunc(o.results, func(r *sim.Result) bool { return r.Scenario.Name == name })
	require.GreaterOrEqual(t, i, 0, name)
	require.Len(t, o.results[i].Verdicts, 1, name)
	return o.results[i].Verdicts[0].Skip
}

func (o outcome) report() string {
	var b strings.Builder
	for _, r := range o.results {
		report.NewTerminal(&b).Failures(r)
	}
	return b.String()
}

func (o outcome) fails(t *testing.T, names string) {
	t.Helper()
	require.NoError(t, o.err)
	assert.ElementsMatch(t, strings.Fields(names), o.with(expect.Failed), o.report())
}
