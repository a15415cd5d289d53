package audit_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sib"
)

// lab is an eNB of two cells that steps through every subframe, and shares nothing with package scheduler.
// As a gNB it sends its SI messages in the last slot of a subframe. Requests name its first cell. In each period it pages for a cycle, and repeats the text for a part of the period or all of it.
type lab struct {
	fault                 string
	scs                   cells.SCS // makes it a gNB
	enb                   cells.CellIdentity
	cycle, period, window cells.Time
	nb                    cells.NB
	offset                cells.Time
	copies, segment       int
	carousel, permanent   bool
	pageOnce, rotate, pad bool
	places                [3]int // the SI messages of SIB10, SIB11 and SIB12, from 0
	steps                 []labStep
	end                   cells.Time
}

type labStep struct {
	at cells.Time
	s1ap.Message
}

const (
	repetition = 8 * cells.Second
	broadcasts = 4
)

var (
	plmn      = cells.PLMN{0x00, 0xf1, 0x10}
	origin    = time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	histories = []string{"etws", "replace", "cmas", "kill"}
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func textOf(id pws.ID) string { return strings.Repeat(fmt.Sprintf("Leave now, %s. ", id), 16) }

func (l *lab) cell(n int) cells.ECGI {
	return cells.ECGI{PLMN: plmn, Cell: l.enb<<8 + cells.CellIdentity(n+1)}
}

func (l *lab) nr() bool { return l.scs != 0 }

func (l *lab) nrCell(n int) cells.NRCGI {
	return cells.NRCGI{PLMN: plmn, Cell: cells.NRCellIdentity(l.enb)<<14 + cells.NRCellIdentity(n+1)}
}

func (l *lab) name() string {
	if l.nr() {
		return l.nrCell(0).String()
	}
	return l.cell(0).String()
}

// asGNB makes the lab a gNB with the same history.
func (l *lab) asGNB(r *rand.Rand) *lab {
	l.scs, l.window, l.nb = pick(r, cells.KHz15, cells.KHz30), pick[cells.Time](r, 10, 20), max(l.nb, cells.OneT)
	return l
}

// inNGAP returns a request of the lab and its answer.
func (l *lab) inNGAP(m s1ap.Message) [2]ngap.Message {
	listed := area.Results5GS{Cells: []area.CGIResult{{CGI: l.nrCell(0).CGI()}}}
	convert := func(list area.List) area.List {
		if list.Cells != nil {
			return area.List{NRCells: []cells.NRCGI{l.nrCell(0)}}
		}
		return area.List{TAIs5GS: []cells.TAI5GS{{PLMN: plmn, TAC: 7}}}
	}
	if k, ok := m.(*s1ap.KillRequest); ok {
		return [...]ngap.Message{&ngap.PWSCancelRequest{ID: k.ID, WarningAreaList: convert(k.WarningAreaList)}, &ngap.PWSCancelResponse{ID: k.ID, BroadcastCancelledAreaList: listed}}
	}
	w := m.(*s1ap.WriteReplaceWarningRequest)
	return [...]ngap.Message{&ngap.WriteReplaceWarningRequest{ID: w.ID, WarningAreaList: convert(w.WarningAreaList), RepetitionPeriod: w.RepetitionPeriod,
		NumberOfBroadcastsRequested: w.NumberOfBroadcastsRequested, WarningType: w.WarningType, WarningSecurityInfo: w.WarningSecurityInfo, DataCodingScheme: w.DataCodingScheme,
		WarningMessageContents: w.WarningMessageContents, ConcurrentWarningMessage: w.ConcurrentWarningMessage, WarningAreaCoordinates: w.WarningAreaCoordinates},
		&ngap.WriteReplaceWarningResponse{ID: w.ID, BroadcastCompletedAreaList: listed}}
}

func newLab(r *rand.Rand, history, fault string) *lab {
	yes := func() bool { return r.IntN(2) == 0 }
	l := &lab{fault: fault, enb: 411, cycle: pick[cells.Time](r, 320, 640, 1280), period: pick[cells.Time](r, 80, 160), window: pick[cells.Time](r, 10, 15),
		nb: pick(r, cells.TwoT, cells.OneT, cells.HalfT, cells.QuarterT), offset: cells.Time(10+r.IntN(1000)) * 10, copies: pick(r, 1, 2, 4), segment: 70 + r.IntN(50),
		carousel: yes(), permanent: yes(), pageOnce: r.IntN(4) == 0, rotate: yes(), pad: yes(), places: pick(r, [3]int{1, 2, 3}, [3]int{1, 1, 2}, [3]int{0, 1, 2})}
	list := pick(r, area.List{Cells: []cells.ECGI{l.cell(0)}}, area.List{TAIs: []cells.TAI{{PLMN: plmn, TAC: 7}}})
	at := cells.Time(2000 + r.IntN(1000))
	write := func(at cells.Time, id pws.MessageIdentifier) pws.ID {
		m := &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: id, SerialNumber: pws.SerialNumber(r.Uint32())}, WarningAreaList: list,
			RepetitionPeriod: pws.Seconds(repetition / cells.Second), NumberOfBroadcastsRequested: broadcasts, ConcurrentWarningMessage: cbs.IsCMAS(id)}
		dcs, contents, _ := cbs.Encode(textOf(m.ID), "en")
		if m.DataCodingScheme, m.WarningMessageContents = pws.Some(dcs), contents; cbs.IsETWS(id) {
			m.WarningType, m.WarningSecurityInfo = pws.Some[pws.WarningType](0x0180), bytes.Repeat([]byte{7}, pws.SecurityInfoSize)
		} else {
			m.WarningAreaCoordinates = []byte{1, 2, 3, 4, 5, 6, 7, 8}
		}
		if l.steps, l.end = append(l.steps, labStep{at, m}), at+broadcasts*repetition+7*cells.Second; yes() {
			l.steps = append(l.steps, labStep{at + 15, m}) // from a second MME
		}
		return m.ID
	}
	later := at + 13*cells.Second + cells.Time(r.IntN(2000))
	switch history {
	case "etws":
		write(at, 4352)
	case "replace":
		write(at, 4352)
		write(later, 4353)
	default:
		first := write(at, 4371)
		if write(at+40, 4384); history == "kill" {
			l.steps = append(l.steps, labStep{later, &s1ap.KillRequest{ID: first, WarningAreaList: list}})
		}
	}
	return l
}

