package mme_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

func misbehaving(t *testing.T, node trace.Node, texts ...string) *rig {
	r := newRig(t, mme.Options{Node: node})
	rules, err := mme.ParseRules(texts, []trace.Node{trace.PoolMME(0), trace.PoolMME(1), trace.PoolAMF(0)})
	require.NoError(t, err)
	r.Misbehave(rules)
	return r
}

func TestTheFirstRuleThatFitsApplies(t *testing.T) {
	r := misbehaving(t, trace.PoolMME(0), "cause=1,mme=2", "cause=2,amf=1", "cause=3 on=stop", "cause=4,message-id=4371", "cause=5,serial=0x2,count=1", "cause=6,skip=2,count=2,mme=1")
	var causes []sbcap.Cause
	other := func(id pws.ID) message { return &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id}} }
	for _, m := range []message{new(sbcap.StopWarningRequest), other(pws.ID{MessageIdentifier: 4371}), other(pws.ID{SerialNumber: 2}), other(pws.ID{SerialNumber: 2}),
		asking, asking, asking, asking} {
		causes = append(causes, sbcap.ResponseIn(r.cbc(0, m)[0].message.(sbcap.Message)).Cause)
	}
	assert.Equal(t, []sbcap.Cause{3, 4, 5, 0, 0, 6, 6, 0}, causes)
	assert.Equal(t, 2, r.Rules()[3].Used)
}

func TestALateAnswerIsNotOvertakenByItsIndications(t *testing.T) {
	r := misbehaving(t, trace.PoolMME(0), "late=3s")
	out := r.cbc(0, asking)
	require.Len(t, out, 1)
	assert.Equal(t, []mme.Peer{1, 2, 3}, out[0].to, "the eNBs get it at once")
	assert.Empty(t, append(r.enb(1, answer), r.until(2999)...))
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: id}}, 0), to(result, 0, 1)}, r.until(3000))
	assert.Equal(t, []sent{to(result, 0, 1)}, r.enb(2, answer))

	r.cbc(0, asking)
	r.now = 6000
	assert.IsType(t, new(sbcap.WriteReplaceWarningResponse), r.enb(1, answer)[0].message, "an answer comes before Expire is called")

	r.cbc(0, asking)
	r.DetachCBC(0)
	assert.Empty(t, r.until(9000))
	assert.Equal(t, []string{"undelivered"}, r.reasons)
}

func TestAnAMFLiesInIts5GSList(t *testing.T) {
	out := misbehaving(t, trace.PoolAMF(0), "amf=1,unknown-tai=001-01/0x10203").cbc(0, asking)
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: id, Unknown5GSTrackingAreaList: tais5GS(0x10203)}}, 0)}, out)
}

var mistakes = map[string]string{
	"":                             "needs a way to misbehave",
	"count=2":                      "needs a way to misbehave",
	"silnt":                        "did you mean silent?",
	"silent=1":                     "takes no value",
	"late":                         "as in late=3s",
	"late=11m":                     "1ms to 10m",
	"late=1s,late=2s":              "there twice",
	"silent,drop":                  "only one of",
	"cause=256":                    "from 0 to 255",
	"cause=mme-capacity":           "mme-capacity-exceeded",
	"silent,ie=5":                  "go with cause or error",
	"cause=1,ie=serial-numbr":      "did you mean serial-number?",
	"late=1s,forward":              "forwarded anyway",
	"silent,repeat":                "add forward",
	"no-indication,corrupt":        "leaves nothing",
	"silent,unknown-tai=001-01/1":  "sends none",
	"unknown-tai=7":                "not a TAI",
	"unknown-tai=001-01/0x10000":   "too large for an MME",
	"corrupt=missing":              "needs an IE",
	"corrupt=cut:5":                "names no IE",
	"silent,on=restart":            "has no answer",
	"repeat,on=failure,serial=1":   "names no warning",
	"silent,count=0":               "from 1 to",
	"silent,mme=2":                 "there is no MME 2",
	"silent,mme=1,amf=1":           "one MME or one AMF",
	"silent,message-id=earthquack": "message-id: ",
}

func TestMistakesInRules(t *testing.T) {
	nodes := []trace.Node{trace.PoolMME(0)}
	for text, want := range mistakes {
		_, err := mme.ParseRules([]string{"silent", text}, nodes)
		assert.ErrorContains(t, err, want, text)
		assert.ErrorContains(t, err, `in "`+text+`": `)
	}
	_, err := mme.ParseRules(strings.Fields(strings.Repeat("drop ", 101)), nodes)
	assert.ErrorContains(t, err, "the limit is 100")
}

// FuzzRule checks that whatever a rule has the MME send can be encoded.
func FuzzRule(f *testing.F) {
	for _, text := range []string{"error=3,ie=5,missing-ie=7,forward,corrupt=value:23", "corrupt=missing:28,on=restart,repeat=2", "drop,late=1s", "cause=0,unknown-tai=001-01/9"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := newRig(t, mme.Options{Node: trace.PoolMME(0), Records: true})
		rules, _ := mme.ParseRules([]string{text}, []trace.Node{trace.PoolMME(0)})
		r.Misbehave(rules)
		r.FromCBC(0, 0, encode(t, asking))
		r.FromENB(0, 1, encode(t, answer))
		r.FromENB(0, 1, encode(t, &s1ap.PWSRestartIndication{Cells: make([]cells.ECGI, 1), TAIs: tais(7)}))
		r.Expire(3600 * cells.Second)
		require.NotContains(t, r.texts, "cannot be encoded")
		require.Equal(t, cells.Never, r.Deadline())
	})
}
