package scheduler_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// model is the broadcast rules done the obvious way, one subframe at a time. It
// takes only data types from the scheduler, and from cells.Layout which SI messages a SIB may be in.
type model struct {
	cell    *cells.Cell
	options scheduler.Options
	see     func(scheduler.Frame)

	now        cells.Time
	failed     bool
	warnings   []*modelWarning
	primary    *modelWarning
	queues     map[sib.Type][]*modelPass
	layout     cells.Layout
	listed     map[sib.Type]cells.SIWindow
	latest     scheduler.Frame // the SI message of the current window
	copies     int             // of it, still to send
	arrivals   int
	lastTurn   map[sib.Type]int
	remembered []pws.ID
}

type modelWarning struct {
	scheduler.Warning
	record      scheduler.Record
	sib10       *sib.SIB10
	segments    []sib.Segment
	arrival     cells.Time
	first       cells.Time // when broadcast 0 fell due; -1 before that
	fallenDue   int64
	pagingUntil cells.Time // for the text
	hasText     bool       // still to send

	// For a carousel.
	number  int            // of its arrival
	periods map[int64]bool // in which a whole pass ended
	heard   map[int]bool   // segments sent since every handset was paged
	served  bool
}

type modelPass struct {
	warning          *modelWarning
	lastPage, onTime cells.Time
	ready            bool
	next             int
	afterPaging      bool
}

func newModel(c *cells.Cell, o scheduler.Options, see func(scheduler.Frame)) *model {
	return &model{cell: c, options: o, see: see, queues: map[sib.Type][]*modelPass{}, layout: must(c.Radio.Layout()), lastTurn: map[sib.Type]int{}}
}

func (m *model) clock(t cells.Time) (sfn, subframe int) {
	return (int(t/10) + int(m.cell.SFNOffset)) % 1024, int(t % 10)
}

// pagingShape is T, N and the subframes by i_s of TS 36.304 7.1 and 7.2.
func pagingShape(r *cells.Radio) (t, n int, subframes []int) {
	t = int(r.PagingCycle)
	nB := 4 * t >> r.NB
	if r.NR != nil { // TS 38.304 7.1
		for subframe := 0; len(subframes) < int(r.NR.Ns); subframe++ {
			if !nrUplink(r.NR, subframe) {
				subframes = append(subframes, subframe)
			}
		}
		return t, nB, subframes
	}
	tdd := r.Duplex != cells.FDD
	switch ns := max(1, nB/t); {
	case tdd:
		subframes = tddOccasions[ns]
	default:
		subframes = fddOccasions[ns]
	}
	return t, min(t, nB), subframes
}

// nrUplink looks at the first slot of a subframe.
func nrUplink(nr *cells.NR, subframe int) bool {
	slot := subframe * int(nr.SCS) / 15
	for i := 0; nr.TDD[0].Slots > 0; i = 1 - i {
		p := nr.TDD[i]
		if slot < int(p.Slots) {
			return slot >= int(p.Slots-p.UplinkSlots)
		}
		slot -= int(p.Slots)
	}
	return false
}

var (
	fddOccasions = [][]int{1: {9}, 2: {4, 9}, 4: {0, 4, 5, 9}}
	tddOccasions = [][]int{1: {0}, 2: {0, 5}, 4: {0, 1, 5, 6}}
	// TS 36.211 table 4.2-2.
	uplink = [][]int{cells.FDD: nil, cells.SA0: {2, 3, 4, 7, 8, 9}, cells.SA1: {2, 3, 7, 8}, cells.SA2: {2, 7},
		cells.SA3: {2, 3, 4}, cells.SA4: {2, 3}, cells.SA5: {2}, cells.SA6: {2, 3, 4, 7, 8}}
)

func (m *model) pagingOccasion(at cells.Time) bool {
	t, n, subframes := pagingShape(m.cell.Radio)
	sfn, subframe := m.clock(at)
	if m.nr() {
		sfn += int(m.cell.Radio.NR.PagingOffset)
	}
	return sfn%t%(t/n) == 0 && slices.Contains(subframes, subframe)
}

func (m *model) lastPage(due cells.Time) cells.Time {
	at := due + m.cell.Radio.PagingCycle.Time() - 1
	for !m.pagingOccasion(at) {
		at--
	}
	return at
}

