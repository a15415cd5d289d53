package cells

import (
	"cmp"
	"fmt"
	"slices"
)

// SIWindow is the window of one SI message (TS 36.331 5.2.3). Its instants count from the start of its period.
type SIWindow struct {
	Message     int // its place in SIB1's list, from 0
	Periodicity Frames
	Opens       Time
	Sends       []Time // the subframes that carry the message, one for each copy
	Ordinary    bool   // it carries ordinary SIBs too
}

// Layout is where a cell puts its warning SIBs. Its arrays are in the order SIB10, SIB11, SIB12.
type Layout struct {
	// Windows are those that a SIB may take. It takes the first that is free when it is needed.
	Windows [WarningSIs][]SIWindow
	// With is the first SIB, by index, of those that are in one SI message with this one; itself if there is none before it.
	With [WarningSIs]int
	// Spare are the periodicities of the SI messages after the ordinary ones, as listed while they hold no SIB.
	Spare []Frames
	// Forced is set if SIBs share a message because too few windows are free, and not because of Radio.Mapping.
	Forced bool
}

// Shares reports whether warning SIB i, from 0, is in an SI message with any other SIB.
func (l *Layout) Shares(i int) bool {
	for j, with := range l.With {
		if j != i && with == l.With[i] {
			return true
		}
	}
	return l.Windows[i][0].Ordinary
}

// Layout says where the warning SIBs go, or why a cell could not broadcast with these settings.
func (r *Radio) Layout() (Layout, error) {
	r = r.OrDefault()
	if err := r.checkValues(); err != nil {
		return Layout{}, err
	}
	for n := range r.OtherSI {
		if err := r.checkWindow(r.OtherSI, n); err != nil {
			return Layout{}, err
		}
	}
	var own [WarningSIs]Frames
	for i := range own {
		own[i] = cmp.Or(r.Periodicities[i], r.WarningPeriodicity)
		for _, p := range [...]Frames{r.WarningPeriodicity, own[i]} {
			if !slices.Contains(SIPeriodicities(), p) {
				return Layout{}, badPeriodicity(r.messageName(len(r.OtherSI)+i, p))
			}
		}
	}
	if r.Mapping != [WarningSIs]int{} {
		return r.fixed(own, r.Mapping)
	}
	return r.chosen(own)
}

// chosen gives each warning SIB an SI message of its own if it can, and otherwise shares as little as it must.
func (r *Radio) chosen(own [WarningSIs]Frames) (Layout, error) {
	first, shortest := len(r.OtherSI), slices.Min(own[:])
	periods := slices.Clone(r.OtherSI)
	for len(periods) < min(first+WarningSIs, maxSIMessages) && r.checkWindow(append(periods, shortest), len(periods)) == nil {
		periods = append(periods, shortest)
	}
	free := len(periods) - first
	if free < WarningSIs {
		// Longer periodicities may leave room in an order that never changes.
		if l, err := r.fixed(own, [...]int{first + 1, first + 2, first + 3}); err == nil {
			return l, nil
		}
	}
	if free == 0 && first == 0 {
		return Layout{}, r.checkWindow([]Frames{shortest}, 0)
	}
	if free == 0 {
		return r.withOrdinary(own)
	}
	l := Layout{With: [...][WarningSIs]int{1: {0, 0, 0}, 2: {0, 0, 2}, 3: {0, 1, 2}}[free], Spare: periods[first:], Forced: free < WarningSIs}
	for i := range l.Windows {
		for n := first; n < len(periods); n++ {
			l.Windows[i] = append(l.Windows[i], r.carrying(n, l.periodicity(own, i)))
		}
	}
	return l, nil
}

// withOrdinary puts every warning SIB in the ordinary SI message that comes most often.
func (r *Radio) withOrdinary(own [WarningSIs]Frames) (Layout, error) {
	best := 0
	for n, p := range r.OtherSI {
		if r.checkCopies(n, p) == nil && (p < r.OtherSI[best] || r.checkCopies(best, r.OtherSI[best]) != nil) {
			best = n
		}
	}
	l, err := r.fixed(own, [...]int{best + 1, best + 1, best + 1})
	l.Forced = true
	return l, err
}

