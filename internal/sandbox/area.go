package sandbox

import (
	"errors"
	"fmt"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/capalert"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/pws"
)

// Shapes are an area, with the keys of a step's coordinates.
type Shapes struct {
	Polygons [][]Point `json:"polygons,omitempty"`
	Circles  []Circle  `json:"circles,omitempty"`
}

// Point is a latitude and a longitude.
type Point []float64

// Circle is one of the shapes.
type Circle struct {
	Centre   Point   `json:"centre"`
	RadiusKm float64 `json:"radius_km"`
}

func (s Shapes) area() (a cbs.Area, err error) {
	position := func(p Point) cells.Position {
		if len(p) == 2 && (cells.Position{Lat: p[0], Lon: p[1]}).Valid() {
			return cells.Position{Lat: p[0], Lon: p[1]}
		}
		err = errors.New("a point is [latitude, longitude] in degrees, within 90 and 180 of zero")
		return cells.Position{}
	}
	for _, polygon := range s.Polygons {
		var points []cells.Position
		for _, p := range polygon {
			points = append(points, position(p))
		}
		a.Polygons = append(a.Polygons, points)
	}
	for _, c := range s.Circles {
		a.Circles = append(a.Circles, cbs.Circle{Centre: position(c.Centre), RadiusKm: c.RadiusKm})
	}
	if len(a.Polygons)+len(a.Circles) == 0 {
		err = errors.New("there is no shape; give circles or polygons")
	}
	return a, err
}

func shapesOf(a cbs.Area) (s Shapes) {
	for _, polygon := range a.Polygons {
		var points []Point
		for _, p := range polygon {
			points = append(points, Point{p.Lat, p.Lon})
		}
		s.Polygons = append(s.Polygons, points)
	}
	for _, c := range a.Circles {
		s.Circles = append(s.Circles, Circle{Point{c.Centre.Lat, c.Centre.Lon}, c.RadiusKm})
	}
	return s
}

// Area is the cells that reach into some shapes, and the octets that those take as Warning Area Coordinates.
type Area struct {
	Cells  []string `json:"cells"`
	Octets int      `json:"octets"`
}

// Area picks cells as enbsim cap does: by their coverage, or by their position if they have none.
func (s *Sandbox) Area(shapes Shapes) (Area, error) {
	a, err := shapes.area()
	if err != nil {
		return Area{}, err
	}
	encoded, err := cbs.EncodeCoordinates(a)
	if err != nil {
		return Area{}, fmt.Errorf("coordinates: %w", err)
	}
	picked, region := Area{Cells: []string{}, Octets: len(encoded)}, cover.NewRegion(a)
	for _, ref := range s.monitor.All() {
		if _, reaches := region.Reach(s.network.Cell(ref), s.network.Footprints); reaches {
			picked.Cells = append(picked.Cells, s.network.Label(ref))
		}
	}
	return picked, nil
}

// Drafts are the warnings that enbsim cap makes of an alert, one for each <info>, and its notes.
type Drafts struct {
	Items []Draft  `json:"items"`
	Notes []string `json:"notes"`
}

// Draft is what fills the page's form.
type Draft struct {
	MessageID  pws.MessageIdentifier `json:"message_id"`
	Period     pws.Seconds           `json:"period"`
	Broadcasts uint16                `json:"broadcasts"`
	Concurrent bool                  `json:"concurrent"`
	Language   string                `json:"language"`
	Text       string                `json:"text"`
	Shapes     Shapes                `json:"coordinates"`
}

// DraftsOf reads a CAP file.
func DraftsOf(name string, data []byte) (Drafts, error) {
	alerts, err := capalert.Parse(name, data)
	if err != nil {
		return Drafts{}, err
	}
	text, notes, err := capalert.Convert(alerts, capalert.Options{})
	if err != nil {
		return Drafts{}, err
	}
	made, err := scenario.Parse(nil, name, text)
	if err != nil {
		return Drafts{}, err
	}
	all := Drafts{Notes: append([]string{}, notes...)}
	for _, step := range made.Steps {
		if m := step.Protocol.Digest(step.PDU).Write; m != nil {
			// Neither can fail: both have just been encoded, and no coordinates are no shapes.
			text, _ := cbs.Decode(m.DataCodingScheme.Value, m.WarningMessageContents)
			area, _ := cbs.DecodeCoordinates(m.WarningAreaCoordinates)
			all.Items = append(all.Items, Draft{m.MessageIdentifier, m.Period(), m.NumberOfBroadcastsRequested, m.ConcurrentWarningMessage, text.Language, text.Text, shapesOf(area)})
		}
	}
	return all, nil
}
