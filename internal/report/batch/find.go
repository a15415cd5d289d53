package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
)

// Suite is what a command line names.
type Suite struct {
	Scenarios []*scenario.Scenario
	Broken    []report.Broken
	// Several says that more than one scenario could have been meant.
	Several bool
	inputs  []string // also those of no scenario that runs
}

// Err returns the mistakes of all that could not be read.
func (s *Suite) Err() error {
	var errs []error
	for _, b := range s.Broken {
		errs = append(errs, b.Err)
	}
	return errors.Join(errs...)
}

// Load reads the scenarios that paths name, folders included.
func Load(paths []string, settings ...form.Setting) *Suite {
	f := finder{Suite: &Suite{Several: len(paths) > 1}, seen: map[string]bool{}, settings: settings}
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() || path == textfile.Stdin {
			f.isNew(path)
			f.load(path, false)
			continue
		}
		f.Several, f.found, f.links = true, false, nil
		// Links wait, so that what has a name of its own runs under it.
		for f.visit(path); len(f.links) > 0; f.links = f.links[1:] {
			f.visit(f.links[0])
		}
		if !f.found {
			f.fail(path, errors.New("the folder holds no scenario (*.yaml or *.yml)"))
		}
	}
	return f.Suite
}

type finder struct {
	*Suite
	settings []form.Setting
	seen     map[string]bool // by the path with no links
	links    []string
	found    bool // the argument led to a scenario, a mistake, or what an earlier one did
}

func (f *finder) isNew(path string) bool {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	seen := f.seen[path]
	f.seen[path] = true
	return !seen
}

func (f *finder) fail(path string, err error) {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	f.found, f.Broken = true, append(f.Broken, report.Broken{File: path, Err: fmt.Errorf("%s: %w", words.Printable(path), err)})
}

func (f *finder) load(file string, inFolder bool) {
	s, inputs, err := (&scenario.Source{File: file}).Load(f.settings...)
	switch f.inputs = append(f.inputs, inputs...); {
	case err == nil:
		f.found, f.Scenarios = true, append(f.Scenarios, s)
	case !inFolder || !errors.Is(err, scenario.ErrNetworkFile):
		f.found, f.Broken = true, append(f.Broken, report.Broken{File: file, Err: err})
	}
}

// visit loads a YAML file, or those in and under a folder but for hidden ones.
func (f *finder) visit(path string) {
	ext := strings.ToLower(filepath.Ext(path))
	isYAML := ext == ".yaml" || ext == ".yml"
	switch info, err := os.Stat(path); {
	case err != nil && (isYAML || ext == ""): // with no extension it may have been a folder of scenarios
		if errors.Is(err, fs.ErrNotExist) {
			err = errors.New("this link leads nowhere; mend or remove it")
		}
		f.fail(path, err)
	case err != nil, !info.IsDir() && !isYAML:
	case !f.isNew(path):
		f.found = f.found || len(f.Scenarios)+len(f.Broken) > 0
	case info.IsDir():
		f.folder(path)
	case info.Mode().IsRegular():
		f.load(path, true)
	default:
		f.fail(path, errors.New("this is a pipe or a device, which is read only if it is named"))
	}
}

func (f *finder) folder(path string) {
	entries, err := os.ReadDir(path)
	if err != nil {
		f.fail(path, err)
	}
	for _, e := range entries {
		switch name := filepath.Join(path, e.Name()); {
		case strings.HasPrefix(e.Name(), "."):
		case e.Type()&fs.ModeSymlink != 0:
			f.links = append(f.links, name)
		default:
			f.visit(name)
		}
	}
}
