package enbsimtest

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// patience is the longest that a test is kept waiting.
const patience = 30 * time.Second

// Options adjust StartMME. The zero value is ready.
type Options struct {
	// Listen is where CBCs connect. The default is sctp+udp://127.0.0.1:0, which is SCTP in UDP on
	// a free port. A CBC that uses the kernel's SCTP needs sctp://127.0.0.1:0.
	Listen string
	// Speed is how many times as fast as the clock the air runs; 0 is 1.
	Speed float64
	// SBcRelease is 15, 18 or 8, as for enbsim mme --sbc-release; 0 is 15.
	SBcRelease int
	// MergeIndications is how long a result waits for others of its request to share its indication.
	MergeIndications time.Duration
	// MaxIndication splits an indication that has more octets; 0 is 4 MiB.
	MaxIndication int
}

// MME is a running MME, with its eNBs set up and a handset for every paging identity in each cell.
type MME struct {
	// URL is where a CBC connects, with the real port.
	URL string
	// AMFURL is the same for the AMF and its PWS-IWF, which runs if the network has gNBs or ng-eNBs. With no eNB, URL is this too.
	AMFURL string

	t       testing.TB
	pool    *mmeserver.Pool
	enbs    *enbserver.Server
	seen    *recorder // under the lock of enbs
	changed signal
	heard   atomic.Int64 // messages that the MME and the AMF have taken from their nodes
}

// StartMME starts an MME and the eNBs of a network file, or of a scenario's network, and stops them when the test ends.
// gNBs and ng-eNBs get an AMF, which listens on a free port if the MME has the one in Listen.
// It takes up to 64 cells, since it keeps all their frames. What the nodes warn of goes to the test's log.
func StartMME(t testing.TB, network string, o Options) *MME {
	t.Helper()
	must := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	n, err := scenario.LoadNetwork(network)
	must(err)
	if n.Cells() > sim.MaxShownCells {
		t.Fatalf("%s has %d cells, and StartMME takes up to %d; run enbsim mme and enbsim serve for more", network, n.Cells(), sim.MaxShownCells)
	}
	pace, err := live.NewPace(clock.New(), cmp.Or(o.Speed, 1))
	must(err)
	m := &MME{t: t, seen: &recorder{network: n.Network}, changed: signal{c: make(chan struct{}, 1)}}
	links, log := new(transport.Network), slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	config := enbserver.Config{Network: n.Network, Options: n.Options, Transport: links, Pace: pace, Log: log,
		Sink: observe.Tee{m.seen, m.changed}, Watch: func(cells.Ref) (fleet.Watch, bool) { return fleet.Watch{Crowd: true}, true }}
	if !slices.Contains([]int{0, 8, 15, 18}, o.SBcRelease) {
		t.Fatalf("SBcRelease is 8, 15 or 18, not %d", o.SBcRelease)
	}
	if err := mme.CheckMerge(o.MergeIndications); err != nil {
		t.Fatal("MergeIndications:", err)
	}
	if err := mme.CheckMaxIndication(o.MaxIndication); err != nil {
		t.Fatal("MaxIndication:", err)
	}
	var mmes, amfs []string
	listen := cmp.Or(o.Listen, "sctp+udp://127.0.0.1:0")
	enbs, ngENBs, gnbs := n.Nodes()
	if enbs > 0 {
		mmes, listen = []string{listen}, transport.AnyPort(listen, wire.SBcAP)
	}
	if ngENBs+gnbs > 0 {
		amfs = []string{listen}
	}
	m.pool, err = mmeserver.ListenPool(mmeserver.Options{Network: links, Clock: pace.Clock(), Origin: pace.Origin(), Log: log, Sink: arrivals{MME: m},
		MME: mme.Options{SBcRelease: ap.Release(o.SBcRelease), Merge: cells.TimeOf(o.MergeIndications), MaxIndication: o.MaxIndication}}, mmes, amfs)
	must(err)
	t.Cleanup(start(m.pool.Run))
	config.MMEs, config.AMFs = m.pool.Inside()
	for _, member := range m.pool.Members() {
		if m.URL = cmp.Or(m.URL, member.URL); member.Node.Role == trace.AMF {
			m.AMFURL = member.URL
		}
	}
	m.enbs, err = enbserver.New(config)
	must(err)

	// Each eNB announces a restart after its setup. A CBC that connected before that would see it only sometimes.
	opening := len(n.ENBs())
	m.enbs.With(func(f *fleet.Fleet) {
		for i := range n.ENBs() {
			opening += len(f.ENB(i).RestartIndications())
		}
	})
	t.Cleanup(start(func(ctx context.Context) { _ = m.enbs.Run(ctx) })) // it fails only for want of kernel SCTP
	m.Wait(func(*Result) bool { return m.heard.Load() >= int64(opening) })
	return m
}

