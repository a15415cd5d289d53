package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Handset is one that a scenario adds to a cell.
type Handset struct {
	Name    string
	Cell    cells.Ref
	Profile handset.Profile
}

type handsetKeys struct {
	Name     form.Field[string]     `key:"name,required" doc:"what expectations and reports call it"`
	Cell     form.Field[string]     `key:"cell,required" doc:"its cell, as in 411/1"`
	UEID     form.Field[uint16]     `key:"ue_id" max:"1023" doc:"its paging identity, IMSI mod 1024; default 0"`
	Arrives  form.Field[cells.Time] `key:"arrives" doc:"when it enters the cell; default: it is there already"`
	Loss     form.Field[number]     `key:"loss" doc:"the share of frames that it loses, 0 to 1"`
	Seed     form.Field[uint64]     `key:"seed" max:"4294967295" doc:"the seed of its losses"`
	Position form.List[number]      `key:"position" doc:"[latitude, longitude]; it then alerts only inside a warning's coordinates"`
}

func (l *loader) handset(f form.Field[handsetKeys], s *Scenario) Handset {
	k := f.V
	if k.Loss.V < 0 || k.Loss.V > 1 {
		k.Loss.Failf("loss is a share from 0 to 1, as in 0.3")
	}
	if k.Arrives.V > s.Duration {
		k.Arrives.Failf("the handset arrives at %s, after the run ends at %s", k.Arrives.V, s.Duration)
	}
	if k.Name.OK && (k.Name.V == "" || slices.ContainsFunc(s.Handsets, func(h Handset) bool { return h.Name == k.Name.V })) {
		k.Name.Failf("each handset needs a name of its own")
	}
	ref, found := l.cell(k.Cell)
	l.handsetsUnread = l.handsetsUnread || !found
	return Handset{k.Name.V, ref, handset.Profile{UEID: k.UEID.V, Arrives: optional(k.Arrives),
		Loss: float64(k.Loss.V), Seed: k.Seed.V, Position: position(k.Position)}}
}

// Air is an expectation about what each of some cells sends, and what their handsets show.
type Air struct {
	Place diag.Place
	RAT   RAT
	// With no Cells and no ServiceAreas it is about the network as a whole, of which only Broadcasts can be asked.
	Cells        []cells.Ref
	ServiceAreas []int
	// Only warnings that match these count, and only frames and alerts from From up to, but not at, To.
	MessageID pws.Optional[pws.MessageIdentifier]
	Serial    pws.Optional[pws.SerialNumber]
	From, To  cells.Time
	// OnlyBroadcasts says that nothing is asked but Broadcasts, over the whole run.
	OnlyBroadcasts bool

	Broadcasts, Segments, Overruns, Pages, Primaries Want[Count]
	Every                                            Want[cells.Time]
	FirstPass                                        Want[Range[cells.Time]]
	Silent, Primary                                  Want[bool]
	SIB                                              Want[sib.Type]
	Lists                                            Want[[]sib.Type]
	WarningType                                      Want[pws.WarningType]
	DCS                                              Want[pws.DataCodingScheme]
	SecurityInfo, Contents, Coordinates              Want[[]byte]
	AreaText                                         Want[string]

	// Handset names one that the scenario adds; "" is all the cell's own.
	Handset                   string
	Text                      Want[string]
	AlertedWithin, TextWithin Want[cells.Time]
	Alerts                    Want[Count]
}

// Matches reports whether the expectation is about this warning.
func (a *Air) Matches(id pws.ID) bool {
	return a.MessageID.Or(id.MessageIdentifier) == id.MessageIdentifier && a.Serial.Or(id.SerialNumber) == id.SerialNumber
}

// AboutHandsets reports whether the expectation needs handsets in its cells.
func (a *Air) AboutHandsets() bool {
	return a.Text.Given || a.AlertedWithin.Given || a.TextWithin.Given || a.Alerts.Given
}

type airKeys struct {
	Cell        form.List[string]                 `key:"cell" doc:"a cell, a list of them, or all; each must meet the expectation. With none, broadcasts is the network's total"`
	ServiceArea form.List[string]                 `key:"service_area" doc:"in place of cell: a service area, a list of them, or all"`
	MessageID   form.Field[pws.MessageIdentifier] `key:"message_id" doc:"count only warnings with this identifier"`
	Serial      form.Field[serialKeys]            `key:"serial" doc:"count only warnings with this serial"`
	From        form.Field[cells.Time]            `key:"from" doc:"count only from this time on"`
	To          form.Field[cells.Time]            `key:"to" doc:"count only before this time"`

	Broadcasts   form.Field[Count]                `key:"broadcasts" doc:"complete passes of text"`
	Every        form.Field[cells.Time]           `key:"every" doc:"the period of the passes, within one SI period, counted from the first"`
	FirstPass    form.Field[Range[cells.Time]]    `key:"first_pass" doc:"when the first complete pass starts"`
	Segments     form.Field[Count]                `key:"segments" doc:"segments in every pass"`
	Overruns     form.Field[Count]                `key:"overruns" doc:"passes that had to wait for another"`
	SIB          form.Field[sib.Type]             `key:"sib" doc:"the SIB of every pass, 11 or 12"`
	DCS          form.Field[pws.DataCodingScheme] `key:"dcs" max:"255" doc:"the Data Coding Scheme of every pass"`
	Contents     form.Field[octets]               `key:"contents" doc:"what every pass's segments join to, in hex"`
	Text         form.Field[string]               `key:"text" doc:"the text of every broadcast in a service area"`
	Coordinates  form.Field[coordinatesKeys]      `key:"coordinates" doc:"what every pass's coordinates join to; \"\" for none"`
	Primary      form.Field[bool]                 `key:"primary" doc:"whether SIB10 is sent"`
	Primaries    form.Field[Count]                `key:"primaries" doc:"windows that carry SIB10"`
	WarningType  form.Field[warningTypeKeys]      `key:"warning_type" doc:"the type in every SIB10"`
	SecurityInfo form.Field[octets]               `key:"security_info" doc:"the security information in every SIB10; \"\" for none"`
	Pages        form.Field[Count]                `key:"pages" doc:"paging occasions with a warning flag"`
	Lists        form.List[sib.Type]              `key:"lists" doc:"the warning SIBs in the last SIB1, in order"`
	Silent       form.Field[bool]                 `key:"silent" doc:"no warning SIB is sent, and with no identifier or serial, no page either"`
	Handsets     form.Field[alertKeys]            `key:"handsets" doc:"what every one of the cell's 1,024 handsets must show"`
	Handset      form.Field[oneAlertKeys]         `key:"handset" doc:"what one of the scenario's own handsets must show"`
}

