package scheduler_test

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

var scale = flag.Uint64("scale", 1, "multiplies the number of random cases")

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func below(r *rand.Rand, n cells.Time) cells.Time { return cells.Time(r.Int64N(int64(n))) }

func cellWith(radio cells.Radio, offset cells.SFN) *cells.Cell {
	if radio.NR != nil {
		c := cells.NewNRCell(cells.NRCGI{PLMN: cells.PLMN{0, 0xf1, 0x10}, Cell: 0x66c001}, 0x010203)
		c.SFNOffset, c.Radio = offset, &radio
		return &c
	}
	return &cells.Cell{ECGI: cells.ECGI{PLMN: cells.PLMN{0, 0xf1, 0x10}, Cell: 0x101}, TAC: 1, SFNOffset: offset, Radio: &radio}
}

func randomCell(r *rand.Rand) *cells.Cell { return randomCellOf(r, r.IntN(5) < 2) }

func randomCellOf(r *rand.Rand, nr bool) *cells.Cell {
	for {
		radio := cells.Radio{
			SIWindow: pick(r, cells.SIWindowLengths()...), PagingCycle: pick(r, cells.PagingCycles()...),
			WarningPeriodicity: pick(r, append(cells.SIPeriodicities(), 8, 8, 16, 16, 32)...),
			NB:                 cells.NB(r.IntN(8)), Duplex: pick(r, cells.FDD, cells.Duplex(r.IntN(8))), MaxSegment: pick(r, 0, 0, 20, 150),
		}
		for range 1 + r.IntN(6) {
			radio.OtherSI = append(radio.OtherSI, pick(r, cells.SIPeriodicities()...))
		}
		radio.Policy = pick(r, cells.Single, cells.Carousel)
		if r.IntN(2) == 0 {
			radio.Copies, radio.Permanent = pick(r, 0, 1, 2, 4), r.IntN(4) == 0
			radio.PrimaryFor, radio.OtherSISize = pick[cells.Time](r, 0, 0, 1, 5000), pick(r, 0, 150)
			for i := range radio.Periodicities {
				radio.Periodicities[i] = pick[cells.Frames](r, 0, 0, 8, 32, 64)
			}
			if n := len(radio.OtherSI) + 4; r.IntN(3) == 0 {
				radio.Mapping = [...]int{1 + r.IntN(n), 1 + r.IntN(n), 1 + r.IntN(n)}
			}
			for range pick(r, 0, 0, 1, 2) {
				m := cells.MBSFN{Period: pick(r, cells.MBSFNPeriods()...), FourFrames: r.IntN(2) == 0, Subframes: r.Uint32N(1 << 24)}
				if m.Offset = uint8(r.IntN(min(8, int(m.Period)))); !m.FourFrames {
					m.Subframes >>= 18
				}
				radio.MBSFN = append(radio.MBSFN, m)
			}
		}
		if nr {
			testtool.MakeNR(r, &radio)
		}
		if radio.Validate() == nil {
			return cellWith(radio, pick(r, 0, cells.SFN(r.IntN(1024))))
		}
	}
}

func id(n int) pws.ID { return pws.ID{MessageIdentifier: 4370, SerialNumber: pws.SerialNumber(n)} }

// subject is what the model and a cell have in common.
type subject interface {
	AdvanceTo(cells.Time)
	Write(*scheduler.Warning) scheduler.Result
	Kill(pws.ID) (int64, bool)
	KillAll() int
	Fail()
	Restart()
	Warnings(func(scheduler.Record) bool)
}

type grouped struct {
	scheduler.Cell
	group *scheduler.Group
}

func (g *grouped) Write(w *scheduler.Warning) scheduler.Result {
	return g.Cell.Write(g.group.Prepare(w))
}

func newGrouped(c *cells.Cell, o scheduler.Options) *grouped {
	g := scheduler.NewGroup(o)
	return &grouped{g.NewCell(c), g}
}

// trial gives the same requests to the model, a watched cell, an unwatched one and its forks.
type trial struct {
	waited    [scheduler.SIB12 + 1]bool // the pass on the air
	overran   bool
	nr        bool
	largest   int
	t         *testing.T
	options   scheduler.Options
	now       cells.Time
	subjects  []subject
	ended     [5][]scheduler.Record
	want, got []scheduler.Frame
	history   []string
}

var subjectNames = []string{"model", "watched cell", "unwatched cell", "first fork", "second fork"}

func newTrial(t *testing.T, seed uint64, c *cells.Cell, o scheduler.Options) *trial {
	x := &trial{t: t, options: o, history: []string{fmt.Sprintf("seed %d, %+v, offset %d, %+v", seed, *c.Radio, c.SFNOffset, o)}}
	if x.nr, x.largest = c.NR, 2216/8; c.NR {
		x.largest, x.history[0] = 2976/8, fmt.Sprintf("%s, %+v", x.history[0], *c.Radio.NR)
	}
	watched := newGrouped(c, x.optionsOf(1))
	watched.Watch(func(f scheduler.Frame) { x.got = append(x.got, f) })
	x.subjects = []subject{newModel(c, x.optionsOf(0), func(f scheduler.Frame) { x.want = append(x.want, f) }), watched, newGrouped(c, x.optionsOf(2))}
	return x
}

