package listing

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/explain"
)

// Printer writes results as they come, as a tree or as JSON.
type Printer struct {
	out           *bufio.Writer
	asJSON, many  bool
	printed       int
	counts        map[explain.Verdict]int
	afterOneLiner bool
	err           error
}

// NewPrinter returns a printer for one result or for many. In JSON, many are the messages of one object.
func NewPrinter(w io.Writer, asJSON, many bool) *Printer {
	return &Printer{out: bufio.NewWriter(w), asJSON: asJSON, many: many, counts: map[explain.Verdict]int{}}
}

// Refused reports whether any result was refused.
func (p *Printer) Refused() bool { return p.counts[explain.Refused] > 0 }

func (p *Printer) write(s string) { _, p.err = p.out.WriteString(s) } // the writer keeps its first error

func (p *Printer) line(indent, text string) { p.write(indent + words.Printable(text) + "\n") }

func (p *Printer) print(r *entry) {
	if p.counts[r.Verdict]++; r.Place != nil && r.Repeats > 0 {
		p.counts[r.Verdict] += r.Repeats - 1
	}
	switch {
	case !p.asJSON:
		p.tree(r)
	case !p.many:
		p.write(Marshal(r, "  ") + "\n")
	case p.printed == 0:
		p.write("{\"messages\": [\n" + Marshal(r, ""))
	default:
		p.write(",\n" + Marshal(r, ""))
	}
	p.printed++
}

// Marshal returns JSON, and escapes the controls that JSON allows and a terminal would obey.
func Marshal[T any](v T, indent string) string {
	var b strings.Builder
	e := json.NewEncoder(&b)
	e.SetIndent("", indent)
	e.SetEscapeHTML(false)
	if err := e.Encode(v); err != nil {
		panic(err) // the types are ours, and their numbers are finite
	}
	text := strings.TrimSuffix(b.String(), "\n")
	risky := func(r rune) bool { return r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) }
	if !strings.ContainsFunc(text, risky) {
		return text
	}
	b.Reset()
	for _, r := range text {
		if risky(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (r *entry) title() string {
	var parts []string
	if p := r.Place; p != nil {
		parts = append(parts, fmt.Sprintf("#%d %.3fs", p.Frame, p.Seconds))
		if p.To != "" {
			parts = append(parts, p.From+" > "+p.To)
		} else if p.From != "" {
			parts = append(parts, p.From)
		}
		if p.Subframe != nil {
			parts = append(parts, fmt.Sprintf("SFN %d.%d", *p.SFN, *p.Subframe))
		} else if p.Slot != nil {
			parts = append(parts, fmt.Sprintf("SFN %d slot %d", *p.SFN, *p.Slot))
		}
	}
	what := r.Protocol + ": " + r.Name
	if r.MessageID != nil && r.Serial != nil {
		what += fmt.Sprintf(" %d/%s", *r.MessageID, r.Serial)
	}
	if r.Summary != "" {
		what += ", " + r.Summary
	}
	if r.Verdict == explain.PassedOver || r.Verdict == explain.Refused && r.like > 0 {
		what += "; " + string(r.Verdict)
	}
	switch {
	case r.Place != nil && r.Repeats > 0:
		what += fmt.Sprintf("; %d more the same, from #%d up to this frame", r.Repeats, r.like)
	case r.like > 0:
		what += fmt.Sprintf("; the same as #%d", r.like)
	}
	return strings.Join(append(parts, what), "  ")
}

func (p *Printer) tree(r *entry) {
	oneLiner := r.Place != nil && (r.Verdict == explain.PassedOver || r.like > 0 || r.brief && r.Verdict == explain.Accepted)
	if p.printed > 0 && !(oneLiner && p.afterOneLiner) {
		p.write("\n")
	}
	p.line("", r.title())
	if p.afterOneLiner = oneLiner; oneLiner {
		return
	}
	p.nodes("  ", r.Fields)
	if r.Verdict == explain.Refused {
		p.line("", fmt.Sprintf("refused: %s (%s)", r.Cause, r.Clause))
		for _, e := range r.Errors {
			p.line("  ", e)
		}
		if r.Reaction != "" {
			p.line("  ", "a receiver "+r.Reaction)
		}
	}
	for _, note := range r.Notes {
		p.line("", "note: "+note)
	}
	if r.Guessed {
		p.line("", "note: read as "+r.Protocol+", which fits best; --proto names another")
	}
}

func (p *Printer) nodes(indent string, nodes []ap.Node) {
	const hexLine = 96
	for _, n := range nodes {
		var lines []string
		switch {
		case n.Name == explain.TextField && strings.Contains(n.Value, "\n"):
			for line := range strings.Lines(n.Value) {
				lines = append(lines, "| "+strings.TrimRight(line, "\r\n"))
			}
			n.Value = ""
		case n.Name != explain.TextField && len(n.Value) > hexLine && strings.Trim(n.Value, "0123456789abcdef") == "":
			for chunk := range slices.Chunk([]byte(n.Value), hexLine) {
				lines = append(lines, string(chunk))
			}
			n.Value = fmt.Sprint(len(n.Value)/2, " octets")
		}
		if n.Name == "" {
			p.line(indent, n.Value)
		} else {
			p.line(indent, strings.TrimSuffix(n.Name+": "+n.Value, " "))
		}
		for _, line := range lines {
			p.line(indent+"  ", line)
		}
		p.nodes(indent+"  ", n.Children)
	}
}

// Close ends the output. The summary is nil for hex.
func (p *Printer) Close(s *pcapread.Summary) error {
	type totals struct {
		Frames          *int     `json:"frames,omitempty"`
		Retransmissions int      `json:"retransmissions,omitempty"`
		Accepted        int      `json:"accepted"`
		Refused         int      `json:"refused"`
		PassedOver      int      `json:"passed_over"`
		Notes           []string `json:"notes,omitempty"`
	}
	t := totals{Accepted: p.counts[explain.Accepted], Refused: p.counts[explain.Refused], PassedOver: p.counts[explain.PassedOver]}
	if s != nil {
		t.Frames, t.Retransmissions, t.Notes = &s.Frames, s.Retransmissions, s.Notes
		if p.printed == 0 && s.Frames > 0 {
			var titles string
			for _, known := range wire.Protocols {
				titles += ", " + known.Title
			}
			t.Notes = append(t.Notes, "no"+titles[1:]+" or RRC was found; for traffic on other ports, name its protocol with --proto")
		}
	}
	switch {
	case p.asJSON && p.many:
		if p.printed == 0 {
			p.write(`{"messages": [`)
		}
		p.write("\n], " + strings.TrimPrefix(Marshal(t, ""), "{") + "\n")
	case s != nil:
		if p.printed > 0 {
			p.write("\n")
		}
		p.line("", fmt.Sprintf("frames: %d; messages accepted: %d, refused: %d, passed over: %d; retransmissions dropped: %d",
			s.Frames, t.Accepted, t.Refused, t.PassedOver, s.Retransmissions))
		for _, note := range t.Notes {
			p.line("", "note: "+note)
		}
	}
	return p.out.Flush()
}
