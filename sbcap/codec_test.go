package sbcap_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

func encode(t testing.TB, m sbcap.Message) []byte {
	pdu, err := sbcap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestVectors(t *testing.T) {
	for _, v := range vectors {
		t.Run(v.name, func(t *testing.T) {
			pdu := testtool.Hex(t, v.hex)
			assert.Equal(t, pdu, encode(t, v.value))
			m, report := sbcap.Codec{}.Decode(pdu)
			assert.Equal(t, v.value, m)
			assert.Empty(t, append(report.Errors, report.Notes...))
			for n := range pdu {
				_, err := sbcap.Decode(pdu[:n])
				require.Error(t, err, "cut at %d", n)
			}
		})
	}
}

func TestVectorsHaveEveryIE(t *testing.T) {
	seen := map[string]bool{}
	for _, v := range vectors {
		for _, n := range sbcap.Show(v.value).Children {
			seen[n.Name] = true
		}
	}
	for _, v := range vectors {
		for _, s := range sbcap.Specs(v.value) {
			assert.True(t, seen[s.Name], s.Name)
		}
	}
}

func TestWiresharkReadsEveryIE(t *testing.T) {
	var b bytes.Buffer
	w := pcapwrite.NewWriter(&b, time.Unix(0, 0))
	for _, v := range vectors {
		w.Message(trace.Message{Protocol: wire.SBcAP, To: trace.Node{Role: trace.MME}, PDU: encode(t, v.value)})
	}
	require.NoError(t, w.Err())
	file := filepath.Join(t.TempDir(), "sbcap.pcapng")
	require.NoError(t, os.WriteFile(file, b.Bytes(), 0o600))
	testtool.Clean(t, file)
	rows := testtool.Tshark(t, file, "", "sbc-ap.id", "sbc-ap.tAC_5GS", "sbc-ap.Cause")
	require.Len(t, rows, len(vectors))
	for i, v := range vectors {
		assert.Len(t, strings.Split(rows[i][0], ","), len(sbcap.Show(v.value).Children), v.name)
	}
	assert.Equal(t, []string{"5,11,10,7,34,35,36,38", "66051,9", ""}, rows[2])
	assert.Equal(t, "16", rows[8][2])
}

func TestAListOverAllOf5GSHasAnUnconstrainedLength(t *testing.T) {
	build := func(n int) (sbcap.Message, []byte) {
		m := &sbcap.WriteReplaceWarningIndication{ID: id}
		for i := range cells.NRCellIdentity(n) {
			m.BroadcastScheduledAreaList5GS.Cells = append(m.BroadcastScheduledAreaList5GS.Cells, area.CGIResult{CGI: cells.NRCGI{PLMN: plmn, Cell: i}.CGI()})
		}
		return m, encode(t, m)
	}
	_, pdu := build(200)
	assert.Equal(t, longListSum, fmt.Sprintf("%x", sha256.Sum256(pdu)))

	// X.691 11.9.3.8: a whole fragment is followed by a length of 0. A cell takes 8 octets, and the last of them is shared.
	m, pdu := build(16384)
	e, err := ap.Open(pdu, true)
	require.NoError(t, err)
	value := e.IEs[2].Value
	require.Len(t, value, 2+16384*8+1+1)
	assert.Equal(t, []byte{0x40, 0xc1}, value[:2])
	assert.Equal(t, []byte{0x03, 0xff, 0xf0, 0}, value[len(value)-4:])
	back, err := sbcap.Decode(pdu)
	require.NoError(t, err)
	assert.Equal(t, m, back)
}

func TestRelease8CountsBroadcastsFromOne(t *testing.T) {
	old, pdu := sbcap.Codec{Release: 8}, testtool.Hex(t, vectors[0].hex)
	m, report := old.Decode(pdu)
	require.NoError(t, report.Err())
	assert.EqualValues(t, 4, m.(*sbcap.WriteReplaceWarningRequest).NumberOfBroadcastsRequested)
	again, err := old.Append(nil, m)
	require.NoError(t, err)
	assert.Equal(t, pdu, again)

	_, err = old.Append(nil, &sbcap.WriteReplaceWarningRequest{})
	assert.ErrorContains(t, err, "0 is outside 1..65535")
	_, report = old.Decode(append(pdu[:len(pdu)-2], 0xff, 0xff))
	assert.ErrorContains(t, report.Err(), "65536 is outside")
}

// A TAI has no extension bit here, so its one flag is the first bit, where S1AP has the second.
func TestATAIWithExtensions(t *testing.T) {
	e, err := ap.Open(encode(t, &sbcap.StopWarningRequest{}), true)
	require.NoError(t, err)
	e.IEs = append(e.IEs, ap.RawIE{ID: 14, Value: testtool.Hex(t, "0001 80 00f110 0007 0000 03e7 40 01 00  00 00f110 0008")})
	pdu, err := e.Append(nil)
	require.NoError(t, err)
	m, err := sbcap.Decode(pdu)
	require.NoError(t, err)
	assert.Equal(t, tais, m.(*sbcap.StopWarningRequest).ListOfTAIs)
}

func TestConversionKeepsOnlyWhatS1APCarries(t *testing.T) {
	m := *vectors[1].value.(*sbcap.WriteReplaceWarningRequest)
	want := m.Warning
	want.RepetitionPeriod, m.Unknown = 4095, []ap.RawIE{{ID: 999}}
	assert.Equal(t, &sbcap.WriteReplaceWarningRequest{Warning: want}, sbcap.WriteReplaceFromS1AP(m.S1AP()))
	kill := &s1ap.KillRequest{ID: id, KillAllWarningMessages: true, Unknown: m.Unknown}
	assert.Equal(t, &s1ap.KillRequest{ID: id, KillAllWarningMessages: true}, sbcap.StopFromS1AP(kill).S1AP())
}

func TestEncodingRefusesWhatIsOutOfRange(t *testing.T) {
	for says, m := range map[string]sbcap.Message{
		"4097 is outside":        &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{RepetitionPeriod: 4097}},
		"21 is outside 1..20":    &sbcap.StopWarningRequest{Delivery: sbcap.Delivery{OMCID: make([]byte, 21)}},
		"cannot mix":             &sbcap.StopWarningRequest{Delivery: sbcap.Delivery{WarningAreaList5GS: area.List{Cells: ecgis, EAIs: eais}}},
		"24 bits":                &sbcap.StopWarningRequest{Delivery: sbcap.Delivery{ListOf5GSTAIs: []cells.TAI5GS{{TAC: 1 << 24}}}},
		"cannot hold NR cells":   &sbcap.StopWarningRequest{Kill: sbcap.Kill{WarningAreaList: area.List{NRCells: nrCells}}},
		"cannot hold EPS TAIs":   &sbcap.StopWarningRequest{Delivery: sbcap.Delivery{WarningAreaList5GS: area.List{TAIs: tais}}},
		"one TAI, not 2":         &sbcap.StopWarningRequest{Delivery: sbcap.Delivery{WarningAreaList5GS: area.List{TAIs5GS: tais5GS}}},
		"a list of E-UTRA cells": &sbcap.StopWarningIndication{BroadcastCancelledAreaList5GS: area.Results5GS{EAIs: []area.EAI5GSResult{{Cells: results5GS(0).Cells}}}},
		"36 bits":                &sbcap.PWSFailureIndication{Cells: ecgis, NRCells: []cells.NRCGI{{Cell: 1 << 36}}},
		"outside 22..32":         &sbcap.PWSFailureIndication{Cells: ecgis, GlobalGNBID: pws.Some(cells.GlobalGNBID{GNB: cells.GNBID{Bits: 33}})},
	} {
		_, err := sbcap.Append(nil, m)
		assert.ErrorContains(t, err, says)
	}
}