// job is a warning in a cell of the lab.
type job struct {
	*s1ap.WriteReplaceWarningRequest
	start, end cells.Time
	segments   []sib.Segment
	next, sent int // its next segment, and how many of this pass have gone
}

func (l *lab) start(m *s1ap.WriteReplaceWarningRequest, at cells.Time) *job {
	j := &job{WriteReplaceWarningRequest: m, start: at, end: at + broadcasts*repetition}
	n := sib.Notification{ID: m.ID, Type: sib.Type11, DataCodingScheme: m.DataCodingScheme.Value, Contents: bytes.Clone(m.WarningMessageContents)}
	if m.ConcurrentWarningMessage {
		n.Type, n.Coordinates = sib.Type12, m.WarningAreaCoordinates
	}
	switch l.fault {
	case "contents":
		n.Contents[40] ^= 1
	case "coding scheme":
		n.DataCodingScheme++
	case "coordinates":
		n.Coordinates = nil
	case "slow":
		j.start, j.end = j.start+4200, j.end+4200
	case "short":
		j.end -= repetition + 100
	case "long":
		j.end += repetition
	case "silent":
		j.end = 0
	}
	j.segments = must(n.Split(l.segment))
	switch last := len(j.segments) - 1; l.fault {
	case "gap":
		j.segments = slices.Delete(j.segments, 1, 2)
	case "no last":
		j.segments[last].Last = false
	case "no dcs":
		j.segments[0].DataCodingScheme.Present = false
	case "dcs everywhere":
		j.segments[last].DataCodingScheme = j.segments[0].DataCodingScheme
	case "big":
		j.segments = []sib.Segment{{ID: n.ID, Type: n.Type, Last: true, DataCodingScheme: m.DataCodingScheme, Contents: n.Contents, Coordinates: n.Coordinates}}
	}
	if l.rotate {
		j.next = 1 % len(j.segments)
	}
	return j
}

