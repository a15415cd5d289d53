package capalert

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/scenario/cover"
)

// Limits on the areas.
const (
	maxShapes = 5000    // in one info
	maxPoints = 500_000 // in one file
)

// target is all the areas of an <info>.
type target struct {
	shapes cbs.Area
	holes  []cover.Hole
	// shapeless has the areaDesc of each area with no polygon or circle, and geocodes has those areas' geocodes.
	shapeless []string
	geocodes  pairs
	// aliases are the geocodes of the areas that have shapes too.
	aliases pairs
}

func (t *target) count() int { return len(t.shapes.Polygons) + len(t.shapes.Circles) }

// excludePolygon is the geocode in which the Deutscher Wetterdienst gives a hole in an area's polygon.
const excludePolygon = "EXCLUDE_POLYGON"

func (s *source) target(info *element) (t target) {
	cuts := 0 // a hole counts once for each polygon of its area
	for _, area := range info.all("area") {
		before, first := t.count(), len(t.shapes.Polygons)
		for _, p := range area.all("polygon") {
			if points := s.polygon(p, p.value()); points != nil {
				t.shapes.Polygons = append(t.shapes.Polygons, points)
			}
		}
		for _, c := range area.all("circle") {
			if c.value() != "" {
				t.shapes.Circles = append(t.shapes.Circles, s.circle(c))
			}
		}
		codes := &t.aliases
		if t.count() == before {
			codes, t.shapeless = &t.geocodes, append(t.shapeless, form.Quote(area.get("areaDesc")))
		}
		for _, e := range area.all("geocode") {
			switch code := pairOf(e); {
			case code.value == "":
			case !strings.EqualFold(code.name, excludePolygon):
				*codes = append(*codes, code)
			case first == len(t.shapes.Polygons):
				s.noteOnce("an " + excludePolygon + " in an area with no polygon is not used")
			default:
				if points := s.polygon(append(e.all("value"), e)[0], code.value); points != nil {
					cuts += len(t.shapes.Polygons) - first
					t.holes = append(t.holes, cover.Hole{Points: points, From: first, To: len(t.shapes.Polygons)})
				}
			}
		}
	}
	if n := t.count() + cuts; n > maxShapes {
		s.failf(info.start, "this <info> has %d polygons, circles and holes, and the limit is %d", n, maxShapes)
	}
	return t
}

var aroundComma = regexp.MustCompile(`\s*,\s*`)

func (s *source) polygon(e *element, text string) (points []cells.Position) {
	for word := range strings.FieldsSeq(aroundComma.ReplaceAllString(text, ",")) {
		if *s.points++; *s.points > maxPoints {
			s.failf(e.start, "the limit is %d polygon points in one file", maxPoints)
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
	if far := math.Abs(lon); far > 180 && far <= 360 {
		lon = math.Remainder(lon, 360)
		s.noteOnce("longitudes past 180 degrees are wrapped round the globe")
	}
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
