package enb_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// The tests here follow TS 36.413 clause 10.

func raw(id s1ap.ProtocolIEID, c s1ap.Criticality, value ...byte) s1ap.RawIE {
	return s1ap.RawIE{ID: id, Criticality: c, Value: value}
}

func build(t testing.TB, p s1ap.ProcedureCode, k s1ap.Kind, c s1ap.Criticality, ies ...s1ap.RawIE) []byte {
	pdu, err := ap.Envelope{Header: ap.Header{MessageType: s1ap.MessageType{Procedure: p, Kind: k}, Criticality: c}, IEs: ies}.Append(nil)
	require.NoError(t, err)
	return pdu
}

var (
	mi, sn, primary = raw(111, s1ap.Reject, 0x11, 0x12), raw(112, s1ap.Reject, 0, 2), raw(116, s1ap.Ignore, 1, 0x80)
	rp, nb          = raw(114, s1ap.Reject, 0, 60), raw(115, s1ap.Reject, 0, 1)
	reject, notify  = raw(999, s1ap.Reject, 0), raw(998, s1ap.Notify, 0)
	rejected        = s1ap.IEDiagnostic{Criticality: s1ap.Reject, ID: 999}
	notified        = s1ap.IEDiagnostic{Criticality: s1ap.Notify, ID: 998}
)

func indication(cause s1ap.Cause, p s1ap.ProcedureCode, c s1ap.Criticality, ies ...s1ap.IEDiagnostic) s1ap.Message {
	return &s1ap.ErrorIndication{Cause: pws.Some(cause), CriticalityDiagnostics: &s1ap.CriticalityDiagnostics{
		ProcedureCode: pws.Some(p), TriggeringMessage: pws.Some(s1ap.InitiatingMessage), ProcedureCriticality: pws.Some(c), IEs: ies}}
}

func TestWhatLeavesWarningsAlone(t *testing.T) {
	const abstract, tell, falsely = s1ap.CauseAbstractSyntaxErrorReject, s1ap.CauseAbstractSyntaxErrorIgnoreAndNotify, s1ap.CauseAbstractSyntaxErrorFalselyConstructedMessage
	write := func(ies ...s1ap.RawIE) []byte { return build(t, 36, 0, s1ap.Reject, ies...) }
	syntax := decode[*s1ap.ErrorIndication](t, testtool.Hex(t, "000f40080000010002400130"))
	missing := s1ap.IEDiagnostic{Criticality: s1ap.Reject, ID: 114, TypeOfError: s1ap.Missing}
	for _, c := range []struct {
		clause string
		pdu    []byte
		want   s1ap.Message
	}{
		{"10.2", write(mi, sn, rp, nb, primary)[:20], syntax},
		{"10.2", write(mi, sn, raw(114, 0, 0x10, 0), nb, primary), syntax},
		{"10.3.4.1A", []byte{0xff}, syntax},
		{"10.3.4.1", build(t, 200, 0, s1ap.Reject), indication(abstract, 200, s1ap.Reject)},
		{"10.3.4.1", build(t, 200, 0, s1ap.Notify), indication(tell, 200, s1ap.Notify)},
		{"10.3.4.1", build(t, 200, 0, s1ap.Ignore), nil},
		{"10.3.4.1", build(t, 29, 0, s1ap.Reject), indication(abstract, 29, s1ap.Reject)},
		{"10.3.4.1", build(t, 15, s1ap.SuccessfulOutcome, s1ap.Ignore), nil},
		{"10.3.4.2", write(mi, sn, rp, nb, primary, reject, notify, raw(997, s1ap.Ignore, 0)), indication(abstract, 36, s1ap.Reject, rejected, notified)},
		{"10.3.4.2", build(t, 43, 0, 0, mi, sn, raw(191, 0, 0), reject), indication(abstract, 43, s1ap.Reject, rejected)},
		{"10.3.4.2", build(t, 30, 0, 0, reject), &s1ap.MMEConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: abstract,
			CriticalityDiagnostics: &s1ap.CriticalityDiagnostics{IEs: []s1ap.IEDiagnostic{rejected}}}}},
		{"10.3.5", write(mi, sn, nb, primary, reject), indication(abstract, 36, s1ap.Reject, missing, rejected)},
		{"10.3.5", build(t, 36, s1ap.SuccessfulOutcome, 0, mi), nil},
		{"10.3.6", write(mi, sn, nb, rp, primary), indication(falsely, 36, s1ap.Reject)},
		{"10.3.6", write(mi, sn, rp, nb, primary, primary), indication(falsely, 36, s1ap.Reject)},
		{"10.4", build(t, 36, s1ap.SuccessfulOutcome, 0, mi, sn), nil},
		{"10.5", build(t, 15, 0, s1ap.Ignore, reject), nil},
		{"8.7.1", encode(t, &s1ap.Reset{}), &s1ap.ResetAcknowledge{}},
		{"8.7.2", encode(t, syntax), nil},
		{"8.7.5", encode(t, &s1ap.MMEConfigurationUpdate{}), &s1ap.MMEConfigurationUpdateAcknowledge{}},
		{"8.7.6", encode(t, &s1ap.OverloadStart{}), nil},
		{"8.7.7", build(t, 35, 0, 0, notify), indication(tell, 35, s1ap.Reject, notified)},
	} {
		t.Run(c.clause, func(t *testing.T) {
			r := newRig(t, enb.Options{})
			r.write(text(1, false))
			if answer := r.Receive(0, c.pdu); c.want == nil {
				assert.Nil(t, answer)
			} else {
				assert.Equal(t, encode(t, c.want), answer)
			}
			assert.Equal(t, "TS 36.413 "+c.clause, r.decisions[len(r.decisions)-1].Clause)
			r.wait(15)
			assert.Equal(t, counted(2, 0, 1, 2), r.kill(s1ap.KillRequest{ID: id(1)}).Cells)
		})
	}
}

