package main

import (
	"encoding/binary"
	"hash/maphash"
	"math/rand/v2"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// randomCase is an eNB and what happens to it. It owes nothing to the suite, so it can judge what the suite should have seen.
type randomCase struct {
	network *cells.Network
	options enb.Options
	// watched says that the first cell makes frames. The others count in closed form.
	watched bool
	events  []event
}

// event returns what the eNB sends on S1 because of it.
type event struct {
	at cells.Time
	do func(*enb.ENB, cells.Time) [][]byte
}

var hashSeed = maphash.MakeSeed()

// play returns a hash of every PDU on S1, and of every frame and its instant.
func (c *randomCase) play() uint64 {
	var h maphash.Hash
	h.SetSeed(hashSeed)
	add := func(at cells.Time, pdus ...[]byte) {
		for _, pdu := range pdus {
			var instant [8]byte
			binary.BigEndian.PutUint64(instant[:], uint64(at))
			h.Write(instant[:])
			h.Write(pdu)
		}
	}
	e := enb.NewHost(c.options).Add(c.network, 0)
	add(0, encode(e.SetupRequest()))
	if c.watched {
		e.Cell(0).Watch(func(f scheduler.Frame) { add(f.At, f.PDU) })
	}
	for _, v := range c.events {
		if c.watched {
			e.AdvanceTo(v.at)
		}
		add(v.at, v.do(e, v.at)...)
	}
	return h.Sum64()
}

// encode is for messages that are valid by construction.
func encode(m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	if err != nil {
		panic(err)
	}
	return pdu
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func oneOf[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

func (d dice) octets(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(d.Uint32())
	}
	return b
}

func drawCase(seed, i uint64) *randomCase {
	d := dice{rand.New(rand.NewPCG(seed, i))}
	c := &randomCase{network: d.network(), watched: d.oneIn(2), options: enb.Options{
		Release: oneOf[s1ap.Release](d, 17, 17, 17, 17, 17, 17, 8), Lenient: d.oneIn(8), MaxWarnings: oneOf(d, 0, 0, 0, 1, 2)}}
	gaps := []int{1, 100, 1500, 5000}
	if !c.watched {
		gaps = append(gaps, 60_000, oneOf(d, 600_000, 600_000, 200_000_000))
	}
	var at cells.Time
	config := &c.network.ENBs()[0]
	for range 4 + d.IntN(16) {
		at += cells.Time(d.IntN(oneOf(d, gaps...)))
		c.events = append(c.events, event{at, d.happening(config)})
	}
	// The last Kills show the counts of whatever is left.
	at += cells.Time(d.IntN(slices.Max(gaps)))
	for _, id := range ids {
		c.events = append(c.events, event{at, receive(encode(&s1ap.KillRequest{ID: id}))})
	}
	return c
}

// ids are few, so that requests meet.
var ids = []pws.ID{{MessageIdentifier: 4352, SerialNumber: 1}, {MessageIdentifier: 4352, SerialNumber: 2},
	{MessageIdentifier: 4370, SerialNumber: 1}, {MessageIdentifier: 4371, SerialNumber: 3}}

func (d dice) network() *cells.Network {
	home, _ := cells.ParsePLMN("001-01")
	shared, _ := cells.ParsePLMN("001-02")
	config := cells.ENB{ID: cells.GlobalENBID{PLMN: home, ENB: cells.ENBID{Value: 411}}}
	for i := range 1 + d.IntN(3) {
		c := cells.Cell{ECGI: cells.ECGI{PLMN: home, Cell: config.ID.ENB.Cell(uint32(i))}, TAC: cells.TAC(1 + d.IntN(2)), Radio: d.radio()}
		for eai := range oneOf[cells.EAI](d, 0, 1, 2, 2, 128) {
			c.EAIs = append(c.EAIs, eai*cells.EAI(1+i*i*300))
		}
		if d.oneIn(3) {
			c.SFNOffset = cells.SFN(d.IntN(1024))
		}
		if d.oneIn(4) {
			c.OtherPLMNs = []cells.PLMN{shared}
		}
		config.Cells = append(config.Cells, c)
	}
	n, err := cells.NewNetwork([]cells.ENB{config})
	if err != nil {
		panic(err)
	}
	return n
}

func (d dice) radio() *cells.Radio {
	for {
		r := cells.DefaultRadio()
		if !d.oneIn(4) {
			r.SIWindow, r.WarningPeriodicity = oneOf(d, cells.SIWindowLengths()...), oneOf(d, cells.SIPeriodicities()[:4]...)
			r.OtherSI = slices.Repeat([]cells.Frames{oneOf(d, cells.SIPeriodicities()...)}, 1+d.IntN(3))
			r.PagingCycle, r.NB = oneOf(d, cells.PagingCycles()...), cells.NB(d.IntN(8))
			r.Duplex, r.MaxSegment = oneOf(d, cells.FDD, cells.Duplex(d.IntN(8))), oneOf(d, 0, 0, 4, 30)
		}
		if d.oneIn(3) {
			r.Policy, r.Copies, r.Permanent = oneOf(d, cells.Single, cells.Carousel, cells.Carousel), 1+d.IntN(2), d.oneIn(4)
			r.PrimaryFor, r.Periodicities[d.IntN(cells.WarningSIs)] = oneOf(d, 0, 0, 3*cells.Second), oneOf[cells.Frames](d, 0, 8, 32)
			if d.oneIn(4) {
				r.MBSFN = []cells.MBSFN{{Period: 1, Subframes: 0b000110}}
			}
		}
		if r.Validate() == nil {
			return &r
		}
	}
}

func receive(pdu []byte) func(*enb.ENB, cells.Time) [][]byte {
	return func(e *enb.ENB, at cells.Time) [][]byte { return [][]byte{e.Receive(at, pdu)} }
}

func (d dice) happening(config *cells.ENB) func(*enb.ENB, cells.Time) [][]byte {
	var m s1ap.Message
	some := d.Perm(len(config.Cells))[:1+d.IntN(len(config.Cells))]
	switch n := d.IntN(30); {
	case n == 0:
		return func(e *enb.ENB, at cells.Time) [][]byte { return e.Fail(at, some...) }
	case n == 1:
		return func(e *enb.ENB, at cells.Time) [][]byte { return e.Restart(at, some...) }
	case n == 2:
		m = oneOf[s1ap.Message](d, &s1ap.Reset{Cause: s1ap.CauseOMIntervention}, &s1ap.MMEConfigurationUpdate{}, &s1ap.OverloadStop{},
			&s1ap.ErrorIndication{}, &s1ap.KillResponse{}, &s1ap.PWSFailureIndication{GlobalENBID: config.ID, Cells: []cells.ECGI{config.Cells[0].ECGI}})
	case n < 9:
		m = &s1ap.KillRequest{ID: oneOf(d, ids...), WarningAreaList: d.area(config), KillAllWarningMessages: d.oneIn(6)}
	default:
		m = d.warning(config)
	}
	if d.oneIn(8) {
		return receive(d.spoil(encode(m)))
	}
	return receive(encode(m))
}

func (d dice) area(config *cells.ENB) area.List {
	c := oneOf(d, config.Cells...)
	return oneOf(d, area.List{}, area.List{}, area.List{}, area.List{Cells: []cells.ECGI{c.ECGI}},
		area.List{TAIs: []cells.TAI{{PLMN: oneOf(d, c.PLMNs()...), TAC: c.TAC}}}, area.List{EAIs: []cells.EAI{0, 1}})
}

func (d dice) warning(config *cells.ENB) s1ap.Message {
	m := &s1ap.WriteReplaceWarningRequest{ID: oneOf(d, ids...), WarningAreaList: d.area(config), ConcurrentWarningMessage: !d.oneIn(3),
		RepetitionPeriod: oneOf[pws.Seconds](d, 0, 1, 1, 2, 3, 10, 60), NumberOfBroadcastsRequested: oneOf[uint16](d, 0, 0, 1, 1, 2, 5, 300),
		WarningType:              pws.Optional[pws.WarningType]{Value: oneOf[pws.WarningType](d, 0x0180, 0x0200), Present: d.oneIn(3)},
		DataCodingScheme:         pws.Optional[pws.DataCodingScheme]{Value: oneOf[pws.DataCodingScheme](d, 0x0f, 0x48), Present: !d.oneIn(12)},
		ExtendedRepetitionPeriod: pws.Optional[pws.Seconds]{Value: 4096, Present: d.oneIn(20)}}
	if !d.oneIn(8) {
		m.WarningMessageContents = d.octets(oneOf(d, 1, 84, 84, 84, 333, 1246))
	}
	if d.oneIn(6) {
		m.WarningSecurityInfo = d.octets(50)
	}
	if d.oneIn(6) {
		m.WarningAreaCoordinates = d.octets(oneOf(d, 10, 300))
	}
	return m
}

// spoil gives a PDU one of the faults of clause 10.
func (d dice) spoil(pdu []byte) []byte {
	e, _ := ap.Open(pdu, false)
	switch n := d.IntN(6); {
	case n == 0:
		return pdu[:len(pdu)-1]
	case n == 1:
		slices.Reverse(e.IEs)
	case n == 2 && len(e.IEs) > 0:
		e.IEs = e.IEs[1:]
	default:
		e.IEs = append(e.IEs, ap.RawIE{ID: 9000, Criticality: oneOf(d, s1ap.Reject, s1ap.Ignore, s1ap.Notify), Value: []byte{0}})
	}
	out, _ := e.Append(nil) // it was opened, so it fits
	return out
}
