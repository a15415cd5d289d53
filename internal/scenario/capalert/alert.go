// Package capalert turns OASIS Common Alerting Protocol 1.0, 1.1 and 1.2 alerts into scenarios.
package capalert

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/internal/files/form"
)

// maxInfos is the limit in one alert.
const maxInfos = 64

// Alert is a checked CAP message.
type Alert struct {
	reference
	source          *source
	typeOffset      int
	status, msgType string
	scope           string
	sent            time.Time
	references      []reference
	infos           []info
	fileNotes       []string // with the first alert of its file
}

// reference names a message. CAP adds the time sent, which senders do not always repeat exactly.
type reference struct{ sender, identifier string }

type info struct {
	offset                             int
	language, event                    string
	severity, urgency, certainty       string
	headline, description, instruction string
	effective, expires                 time.Time
	parameters, eventCodes             pairs
	target
}

// pair is a parameter, an event code or a geocode.
type pair struct{ name, value string }

type pairs []pair

// pairOf reads CAP 1.0's name=value too.
func pairOf(e *element) pair {
	if name, value, named := strings.Cut(e.value(), "="); named && len(e.children) == 0 {
		return pair{strings.TrimSpace(name), strings.TrimSpace(value)}
	} else if len(e.children) == 0 {
		return pair{"", e.value()}
	}
	return pair{e.get("valueName"), e.get("value")}
}

func pairsOf(e *element, name string) (all pairs) {
	for _, p := range e.all(name) {
		all = append(all, pairOf(p))
	}
	return all
}

// get returns the first value of this name that is not empty.
func (all pairs) get(name string) string {
	for _, p := range all {
		if p.value != "" && strings.EqualFold(p.name, name) {
			return p.value
		}
	}
	return ""
}

func (all pairs) has(name, value string) bool {
	return slices.ContainsFunc(all, func(p pair) bool { return strings.EqualFold(p.name, name) && strings.EqualFold(p.value, value) })
}

const (
	namespace      = "urn:oasis:names:tc:emergency:cap:"
	firstNamespace = "http://www.incident.com/cap/1.0"
)

func (s *source) alert(e *element) *Alert {
	space := strings.TrimSuffix(strings.ToLower(e.name.Space), "/")
	switch space {
	case "":
		s.notes = append(s.notes, "the alert has no namespace, and is read as CAP 1.2")
	case firstNamespace, namespace + "1.0", namespace + "1.1", namespace + "1.2":
	default:
		s.failf(e.start, "the namespace %s is not that of CAP 1.0, 1.1 or 1.2, as in %s1.2", form.Quote(e.name.Space), namespace)
		return nil
	}
	for _, name := range []string{"identifier", "sender", "sent", "status", "msgType"} {
		if found := e.all(name); len(found) > 1 {
			s.failf(found[1].start, "the alert has a second <%s>; it may have only one", name)
		} else if e.get(name) == "" {
			s.failf(e.start, "the alert needs <%s>, with a value", name)
		}
	}
	a := &Alert{reference: reference{e.get("sender"), e.get("identifier")}, source: s, sent: s.time(e, "sent"), scope: e.get("scope"),
		status: s.word(e, "status", "Actual", "Exercise", "System", "Test", "Draft"), msgType: s.word(e, "msgType", "Alert", "Update", "Cancel", "Ack", "Error")}
	for _, t := range e.all("msgType") {
		a.typeOffset = t.start
	}
	for _, list := range e.all("references") {
		for _, word := range strings.Fields(aroundComma.ReplaceAllString(list.value(), ",")) {
			if parts := strings.Split(word, ","); len(parts) > 1 {
				a.references = append(a.references, reference{parts[0], parts[1]})
			} else if cut := strings.LastIndexByte(word, '/'); cut > 0 && strings.HasSuffix(space, "1.0") {
				a.references = append(a.references, reference{word[cut+1:], word[:cut]}) // identifier/sender
			} else {
				a.references = append(a.references, reference{a.sender, word})
			}
		}
	}
	for n, block := range e.all("info") {
		if n == maxInfos {
			s.failf(block.start, "the limit is %d <info> in one alert", maxInfos)
			break
		}
		a.infos = append(a.infos, s.info(block))
	}
	if len(a.infos) == 0 && (a.msgType == "Alert" || a.msgType == "Update") {
		s.failf(e.start, "this %s has no <info>, so there is nothing to broadcast", a.msgType)
	}
	return a
}

// word returns the allowed value that the element spells in any case, or "" if it is absent.
func (s *source) word(e *element, name string, allowed ...string) string {
	v := e.get(name)
	if i := slices.IndexFunc(allowed, func(a string) bool { return strings.EqualFold(a, v) }); i >= 0 {
		return allowed[i]
	}
	if v != "" {
		s.failf(e.all(name)[0].end, "<%s> is %s; write one of: %s", name, form.Quote(v), strings.Join(allowed, ", "))
	}
	return ""
}

func (s *source) time(e *element, name string) time.Time {
	v := e.get(name)
	t, err := time.Parse(time.RFC3339, v)
	if err != nil && v != "" {
		s.failf(e.all(name)[0].end, "<%s> is %s; write the date, the time and the offset from UTC, as in 2026-03-14T09:30:00-05:00", name, form.Quote(v))
	}
	return t
}

func (s *source) info(e *element) info {
	i := info{offset: e.start, language: cmp.Or(e.get("language"), "en-US"), event: e.get("event"),
		severity:  s.word(e, "severity", "Extreme", "Severe", "Moderate", "Minor", "Unknown"),
		urgency:   s.word(e, "urgency", "Immediate", "Expected", "Future", "Past", "Unknown"),
		certainty: s.word(e, "certainty", "Observed", "Likely", "Very Likely", "Possible", "Unlikely", "Unknown"),
		headline:  e.get("headline"), description: e.get("description"), instruction: e.get("instruction"),
		effective: s.time(e, "effective"), expires: s.time(e, "expires"), parameters: pairsOf(e, "parameter"), eventCodes: pairsOf(e, "eventCode"), target: s.target(e)}
	i.certainty = strings.TrimPrefix(i.certainty, "Very ") // CAP 1.0's value, which later versions read as Likely
	return i
}
