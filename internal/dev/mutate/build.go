package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
)

// listed is a package as go list describes it.
type listed struct {
	ImportPath, Dir, Export string
	GoFiles                 []string
	DepOnly                 bool
}

func goTool(args ...string) ([]byte, error) {
	c := exec.Command("go", args...)
	c.Stderr = os.Stderr
	return c.Output()
}

// build compiles a command into dir with the mutants of these packages in it. It changes no source file.
func build(dir, command string, packages []string) (binary string, mutants []string, err error) {
	out, err := goTool(append([]string{"list", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles,DepOnly"}, packages...)...)
	if err != nil {
		return "", nil, err
	}
	in, exports := &instrumenter{files: token.NewFileSet()}, map[string]string{}
	config := types.Config{Importer: importer.ForCompiler(in.files, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	// A package is listed after all that it imports.
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var p listed
		if err := list.Decode(&p); err != nil {
			return "", nil, err
		}
		if exports[p.ImportPath] = p.Export; p.DepOnly {
			continue
		}
		sources, err := in.instrument(&p, &config)
		if err != nil {
			return "", nil, err
		}
		for i, source := range sources {
			copied := filepath.Join(dir, fmt.Sprint(len(overlay.Replace), ".go"))
			overlay.Replace[filepath.Join(p.Dir, p.GoFiles[i])] = copied
			if err := os.WriteFile(copied, source, 0o644); err != nil {
				return "", nil, err
			}
		}
	}
	text, _ := json.Marshal(overlay) // it holds only strings
	file, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "mutants.exe")
	if err := os.WriteFile(file, text, 0o644); err != nil {
		return "", nil, err
	}
	_, err = goTool("build", "-overlay", file, "-o", binary, command)
	return binary, in.mutants, err
}

// instrument returns a package's files with their mutants, in the order of GoFiles.
func (in *instrumenter) instrument(p *listed, config *types.Config) (sources [][]byte, err error) {
	var files []*ast.File
	for _, name := range p.GoFiles {
		source, err := os.ReadFile(filepath.Join(p.Dir, name))
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(in.files, path.Join(path.Base(p.ImportPath), name), source, 0)
		if err != nil {
			return nil, err
		}
		files, sources = append(files, file), append(sources, source)
	}
	in.info = &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if in.pkg, err = config.Check(p.ImportPath, in.files, files, in.info); err != nil {
		return nil, err
	}
	for i, file := range files {
		sources[i] = in.rewrite(file, sources[i])
	}
	return sources, nil
}
