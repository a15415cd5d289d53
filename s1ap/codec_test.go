package s1ap_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func raw(id s1ap.ProtocolIEID, c s1ap.Criticality, value ...byte) s1ap.RawIE {
	return s1ap.RawIE{ID: id, Criticality: c, Value: value}
}

func build(t testing.TB, p s1ap.ProcedureCode, k s1ap.Kind, c s1ap.Criticality, ies ...s1ap.RawIE) []byte {
	pdu, err := ap.Envelope{Header: ap.Header{MessageType: s1ap.MessageType{Procedure: p, Kind: k}, Criticality: c}, IEs: ies}.Append(nil)
	require.NoError(t, err)
	return pdu
}

var (
	mi, sn = raw(111, s1ap.Reject, 0x11, 0x12), raw(112, s1ap.Reject, 0x40, 1)
	rp, nb = raw(114, s1ap.Reject, 0, 60), raw(115, s1ap.Reject, 0, 1)
)

func TestClause10(t *testing.T) {
	request := func(ies ...s1ap.RawIE) []byte { return build(t, 36, s1ap.InitiatingMessage, s1ap.Reject, ies...) }
	response := func(ies ...s1ap.RawIE) []byte { return build(t, 36, s1ap.SuccessfulOutcome, s1ap.Reject, ies...) }
	require.Equal(t, testtool.Hex(t, "0024001b000004006f000211130070000252a700720002002d007300020009"),
		request(raw(111, s1ap.Reject, 0x11, 0x13), raw(112, s1ap.Reject, 0x52, 0xa7), raw(114, s1ap.Reject, 0, 45), raw(115, s1ap.Reject, 0, 9)))
	lenient, release8 := s1ap.Codec{Lenient: true}, s1ap.Codec{Release: 8}
	for name, c := range map[string]struct {
		codec  s1ap.Codec
		pdu    []byte
		action s1ap.Action
		says   string
	}{
		"empty":                    {pdu: nil, action: s1ap.Indicate, says: "the input is empty"},
		"unknown type of message":  {pdu: []byte{0x80, 1, 0}, action: s1ap.Indicate, says: "type of message"},
		"fourth type of message":   {pdu: []byte{0x60, 36, 0, 3, 0, 0, 0}, action: s1ap.Indicate, says: "type of message"},
		"fourth criticality":       {pdu: []byte{0, 35, 0xc0, 3, 0, 0, 0}, action: s1ap.Indicate, says: "criticality at octet 2"},
		"octets after the PDU":     {pdu: append(request(mi, sn, rp, nb), 0), action: s1ap.Indicate, says: "1 octet follows"},
		"value out of range":       {pdu: request(mi, sn, raw(114, 0, 0x10, 0), nb), action: s1ap.Indicate, says: "RepetitionPeriod at octet 23: 4096 is outside 0..4095"},
		"procedure, reject":        {pdu: build(t, 200, 0, s1ap.Reject), action: s1ap.Indicate, says: "procedure 200"},
		"procedure, notify":        {pdu: build(t, 200, 0, s1ap.Notify), action: s1ap.Indicate, says: "marked notify"},
		"procedure, ignore":        {pdu: build(t, 10, 0, s1ap.Ignore), action: s1ap.Drop, says: "Paging"},
		"IE, reject":               {pdu: request(mi, sn, rp, nb, raw(999, s1ap.Reject, 0)), action: s1ap.Refuse, says: "IE 999"},
		"IE, notify":               {pdu: request(mi, sn, rp, nb, raw(999, s1ap.Notify, 0)), says: "IE 999"},
		"IE, notify, no response":  {pdu: build(t, 35, 0, 0, raw(999, s1ap.Notify, 0)), action: s1ap.ProceedAndIndicate, says: "IE 999"},
		"IE, ignore, low bits 111": {pdu: request(raw(111+64, s1ap.Ignore, 0), mi, sn, rp, nb), says: "IE 175"},
		"later form of area":       {pdu: request(mi, sn, raw(113, s1ap.Ignore, 0x80, 1, 0), rp, nb), says: "later release"},
		"missing, reject":          {pdu: request(mi, sn, nb), action: s1ap.Refuse, says: "(RepetitionPeriod) is missing"},
		"missing, ignore":          {pdu: build(t, 14, 0, 0, raw(92, 0, 0)), says: "(Cause) is missing"},
		"repeated":                 {pdu: request(mi, sn, rp, nb, sn), action: s1ap.Refuse, says: "is repeated"},
		"repeated, lenient":        {codec: lenient, pdu: request(mi, mi, sn, rp, nb), action: s1ap.Refuse, says: "is repeated"},
		"misordered":               {pdu: request(mi, sn, nb, rp), action: s1ap.Refuse, says: "must follow RepetitionPeriod"},
		"misordered, lenient":      {codec: lenient, pdu: request(mi, sn, nb, rp), says: "lenient"},
		"empty flag":               {pdu: request(mi, sn, rp, nb, raw(142, 0)), action: s1ap.Indicate, says: "the value is empty"},
		"empty flag, lenient":      {codec: lenient, pdu: request(mi, sn, rp, nb, raw(142, 0)), says: "lenient"},
		"faulty response":          {pdu: response(mi), action: s1ap.Drop, says: "is missing"},
		"response with notify":     {pdu: response(mi, sn, raw(999, s1ap.Notify, 0)), action: s1ap.ProceedAndIndicate, says: "IE 999"},
		"faulty Error Indication":  {pdu: []byte{0, 15, 0x40, 9, 0}, action: s1ap.Drop, says: "ends early"},
		"Release 8, period 4096":   {codec: release8, pdu: request(mi, sn, raw(114, 0, 0x10, 0), nb, raw(286, s1ap.Ignore, 0, 0, 1)), says: "IE 286"},
		"Release 8, concurrent":    {codec: release8, pdu: request(mi, sn, rp, nb, raw(142, 0, 0)), action: s1ap.Refuse, says: "IE 142"},
		"Release 8, Kill":          {codec: release8, pdu: build(t, 43, 0, 0, mi, sn), action: s1ap.Indicate, says: "Kill Request"},
	} {
		t.Run(name, func(t *testing.T) {
			_, report := c.codec.Decode(c.pdu)
			assert.Equal(t, c.action, s1ap.ActionFor(&report))
			said := append(report.Errors, report.Notes...)
			require.NotEmpty(t, said)
			assert.Contains(t, said[0], c.says)
		})
	}
}

