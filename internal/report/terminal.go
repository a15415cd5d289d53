// Package report presents the results of runs: on a terminal, as JSON and as JUnit XML.
package report

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Terminal writes for people. Whatever it is given is made safe to print.
type Terminal struct {
	w      io.Writer
	colour bool
	// Explain shows every decision, and whole timelines.
	Explain bool
	Strict  Strictness
}

// IsTerminal reports whether w is a terminal that can take control sequences.
func IsTerminal(w io.Writer) bool {
	f, ok := w.(interface{ Fd() uintptr })
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

// NewTerminal uses colour only if w is a terminal and NO_COLOR is not set.
func NewTerminal(w io.Writer) *Terminal {
	return &Terminal{w: w, colour: IsTerminal(w) && os.Getenv("NO_COLOR") == ""}
}

type style string

const (
	plain  style = ""
	bold   style = "1"
	dim    style = "2"
	red    style = "1;31"
	green  style = "32"
	yellow style = "33"
)

// piece is text in one style.
type piece struct {
	style style
	text  string
}

func (s style) of(format string, args ...any) piece { return piece{s, fmt.Sprintf(format, args...)} }

func (t *Terminal) line(pieces ...piece) {
	var b strings.Builder
	for _, p := range pieces {
		if text := words.Printable(p.text); t.colour && p.style != plain {
			fmt.Fprintf(&b, "\x1b[%sm%s\x1b[0m", p.style, text)
		} else {
			b.WriteString(text)
		}
	}
	fmt.Fprintln(t.w, strings.TrimRight(b.String(), " "))
}

func (t *Terminal) heading(title string, rest ...piece) {
	t.line()
	t.line(append([]piece{bold.of("%s", title)}, rest...)...)
}

// table writes rows in columns as wide as their widest cell. The last column may run on.
func (t *Terminal) table(rows [][]piece) {
	var widths []int
	for _, row := range rows {
		for i, p := range row[:len(row)-1] {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], diag.Width(words.Printable(p.text)))
		}
	}
	for _, row := range rows {
		out := []piece{plain.of("  ")}
		for i, p := range row {
			if out = append(out, p); i < len(row)-1 {
				out = append(out, plain.of("%*s", 2+widths[i]-diag.Width(words.Printable(p.text)), ""))
			}
		}
		t.line(out...)
	}
}

func seconds(t cells.Time) string { return fmt.Sprintf("%d.%03ds", t/cells.Second, t%cells.Second) }
