package enbsimtest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enbsimtest"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// spy is a test whose complaints are kept, and fail nothing.
type spy struct {
	testing.TB
	said  string
	fatal bool
}

func (s *spy) Error(args ...any)                 { s.said += fmt.Sprint(args...) }
func (s *spy) Logf(format string, args ...any)   { s.Error(fmt.Sprintf(format, args...)) }
func (s *spy) Fatalf(format string, args ...any) { s.Fatal(fmt.Sprintf(format, args...)) }

func (s *spy) Fatal(args ...any) {
	s.Error(args...)
	s.fatal = true
	runtime.Goexit()
}

func spyOn(t *testing.T, text string, do func(t testing.TB, file string)) *spy {
	file, s := filepath.Join(t.TempDir(), "s.yaml"), &spy{TB: t}
	require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
	var wg sync.WaitGroup
	wg.Go(func() { do(s, file) })
	wg.Wait()
	return s
}

const large = "network: {plmn: 001-01, generate: {enbs: 22}}\n"

func TestRunFailsTheTestByLine(t *testing.T) {
	run := func(t testing.TB, file string) { enbsimtest.Run(t, file) }
	const network = "network: {plmn: 001-01, generate: {enbs: 1}}\nexpect:\n  - {cell: 1/1, silent: true}\n"
	assert.Empty(t, spyOn(t, network, run).said)

	failed := spyOn(t, network+"  - {cell: 1/2, broadcasts: 2}\n", run)
	assert.Contains(t, failed.said, "s.yaml:4:29: 1/2: broadcasts: expected 2, got 0")
	assert.False(t, failed.fatal)

	mistaken := spyOn(t, network+"durration: 1s\n", run)
	assert.Contains(t, mistaken.said, "s.yaml:4:1: ")
	assert.True(t, mistaken.fatal)

	assert.Contains(t, spyOn(t, large, run).said, "too large")
}

func TestStartMMESaysWhatIsWrong(t *testing.T) {
	const small = "plmn: 001-01\ngenerate: {enbs: 1}\n"
	for want, c := range map[string]struct {
		network string
		enbsimtest.Options
	}{"has 66 cells": {network: large}, "a speed is": {small, enbsimtest.Options{Speed: -1}}, "bad address": {small, enbsimtest.Options{Listen: "x"}},
		"not 16": {small, enbsimtest.Options{SBcRelease: 16}}, "MaxIndication:": {small, enbsimtest.Options{MaxIndication: 5}},
		"MergeIndications:": {small, enbsimtest.Options{MergeIndications: -1}}} {
		s := spyOn(t, c.network, func(t testing.TB, file string) { enbsimtest.StartMME(t, file, c.Options) })
		assert.Contains(t, s.said, want)
		assert.True(t, s.fatal)
	}
}

func TestACBCReachesHandsetsAndAllStopsWithTheTest(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	t.Run("inner", func(t *testing.T) {
		mme := enbsimtest.StartMME(t, "testdata/network.yaml", enbsimtest.Options{Speed: 50})
		assert.Regexp(t, `^sctp\+udp://127\.0\.0\.1:[1-9]`, mme.URL)
		dcs, contents, err := cbs.Encode("高台へ", "ja")
		require.NoError(t, err)
		tai, err := cells.ParseTAI("001-01/8")
		require.NoError(t, err)
		pdu, err := sbcap.Append(nil, &sbcap.WriteReplaceWarningRequest{Delivery: sbcap.Delivery{SendIndication: true},
			Warning: sbcap.Warning{ID: pws.ID{MessageIdentifier: 4353}, WarningAreaList: area.List{TAIs: []cells.TAI{tai}},
				NumberOfBroadcastsRequested: 1, DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents}})
		require.NoError(t, err)
		link := mme.Dial()
		require.NoError(t, link.Write(pdu))
		for _, want := range []sbcap.Message{new(sbcap.WriteReplaceWarningResponse), new(sbcap.WriteReplaceWarningIndication)} {
			pdu, err := link.Read()
			require.NoError(t, err)
			m, err := sbcap.Decode(pdu)
			require.NoError(t, err)
			require.IsType(t, want, m)
		}
		r := mme.Wait(func(r *enbsimtest.Result) bool {
			reached := 0
			for _, a := range r.Alerts {
				reached += a.Identities
			}
			return reached == 1024
		})
		assert.Equal(t, []string{"411/2", "高台へ", "ja"}, []string{r.Alerts[0].Cell, r.Alerts[0].Text, r.Alerts[0].Language})
		assert.Less(t, r.Alerts[0].Delay, 2*cells.Second)
		assert.Equal(t, "Write-Replace Warning Response", r.Answers[len(r.Answers)-1].Name)
	})
}

func TestAMixedNetworkHasAnAMFToo(t *testing.T) {
	file := filepath.Join(t.TempDir(), "network.yaml")
	require.NoError(t, os.WriteFile(file, []byte("plmn: 001-01\ngenerate: {enbs: 1, gnbs: 1, cells_per_gnb: 1}\n"), 0o644))
	core := enbsimtest.StartMME(t, file, enbsimtest.Options{Speed: 50})
	assert.NotEqual(t, core.URL, core.AMFURL)
	pdu, err := sbcap.Append(nil, &sbcap.WriteReplaceWarningRequest{Delivery: sbcap.Delivery{RATSelector5GS: true},
		Warning: sbcap.Warning{ID: pws.ID{MessageIdentifier: 4352}, NumberOfBroadcastsRequested: 1, WarningType: pws.Some[pws.WarningType](0x0180)}})
	require.NoError(t, err)
	require.NoError(t, core.DialAMF().Write(pdu))
	r := core.Wait(func(r *enbsimtest.Result) bool { return len(r.Alerts) > 0 })
	last := r.Answers[len(r.Answers)-1]
	assert.Equal(t, []string{"gnb1/1", "gNB 1", "AMF 1", "ngap"}, []string{r.Alerts[0].Cell, last.From, last.To, last.Protocol})
}