type alertKeys struct {
	Text          form.Field[string]     `key:"text" doc:"a text that it shows"`
	AlertedWithin form.Field[cells.Time] `key:"alerted_within" doc:"from each request to its first alert"`
	TextWithin    form.Field[cells.Time] `key:"text_within" doc:"from each request to its text"`
	Alerts        form.Field[Count]      `key:"alerts" doc:"how many warnings it shows; a primary and its text are one"`
}

type oneAlertKeys struct {
	Name form.Field[string] `key:"name,required" doc:"its name under handsets"`
	alertKeys
}

func (l *loader) air(f form.Field[airKeys], s *Scenario) Air {
	k := &f.V
	bytes := func(f form.Field[octets]) Want[[]byte] { return wantAs(f, []byte(f.V)) }
	a := Air{Place: f.Diag(), Cells: l.cells(k.Cell), MessageID: optional(k.MessageID), From: k.From.V, To: k.To.Or(s.Duration),
		Broadcasts: want(k.Broadcasts), Segments: want(k.Segments), Overruns: want(k.Overruns), Pages: want(k.Pages),
		Primaries: want(k.Primaries), Every: want(k.Every), FirstPass: want(k.FirstPass), Silent: want(k.Silent),
		Primary: want(k.Primary), SIB: want(k.SIB), Lists: wantAs(k.Lists, form.Values(k.Lists)), DCS: want(k.DCS),
		WarningType: wantAs(k.WarningType, warningType(k.WarningType).Value), SecurityInfo: bytes(k.SecurityInfo), Contents: bytes(k.Contents)}
	for _, d := range l.dialects() {
		d.air(f, &a)
	}
	slices.SortFunc(a.Cells, cells.Ref.Compare)
	a.Cells = slices.Compact(a.Cells)
	if k.Serial.Given {
		a.Serial = pws.Some(serial(k.Serial))
	}
	if a.Coordinates = wantAs(k.Coordinates, []byte(k.Coordinates.V.Hex.V)); !k.Coordinates.V.Hex.Given {
		a.Coordinates.Value = coordinates(k.Coordinates)
	}
	l.alerts(f, &a, s)

	checks := slices.DeleteFunc(form.Given(k), func(key string) bool {
		return slices.Contains([]string{"cell", "service_area", "message_id", "serial", "from", "to"}, key)
	})
	a.OnlyBroadcasts = slices.Equal(checks, []string{"broadcasts"}) && a.From == 0 && a.To == s.Duration
	switch {
	case !f.OK:
	case len(checks) == 0:
		f.Failf("this expectation checks nothing; add broadcasts, silent, handsets or another key")
	case k.Cell.Given && len(k.Cell.V) == 0:
		k.Cell.Failf("the list is empty, so nothing can fail; name a cell")
	case !k.Cell.Given && !k.Handset.Given && a.RAT == LTE:
		only(f, "an expectation with no cell", "message_id", "serial", "broadcasts")
	case a.To > s.Duration:
		k.To.Failf("to is %s, after the run ends at %s", a.To, s.Duration)
	case a.From >= a.To:
		f.Failf("from %s to %s is no time at all, so nothing can fail", a.From, a.To)
	case (k.Pages.Given || k.Lists.Given) && (k.MessageID.Given || k.Serial.Given) && a.RAT == LTE:
		f.Failf("pages and SIB1 name no warning; put pages and lists in an expectation without message_id and serial")
	}
	return a
}

func (l *loader) alerts(f form.Field[airKeys], a *Air, s *Scenario) {
	k, keys := &f.V, f.V.Handsets.V
	if k.Handset.Given {
		if keys, a.Handset = k.Handset.V.alertKeys, k.Handset.V.Name.V; k.Handsets.Given {
			k.Handset.Failf("give handset or handsets, not both")
		}
		i := slices.IndexFunc(s.Handsets, func(h Handset) bool { return h.Name == a.Handset })
		switch {
		case !k.Handset.V.Name.OK || l.handsetsUnread:
		case i < 0:
			k.Handset.V.Name.Failf("no handset is called %s; add it under handsets", form.Quote(a.Handset))
		case len(a.Cells) > 0 && !slices.Equal(a.Cells, []cells.Ref{s.Handsets[i].Cell}):
			k.Cell.Failf("handset %s is in cell %s", form.Quote(a.Handset), l.network.Label(s.Handsets[i].Cell))
		default:
			a.Cells = []cells.Ref{s.Handsets[i].Cell}
		}
	}
	a.Text, a.AlertedWithin, a.TextWithin, a.Alerts = want(keys.Text), want(keys.AlertedWithin), want(keys.TextWithin), want(keys.Alerts)
	if (k.Handsets.OK || k.Handset.OK) && !a.AboutHandsets() {
		f.Failf("nothing is asked of the handsets; add text, alerted_within, text_within or alerts")
	}
}