// start runs a server until the function that it returns is called.
func start(run func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { run(ctx) })
	return func() {
		cancel()
		running.Wait()
	}
}

// Wait returns all that the eNBs have answered and sent, and that handsets have shown, once done
// is true of it. It ends the test if that takes 30 s. Call it from the test's goroutine.
func (m *MME) Wait(done func(*Result) bool) *Result {
	m.t.Helper()
	for deadline := time.After(patience); ; {
		var r Result
		m.enbs.With(func(*fleet.Fleet) {
			r = Result{slices.Clip(m.seen.Answers), slices.Clip(m.seen.Frames), slices.Clip(m.seen.Alerts)}
		})
		if done(&r) {
			return &r
		}
		select {
		case <-m.changed.c:
		case <-deadline:
			m.t.Fatalf("still waiting after %s, with %d answers, %d frames and %d alerts", patience, len(r.Answers), len(r.Frames), len(r.Alerts))
		}
	}
}

// Misbehave has the MME and the AMF follow these rules from now on, in place of any that they had.
// Each is written as for enbsim mme --misbehave, as in "silent,count=1" or "cause=mme-capacity-exceeded,on=stop".
// A mistake in one ends the test.
func (m *MME) Misbehave(rules ...string) {
	m.t.Helper()
	if err := m.pool.Misbehave(rules); err != nil {
		m.t.Fatal(err)
	}
}

// Fail has cells stop broadcasting, and their eNB send a PWS Failure Indication. They are written as in "411/1", or "411" for all of an eNB's.
func (m *MME) Fail(names ...string) {
	m.t.Helper()
	m.enbs.Fail(m.find(names))
}

// Restart has cells come back with no warnings, and their eNB send a PWS Restart Indication.
func (m *MME) Restart(names ...string) {
	m.t.Helper()
	m.enbs.Restart(m.find(names))
}

func (m *MME) find(names []string) []cells.Ref {
	m.t.Helper()
	refs, err := sim.Select(m.seen.network, names)
	if err != nil {
		m.t.Fatal(err)
	}
	return refs
}

// Conn carries whole SBc-AP PDUs, which package sbcap encodes and decodes. One goroutine may read while another writes.
type Conn interface {
	Read() ([]byte, error)
	Write(pdu []byte) error
	Close() error
}

// Dial connects to the MME, for a CBC that has no SCTP of its own. The link is closed when the test ends.
func (m *MME) Dial() Conn {
	m.t.Helper()
	return m.dial(m.URL)
}

// DialAMF is Dial for the AMF.
func (m *MME) DialAMF() Conn {
	if m.t.Helper(); m.AMFURL == "" {
		m.t.Fatal("there is no AMF, since the network has no gNB or ng-eNB")
	}
	return m.dial(m.AMFURL)
}

func (m *MME) dial(url string) Conn {
	m.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := new(transport.Network).Dial(ctx, url, wire.SBcAP)
	if err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(func() { conn.Close() })
	return conn
}

// signal is a sink that wakes Wait.
type signal struct {
	observe.Discard
	c chan struct{}
}

func (s signal) Message(trace.Message) { s.wake() }
func (s signal) Frame(*observe.Frame)  { s.wake() }
func (s signal) Alert(*observe.Alert)  { s.wake() }

func (s signal) wake() {
	select {
	case s.c <- struct{}{}:
	default:
	}
}

// arrivals is the MME's sink.
type arrivals struct {
	observe.Discard
	*MME
}

func (a arrivals) Message(m trace.Message) {
	if m.From.Role == trace.ENB {
		a.heard.Add(1)
		a.changed.wake()
	}
}
