package batch

import (
	"cmp"
	"fmt"
	"runtime"
	"time"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
)

// Typical sizes in octets of a frame or a message's wrapping in each file, and the size worth a warning.
const (
	pcapRecord = 95
	eventsLine = 130
	hugeOutput = 256e6
)

// checkSize warns of a huge recording, and refuses one that would not fit even if the estimate were a third too high.
func (o *Options) checkSize(size sim.Size) error {
	frames, messages, octets := float64(size.Frames+2*size.CBSMessages), float64(size.Messages), float64(size.MessageOctets)
	check := func(path string, octets float64) error {
		if path == "" {
			return nil
		}
		if room, known := outfile.Room(path); known && octets*3/4 > float64(room) {
			return fmt.Errorf("%s would take about %s, and its disk has %s free; record fewer cells with --cells, or shorten the run", path, roughly(octets), roughly(float64(room)))
		}
		if octets >= hugeOutput {
			fmt.Fprintf(o.Notices, "enbsim: %s will be huge, about %s; --cells records fewer cells, and Ctrl-C stops with a valid file\n", path, roughly(octets))
		}
		return nil
	}
	return cmp.Or(check(o.Pcap, (frames+messages)*pcapRecord+octets), check(o.Events, (frames+4*messages)*eventsLine+2*octets))
}

func roughly(octets float64) string {
	size, unit := octets/1e6, 0
	for ; size >= 1000 && unit < 3; unit++ {
		size /= 1000
	}
	return fmt.Sprintf("%.1f %s", size, [...]string{"MB", "GB", "TB", "PB"}[unit])
}

// A core makes a frame and judges it in about perFrame. Runs of manyFrames or more are announced.
const (
	perFrame   = 500 * time.Nanosecond
	manyFrames = 20_000_000
)

func (o *Options) announce(file string, c sim.Cost) {
	if c.Frames < manyFrames {
		return
	}
	seconds := float64(c.Frames) * perFrame.Seconds() / float64(min(runtime.GOMAXPROCS(0), c.Cells))
	takes := fmt.Sprintf("%.0f s", seconds)
	if seconds >= 7200 {
		takes = fmt.Sprintf("%.0f h", seconds/3600)
	} else if seconds >= 120 {
		takes = fmt.Sprintf("%.0f min", seconds/60)
	}
	fmt.Fprintf(o.Notices, "enbsim: the expectations of %s need about %s frames from %s, which takes roughly %s; ask about fewer cells or shorten the run, or stop with Ctrl-C\n",
		words.Printable(file), words.Grouped(c.Frames), words.Plural(c.Cells, "cell"), takes)
}
