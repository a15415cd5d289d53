// Package capalert turns OASIS Common Alerting Protocol 1.1 and 1.2 alerts into scenarios.
package capalert

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
)

// Limits on one alert.
const (
	maxInfos  = 64
	maxShapes = 5000 // in one info
	maxPoints = 500_000
)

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
}

// reference names a message. CAP adds the time sent, which senders do not always repeat exactly.
type reference struct{ sender, identifier string }

type info struct {
	offset                       int
	language, event              string
	severity, urgency, certainty string
	headline, description        string
	instructs                    bool
	effective, expires           time.Time
	parameters                   map[string][]string // by name in lower case
	shapes                       cbs.Area
	shapeless                    []string // the areaDesc of each area with no polygon or circle
}

func (i *info) parameter(name string) string { return cmp.Or(i.parameters[strings.ToLower(name)]...) }

// Load reads an alert. Its error is a diag.Problems, or says why the file cannot be read.
func Load(file string) (*Alert, error) {
	data, err := textfile.Read(file, maxFileSize)
	if err != nil {
		return nil, err
	}
	return Parse(textfile.Name(file), data)
}

// Parse is Load for a file's bytes.
func Parse(file string, data []byte) (*Alert, error) {
	s := &source{file: file}
	var a *Alert
	if s.decode(data) {
		if root := s.tree(); root != nil {
			a = s.alert(root)
		}
	}
	if err := s.problems.Err(); err != nil {
		return nil, err
	}
	return a, nil
}

func (s *source) alert(e *element) *Alert {
	const namespace = "urn:oasis:names:tc:emergency:cap:"
	switch space := strings.ToLower(e.name.Space); {
	case e.name.Local != "alert":
		s.failf(e.start, "the file holds <%.40s>, not a CAP <alert>; from a feed or an envelope, save the alert itself", e.name.Local)
		return nil
	case space == "":
		s.notes = append(s.notes, "the alert has no namespace, and is read as CAP 1.2")
	case space != namespace+"1.1" && space != namespace+"1.2":
		s.failf(e.start, "the namespace %s is not that of CAP 1.1 or 1.2, as in %s1.2", form.Quote(e.name.Space), namespace)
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
		headline:  e.get("headline"), description: e.get("description"), instructs: e.get("instruction") != "",
		effective: s.time(e, "effective"), expires: s.time(e, "expires"), parameters: map[string][]string{}}
	i.certainty = strings.TrimPrefix(i.certainty, "Very ") // CAP 1.0's value, which later versions read as Likely
	for _, p := range e.all("parameter") {
		name := strings.ToLower(p.get("valueName"))
		i.parameters[name] = append(i.parameters[name], p.get("value"))
	}
	count := func() int { return len(i.shapes.Polygons) + len(i.shapes.Circles) }
	for _, area := range e.all("area") {
		before := count()
		for _, p := range area.all("polygon") {
			if points := s.polygon(p); points != nil {
				i.shapes.Polygons = append(i.shapes.Polygons, points)
			}
		}
		for _, c := range area.all("circle") {
			if c.value() != "" {
				i.shapes.Circles = append(i.shapes.Circles, s.circle(c))
			}
		}
		if count() == before {
			i.shapeless = append(i.shapeless, form.Quote(area.get("areaDesc")))
		}
	}
	if count() > maxShapes {
		s.failf(e.start, "this <info> has %d polygons and circles, and the limit is %d", count(), maxShapes)
	}
	return i
}

var aroundComma = regexp.MustCompile(`\s*,\s*`)

func (s *source) polygon(e *element) (points []cells.Position) {
	for word := range strings.FieldsSeq(aroundComma.ReplaceAllString(e.value(), ",")) {
		if s.points++; s.points > maxPoints {
			s.failf(e.start, "the limit is %d polygon points in one alert", maxPoints)
			return nil
		}
		p, ok := s.position(e, word)
		if !ok {
			return nil
		}
		points = append(points, p)
	}
	return belt(points)
}

// belt adds points to a polygon whose corners are all at longitude -180 or 180. It is drawn
// on a flat map to span the globe, and edges that took the shorter way would enclose nothing.
func belt(points []cells.Position) (all []cells.Position) {
	if slices.ContainsFunc(points, func(p cells.Position) bool { return math.Abs(p.Lon) != 180 }) {
		return points
	}
	for i, p := range points {
		all = append(all, p)
		if q := points[(i+1)%len(points)]; q.Lon != p.Lon {
			third := (q.Lat - p.Lat) / 3
			all = append(all, cells.Position{Lat: p.Lat + third, Lon: p.Lon / 3}, cells.Position{Lat: q.Lat - third, Lon: q.Lon / 3})
		}
	}
	return all
}

func (s *source) position(e *element, word string) (cells.Position, bool) {
	a, b, _ := strings.Cut(word, ",")
	lat, latErr := strconv.ParseFloat(a, 64)
	lon, lonErr := strconv.ParseFloat(b, 64)
	p := cells.Position{Lat: lat, Lon: lon}
	if latErr != nil || lonErr != nil || !p.Valid() {
		s.failf(e.end+max(0, bytes.Index(s.text[e.end:min(e.end+len(e.text), len(s.text))], []byte(word))),
			"%s is not a point; write latitude,longitude in degrees, within 90 and 180 of zero, as in 38.47,-120.14", form.Quote(word))
		return p, false
	}
	return p, true
}

func (s *source) circle(e *element) (c cbs.Circle) {
	words := strings.Fields(aroundComma.ReplaceAllString(e.value(), ","))
	radius, err := strconv.ParseFloat(words[len(words)-1], 64)
	if len(words) != 2 || err != nil || !(radius >= 0 && radius <= 16383) {
		s.failf(e.end, "%s is not a circle; write its centre and a radius of 0 to 16383 km, as in 38.47,-120.14 2.5", form.Quote(e.value()))
		return c
	}
	centre, _ := s.position(e, words[0])
	return cbs.Circle{Centre: centre, RadiusKm: radius}
}
