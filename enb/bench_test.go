package enb_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// BenchmarkLongList has an eNB of 256 cells answer requests that name 65,535 in no order. Each replaces the one before.
func BenchmarkLongList(b *testing.B) {
	e, err := enb.New(station(256, func(int, *cells.Cell) {}), enb.Options{})
	require.NoError(b, err)
	var pdus [][]byte
	for serial := range pws.SerialNumber(2) {
		m := text(serial, false)
		m.WarningAreaList, m.WarningMessageContents = only(rand.New(rand.NewPCG(1, 1)).Perm(area.MaxEntries)...), make([]byte, 1246)
		pdus = append(pdus, encode(b, m))
	}
	var alone, whole time.Duration
	var answer []byte
	for i := 0; b.Loop(); i++ {
		start := time.Now()
		_, err = s1ap.Decode(pdus[i%2])
		middle := time.Now()
		answer = e.ReceiveAppend(answer[:0], cells.Time(i), pdus[i%2])
		alone, whole = alone+middle.Sub(start), whole+time.Since(middle)
	}
	require.NoError(b, err)
	require.Len(b, decode[*s1ap.WriteReplaceWarningResponse](b, answer).BroadcastCompletedAreaList.Cells, 256)
	b.ReportMetric(float64(whole)/float64(b.N), "ns/op")
	b.ReportMetric(float64(alone)/float64(b.N), "decode-ns/op")
	b.ReportMetric(float64(whole)/float64(alone), "times-decode")
}
