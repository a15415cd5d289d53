// Package scenarios holds the examples and the conformance suite, so that the binary can run them from any folder.
package scenarios

import "embed"

// FS has every file in and under this folder, but for Go's.
//
//go:embed *.yaml *.xml conformance networks
var FS embed.FS
