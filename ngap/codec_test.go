package ngap_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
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
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Made for this project with pycrate: a Supported TA with RAT Information, marked reject; NR cells 1 to 5,
// of which 2 and 5 have an unknown extension; and the NG Setup of an N3IWF.
const (
	withRATInformation = "0015002c000003001b00084000f110000019c00066001400400000010000f11000000008000000b30001400015400140"
	extendedCells      = "0020004e000003002300021112005f00024001007a403b2000040000f11000066c001400f11000066c0020000003e74001070000f11000066c003000f11000066c004400f11000066c0050000003e7400107"
	fromAnN3IWF        = "00150024000003001b00078000f1100000800066000d00000000010000f110000000080015400140"
)

func raw(id s1ap.ProtocolIEID, c s1ap.Criticality, value ...byte) s1ap.RawIE {
	return s1ap.RawIE{ID: id, Criticality: c, Value: value}
}

func TestClause10(t *testing.T) {
	build := func(p s1ap.ProcedureCode, c s1ap.Criticality, ies ...s1ap.RawIE) []byte {
		pdu, err := ap.Envelope{Header: ap.Header{MessageType: ap.Initiating(p), Criticality: c}, IEs: ies}.Append(nil)
		require.NoError(t, err)
		return pdu
	}
	mi, sn, rp, nb := raw(35, 0, 0x11, 0x12), raw(95, 0, 0x40, 1), raw(87, 0, 0, 60), raw(47, 0, 0, 1)
	laterArea := func(c s1ap.Criticality) s1ap.RawIE { return raw(122, s1ap.Ignore, 0x80, 0x03, 0xe7, byte(c)<<6, 1, 0) }
	for name, c := range map[string]struct {
		pdu    []byte
		action s1ap.Action
		says   string
	}{
		"period too long":        {build(51, 0, mi, sn, raw(87, 0, 0x80, 2, 0, 0), nb), s1ap.Indicate, "131072 is outside 0..131071"},
		"S1AP's period":          {build(51, 0, mi, sn, raw(87, 0, 0x40, 0), nb), s1ap.Indicate, "ends early"},
		"missing":                {build(51, 0, mi, sn, nb), s1ap.Refuse, "IE 87 (RepetitionPeriod) is missing"},
		"misordered":             {build(51, 0, mi, sn, nb, rp), s1ap.Refuse, "must follow RepetitionPeriod"},
		"a sixth form of area":   {build(51, 0, mi, sn, raw(122, s1ap.Ignore, 0xa0), rp, nb), s1ap.Indicate, "5 is outside 0..4"},
		"later area, ignore":     {build(51, 0, mi, sn, laterArea(s1ap.Ignore), rp, nb), s1ap.Proceed, "IE 999 (an alternative of WarningAreaList)"},
		"later area, reject":     {build(51, 0, mi, sn, laterArea(s1ap.Reject), rp, nb), s1ap.Refuse, "IE 999 (an alternative of WarningAreaList)"},
		"later Cancel-All value": {build(32, 0, mi, sn, raw(14, 0, 0x80)), s1ap.Refuse, "later release"},
		"another procedure":      {build(24, s1ap.Ignore), s1ap.Drop, "Paging"},
		"an N3IWF":               {testtool.Hex(t, fromAnN3IWF), s1ap.Refuse, "IE 27 (GlobalRANNodeID"},
	} {
		_, report := ngap.Codec{}.Decode(c.pdu)
		assert.Equal(t, c.action, ngap.ActionFor(&report), name)
		assert.Contains(t, strings.Join(append(report.Errors, report.Notes...), "; "), c.says, name)
	}
	_, report := ngap.Codec{}.Decode(build(51, 0, mi, sn, nb))
	assert.Equal(t, vectors(t)["error-missing-ie"], encode(t, ngap.NewErrorIndication(&report)))
}

func TestExtensionsLeaveTheRestAsItIs(t *testing.T) {
	m, err := ngap.Decode(testtool.Hex(t, extendedCells))
	require.NoError(t, err)
	assert.Equal(t, []cells.NRCGI{nr(1), nr(2), nr(3), nr(4), nr(5)}, m.(*ngap.PWSCancelRequest).WarningAreaList.NRCells)
	m, err = ngap.Decode(testtool.Hex(t, withRATInformation))
	require.NoError(t, err)
	assert.Equal(t, messages()["setup-req-ngenb"], m)
}

func TestTheLongestListIsAsPycrateEncodesIt(t *testing.T) {
	m := &ngap.PWSCancelRequest{ID: cmas}
	for local := range uint32(area.MaxEntries) {
		m.WarningAreaList.NRCells = append(m.WarningAreaList.NRCells, nr(local))
	}
	pdu := encode(t, m)
	assert.Equal(t, "d14532c5ee93d96b13a91e9ba52835742f204afa18469b319d6561c09f280e33", fmt.Sprintf("%x", sha256.Sum256(pdu)))
	got, err := ngap.Decode(pdu)
	require.NoError(t, err)
	assert.True(t, slices.Equal(m.WarningAreaList.NRCells, got.(*ngap.PWSCancelRequest).WarningAreaList.NRCells))
}

