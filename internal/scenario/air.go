package scenario

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Air is an expectation about what each of some cells sends, and what their handsets show.
type Air struct {
	Place diag.Place
	RAT   RAT
	// With no Cells and no ServiceAreas it is about the network as a whole, of which only Broadcasts can be asked.
	Cells        []cells.Ref
	ServiceAreas []int
	// Only warnings that match count, and only frames and alerts from From up to, but not at, To.
	Filter
	From, To cells.Time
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

	// Handset is one that the scenario adds; nil is all the cell's own.
	Handset                   *Handset
	Text                      Want[string]
	AlertedWithin, TextWithin Want[cells.Time]
	Alerts                    Want[Count]
}

// Filter is the warnings that an expectation is about. The zero value is all of them.
type Filter struct {
	MessageID pws.Optional[pws.MessageIdentifier]
	Serial    pws.Optional[pws.SerialNumber]
}

// Matches reports whether a warning is among them.
func (f Filter) Matches(id pws.ID) bool {
	return f.MessageID.Or(id.MessageIdentifier) == id.MessageIdentifier && f.Serial.Or(id.SerialNumber) == id.SerialNumber
}

// FiltersOf returns every filter that a warning matches.
func FiltersOf(id pws.ID) [4]Filter {
	messageID, serial := pws.Some(id.MessageIdentifier), pws.Some(id.SerialNumber)
	return [...]Filter{{}, {MessageID: messageID}, {Serial: serial}, {messageID, serial}}
}

// AboutHandsets reports whether the expectation needs handsets in its cells.
func (a *Air) AboutHandsets() bool {
	return a.Text.Given || a.AlertedWithin.Given || a.TextWithin.Given || a.Alerts.Given
}

// AsksForNothing reports whether the expectation is that something is not sent or shown.
func (a *Air) AsksForNothing() bool {
	none := func(w Want[Count]) bool { return w.Given && w.Value.Max == 0 }
	return a.Silent.Value || a.Primary.Given && !a.Primary.Value || none(a.Broadcasts) || none(a.Primaries) || none(a.Pages) || none(a.Alerts)
}

