package scenario

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/textfile"
)

// The names of the files that a new user begins with.
const (
	StarterName  = "scenario.yaml"
	ExamplesName = "scenarios"
	schemaName   = "enbsim.schema.json"
)

// Starter is a scenario to start from.
//
//go:embed starter.yaml
var Starter []byte

// WriteStarter creates a scenario at path, or in it if it is a folder, and beside it the schema
// that its first line names. It overwrites nothing, and returns the files that it wrote, the scenario first.
func WriteStarter(path string) (written []string, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, StarterName)
	}
	if exists(path) {
		return nil, fmt.Errorf("%s is there already; name another file, as in enbsim init second.yaml", path)
	}
	if err := create(path, append([]byte("# yaml-language-server: $schema=./"+schemaName+"\n"), Starter...)); err != nil {
		return nil, err
	}
	beside := filepath.Join(filepath.Dir(path), schemaName)
	if exists(beside) {
		return []string{path}, nil
	}
	schema, err := Schema(false)
	if err == nil {
		err = create(beside, schema)
	}
	return []string{path, beside}, err
}

// WriteExamples copies a tree into a folder, which it creates. It overwrites nothing.
// It counts the files that it wrote, and returns those that are there already with other contents.
func WriteExamples(examples fs.FS, folder string) (written int, kept []string, err error) {
	err = fs.WalkDir(examples, ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err != nil {
			return err
		} else if entry.IsDir() {
			return os.MkdirAll(path, 0o777)
		}
		data, err := fs.ReadFile(examples, name)
		if err != nil {
			return err
		}
		if !exists(path) {
			written++
			return create(path, data)
		}
		if old, err := textfile.Read(path, int64(len(data))); err != nil || !bytes.Equal(old, data) {
			kept = append(kept, path)
		}
		return nil
	})
	return written, kept, err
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

// Schema returns the JSON Schema of scenario files, or of network files.
func Schema(network bool) ([]byte, error) {
	s, title := form.Schema[scenarioKeys](scalars), "enbsim scenario"
	if network {
		s, title = form.Schema[networkKeys](scalars), "enbsim network"
	}
	s.Schema, s.Title = "http://json-schema.org/draft-07/schema#", title
	out, err := json.MarshalIndent(s, "", " ")
	return append(out, '\n'), err
}
