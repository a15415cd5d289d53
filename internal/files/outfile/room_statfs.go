//go:build linux || darwin || freebsd

package outfile

import "syscall"

func free(dir string) (int64, bool) {
	var s syscall.Statfs_t
	err := syscall.Statfs(dir, &s)
	return int64(s.Bavail) * int64(s.Bsize), err == nil && s.Blocks > 0
}
