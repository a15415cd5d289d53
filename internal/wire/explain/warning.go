package explain

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Warning is what a PDU says of a warning, whatever carried it.
type Warning struct {
	MessageID   *pws.MessageIdentifier `json:"message_id,omitempty"`
	MessageName string                 `json:"message_name,omitempty"`
	Serial      *pws.SerialNumber      `json:"serial,omitempty"`
	WarningType string                 `json:"warning_type,omitempty"`
	Scheme      *pws.DataCodingScheme  `json:"dcs,omitempty"`
	Alphabet    string                 `json:"alphabet,omitempty"`
	Language    string                 `json:"language,omitempty"`
	Text        string                 `json:"text,omitempty"`
	Pages       []string               `json:"pages,omitempty"`
	Coordinates *Shapes                `json:"coordinates,omitempty"`
	Triggers    []Trigger              `json:"triggers,omitempty"`
}

// Trigger is a warning that a geo-fencing trigger lists.
type Trigger struct {
	MessageID pws.MessageIdentifier `json:"message_id"`
	Serial    pws.SerialNumber      `json:"serial"`
}

// Shapes are Warning Area Coordinates, with each point as latitude and longitude in degrees.
type Shapes struct {
	Polygons [][][2]float64 `json:"polygons,omitempty"`
	Circles  []Circle       `json:"circles,omitempty"`
	MaxWait  *uint8         `json:"max_wait,omitempty"`
}

// Circle is one of Shapes.
type Circle struct {
	Centre   [2]float64 `json:"centre"`
	RadiusKm float64    `json:"radius_km"`
}

// explain sets the fields, and adds its meaning to each that is part of a warning.
func (r *Result) explain(fields []ap.Node) {
	r.Fields = fields
	for i := range fields {
		f := &fields[i]
		n, _ := cells.ParseNumber(f.Value)
		switch wire.FieldKey(f.Name) {
		case "messageidentifier":
			r.MessageID = new(pws.MessageIdentifier(n))
			r.MessageName = cbs.MessageIdentifierName(*r.MessageID)
			gloss(f, r.MessageName)
			if r.Protocol != "sabp" && r.Protocol != "cbdata" { // these carry ordinary cell broadcasts too
				r.advise(cbs.Inspect(*r.MessageID, 0, nil))
			}
		case "serialnumber", "newserialnumber", "oldserialnumber":
			if r.Serial == nil {
				r.Serial = new(pws.SerialNumber(n))
			}
			gloss(f, cbs.DescribeSerial(pws.SerialNumber(n)))
		case "warningtype":
			r.WarningType = cbs.DescribeWarningType(pws.WarningType(n))
			gloss(f, r.WarningType)
		case "repetitionperiod", "extendedrepetitionperiod":
			f.Value += " s"
		case "datacodingscheme":
			r.Scheme = new(pws.DataCodingScheme(n))
		case "warningmessagecontents", "warningmessagecontent", "broadcastmessagecontent", "warningmessage":
			if b, err := hex.DecodeString(f.Value); err == nil {
				f.Children = r.contents(b)
			}
		case "warningareacoordinates":
			if b, err := hex.DecodeString(f.Value); err == nil {
				if f.Children, err = r.shapes(b); err != nil {
					r.notef("a handset cannot use the %v", err)
				}
			}
		}
	}
}

func gloss(f *ap.Node, meaning string) {
	if meaning != "" {
		f.Value += " (" + meaning + ")"
	}
}

func schemeNode(name string, s pws.DataCodingScheme) ap.Node {
	return ap.Leaf(name, fmt.Sprintf("0x%02x", uint8(s)))
}

// contents reads CB Data in the result's scheme, or in a guessed one if it has none.
func (r *Result) contents(contents []byte) []ap.Node {
	if r.MessageID != nil && *r.MessageID == cbs.GeoFencingTrigger {
		return r.trigger(contents)
	}
	if err := cbs.Check(contents); err != nil {
		r.notef("a handset cannot show the text: %v", err)
		return nil
	}
	scheme := r.Scheme
	if scheme == nil {
		scheme = new(guessScheme(contents))
	}
	t, err := cbs.Decode(*scheme, contents)
	if err != nil {
		r.notef("a handset cannot show the text: %v", err)
		var data []byte
		for slot := range slices.Chunk(contents[1:], pageSlot) {
			data = append(data, slot[:slot[pageSlot-1]]...)
		}
		return []ap.Node{ap.Leaf("pages", contents[0]), octets("data", data)}
	}
	if r.Scheme == nil {
		r.notef("no data coding scheme is given, so the alphabet is a guess: %s, as with 0x%02x", t.Alphabet, uint8(*scheme))
	}
	r.advise(cbs.InspectText(*scheme, contents))
	r.Pages = t.Pages
	return append([]ap.Node{ap.Leaf("pages", len(t.Pages))}, r.words(t.Alphabet, t.Language, t.Text)...)
}

