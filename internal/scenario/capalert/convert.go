package capalert

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/scenario/writer"
)

// message is an alert in the scenario: what it kills, and what it sends.
type message struct {
	*Alert
	kills, sends []*warning
	successor    *message // the Update or Cancel that ended it
	at           int      // in periods
}

type converter struct {
	network    writer.Network
	footprints cover.Footprints
	own        bool // whether the network is made here
	messages   []*message
	zones      []*zone
	codes      uint16 // how many message codes are used
	notes      []string
}

// Convert returns a scenario that broadcasts the alerts, and notes on what it chose,
// shortened or could not use. With no network it makes one.
func Convert(alerts []*Alert, network *Network) (yaml []byte, notes []string, err error) {
	c := &converter{own: network == nil}
	c.order(alerts)
	for _, m := range c.messages {
		for i := range m.infos {
			if m.msgType != "Cancel" {
				c.zone(&m.infos[i])
			}
		}
	}
	if c.own {
		c.network.Cells, err = ownNetwork(c.zones)
	} else {
		err = c.adopt(network)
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
		at := c.zones[0].inside
		return nil, nil, fmt.Errorf("no cell of %s is inside the alert's area, which is around latitude %.4f, longitude %.4f; "+
			"check the cells' positions, or leave out --network", words.Printable(network.file), at.Lat, at.Lon)
	}
	yaml, err = c.write()
	return yaml, c.notes, err
}

func (c *converter) noter(about string) notef {
	return func(format string, args ...any) {
		c.notes = append(c.notes, words.Printable(about+": "+fmt.Sprintf(format, args...)))
	}
}

// order lists the messages as they were sent. Within one second, an Alert is first and a Cancel last.
func (c *converter) order(alerts []*Alert) {
	rank := func(a *Alert) int { return slices.Index([]string{"Alert", "Update", "Cancel"}, a.msgType) }
	alerts = slices.Clone(alerts)
	slices.SortStableFunc(alerts, func(a, b *Alert) int {
		return cmp.Or(a.sent.Compare(b.sent), cmp.Compare(rank(a), rank(b)), cmp.Compare(len(a.references), len(b.references)))
	})
	for _, a := range alerts {
		note := c.noter(a.source.file)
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
			note("passed over: it has the sender, identifier and time of %s", c.messages[same].source.file)
		default:
			if a.scope != "" && !strings.EqualFold(a.scope, "Public") {
				note("its scope is %s, but cell broadcast reaches everyone", form.Quote(a.scope))
			}
			c.messages = append(c.messages, &message{Alert: a})
		}
	}
}

func (c *converter) zone(i *info) *zone {
	for _, z := range c.zones {
		if sameShapes(z.shapes, i.shapes) {
			return z
		}
	}
	c.zones = append(c.zones, newZone(i.shapes))
	return c.zones[len(c.zones)-1]
}

// supersede kills what an Update or a Cancel refers to, or what has replaced that since.
func (c *converter) supersede(m *message, earlier []*message) {
	if m.msgType == "Alert" {
		return
	}
	note, found := c.noter(m.source.file), false
	for _, e := range earlier {
		if !slices.Contains(m.references, e.reference) {
			continue
		}
		for found = true; e.successor != nil; {
			e = e.successor
		}
		if e.status == "Actual" && m.status != "Actual" {
			note("its status is %s, so it does not stop %s, which is Actual", m.status, e.source.file)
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
		m.source.failf(m.typeOffset, "this Cancel has no <references>, so there is nothing to kill")
	default:
		m.source.failf(m.typeOffset, "this Cancel has nothing to kill: it refers to %s, and no such alert sent before it was given; "+
			"give that file too, as in enbsim cap ALERT CANCEL", words.Brief(names, 2))
	}
}

// broadcast makes a warning of each <info>.
func (c *converter) broadcast(m *message) {
	old := slices.Clone(m.kills)
	for n := range m.infos {
		i, about := &m.infos[n], m.source.file
		if len(m.infos) > 1 {
			about += fmt.Sprintf(", info %d (%.20s)", n+1, i.language)
		}
		w := &warning{info: i, note: c.noter(about), zone: c.zone(i)}
		if len(w.zone.cells) == 0 {
			w.note("not broadcast: no cell is inside its area")
			continue
		}
		w.MessageIdentifier = classify(m.status, i, w.note)
		if primaryTag(i.language) != primaryTag(m.infos[0].language) {
			w.MessageIdentifier, _ = cbs.AdditionalLanguage(w.MessageIdentifier)
		}
		if slices.ContainsFunc(i.parameters["blockchannel"], func(v string) bool { return strings.EqualFold(v, "CMAS") }) {
			w.note("BLOCKCHANNEL keeps it off CMAS in a real network; here it is broadcast")
		}
		if w.zone.region == nil {
			w.note("there is no polygon or circle, and geocodes cannot be placed, so it goes to every cell")
		}
		w.lasts = i.expires.Sub(m.sent)
		if i.effective.After(m.sent) {
			w.lasts = i.expires.Sub(i.effective)
			w.note("it is effective later than it was sent; it goes out at once, for as long as it is effective")
		}
		err := w.encode()
		if err == nil {
			old, err = c.number(w, old)
		}
		if err != nil {
			m.source.failf(i.offset, "this <info> cannot be broadcast: %v", err)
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
