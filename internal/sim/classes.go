package sim

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// Up to these sizes a large run shows its air class by class, though no expectation asks.
const (
	maxShownClasses     = 1024
	maxShownClassFrames = 3_000_000
)

// A hearing has at most maxHeard classes, which bounds the memory. Fewer are cut into minHearings, to use the cores.
const maxHeard, minHearings = 512, 8

// Cost is the work of following one cell of each class, and the cells of the handsets that are asked about.
type Cost struct {
	Cells  int
	Frames int64
}

// byClass is the second half of a large run. The first made no frames, and found which cells are alike.
// This one plays the same inputs to one cell of each class, and lets it stand for the others.
type byClass struct {
	*Result
	options *Options
	judge   *expect.Judge
	journal journal

	shares [][]fleet.Share // by expectation
	shown  map[fleet.Class]tally.Cells
	chosen []representative // by class
	extra  observe.Sink
}

type representative struct {
	class fleet.Class
	ref   cells.Ref
}

// askedOfCells reports whether an expectation can be judged by class.
func askedOfCells(w *scenario.Air) bool { return len(w.Cells) > 0 && w.Handset == nil }

func askedOfHandset(w *scenario.Air) bool { return w.Handset != nil }

// hear judges the expectations about cells and handsets, and fills in Air if show is set and that is cheap.
func (b *byClass) hear(ctx context.Context, classes *fleet.Classes, show bool) {
	var frames int64 // of one cell
	for _, w := range b.Warnings {
		frames += w.Frames
	}
	frames = (frames + int64(b.Cells)) / int64(max(1, b.Cells))
	if show {
		b.chooseShown(classes.Among(b.options.Cells), frames)
	}
	watched, visited := b.choose(classes), map[cells.Ref]bool{}
	for i := range b.Scenario.Expect {
		if w := &b.Scenario.Expect[i]; askedOfHandset(w) {
			for _, ref := range w.Cells {
				visited[ref] = true
			}
		}
	}
	watched += len(visited)
	if b.options.OnCost != nil && watched > 0 {
		b.options.OnCost(Cost{watched, int64(watched) * frames})
	}

	var hearings []func(progress func(cells.Time)) *Air
	for some := range slices.Chunk(b.chosen, min(maxHeard, len(b.chosen)/minHearings+1)) {
		hearings = append(hearings, func(progress func(cells.Time)) *Air { return b.hearClasses(ctx, some, progress) })
	}
	if len(b.Scenario.Handsets) > 0 {
		hearings = append(hearings, func(progress func(cells.Time)) *Air { return b.hearHandsets(ctx, progress) })
	}
	heard := make([]*Air, len(hearings))
	var next, done atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(hearings)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(hearings)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				var before cells.Time
				heard[i] = hearings[i](func(at cells.Time) {
					if sum := done.Add(int64(at - before)); b.options.Progress != nil {
						b.options.Progress(cells.Time(sum/int64(len(hearings))), len(b.Exchanges))
					}
					before = at
				})
			}
		})
	}
	if workers.Wait(); b.shown != nil && ctx.Err() == nil {
		b.Air = newAir(b.Scenario.Network.Network, b.standing(b.chosen))
		b.Air.merge(heard)
	}
}

func (b *byClass) chooseShown(shares []fleet.Share, frames int64) {
	inhabited := map[cells.Ref]bool{}
	for _, h := range b.Scenario.Handsets {
		for _, stay := range h.Stays {
			inhabited[stay.Cell] = true
		}
	}
	switch frames *= int64(len(shares) + len(inhabited)); {
	case len(b.Scenario.Steps) > maxShownSteps:
		b.Unshown = fmt.Sprintf("the run has over %s steps", words.Grouped(maxShownSteps))
	case len(shares) > maxShownClasses:
		b.Unshown = fmt.Sprintf("the cells fall into %s classes that each send differently", words.Grouped(len(shares)))
	case frames > maxShownClassFrames:
		b.Unshown = fmt.Sprintf("they would take about %s frames", words.Grouped(frames))
	default:
		b.shown = map[fleet.Class]tally.Cells{}
		for _, s := range shares {
			b.shown[s.Class] = s.Cells
		}
	}
}

