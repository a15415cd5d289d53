package writer

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func network(t require.TestingT) Network {
	n, err := scenario.ParseNetwork("n.yaml", []byte(`
plmn: 001-01
radio: {paging_cycle: rf32, other_si: [rf16, rf32]}
enbs:
  - {id: 411, name: "North (1)", cells: [{id: 1, tac: 7, eais: [010006], position: [-35.5, 139.25]}, {id: 2, tac: 8, radio: {tdd: sa1, sfn_offset: 9}}]}
  - {id: 5, kind: short_macro, plmn: 001-001, radio: {max_segment: 50}, cells: [{id: 600, tac: 1, plmns: [001-01]}]}
`))
	require.NoError(t, err)
	return Network{Cells: n.Network}
}

func reread(t require.TestingT, s Scenario) (*scenario.Scenario, string) {
	text, err := s.YAML()
	require.NoError(t, err)
	read, err := scenario.Parse(nil, "s.yaml", text)
	require.NoError(t, err, "%s", text)
	return read, string(text)
}

func TestRequestsKeepTheirBytes(t *testing.T) {
	n := network(t)
	dcs, contents, err := cbs.Encode("Flood: go\n\n  # now", "en")
	require.NoError(t, err)
	shapes, err := cbs.EncodeCoordinates(cbs.Area{Polygons: [][]cells.Position{slices.Repeat([]cells.Position{{Lat: 35.68, Lon: 139.77}, {Lat: -1, Lon: 2}}, 12), {{}, {Lat: 1}, {Lon: 1}}},
		Circles: []cbs.Circle{{Centre: cells.Position{Lat: 1.5, Lon: -2.25}, RadiusKm: 3}}})
	require.NoError(t, err)
	id, known := pws.ID{MessageIdentifier: 4370, SerialNumber: 0x3000}, n.Cells.ENBs()[1].Cells[0].ECGI
	for want, m := range map[string]s1ap.Message{
		"text: |-\n        Flood: go\n\n          # now\n": &s1ap.WriteReplaceWarningRequest{ID: id, DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents},
		"[35.68, 139.77], [-1, 2]":                         &s1ap.WriteReplaceWarningRequest{ID: id, WarningAreaCoordinates: shapes, ConcurrentWarningMessage: true},
		`contents: "00ff"`:                                 &s1ap.WriteReplaceWarningRequest{ID: id, DataCodingScheme: pws.Some(dcs), WarningMessageContents: []byte{0, 255}},
		"warning_type: 0x0200":                             &s1ap.WriteReplaceWarningRequest{ID: id, WarningType: pws.Some[pws.WarningType](0x200), ExtendedRepetitionPeriod: pws.Some[pws.Seconds](5000)},
		"001-001/9/9]":                                     &s1ap.KillRequest{ID: id, KillAllWarningMessages: true, WarningAreaList: area.List{Cells: []cells.ECGI{known, {PLMN: n.Cells.ENBs()[0].ID.PLMN, Cell: 0x909}}}},
		`raw: "002b`:                                       &s1ap.KillRequest{ID: id, Unknown: []s1ap.RawIE{{ID: 9000, Criticality: s1ap.Ignore, Value: []byte{1}, Position: 2}}},
	} {
		pdu, err := s1ap.Append(nil, m)
		require.NoError(t, err)
		read, text := reread(t, Scenario{Network: n, Steps: []Step{{At: 90500, MME: 1, Request: m}}})
		assert.Contains(t, text, want)
		assert.Equal(t, pdu, read.Steps[0].PDU, text)
		assert.Equal(t, cells.Time(90500), read.Steps[0].At)
		assert.Equal(t, 1, read.Steps[0].MME)
		assert.Equal(t, n.Cells.ENBs(), read.Network.ENBs())
	}
}

func TestTextStaysText(t *testing.T) {
	n := network(t)
	testtool.Check(t, func(t *rapid.T) {
		s := rapid.OneOf(rapid.StringN(1, 40, -1), rapid.StringOfN(rapid.RuneFrom([]rune("a \n\r\t#:-\"'\\|\u0085\u00a0\u2028\ufeff\uffff\x1b")), 1, 8, -1)).Draw(t, "text")
		read, text := reread(t, Scenario{Comment: s, Name: s, Network: n,
			Steps:  []Step{{Comment: s, Fail: []string{"001-01/411/1"}}},
			Expect: []Map{Map{}.With("cell", Word("all")).With("handsets", Map{}.noted("text", Text(s), s))}})
		assert.Equal(t, s, read.Name)
		assert.Equal(t, s, read.Expect[0].Text.Value)
		assert.NotContains(t, text, "\x1b")
	})
}
