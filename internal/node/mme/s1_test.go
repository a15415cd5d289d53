package mme_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func TestSetup(t *testing.T) {
	r := newRig(t, mme.Options{Name: "core", PLMNs: []cells.PLMN{home}})
	assert.Equal(t, []sent{to(&s1ap.S1SetupFailure{Failure: s1ap.Failure{Cause: s1ap.CauseUnknownPLMN}}, 4)}, r.enb(4, setup(104, abroad, 7)))
	assert.Contains(t, r.texts, "440-10/7, and this MME serves only 001-01")
	assert.Equal(t, []mme.Peer{1, 2, 3}, r.reaches())
	assert.Equal(t, []sent{to(&s1ap.S1SetupResponse{MMEName: "core", RelativeMMECapacity: 255,
		ServedGUMMEIs: []s1ap.ServedGUMMEI{{PLMNs: []cells.PLMN{home}, GroupIDs: []s1ap.MMEGroupID{0x8001}, Codes: []s1ap.MMECode{1}}}}, 4)}, r.enb(4, setup(104, home, 7)))
	assert.Equal(t, []mme.Peer{1, 2, 4}, r.reaches(7))
}

func TestAnyPLMNAndAnImproperNameAreAccepted(t *testing.T) {
	r, m := newRig(t, mme.Options{}), setup(104, abroad, 7, 8)
	m.ENBName = "eNB-1"
	out := r.call(r.FromENB, 4, bytes.Replace(encode(t, m), []byte("B-1"), []byte("B_1"), 1))
	assert.Equal(t, []cells.PLMN{abroad}, out[0].message.(*s1ap.S1SetupResponse).ServedGUMMEIs[0].PLMNs)
	assert.Equal(t, []string{"tolerated", "set_up"}, r.reasons)
}

func TestANewLinkReplacesTheOld(t *testing.T) {
	r := newRig(t, mme.Options{})
	r.enb(9, setup(101, home, 8))
	assert.Equal(t, []string{"reconnected", "set_up"}, r.reasons)
	r.DetachENB(1)
	assert.Equal(t, []mme.Peer{2, 3, 9}, r.reaches())
	assert.Equal(t, []mme.Peer{2}, r.reaches(7))
	r.DetachENB(2)
	assert.Empty(t, r.reaches(7))
	assert.Equal(t, []mme.Peer{9}, r.reaches(8))
}

func TestRoutingFollowsAnUpdate(t *testing.T) {
	r := newRig(t, mme.Options{PLMNs: []cells.PLMN{home}})
	acknowledged := []sent{to(&s1ap.ENBConfigurationUpdateAcknowledge{}, 1)}
	assert.Equal(t, acknowledged, r.enb(1, &s1ap.ENBConfigurationUpdate{SupportedTAs: setup(0, home, 9).SupportedTAs}))
	assert.Equal(t, acknowledged, r.enb(1, &s1ap.ENBConfigurationUpdate{ENBName: "no TAs"}))
	assert.Equal(t, []sent{to(&s1ap.ENBConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: s1ap.CauseUnknownPLMN}}, 1)},
		r.enb(1, &s1ap.ENBConfigurationUpdate{SupportedTAs: setup(0, abroad, 7).SupportedTAs}))
	assert.Equal(t, []sent{to(&s1ap.ResetAcknowledge{}, 1)}, r.enb(1, &s1ap.Reset{}))
	assert.Equal(t, []mme.Peer{2}, r.reaches(7))
	assert.Equal(t, []mme.Peer{1, 3}, r.reaches(9))
}

func TestFaultsOfAnENB(t *testing.T) {
	failure := &s1ap.PWSFailureIndication{Cells: make([]cells.ECGI, 1)}
	for name, c := range map[string]struct {
		link    mme.Peer
		pdu     []byte
		cause   s1ap.Cause
		outputs int
	}{
		"garbage":               {1, []byte{0xff}, s1ap.CauseTransferSyntaxError, 1},
		"before setup":          {9, encode(t, failure), s1ap.CauseMessageNotCompatibleWithReceiverState, 1},
		"an MME's request":      {1, encode(t, &s1ap.KillRequest{}), s1ap.CauseAbstractSyntaxErrorReject, 1},
		"unknown IE, reject":    {1, encode(t, failure, extra(ap.Reject)), s1ap.CauseAbstractSyntaxErrorReject, 1},
		"unknown IE, notify":    {1, encode(t, failure, extra(ap.Notify)), s1ap.CauseAbstractSyntaxErrorIgnoreAndNotify, 2},
		"a faulty response":     {link: 1, pdu: encode(t, answer, extra(ap.Reject))},
		"an early response":     {link: 9, pdu: encode(t, answer)},
		"an Initial UE Message": {link: 1, pdu: []byte{0, 12, 0x40, 3, 0, 0, 0}},
		"an Error Indication":   {link: 9, pdu: encode(t, &s1ap.ErrorIndication{})},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, mme.Options{})
			out := r.call(r.FromENB, c.link, c.pdu)
			require.Len(t, out, c.outputs)
			assert.NotEmpty(t, r.reasons)
			if c.outputs > 0 {
				assert.Equal(t, pws.Some(c.cause), out[c.outputs-1].message.(*s1ap.ErrorIndication).Cause)
			}
		})
	}
	out := newRig(t, mme.Options{}).enb(9, setup(109, home, 7), extra(ap.Reject))
	assert.Equal(t, s1ap.CauseAbstractSyntaxErrorReject, out[0].message.(*s1ap.S1SetupFailure).Cause)
}
