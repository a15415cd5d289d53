package scheduler_test

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// model is the broadcast rules done the obvious way, one subframe at a time. It
// takes only data types from the scheduler.
type model struct {
	cell    *cells.Cell
	options scheduler.Options
	see     func(scheduler.Frame)

	now        cells.Time
	failed     bool
	warnings   []*modelWarning
	primary    *modelWarning
	queues     map[sib.Type][]*modelPass
	listed     []sib.Type // the SI messages after the ordinary ones; 0 is an empty one
	remembered []pws.ID
}

type modelWarning struct {
	scheduler.Warning
	record      scheduler.Record
	sib10       []byte
	segments    [][]byte
	arrival     cells.Time
	first       cells.Time // when broadcast 0 fell due; -1 before that
	fallenDue   int64
	pagingUntil cells.Time // for the text
	hasText     bool       // still to send
}

type modelPass struct {
	warning          *modelWarning
	lastPage, onTime cells.Time
	next             int
}

func newModel(c *cells.Cell, o scheduler.Options, see func(scheduler.Frame)) *model {
	return &model{cell: c, options: o, see: see, queues: map[sib.Type][]*modelPass{}}
}

func (m *model) clock(t cells.Time) (sfn, subframe int) {
	return (int(t/10) + int(m.cell.SFNOffset)) % 1024, int(t % 10)
}

// pagingShape is T, N and the subframes by i_s of TS 36.304 7.1 and 7.2.
func pagingShape(r *cells.Radio) (t, n int, subframes []int) {
	t = int(r.PagingCycle)
	nB := 4 * t >> r.NB
	tdd := r.Duplex != cells.FDD
	switch ns := max(1, nB/t); {
	case tdd:
		subframes = tddOccasions[ns]
	default:
		subframes = fddOccasions[ns]
	}
	return t, min(t, nB), subframes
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
	return !(sfn%2 == 0 && subframe == 5) && !slices.Contains(uplink[m.cell.Radio.Duplex], subframe)
}

// sends reports whether now is the first usable subframe of a window of SI
// message n, counted from 1, and when that window opened (TS 36.331 5.2.3).
func (m *model) sends(n int) (opened cells.Time, ok bool) {
	r := m.cell.Radio
	sfn, subframe := m.clock(m.now)
	x := (n - 1) * int(r.SIWindow)
	into := cells.Time(sfn%int(r.WarningPeriodicity)*10 + subframe - x)
	if into < 0 || into >= r.SIWindow || !m.usable(m.now) {
		return 0, false
	}
	for at := m.now - into; at < m.now; at++ {
		if m.usable(at) {
			return 0, false
		}
	}
	return m.now - into, true
}

func (m *model) AdvanceTo(t cells.Time) {
	for ; m.now < t; m.now++ {
		if m.failed {
			continue
		}
		if sfn, subframe := m.clock(m.now); sfn%8 == 0 && subframe == 5 {
			m.changeSIB1()
		}
		m.fallDue()
		m.page()
		for i, carried := range m.listed {
			if opened, ok := m.sends(len(m.cell.Radio.OtherSI) + i + 1); ok && carried == sib.Type10 {
				m.sendPrimary(opened)
			} else if ok && carried != 0 {
				m.sendText(carried, opened)
			}
		}
	}
}

func (m *model) changeSIB1() {
	var needed [sib.Type12 + 1]bool
	needed[sib.Type10] = m.primary != nil
	for _, w := range m.warnings {
		if w.first < 0 {
			w.first = m.now
		}
		if w.hasText {
			needed[w.record.Text] = true
		}
	}
	listed := make([]sib.Type, 3)
	for i, t := range m.listed {
		if needed[t] {
			listed[i] = t
		}
	}
	for t := sib.Type10; t <= sib.Type12; t++ {
		if needed[t] && !slices.Contains(listed, t) {
			listed[slices.Index(listed, 0)] = t
		}
	}
	for len(listed) > 0 && listed[len(listed)-1] == 0 {
		listed = listed[:len(listed)-1]
	}
	if !slices.Equal(listed, m.listed) {
		m.listed = slices.Clone(listed)
		m.see(scheduler.Frame{At: m.now, Kind: scheduler.SIB1, PDU: m.sib1()})
	}
}