// lag is more than SIB1's period.
func (l *lab) lag() cells.Time {
	if l.nr() {
		return 180
	}
	return 100
}

func (l *lab) active(j *job, t cells.Time) bool {
	return t >= j.start+l.lag() && t < j.end && (l.carousel || (t-j.start)%repetition < 6*cells.Second)
}

func (l *lab) paging(j *job, t cells.Time) bool {
	since := t - j.start - l.lag()
	if l.fault == "paged early" {
		since += l.cycle + l.lag() // before SIB1 lists anything
		return since >= 0 && since < l.cycle
	}
	return since >= 0 && t < j.end && (!l.pageOnce || since < repetition) && since%repetition < l.cycle
}

func (l *lab) isOccasion(air cells.Time) bool {
	if l.nr() { // with the greatest offset
		return (air-cells.Frame)%l.nb.FrameGap() == 0
	}
	if l.nb == cells.TwoT {
		return air%5 == 4
	}
	return air%l.nb.FrameGap() == 9
}

// capture is a list of messages in the order of a file.
type capture []pcapread.Message

func stampAt(t cells.Time) time.Time { return origin.Add(t.Duration()) }

func (l *lab) run() (all capture) {
	for _, s := range l.steps {
		var answer s1ap.Message
		listed := area.Results{Cells: []area.CellResult{{ECGI: l.cell(0)}}}
		switch m := s.Message.(type) {
		case *s1ap.WriteReplaceWarningRequest:
			answer = &s1ap.WriteReplaceWarningResponse{ID: m.ID, BroadcastCompletedAreaList: listed}
		case *s1ap.KillRequest:
			answer = &s1ap.KillResponse{ID: m.ID, BroadcastCancelledAreaList: listed}
		}
		for i, m := range []s1ap.Message{s.Message, answer} {
			protocol, pdu := wire.S1AP, must(s1ap.Append(nil, m))
			if l.nr() {
				protocol, pdu = wire.NGAP, must(ngap.Append(nil, l.inNGAP(s.Message)[i]))
			}
			all = append(all, pcapread.Message{Time: stampAt(s.at + cells.Time(i)), Protocol: protocol, PDU: pdu})
		}
	}
	all = slices.Concat(all, l.air(0), l.air(1))
	return all.sorted()
}

func (c capture) sorted() capture {
	slices.SortStableFunc(c, func(a, b pcapread.Message) int { return a.Time.Compare(b.Time) })
	for i := range c {
		c[i].Frame = i + 1
	}
	return c
}

func (l *lab) jobs(cell int) (jobs []*job) {
	for _, s := range l.steps {
		stop := func(j *job) {
			if l.fault != "ghost" {
				j.end = min(j.end, s.at)
			}
		}
		switch m := s.Message.(type) {
		case *s1ap.WriteReplaceWarningRequest:
			if cell > 0 && l.fault != "stray" || slices.ContainsFunc(jobs, func(j *job) bool { return j.ID == m.ID && s.at < j.start+repetition }) {
				continue
			}
			for i := 0; i < len(jobs) && !m.ConcurrentWarningMessage; i++ {
				stop(jobs[i])
			}
			jobs = append(jobs, l.start(m, s.at))
		case *s1ap.KillRequest:
			for _, j := range jobs {
				if j.ID == m.ID {
					stop(j)
				}
			}
		}
	}
	return jobs
}

