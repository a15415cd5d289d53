package capalert

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/writer"
	"github.com/enbsim/enbsim/pws"
)

// message is an alert in the scenario: what it kills, and what it sends.
type message struct {
	*Alert
	zones        []*zone // of each <info>
	kills, sends []*warning
	successor    *message // the Update or Cancel that ended it
	at           int      // in periods
}

// Options are all optional.
type Options struct {
	// Network has the cells to choose from. Without it a small one is made.
	Network *Network
	// Profile is the only one to try. Without it each alert's contents decide.
	Profile *Profile
	// MessageID is the identifier of every alert, in its main language.
	MessageID pws.Optional[pws.MessageIdentifier]
	// USLimits holds the coordinates to the shapes and points that Wireless Emergency Alerts allow.
	USLimits bool
}

// notef tells the user of a choice, or of something shortened or not used.
type notef func(format string, args ...any)

type converter struct {
	Options
	network    writer.Network
	footprints cover.Footprints
	own        bool // whether the network is made here
	messages   []*message
	zones      []*zone
	codes      uint16 // how many message codes are used
	notes      []string
}

// Convert returns a scenario that broadcasts the alerts, and notes on what it chose,
// shortened or could not use.
func Convert(alerts []*Alert, o Options) (yaml []byte, notes []string, err error) {
	if id := o.MessageID.Value; o.MessageID.Present && (cbs.IsETWS(id) || id == cbs.GeoFencingTrigger) {
		return nil, nil, fmt.Errorf("an alert goes out as a CMAS text, and the identifier %d is not for one; give another, such as 4370 to 4399", id)
	}
	c := &converter{Options: o, own: o.Network == nil}
	c.order(alerts)
	for _, m := range c.messages {
		for i := range m.infos {
			if m.msgType != "Cancel" {
				m.zones = append(m.zones, c.zone(&m.infos[i]))
			}
		}
	}
	if c.own {
		c.network.Cells, err = ownNetwork(c.zones)
	} else {
		err = c.adopt(o.Network)
	}
	if err != nil {
		return nil, nil, err
	}
	for _, z := range c.zones {
		z.choose(c.network.Cells, c.footprints, c.own)
	}
	var problems diag.Problems
	for i, m := range c.messages {
		c.supersede(m, c.messages[:i])
		if m.msgType != "Cancel" {
			c.broadcast(m)
		}
		problems = append(problems, m.source.problems...)
	}
	switch {
	case len(problems) > 0:
		return nil, nil, problems.Err()
	case len(c.messages) == 0:
		return nil, nil, errors.New("there is nothing to broadcast in an Ack or an Error; give an Alert or an Update")
	case c.codes == 0:
		return nil, nil, c.whyNothing()
	}
	yaml, err = c.write()
	return yaml, c.notes, err
}

func (c *converter) whyNothing() error {
	if c.own || len(c.zones) == 0 || slices.ContainsFunc(c.zones, func(z *zone) bool { return len(z.cells) > 0 }) {
		return errors.New("none of the alerts has anything to broadcast:\n" + strings.Join(c.notes, "\n"))
	}
	z, file := c.zones[0], words.Printable(c.Network.file)
	if z.region == nil {
		return fmt.Errorf("the table of geocodes has no cell of %s for %s; add a row, or leave out --geocodes to reach every cell", file, words.Printable(words.Brief(distinct(z.unknown), 5)))
	}
	return fmt.Errorf("no cell of %s is inside the alert's area, which is around latitude %.4f, longitude %.4f; "+
		"check the cells' positions, or leave out --network", file, z.inside.Lat, z.inside.Lon)
}

// refuse reports a mistake that shows only now. One alert of a feed does not stop the others.
func (c *converter) refuse(m *message, offset int, format string, args ...any) {
	if m.source.listed {
		c.noter(m.source.name)("passed over: "+format, args...)
	} else {
		m.source.failf(offset, format, args...)
	}
}

func (c *converter) noter(about string) notef {
	return func(format string, args ...any) {
		c.notes = append(c.notes, words.Printable(about+": "+fmt.Sprintf(format, args...)))
	}
}

