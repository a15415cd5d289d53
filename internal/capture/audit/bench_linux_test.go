package audit_test

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// writeLab writes the lab's histories one after another, a minute or so each, and returns the number of frames.
func writeLab(b *testing.B, path string, rounds int) (frames int) {
	const round = 6 * 10_240
	file, err := os.Create(path)
	require.NoError(b, err)
	defer file.Close()
	buffered := bufio.NewWriter(file)
	w := pcapwrite.NewWriter(buffered, origin)
	for n := range rounds {
		l := newLab(testtool.Rand(8, uint64(n)), histories[n%4], "")
		l.cycle, l.period, l.window, l.nb, l.offset, l.places, l.end = 1280, 160, 10, cells.OneT, 0, [3]int{1, 2, 3}, round
		l.carousel, l.permanent, l.pageOnce, l.copies, l.pad = true, false, false, 2, false
		for _, m := range l.run() {
			at := cells.Time(n*round) + cells.TimeOf(m.Time.Sub(origin))
			from, to := trace.Node{Role: trace.MME}, trace.Node{Role: trace.ENB}
			if frames++; m.Channel != pcapread.Link {
				w.Air(at, int(m.Carrier), new(cells.Cell), m.Channel == pcapread.PCCH, m.PDU)
				continue
			} else if m.PDU[0] != 0 {
				from, to = to, from
			}
			w.Message(trace.Message{At: at, Protocol: m.Protocol, From: from, To: to, PDU: m.PDU})
		}
	}
	require.NoError(b, buffered.Flush())
	return frames
}

// cost is the least processor time of some runs, over all threads, and their greatest memory.
type cost struct {
	processor time.Duration
	mebibytes float64
}

func (c *cost) add(b *testing.B, out io.Writer, program string, args ...string) {
	command := exec.Command(program, args...)
	command.Stdout = out
	require.NoError(b, command.Run())
	c.processor = min(c.processor, command.ProcessState.UserTime()+command.ProcessState.SystemTime())
	c.mebibytes = max(c.mebibytes, float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
}

// BenchmarkAgainstTshark runs the built command and tshark -r on an hour of two cells, and the command on ten hours.
func BenchmarkAgainstTshark(b *testing.B) {
	tshark, dir := testtool.Need(b, "tshark"), b.TempDir()
	binary, hour, long := filepath.Join(dir, "enbsim"), filepath.Join(dir, "hour.pcapng"), filepath.Join(dir, "long.pcapng")
	out, err := exec.Command("go", "build", "-o", binary, "github.com/enbsim/enbsim/cmd/enbsim").CombinedOutput()
	require.NoError(b, err, "%s", out)
	frames := writeLab(b, hour, 60)
	writeLab(b, long, 600)
	for b.Loop() {
		ours, theirs := cost{processor: time.Hour}, cost{processor: time.Hour}
		for range 7 { // by turns, so that a slow spell of the machine falls on both
			var out bytes.Buffer
			ours.add(b, &out, binary, "audit", hour)
			require.Contains(b, out.String(), "no violation; 15 rules held, 0 not judged")
			theirs.add(b, nil, tshark, "-r", hour)
		}
		var longer cost
		longer.add(b, nil, binary, "audit", long)
		b.ReportMetric(float64(frames), "frames")
		b.ReportMetric(ours.processor.Seconds(), "s")
		b.ReportMetric(theirs.processor.Seconds()/ours.processor.Seconds(), "times-tshark")
		b.ReportMetric(ours.mebibytes, "MiB")
		b.ReportMetric(longer.mebibytes, "MiB-ten-hours")
		b.ReportMetric(theirs.mebibytes, "MiB-tshark")
	}
}
