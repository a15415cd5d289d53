//go:build !linux && !darwin && !freebsd && !windows

package outfile

func free(string) (int64, bool) { return 0, false }
