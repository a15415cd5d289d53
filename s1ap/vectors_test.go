package s1ap_test

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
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
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

//go:embed testdata/vectors.txt
var vectorFile string

func vector(t testing.TB, name string) []byte {
	_, rest, ok := strings.Cut(vectorFile, "\n"+name+" ")
	require.True(t, ok, "no vector %s", name)
	return testtool.Hex(t, strings.Fields(rest)[0])
}

var (
	plmn    = cells.PLMN{0x00, 0xf1, 0x10}
	warning = pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}
)

func ecgis(ids ...cells.CellIdentity) (list []cells.ECGI) {
	for _, id := range ids {
		list = append(list, cells.ECGI{PLMN: plmn, Cell: id})
	}
	return list
}

func tai(tac cells.TAC) cells.TAI { return cells.TAI{PLMN: plmn, TAC: tac} }

func encode(t testing.TB, m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

// messages are the values of the vectors of the same names.
func messages() map[string]s1ap.Message {
	two, plmns := ecgis(1, 2), []cells.PLMN{plmn, {0x13, 0x40, 0x01}}
	enb := func(k cells.ENBKind) cells.GlobalENBID {
		return cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: k, Value: 411}}
	}
	diagnostics := &s1ap.CriticalityDiagnostics{ProcedureCode: pws.Some(s1ap.ProcedureWriteReplaceWarning),
		TriggeringMessage: pws.Some(s1ap.InitiatingMessage), ProcedureCriticality: pws.Some(s1ap.Reject),
		IEs: []s1ap.IEDiagnostic{{Criticality: s1ap.Reject, ID: 114, TypeOfError: s1ap.Missing}, {Criticality: s1ap.Notify, ID: 999}}}
	tas := []s1ap.SupportedTA{{TAC: 7, BroadcastPLMNs: plmns}, {TAC: 0x102, BroadcastPLMNs: plmns[:1]}}
	gummeis := []s1ap.ServedGUMMEI{{PLMNs: plmns, GroupIDs: []s1ap.MMEGroupID{0x8001}, Codes: []s1ap.MMECode{1, 2}}}
	failure := s1ap.Failure{Cause: s1ap.CauseUnknownPLMN, TimeToWait: pws.Some(s1ap.Wait10s)}
	ue := pws.Some[s1ap.UEID]
	connections := []s1ap.Connection{{MMEUEID: ue(1), ENBUEID: ue(70000)}, {ENBUEID: ue(0)}}
	all := map[string]s1ap.Message{
		"wrw_all": &s1ap.WriteReplaceWarningRequest{ID: warning, WarningAreaList: area.List{Cells: ecgis(0x19b01, cells.MaxCellIdentity)},
			RepetitionPeriod: 60, ExtendedRepetitionPeriod: pws.Some[pws.Seconds](8192), NumberOfBroadcastsRequested: 3,
			WarningType: pws.Some[pws.WarningType](0x580), WarningSecurityInfo: bytes.Repeat([]byte{7}, 50),
			DataCodingScheme: pws.Some[pws.DataCodingScheme](0x48), WarningMessageContents: []byte{1, 2, 3},
			ConcurrentWarningMessage: true, WarningAreaCoordinates: []byte{0xaa, 0xbb}},
		"kill_tais":      &s1ap.KillRequest{ID: warning, WarningAreaList: area.List{TAIs: []cells.TAI{tai(7), tai(65535)}}},
		"kill_eais":      &s1ap.KillRequest{ID: warning, WarningAreaList: area.List{EAIs: []cells.EAI{0x130001, 6}}},
		"kill_all":       &s1ap.KillRequest{ID: pws.ID{MessageIdentifier: 4371, SerialNumber: 0x52a7}, KillAllWarningMessages: true},
		"restart":        &s1ap.PWSRestartIndication{Cells: two, GlobalENBID: enb(cells.Macro), TAIs: []cells.TAI{tai(7)}, EAIs: []cells.EAI{6}},
		"error":          &s1ap.ErrorIndication{MMEUEID: ue(0xfffffffe), ENBUEID: ue(256), Cause: pws.Some(s1ap.CauseAbstractSyntaxErrorReject), CriticalityDiagnostics: diagnostics},
		"setup":          &s1ap.S1SetupRequest{GlobalENBID: enb(cells.Macro), ENBName: "enb 1", SupportedTAs: tas, DefaultPagingDRX: s1ap.DRX128},
		"setup_response": &s1ap.S1SetupResponse{MMEName: "m", ServedGUMMEIs: gummeis, RelativeMMECapacity: 255},
		"setup_failure":  &s1ap.S1SetupFailure{Failure: failure},
		"enb_update":     &s1ap.ENBConfigurationUpdate{ENBName: "enb 1", SupportedTAs: tas, DefaultPagingDRX: pws.Some(s1ap.DRX128)},
		"enb_ack":        &s1ap.ENBConfigurationUpdateAcknowledge{},
		"enb_failure":    &s1ap.ENBConfigurationUpdateFailure{Failure: failure},
		"mme_update":     &s1ap.MMEConfigurationUpdate{MMEName: "m", ServedGUMMEIs: gummeis, RelativeMMECapacity: pws.Some[uint8](9)},
		"mme_ack":        &s1ap.MMEConfigurationUpdateAcknowledge{Acknowledge: s1ap.Acknowledge{CriticalityDiagnostics: diagnostics}},
		"mme_failure":    &s1ap.MMEConfigurationUpdateFailure{Failure: failure},
		"reset_all":      &s1ap.Reset{Cause: s1ap.CauseOMIntervention},
		"reset_part":     &s1ap.Reset{Cause: 36, Connections: connections},
		"reset_ack":      &s1ap.ResetAcknowledge{Connections: connections},
		"overload_start": &s1ap.OverloadStart{OverloadAction: 4},
		"overload_stop":  &s1ap.OverloadStop{},
	}
	for kind := cells.Macro; kind <= cells.LongMacro; kind++ {
		all[fmt.Sprint("failure_", kind.Bits())] = &s1ap.PWSFailureIndication{Cells: two, GlobalENBID: enb(kind)}
	}
	for name, form := range map[string]func([]area.CellResult) area.Results{
		"cells": func(c []area.CellResult) area.Results { return area.Results{Cells: c} },
		"tais": func(c []area.CellResult) area.Results {
			return area.Results{TAIs: []area.TAIResult{{TAI: tai(7), Cells: c}}}
		},
		"eais": func(c []area.CellResult) area.Results {
			return area.Results{EAIs: []area.EAIResult{{EAI: 6, Cells: c}}}
		},
	} {
		all["completed_"+name] = &s1ap.WriteReplaceWarningResponse{ID: warning, BroadcastCompletedAreaList: form([]area.CellResult{{ECGI: two[0]}, {ECGI: two[1]}})}
		all["cancelled_"+name] = &s1ap.KillResponse{ID: warning, BroadcastCancelledAreaList: form([]area.CellResult{{ECGI: two[0], Broadcasts: 3}, {ECGI: two[1], Broadcasts: 65535}})}
	}
	return all
}

