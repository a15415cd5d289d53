package send

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// coordinates returns the Warning Area Coordinates, or nil.
func (f *Flags) coordinates(p *parser) []byte {
	shapes := cbs.Area{Circles: parseList(p, "--circle", f.Circles, parseCircle), Polygons: parseList(p, "--polygon", f.Polygons, parsePoints),
		MaxWait: optional(p, "--max-wait", f.MaxWait, parseMaxWait)}
	if len(shapes.Circles)+len(shapes.Polygons) == 0 {
		if shapes.MaxWait.Present {
			p.fail("--max-wait", errors.New("it goes with --circle or --polygon"))
		}
		return parse(p, "--coordinates", f.Coordinates, octets(1, pws.MaxCoordinates))
	}
	encoded, err := cbs.EncodeCoordinates(shapes)
	p.fail("--circle or --polygon", err)
	return encoded
}

// numbers reads those that commas or spaces part. It is nil if one is not a finite number.
func numbers(s string) (all []float64) {
	for field := range strings.FieldsSeq(strings.ReplaceAll(s, ",", " ")) {
		n, err := strconv.ParseFloat(field, 64)
		if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
			return nil
		}
		all = append(all, n)
	}
	return all
}

// parseCircle also reads a circle as CAP writes it, with a space before the radius.
func parseCircle(s string) (cbs.Circle, error) {
	n := numbers(s)
	if len(n) != 3 {
		return cbs.Circle{}, fmt.Errorf("%q is not a circle; write the latitude, the longitude and the radius in kilometres, as in 35.68,139.77,5", s)
	}
	return cbs.Circle{Centre: cells.Position{Lat: n[0], Lon: n[1]}, RadiusKm: n[2]}, nil
}

func parsePoints(s string) (points []cells.Position, err error) {
	for point := range strings.FieldsSeq(strings.ReplaceAll(s, ", ", ",")) {
		n := numbers(point)
		if len(n) != 2 {
			return nil, fmt.Errorf("%q is not a point; write each as latitude,longitude with spaces between them, as in '35.6,139.7 35.7,139.7 35.7,139.8'", point)
		}
		points = append(points, cells.Position{Lat: n[0], Lon: n[1]})
	}
	return points, nil
}

func parseMaxWait(s string) (uint8, error) {
	n, ok := cells.ParseNumber(strings.TrimSuffix(s, "s"))
	if !ok || n > math.MaxUint8 {
		return 0, fmt.Errorf("%q is not a number of seconds from 0 to 255", s)
	}
	return uint8(n), nil
}