func (x *trial) optionsOf(i int) scheduler.Options {
	o := x.options
	o.OnEnd = func(_ *cells.Cell, r scheduler.Record) { x.ended[i] = append(x.ended[i], r) }
	return o
}

func (x *trial) fork(of int) {
	if n := len(x.subjects); n < len(subjectNames) {
		g := scheduler.NewGroup(x.optionsOf(n))
		x.subjects = append(x.subjects, &grouped{g.Fork(&x.subjects[of].(*grouped).Cell), g})
	}
}

func (x *trial) fatal(what string, want, got any) {
	require.Equal(x.t, want, got, "%s after %q", what, x.history)
	x.t.FailNow()
}

// do applies one operation to every subject, and compares its result and the records that it leaves.
func (x *trial) do(name string, op func(subject) int64) {
	x.history = append(x.history, name)
	var result int64
	var records []scheduler.Record
	for i, s := range x.subjects {
		got := op(s)
		if i >= 2 { // a cell that skips does not end its warnings in order of time
			byID := func(a, b scheduler.Record) int { return cmp.Compare(a.SerialNumber, b.SerialNumber) }
			slices.SortFunc(x.ended[i], byID)
			slices.SortFunc(records[:len(x.ended[0])], byID)
		}
		own := slices.AppendSeq(slices.Clone(x.ended[i]), s.Warnings)
		if i == 0 {
			result, records = got, own
		} else if got != result {
			x.fatal("result of the "+subjectNames[i], result, got)
		} else if !slices.Equal(records, own) {
			x.fatal("records of the "+subjectNames[i], records, own)
		}
	}
	clear(x.ended[:])
}

func (x *trial) advance(by cells.Time) {
	x.now += by
	var promises []cells.Time
	for _, s := range x.subjects[1:] {
		promises = append(promises, s.(*grouped).NextFrame())
	}
	x.do(fmt.Sprint("advance to ", int64(x.now)), func(s subject) int64 { s.AdvanceTo(x.now); return 0 })
	for i := range max(len(x.want), len(x.got)) {
		if i >= min(len(x.want), len(x.got)) {
			x.fatal("last frames", x.want[i:min(i+1, len(x.want))], x.got[i:min(i+1, len(x.got))])
		}
		w, g := x.want[i], x.got[i]
		if w.At != g.At || w.Kind != g.Kind || w.Warning != g.Warning || w.Segment != g.Segment || w.Segments != g.Segments ||
			w.Overrun != g.Overrun || w.Primary != g.Primary || w.Copy != g.Copy || w.Extra != g.Extra || g.NR != x.nr || len(g.PDU) > x.largest || !bytes.Equal(w.PDU, g.PDU) {
			x.fatal("frame", w, g)
		}
	}
	for _, f := range x.want {
		if promises[0] > f.At || f.Copy == 0 && slices.Max(promises) > f.At { // only a watcher is sent copies
			x.fatal("NextFrame is late", f.At, promises)
		}
		if f.Copy > 0 {
			continue
		}
		if f.Segment == 0 {
			x.waited[f.Kind] = f.Overrun > 0
		}
		x.overran = x.overran || x.waited[f.Kind] && f.Segment+1 == f.Segments
	}
	for i, s := range x.subjects[1:] {
		if got := s.(*grouped).Overran(); got != x.overran {
			x.fatal("overrun of the "+subjectNames[i+1], x.overran, got)
		}
	}
	x.want, x.got = x.want[:0], x.got[:0]
}

func (x *trial) write(w scheduler.Warning) {
	x.do(fmt.Sprintf("write %d: concurrent %t, primary %t, %d octets, %d times every %d", w.SerialNumber, w.Concurrent, w.Type.Present,
		len(w.Contents), w.Broadcasts, w.Period), func(s subject) int64 { return int64(s.Write(&w)) })
}

func (x *trial) kill(id pws.ID) {
	x.do(fmt.Sprint("kill ", id), func(s subject) int64 {
		if n, ok := s.Kill(id); ok {
			return n
		}
		return -1
	})
}

func text(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i * 7 / 3)
	}
	return b
}

func randomWarning(r *rand.Rand, concurrent bool) scheduler.Warning {
	w := scheduler.Warning{ID: id(r.IntN(8)), Concurrent: concurrent, DataCodingScheme: 1,
		Period: pick[cells.Time](r, 0, 1, 1, 2, 3, 5, 10, 30) * cells.Second, Broadcasts: pick[uint16](r, 0, 1, 2, 3, 10, 50)}
	if r.IntN(3) == 0 {
		w.Type, w.SecurityInfo = pws.Some[pws.WarningType](0x180), pick(r, nil, text(50))
	}
	if r.IntN(6) > 0 {
		w.Contents, w.Coordinates = text(pick(r, 1, 84, 84, 300, 600, 1246, 2000)), pick(r, nil, nil, text(30))
	}
	return w
}

