package enbserver

import (
	"runtime"
	"runtime/pprof"
	"testing"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/s1ap"
)

// BenchmarkTwoThousandENBs times one warning until every eNB has answered it over sctp+udp:// on
// loopback. The mock MME is in the same process, so its time, threads and memory are counted too.
func BenchmarkTwoThousandENBs(b *testing.B) {
	const enbs = 2000
	r := newRig(b, new(transport.Network), enbs, 1)
	mme := r.mme("sctp+udp://127.0.0.1:0")
	r.Config.ConnectRate = 2000
	r.start()
	peers := make([]peer, enbs)
	for i := range peers {
		peers[i] = mme.setUp()
	}
	m := warning(0)
	m.MessageIdentifier, m.NumberOfBroadcastsRequested, m.ConcurrentWarningMessage = 4352, 3, false // each replaces the last
	for b.Loop() {
		m.SerialNumber++
		pdu := encode(b, m)
		for _, p := range peers {
			if err := p.Write(pdu); err != nil {
				b.Fatal(err)
			}
		}
		for _, p := range peers {
			if answer := next[*s1ap.WriteReplaceWarningResponse](p); answer.ID != m.ID || len(answer.BroadcastCompletedAreaList.Cells) != 2 {
				b.Fatalf("wrong answer: %+v", answer)
			}
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N), "ms/warning")
	b.ReportMetric(float64(pprof.Lookup("threadcreate").Count()), "threads")
	b.ReportMetric(float64(memory.Sys>>20), "MiB")
}
