package enbsimtest_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enbsimtest"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// cbc is a CBC's socket.
type cbc struct {
	enbsimtest.Conn
	t *testing.T
}

func dial(t *testing.T, mme *enbsimtest.MME) cbc {
	c := cbc{mme.Dial(), t}
	stuck := time.AfterFunc(30*time.Second, func() { c.Close() })
	t.Cleanup(func() { stuck.Stop() })
	return c
}

func (c cbc) send(m sbcap.Message) {
	pdu, err := sbcap.Append(nil, m)
	require.NoError(c.t, err)
	require.NoError(c.t, c.Write(pdu))
}

func (c cbc) read() []byte {
	pdu, err := c.Read()
	require.NoError(c.t, err)
	return pdu
}

func (c cbc) next() sbcap.Message {
	m, err := sbcap.Decode(c.read())
	require.NoError(c.t, err)
	return m
}

// rest returns all that the MME has sent and not been read, as decode words it. A marker request shows where that ends.
func (c cbc) rest() (said []string) {
	marker := pws.ID{MessageIdentifier: 1}
	c.send(&sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: marker}, Delivery: sbcap.Delivery{SendIndication: true}})
	for {
		pdu := c.read()
		if d := wire.SBcAP.Digest(pdu); d.Warning.Value != marker {
			said = append(said, describe(pdu))
		} else if d.Name == "Stop Warning Indication" {
			return said
		}
	}
}

func describe(pdu []byte) string {
	r := explain.Of(wire.SBcAP).Decode(pdu, explain.Options{})
	if r.Verdict != explain.Accepted {
		return r.Name + ", which a CBC refuses: " + r.Errors[0]
	}
	d := wire.SBcAP.Digest(pdu)
	return d.Title() + " > " + d.Result(nil)
}

var (
	quakeID = pws.ID{MessageIdentifier: 4352, SerialNumber: 1}
	quake   = &sbcap.WriteReplaceWarningRequest{Delivery: sbcap.Delivery{SendIndication: true},
		Warning: sbcap.Warning{ID: quakeID, NumberOfBroadcastsRequested: 1, WarningType: pws.Some[pws.WarningType](0x180)}}
)

func forwarded(mme *enbsimtest.MME) (n int) {
	for _, a := range mme.Wait(func(*enbsimtest.Result) bool { return true }).Answers {
		if a.Name == "Write-Replace Warning Response" {
			n++
		}
	}
	return n
}

