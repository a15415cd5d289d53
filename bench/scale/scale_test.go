//go:build linux

// Package scale measures whole runs of the command on national networks.
package scale

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

const (
	nation = 333_334 // eNBs, of three cells each
	region = 33_334

	// 50 tracking areas or 5 emergency areas are 3% of the eNBs.
	tacs = 1667
	eais = 167
)

// workload is ten concurrent 15-page warnings to every cell, every 30 s.
type workload struct {
	enbs       int
	duration   string
	broadcasts int  // 0 is endless
	random     bool // SFN offsets
	regional   bool // those, and 100 regional warnings with their Kills
	policy     cells.Policy
	nr         bool // gNBs in place of eNBs
}

// write writes the network, and a scenario that goes on from "steps:" with rest.
func (w workload) write(b *testing.B, rest string) (scenario string) {
	dir := b.TempDir()
	f, err := os.Create(filepath.Join(dir, "cells.csv"))
	require.NoError(b, err)
	csv := bufio.NewWriter(f)
	node, radio := "enb_id", "radio"
	if w.nr {
		node, radio = "gnb_id", "nr_radio"
	}
	fmt.Fprintln(csv, node+",cell_id,tac,eais")
	for e := range w.enbs {
		for c := 1; c <= 3; c++ {
			// Emergency areas cut across tracking areas, so that cells have many different histories.
			fmt.Fprintf(csv, "%d,%d,%d,%06x\n", e+1, c, 1+e*tacs/w.enbs, 0xa00000+e/10%eais)
		}
	}
	require.NoError(b, csv.Flush())
	require.NoError(b, f.Close())

	settings := "sfn_offset: 0"
	if w.random || w.regional {
		settings = "sfn_offset: random"
	}
	if w.policy != cells.Single {
		settings += ", policy: " + w.policy.String()
	}
	scenario = filepath.Join(dir, "scenario.yaml")
	text := fmt.Sprintf("duration: %s\nnetwork: {plmn: 001-01, inventory: cells.csv, %s: {%s}}\nsteps:\n%s", w.duration, radio, settings, rest)
	require.NoError(b, os.WriteFile(scenario, []byte(text), 0o644))
	return scenario
}