func TestWhatIsNotUnderstoodSurvives(t *testing.T) {
	for _, pdu := range [][]byte{
		build(t, 36, 0, 0, raw(900, s1ap.Ignore, 1), mi, sn, raw(901, s1ap.Notify, 2, 3), rp, nb, raw(902, s1ap.Ignore, make([]byte, 16384)...)),
		build(t, 36, 0, 0, mi, sn, raw(113, s1ap.Ignore, 0x80, 1, 0), rp, nb),
		build(t, 14, 0, 0, raw(2, s1ap.Ignore, 0x80, 1, 0), raw(92, 0, 0)), // a mandatory IE with a later value
	} {
		m, err := s1ap.Decode(pdu)
		require.NoError(t, err)
		assert.Equal(t, pdu, encode(t, m))
	}
}

func TestAMissingIEIsEncodedInItsPlace(t *testing.T) {
	cause, wait := raw(2, s1ap.Ignore, 0, 0), raw(65, s1ap.Ignore, 0x80) // a later value of Time To Wait
	m, err := s1ap.Decode(build(t, 17, s1ap.UnsuccessfulOutcome, 0, wait))
	require.NoError(t, err)
	assert.Equal(t, build(t, 17, s1ap.UnsuccessfulOutcome, 0, cause, wait), encode(t, m))
}

func TestEncodingRefusesWhatIsOutOfRange(t *testing.T) {
	for says, m := range map[string]s1ap.Message{
		"RepetitionPeriod":        &s1ap.WriteReplaceWarningRequest{RepetitionPeriod: 4096},
		"9601 is outside 1..9600": &s1ap.WriteReplaceWarningRequest{WarningMessageContents: make([]byte, 9601)},
		"cannot mix":              &s1ap.KillRequest{WarningAreaList: area.List{Cells: ecgis(1), EAIs: []cells.EAI{1}}},
		"28 bits":                 &s1ap.KillRequest{WarningAreaList: area.List{Cells: ecgis(1<<28, 1)}},
		"cannot hold NR cells":    &s1ap.KillRequest{WarningAreaList: area.List{Cells: ecgis(1), NRCells: []cells.NRCGI{{}}}},
		"or 5GS TAIs":             &s1ap.WriteReplaceWarningRequest{WarningAreaList: area.List{TAIs5GS: []cells.TAI5GS{{}}}},
		"65536 is outside":        &s1ap.KillRequest{WarningAreaList: area.List{EAIs: make([]cells.EAI, 65536)}},
		"PWSfailedECGIList":       &s1ap.PWSFailureIndication{},
		"PrintableString":         &s1ap.ENBConfigurationUpdate{ENBName: "a_b"},
	} {
		out, err := s1ap.Append([]byte{7}, m)
		assert.ErrorContains(t, err, says)
		assert.Equal(t, []byte{7}, out)
	}
}