func TestVectorsBothWays(t *testing.T) {
	for name, m := range messages() {
		t.Run(name, func(t *testing.T) {
			pdu := vector(t, name)
			assert.Equal(t, pdu, encode(t, m))
			got, report := s1ap.Codec{}.Decode(pdu)
			assert.Equal(t, m, got)
			assert.Empty(t, append(report.Errors, report.Notes...))
			assert.Equal(t, s1ap.Name(m.Type()), s1ap.Show(m).Name)
			for cut := range pdu {
				_, err := s1ap.Decode(pdu[:cut])
				require.Error(t, err, "cut to %d octets", cut)
			}
		})
	}
}

func TestLongestLists(t *testing.T) {
	var lists [3]area.List
	for i := range area.MaxEntries {
		lists[0].Cells = append(lists[0].Cells, cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(i)})
		lists[1].TAIs = append(lists[1].TAIs, tai(cells.TAC(i)))
		lists[2].EAIs = append(lists[2].EAIs, cells.EAI(i))
	}
	for i, list := range lists {
		pdu := encode(t, &s1ap.KillRequest{ID: warning, WarningAreaList: list})
		sum := sha256.Sum256(pdu)
		assert.Equal(t, vector(t, fmt.Sprint("long", i)), sum[:])
		m, err := s1ap.Decode(pdu)
		require.NoError(t, err)
		got := m.(*s1ap.KillRequest).WarningAreaList
		assert.True(t, slices.Equal(list.Cells, got.Cells) && slices.Equal(list.TAIs, got.TAIs) && slices.Equal(list.EAIs, got.EAIs))
	}
}

func TestExtensionsInsideListItemsAreSkipped(t *testing.T) {
	// The first cell has an extension addition of one octet.
	addition := testtool.Hex(t, "002b0027000003006f0002111200700002400100714014 000001 80 00f110 0000001 0 10 01ff 00 00f110")
	addition = append(addition, 0, 0, 0, 0x20)
	addition[3], addition[22] = byte(len(addition)-4), byte(len(addition)-23)
	for _, c := range []struct {
		pdu  []byte
		want area.List
	}{
		{vector(t, "ext_cells"), area.List{Cells: ecgis(1, 2, 3, 4)}},
		{vector(t, "ext_tais"), area.List{TAIs: []cells.TAI{tai(1), tai(2)}}},
		{addition, area.List{Cells: ecgis(1, 2)}},
	} {
		m, err := s1ap.Decode(c.pdu)
		require.NoError(t, err)
		assert.Equal(t, c.want, m.(*s1ap.KillRequest).WarningAreaList)
	}
	_, err := s1ap.Decode(bytes.Replace(vector(t, "ext_tais"), []byte{0x03, 0xe7, 0x40}, []byte{0x03, 0xe7, 0x00}, 1))
	assert.ErrorContains(t, err, "IE 999 (an extension of WarningAreaList) is not comprehended and is marked reject")
}

func TestWiresharkDecodesEveryMessage(t *testing.T) {
	var file bytes.Buffer
	w := pcapwrite.NewWriter(&file, time.Unix(0, 0))
	var want [][]string
	all := messages()
	// Wireshark reads the contents and coordinates too, so they must be well formed.
	all["wrw_all"].(*s1ap.WriteReplaceWarningRequest).WarningMessageContents = append(append([]byte{1}, make([]byte, 82)...), 2)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		m := all[name]
		w.Message(trace.Message{Protocol: wire.S1AP, From: trace.Node{Role: trace.MME}, To: trace.Node{Role: trace.ENB}, PDU: encode(t, m)})
		want = append(want, []string{fmt.Sprint(uint8(m.Type().Kind)), fmt.Sprint(m.Type().Procedure)})
	}
	require.NoError(t, w.Err())
	path := filepath.Join(t.TempDir(), "s1ap.pcapng")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	got := testtool.Tshark(t, path, "!(_ws.malformed || _ws.expert.severity == error)", "s1ap.S1AP_PDU", "s1ap.procedureCode")
	for _, row := range got {
		row[1], _, _ = strings.Cut(row[1], ",") // Criticality Diagnostics has one too
	}
	assert.Equal(t, want, got)
}
