//go:build unix

package outfile

import (
	"os"
	"syscall"
)

// block makes writes to a FIFO wait for room, since Go cannot poll one on every system.
func block(f *os.File) error { return syscall.SetNonblock(int(f.Fd()), false) }
