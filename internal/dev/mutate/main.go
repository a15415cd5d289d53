// Command mutate measures how many faults the conformance suite catches. It builds itself once more, with
// every mutant of the packages behind a switch, and has that copy try them in turn. See docs/contributing.md.
package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"time"
)

const self = "github.com/enbsim/enbsim/internal/dev/mutate"

var (
	cases   = flag.Int("cases", 1500, "how many random cases decide whether a mutant changes S1 or the air")
	seed    = flag.Uint64("seed", 1, "the seed of those cases")
	only    = flag.String("only", "", "try only the mutants whose description matches this `REGEXP`")
	least   = flag.Float64("least", 90, "fail if the suite catches less than this `PERCENT`")
	timeout = flag.Duration("timeout", time.Minute, "how long one mutant may take")
	serving = flag.Bool("serve", false, "be the copy that tries the mutants")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	do := measure
	if *serving {
		do = serve
	}
	if err := do(); err != nil {
		log.Fatal("mutate: ", err)
	}
}

func measure() error {
	picked, err := regexp.Compile(*only)
	if err != nil {
		return err
	} else if flag.NArg() == 0 {
		return errors.New("name the packages to mutate, as in ./enb ./scheduler")
	}
	dir, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	binary, mutants, err := build(dir, self, flag.Args())
	if err != nil {
		return err
	}
	w := &worker{binary: binary}
	defer w.stop()
	var tried, changing, caught int
	for i, description := range mutants {
		if !picked.MatchString(description) {
			continue
		}
		tried++
		if same, err := w.passes(corpusTrial, i+1); err != nil {
			return err
		} else if same {
			continue
		}
		changing++
		if missed, err := w.passes(suiteTrial, i+1); err != nil {
			return err
		} else if missed {
			fmt.Println("missed", description)
		} else {
			caught++
		}
	}
	share := 100 * float64(caught) / float64(max(changing, 1))
	fmt.Printf("%d mutants, of which %d change S1 or the air; the suite catches %d of those, or %.1f%%\n", tried, changing, caught, share)
	if share < *least {
		return fmt.Errorf("that is less than %v%%", *least)
	}
	return nil
}

// worker is the copy with the mutants. It is started again after one that takes it down.
type worker struct {
	binary  string
	process *exec.Cmd
	link    *bufio.ReadWriter
	stderr  strings.Builder
}

func (w *worker) start() error {
	w.stderr.Reset()
	c := exec.Command(w.binary, "-serve", fmt.Sprint("-cases=", *cases), fmt.Sprint("-seed=", *seed))
	c.Stderr = &w.stderr
	in, inErr := c.StdinPipe()
	out, outErr := c.StdoutPipe()
	if err := errors.Join(inErr, outErr, c.Start()); err != nil {
		return err
	}
	w.process, w.link = c, bufio.NewReadWriter(bufio.NewReader(out), bufio.NewWriter(in))
	if _, err := w.link.ReadString('\n'); err != nil {
		w.stop()
		return fmt.Errorf("with no mutant switched on: %s", &w.stderr)
	}
	return nil
}

func (w *worker) stop() {
	if w.process != nil {
		w.process.Process.Kill()
		w.process.Wait()
		w.process = nil
	}
}

// passes puts mutant n through a trial. One that crashes or hangs the worker has not passed.
func (w *worker) passes(trial string, n int) (passed bool, err error) {
	if w.process == nil {
		if err := w.start(); err != nil {
			return false, err
		}
	}
	process := w.process.Process
	defer time.AfterFunc(*timeout, func() {
		log.Printf("mutate: the %s takes over %s with mutant %d, which counts as a hang", trial, *timeout, n)
		process.Kill()
	}).Stop()
	fmt.Fprintln(w.link, trial, n)
	w.link.Flush() // a failure shows in the read
	if _, err := fmt.Fscanln(w.link, &passed); err != nil {
		w.stop()
	}
	return passed, nil
}