func (m *model) sib1() []byte {
	r := m.cell.Radio
	s := sib.SIB1{PLMNs: m.cell.PLMNs(), TAC: m.cell.TAC, CellIdentity: m.cell.ECGI.Cell, FreqBandIndicator: 7, Duplex: r.Duplex, SIWindowLength: r.SIWindow}
	if r.Duplex != cells.FDD {
		s.FreqBandIndicator = 38
	}
	for i, period := range r.OtherSI {
		s.SchedulingInfoList = append(s.SchedulingInfoList, sib.SchedulingInfo{Periodicity: period, SIBs: []sib.Type{sib.Type(3 + i)}})
	}
	for _, t := range m.listed {
		si := sib.SchedulingInfo{Periodicity: r.WarningPeriodicity}
		if t != 0 {
			si.SIBs = []sib.Type{t}
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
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
			m.queues[w.record.Text] = append(m.queues[w.record.Text], &modelPass{warning: w, lastPage: m.lastPage(m.now)})
		}
	}
}

func (m *model) page() {
	var p sib.Paging
	if w := m.primary; w != nil && w.first >= 0 && m.now < w.first+m.cell.Radio.PagingCycle.Time() {
		p.ETWS = true
	}
	for _, w := range m.warnings {
		if m.now < w.pagingUntil {
			p.ETWS, p.CMAS = p.ETWS || !w.Concurrent, p.CMAS || w.Concurrent
		}
	}
	if (p.ETWS || p.CMAS) && m.pagingOccasion(m.now) {
		m.see(scheduler.Frame{At: m.now, Kind: scheduler.Paging, PDU: p.Append(nil)})
	}
}

func (m *model) sendPrimary(opened cells.Time) {
	w := m.primary
	if w == nil {
		return
	}
	m.see(scheduler.Frame{At: m.now, Kind: scheduler.SIB10, PDU: w.sib10, Warning: w.ID})
	if w.first >= 0 && opened >= m.lastPage(w.first)+20 {
		w.record.PrimaryDelay, m.primary = m.now-w.arrival, nil
		if !w.hasText {
			m.end(w, scheduler.Finished)
		}
	}
}

func (m *model) sendText(t sib.Type, opened cells.Time) {
	queue := m.queues[t]
	for _, p := range queue {
		if p.onTime == 0 && opened >= p.lastPage+20 {
			p.onTime = m.now
		}
	}
	if len(queue) == 0 || queue[0].onTime == 0 {
		return
	}
	p, w := queue[0], queue[0].warning
	f := scheduler.Frame{At: m.now, Kind: scheduler.Kind(t), PDU: w.segments[p.next], Warning: w.ID, Segment: uint8(p.next), Segments: uint8(len(w.segments))}
	if p.next == 0 {
		f.Overrun = m.now - p.onTime
	}
	m.see(f)
	if p.next++; p.next < len(w.segments) {
		return
	}
	m.queues[t] = queue[1:]
	if w.record.Broadcasts++; w.record.Broadcasts == 1 {
		w.record.TextDelay = m.now - w.arrival
	}
	if w.hasText = w.allowed(w.record.Broadcasts); !w.hasText && m.primary != w {
		m.end(w, scheduler.Finished)
	}
}

func (m *model) end(w *modelWarning, why scheduler.Ending) {
	m.warnings = slices.DeleteFunc(m.warnings, func(o *modelWarning) bool { return o == w })
	m.queues[w.record.Text] = slices.DeleteFunc(m.queues[w.record.Text], func(p *modelPass) bool { return p.warning == w })
	if m.primary == w {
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
	w := &modelWarning{Warning: *request, arrival: m.now, first: -1, hasText: request.Contents != nil}
	w.record = scheduler.Record{ID: w.ID, Primary: w.Type.Present}
	if w.hasText {
		n := sib.Notification{ID: w.ID, Type: sib.Type11, DataCodingScheme: w.DataCodingScheme, Contents: w.Contents}
		if w.Concurrent {
			n.Type, n.Coordinates = sib.Type12, w.Coordinates
		}
		segments, err := n.Split(m.cell.Radio.MaxSegment)
		if err != nil {
			return scheduler.Unsendable
		}
		for _, s := range segments {
			w.segments = append(w.segments, must(s.Append(nil)))
		}
		w.record.Text, w.record.Segments = n.Type, len(segments)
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
		primary := sib.SIB10{ID: w.ID, WarningType: w.Type.Value, SecurityInfo: w.SecurityInfo}
		m.primary, w.sib10 = w, must(primary.Append(nil))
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
	m.failed = true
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