func (r *Result) trigger(contents []byte) (nodes []ap.Node) {
	r.advise(cbs.Inspect(cbs.GeoFencingTrigger, 0, contents))
	ids, _ := cbs.DecodeTrigger(contents) // the advice has the error
	if len(ids) > 0 {                     // ATIS-0700041 5.1.6
		kind := ap.Leaf("trigger type", contents[1]>>4)
		gloss(&kind, map[byte]string{1: "each warning keeps its own coordinates", 2: "the warnings share their coordinates"}[contents[1]>>4])
		nodes = append(nodes, kind)
	}
	for _, id := range ids {
		r.Triggers, nodes = append(r.Triggers, Trigger{id.MessageIdentifier, id.SerialNumber}), append(nodes, ap.Leaf("look again at", id))
	}
	return nodes
}

func (r *Result) advise(findings []cbs.Finding) {
	for _, f := range findings {
		if note := fmt.Sprintf("%s (%s)", f.Text, f.Clause); !slices.Contains(r.Notes, note) {
			r.Notes = append(r.Notes, note)
		}
	}
}

func (r *Result) words(a cbs.Alphabet, language, text string) []ap.Node {
	r.Alphabet, r.Language, r.Text = a.String(), language, text
	nodes := []ap.Node{ap.Leaf("alphabet", a)}
	if language != "" {
		nodes = append(nodes, ap.Leaf("language", language))
	}
	return append(nodes, ap.Node{Name: TextField, Value: text})
}

// TextField is the one field whose lines are printed as lines.
const TextField = "text"

func (r *Result) shapes(data []byte) (nodes []ap.Node, err error) {
	a, err := cbs.DecodeCoordinates(data)
	if err != nil {
		return nil, err
	}
	r.Coordinates = new(Shapes)
	for _, points := range a.Polygons {
		n := ap.Leaf("polygon", fmt.Sprint(len(points), " points, as latitude, longitude"))
		var polygon [][2]float64
		for i, p := range points {
			polygon, n.Children = append(polygon, degrees(p)), append(n.Children, ap.Leaf(strconv.Itoa(i+1), place(p)))
		}
		r.Coordinates.Polygons, nodes = append(r.Coordinates.Polygons, polygon), append(nodes, n)
	}
	for _, c := range a.Circles {
		r.Coordinates.Circles = append(r.Coordinates.Circles, Circle{degrees(c.Centre), c.RadiusKm})
		nodes = append(nodes, ap.Leaf("circle", fmt.Sprintf("centre %s, radius %v km", place(c.Centre), c.RadiusKm)))
	}
	if len(nodes) == 0 {
		r.notef("the coordinates have no polygon and no circle")
	}
	if a.MaxWait.Present {
		r.Coordinates.MaxWait = &a.MaxWait.Value
		wait := ap.Leaf("maximum wait", fmt.Sprint(a.MaxWait.Value, " s"))
		if a.MaxWait.Value == math.MaxUint8 {
			wait.Value = "255 (the handset's default)"
		}
		nodes = append(nodes, wait)
	}
	return nodes, nil
}

// degrees keeps five decimals, which is finer than the 22 bits of an angle.
func degrees(p cells.Position) [2]float64 {
	return [2]float64{math.Round(p.Lat*1e5) / 1e5, math.Round(p.Lon*1e5) / 1e5}
}

func place(p cells.Position) string { return fmt.Sprintf("%.5f, %.5f", p.Lat, p.Lon) }

func (r *Result) wac(pdu []byte, _ Options) {
	r.Name = "Warning Area Coordinates"
	var err error
	if r.Fields, err = r.shapes(pdu); err != nil {
		r.refuse("malformed coordinates", err)
		r.Clause = "ATIS-0700041 5.2"
	} else if len(r.Notes) == 0 {
		r.fit = likely
	}
}
