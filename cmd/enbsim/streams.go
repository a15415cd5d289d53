package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/textfile"
)

// stdout remembers a failed write, so that no command has to check each of its own.
type stdout struct{ err error }

func (s *stdout) Write(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = os.Stdout.Write(p)
	}
	return n, s.err
}

// Fd lets a report find out whether this is a terminal.
func (*stdout) Fd() uintptr { return os.Stdout.Fd() }

// account adds a failed write to a command's error. A reader that has had enough, as head, is no failure.
func (s *stdout) account(err error) error {
	if s.err == nil {
		return err
	}
	if errors.Is(err, s.err) {
		err = nil
	}
	if outfile.ReaderGone(s.err) {
		return err
	}
	if _, onlyCode := errors.AsType[exitCode](err); onlyCode {
		err = nil
	}
	cause := s.err
	if e, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = e.Err
	}
	return errors.Join(err, fmt.Errorf("cannot write standard output: %w", cause))
}

// outliveReaders keeps the process alive when a pipe closes, for a command that has more to do than print.
func outliveReaders() { signal.Ignore(syscall.SIGPIPE) }

// reportStream returns where a command's report goes: standard error if one of its outputs takes standard output.
func reportStream(c *cobra.Command, outputs ...string) io.Writer {
	if slices.Contains(outputs, outfile.Stdout) {
		return c.ErrOrStderr()
	}
	return c.OutOrStdout()
}

// spoolLog makes standard error a stream that never waits for its reader, until unspoolLog. It returns a logger to it.
func spoolLog(c *cobra.Command, handler func(io.Writer) slog.Handler) (log *slog.Logger) {
	outliveReaders()
	spool := outfile.NewSpool(c.ErrOrStderr(), outfile.Reports{Dropped: func(n int) {
		// This is an error so that no --log-level hides it.
		log.Error("the log's reader stalled, so lines were dropped", "count", n)
	}})
	c.Root().SetErr(spool)
	return slog.New(handler(spool))
}

func unspoolLog(c *cobra.Command) {
	if spool, ok := c.ErrOrStderr().(*outfile.Spool); ok {
		_ = spool.Close() // there is nowhere left to say so
		c.Root().SetErr(nil)
	}
}

// untilSignal returns a context that SIGINT, SIGTERM or SIGHUP ends. Another of the first two then ends the process at once.
func untilSignal() (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, func() {
		signal.Ignore(syscall.SIGHUP) // a terminal that closes sends it twice
		stop()
		if textfile.AwaitsStdin() { // that read cannot be cancelled, and no file has been begun
			os.Exit(int(exitInterrupted))
		}
	})
	return ctx, stop
}