func (m *model) usable(at cells.Time) bool {
	sfn, subframe := m.clock(at)
	if m.nr() {
		return !nrUplink(m.cell.Radio.NR, subframe)
	}
	return !(sfn%2 == 0 && subframe == 5) && !slices.Contains(uplink[m.cell.Radio.Duplex], subframe) && !m.mbsfn(sfn, subframe)
}

// mbsfn is TS 36.331 6.3.7, MBSFN-SubframeConfig.
func (m *model) mbsfn(sfn, subframe int) bool {
	candidates := []int{1, 2, 3, 6, 7, 8}
	if m.cell.Radio.Duplex != cells.FDD {
		candidates = []int{3, 4, 7, 8, 9}
	}
	for _, c := range m.cell.Radio.MBSFN {
		bits := fmt.Sprintf("%06b", c.Subframes)
		if c.FourFrames {
			bits = fmt.Sprintf("%024b", c.Subframes)
		}
		for frame := range len(bits) / 6 {
			if i := slices.Index(candidates, subframe); i >= 0 && (sfn+1024-frame)%int(c.Period) == int(c.Offset) && bits[frame*len(candidates)+i] == '1' {
				return true
			}
		}
	}
	return false
}

// sends reports whether now is a subframe of a window (TS 36.331 5.2.3) that is usable in each
// of its periods. If so, it says when the window opened and how many such subframes came before.
func (m *model) sends(w cells.SIWindow) (opened cells.Time, before int, ok bool) {
	r := m.cell.Radio
	sfn, subframe := m.clock(m.now)
	into := cells.Time(sfn%int(w.Periodicity)*10 + subframe - w.Message*int(r.SIWindow))
	always := func(at cells.Time) bool {
		period := w.Periodicity.Time()
		return m.usable(at+10240) && m.usable(at+10240+period) && m.usable(at+10240+2*period) && m.usable(at+10240+3*period)
	}
	if into < 0 || into >= r.SIWindow || !always(m.now) {
		return 0, 0, false
	}
	for at := m.now - into; at < m.now; at++ {
		if always(at) {
			before++
		}
	}
	return m.now - into, before, true
}

func (m *model) nr() bool { return m.cell.Radio.NR != nil }

func (m *model) carousel() bool { return m.cell.Radio.Policy == cells.Carousel }

// queue names the queue of a SIB's passes by the first text SIB of its SI message.
func (m *model) queue(t sib.Type) sib.Type {
	if m.layout.With[1] == m.layout.With[2] {
		return sib.Type11
	}
	return t
}

var warningSIBs = []sib.Type{sib.Type10, sib.Type11, sib.Type12}

func (m *model) AdvanceTo(t cells.Time) {
	for ; m.now < t; m.now++ {
		if m.failed {
			continue
		}
		if sfn, subframe := m.clock(m.now); !m.nr() && sfn%8 == 0 && subframe == 5 || m.nr() && sfn%16 == 0 && subframe == 0 {
			m.changeSIB1()
		}
		m.fallDue()
		m.page()
		for _, t := range warningSIBs {
			if w, listed := m.listed[t]; listed {
				if opened, before, ok := m.sends(w); ok {
					m.send(w, opened, before)
					break
				}
			}
		}
		m.expire()
	}
}

func (m *model) send(w cells.SIWindow, opened cells.Time, before int) {
	if before > 0 {
		if m.copies > 0 {
			m.latest.At, m.latest.Copy, m.latest.Overrun, m.copies = m.now, uint8(before), 0, m.copies-1
			m.see(m.latest)
		}
		return
	}
	carries := func(t sib.Type) bool {
		own, listed := m.listed[t]
		return listed && own.Message == w.Message
	}
	f, si := scheduler.Frame{At: m.now, Kind: scheduler.SIB10}, sib.SI{Radio: m.cell.Radio, Ordinary: m.ordinary(w.Message)}
	if w.Message == 0 && !m.nr() {
		si.Ordinary = append([]sib.Type{2}, si.Ordinary...)
	}
	primary := m.primary
	if primary != nil && carries(sib.Type10) {
		si.SIB10, f.Warning = primary.sib10, primary.ID
		if primary.first >= 0 && opened >= m.lastPage(primary.first)+20 && primary.record.PrimaryDelay == 0 {
			primary.record.PrimaryDelay = m.now - primary.arrival
		}
	}
	for _, t := range warningSIBs[1:] {
		if carries(t) {
			si.Segment = m.sendText(m.queue(t), opened, &f)
			break
		}
	}
	if si.SIB10 == nil && si.Segment == nil {
		return
	}
	if f.PDU = must(si.Append(nil)); si.SIB10 != nil && si.Segment != nil {
		f.Primary = pws.Some(primary.ID)
	}
	m.latest, m.copies = f, m.cell.Radio.Copies-1
	m.see(f)
}

