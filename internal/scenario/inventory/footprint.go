package inventory

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario/cover"
)

// Limits of a footprint.
const (
	maxRadiusKm = 500
	maxPoints   = 100_000
)

// lengths has the kilometres in each unit.
var lengths = map[string]float64{"m": 1e-3, "meter": 1e-3, "meters": 1e-3, "metre": 1e-3, "metres": 1e-3,
	"km": 1, "kilometers": 1, "kilometres": 1, "mi": 1.609344, "miles": 1.609344, "ft": 0.3048e-3, "feet": 0.3048e-3}

// footprint keeps the row's polygon, or else its sector, or else its circle. What cannot
// be read is noted and is no mistake, since a run does not depend on it.
func (r *reader) footprint(c *cells.Cell) {
	read := func(col column, parse func(string) error) bool {
		f := r.field(col)
		if absent(f.text) {
			return false
		}
		err := parse(f.text)
		if t := &r.unused[col]; err != nil {
			if t.add(r.table.start); t.rows == 1 {
				t.example = ": " + quote(f.text) + " " + err.Error()
			}
		}
		return err == nil
	}
	var f cover.Footprint
	switch {
	case read(colCoverage, func(s string) (err error) { f.Polygons, err = polygons(s); return err }):
	case read(colRadius, func(s string) (err error) {
		if !c.Located {
			return errors.New("has no lat and lon to go with it")
		}
		f.RadiusKm, err = radiusKm(s, r.layout.units[colRadius])
		return err
	}) && f.RadiusKm > 0:
		aimed := read(colAzimuth, func(s string) (err error) { f.Azimuth, err = bearing(s, -360); return err })
		read(colBeamwidth, func(s string) error {
			switch width, err := bearing(s, 0); {
			case err != nil || width == 0 || width == 360:
				return err
			case !aimed:
				return errors.New("has no azimuth to go with it")
			default:
				f.Beamwidth = width
				return nil
			}
		})
	default:
		return
	}
	if r.footprints == nil {
		r.footprints = cover.Footprints{}
	}
	r.footprints[c.CGI()] = f
}

// bearing reads degrees from least to 360.
func bearing(s string, least float64) (float64, error) {
	if v, err := degrees(s, 360); err == nil && v >= least {
		return v, nil
	}
	return 0, fmt.Errorf("is not in degrees from %v to 360", least)
}

// groupedDecimal matches 2,000.5 and 2 000,5.
var groupedDecimal = regexp.MustCompile(`^(\d{1,3}(?:[., '’\x{a0}\x{202f}]\d{3})+)([.,])(\d+)$`)

// radiusKm reads a length in its own unit, or else in its column's, or else in metres.
func radiusKm(s, unit string) (float64, error) {
	number := strings.TrimRightFunc(s, unicode.IsLetter)
	unit, number = cmp.Or(strings.ToLower(s[len(number):]), unit, "m"), strings.TrimSpace(number)
	scale := lengths[unit]
	if m := groupedDecimal.FindStringSubmatch(number); m != nil && !strings.Contains(m[1], m[2]) {
		number = digitsOf(m[1]) + "." + m[3]
	}
	v, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	if grouped.MatchString(number) && scale < 1 {
		// Of 1,500 m read both ways, one is too short for a cell. Of 750.125 m, one is too long.
		whole, _ := shortDecimal(digitsOf(number))
		if err != nil || v < 10 {
			v, err = float64(whole), nil
		} else if float64(whole)*scale <= maxRadiusKm {
			return 0, errThousands
		}
	}
	switch {
	case err != nil || math.IsNaN(v) || v < 0:
		return 0, errors.New("is not a length such as 1500 or 1.5 km")
	case scale == 0:
		return 0, fmt.Errorf("is in %s, and not in m, km, mi or ft", quote(unit))
	case v*scale > maxRadiusKm:
		return 0, fmt.Errorf("is over the limit of %d km", maxRadiusKm)
	}
	return v * scale, nil
}

var errNoPolygon = errors.New("is not a polygon or a multipolygon in GeoJSON or WKT")

// polygons returns the outer rings of a geometry.
func polygons(s string) (all [][]cells.Position, err error) {
	var shapes orb.MultiPolygon
	if s[0] == '{' {
		shapes, err = fromGeoJSON(s)
	} else {
		shapes, err = fromWKT(s)
	}
	if err != nil || len(shapes) == 0 {
		return nil, errNoPolygon
	}
	count := 0
	for _, rings := range shapes {
		if len(rings) == 0 || len(rings[0]) < 3 {
			return nil, errors.New("has a polygon of fewer than 3 points")
		}
		if count += len(rings[0]); count > maxPoints {
			return nil, fmt.Errorf("is over the limit of %d points", maxPoints)
		}
		points := make([]cells.Position, len(rings[0]))
		for i, p := range rings[0] {
			if points[i] = (cells.Position{Lat: p.Lat(), Lon: p.Lon()}); !points[i].Valid() {
				return nil, errors.New("has a point that is not on the globe; give degrees, the longitude first")
			}
		}
		all = append(all, points)
	}
	return all, nil
}

func fromWKT(s string) (orb.MultiPolygon, error) {
	s = strings.TrimPrefix(strings.ToUpper(strings.Join(strings.Fields(s), " ")), "SRID=4326;")
	if strings.HasPrefix(s, "MULTI") {
		return wkt.UnmarshalMultiPolygon(s)
	}
	p, err := wkt.UnmarshalPolygon(s)
	return orb.MultiPolygon{p}, err
}

// geometry is what matters here of a GeoJSON geometry, or of a Feature with one (RFC 7946 3.1, 3.2).
type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometry    *geometry
}

func fromGeoJSON(s string) (shapes orb.MultiPolygon, err error) {
	g := new(geometry)
	if err := json.Unmarshal([]byte(s), g); err != nil {
		return nil, err
	}
	// A null would be left as a zero.
	if g = cmp.Or(g.Geometry, g); strings.Contains(string(g.Coordinates), "null") {
		return nil, errNoPolygon
	}
	all := make([][][][]float64, 1)
	switch g.Type {
	case "Polygon":
		err = json.Unmarshal(g.Coordinates, &all[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &all)
	}
	for _, rings := range all {
		if len(rings) == 0 {
			return nil, errNoPolygon
		}
		var outer orb.Ring
		for _, p := range rings[0] {
			if len(p) < 2 {
				return nil, errNoPolygon
			}
			outer = append(outer, orb.Point(p))
		}
		shapes = append(shapes, orb.Polygon{outer})
	}
	return shapes, err
}
