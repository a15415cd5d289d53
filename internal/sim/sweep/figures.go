package sweep

import (
	"context"
	"iter"
	"sort"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// Horizon is how long a warning is followed. A handset then discards what it has of it (TS 36.331 5.2.2.18).
const Horizon = 3 * 3600 * cells.Second

// Most is the share of lossy handsets that Lossy.Delay waits for.
const Most = 0.99

// Delays are over every arrival time and paging identity. They are 0 if there is nothing of the kind to send.
type Delays struct{ Worst, Median cells.Time }

// Lossy is how the text fares with handsets that miss frames.
type Lossy struct {
	// Delay is when Most have it. It is cells.Never if they do not within the Horizon, and 0 if there is no text.
	Delay cells.Time
	// Unreached is the share that still lacks it at the Horizon, if Delay is cells.Never.
	Unreached float64
}

// Figures are each the highest of any warning in any cell.
type Figures struct {
	Primary, Text Delays
	Lossy         Lossy
	// Windows and Paging are the shares of SI windows and of paging occasions that carry a warning.
	Windows, Paging float64
}

// add raises the figures to those of some trials. lag is how long a warning took to reach the cell.
func (f *Figures) add(ctx context.Context, trials iter.Seq[*scheduler.Trial], loss pws.Optional[float64], lag func(pws.ID) cells.Time) {
	var longest cells.Time
	for _, s := range spreads(trials, 0) {
		if ctx.Err() != nil {
			return
		}
		d, worst := &f.Text, s.quantile(1)
		if s[0].primary {
			d = &f.Primary
		}
		late := lag(s[0].warning)
		*d, longest = Delays{max(d.Worst, worst+late), max(d.Median, s.quantile(0.5)+late)}, max(longest, worst)
	}
	f.addUse(trials, longest)
	if !loss.Present {
		return
	}
	for _, s := range spreads(trials, loss.Value) {
		if s[0].primary || ctx.Err() != nil {
			continue
		}
		delay := s.quantile(Most)
		if f.Lossy.Delay = max(f.Lossy.Delay, min(delay+lag(s[0].warning), cells.Never)); delay == cells.Never {
			f.Lossy.Unreached = max(f.Lossy.Unreached, 1-s.within(Horizon))
		}
	}
}

// addUse counts frames for the longest repetition period, or until every handset has everything if that takes longer.
func (f *Figures) addUse(trials iter.Seq[*scheduler.Trial], span cells.Time) {
	var windows, pages, arrivals float64
	for t := range trials {
		for w := range t.Cell.Warnings {
			span = min(max(span, w.Period), Horizon)
		}
		weight := float64(t.Latest - t.Earliest + 1)
		t.Cell.Watch(func(frame scheduler.Frame) {
			if frame.Kind == scheduler.Paging {
				pages += weight * float64(t.Cycle) / float64(t.Occasions)
			} else if frame.Kind != scheduler.SIB1 && frame.Copy == 0 {
				windows += weight * float64(t.Window)
			}
		})
		t.Cell.AdvanceTo(t.Latest + span)
		arrivals += weight
	}
	all := arrivals * float64(span)
	f.Windows, f.Paging = max(f.Windows, min(1, windows/all)), max(f.Paging, min(1, pages/all))
}

// spread is one primary or text in every trial.
type spread []*receipt

func spreads(trials iter.Seq[*scheduler.Trial], loss float64) (all []spread) {
	for t := range trials {
		for i, r := range newAudience(t, loss).receipts {
			if i == len(all) {
				all = append(all, nil)
			}
			all[i] = append(all[i], r)
		}
	}
	return all
}

// within returns the share of all handsets and arrival times with at most this delay.
func (s spread) within(delay cells.Time) float64 {
	var have, all float64
	for _, r := range s {
		a := r.audience
		have, all = have+r.within(delay), all+float64(a.Latest-a.Earliest+1)*float64(a.Occasions)
	}
	return have / all
}

// quantile returns the least delay that a share is within, or cells.Never if that is past the Horizon.
func (s spread) quantile(share float64) cells.Time {
	enough := func(delay cells.Time) bool { return s.within(delay) >= share-negligible }
	low, high := cells.Time(0), cells.Second
	for ; !enough(high); low, high = high, min(2*high, Horizon) {
		if high == Horizon {
			return cells.Never
		}
	}
	return low + cells.Time(sort.Search(int(high-low), func(i int) bool { return enough(low + cells.Time(i)) }))
}