func (w workload) steps() string {
	var s strings.Builder
	text := strings.Repeat("Move to high ground. ", 66)
	for i := range 10 {
		fmt.Fprintf(&s, "- {at: 0s, write_replace: {message_id: 4370, serial: %d, concurrent: true, period: 30s, broadcasts: %d, text: %q}}\n", i, w.broadcasts, text)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := 0; w.regional && i < 100; i++ {
		kind, names := "tais", []string{}
		for _, tac := range random.Perm(tacs)[:50] {
			names = append(names, fmt.Sprint("001-01/", 1+tac))
		}
		if i%2 == 1 {
			kind, names = "eais", nil
			for _, eai := range random.Perm(eais)[:5] {
				names = append(names, fmt.Sprintf("%06x", 0xa00000+eai))
			}
		}
		request := fmt.Sprintf("message_id: 4371, serial: %d, area: {%s: [%s]}", i, kind, strings.Join(names, ", "))
		at := 1000 + random.IntN(2_400_000)
		fmt.Fprintf(&s, "- {at: %dms, enb: concerned, write_replace: {%s, concurrent: true, period: %ds, broadcasts: 0, text: %q}}\n", at, request, 20+random.IntN(40), text)
		fmt.Fprintf(&s, "- {at: %dms, enb: concerned, kill: {%s}}\n", at+60_000+random.IntN(900_000), request)
	}
	return s.String()
}

// cost is the best of a few runs, since other work on the machine only ever adds to it.
type cost struct {
	seconds, processor, mebibytes float64
	Cells, Broadcasts             int64
	Passed                        int
}

// measure runs a scenario three times, or with two binaries five times by turns.
func measure(b *testing.B, scenario string, binaries ...string) []cost {
	all := slices.Repeat([]cost{{seconds: 1e9, processor: 1e9, mebibytes: 1e9}}, len(binaries))
	for range 1 + 2*len(binaries) {
		for i, binary := range binaries {
			command, start, best := exec.Command(binary, "run", scenario, "--json"), time.Now(), &all[i]
			out, err := command.Output()
			require.NoError(b, err)
			best.seconds = min(best.seconds, time.Since(start).Seconds())
			best.processor = min(best.processor, (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds())
			best.mebibytes = min(best.mebibytes, float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
			require.NoError(b, json.Unmarshal(out, best))
		}
	}
	return all
}

func (w workload) run(b *testing.B, binary string) cost {
	c := measure(b, w.write(b, w.steps()), binary)[0]
	require.EqualValues(b, 3*w.enbs, c.Cells)
	return c
}

// build builds the command of the module that dir is in.
func build(b *testing.B, dir string) string {
	binary := filepath.Join(b.TempDir(), "enbsim")
	out, err := exec.Command("go", "build", "-C", dir, "-o", binary, "github.com/enbsim/enbsim/cmd/enbsim").CombinedOutput()
	require.NoError(b, err, "%s", out)
	return binary
}

// BenchmarkNR compares a nation of NR cells with one of LTE cells. Processor time is the steadier measure on a shared machine.
func BenchmarkNR(b *testing.B) {
	binary := build(b, ".")
	for b.Loop() {
		for name, w := range map[string]workload{
			"hour":     {enbs: nation, duration: "1h", broadcasts: 100},
			"regional": {enbs: nation, duration: "1h", broadcasts: 100, regional: true},
		} {
			lte := w.run(b, binary)
			w.nr = true
			nr := w.run(b, binary)
			require.GreaterOrEqual(b, nr.Broadcasts, int64(1_000_002_000))
			b.ReportMetric(nr.seconds/lte.seconds, "nr/lte-"+name+"-time")
			b.ReportMetric(nr.processor/lte.processor, "nr/lte-"+name+"-cpu")
			b.ReportMetric(nr.mebibytes/lte.mebibytes, "nr/lte-"+name+"-memory")
		}
	}
	b.ReportMetric(0, "ns/op")
}

func BenchmarkNation(b *testing.B) {
	binary := build(b, ".")
	for b.Loop() {
		hour := workload{enbs: nation, duration: "1h", broadcasts: 100}.run(b, binary)
		require.EqualValues(b, 1_000_002_000, hour.Broadcasts)
		b.ReportMetric(hour.seconds, "hour-s")
		b.ReportMetric(hour.mebibytes, "hour-MiB")
		b.ReportMetric(3600/hour.seconds, "x-real-time")

		mixed := workload{enbs: nation, duration: "1h", broadcasts: 100, regional: true}.run(b, binary)
		require.Greater(b, mixed.Broadcasts, hour.Broadcasts)
		b.ReportMetric(mixed.seconds/hour.seconds, "regional/hour-time")
		b.ReportMetric(mixed.mebibytes, "regional-MiB")

		carousel := workload{enbs: nation, duration: "1h", broadcasts: 100, policy: cells.Carousel}.run(b, binary)
		require.Equal(b, hour.Broadcasts, carousel.Broadcasts)
		b.ReportMetric(carousel.seconds/hour.seconds, "carousel/hour-time")
		mixedCarousel := workload{enbs: nation, duration: "1h", broadcasts: 100, regional: true, policy: cells.Carousel}.run(b, binary)
		b.ReportMetric(mixedCarousel.seconds/mixed.seconds, "carousel/regional-time")

		tenth := workload{enbs: region, duration: "1h", broadcasts: 100}.run(b, binary)
		b.ReportMetric(hour.seconds/tenth.seconds, "hour/tenth-time")
		b.ReportMetric(hour.mebibytes/tenth.mebibytes, "hour/tenth-memory")

		month := workload{enbs: nation, duration: "30d"}.run(b, binary)
		require.EqualValues(b, 1_000_002*10*86_400, month.Broadcasts)
		b.ReportMetric(month.mebibytes/hour.mebibytes, "month/hour-memory")
		b.ReportMetric(month.seconds, "month-s")
	}
	b.ReportMetric(0, "ns/op")
}
