//go:build linux

package scale

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
)

const earthquake = "- write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, period: 30s, broadcasts: 100, text: Take cover}\n"

// question is what is asked about that warning.
type question struct {
	name   string
	listed bool // its area is a list of cells, as long as a message allows in the nation
	expect []string
}

var questions = []question{
	{name: "alerted", expect: []string{"handsets: {alerted_within: 4s}"}},
	{name: "every", expect: []string{"every: 30s"}},
	{name: "list", listed: true},
	{name: "200", expect: func() (all []string) {
		for i := range 50 {
			all = append(all, "broadcasts: 100", fmt.Sprintf("segments: 1, from: %ds", i), fmt.Sprintf("handsets: {alerted_within: %ds}", 4+i), fmt.Sprintf("every: 30s, to: %ds", 3000+i))
		}
		return all
	}()},
}

func (q question) run(b *testing.B, binary string, enbs int, policy cells.Policy) cost {
	w := workload{enbs: enbs, duration: "1h", policy: policy, random: true}
	var list []string
	for i := 0; q.listed && i < area.MaxEntries*enbs/nation; i++ {
		list = append(list, fmt.Sprintf("%d/%d", 1+5*i, 1+i%3))
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	rest := earthquake
	if q.listed {
		rest = strings.Replace(rest, "}", ", area: {cells: ["+strings.Join(list, ", ")+"]}}", 1)
	} else if q.expect != nil {
		rest += "expect:\n- {cell: all, " + strings.Join(q.expect, "}\n- {cell: all, ") + "}\n"
	}
	c := measure(b, w.write(b, rest), binary)[0]
	require.Equal(b, len(q.expect), c.Passed)
	if q.listed {
		require.EqualValues(b, 100*len(list), c.Broadcasts)
	} else {
		require.EqualValues(b, 100*3*enbs, c.Broadcasts)
	}
	return c
}

// BenchmarkQuestions compares each with the run that asks nothing, and with itself in a tenth of the cells.
func BenchmarkQuestions(b *testing.B) {
	binary := build(b, ".")
	for _, policy := range []cells.Policy{cells.Single, cells.Carousel} {
		for _, q := range questions {
			b.Run(policy.String()+"/"+q.name, func(b *testing.B) {
				for b.Loop() {
					plain, asked, tenth := question{}.run(b, binary, nation, policy), q.run(b, binary, nation, policy), q.run(b, binary, region, policy)
					b.ReportMetric(plain.seconds, "plain-s")
					b.ReportMetric(asked.seconds/plain.seconds, "asked/plain-time")
					b.ReportMetric(asked.seconds/tenth.seconds, "nation/tenth-time")
					b.ReportMetric(asked.mebibytes, "MiB")
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

// BenchmarkLongLists compares scenarios whose lists differ tenfold in length.
func BenchmarkLongLists(b *testing.B) {
	binary := build(b, ".")
	lines := func(n int, format string) string {
		var s strings.Builder
		for i := range n {
			fmt.Fprintf(&s, format+"\n", i, 3*i)
		}
		return s.String()
	}
	for _, list := range []struct {
		name string
		long int
		rest func(n int) string
	}{
		{"steps", 3000, func(n int) string {
			return "steps:\n" + lines(n, "- {at: %[2]ds, write_replace: {message_id: 4370, serial: %[1]d, concurrent: true, text: Go}}") +
				"expect:\n" + lines(n, "- {cell: 1/1, serial: %[1]d, broadcasts: 1, handsets: {alerted_within: 4s}}")
		}},
		{"handsets", 10_000, func(n int) string {
			return "handsets:\n" + lines(n, "- {name: h%[1]d, cell: 1/1}") + "steps: [{write_replace: {message_id: 4352, serial: 1, text: Go}}]\n" +
				"expect:\n" + lines(n, "- {handset: {name: h%[1]d, text: Go}}")
		}},
	} {
		b.Run(list.name, func(b *testing.B) {
			run := func(n int) cost {
				file := filepath.Join(b.TempDir(), "scenario.yaml")
				require.NoError(b, os.WriteFile(file, []byte("network: {plmn: 001-01, generate: {enbs: 1, cells_per_enb: 1}}\n"+list.rest(n)), 0o644))
				c := measure(b, file, binary)[0]
				require.Equal(b, n, c.Passed)
				return c
			}
			for b.Loop() {
				b.ReportMetric(run(list.long).processor/run(list.long/10).processor, "long/tenth-cpu")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// firstRelease is the commit that later ones are measured against.
const firstRelease = "398a176"

// BenchmarkAgainstRelease builds that commit from the repository's history, and runs the two by turns.
func BenchmarkAgainstRelease(b *testing.B) {
	source := b.TempDir()
	if out, err := exec.Command("sh", "-c", `git -C ../.. archive -o "$1/tree.tar" "$0" && tar -C "$1" -xf "$1/tree.tar"`, firstRelease, source).CombinedOutput(); err != nil {
		b.Skipf("this copy has no history to build %s from: %s", firstRelease, out)
	}
	binary, released := build(b, "."), build(b, source)
	ten := workload{enbs: nation, duration: "1h", broadcasts: 100, random: true}
	regional := workload{enbs: nation, duration: "1h", broadcasts: 100, regional: true}
	for _, run := range [][2]string{{"one", earthquake}, {"ten", ten.steps()}, {"regional", regional.steps()}} {
		b.Run(run[0], func(b *testing.B) {
			for b.Loop() {
				both := measure(b, ten.write(b, run[1]), binary, released)
				require.Equal(b, both[1].Broadcasts, both[0].Broadcasts)
				b.ReportMetric(both[1].seconds/both[0].seconds, "x-as-fast")
				b.ReportMetric(both[0].mebibytes/both[1].mebibytes, "share-of-memory")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