func TestDigests(t *testing.T) {
	for i, want := range map[int]string{
		1:  "Write-Replace Warning Request 4370/0x3001 for cell 001-01/411/1, 001-01/411/2 of eNB 001-01/411|",
		2:  "Write-Replace Warning Request 4370/0x3001 for NR cell 001-01/0xfedcba987, 001-01/0x000000001 of gNB 001-01/2796202 (22 bits)|",
		6:  "Write-Replace Warning Response 4370/0x3001|message-accepted; unknown tracking areas 001-01/8, 001-01/9",
		7:  "Stop Warning Response 4370/0x3001|parameter-not-recognised; IE 999 not-understood",
		11: "PWS Restart Indication|restarted 001-01/411/1, 001-01/411/2, 001-01/0xfedcba987, 001-01/0x000000001; areas 001-01/7, 001-01/9, 130001",
	} {
		d := wire.SBcAP.Digest(testtool.Hex(t, vectors[i].hex))
		assert.Equal(t, want, d.Title()+"|"+d.Result(nil))
	}
	noCause := wire.SBcAP.Digest(testtool.Hex(t, "2000000f 000002 000500021112 000b00023001"))
	assert.Contains(t, noCause.Problem, "(Cause) is missing")
	assert.Empty(t, noCause.Cause)
}

// FuzzDecode checks that what is accepted can be shown, and encodes to bytes that mean the same.
func FuzzDecode(f *testing.F) {
	for _, v := range vectors {
		f.Add(testtool.Hex(f, v.hex))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		wire.SBcAP.Digest(pdu)
		m, err := sbcap.Decode(pdu)
		if err != nil {
			return
		}
		sbcap.Show(m)
		once := encode(t, m)
		again, err := sbcap.Decode(once)
		require.NoError(t, err)
		require.Equal(t, once, encode(t, again))
	})
}

func TestClauses(t *testing.T) {
	const request = "000500021112 000b00023001 000a0002000a 000700020003"
	for hex, clause := range map[string]string{
		"00000009":        "4.5.2",
		"00630003 000000": "4.5.3.4.1",
		"60000003 000000": "4.5.3.4.2",
		"00000020 000005" + request + "03e7000100":   "4.5.3.4.3",
		"00000003 000000":                            "4.5.3.5",
		"00000021 000005" + request + "000700020003": "4.5.3.6",
		"00024009":                   "4.5.5",
		"00024008 000001 03e7000100": "4.5.5",
	} {
		_, report := sbcap.Codec{}.Decode(testtool.Hex(t, hex))
		assert.Equal(t, "TS 29.168 "+clause, sbcap.Clause(&report), hex)
	}
}
