package outfile

import (
	"os"
	"path/filepath"
)

// Room returns how many octets are free for an output. That is not known of a stream or a device, nor on every system.
func Room(path string) (octets int64, known bool) {
	if info, err := os.Stat(path); standard(path) != nil || err == nil && !info.Mode().IsRegular() {
		return 0, false
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return free(filepath.Dir(path))
}