func (l *lab) sib1(cell int, jobs []*job, t cells.Time) []byte {
	s := sib.SIB1{PLMNs: []cells.PLMN{plmn}, TAC: cells.TAC(7 + cell), CellIdentity: l.cell(cell).Cell, FreqBandIndicator: 7, SIWindowLength: l.window}
	for range 4 {
		s.SchedulingInfoList = append(s.SchedulingInfoList, sib.SchedulingInfo{Periodicity: cells.Frames(l.period / 10)})
	}
	if l.nr() {
		c := &sib.ServingCell{NR: cells.NR{SCS: l.scs, Ns: 1, PagingOffset: uint8(l.nb.FrameGap()/10 - 1)}, Band: 78, PagingCycle: cells.Frames(l.cycle / 10), N: l.nb}
		if l.fault == "uplink" {
			c.TDD = cells.UsualTDD(l.scs)
		}
		s.TAC5GS, s.NR = pws.Some(cells.TAC5GS(s.TAC)), &sib.NRSIB1{CellIdentity: l.nrCell(cell).Cell, WindowSlots: l.scs.Slots(l.window), Serving: c}
		for n := range s.SchedulingInfoList {
			s.SchedulingInfoList[n].SIBs = []sib.Type{sib.Type(2 + n)}
		}
	}
	for i, place := range l.places {
		needed := slices.ContainsFunc(jobs, func(j *job) bool {
			return t >= j.start && t < j.end+2*cells.Second && j.ConcurrentWarningMessage == (i == 2)
		})
		if (needed || l.permanent && l.fault != "paged early") && l.fault != "unlisted" {
			s.SchedulingInfoList[place].SIBs = append(s.SchedulingInfoList[place].SIBs, sib.Type10+sib.Type(i))
		}
	}
	return must(s.Append(nil))
}

func (l *lab) air(cell int) (frames capture) {
	jobs, radio := l.jobs(cell), cells.DefaultRadio()
	if radio.PagingCycle, radio.NB = cells.Frames(l.cycle/10), l.nb; l.fault == "mbsfn" {
		radio.MBSFN = []cells.MBSFN{{Period: 1, Subframes: 0b111111}}
	}
	sib1Period, sib1Subframe := cells.Time(80), cells.Time(5)
	if l.nr() {
		radio.NR, sib1Period, sib1Subframe = new(cells.NR), 160, 0
	}
	var turn [2]int // whose pass it is, in SIB11 and SIB12
	segment := func(cmas int, t cells.Time) *sib.Segment {
		for range jobs {
			j := jobs[turn[cmas]%len(jobs)]
			if j.ConcurrentWarningMessage != (cmas == 1) {
				turn[cmas]++
				continue
			} else if !l.active(j, t) {
				turn[cmas], j.sent = turn[cmas]+1, 0
				if !l.rotate {
					j.next = 0
				}
				continue
			}
			s := j.segments[j.next]
			if j.next, j.sent = (j.next+1)%len(j.segments), j.sent+1; j.sent == len(j.segments) || l.fault == "mixed" {
				turn[cmas], j.sent = turn[cmas]+1, 0
			}
			if l.fault == "changing" && s.Number == 1 && t > j.start+repetition {
				s.Contents = s.Contents[1:]
			}
			return &s
		}
		return nil
	}
	var sib1, message []byte
	left := 0
	for t := cells.Time(0); t < l.end; t++ {
		air := t + l.offset
		put := func(channel pcapread.Channel, pdu []byte) {
			frames = append(frames, pcapread.Message{Time: stampAt(t), Channel: channel, Source: pcapread.Source{Carrier: uint8(cell)}, PDU: pdu,
				Radio: pws.Some(pcapread.RadioTime{SFN: cells.SFN(air / 10 % 1024), Subframe: uint8(air % 10)})})
			if m := &frames[len(frames)-1]; l.nr() {
				slot := l.scs.Slots(air % 10)
				if channel == pcapread.BCCH && pdu[0]&0x40 == 0 {
					slot = l.scs.Slots(air%10+1) - 1
				}
				m.NR, m.SFN, m.Slot, m.Radio.Present = true, pws.Some(m.Radio.Value.SFN), pws.Some(pcapread.Slot(slot)), false
			}
		}
		if air%sib1Period == sib1Subframe || sib1 == nil {
			sib1 = l.sib1(cell, jobs, t)
		}
		if air%20 == sib1Subframe {
			put(pcapread.BCCH, sib1)
		}
		if l.isOccasion(air) && (l.fault != "half paged" || air%l.cycle < l.cycle/2) {
			var page sib.Paging
			for _, j := range jobs {
				if cmas := j.ConcurrentWarningMessage != (l.fault == "wrong flag"); l.paging(j, t) {
					page.ETWS, page.CMAS = page.ETWS || !cmas, page.CMAS || cmas
				}
			}
			if page.SystemInfoModification = l.nr() && air%170 == 10; l.nr() && page != (sib.Paging{}) {
				if l.fault == "wrong flag" {
					page = sib.Paging{SystemInfoModification: true}
				}
				put(pcapread.PCCH, page.AppendShortMessage(nil))
			} else if page.ETWS || page.CMAS || air%170 == 9 {
				put(pcapread.PCCH, page.Append(nil))
			}
		}
		within := air % l.period
		if l.fault == "shifted" {
			within = (air + l.period - l.window) % l.period
		}
		if n := int(within / l.window); within%l.window == 0 && n < 4 {
			si := sib.SI{Radio: &radio}
			if n == 0 {
				si.Ordinary = []sib.Type{2, 3}
			}
			for _, j := range jobs {
				if n == l.places[0] && j.WarningType.Present && l.active(j, t) && l.fault != "no primary" {
					si.SIB10 = &sib.SIB10{ID: j.ID, WarningType: j.WarningType.Value, SecurityInfo: j.WarningSecurityInfo}
				}
			}
			if p := si.SIB10; p != nil && l.fault == "type" {
				p.WarningType ^= 0x0200
			} else if p != nil && l.fault == "security" {
				p.SecurityInfo = nil
			}
			if i := slices.Index(l.places[1:], n); i >= 0 {
				si.Segment = segment(i, t)
			}
			if left = 0; n == 0 || si.SIB10 != nil || si.Segment != nil {
				if message, left = must(si.Append(nil)), l.copies; l.pad {
					message = append(message, make([]byte, max(0, 400-len(message)))...)
				}
			}
		}
		if usable := (l.nr() || air%20 != 5) && (l.fault != "mbsfn" || air%5 == 2) && (l.fault != "uplink" || air%5 == 4); left > 0 && usable {
			put(pcapread.BCCH, message)
			left--
		}
	}
	return frames
}

