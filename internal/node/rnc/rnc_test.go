package rnc

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

const month = 30 * 24 * 3600 * cells.Second

func network(t require.TestingT, areas int, capacity sabp.Bandwidth) *Network {
	n := new(Network)
	for i := range areas {
		require.NoError(t, n.Add(Area{sabp.SAI{PLMN: cells.PLMN{0, 0xf1, 0x10}, LAC: 1, SAC: sabp.SAC(i)}, capacity}))
	}
	return n
}

func pages(n int) sabp.Content {
	return sabp.Content{Octets: append([]byte{byte(n)}, make([]byte, n*sabp.PageSize)...)}
}

func endless(n *Network) *sabp.WriteReplace {
	return &sabp.WriteReplace{Target: sabp.Target{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}, ServiceAreas: n.IDs(n.All())},
		RepetitionPeriod: 1, Content: pages(1)}
}

func ask(t *testing.T, r *RNC, now cells.Time, m sabp.Message) *sabp.Outcome {
	answer, err := ap.Strictly(sabp.Codec{}.Decode(r.Receive(now, encode(m))))
	require.NoError(t, err)
	return sabp.OutcomeIn(answer)
}

func TestCountsOverflowPast65535(t *testing.T) {
	n := network(t, 1, sabp.MaxBandwidth)
	r, w := New(n, Options{}), endless(n)
	ask(t, r, 0, w)
	for _, c := range []struct {
		at   cells.Time
		want string
	}{{0, "1"}, {999, "1"}, {1000, "2"}, {65534 * cells.Second, "65535"}, {65535 * cells.Second, "65535 (overflow)"}} {
		assert.Equal(t, c.want, ask(t, r, c.at, &sabp.MessageStatusQuery{Target: w.Target}).Counts[0].Value())
	}
}

func TestTheLargestRNCForAMonth(t *testing.T) {
	n := network(t, sabp.MaxAreas, sabp.MaxBandwidth)
	var texts []string
	r, w := New(n, Options{OnDecision: func(d trace.Decision) { texts = append(texts, d.Text) }}), endless(n)
	assert.Len(t, ask(t, r, 0, w).Counts, sabp.MaxAreas)
	assert.Equal(t, cells.Never, r.Next())
	assert.Len(t, ask(t, r, month, &sabp.Kill{Target: w.Target}).Counts, sabp.MaxAreas)
	assert.Equal(t, []string{
		"service area 1/0, 1/1, 1/2, 1/3 and 65,531 more: accepted: normal, every 1s, until it is stopped, taking 720 bit/s",
		"service area 1/0, 1/1, 1/2, 1/3 and 65,531 more: stopped and released; it went out 2592001 times"}, texts)
	assert.ErrorContains(t, n.Add(Area{SAI: sabp.SAI{LAC: 2}}), "at most 65535")
}

func TestAnAreaNamedTwiceIsAnsweredOnce(t *testing.T) {
	n := network(t, 1, sabp.MaxBandwidth)
	w, foreign := endless(n), sabp.SAI{LAC: 9}
	w.ServiceAreas = append(w.ServiceAreas, foreign, w.ServiceAreas[0], foreign)
	o := ask(t, New(n, Options{}), 0, w)
	assert.Equal(t, []sabp.Count{{SAI: w.ServiceAreas[0]}}, o.Counts)
	assert.Equal(t, []sabp.FailedArea{{SAI: foreign, Cause: sabp.CauseServiceAreaIdentityNotValid}}, o.Failures)
}

func TestContentThatIsNotWholeOctets(t *testing.T) {
	n := network(t, 1, sabp.MaxBandwidth)
	r, w := New(n, Options{}), endless(n)
	w.Content = sabp.Content{Octets: []byte{0}, Unused: 7}
	assert.Equal(t, sabp.CauseParameterValueInvalid, ask(t, r, 0, w).Failures[0].Cause)
	w.ContentNotValid = true
	assert.Empty(t, ask(t, r, 0, w).Failures)
}

func FuzzReceive(f *testing.F) {
	n := network(f, 2, 1000)
	w := endless(n)
	etws := *w
	etws.PagingETWS, etws.NumberOfBroadcastsRequested, etws.OldSerialNumber = true, 2, pws.Some(w.SerialNumber)
	for _, m := range []sabp.Message{&etws, &sabp.Kill{Target: w.Target}, &sabp.Reset{Target: w.Target}, &sabp.LoadQuery{Target: w.Target},
		&sabp.MessageStatusQuery{Target: w.Target}, &sabp.Failure{ServiceAreas: w.ServiceAreas}, &sabp.ErrorIndication{}} {
		f.Add(encode(m), uint16(1500))
	}
	f.Fuzz(func(t *testing.T, pdu []byte, gap uint16) {
		testtool.InProportion(t, len(pdu))
		var last cells.Time
		r := New(n, Options{
			OnDecision: func(d trace.Decision) { require.Regexp(t, `^TS 25\.419 \d`, d.Clause) },
			OnBroadcast: func(b *Broadcast) {
				require.GreaterOrEqual(t, b.At, last)
				last = b.At
			}})
		r.Watch(0)
		r.Receive(0, encode(w))
		for i := range cells.Time(3) {
			if answer := r.Receive(i*cells.Time(gap), pdu); answer != nil {
				_, err := ap.Strictly(sabp.Codec{}.Decode(answer))
				require.NoError(t, err)
			}
		}
	})
}

func BenchmarkWriteAndKillInEveryArea(b *testing.B) {
	n := network(b, sabp.MaxAreas, sabp.MaxBandwidth)
	r, w := New(n, Options{OnDecision: func(trace.Decision) {}}), endless(n)
	write, kill := encode(w), encode(&sabp.Kill{Target: w.Target})
	for now := cells.Time(0); b.Loop(); now += month {
		r.Receive(now, write)
		r.Receive(now+month, kill)
	}
}

func TestManualHasEveryReason(t *testing.T) {
	text, err := os.ReadFile("../../../docs/umts.md")
	require.NoError(t, err)
	for _, name := range Reasons() {
		assert.True(t, strings.Contains(string(text), "`"+name+"`"), name)
	}
}
