// Command zipdir packs the files of folder NAME into NAME.zip, so that make dist needs no zip program.
package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"log"
	"os"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: zipdir NAME")
	}
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	if err := errors.Join(w.AddFS(os.DirFS(os.Args[1])), w.Close()); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(os.Args[1]+".zip", archive.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
