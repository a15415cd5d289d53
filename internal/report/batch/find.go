package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
)

// Load reads the scenarios that paths name, folders included, and reports the
// mistakes of all of them together. several says that more than one could have been meant.
func Load(paths []string) (scenarios []*scenario.Scenario, several bool, err error) {
	var errs []error
	for _, path := range paths {
		files, folder, err := expand(path)
		several = several || folder || len(paths) > 1
		before := len(scenarios) + len(errs)
		for _, file := range files {
			switch s, err := scenario.Load(file); {
			case err == nil:
				scenarios = append(scenarios, s)
			case !folder || !errors.Is(err, scenario.ErrNetworkFile):
				errs = append(errs, err)
			}
		}
		if err == nil && len(scenarios)+len(errs) == before {
			err = fmt.Errorf("%s: the folder holds no scenario (*.yaml or *.yml)", words.Printable(path))
		}
		if err != nil {
			errs = append(errs, err)
		}
	}
	return scenarios, several, errors.Join(errs...)
}

// expand returns the YAML files in and under a folder, but for hidden ones, or else the path itself.
func expand(path string) (files []string, folder bool, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, false, nil
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, d fs.DirEntry, err error) error {
		switch ext := strings.ToLower(filepath.Ext(name)); {
		case err != nil:
			return fmt.Errorf("%s: %w", path, err)
		case name != "." && strings.HasPrefix(d.Name(), ".") && d.IsDir():
			return fs.SkipDir
		case !d.IsDir() && !strings.HasPrefix(d.Name(), ".") && (ext == ".yaml" || ext == ".yml"):
			files = append(files, filepath.Join(path, name))
		}
		return nil
	})
	return files, true, err
}
