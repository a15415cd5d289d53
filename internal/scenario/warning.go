package scenario

import (
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

type serialKeys struct {
	Value  form.Field[pws.SerialNumber] `key:"value,short" max:"65535" doc:"all 16 bits"`
	Scope  form.Field[cbs.Scope]        `key:"scope" doc:"the geographical scope"`
	Code   form.Field[uint16]           `key:"code" max:"1023" doc:"the message code"`
	Update form.Field[uint16]           `key:"update" max:"15" doc:"the update number"`
}

func serial(f form.Field[serialKeys]) pws.SerialNumber {
	if f.V.Value.Given {
		only(f, "a serial with a value", "value")
		return f.V.Value.V
	}
	if f.OK && len(form.Given(&f.V)) == 0 {
		f.Failf("serial is empty; give a number such as 0x3000, or scope, code and update")
	}
	s, err := cbs.Serial(f.V.Scope.V, f.V.Code.V, f.V.Update.V)
	if err != nil {
		f.Failf("serial: %v", err)
	}
	return s
}

type warningTypeKeys struct {
	Type  form.Field[pws.WarningType] `key:"type,short,required" doc:"a name such as earthquake, or 16 bits such as 0x0180"`
	Alert form.Field[bool]            `key:"alert" doc:"the emergency user alert flag; a name sets it"`
	Popup form.Field[bool]            `key:"popup" doc:"the popup flag; a name sets it"`
}

func warningType(f form.Field[warningTypeKeys]) pws.Optional[pws.WarningType] {
	t := f.V.Type.V
	for flag, on := range map[pws.WarningType]form.Field[bool]{cbs.UserAlert: f.V.Alert, cbs.Popup: f.V.Popup} {
		if on.Or(t&flag != 0) {
			t |= flag
		} else {
			t &^= flag
		}
	}
	return pws.Optional[pws.WarningType]{Value: t, Present: f.Given}
}

// contentKeys are what a warning says, whatever protocol carries it.
type contentKeys struct {
	WarningType  form.Field[warningTypeKeys]      `key:"warning_type" doc:"makes an ETWS primary notification"`
	SecurityInfo form.Field[octets]               `key:"security_info" doc:"50 octets in hex"`
	Text         form.Field[string]               `key:"text" doc:"the text; its coding is chosen from it"`
	Language     form.Field[string]               `key:"language" doc:"the text's ISO 639-1 code, as in en"`
	DCS          form.Field[pws.DataCodingScheme] `key:"dcs" max:"255" doc:"the Data Coding Scheme, if not the one chosen"`
	Contents     form.Field[octets]               `key:"contents" doc:"the contents in hex, in place of text"`
	Trigger      form.List[triggerKeys]           `key:"trigger" doc:"in place of text, for a geo-fencing trigger: the warnings at which handsets are to look again"`
}

type triggerKeys struct {
	MessageID form.Field[pws.MessageIdentifier] `key:"message_id,required" doc:"the warning's identifier"`
	Serial    form.Field[serialKeys]            `key:"serial,required" doc:"the warning's serial"`
}

func (k *contentKeys) contents(most int) (pws.Optional[pws.DataCodingScheme], []byte) {
	if k.Language.Given && !k.Text.Given {
		k.Language.Failf("language goes with text; raw contents say their language in dcs")
	}
	if k.Text.Given && k.Contents.Given {
		k.Contents.Failf("give text or contents, not both")
	}
	if k.Trigger.OK {
		var listed []pws.ID
		for _, w := range form.Values(k.Trigger) {
			listed = append(listed, pws.ID{MessageIdentifier: w.MessageID.V, SerialNumber: serial(w.Serial)})
		}
		contents, err := cbs.EncodeTrigger(listed)
		if k.Text.Given || k.Contents.Given {
			k.Trigger.Failf("give trigger in place of text or contents")
		} else if err != nil {
			k.Trigger.Failf("trigger: %v", err)
		}
		return pws.Some(k.DCS.Or(0x01)), contents
	}
	if !k.Text.OK {
		return optional(k.DCS), sized(k.Contents, "contents", 1, most)
	}
	dcs, contents, err := cbs.Encode(k.Text.V, k.Language.V)
	if k.DCS.OK {
		dcs = k.DCS.V
		contents, err = cbs.EncodeAs(k.Text.V, k.Language.V, dcs)
	}
	if err != nil {
		k.Text.Failf("text: %v", err)
	}
	return pws.Some(dcs), contents
}

func (k *contentKeys) securityInfo() []byte {
	return sized(k.SecurityInfo, "security_info", pws.SecurityInfoSize, pws.SecurityInfoSize)
}

// sized returns the octets, or nil if they are absent or of a size that the IE cannot have.
func sized(f form.Field[octets], name string, lo, hi int) []byte {
	switch n := len(f.V); {
	case !f.OK:
	case n >= lo && n <= hi:
		return f.V
	case lo == hi:
		f.Failf("%s has %d octets; it must have %d", name, n, lo)
	default:
		f.Failf("%s has %d octets; it must have %d to %d", name, n, lo, hi)
	}
	return nil
}

type coordinatesKeys struct {
	Hex      form.Field[octets]             `key:"hex,short" doc:"the IE's octets, in place of shapes"`
	Polygons form.List[[]form.List[number]] `key:"polygons" doc:"polygons, each a list of [latitude, longitude]"`
	Circles  form.List[circleKeys]          `key:"circles" doc:"circles"`
	MaxWait  form.Field[uint8]              `key:"max_wait" max:"255" doc:"seconds that a handset may take to find its position"`
}

type circleKeys struct {
	Centre   form.List[number]  `key:"centre,required" doc:"[latitude, longitude] in degrees"`
	RadiusKm form.Field[number] `key:"radius_km,required" doc:"the radius in kilometres"`
}

func coordinates(f form.Field[coordinatesKeys]) []byte {
	if f.V.Hex.Given {
		only(f, "coordinates in hex", "hex")
		return sized(f.V.Hex, "coordinates", 1, pws.MaxCoordinates)
	}
	shapes, sound := cbs.Area{MaxWait: optional(f.V.MaxWait)}, f.OK
	point := func(l form.List[number]) cells.Position {
		p := position(l)
		sound = sound && p.Present
		return p.Value
	}
	for _, polygon := range form.Values(f.V.Polygons) {
		var points []cells.Position
		for _, p := range polygon {
			points = append(points, point(p))
		}
		shapes.Polygons = append(shapes.Polygons, points)
	}
	for _, c := range form.Values(f.V.Circles) {
		shapes.Circles = append(shapes.Circles, cbs.Circle{Centre: point(c.Centre), RadiusKm: float64(c.RadiusKm.V)})
	}
	encoded, err := cbs.EncodeCoordinates(shapes)
	if err != nil && sound {
		f.Failf("coordinates: %v", err)
	}
	return encoded
}

type writeReplaceKeys struct {
	MessageID      form.Field[pws.MessageIdentifier] `key:"message_id,required" doc:"a number such as 4352, or a name such as earthquake"`
	Serial         form.Field[serialKeys]            `key:"serial,required" doc:"a number such as 0x3000, or {scope, code, update}"`
	Area           form.Field[areaKeys]              `key:"area" doc:"the Warning Area List; default: every cell"`
	Period         form.Field[pws.Seconds]           `key:"period" doc:"the repetition period, up to 131071s; default 0"`
	ExtendedPeriod form.Field[pws.Seconds]           `key:"extended_period" doc:"the Extended Repetition Period, to send it beside another period"`
	Broadcasts     form.Field[uint16]                `key:"broadcasts" max:"65535" doc:"how many times; 0 is endless, with concurrent or at an RNC; default 1"`
	Concurrent     form.Field[bool]                  `key:"concurrent" doc:"the Concurrent Warning Message Indicator, as for CMAS"`
	contentKeys
	Coordinates form.Field[coordinatesKeys] `key:"coordinates" doc:"the Warning Area Coordinates"`
	sabpWriteKeys
}

// MaxPeriod is the longest Extended Repetition Period.
const MaxPeriod = 131071

// writeReplace builds the request. A period over longest, the most that the plain IE holds, is sent as the extended one.
func (l *loader) writeReplace(k *writeReplaceKeys, longest pws.Seconds) *s1ap.WriteReplaceWarningRequest {
	m := &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: k.MessageID.V, SerialNumber: serial(k.Serial)},
		WarningAreaList: l.area(k.Area), NumberOfBroadcastsRequested: k.Broadcasts.Or(1), ConcurrentWarningMessage: k.Concurrent.V,
		WarningType: warningType(k.WarningType), WarningSecurityInfo: k.securityInfo(), WarningAreaCoordinates: coordinates(k.Coordinates)}
	m.DataCodingScheme, m.WarningMessageContents = k.contents(pws.MaxContents)
	switch period := k.Period.V; {
	case period <= longest:
		m.RepetitionPeriod = period
	case period > MaxPeriod:
		k.Period.Failf("period is %ds; the longest is %ds", period, MaxPeriod)
	case k.ExtendedPeriod.Given:
		k.Period.Failf("beside extended_period, period is at most %ds", longest)
	default:
		m.RepetitionPeriod, m.ExtendedRepetitionPeriod = s1ap.MaxRepetitionPeriod, pws.Some(period)
	}
	if extended := k.ExtendedPeriod; extended.OK && (extended.V <= s1ap.MaxRepetitionPeriod || extended.V > MaxPeriod) {
		extended.Failf("extended_period is %ds; it must be 4096s to %ds", extended.V, MaxPeriod)
	} else if extended.OK {
		m.ExtendedRepetitionPeriod = optional(extended)
	}
	return m
}

type killKeys struct {
	MessageID    form.Field[pws.MessageIdentifier] `key:"message_id" doc:"the warning's identifier"`
	Serial       form.Field[serialKeys]            `key:"serial" doc:"the warning's serial"`
	Area         form.Field[areaKeys]              `key:"area" doc:"where to stop it; default: every cell"`
	All          form.Field[bool]                  `key:"all" doc:"stop every warning in the area"`
	ServiceAreas form.List[string]                 `key:"service_areas" doc:"to the RNC: where to stop it, as in 1/2, or all"`
}

func (l *loader) kill(f form.Field[killKeys]) *s1ap.KillRequest {
	k := f.V
	if f.OK && !k.All.V && !(k.MessageID.Given && k.Serial.Given) {
		f.Failf("kill needs message_id and serial, or all: true")
	}
	return &s1ap.KillRequest{ID: pws.ID{MessageIdentifier: k.MessageID.V, SerialNumber: serial(k.Serial)},
		WarningAreaList: l.area(k.Area), KillAllWarningMessages: k.All.V}
}