func TestEachWayToMisbehave(t *testing.T) {
	const (
		response   = "Write-Replace Warning Response 4352/0x0001 > "
		accepted   = response + "message-accepted"
		indication = "Write-Replace Warning Indication"
		result     = indication + " 4352/0x0001 > completed 001-01/411/1, 001-01/411/2"
		refused    = indication + ", which a CBC refuses: "
	)
	mme := enbsimtest.StartMME(t, "testdata/network.yaml", enbsimtest.Options{})
	link := dial(t, mme)
	for _, c := range []struct {
		rule      string
		forwarded int
		want      []string
	}{
		{"silent,on=stop,serial=1", 1, []string{accepted, result}},
		{"silent", 0, nil},
		{"silent,forward", 1, []string{result}},
		{"cause=mme-capacity-exceeded", 0, []string{response + "mme-capacity-exceeded"}},
		{"cause=1,ie=list-of-tais,missing-ie=10", 0, []string{response + "parameter-not-recognised; IE 14 not-understood; IE 10 missing"}},
		{"cause=0", 0, []string{accepted}},
		{"error=semantic-error,ie=5", 0, []string{"Error Indication > semantic-error; IE 5 not-understood"}},
		{"unknown-tai=001-01/7,unknown-tai=999-99/1", 1, []string{accepted + "; unknown tracking areas 001-01/7, 999-99/1", result}},
		{"no-indication", 1, []string{accepted}},
		{"repeat=2", 1, []string{accepted, result, result, result}},
		{"corrupt", 1, []string{accepted, refused + "IE 999 (not part of this message in this release) is not comprehended and is marked reject"}},
		{"corrupt=cut", 1, []string{accepted, refused + "message at octet 4: the input ends early: needs 37 octets, has 36"}},
		{"corrupt=order", 1, []string{accepted, refused + "IE 11 (Serial-Number) is out of order: it must follow Message-Identifier"}},
		{"corrupt=missing:serial-number", 1, []string{accepted, refused + "IE 11 (Serial-Number) is missing; it is mandatory and marked reject"}},
		{"corrupt=value:serial-number", 1, []string{accepted, indication + " 4352/0xfffe > completed 001-01/411/1, 001-01/411/2"}},
		{"corrupt=value:23", 1, []string{accepted, indication + " 4352/0x0001 > completed aaa-aaa/0/0"}},
		{"corrupt=value:failed-cell-list", 1, []string{accepted, result}},
	} {
		mme.Misbehave(c.rule + ",message-id=4352")
		before := forwarded(mme)
		link.send(quake)
		assert.Equal(t, c.want, link.rest(), c.rule)
		assert.Equal(t, c.forwarded, forwarded(mme)-before, c.rule)
	}

	const stopped, nothing = "Stop Warning Response 4352/0x0002 > message-accepted", "Stop Warning Indication 4352/0x0002 for eNB 001-01/411 with nothing to stop > no cells listed"
	for rule, want := range map[string][]string{
		"silent":                           nil,
		"unknown-tai=999-99/1":             {stopped + "; unknown tracking areas 999-99/1", nothing},
		"corrupt=value:message-identifier": {stopped, "Stop Warning Indication 61183/0x0002 for eNB 001-01/411 with nothing to stop > no cells listed"},
	} {
		mme.Misbehave(rule + ",on=stop,count=1")
		link.send(&sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: pws.ID{MessageIdentifier: 4352, SerialNumber: 2}}, Delivery: quake.Delivery})
		assert.Equal(t, want, link.rest(), rule)
	}

	mme.Misbehave("cause=1,ie=stop-all-indicator,on=stop,count=1")
	link.send(&sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: quakeID}})
	assert.Equal(t, &sbcap.StopWarningResponse{Response: sbcap.Response{ID: quakeID, Cause: sbcap.CauseParameterNotRecognised,
		CriticalityDiagnostics: &s1ap.CriticalityDiagnostics{IEs: []s1ap.IEDiagnostic{{Criticality: s1ap.Reject, ID: 27}}}}}, link.next())

	mme.Misbehave("repeat,on=restart", "corrupt=missing:global-enb-id,on=failure")
	mme.Fail("411/2")
	mme.Restart("411/2")
	const restart = "PWS Restart Indication > restarted 001-01/411/2; areas 001-01/8"
	assert.Equal(t, []string{"PWS Failure Indication, which a CBC refuses: IE 28 (Global-ENB-ID) is missing; it is mandatory and marked reject", restart, restart}, link.rest())

	mme.Misbehave("late=50ms")
	began := time.Now()
	link.send(quake)
	assert.Equal(t, []string{accepted, result}, []string{describe(link.read()), describe(link.read())})
	assert.Greater(t, time.Since(began), 48*time.Millisecond)

	mme.Misbehave("drop,count=1")
	link.send(quake)
	_, err := link.Read()
	assert.Error(t, err)
	again := dial(t, mme)
	again.send(quake)
	assert.Equal(t, []string{accepted, result}, again.rest())
}

func TestMergedAndLimitedIndicationsReachEveryCBC(t *testing.T) {
	file := filepath.Join(t.TempDir(), "network.yaml")
	require.NoError(t, os.WriteFile(file, []byte("plmn: 001-01\ngenerate: {enbs: 8}\n"), 0o600))
	mme := enbsimtest.StartMME(t, file, enbsimtest.Options{SBcRelease: 18, MergeIndications: time.Minute, MaxIndication: 150})
	asker, other := dial(t, mme), dial(t, mme)
	other.rest() // the MME knows of it
	mme.Fail("3")
	require.IsType(t, new(sbcap.PWSFailureIndication), other.next())
	asker.send(quake)
	var sizes []int
	var empty []cells.GlobalENBID
	for range 2 {
		pdu := other.read()
		assert.LessOrEqual(t, len(pdu), 150)
		m, err := sbcap.Decode(pdu)
		require.NoError(t, err)
		indication := m.(*sbcap.WriteReplaceWarningIndication)
		sizes, empty = append(sizes, len(indication.BroadcastScheduledAreaList.Cells)), append(empty, indication.BroadcastEmptyAreaList...)
	}
	assert.Equal(t, []int{17, 4}, sizes)
	require.Len(t, empty, 1)
	assert.Equal(t, "001-01/3", empty[0].String())
}

func TestAMistakeInARuleEndsTheTest(t *testing.T) {
	s := spyOn(t, "plmn: 001-01\ngenerate: {enbs: 1}\n", func(t testing.TB, file string) {
		enbsimtest.StartMME(t, file, enbsimtest.Options{}).Misbehave("lat=1s")
	})
	assert.Contains(t, s.said, "did you mean late?")
	assert.True(t, s.fatal)
}
