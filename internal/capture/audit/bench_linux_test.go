package audit_test

import (
	"bufio"
	"bytes"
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

// best returns the least processor time of three runs, their greatest memory, and the output if it is kept.
// That time counts every thread, and depends little on what else the machine does.
func best(b *testing.B, keep bool, program string, args ...string) (least time.Duration, mebibytes float64, out []byte) {
	least = time.Hour
	for range 3 {
		var printed bytes.Buffer
		command := exec.Command(program, args...)
		if keep {
			command.Stdout = &printed
		}
		require.NoError(b, command.Run(), "%s", &printed)
		least, out = min(least, command.ProcessState.UserTime()+command.ProcessState.SystemTime()), printed.Bytes()
		mebibytes = max(mebibytes, float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
	}
	return least, mebibytes, out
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
		ours, memory, out := best(b, true, binary, "audit", hour)
		require.Contains(b, string(out), "no violation; 15 rules held, 0 not judged")
		_, longMemory, _ := best(b, false, binary, "audit", long)
		theirs, theirMemory, _ := best(b, false, tshark, "-r", hour)
		b.ReportMetric(float64(frames), "frames")
		b.ReportMetric(ours.Seconds(), "s")
		b.ReportMetric(theirs.Seconds()/ours.Seconds(), "times-tshark")
		b.ReportMetric(memory, "MiB")
		b.ReportMetric(longMemory, "MiB-ten-hours")
		b.ReportMetric(theirMemory, "MiB-tshark")
	}
}
