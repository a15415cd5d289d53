package fleet

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// adviser is two eNBs of two cells each.
type adviser struct {
	*Fleet
	t *testing.T
}

func newAdviser(t *testing.T, plmn string) adviser {
	p, err := cells.ParsePLMN(plmn)
	require.NoError(t, err)
	enbs := make([]cells.ENB, 2)
	for i := range enbs {
		e := &enbs[i]
		e.ID = cells.GlobalENBID{PLMN: p, ENB: cells.ENBID{Value: uint32(i + 1)}}
		for c := range uint32(2) {
			e.Cells = append(e.Cells, cells.Cell{ECGI: cells.ECGI{PLMN: p, Cell: e.ID.ENB.Cell(c + 1)}, TAC: 1})
		}
	}
	n, err := cells.NewNetwork(enbs)
	require.NoError(t, err)
	return adviser{New(Config{Network: n}), t}
}

func (a adviser) warning(id pws.MessageIdentifier, text string) *s1ap.WriteReplaceWarningRequest {
	m := &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: id, SerialNumber: 1},
		RepetitionPeriod: 5, NumberOfBroadcastsRequested: 3, ConcurrentWarningMessage: !cbs.IsETWS(id)}
	if text == "" {
		m.WarningType = pws.Some(cbs.Popup)
		return m
	}
	dcs, contents, err := cbs.Encode(text, "")
	require.NoError(a.t, err)
	m.DataCodingScheme, m.WarningMessageContents = pws.Some(dcs), contents
	return m
}

// send returns the reason and clause of each advice.
func (a adviser) send(after cells.Time, m s1ap.Message, enbs ...int) (advice []string) {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(a.t, err)
	a.AdvanceTo(a.Now() + after)
	for _, r := range a.Deliver(Request{PDU: pdu, ENBs: enbs, Sent: a.Now()}).Reasons {
		if r.Attention && r.Node == (Request{}).From {
			advice = append(advice, r.Reason+" "+r.Clause)
		}
	}
	return advice
}

const (
	minute = 60 * cells.Second
	hour   = 60 * minute
)

var (
	droppedByENB    = []string{"changed_duplicate TS 36.413 8.12.1.2"}
	droppedByPhones = []string{"changed_duplicate TS 23.041 8.2"}
)

func TestChangedDuplicateWhileOngoing(t *testing.T) {
	a := newAdviser(t, "001-01")
	assert.Empty(t, a.send(0, a.warning(4370, "Flood")))
	assert.Empty(t, a.send(0, a.warning(4370, "Flood")), "a second MME")
	assert.Equal(t, droppedByENB, a.send(cells.Second, a.warning(4370, "Fire")))
	assert.Empty(t, a.send(cells.Second, a.warning(4370, "Flood")), "a reload")
	moved := a.warning(4370, "Flood")
	moved.WarningAreaCoordinates = []byte{0x10, 0x0c, 5}
	assert.Equal(t, droppedByENB, a.send(0, moved))

	assert.Empty(t, a.send(0, a.warning(4352, "")))
	assert.Equal(t, droppedByENB, a.send(cells.Second, a.warning(4352, "Take cover.")))
	assert.Empty(t, a.send(0, &s1ap.KillRequest{ID: a.warning(4352, "").ID}))
	assert.Empty(t, a.send(0, a.warning(4352, "Take cover.")), "handsets judge a primary and a text apart")
}

func TestChangedDuplicateAfterItEnded(t *testing.T) {
	for plmn, window := range map[string]cells.Time{"001-01": 24 * hour, "440-10": hour, "441-00": hour} {
		a := newAdviser(t, plmn)
		assert.Empty(t, a.send(0, a.warning(4370, "Flood")))
		assert.Empty(t, a.send(minute, a.warning(4370, "Flood")), "a reload")
		assert.Equal(t, droppedByPhones, a.send(window-2*minute, a.warning(4370, "Fire")), plmn)
		assert.Empty(t, a.send(0, a.warning(4370, "Fire")), "a second MME")
		assert.Empty(t, a.send(window, a.warning(4370, "Storm")), plmn)
	}
}

func TestAnotherAreaIsNoDuplicate(t *testing.T) {
	a := newAdviser(t, "001-01")
	in := func(cell int, text string) s1ap.Message {
		m := a.warning(4370, text)
		m.WarningAreaList.Cells = []cells.ECGI{a.config.Network.ENBs()[0].Cells[cell].ECGI}
		return m
	}
	assert.Empty(t, a.send(0, in(0, "Flood")))
	assert.Empty(t, a.send(0, in(1, "Fire")))
	assert.Empty(t, a.send(0, a.warning(4370, "Storm"), 1))
	assert.Empty(t, a.send(0, in(0, "Flood")))
	assert.Equal(t, droppedByPhones, a.send(minute, in(0, "Fire")))
	assert.Equal(t, droppedByPhones, a.send(0, a.warning(4370, "Fire"), 1))
}

func TestHistoryIsBounded(t *testing.T) {
	a := newAdviser(t, "001-01")
	m := a.warning(4352, "Quake")
	for i := range maxVersions + 100 {
		m.SerialNumber = pws.SerialNumber(i)
		a.send(0, m, 0)
	}
	assert.Len(t, a.advised[terms.ENB].history.order, maxVersions)
	assert.Len(t, a.advised[terms.ENB].history.byID, maxVersions)
}

func TestAdviceAboutOneRequest(t *testing.T) {
	for want, change := range map[string]func(m *s1ap.WriteReplaceWarningRequest){
		"not_concurrent TS 23.041 9.4.1.2.2":  func(m *s1ap.WriteReplaceWarningRequest) { m.ConcurrentWarningMessage = false },
		"etws_concurrent TS 23.041 9.4.1.2.2": func(m *s1ap.WriteReplaceWarningRequest) { m.MessageIdentifier = 4352 },
		"not_a_warning TS 23.041 9.4.1.2.2":   func(m *s1ap.WriteReplaceWarningRequest) { m.MessageIdentifier = 50 },
		"bad_trigger ATIS-0700041 5.1.6": func(m *s1ap.WriteReplaceWarningRequest) {
			m.MessageIdentifier = 4400
			m.WarningMessageContents[2] = 0x1f
			m.WarningMessageContents[1] = 0x10
		},
		"spare_bits TS 23.038 6.1.2.2": func(m *s1ap.WriteReplaceWarningRequest) {
			m.WarningMessageContents[7] &= 1
			clear(m.WarningMessageContents[8:83])
		},
	} {
		a := newAdviser(t, "001-01")
		m := a.warning(4370, "Go now.")
		change(m)
		assert.Equal(t, []string{want}, a.send(0, m))
	}
}

func TestManualHasAllAdvice(t *testing.T) {
	text, err := os.ReadFile("../../../docs/advice.md")
	require.NoError(t, err)
	names := []string{observe.NotConcurrent, observe.ETWSConcurrent, observe.ChangedDuplicate}
	for _, f := range cbs.Faults() {
		names = append(names, string(f))
	}
	for _, name := range names {
		assert.Contains(t, string(text), "| `"+name+"` |")
		assert.True(t, slices.Contains(observe.Reasons(), name), name)
	}
}