func TestRandomRequestsRoundTrip(t *testing.T) {
	generate := rapid.Custom(func(t *rapid.T) *s1ap.WriteReplaceWarningRequest {
		number := func(most int) int { return rapid.IntRange(0, most).Draw(t, "number") }
		octets := func(n int) []byte { return append([]byte(nil), make([]byte, n)...) }
		m := &s1ap.WriteReplaceWarningRequest{ID: rapid.Make[pws.ID]().Draw(t, "id"), RepetitionPeriod: pws.Seconds(number(4095)),
			NumberOfBroadcastsRequested: uint16(number(65535)), ConcurrentWarningMessage: number(1) == 1, WarningSecurityInfo: octets(50 * number(1)),
			WarningMessageContents: octets(number(pws.MaxContents)), WarningAreaCoordinates: octets(number(pws.MaxCoordinates))}
		if number(1) == 1 {
			m.ExtendedRepetitionPeriod, m.WarningType = pws.Some(pws.Seconds(131071-number(126975))), pws.Some(pws.WarningType(number(65535)))
		}
		list, form, p, first := &m.WarningAreaList, number(2), rapid.Make[cells.PLMN]().Draw(t, "plmn"), number(1<<28-1)
		for i := range number(3000) {
			switch n := first ^ i*89; form {
			case 0:
				list.Cells = append(list.Cells, cells.ECGI{PLMN: p, Cell: cells.CellIdentity(n)})
			case 1:
				list.TAIs = append(list.TAIs, cells.TAI{PLMN: p, TAC: cells.TAC(n)})
			default:
				list.EAIs = append(list.EAIs, cells.EAI(n)&cells.MaxEAI)
			}
		}
		return m
	})
	for seed := range 300 {
		m := generate.Example(seed)
		got, err := s1ap.Decode(encode(t, m))
		require.NoError(t, err, "seed %d", seed)
		require.Equal(t, m, got, "seed %d", seed)
	}
}

func fifteenPages(n int) *s1ap.WriteReplaceWarningRequest {
	return &s1ap.WriteReplaceWarningRequest{ID: warning, WarningAreaList: area.List{Cells: ecgis(make([]cells.CellIdentity, n)...)},
		RepetitionPeriod: 30, NumberOfBroadcastsRequested: 100, DataCodingScheme: pws.Some[pws.DataCodingScheme](1),
		WarningMessageContents: make([]byte, 1246), ConcurrentWarningMessage: true}
}

// leastAllocs allows for the race detector, under which a sync.Pool drops items at random.
func leastAllocs(f func()) float64 {
	least := testing.AllocsPerRun(1, f)
	for range 30 {
		least = min(least, testing.AllocsPerRun(1, f))
	}
	return least
}

func TestAllocations(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		m := fifteenPages(n)
		pdu := encode(t, m)
		var err error
		assert.LessOrEqual(t, leastAllocs(func() { _, err = s1ap.Decode(pdu) }), 2.0)
		require.NoError(t, err)
		assert.Zero(t, leastAllocs(func() { pdu, err = s1ap.Append(pdu[:0], m) }))
		require.NoError(t, err)
	}
}

var sizes = map[string]int{"cells=1": 1, "cells=1000": 1000}

func BenchmarkDecode(b *testing.B) {
	for name, n := range sizes {
		b.Run(name, func(b *testing.B) {
			pdu := encode(b, fifteenPages(n))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := s1ap.Decode(pdu); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkEncode(b *testing.B) {
	for name, n := range sizes {
		b.Run(name, func(b *testing.B) {
			m := fifteenPages(n)
			pdu := encode(b, m)
			b.ReportAllocs()
			for b.Loop() {
				pdu, _ = s1ap.Append(pdu[:0], m)
			}
		})
	}
}

func FuzzDecode(f *testing.F) {
	for name := range messages() {
		f.Add(vector(f, name))
	}
	f.Add(vector(f, "ext_cells"))
	f.Fuzz(func(t *testing.T, pdu []byte) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, report := s1ap.Codec{}.Decode(pdu)
		runtime.ReadMemStats(&after)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<17+256*len(pdu)))
		_, lenient := s1ap.Codec{Lenient: true}.Decode(pdu)
		if report.Err() != nil {
			require.NotEqual(t, s1ap.Proceed, s1ap.ActionFor(&report))
			return
		}
		require.NoError(t, lenient.Err())
		require.NotEmpty(t, s1ap.Show(m).Name)
		again := encode(t, m)
		got, second := s1ap.Codec{}.Decode(again)
		require.NoError(t, second.Err())
		require.Equal(t, s1ap.Show(m), s1ap.Show(got))
		require.Equal(t, again, encode(t, got))
	})
}
