package listing

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func warning(t testing.TB, text string) *s1ap.WriteReplaceWarningRequest {
	dcs, contents, err := cbs.Encode(text, "")
	require.NoError(t, err)
	return &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: 0x3001}, RepetitionPeriod: 5,
		NumberOfBroadcastsRequested: 2, ConcurrentWarningMessage: true, DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents}
}

func encoded(t testing.TB, m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestAlphabetIsGuessed(t *testing.T) {
	for _, text := range []string{
		"Flood warning", "TEST", "Evacuate zone 12 now, by Route 9.", "Überflutung: Höhe suchen!", "Alerte à la crue",
		"地震です。強い揺れに備えてください。", "地震警报", "긴급 재난 문자", "Повітряна тривога", "تحذير من فيضان", "Προσοχή, σεισμός", "Uwaga: powódź", "อพยพทันที",
	} {
		format, err := explain.ParseFormat("cbdata")
		require.NoError(t, err)
		r := format.Decode(warning(t, text).WarningMessageContents, explain.Options{})
		assert.Equal(t, text, r.Text)
		assert.Contains(t, r.Notes[0], "the alphabet is a guess")
	}
}

func TestTextCannotDriveTheTerminal(t *testing.T) {
	const text = "a\x1b[2J\u009b\u202eb\nrefused: no"
	for _, asJSON := range []bool{false, true} {
		var out bytes.Buffer
		require.NoError(t, Hex([][]byte{encoded(t, warning(t, text))}, nil, explain.Options{}, NewPrinter(&out, asJSON, false)))
		assert.False(t, bytes.ContainsAny(out.Bytes(), "\x1b\u009b\u202e"))
		assert.NotContains(t, out.String(), "\nrefused")
		if asJSON {
			var r explain.Result
			require.NoError(t, json.Unmarshal(out.Bytes(), &r))
			assert.Equal(t, text, r.Text)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(f, warning(f, "Flood")))
	f.Add(testtool.Hex(f, "000240080000010001400105"))
	f.Add(testtool.Hex(f, "01 1112 3001 48 01"+ucs2Page+"0a 0a00 3028c0000300000000a0"))
	f.Add(testtool.Hex(f, "3001 1130 44 11 10c0 1113 0007"))
	f.Add(testtool.Hex(f, "3001 1100 0100"))
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		for _, name := range explain.FormatNames() {
			format, err := explain.ParseFormat(name)
			require.NoError(t, err)
			r := format.Decode(pdu, explain.Options{})
			require.Equal(t, r.Verdict == explain.Refused, r.Cause != "" && r.Clause != "" && len(r.Errors) > 0, name)
			require.True(t, json.Valid([]byte(Marshal(r, ""))))
		}
	})
}
