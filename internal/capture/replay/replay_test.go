package replay

import (
	"bufio"
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

func toENB(at cells.Time, mme, enb int, pdu []byte) trace.Message {
	return trace.Message{At: at, Protocol: wire.S1AP, From: trace.Node{Role: trace.MME, Index: mme}, To: trace.Node{Role: trace.ENB, Index: enb}, PDU: pdu}
}

func fromENB(enb int, pdu []byte) trace.Message {
	return trace.Message{Protocol: wire.S1AP, From: trace.Node{Role: trace.ENB, Index: enb}, To: trace.Node{Role: trace.MME}, PDU: pdu}
}

func onSBc(t *testing.T, at cells.Time, m sbcap.Message) trace.Message {
	pdu, err := sbcap.Append(nil, m)
	require.NoError(t, err)
	return trace.Message{At: at, Protocol: wire.SBcAP, From: trace.Node{Role: trace.CBC}, To: trace.Node{Role: trace.MME}, PDU: pdu}
}

func replayed(t *testing.T, messages ...trace.Message) (*scenario.Scenario, string) {
	var b bytes.Buffer
	w := pcapwrite.NewWriter(&b, time.Unix(1e9, 0))
	for _, m := range messages {
		w.Message(m)
	}
	require.NoError(t, w.Err())
	yaml, _, err := Scenario("c: #\n.pcap", bufio.NewReader(&b), nil, wire.Options{})
	require.NoError(t, err)
	s, err := scenario.Parse(nil, "replay.yaml", yaml)
	require.NoError(t, err, "%s", yaml)
	return s, string(yaml)
}

func TestCopiesMergeAndOrderIsKept(t *testing.T) {
	m := warning(t, "Flood")
	write, kill := encoded(t, m), encoded(t, &s1ap.KillRequest{ID: m.ID})
	s, _ := replayed(t, toENB(5000, 0, 0, write), toENB(5003, 0, 1, write), toENB(5010, 1, 0, write),
		toENB(5020, 0, 2, kill), toENB(5030, 0, 2, write), toENB(9000, 0, 0, write[:20]))
	type step struct {
		at   cells.Time
		mme  int
		enbs []int
		pdu  []byte
	}
	var got []step
	for _, p := range s.Steps {
		got = append(got, step{p.At, p.MME, p.ENBs, p.PDU})
	}
	assert.Equal(t, []step{{0, 0, []int{0, 1}, write}, {10, 1, []int{0}, write}, {20, 0, []int{2}, kill}, {30, 0, []int{2}, write}, {4000, 0, []int{0}, write[:20]}}, got)
}

func TestUnansweredAreasGetCells(t *testing.T) {
	other := cells.PLMN{0x62, 0xf2, 0x20}
	var manyTAIs []cells.TAI
	var manyEAIs []cells.EAI
	for i := range 300 {
		manyTAIs, manyEAIs = append(manyTAIs, cells.TAI{PLMN: other, TAC: cells.TAC(i + 1)}), append(manyEAIs, cells.EAI(i))
	}
	for _, list := range []area.List{{TAIs: manyTAIs}, {EAIs: manyEAIs}, {Cells: []cells.ECGI{{PLMN: other, Cell: 0x19b02}, {PLMN: testPLMN, Cell: 0x500}}}} {
		m := warning(t, "Flood")
		m.WarningAreaList = list
		for _, request := range []trace.Message{toENB(0, 0, 0, encoded(t, m)), onSBc(t, 0, sbcap.WriteReplaceFromS1AP(m))} {
			s, yaml := replayed(t, request)
			assert.Equal(t, encoded(t, m), s.Steps[0].PDU)
			assert.Nil(t, s.Steps[0].ENBs, yaml)
			var has area.List
			for _, e := range s.Network.ENBs() {
				for _, c := range e.Cells {
					has.Cells, has.EAIs = append(has.Cells, c.ECGI), append(has.EAIs, c.EAIs...)
					has.TAIs = append(has.TAIs, cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC})
				}
			}
			assert.Subset(t, has.Cells, list.Cells)
			assert.Subset(t, has.TAIs, list.TAIs)
			assert.Subset(t, has.EAIs, list.EAIs)
		}
	}
}

func TestNetworkComesFromSetupAndAnswers(t *testing.T) {
	id := cells.GlobalENBID{PLMN: testPLMN, ENB: cells.ENBID{Kind: cells.ShortMacro, Value: 9}}
	took, left := cells.ECGI{PLMN: testPLMN, Cell: id.ENB.Cell(700)}, cells.ECGI{PLMN: testPLMN, Cell: id.ENB.Cell(3)}
	m := warning(t, "Flood")
	m.WarningAreaList.Cells = []cells.ECGI{took, left}
	_, yaml := replayed(t,
		fromENB(0, encoded(t, &s1ap.S1SetupRequest{GlobalENBID: id, ENBName: "roof", DefaultPagingDRX: s1ap.DRX32,
			SupportedTAs: []s1ap.SupportedTA{{TAC: 7, BroadcastPLMNs: []cells.PLMN{testPLMN}}}})),
		onSBc(t, 0, sbcap.WriteReplaceFromS1AP(m)), toENB(1, 0, 0, encoded(t, m)),
		fromENB(0, encoded(t, &s1ap.WriteReplaceWarningResponse{ID: m.ID, BroadcastCompletedAreaList: area.Results{Cells: []area.CellResult{{ECGI: took}}}})))
	assert.Contains(t, yaml, `
  radio: {paging_cycle: rf32}
  enbs:
    - id: 9
      kind: short_macro
      name: "roof"
      cells:
        - {id: 700, tac: 7}
steps:
  # Frame 3
`)
	assert.NotContains(t, yaml, "SBc-AP")
}

func TestRequestThatTheMMERefusedIsLeftOut(t *testing.T) {
	m := warning(t, "Flood")
	s, yaml := replayed(t, onSBc(t, 0, sbcap.WriteReplaceFromS1AP(m)),
		onSBc(t, 1, &sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: m.ID, Cause: sbcap.CauseMMECapacityExceeded}}),
		onSBc(t, 2, sbcap.StopFromS1AP(&s1ap.KillRequest{ID: pws.ID{MessageIdentifier: 1}})))
	assert.Len(t, s.Steps, 1)
	assert.Contains(t, yaml, "an MME or an AMF refuses: 1")
}

func TestIndicationsBecomeOutages(t *testing.T) {
	id := cells.GlobalENBID{PLMN: testPLMN, ENB: cells.ENBID{Value: 9}}
	failure := fromENB(0, encoded(t, &s1ap.PWSFailureIndication{GlobalENBID: id, Cells: []cells.ECGI{{PLMN: testPLMN, Cell: 0x902}}}))
	failure.At = 3000
	s, _ := replayed(t, toENB(1000, 0, 0, encoded(t, warning(t, "Flood"))), failure, failure)
	require.Len(t, s.Steps, 2)
	assert.Equal(t, scenario.Fail, s.Steps[1].Action)
	assert.Equal(t, 2*cells.Second, s.Steps[1].At)
	assert.Equal(t, "9/2", s.Network.Label(s.Steps[1].Cells[0]))
}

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
