//go:build unix

package main

import (
	"os/signal"
	"syscall"
)

// allowBackgroundReads makes a background job's read of its terminal fail. Otherwise it would stop the process.
func allowBackgroundReads() { signal.Ignore(syscall.SIGTTIN) }
