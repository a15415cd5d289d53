package enb_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// vectors are the NGAP messages that pycrate encoded for the nodes below.
func vectors(t testing.TB) map[string][]byte {
	text, err := os.ReadFile("../ngap/testdata/vectors.txt")
	require.NoError(t, err)
	all := map[string][]byte{}
	for line := range strings.Lines(string(text)) {
		if f := strings.Fields(line); len(f) == 2 {
			all[f[0]] = testtool.Hex(t, f[1])
		}
	}
	return all
}

var gnb411 = cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 411, Bits: 22}}

func nrCGI(local uint32) cells.NRCGI { return cells.NRCGI{PLMN: plmn, Cell: gnb411.GNB.Cell(local)} }

func newGNB(t *testing.T, o enb.Options) *enb.ENB {
	config := cells.NewGNB(gnb411, cells.NewNRCell(nrCGI(1), 1), cells.NewNRCell(nrCGI(2), 0x010203), cells.NewNRCell(nrCGI(3), 1))
	config.Name, config.Cells[0].EAIs, config.Cells[1].EAIs = "gnb411", []cells.EAI{0x130001}, []cells.EAI{0x130001}
	g, err := enb.New(config, o)
	require.NoError(t, err)
	return g
}

func newNgENB(t *testing.T, o enb.Options) *enb.ENB {
	id := cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: 412}}
	e, err := enb.New(cells.ENB{ID: id, NG: &cells.NG{}, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: plmn, Cell: id.ENB.Cell(1)}, TAC5GS: 1}}}, o)
	require.NoError(t, err)
	return e
}

