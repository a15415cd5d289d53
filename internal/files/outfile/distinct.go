package outfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
)

// Distinct refuses an output that is also an input or another output, however each
// is spelt or linked. Empty paths, devices and pipes are passed over.
func Distinct(outputs, inputs []string) error {
	if i := slices.Index(outputs, Stdout); i >= 0 && slices.Contains(outputs[i+1:], Stdout) {
		return errors.New("two outputs are -, and standard output can carry only one; give the other a file")
	}
	ins, outs := locate(inputs, os.Stdin), locate(outputs, os.Stdout)
	for i, out := range outs {
		for _, in := range ins {
			if out.same(in) {
				return fmt.Errorf("the output %s would overwrite the input %s; choose another name", out.shown, in.shown)
			}
		}
		for _, other := range outs[:i] {
			if out.same(other) {
				return fmt.Errorf("the outputs %s and %s are the same file; give each its own name", other.shown, out.shown)
			}
		}
	}
	return nil
}

// place is an existing file, or a name in an existing folder.
type place struct {
	shown string
	info  fs.FileInfo
	name  string
}

// locate takes - for the stream, which the shell may have redirected to a file.
func locate(paths []string, stream *os.File) []place {
	var places []place
	for _, path := range paths {
		if path == "" {
			continue
		}
		shown := words.Printable(path)
		info, err := os.Stat(path)
		if path == Stdout {
			info, err = stream.Stat()
		}
		if err == nil {
			if info.Mode().IsRegular() {
				places = append(places, place{shown: shown, info: info})
			}
		} else if target, err := resolve(path); err == nil {
			if dir, err := os.Stat(filepath.Dir(target)); err == nil {
				places = append(places, place{shown, dir, filepath.Base(target)})
			}
		}
	}
	return places
}

func (p place) same(q place) bool {
	const ignoresCase = runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	return os.SameFile(p.info, q.info) && (p.name == q.name || ignoresCase && strings.EqualFold(p.name, q.name))
}
