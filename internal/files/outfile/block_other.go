//go:build !unix

package outfile

import "os"

func block(*os.File) error { return nil }