// choose picks a cell for each class that is shown or asked about, and returns how many of them must make frames.
func (b *byClass) choose(classes *fleet.Classes) (watched int) {
	type list struct {
		first *cells.Ref
		size  int
	}
	const counted, heard = 1, 2
	need, known, noted := make([]uint8, len(classes.All)+1), map[list][]fleet.Share{}, map[list]uint8{}
	b.shares = make([][]fleet.Share, len(b.Scenario.Expect))
	for i := range b.Scenario.Expect {
		w := &b.Scenario.Expect[i]
		if !askedOfCells(w) {
			continue
		}
		key, how := list{&w.Cells[0], len(w.Cells)}, uint8(heard) // expectations that name the same share a list
		if w.OnlyBroadcasts {
			how = counted
		}
		if noted[key] == 0 {
			known[key] = classes.Among(w.Cells)
		}
		if b.shares[i] = known[key]; noted[key] < how {
			noted[key] = how
			for _, s := range b.shares[i] {
				need[s.Class] = max(need[s.Class], how)
			}
		}
	}
	for _, s := range classes.All {
		if shown, is := b.shown[s.Class]; is {
			s.Cells, need[s.Class] = shown, heard
		}
		if need[s.Class] > 0 {
			b.chosen = append(b.chosen, representative{s.Class, s.First()})
		}
		if need[s.Class] == heard {
			watched++
		}
	}
	if b.extra = (observe.Discard{}); b.shown != nil && b.options.ObserveClasses != nil {
		b.extra = b.options.ObserveClasses(b.standing(b.chosen))
	}
	return watched
}

// standing returns the cells that each of some representatives is shown for.
func (b *byClass) standing(some []representative) map[cells.Ref]tally.Cells {
	stands := map[cells.Ref]tally.Cells{}
	for _, r := range some {
		if shown, is := b.shown[r.class]; is {
			stands[r.ref] = shown
		}
	}
	return stands
}

func (b *byClass) hearClasses(ctx context.Context, some []representative, progress func(cells.Time)) *Air {
	listener, air := b.judge.Listen(nil), newAir(b.Scenario.Network.Network, b.standing(some))
	for i, shares := range b.shares {
		from, _ := slices.BinarySearchFunc(shares, some[0].class, func(s fleet.Share, c fleet.Class) int { return int(s.Class - c) })
		for _, r := range some {
			if from < len(shares) && shares[from].Class == r.class {
				listener.Represent(i, r.ref, shares[from].Cells)
				from++
			}
		}
	}
	shown := slices.SortedFunc(maps.Keys(air.Classes), cells.Ref.Compare)
	a := audience{listener: listener, added: addHandsets(nil), selection: observe.Selection{Cells: append([]cells.Ref{}, shown...)},
		sink: observe.Tee{air, b.extra}, crowds: true}
	b.replay(ctx, &a, shown, progress)
	return air
}

// hearHandsets follows the scenario's own handsets, which differ from each other and may move.
func (b *byClass) hearHandsets(ctx context.Context, progress func(cells.Time)) *Air {
	air := newAir(b.Scenario.Network.Network, map[cells.Ref]tally.Cells{})
	a := audience{listener: b.judge.Listen(askedOfHandset), added: addHandsets(b.Scenario.Handsets), sink: observe.Tee{air}}
	a.selection.Cells = []cells.Ref{}
	for ref := range a.added.watches {
		if b.shown != nil && b.options.HasCell(ref) {
			a.selection.Cells = append(a.selection.Cells, ref)
		}
	}
	slices.SortFunc(a.selection.Cells, cells.Ref.Compare)
	if b.replay(ctx, &a, slices.AppendSeq(slices.Clone(a.selection.Cells), maps.Keys(a.added.passed)), progress) {
		air.Misses = a.added.misses(&a.selection, air.Receptions)
	}
	return air
}

// replay runs the eNBs of some cells and of those that the audience listens to, and reports whether it reached the end.
func (b *byClass) replay(ctx context.Context, a *audience, refs []cells.Ref, progress func(cells.Time)) bool {
	n := b.Scenario.Network
	runs := make([]bool, len(n.ENBs()))
	for _, ref := range slices.AppendSeq(refs, a.listener.Cells) {
		runs[ref.ENB] = b.Shard.Includes(ref.ENB)
	}
	config := a.config(func(enb int) bool { return runs[enb] })
	config.Network, config.Options, config.Replay = n.Network, n.Options, true
	a.added.fleet = fleet.New(config)
	if !b.journal.play(ctx, a.added.fleet, a.listener, b.Scenario.Duration, progress) {
		return false
	}
	a.added.fleet.Finish()
	a.listener.Conclude(ctx)
	return true
}