// order lists the messages as they were sent. Within one second, an Alert is first and a Cancel last.
func (c *converter) order(alerts []*Alert) {
	rank := func(a *Alert) int { return slices.Index([]string{"Alert", "Update", "Cancel"}, a.msgType) }
	for _, a := range alerts {
		for _, n := range a.fileNotes {
			c.noter(a.source.path)("%s", n)
		}
	}
	alerts = slices.Clone(alerts)
	slices.SortStableFunc(alerts, func(a, b *Alert) int {
		return cmp.Or(a.sent.Compare(b.sent), cmp.Compare(rank(a), rank(b)), cmp.Compare(len(a.references), len(b.references)))
	})
	for _, a := range alerts {
		note := c.noter(a.source.name)
		for _, n := range a.source.notes {
			note("%s", n)
		}
		same := slices.IndexFunc(c.messages, func(m *message) bool {
			return m.reference == a.reference && m.sent.Equal(a.sent) && m.msgType == a.msgType
		})
		switch {
		case rank(a) < 0:
			note("passed over: an %s is not for the public", a.msgType)
		case same >= 0:
			note("passed over: it has the sender, identifier and time of %s", c.messages[same].source.name)
		default:
			if a.scope != "" && !strings.EqualFold(a.scope, "Public") {
				note("its scope is %s, but cell broadcast reaches everyone", form.Quote(a.scope))
			}
			c.messages = append(c.messages, &message{Alert: a})
		}
	}
}

func (c *converter) zone(i *info) *zone {
	t := i.target
	if t.shapeless = nil; c.own || c.Network.geocodes == nil {
		t.geocodes, t.aliases = nil, nil
	}
	for _, z := range c.zones {
		if reflect.DeepEqual(&z.target, &t) {
			return z
		}
	}
	c.zones = append(c.zones, newZone(t))
	return c.zones[len(c.zones)-1]
}

// supersede kills what an Update or a Cancel refers to, or what has replaced that since.
func (c *converter) supersede(m *message, earlier []*message) {
	if m.msgType == "Alert" {
		return
	}
	note, found := c.noter(m.source.name), false
	for _, e := range earlier {
		if !slices.Contains(m.references, e.reference) {
			continue
		}
		for found = true; e.successor != nil; {
			e = e.successor
		}
		if e.status == "Actual" && m.status != "Actual" {
			note("its status is %s, so it does not stop %s, which is Actual", m.status, e.source.name)
		} else if e != m {
			e.successor, m.kills = m, append(m.kills, e.sends...)
		}
	}
	var names []string
	for _, r := range m.references {
		names = append(names, fmt.Sprintf("%.120s from %.80s", r.identifier, r.sender))
	}
	switch {
	case found:
	case m.msgType == "Update":
		note("this Update refers to no earlier alert that was given, so it is broadcast as a new one")
	case names == nil:
		c.refuse(m, m.typeOffset, "this Cancel has no <references>, so there is nothing to kill")
	default:
		c.refuse(m, m.typeOffset, "this Cancel has nothing to kill: it refers to %s, and no such alert sent before it was given; "+
			"give that file too, as in enbsim cap ALERT CANCEL", words.Brief(names, 2))
	}
}

// broadcast makes a warning of each <info>.
func (c *converter) broadcast(m *message) {
	old := slices.Clone(m.kills)
	for n := range m.infos {
		i, about := &m.infos[n], m.source.name
		if len(m.infos) > 1 {
			about += fmt.Sprintf(", info %d (%.20s)", n+1, i.language)
		}
		w := &warning{info: i, note: c.noter(about), zone: m.zones[n]}
		if w.noteGeocodes(!c.own && c.Network.geocodes != nil); len(w.zone.cells) == 0 {
			w.note("not broadcast: no cell is inside its area")
			continue
		}
		var decider *Profile
		if w.MessageIdentifier, decider = c.classify(m.Alert, i, w.note); i.parameters.has("BLOCKCHANNEL", "CMAS") {
			w.note("BLOCKCHANNEL keeps it off CMAS in a real network; here it is broadcast")
		}
		w.lasts = i.expires.Sub(m.sent)
		if i.effective.After(m.sent) {
			w.lasts = i.expires.Sub(i.effective)
			w.note("it is effective later than it was sent; it goes out at once, for as long as it is effective")
		}
		err := w.encode(&c.Options, decider)
		if err == nil {
			old, err = c.number(w, old)
		}
		if err != nil {
			c.refuse(m, i.offset, "this <info> cannot be broadcast: %v", err)
			continue
		}
		m.sends = append(m.sends, w)
	}
}

// number gives w the next update number of the warning that it replaces, or a code of its own.
// After update 15 it takes a new code, because handsets would drop update 0 as a duplicate.
func (c *converter) number(w *warning, old []*warning) (left []*warning, err error) {
	if i := slices.IndexFunc(old, func(o *warning) bool { return primaryTag(o.language) == primaryTag(w.language) && o.update < 15 }); i >= 0 {
		w.code, w.update = old[i].code, old[i].update+1
		old = slices.Delete(old, i, i+1)
	} else {
		c.codes++
		w.code = c.codes
	}
	if w.SerialNumber, err = cbs.Serial(cbs.ScopePLMN, w.code, w.update); err != nil {
		err = fmt.Errorf("%w; give fewer alerts at once", err)
	}
	return old, err
}