func TestWhatIsTolerated(t *testing.T) {
	for _, c := range []struct {
		options enb.Options
		ies     []s1ap.RawIE
		want    *s1ap.CriticalityDiagnostics
	}{
		{ies: []s1ap.RawIE{mi, sn, raw(997, s1ap.Ignore, 0), rp, nb, primary}},
		{ies: []s1ap.RawIE{mi, sn, rp, nb, primary, notify}, want: &s1ap.CriticalityDiagnostics{IEs: []s1ap.IEDiagnostic{notified}}},
		{options: enb.Options{Lenient: true}, ies: []s1ap.RawIE{sn, mi, primary, rp, nb, raw(142, s1ap.Reject)}},
		{options: enb.Options{Release: 8}, ies: []s1ap.RawIE{mi, sn, raw(114, 0, 0x10, 0), nb, primary, raw(286, s1ap.Ignore, 0, 0, 1)}},
	} {
		r := newRig(t, c.options)
		want := &s1ap.WriteReplaceWarningResponse{ID: id(2), BroadcastCompletedAreaList: area.Results{Cells: counted(0, 0, 1, 2)}, CriticalityDiagnostics: c.want}
		assert.Equal(t, encode(t, want), r.Receive(0, build(t, 36, 0, 0, c.ies...)))
		assert.NotEmpty(t, r.said(enb.Tolerated).Text)
	}
}

func FuzzReceive(f *testing.F) {
	full := text(2, true)
	full.WarningType, full.WarningAreaCoordinates, full.WarningAreaList = pws.Some[pws.WarningType](0), []byte{1}, area.List{EAIs: []cells.EAI{1}}
	for i, m := range []s1ap.Message{full, text(3, false), &s1ap.KillRequest{ID: id(1), WarningAreaList: only(1, 2)}, &s1ap.KillRequest{KillAllWarningMessages: true},
		&s1ap.Reset{Connections: []s1ap.Connection{{ENBUEID: pws.Some[s1ap.UEID](1)}}}, &s1ap.MMEConfigurationUpdate{MMEName: "m"}, indication(0, 1, 0, notified)} {
		f.Add(encode(f, m), i == 1, i == 2)
	}
	f.Fuzz(func(t *testing.T, pdu []byte, release8, lenient bool) {
		testtool.InProportion(t, len(pdu))
		o := enb.Options{Lenient: lenient}
		if release8 {
			o.Release = 8
		}
		r := newRig(t, o)
		r.write(text(1, false))
		before := slices.Collect(r.Cell(1).Warnings)
		if answer := r.Receive(0, pdu); answer != nil {
			decoded, err := s1ap.Decode(answer)
			require.NoError(t, err)
			if p := decoded.Type().Procedure; p == s1ap.ProcedureWriteReplaceWarning || p == s1ap.ProcedureKill {
				r.wait(3)
				return
			}
		}
		require.Equal(t, before, slices.Collect(r.Cell(1).Warnings))
	})
}