func ngPDU(t *testing.T, m ngap.Message) []byte {
	pdu, err := ngap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

// endless asks for the vectors' warning in these cells, or in all, every 10 s.
func endless(t *testing.T, locals ...uint32) []byte {
	var list area.List
	for _, local := range locals {
		list.Add(nrCGI(local).CGI())
	}
	return ngPDU(t, &ngap.WriteReplaceWarningRequest{ID: id(0x4001), WarningAreaList: list, RepetitionPeriod: 10, ConcurrentWarningMessage: true,
		DataCodingScheme: pws.Some[pws.DataCodingScheme](1), WarningMessageContents: []byte{1}})
}

func TestNGAPAnswersAreAnotherEncodersBytes(t *testing.T) {
	v := vectors(t)
	same := func(name string, got []byte) {
		t.Helper()
		require.NotEmpty(t, v[name], name)
		assert.Equal(t, v[name], got, name)
	}
	for _, name := range []string{"wrw-all", "wrw-nr-cells", "wrw-tais", "wrw-eais"} {
		same(name+"-resp", newGNB(t, enb.Options{}).Receive(0, v[name+"-req"]))
	}
	same("wrw-eutra-cells-resp", newNgENB(t, enb.Options{}).Receive(0, v["wrw-eutra-cells-req"]))
	same("wrw-eutra-cells-resp-gnb", newGNB(t, enb.Options{}).Receive(0, v["wrw-eutra-cells-req"]))
	same("setup-req-gnb", ngPDU(t, enb.NGSetupRequest(newGNB(t, enb.Options{}).Config())))
	same("setup-req-ngenb", ngPDU(t, enb.NGSetupRequest(newNgENB(t, enb.Options{}).Config())))

	const week = 7 * 24 * 3600 * cells.Second
	g := newGNB(t, enb.Options{})
	g.Receive(0, endless(t, 2))
	g.Receive(2*week, endless(t, 1, 3))
	same("cancel-tais-resp", g.Receive(2*week+25*cells.Second, v["cancel-tais-req"]))
	g.Receive(3*week, endless(t))
	same("cancel-eais-resp", g.Receive(3*week+65*cells.Second, v["cancel-eais-req"]))

	g = newGNB(t, enb.Options{Release: 8}) // which is S1AP's
	g.Receive(0, endless(t, 1, 2))
	same("cancel-all-resp", g.Receive(25*cells.Second, v["cancel-all-req"]))
	same("reset-part-ack", g.Receive(25*cells.Second, v["reset-part"]))
	same("amf-config-update-ack", g.Receive(25*cells.Second, ngPDU(t, &ngap.AMFConfigurationUpdate{AMFName: "a"})))
	same("restart", g.Restart(25*cells.Second, 1, 0)[0])
	same("failure", g.Fail(25*cells.Second, 2)[0])
	same("error-missing-ie", g.Receive(25*cells.Second, testtool.Hex(t, "00330015000003002300021100005f00023001002f00020001")))
}

func TestNodesBehindNGAPDecideInItsTerms(t *testing.T) {
	v := vectors(t)
	var said []string
	o := enb.Options{Release: 8, OnDecision: func(d enb.Decision) {
		if d.Cell <= 0 && d.Reason != enb.Matched {
			said = append(said, d.Text+" ("+d.Clause+")")
		}
	}}
	g := newGNB(t, o)
	for _, pdu := range [][]byte{v["wrw-all-req"], v["wrw-eutra-cells-req"], endless(t), v["cancel-all-req"], endless(t), v["setup-req-gnb"], v["wrw-all-resp"]} {
		g.Receive(0, pdu)
	}
	newNgENB(t, o).Receive(0, v["wrw-all-req"])
	const security = "the security information is dropped: NGAP has its receiver ignore it (TS 38.413 9.2.8.1)"
	const started = "starts SIB8 in 1 segment, every 10s until cancelled (TS 38.413 8.9.1.2)"
	require.Len(t, said, 10)
	assert.Equal(t, []string{security, "starts SIB6 alone (TS 38.413 8.9.1.2)",
		"no match: it is an NR cell, and the list has E-UTRA cells (TS 38.413 9.3.1.37)", started,
		"cancel-all stops 2 warnings; the count is reported as 0 (TS 38.413 8.9.2.2)", started}, said[:6])
	assert.Contains(t, said[6], "only a gNB or an ng-eNB sends")
	assert.Equal(t, []string{"Write-Replace Warning Response answers nothing that this gNB asked (TS 38.413 10.4)",
		security, "starts SIB10 alone (TS 38.413 8.9.1.2)"}, said[7:])
}

func TestALargeGNBSplitsItsRestartByTAIs(t *testing.T) {
	config := cells.NewGNB(gnb411)
	for i := range uint32(300) {
		c := cells.NewNRCell(nrCGI(i), cells.TAC5GS(i%256))
		for p := range byte(cells.MaxNRPLMNs - 1) {
			c.OtherPLMNs = append(c.OtherPLMNs, cells.PLMN{p % 10, 0xf2 + p/10, 0x10})
		}
		config.Cells = append(config.Cells, c)
	}
	g, err := enb.New(config, enb.Options{})
	require.NoError(t, err)
	var sizes []int
	for _, pdu := range g.Restart(0) {
		m, err := ngap.Decode(pdu)
		require.NoError(t, err)
		sizes = append(sizes, len(m.(*ngap.PWSRestartIndication).Cells), len(m.(*ngap.PWSRestartIndication).TAIs))
	}
	assert.Equal(t, []int{170, 2040, 130, 1560}, sizes)
	assert.Len(t, g.Fail(0), 1, "NGAP has room for all of a gNB's cells")
	assert.Equal(t, s1ap.PagingDRX(2), enb.NGSetupRequest(g.Config()).DefaultPagingDRX)
}

// Whatever a gNB or an ng-eNB is sent, its answer decodes, and only a warning's own procedures change what a cell holds.
func FuzzReceiveNGAP(f *testing.F) {
	for _, pdu := range vectors(f) {
		f.Add(pdu, false, false)
		f.Add(pdu, true, true)
	}
	f.Fuzz(func(t *testing.T, pdu []byte, ngENB, lenient bool) {
		testtool.InProportion(t, len(pdu))
		newNode := newGNB
		if ngENB {
			newNode = newNgENB
		}
		node := newNode(t, enb.Options{Lenient: lenient, OnDecision: func(enb.Decision) {}})
		node.Cell(0).Watch(func(scheduler.Frame) {})
		node.Receive(0, endless(t))
		before := slices.Collect(node.Cell(0).Warnings)
		require.Len(t, before, 1)
		if answer := node.Receive(0, pdu); answer != nil {
			decoded, err := ngap.Decode(answer)
			require.NoError(t, err)
			if p := decoded.Type().Procedure; p == ngap.ProcedureWriteReplaceWarning || p == ngap.ProcedurePWSCancel {
				node.AdvanceTo(3 * cells.Second)
				return
			}
		}
		require.Equal(t, before, slices.Collect(node.Cell(0).Warnings))
	})
}
