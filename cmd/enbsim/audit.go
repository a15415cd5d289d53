package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/report/htmlreport"
	"github.com/enbsim/enbsim/internal/scenario"
)

type auditFlags struct {
	network, junit, html string
	asJSON               bool
}

func auditCommand() *cobra.Command {
	var f auditFlags
	c := &cobra.Command{
		Use:   "audit CAPTURE|-...",
		Short: "Judge an eNB or a gNB by what it put on the air",
		Long: "Read what cells sent, and the S1AP or NGAP requests behind it if they were captured too, and say whether\n" +
			"handsets got each warning and what is wrong. Several captures are merged by time.\n" +
			"On a live pipe, violations are shown as they come, and Ctrl-C ends the capture.\n\n" +
			"Exit 0: no violation. Exit 1: a violation. Exit 2: bad input, or no air in the captures.",
		Example: "  enbsim audit enb_mac.pcap enb_s1ap.pcap --html audit.html\n" +
			"  tcpdump -i lo -U -w - 'udp port 5847 or sctp' | enbsim audit -",
		Args: needArgs(1, -1, "one or more captures, or - for standard input"),
		RunE: f.run,
	}
	flags := c.Flags()
	flags.StringVar(&f.network, "network", "", "take cells' emergency areas, and paging settings that no SIB2 gives, from `FILE`")
	flags.BoolVar(&f.asJSON, "json", false, "print the result as JSON")
	flags.StringVar(&f.junit, "junit", "", "write the verdicts as JUnit XML to `FILE`")
	flags.StringVar(&f.html, "html", "", "write a report with each cell's timeline and findings to `FILE`")
	return c
}

func (f *auditFlags) run(c *cobra.Command, args []string) error {
	outputs, inputs := []string{f.junit, f.html}, slices.Clone(args)
	if f.asJSON && slices.Contains(outputs, outfile.Stdout) {
		return errors.New("--json takes standard output, so no other output can be -; give it a file")
	}
	if i := slices.Index(args, "-"); i >= 0 && (slices.Contains(args[i+1:], "-") || f.network == "-") {
		return errors.New("standard input can be read only once")
	}
	var options audit.Options
	var notes []string
	if c.Flags().Changed("network") {
		n, err := scenario.LoadNetwork(f.network)
		if err != nil {
			return err
		}
		options.Network, inputs, notes = n.Network, append(inputs, n.Inputs...), n.Notes
	}
	if err := outfile.Distinct(outputs, slices.DeleteFunc(inputs, func(s string) bool { return s == "-" })); err != nil {
		return err
	}
	var page htmlreport.Audit
	if f.html != "" {
		options.Frame = page.Frame
	}
	junit, err := batch.CreateReport(f.junit, report.AuditJUnit)
	if err != nil {
		return err
	}
	defer junit.Abort()
	html, err := batch.CreateReport(f.html, page.Write)
	if err != nil {
		return err
	}
	defer html.Abort()

	outliveReaders()
	r, live, err := audited(c, options, args)
	if err != nil {
		return err
	}
	if r.Notes = slices.Concat(notes, r.Notes); f.asJSON {
		_ = report.AuditJSON(c.OutOrStdout(), r) // see stdout.account
	} else {
		report.NewTerminal(reportStream(c, outputs...)).Audit(r)
	}
	switch err := errors.Join(junit.Commit(r), html.Commit(r)); {
	case err != nil:
		return err
	case c.Context().Err() != nil && !live:
		return exitInterrupted
	case r.Violations() > 0:
		return exitFailed
	}
	return nil
}

// audited reads the captures to their end, or to an interruption. live says that one is a pipe.
func audited(c *cobra.Command, options audit.Options, paths []string) (r *audit.Result, live bool, err error) {
	var captures []audit.Capture
	for _, path := range paths {
		name, file := "standard input", os.Stdin
		if path != "-" {
			name = words.Printable(path)
			if file, err = os.Open(path); err == nil {
				defer file.Close()
			}
		}
		capture := audit.Capture{Name: name}
		if err == nil {
			err = openCapture(c.Context(), file, &capture, &live)
		}
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		}
		switch {
		case c.Context().Err() != nil:
			return nil, live, exitInterrupted
		case errors.Is(err, fs.ErrNotExist):
			return nil, live, fmt.Errorf("%s: no such file", name)
		case err != nil:
			return nil, live, fmt.Errorf("%s: %w", name, err)
		}
		captures = append(captures, capture)
	}
	a, after := audit.New(options), func() {}
	if live {
		after = announcer(a, report.NewTerminal(c.ErrOrStderr()))
	}
	if err := a.Read(captures, after); err != nil {
		return nil, live, err
	}
	if r = a.Result(); r.AirFrames == 0 {
		lines := append([]string{"no paging or system information was found, as MAC-LTE, MAC-NR, NR RRC or GSMTAP frames. " + audit.SIBHint}, r.Notes...)
		return nil, live, errors.New(strings.Join(lines, "\n"))
	}
	if c.Context().Err() != nil && !live {
		r.Notes = append(r.Notes, "the audit was interrupted before the end of the captures")
	}
	return r, live, nil
}

func openCapture(ctx context.Context, file *os.File, capture *audit.Capture, live *bool) error {
	info, err := file.Stat()
	if err != nil {
		return err
	} else if info.IsDir() {
		return errors.New("this is a folder; name the captures in it")
	}
	*live = *live || !info.Mode().IsRegular()
	in, isCapture, err := pcapread.Open(&untilDone{ctx: ctx, r: file, prompt: info.Mode().IsRegular()})
	if capture.Reader = in; err == nil && !isCapture {
		return errors.New("this is not a pcap or pcapng capture")
	}
	return err
}

// announcer returns what shows, about once a second, the violations that are new.
func announcer(a *audit.Auditor, t *report.Terminal) func() {
	type key struct {
		cell int
		rule audit.Rule
	}
	shown, next := map[key]bool{}, time.Now().Add(time.Second)
	return func() {
		start := time.Now()
		if start.Before(next) {
			return
		}
		r := a.SoFar()
		for _, c := range r.Cells {
			for _, f := range c.Findings {
				if k := (key{c.Number, f.Rule}); f.Level == audit.Violation && !shown[k] {
					shown[k] = true
					t.Finding(r, c.Name, &f)
				}
			}
		}
		next = time.Now().Add(max(time.Second, 10*time.Since(start))) // reading must keep up
	}
}

// untilDone is a reader that ends with its context, even while a pipe is silent.
type untilDone struct {
	ctx    context.Context
	r      io.Reader
	prompt bool   // r never waits
	buf    []byte // a read that is given up may still write to it
}

func (u *untilDone) Read(p []byte) (int, error) {
	if u.ctx.Err() != nil {
		return 0, io.EOF
	} else if u.prompt {
		return u.r.Read(p)
	}
	u.buf = slices.Grow(u.buf[:0], len(p))[:len(p)]
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = u.r.Read(u.buf)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, u.buf[:n]), err
	case <-u.ctx.Done():
		return 0, io.EOF
	}
}
