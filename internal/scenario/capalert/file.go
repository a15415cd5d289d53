package capalert

import (
	"bytes"
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/textfile"
)

// maxAlerts is the limit in one file.
const maxAlerts = 500

// Load reads the alerts of a file. Its error is a diag.Problems, or says why the file cannot be read.
func Load(file string) ([]*Alert, error) {
	data, err := textfile.Read(file, maxFileSize)
	if err != nil {
		return nil, err
	}
	return Parse(textfile.Name(file), data)
}

// Parse reads one alert, or all those in an envelope or a feed. Of several, the faulty
// ones are passed over with a note, unless that leaves none.
func Parse(file string, data []byte) ([]*Alert, error) {
	s := &source{path: file, file: file, name: file, points: new(int)}
	var top *element
	if s.decode(data) {
		top = s.tree()
	}
	if top == nil {
		return nil, s.problems.Err()
	}
	found := top.alerts(nil)
	if len(found) == 0 {
		s.explainNone(top.children[0])
	} else if len(found) > maxAlerts {
		s.failf(found[maxAlerts].start, "the file has %d alerts, and the limit is %d", len(found), maxAlerts)
	}
	if err := s.problems.Err(); err != nil {
		return nil, err
	}
	var alerts []*Alert
	line, counted := 1, 0
	for n, e := range found {
		line, counted = line+bytes.Count(s.text[counted:e.start], []byte{'\n'}), e.start
		own := &source{path: file, file: file, name: file, listed: len(found) > 1, text: s.text, points: s.points}
		if own.listed {
			own.name = fmt.Sprintf("%s, alert %d (line %d)", file, n+1, line)
		}
		if a := own.unpack(e, line); len(own.problems) == 0 {
			alerts = append(alerts, a)
		} else {
			s.problems = append(s.problems, own.problems...)
			s.notes = append(s.notes, fmt.Sprintf("alert %d is passed over: %s: %s", n+1, own.problems[0].Place, own.problems[0].Message))
		}
	}
	if alerts == nil {
		return nil, s.problems[:min(len(s.problems), diag.MaxProblems)].Err()
	}
	alerts[0].fileNotes = s.notes
	return alerts, nil
}

// escaped is the start of an alert that a feed holds as text.
var escaped = regexp.MustCompile(`^\s*(<\?[^>]*>\s*)*<([\w.-]+:)?alert[\s>]`)

// alerts appends the elements that are alerts, or have one as their text.
func (e *element) alerts(found []*element) []*element {
	for _, c := range e.children {
		if c.name.Local == "alert" || len(c.children) == 0 && escaped.Match(c.text[:min(len(c.text), 1024)]) {
			found = append(found, c)
		} else {
			found = c.alerts(found)
		}
	}
	return found
}

// unpack reads one of the elements that alerts found. Places in an alert that is text count from its own start.
func (s *source) unpack(e *element, line int) *Alert {
	if e.name.Local != "alert" {
		s.file, s.text = fmt.Sprintf("%s, the text at line %d", s.file, line), bytes.TrimSpace(e.text)
		if e = s.tree(); e == nil {
			return nil
		}
		e = e.children[0]
	}
	return s.alert(e)
}

// explainNone says why a file has no alert. Most feeds have only a summary of each, and a link.
func (s *source) explainNone(root *element) {
	entries := root.all("entry")
	for _, channel := range root.all("channel") {
		entries = append(entries, channel.all("item")...)
	}
	switch kind := root.name.Local; {
	case len(entries) > 0:
		example := ""
		if links := entries[0].all("link"); len(links) > 0 {
			i := slices.IndexFunc(links, func(l *element) bool { return strings.Contains(path.Base(l.link), "cap") })
			example = fmt.Sprintf(", such as %.200s", cmp.Or(links[max(i, 0)].link, links[max(i, 0)].value()))
		}
		s.failf(entries[0].start, "this feed only lists alerts and holds none, and links are never followed; save the alerts that it links to%s", example)
	case kind == "feed" || kind == "rss":
		s.failf(root.start, "this feed has no entries, so there is nothing to broadcast")
	default:
		s.failf(root.start, "the file holds <%.40s>, with no CAP <alert> in it", kind)
	}
}