func TestRandomRequestsMatchTheModel(t *testing.T) {
	t.Parallel()
	for seed := range 500 * *scale {
		r := testtool.Rand(seed, 1)
		o := scheduler.Options{MaxWarnings: pick(r, 1, 3, 64, 64), Remember: pick(r, 0, 0, 0, 2, 1024)}
		concurrent := pick(r, 0, 5, 9, 10) // tenths
		if o.Remember == 2 {
			concurrent = 0 // see Options.Remember
		}
		x := newTrial(t, seed, randomCell(r), o)
		for range 40 {
			switch n := r.IntN(40); {
			case n < 22:
				x.write(randomWarning(r, r.IntN(10) < concurrent))
			case n < 29:
				x.kill(id(r.IntN(8)))
			case n == 29:
				x.do("kill all", func(s subject) int64 { return int64(s.KillAll()) })
			case n == 30:
				x.do("fail", func(s subject) int64 { s.Fail(); return 0 })
			case n < 34:
				x.do("restart", func(s subject) int64 { s.Restart(); return 0 })
			case n == 34:
				x.fork(1 + r.IntN(2))
			}
			x.advance(below(r, pick[cells.Time](r, 1, 3, 100, 100, 1500, 1500, 5000, 30000)))
		}
	}
}

// Long gaps at a chosen load are where an unwatched cell skips.
func TestSkippingMatchesTheModelAtEveryLoad(t *testing.T) {
	t.Parallel()
	loads := []float64{0.1, 0.5, 0.8, 0.95, 0.985, 0.99, 1, 1.02, 1.5, 4, 20}
	for seed := range 6 * uint64(len(loads)) * *scale {
		r := testtool.Rand(seed, 2)
		c := randomCell(r)
		c.Radio.MaxSegment = 20
		window, load, n := must(c.Radio.Layout()).Windows[2][0].Periodicity.Time(), loads[seed%uint64(len(loads))], 1+r.IntN(6)
		x := newTrial(t, seed, c, scheduler.Options{MaxWarnings: 64})
		write := func(serial int) {
			segments := 1 + r.IntN(pick(r, 2, 8, 40))
			x.write(scheduler.Warning{ID: id(serial), Concurrent: serial > 0 || r.IntN(4) > 0, Contents: text(20 * segments),
				Period: max(40, cells.Time(float64(cells.Time(segments*n)*window)/load)), Broadcasts: pick(r, 0, 0, uint16(1+r.IntN(200)))})
		}
		for serial := range n {
			write(serial)
			x.advance(below(r, pick[cells.Time](r, 1, 3000)))
		}
		for range 5 {
			x.advance(below(r, pick[cells.Time](r, 20, 200, 600)*cells.Second))
			x.advance(below(r, 2*window))
			if serial := r.IntN(n); r.IntN(2) == 0 {
				x.kill(id(serial))
			} else if serial > 0 {
				write(serial)
			}
		}
	}
}

// One jump must equal many short ones, which never skip, over spans too long for the model.
func TestOneJumpEqualsManySteps(t *testing.T) {
	t.Parallel()
	for seed := range 100 * *scale {
		r := testtool.Rand(seed, 3)
		c := randomCell(r)
		c.Radio.MaxSegment = 20
		o := scheduler.Options{}
		jumps, steps := newGrouped(c, o), newGrouped(c, o)
		window, load, n := must(c.Radio.Layout()).Windows[2][0].Periodicity.Time(), pick(r, r.Float64()+0.05, 0.9+r.Float64()/8, 1, 3), 1+r.IntN(8)
		var now cells.Time
		for round := range n + 6 {
			segments := 1 + r.IntN(pick(r, 2, 8, 40))
			w := scheduler.Warning{ID: id(round % n), Concurrent: true, Contents: text(20 * segments),
				Period: cells.Time(float64(cells.Time(segments*n)*window) / load), Broadcasts: pick(r, 0, 0, uint16(1+r.IntN(2000)))}
			until := now + below(r, pick[cells.Time](r, 1, 50, 1000, 10000)*window)
			victim := id(r.IntN(3 * n))
			for _, g := range []*grouped{jumps, steps} {
				g.Kill(victim)
				g.Write(&w)
			}
			for ; now < until; now += 4 * window {
				steps.AdvanceTo(now)
			}
			now = until
			steps.AdvanceTo(now)
			jumps.AdvanceTo(now)
			require.Equal(t, slices.Collect(steps.Warnings), slices.Collect(jumps.Warnings), "seed %d, round %d", seed, round)
			require.Equal(t, steps.Overran(), jumps.Overran(), "seed %d, round %d", seed, round)
			require.Equal(t, upcoming(steps, now+70*window), upcoming(jumps, now+70*window), "seed %d, round %d", seed, round)
		}
	}
}

// upcoming returns when a copy of the cell would send its segments, and how late.
func upcoming(g *grouped, until cells.Time) (times []cells.Time) {
	fork := scheduler.NewGroup(scheduler.Options{}).Fork(&g.Cell)
	fork.Watch(func(f scheduler.Frame) {
		if f.Kind == scheduler.SIB12 {
			times = append(times, f.At, f.Overrun)
		}
	})
	fork.AdvanceTo(until)
	return times
}
