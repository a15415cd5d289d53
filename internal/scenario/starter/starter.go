// Package starter writes the files that a new user begins with.
package starter

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/scenario"
)

// The names of the files.
const (
	DefaultName = "scenario.yaml"
	schemaName  = "enbsim.schema.json"
)

//go:embed scenario.yaml
var example []byte

// Write creates a scenario at path, or in it if it is a folder, and beside it the schema
// that its first line names. It overwrites nothing, and returns the files that it wrote, the scenario first.
func Write(path string) (written []string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, DefaultName)
	}
	if exists(path) {
		return nil, fmt.Errorf("%s is there already; name another file, as in enbsim init second.yaml", path)
	}
	if err := create(path, append([]byte("# yaml-language-server: $schema=./"+schemaName+"\n"), example...)); err != nil {
		return nil, err
	}
	beside := filepath.Join(filepath.Dir(path), schemaName)
	if exists(beside) {
		return []string{path}, nil
	}
	schema, err := scenario.Schema(false)
	if err == nil {
		err = create(beside, schema)
	}
	return []string{path, beside}, err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func create(path string, data []byte) error {
	f, err := outfile.Create(path)
	if err != nil {
		return err
	}
	defer f.Abort()
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Commit()
}
