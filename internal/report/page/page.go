// Package page holds the HTML, CSS and scripts of the sandbox and of the HTML report.
package page

import (
	"embed"
	"io/fs"
	"regexp"
	"strings"
)

//go:embed assets
var assets embed.FS

// Files returns the sandbox's page, with index.html at its root.
func Files() fs.FS {
	files, _ := fs.Sub(assets, "assets")
	return files
}

func read(name string) string {
	data, _ := assets.ReadFile("assets/" + name)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

var linkage = regexp.MustCompile(`(?m)^import .*\n|^export `)

// SweepStyle returns the style of a sweep's report, which has no script.
func SweepStyle() string { return read("base.css") + read("report.css") + read("sweep.css") }

// Report returns the style and the script of the report. The script is its modules
// joined into one, so their names at the top level must all differ.
func Report() (style, script string) {
	for _, name := range []string{"dom.js", "inspector.js", "timeline.js", "ladder.js", "report.js"} {
		script += linkage.ReplaceAllString(read(name), "")
	}
	return read("base.css") + read("report.css"), script
}
