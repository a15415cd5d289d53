package rnc

import (
	"cmp"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

func (x *exchange) writeReplace(w *sabp.WriteReplace) {
	var m *message
	if !w.ContentNotValid {
		if !x.checkContent(w.Content) {
			x.failAll(sabp.CauseParameterValueInvalid)
			return
		}
		m = x.prepare(w)
		x.advise(w)
	}
	switch {
	case w.PagingETWS && !w.WarningType.Present:
		x.say(incomplete, "8.2.2", "the page has nothing to say: Paging ETWS Indicator comes without Warning Type")
	case !w.PagingETWS && (w.WarningType.Present || w.WarningSecurityInfo != nil):
		x.say(incomplete, "8.2.2", "nobody is paged: Warning Type and security information need Paging ETWS Indicator")
	case !w.PagingETWS && m == nil:
		x.say(incomplete, "8.2.2", "nothing is sent: the content is marked not valid, and there is no Paging ETWS Indicator")
	}
	x.each(func(a *area) { x.write(a, w, m) })
}

// checkContent refuses only what 9.2.2 and 9.2.14 name. Anything else passes transparently (8.2.2).
func (x *exchange) checkContent(c sabp.Content) bool {
	declared, pages := int(c.Octets[0]), len(c.Octets)/sabp.PageSize
	switch {
	case c.Unused > 0:
		x.say(refused, "9.2.2", "refused with %s: the content has %d bits, which is no multiple of 8", sabp.CauseParameterValueInvalid, 8*len(c.Octets)-int(c.Unused))
		return false
	case pages == 0 || len(c.Octets) != 1+pages*sabp.PageSize || declared < 1 || declared > sabp.MaxPages:
		x.say(notCBData, "8.2.2", "the content is sent as it is, but handsets cannot read it: CB Data is a count of 1 to 15, then 83 octets a page")
	case declared != pages:
		x.say(refused, "9.2.14", "refused with %s: the content's page count is %d, and it has %d", sabp.CauseParameterValueInvalid, declared, pages)
		return false
	}
	return true
}

func (x *exchange) prepare(w *sabp.WriteReplace) *message {
	m := &message{id: w.ID, rank: normal, period: cells.Time(w.RepetitionPeriod) * cells.Second, requested: int64(w.NumberOfBroadcastsRequested),
		bmc: sabp.CBSMessage{ID: w.ID, DataCodingScheme: w.DataCodingScheme, Data: w.Content.Octets}.Append(nil)}
	m.load = sabp.Bandwidth((8*len(m.bmc)-1)/int(w.RepetitionPeriod) + 1)
	switch w.Category.Or(sabp.CategoryNormal) {
	case sabp.CategoryHigh:
		m.rank = high
	case sabp.CategoryBackground:
		m.rank = background
	case sabp.CategoryDefault:
		x.say(tolerated, "9.2.7", "the category default shall not be used; it is taken as normal")
	}
	return m
}

// write does a Write-Replace in one area. m is nil if there is no text. A replacement is a kill
// and then a write, so an area whose write fails has lost the old message, and is in both lists (TS 23.041 9.2.2).
func (x *exchange) write(a *area, w *sabp.WriteReplace, m *message) {
	if serial := w.OldSerialNumber; serial.Present {
		old := a.find(pws.ID{MessageIdentifier: w.MessageIdentifier, SerialNumber: serial.Value})
		if old < 0 {
			x.fail(a.SAI, finding{reason: unknownMessage, clause: "8.2.3", a: int64(serial.Value)})
			return
		}
		x.count(a, old, serial.Value, "8.2.2")
		x.found(a.SAI, finding{reason: replaced, a: int64(a.entries[old].id.SerialNumber), b: a.entries[old].sent})
		x.release(a, old)
	}
	defer x.allot(a)
	if objection, ok := x.admit(a, m); !ok {
		x.fail(a.SAI, objection)
		return
	}
	if !w.OldSerialNumber.Present {
		x.Counts = append(x.Counts, sabp.Count{SAI: a.SAI})
	}
	if w.PagingETWS {
		if x.found(a.SAI, finding{reason: paged}); a.watched {
			x.send(a, Broadcast{Warning: w.ID, WarningType: w.WarningType, SecurityInfo: w.WarningSecurityInfo})
		}
	}
	if m != nil {
		a.insert(m, x.now)
		x.found(a.SAI, finding{reason: started, message: m})
	}
}

// admit reports whether the area can take m, and if not, why.
func (x *exchange) admit(a *area, m *message) (finding, bool) {
	if i := a.find(x.ID); i >= 0 {
		return finding{reason: referenceUsed, a: int64(a.entries[i].id.SerialNumber)}, false
	}
	if m == nil {
		return finding{}, true
	}
	left := a.Capacity // a background message can wait for all of it
	if m.rank != background {
		left = a.available(m.rank)
	}
	switch most := cmp.Or(x.network.MaxMessages, defaultMaxMessages); {
	case m.load > left:
		return finding{reason: overCapacity, a: int64(m.load), b: int64(left)}, false
	case len(a.entries) >= most:
		return finding{reason: full, a: int64(most)}, false
	}
	return finding{}, true
}