// expire ends what has had its last subframe.
func (m *model) expire() {
	over := func(w *modelWarning) bool {
		return w.Period == 0 || w.Broadcasts == 0 && w.Contents == nil || w.Broadcasts > 0 && m.now+1 >= w.first+cells.Time(w.Broadcasts)*w.Period
	}
	if w, hold := m.primary, m.cell.Radio.PrimaryFor; w != nil && w.record.PrimaryDelay > 0 && m.now+1 >= w.first+hold && (hold > 0 || !m.carousel() || over(w)) {
		if m.primary = nil; !w.hasText {
			m.end(w, scheduler.Finished)
		}
	}
	for i := 0; i < len(m.warnings); i++ {
		if w := m.warnings[i]; w.served && w.hasText && over(w) {
			m.finish(w)
			i = -1
		}
	}
}

func (m *model) finish(w *modelWarning) {
	m.dequeue(w)
	if w.hasText = false; m.primary != w {
		m.end(w, scheduler.Finished)
	}
}

func (m *model) dequeue(w *modelWarning) {
	q := m.queue(w.record.Text)
	m.queues[q] = slices.DeleteFunc(m.queues[q], func(p *modelPass) bool { return p.warning == w })
}

func (m *model) changeSIB1() {
	always := m.cell.Radio.Permanent
	needed := map[sib.Type]bool{sib.Type10: always || m.primary != nil, sib.Type11: always, sib.Type12: always}
	for _, w := range m.warnings {
		if w.first < 0 {
			w.first = m.now
		}
		if w.hasText {
			needed[w.record.Text] = true
		}
	}
	if m.nr() {
		m.holdPlaces(needed)
	}
	before := m.listed
	m.listed = map[sib.Type]cells.SIWindow{}
	for t, w := range before {
		if needed[t] {
			m.listed[t] = w
		}
	}
	for i, t := range warningSIBs {
		if _, listed := m.listed[t]; listed || !needed[t] {
			continue
		}
		choices := slices.Clone(m.layout.Windows[i])
		for other, taken := range m.listed {
			together := m.layout.With[other-sib.Type10] == m.layout.With[i]
			choices = slices.DeleteFunc(choices, func(w cells.SIWindow) bool { return together != (w.Message == taken.Message) })
		}
		m.listed[t] = choices[0]
	}
	if maps.EqualFunc(before, m.listed, func(a, b cells.SIWindow) bool { return a.Message == b.Message }) {
		return
	}
	if !needed[sib.Type(m.latest.Kind)] || m.latest.Primary.Present && !needed[sib.Type10] {
		m.copies = 0
	}
	m.see(scheduler.Frame{At: m.now, Kind: scheduler.SIB1, PDU: m.sib1()})
}

// holdPlaces keeps in SIB1 each SIB whose own SI message comes before that of a needed one.
func (m *model) holdPlaces(needed map[sib.Type]bool) {
	places := map[sib.Type]int{}
	for i, t := range warningSIBs {
		if w, listed := m.listed[t]; listed {
			places[t] = w.Message
		} else if only := m.layout.Windows[i]; len(only) == 1 {
			places[t] = only[0].Message
		}
	}
	for t, place := range places {
		for later, laterPlace := range places {
			needed[t] = needed[t] || needed[later] && laterPlace > place && place >= len(m.cell.Radio.OtherSI)
		}
	}
}

func (m *model) ordinary(message int) []sib.Type {
	if message < len(m.cell.Radio.OtherSI) && m.nr() {
		return []sib.Type{[]sib.Type{2, 3, 4, 5, 9, 10}[message].OnNR()}
	}
	if message < len(m.cell.Radio.OtherSI) {
		return []sib.Type{sib.Type(3 + message)}
	}
	return nil
}

