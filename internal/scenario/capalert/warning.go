package capalert

import (
	"fmt"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// warning is one <info> as it goes on the air.
type warning struct {
	sib.Notification
	*info
	note         notef
	text         string
	code, update uint16
	lasts        time.Duration
	zone         *zone
	fence        cbs.Area   // as a handset decodes it
	pass         cells.Time // in the slowest cell

	start, killed, count int // in periods; killed is 0 if it never is
}

// encode fills in the text and the coordinates, as large as every one of its cells can send.
func (w *warning) encode(o *Options, decider *Profile) (err error) {
	room, budget := 1+maxPages*pageOctets+pws.MaxCoordinates, pws.MaxCoordinates
	for _, r := range w.zone.radios {
		if r.MaxSegment > 0 {
			// Each segment carries at least one octet of text.
			room, budget = min(room, sib.MaxSegments*r.MaxSegment), min(budget, sib.MaxSegments*(r.MaxSegment-1))
		}
	}
	forText := room - 1
	if w.zone.fenced {
		forText -= cover.MinOctets
	}
	if forText < pageOctets {
		return fmt.Errorf("a cell's max_segment lets a warning have only %d octets, too few for this one; raise it", room)
	}
	text, instruction := wording(w.info, o.tried(), decider, w.note)
	language := isoCode(w.language, w.note)
	if w.text, err = compose(text, instruction, language, min(maxPages, forText/pageOctets), w.note); err != nil {
		return err
	}
	if w.DataCodingScheme, w.Contents, err = cbs.Encode(w.text, language); err != nil {
		return err
	}
	if w.zone.fenced {
		limits := cover.Octets(min(budget, room-len(w.Contents)))
		if o.USLimits {
			limits.Shapes, limits.Points = usShapes, usPoints
		}
		if err := w.fit(limits); err != nil {
			return err
		}
		if shapes, points := usCount(w.fence); decider.Name == "us" && (shapes > usShapes || points > usPoints) {
			w.note("the area is over the US limits of %d shapes and %d points; --us-limits holds it to them", usShapes, usPoints)
		}
	}
	w.Type = sib.Type12
	prepared := new(scheduler.Group).Prepare(&scheduler.Warning{Concurrent: true, Contents: w.Contents, Coordinates: w.Coordinates})
	for _, r := range w.zone.radios {
		_, pass, err := prepared.Pass(r)
		if err != nil {
			return fmt.Errorf("a cell with max_segment %d cannot send it: %w", r.MaxSegment, err)
		}
		w.pass = max(w.pass, pass)
	}
	return nil
}

// The limits of US Wireless Emergency Alerts.
const usShapes, usPoints = 10, 100

// usCount counts as cover.Budget does.
func usCount(a cbs.Area) (shapes, points int) {
	shapes = len(a.Polygons) + len(a.Circles)
	for _, p := range a.Polygons {
		points += len(p)
	}
	return shapes, points + shapes
}

func (w *warning) fit(budget cover.Budget) (err error) {
	if w.Coordinates, w.fence, err = w.zone.fit(budget); err != nil {
		return err
	}
	before := w.zone.km2
	after, _ := cover.NewRegion(w.fence).Measure()
	if before < 1e-6 {
		w.note("the area (%s) encloses nothing, so it is widened to %s; only a handset right there alerts", census(w.shapes), km2(after))
	} else if added := max(after-before, 0); added > before/100 || census(w.shapes) != census(w.fence) {
		w.note("the area (%s) is sent as %s, in %d of %d octets; none of it is left out, and about %s (%.1f%%) is added to its %s",
			census(w.shapes), census(w.fence), len(w.Coordinates), budget.Octets, km2(added), 100*added/before, km2(before))
	}
	if len(w.holes) > 0 {
		w.note("cells are not chosen for what %s leaves out (%s); coordinates have no holes, so a handset there alerts if it hears a chosen cell", excludePolygon, counted(len(w.holes), "hole"))
	}
	return nil
}

func km2(area float64) string {
	if area >= 100 {
		return fmt.Sprintf("%.0f km²", area)
	}
	return fmt.Sprintf("%.3g km²", area)
}

// census counts the shapes. A polygon's closing point is not counted, since it is not sent.
func census(a cbs.Area) string {
	points := 0
	for _, p := range a.Polygons {
		if points += len(p); len(p) > 1 && p[0] == p[len(p)-1] {
			points--
		}
	}
	var parts []string
	if points > 0 {
		parts = append(parts, counted(len(a.Polygons), "polygon")+" of "+counted(points, "point"))
	}
	if len(a.Circles) > 0 {
		parts = append(parts, counted(len(a.Circles), "circle"))
	}
	return strings.Join(parts, " and ")
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
