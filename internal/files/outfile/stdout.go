package outfile

import (
	"errors"
	"runtime"
	"syscall"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// ReaderGone reports whether a write failed because the other end of a pipe was closed, as head does.
func ReaderGone(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