// audit gives the air and the links as two sources.
func (c capture) audit(o audit.Options) *audit.Result {
	a := audit.New(o)
	c.feed(a)
	return a.Result()
}

func (c capture) feed(a *audit.Auditor) {
	for i := range c {
		a.Add(min(1, int(c[i].Channel)), &c[i])
	}
}

func (c capture) only(keep func(m *pcapread.Message, at cells.Time) bool) capture {
	return slices.DeleteFunc(slices.Clone(c), func(m pcapread.Message) bool { return !keep(&m, cells.TimeOf(m.Time.Sub(origin))) })
}

func (c capture) each(change func(*pcapread.Message)) capture {
	c = slices.Clone(c)
	for i := range c {
		change(&c[i])
	}
	return c
}

func violations(r *audit.Result) (rules []audit.Rule) {
	for _, c := range r.Cells {
		for _, f := range c.Findings {
			if f.Level == audit.Violation && !slices.Contains(rules, f.Rule) {
				rules = append(rules, f.Rule)
			}
		}
	}
	return rules
}

// told is for a failing test's message.
func told(r *audit.Result) (s string) {
	for _, c := range r.Cells {
		for _, f := range c.Findings {
			s += fmt.Sprintf("\n%s %s at %s: %s", c.Name, f.Rule, f.At, f.Sentence)
		}
		for _, v := range c.Verdicts {
			if v.Reason != "" && !v.Idle {
				s += fmt.Sprintf("\n%s %s: %s", c.Name, v.Rule, v.Reason)
			}
		}
	}
	return s
}