func TestEncodingRefusesWhatNGAPCannotCarry(t *testing.T) {
	cancel := func(l area.List) ngap.Message { return &ngap.PWSCancelRequest{WarningAreaList: l} }
	for says, m := range map[string]ngap.Message{
		"cannot hold EPS TAIs":       cancel(area.List{TAIs: make([]cells.TAI, 1)}),
		"cannot mix":                 cancel(area.List{Cells: []cells.ECGI{eutra}, NRCells: []cells.NRCGI{nr(1)}}),
		"36 bits":                    cancel(area.List{NRCells: []cells.NRCGI{{Cell: 1 << 36}, nr(1)}}),
		"24 bits":                    cancel(area.List{TAIs5GS: tais(1 << 24)}),
		"131072 is outside":          write(area.List{}, 131072),
		"is in a list of NR cells":   &ngap.PWSCancelResponse{BroadcastCancelledAreaList: area.Results5GS{Cells: append(counted(0, 1), area.CGIResult{CGI: eutra.CGI()})}},
		"257 is outside 1..256":      &ngap.PWSFailureIndication{Cells: make([]cells.CGI, 257)},
		"cannot have the home id":    &ngap.NGSetupRequest{GlobalRANNodeID: ngENB(cells.Home, 1)},
		"does not fit in 22 bits":    &ngap.NGSetupRequest{GlobalRANNodeID: cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{GNB: cells.GNBID{Value: 1 << 22, Bits: 22}}}},
		"sliceSupportList":           &ngap.AMFConfigurationUpdate{PLMNSupport: make([]ngap.PLMNSlices, 1)},
		"0x400 does not fit in 10 b": &ngap.AMFStatusIndication{UnavailableGUAMIs: []ngap.UnavailableGUAMI{{GUAMI: ngap.GUAMI{Set: 1024}}}},
	} {
		out, err := ngap.Append([]byte{7}, m)
		assert.ErrorContains(t, err, says)
		assert.Equal(t, []byte{7}, out)
	}
}

func TestALongPeriodIsExtendedInS1AP(t *testing.T) {
	m := write(area.List{}, 4096)
	assert.Equal(t, pws.Some[pws.Seconds](4096), m.S1AP().ExtendedRepetitionPeriod)
	assert.Equal(t, m, ngap.WriteReplaceFromS1AP(m.S1AP()))
}

func TestWiresharkReadsEveryMessage(t *testing.T) {
	var b bytes.Buffer
	w, values := pcapwrite.NewWriter(&b, time.Unix(0, 0)), messages()
	names := slices.Sorted(maps.Keys(values))
	for _, name := range names {
		w.Message(trace.Message{Protocol: wire.NGAP, From: trace.PoolAMF(0), PDU: encode(t, values[name])})
	}
	require.NoError(t, w.Err())
	file := filepath.Join(t.TempDir(), "ngap.pcapng")
	require.NoError(t, os.WriteFile(file, b.Bytes(), 0o600))
	testtool.Clean(t, file)
	rows := testtool.Tshark(t, file, "", "ngap.id", "ngap.RepetitionPeriod", "ngap.WarningMessageContents.decoded_page")
	require.Len(t, rows, len(names))
	for i, name := range names {
		assert.Len(t, strings.FieldsFunc(rows[i][0], func(c rune) bool { return c == ',' }), len(ngap.Show(values[name]).Children), name)
	}
	assert.Equal(t, []string{"35,95,122,87,47,20,123,17,141", "131071", "TEST"}, rows[slices.Index(names, "wrw-nr-cells-req")])
}

func TestDigests(t *testing.T) {
	n, err := cells.NewNetwork([]cells.ENB{cells.NewGNB(gnb.GNB, cells.NewNRCell(nr(1), 1))})
	require.NoError(t, err)
	for name, want := range map[string]string{
		"wrw-tais-req":              "Write-Replace Warning Request 4370/0x4001 for 5GS TAI 001-01/66051|",
		"cancel-all-req":            "PWS Cancel Request 4370/0x4001 for all warnings in every cell|",
		"cancel-eais-resp":          "PWS Cancel Response 4370/0x4001|cancelled 411/1 after 7, 001-01/0x00066c002 after 7; areas 130001",
		"error-missing-ie":          "Error Indication|abstract-syntax-error-reject; IE 87 missing",
		"amf-config-update-failure": "AMF Configuration Update Failure|radioNetwork/slice-not-supported",
		"error-ue":                  "Error Indication|radioNetwork/46",
	} {
		d := wire.NGAP.Digest(vectors(t)[name])
		assert.Equal(t, want, d.Title()+"|"+d.Result(n))
	}
}

func TestAllocations(t *testing.T) {
	var d ngap.Decoder
	pdu, m := vectors(t)["wrw-nr-cells-req"], messages()["wrw-nr-cells-req"]
	buffer, decoding, encoding := bytes.Clone(pdu), 9.0, 9.0
	for range 30 { // under the race detector a sync.Pool drops items at random
		decoding = min(decoding, testing.AllocsPerRun(1, func() { d.Decode(pdu) }))
		encoding = min(encoding, testing.AllocsPerRun(1, func() { buffer, _ = ngap.Append(buffer[:0], m) }))
	}
	assert.Equal(t, 1.0, decoding, "the list of cells")
	assert.Zero(t, encoding)
	assert.Equal(t, pdu, buffer)
}

// FuzzDecode checks that what is accepted can be shown, and encodes to bytes that mean the same.
func FuzzDecode(f *testing.F) {
	for _, pdu := range vectors(f) {
		f.Add(pdu)
	}
	for _, pdu := range []string{withRATInformation, extendedCells, fromAnN3IWF} {
		f.Add(testtool.Hex(f, pdu))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		wire.NGAP.Digest(pdu)
		m, report := ngap.Codec{}.Decode(pdu)
		if ngap.Show(m); report.Err() != nil {
			require.NotEqual(t, s1ap.Proceed, ngap.ActionFor(&report))
			return
		}
		once := encode(t, m)
		again, err := ngap.Decode(once)
		require.NoError(t, err)
		require.Equal(t, once, encode(t, again))
	})
}
