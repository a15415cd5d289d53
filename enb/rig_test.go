package enb_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

var plmn, shared = cells.PLMN{0x00, 0xf1, 0x10}, cells.PLMN{0x13, 0x40, 0x01}

// station has n cells whose identities are their indexes.
func station(n int, change func(i int, c *cells.Cell)) cells.ENB {
	e := cells.ENB{ID: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: cells.ShortMacro}}, Cells: make([]cells.Cell, n)}
	for i := range e.Cells {
		e.Cells[i].ECGI = ecgi(i)
		change(i, &e.Cells[i])
	}
	return e
}

// Cells 0 and 1 are in TAC 7 and cell 2 in TAC 8, which a second PLMN shares. Cell i is in emergency areas i and i+1.
func threeCells(i int, c *cells.Cell) {
	c.TAC, c.EAIs = cells.TAC(7+i/2), []cells.EAI{cells.EAI(i), cells.EAI(i + 1)}
	if i == 2 {
		c.OtherPLMNs = []cells.PLMN{shared}
	}
}

func ecgi(i int) cells.ECGI { return cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(i)} }

func only(indexes ...int) (l area.List) {
	for _, i := range indexes {
		l.Cells = append(l.Cells, ecgi(i))
	}
	return l
}

func counted(broadcasts uint16, indexes ...int) (list []area.CellResult) {
	for _, i := range indexes {
		list = append(list, area.CellResult{ECGI: ecgi(i), Broadcasts: broadcasts})
	}
	return list
}

func id(serial pws.SerialNumber) pws.ID { return pws.ID{MessageIdentifier: 4370, SerialNumber: serial} }

type request = s1ap.WriteReplaceWarningRequest

// text asks for one segment, three times, 10 s apart.
func text(serial pws.SerialNumber, concurrent bool) *request {
	return &request{ID: id(serial), RepetitionPeriod: 10, NumberOfBroadcastsRequested: 3, ConcurrentWarningMessage: concurrent,
		DataCodingScheme: pws.Some[pws.DataCodingScheme](1), WarningMessageContents: []byte{1, 2, 3}}
}

func encode(t testing.TB, m s1ap.Message) []byte {
	pdu, err := s1ap.Codec{}.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func decode[M s1ap.Message](t testing.TB, pdu []byte) M {
	m, err := s1ap.Decode(pdu)
	require.NoError(t, err)
	require.IsType(t, *new(M), m)
	return m.(M)
}

// rig is an eNB of three watched cells, spoken to and heard only in bytes.
type rig struct {
	*enb.ENB
	t         *testing.T
	now       cells.Time
	decisions []enb.Decision
	frames    [3][]scheduler.Frame
}

func newRig(t *testing.T, o enb.Options, radio ...*cells.Radio) *rig {
	r, config := &rig{t: t}, station(3, threeCells)
	for i := range radio {
		config.Cells[i].Radio = radio[i]
	}
	o.OnDecision = func(d enb.Decision) { r.decisions = append(r.decisions, d) }
	var err error
	r.ENB, err = enb.New(config, o)
	require.NoError(t, err)
	for i := range r.frames {
		r.Cell(i).Watch(func(f scheduler.Frame) { r.frames[i] = append(r.frames[i], f) })
	}
	return r
}

func (r *rig) wait(seconds cells.Time) {
	r.now += seconds * cells.Second
	r.AdvanceTo(r.now)
}

func (r *rig) write(m *request) area.Results {
	answer := decode[*s1ap.WriteReplaceWarningResponse](r.t, r.Receive(r.now, encode(r.t, m)))
	require.Equal(r.t, m.ID, answer.ID)
	return answer.BroadcastCompletedAreaList
}

func (r *rig) kill(m s1ap.KillRequest) area.Results {
	answer := decode[*s1ap.KillResponse](r.t, r.Receive(r.now, encode(r.t, &m)))
	require.Equal(r.t, m.ID, answer.ID)
	return answer.BroadcastCancelledAreaList
}

func (r *rig) heard(cell int, kind scheduler.Kind) (messages []sib.BCCH) {
	for _, f := range r.frames[cell] {
		if f.Kind == kind {
			m, err := sib.DecodeBCCH(f.PDU)
			require.NoError(r.t, err)
			messages = append(messages, m)
		}
	}
	return messages
}

// serials lists the segments that a cell has sent in one SIB.
func (r *rig) serials(cell int, kind scheduler.Kind) (serials []int) {
	for _, m := range r.heard(cell, kind) {
		serials = append(serials, int(m.Segments[0].SerialNumber))
	}
	return serials
}

// said requires a decision with this reason and a clause, and returns the last.
func (r *rig) said(reason enb.Reason) enb.Decision {
	r.t.Helper()
	for _, d := range slices.Backward(r.decisions) {
		if d.Reason == reason {
			require.NotEmpty(r.t, d.Clause)
			return d
		}
	}
	require.FailNow(r.t, "no decision is "+reason.String())
	return enb.Decision{}
}