func (r *Radio) fixed(own [WarningSIs]Frames, mapping [WarningSIs]int) (l Layout, err error) {
	if slices.Min(mapping[:]) < 1 || slices.Max(mapping[:]) > maxSIMessages {
		return l, fmt.Errorf("mapping must give each of %s an SI message from 1 to %d", r.say("SIB10, SIB11 and SIB12", "SIB6, SIB7 and SIB8"), maxSIMessages)
	}
	for i, m := range mapping {
		l.With[i] = slices.Index(mapping[:], m)
	}
	periods := slices.Clone(r.OtherSI)
	for n := len(periods); n < slices.Max(mapping[:]); n++ {
		periods = append(periods, r.WarningPeriodicity)
		if i := slices.Index(mapping[:], n+1); i >= 0 {
			periods[n] = l.periodicity(own, i)
		} else if r.NR != nil {
			return Layout{}, fmt.Errorf("mapping leaves SI message %d with no SIB, and in NR it needs one (TS 38.331 SIB-Mapping)", n+1)
		}
		if err := r.checkWindow(periods, n); err != nil {
			return Layout{}, err
		}
	}
	l.Spare = periods[len(r.OtherSI):]
	for i, m := range mapping {
		if err := r.checkCopies(m-1, periods[m-1]); err != nil {
			return Layout{}, err
		}
		l.Windows[i] = []SIWindow{r.carrying(m-1, periods[m-1])}
	}
	return l, nil
}

// periodicity is the shortest that the SIBs in one message with SIB i ask for.
func (l *Layout) periodicity(own [WarningSIs]Frames, i int) Frames {
	p := own[i]
	for j, with := range l.With {
		if with == l.With[i] {
			p = min(p, own[j])
		}
	}
	return p
}

// window has every subframe that is usable in each period. MBSFN repeats after 32 frames at most.
func (r *Radio) window(n int, p Frames) SIWindow {
	w := SIWindow{Message: n, Periodicity: p, Opens: Time(n) * r.SIWindow, Ordinary: n == 0 && r.NR == nil || len(r.Ordinary(n)) > 0 || r.OtherSIBs == nil && n < len(r.OtherSI)}
	for at := w.Opens; at < w.Opens+r.SIWindow; at++ {
		usable := r.Usable(at)
		for later := p.Time(); usable && later < 32*Frame; later += p.Time() {
			usable = r.Usable(at + later)
		}
		if usable {
			w.Sends = append(w.Sends, at)
		}
	}
	return w
}

func (r *Radio) carrying(n int, p Frames) SIWindow {
	w := r.window(n, p)
	w.Sends = w.Sends[:max(1, r.Copies)]
	return w
}

func (r *Radio) messageName(n int, p Frames) string {
	if n < len(r.OtherSI) {
		return fmt.Sprintf("SI message %d (other_si, rf%d)", n+1, p)
	}
	return fmt.Sprintf("SI message %d (a warning SIB, rf%d)", n+1, p)
}

// say picks the words of the cell's radio.
func (r *Radio) say(lte, nr string) string {
	if r.NR != nil {
		return nr
	}
	return lte
}

func (r *Radio) windowClause() string { return r.say("TS 36.331 5.2.3", "TS 38.331 5.2.2.3.2") }

func badPeriodicity(message string) error {
	return fmt.Errorf("%s has a periodicity that RRC lacks; use rf8, rf16, rf32, rf64, rf128, rf256 or rf512", message)
}

func (r *Radio) checkWindow(periods []Frames, n int) error {
	name := func(i int) string { return r.messageName(i, periods[i]) }
	if !slices.Contains(SIPeriodicities(), periods[n]) {
		return badPeriodicity(name(n))
	}
	w := r.window(n, periods[n])
	for m := range n {
		shared := min(periods[m], periods[n]).Time()
		if apart := (w.Opens - Time(m)*r.SIWindow) % shared; apart < r.SIWindow || shared-apart < r.SIWindow {
			return fmt.Errorf("the %d ms windows of %s and %s overlap (%s); shorten si_window, lengthen the periodicities or drop an entry of other_si", r.SIWindow, name(m), name(n), r.windowClause())
		}
	}
	switch {
	case w.Opens >= periods[n].Time():
		return fmt.Errorf("the window of %s would open at %d ms, after its period ends (%s); shorten si_window or lengthen the periodicity", name(n), w.Opens, r.windowClause())
	case r.SIWindow > periods[n].Time():
		return fmt.Errorf("the %d ms window of %s is longer than its period (TS 38.331 SI-SchedulingInfo); shorten si_window or lengthen the periodicity", r.SIWindow, name(n))
	case len(w.Sends) == 0:
		return fmt.Errorf("the %d ms window of %s has no usable subframe: from %d ms on, each %s (%s); lengthen si_window",
			r.SIWindow, name(n), w.Opens, r.say("carries SIB1 or is uplink or MBSFN", "is uplink"), r.windowClause())
	case n >= len(r.OtherSI):
		return r.checkCopies(n, periods[n])
	}
	return nil
}

func (r *Radio) checkCopies(n int, p Frames) error {
	if usable := len(r.window(n, p).Sends); usable < r.Copies {
		return fmt.Errorf("copies is %d, but the %d ms window of %s has room for %d (%s); lower copies or lengthen si_window", r.Copies, r.SIWindow, r.messageName(n, p), usable, r.windowClause())
	}
	return nil
}
