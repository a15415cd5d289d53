// Package scenarios holds the examples and the conformance suite, so that the binary can run them from any folder.
package scenarios

import "embed"

// FS has every YAML file in and under this folder.
//
//go:embed *.yaml */*.yaml
var FS embed.FS