func (m *model) sib1() []byte {
	r := m.cell.Radio
	s := sib.SIB1{PLMNs: m.cell.PLMNs(), TAC: m.cell.TAC, CellIdentity: m.cell.ECGI.Cell, FreqBandIndicator: 7, Duplex: r.Duplex, SIWindowLength: r.SIWindow}
	if r.Duplex != cells.FDD {
		s.FreqBandIndicator = 38
	}
	if m.nr() {
		serving := &sib.ServingCell{NR: *r.NR, Band: 3, PagingCycle: r.PagingCycle, N: r.NB}
		if r.NR.TDD[0].Slots > 0 {
			serving.Band = map[cells.SCS]uint16{15: 41, 30: 78}[r.NR.SCS]
		}
		s.TAC5GS = pws.Some(m.cell.TAC5GS)
		s.NR = &sib.NRSIB1{CellIdentity: m.cell.NCI, WindowSlots: int(r.SIWindow) * int(r.NR.SCS) / 15, Serving: serving}
	}
	used := len(r.OtherSI)
	for n, period := range slices.Concat(r.OtherSI, m.layout.Spare) {
		si := sib.SchedulingInfo{Periodicity: period, SIBs: m.ordinary(n)}
		for _, t := range warningSIBs {
			if w, listed := m.listed[t]; listed && w.Message == n {
				si.Periodicity, si.SIBs, used = w.Periodicity, append(si.SIBs, t), max(used, n+1)
			}
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
	s.SchedulingInfoList = s.SchedulingInfoList[:used]
	return must(s.Append(nil))
}

func (w *modelWarning) allowed(n int64) bool {
	if w.Period == 0 {
		return n < 1
	}
	return w.Broadcasts == 0 || n < int64(w.Broadcasts)
}

func (m *model) fallDue() {
	for _, w := range m.warnings {
		if w.hasText && w.first >= 0 && w.allowed(w.fallenDue) && m.now == w.first+cells.Time(w.fallenDue)*w.Period {
			w.fallenDue++
			w.pagingUntil = m.now + m.cell.Radio.PagingCycle.Time()
			if q := m.queue(w.record.Text); !m.carousel() {
				m.queues[q] = append(m.queues[q], &modelPass{warning: w, lastPage: m.lastPage(m.now)})
			}
		}
	}
}

func (m *model) page() {
	var p sib.Paging
	if w := m.primary; w != nil && w.first >= 0 && m.now < w.first+m.cell.Radio.PagingCycle.Time() {
		p.ETWS = true
	}
	for _, w := range m.warnings {
		if m.now < w.pagingUntil && w.hasText {
			p.ETWS, p.CMAS = p.ETWS || !w.Concurrent, p.CMAS || w.Concurrent
		}
	}
	if (p.ETWS || p.CMAS) && m.pagingOccasion(m.now) {
		pdu := p.Append(nil)
		if m.nr() {
			pdu = []byte{0x40}
		}
		m.see(scheduler.Frame{At: m.now, Kind: scheduler.Paging, PDU: pdu})
	}
}

// nextTurn queues a pass of the warning that arrived next after the one that had the last.
func (m *model) nextTurn(q sib.Type, opened cells.Time) {
	var turn *modelWarning
	for _, w := range m.warnings {
		if w.hasText && w.first >= 0 && m.queue(w.record.Text) == q && (turn == nil || turn.number <= m.lastTurn[q] && w.number > m.lastTurn[q]) {
			turn = w
		}
	}
	if turn != nil {
		m.queues[q] = []*modelPass{{warning: turn, ready: true, onTime: m.now, afterPaging: opened >= m.lastPage(turn.first)+20}}
	}
}

func (m *model) sendText(q sib.Type, opened cells.Time, f *scheduler.Frame) *sib.Segment {
	if m.carousel() && len(m.queues[q]) == 0 {
		m.nextTurn(q, opened)
	}
	queue := m.queues[q]
	for _, p := range queue {
		if !p.ready && opened >= p.lastPage+20 {
			p.ready, p.onTime = true, m.now
		}
	}
	if len(queue) == 0 || !queue[0].ready {
		return nil
	}
	p, w := queue[0], queue[0].warning
	segment := &w.segments[p.next]
	f.Kind, f.Warning, f.Segment, f.Segments = scheduler.Kind(w.record.Text), w.ID, uint8(p.next), uint8(len(w.segments))
	if p.next == 0 {
		f.Overrun = m.now - p.onTime
	}
	if w.record.TextDelay == 0 && opened >= m.lastPage(w.first)+20 {
		if w.heard[p.next] = true; len(w.heard) == len(w.segments) {
			w.record.TextDelay = m.now - w.arrival
		}
	}
	if p.next++; p.next < len(w.segments) {
		return segment
	}
	if m.queues[q] = queue[1:]; !m.carousel() {
		if w.record.Broadcasts++; !w.allowed(w.record.Broadcasts) {
			m.finish(w)
		}
		return segment
	}
	period := w.fallenDue - 1
	f.Extra, w.periods[period] = w.periods[period], true
	w.record.Broadcasts, w.served, m.lastTurn[q] = int64(len(w.periods)), w.served || p.afterPaging, w.number
	return segment
}

func (m *model) end(w *modelWarning, why scheduler.Ending) {
	m.warnings = slices.DeleteFunc(m.warnings, func(o *modelWarning) bool { return o == w })
	if m.dequeue(w); m.primary == w {
		m.primary = nil
	}
	if m.remembered = append(m.remembered, w.ID); len(m.remembered) > m.options.Remember {
		m.remembered = m.remembered[1:]
	}
	if w.record.Ending = why; m.options.OnEnd != nil {
		m.options.OnEnd(m.cell, w.record)
	}
}

func (m *model) endAll(why scheduler.Ending) int {
	n := len(m.warnings)
	for len(m.warnings) > 0 {
		m.end(m.warnings[0], why)
	}
	return n
}

func (m *model) find(id pws.ID) *modelWarning {
	for _, w := range m.warnings {
		if w.ID == id {
			return w
		}
	}
	return nil
}

func (m *model) Write(request *scheduler.Warning) scheduler.Result {
	switch {
	case m.failed:
		return scheduler.Down
	case m.find(request.ID) != nil:
		return scheduler.Duplicate
	case slices.Contains(m.remembered, request.ID):
		return scheduler.Remembered
	case !request.Type.Present && request.Contents == nil:
		return scheduler.NothingToSend
	}
	w := &modelWarning{Warning: *request, arrival: m.now, first: -1, hasText: request.Contents != nil,
		number: m.arrivals + 1, periods: map[int64]bool{}, heard: map[int]bool{}}
	m.arrivals++
	w.record = scheduler.Record{ID: w.ID, Primary: w.Type.Present}
	if w.hasText {
		n := sib.Notification{ID: w.ID, Type: sib.Type11, DataCodingScheme: w.DataCodingScheme, Contents: w.Contents, NR: m.nr()}
		if w.Concurrent {
			n.Type, n.Coordinates = sib.Type12, w.Coordinates
		}
		i, others := n.Type-sib.Type10, 0
		if m.layout.With[i] == 0 {
			others += map[bool]int{false: 57, true: 7}[m.nr()]
		}
		if m.layout.Windows[i][0].Message < len(m.cell.Radio.OtherSI) {
			others += cmp.Or(m.cell.Radio.OtherSISize, 64)
		}
		segments, err := n.SplitBeside(m.cell.Radio.MaxSegment, others)
		if err != nil {
			return scheduler.Unsendable
		}
		w.segments, w.record.Text, w.record.Segments, w.record.Period = segments, n.Type, len(segments), w.Period
	}
	if !w.Concurrent {
		m.endAll(scheduler.Replaced)
	} else if len(m.warnings) >= m.options.MaxWarnings {
		return scheduler.Full
	}
	if w.Type.Present {
		if old := m.primary; old != nil && !old.hasText {
			m.end(old, scheduler.TakenOver)
		}
		m.primary, w.sib10 = w, &sib.SIB10{ID: w.ID, WarningType: w.Type.Value, SecurityInfo: w.SecurityInfo}
	}
	m.warnings = append(m.warnings, w)
	return scheduler.Started
}

func (m *model) Kill(id pws.ID) (int64, bool) {
	w := m.find(id)
	if w == nil {
		return 0, false
	}
	m.end(w, scheduler.Killed)
	return w.record.Broadcasts, true
}

func (m *model) KillAll() int { return m.endAll(scheduler.Killed) }

func (m *model) Fail() {
	m.endAll(scheduler.Lost)
	m.failed, m.copies = true, 0
}

func (m *model) Restart() {
	m.endAll(scheduler.Lost)
	m.failed, m.remembered = false, nil
}

func (m *model) Warnings(yield func(scheduler.Record) bool) {
	for _, w := range m.warnings {
		if !yield(w.record) {
			return
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