type airKeys struct {
	Cell        form.List[string]                 `key:"cell" doc:"a cell, a list of them, or all; each must meet the expectation. With none, broadcasts is the network's total"`
	TAI         form.List[tai]                    `key:"tai" doc:"as cell, for every cell of these tracking areas, as in 001-01/7"`
	EAI         form.List[cells.EAI]              `key:"eai" doc:"as cell, for every cell of these emergency areas, as in 130001"`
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
	SIB          form.Field[textSIB]              `key:"sib" doc:"the SIB of every pass, 11 or 12, or for NR 7 or 8; if the cells are of both radios, either number stands for both"`
	DCS          form.Field[pws.DataCodingScheme] `key:"dcs" max:"255" doc:"the Data Coding Scheme of every pass"`
	Contents     form.Field[octets]               `key:"contents" doc:"what every pass's segments join to, in hex"`
	Text         form.Field[string]               `key:"text" doc:"the text of every broadcast in a service area"`
	Coordinates  form.Field[coordinatesKeys]      `key:"coordinates" doc:"what every pass's coordinates join to; \"\" for none"`
	Primary      form.Field[bool]                 `key:"primary" doc:"whether SIB10 or SIB6 is sent"`
	Primaries    form.Field[Count]                `key:"primaries" doc:"windows that carry it"`
	WarningType  form.Field[warningTypeKeys]      `key:"warning_type" doc:"the type in every SIB10 or SIB6"`
	SecurityInfo form.Field[octets]               `key:"security_info" doc:"the security information in every SIB10; \"\" for none"`
	Pages        form.Field[Count]                `key:"pages" doc:"paging occasions with a warning flag"`
	Lists        form.List[warningSIB]            `key:"lists" doc:"the warning SIBs in the last SIB1, in order"`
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
	a := Air{Place: f.Diag(), Cells: l.subjects(k), Filter: Filter{MessageID: optional(k.MessageID)}, From: k.From.V, To: k.To.Or(s.Duration),
		Broadcasts: want(k.Broadcasts), Segments: want(k.Segments), Overruns: want(k.Overruns), Pages: want(k.Pages),
		Primaries: want(k.Primaries), Every: want(k.Every), FirstPass: want(k.FirstPass), Silent: want(k.Silent),
		Primary: want(k.Primary), DCS: want(k.DCS),
		WarningType: wantAs(k.WarningType, warningType(k.WarningType).Value), SecurityInfo: bytes(k.SecurityInfo), Contents: bytes(k.Contents)}
	for _, d := range l.dialects() {
		d.air(f, &a)
	}
	if k.Serial.Given {
		a.Serial = pws.Some(serial(k.Serial))
	}
	if a.Coordinates = wantAs(k.Coordinates, []byte(k.Coordinates.V.Hex.V)); !k.Coordinates.V.Hex.Given {
		a.Coordinates.Value = coordinates(k.Coordinates)
	}
	l.alerts(f, &a)
	a.SIB, a.Lists = wantAs(k.SIB, l.sibRole(k.SIB.Place, uint8(k.SIB.V), a.Cells)), wantAs[[]form.Field[warningSIB], []sib.Type](k.Lists, nil)
	for _, number := range k.Lists.V {
		a.Lists.Value = append(a.Lists.Value, l.sibRole(number.Place, uint8(number.V), a.Cells))
	}

	checks := slices.DeleteFunc(form.Given(k), func(key string) bool {
		return slices.Contains([]string{"cell", "tai", "eai", "service_area", "message_id", "serial", "from", "to"}, key)
	})
	a.OnlyBroadcasts = slices.Equal(checks, []string{"broadcasts"}) && a.From == 0 && a.To == s.Duration
	switch {
	case !f.OK:
	case len(checks) == 0:
		f.Failf("this expectation checks nothing; add broadcasts, silent, handsets or another key")
	case k.Cell.Given && len(k.Cell.V) == 0:
		k.Cell.Failf("the list is empty, so nothing can fail; name a cell")
	case k.TAI.Given && len(k.TAI.V) == 0:
		k.TAI.Failf("the list is empty, so nothing can fail; name a TAI")
	case k.EAI.Given && len(k.EAI.V) == 0:
		k.EAI.Failf("the list is empty, so nothing can fail; name an EAI")
	case !k.Cell.Given && !k.TAI.Given && !k.EAI.Given && !k.Handset.Given && a.RAT == LTE:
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

// sibRole reads a warning SIB's number, or 0 for none, as one of the cells has it. For the others it means their own SIB with that job.
func (l *loader) sibRole(at form.Place, number uint8, of []cells.Ref) sib.Type {
	role, other := sib.Type(number), sib.Type(number).OnNR()
	nr := role < sib.Type10
	if number == 0 {
		return 0
	} else if nr {
		role = other
	}
	if len(of) > 0 && !slices.ContainsFunc(of, func(ref cells.Ref) bool { return l.network.Cell(ref).NR == nr }) {
		at.Failf("cell %s sends this as SIB%d; SIB%d is the other radio's number for it", l.network.Label(of[0]), uint8(other), number)
	}
	return role
}

// subjects returns, in order, the cells that an expectation names, by themselves or by area.
// Expectations that name the same get the same list, since a nation's takes 16 MB.
func (l *loader) subjects(k *airKeys) []cells.Ref {
	key, problems := fmt.Sprintf("%q %#v %#v", form.Values(k.Cell), form.Values(k.TAI), form.Values(k.EAI)), len(l.problems)
	if refs := l.subjectLists[key]; refs != nil {
		return refs
	}
	refs := l.cells(k.Cell)
	for _, f := range k.TAI.V {
		if one := new(area.List); l.addTAI(one, f) {
			refs = append(refs, l.cellsIn(f.Place, *one)...)
		}
	}
	for _, f := range k.EAI.V {
		if f.OK {
			refs = append(refs, l.cellsIn(f.Place, area.List{EAIs: []cells.EAI{f.V}})...)
		}
	}
	if !slices.IsSortedFunc(refs, cells.Ref.Compare) {
		slices.SortFunc(refs, cells.Ref.Compare)
	}
	if refs = slices.Clip(slices.Compact(refs)); len(l.problems) == problems {
		if l.subjectLists == nil {
			l.subjectLists = map[string][]cells.Ref{}
		}
		l.subjectLists[key] = refs
	}
	return refs
}

func (l *loader) alerts(f form.Field[airKeys], a *Air) {
	k, keys := &f.V, f.V.Handsets.V
	if k.Handset.Given {
		if keys, a.Handset = k.Handset.V.alertKeys, l.handsets[k.Handset.V.Name.V]; k.Handsets.Given {
			k.Handset.Failf("give handset or handsets, not both")
		}
		switch name := k.Handset.V.Name; {
		case !name.OK || l.handsetsUnread:
		case a.Handset == nil:
			name.Failf("no handset is called %s; add it under handsets", form.Quote(name.V))
		case k.TAI.Given || k.EAI.Given:
			k.Handset.Failf("handset is about one handset, and tai and eai about every cell of an area; write handsets, or name its cell")
		case len(a.Cells) > 1 || len(a.Cells) == 1 && !slices.Contains(a.Handset.Cells(), a.Cells[0]):
			k.Cell.Failf("handset %s is in cell %s", form.Quote(name.V), l.network.Label(a.Handset.Stays[0].Cell))
		case a.Cells == nil:
			if a.Cells = a.Handset.Cells(); len(a.Cells) > 1 {
				only(f, "a handset that changes cells, unless cell names one", "handset", "message_id", "serial", "from", "to")
			}
		}
	}
	a.Text, a.AlertedWithin, a.TextWithin, a.Alerts = want(keys.Text), want(keys.AlertedWithin), want(keys.TextWithin), want(keys.Alerts)
	if (k.Handsets.OK || k.Handset.OK) && !a.AboutHandsets() {
		f.Failf("nothing is asked of the handsets; add text, alerted_within, text_within or alerts")
	}
}
