package replay

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// testPLMN is 001-01, for a capture that names none.
var testPLMN = cells.PLMN{0x00, 0xf1, 0x10}

// network builds the eNBs. An answer says exactly which cells took a request. Where the
// capture has none, the eNB that got the request is given what it needs to broadcast it.
func (s *survey) network(requests []*request, t *tuner) (*cells.Network, error) {
	s.mute = len(s.seen) == 0
	for _, c := range s.seen {
		s.attach(c)
	}
	for _, q := range requests {
		for _, p := range q.to {
			for _, c := range p.listed {
				p.serves(c.site)
			}
			p.listed = nil
		}
	}
	for _, q := range requests {
		s.nameCells(q)
	}
	for _, e := range s.siteList {
		s.coverSupported(e)
	}
	for _, q := range requests {
		s.cover(q)
	}
	var enbs []cells.ENB
	for _, e := range s.siteList {
		if len(e.sectors) == 0 {
			s.invent(e)
		}
		enbs = append(enbs, e.config(t))
	}
	return cells.NewNetwork(enbs)
}

// owner returns the known eNB whose id begins the cell's, or nil.
func (s *survey) owner(id cells.ECGI) *site {
	for _, kind := range []cells.ENBKind{cells.Home, cells.LongMacro, cells.Macro, cells.ShortMacro} {
		if e := s.sites[enbOf(id, kind)]; e != nil {
			return e
		}
	}
	return nil
}

func enbOf(id cells.ECGI, kind cells.ENBKind) cells.GlobalENBID {
	return cells.GlobalENBID{PLMN: id.PLMN, ENB: cells.ENBID{Kind: kind, Value: uint32(id.Cell) >> (cells.Home.Bits() - kind.Bits())}}
}

// attach gives a cell its eNB, which is taken to be a macro one if nothing names it.
func (s *survey) attach(c *sector) *site {
	if c.site == nil && c.id.PLMN.Valid() && s.sectors[c.id] == c {
		if c.site = s.owner(c.id); c.site == nil {
			c.site = s.site(enbOf(c.id, cells.Macro))
		}
		c.site.sectors = append(c.site.sectors, c)
	}
	return c.site
}

// unanswered returns the ends that got a warning and did not say where it went.
// Where no answer has a list, the eNBs are taken to be of a kind that sends none.
func (s *survey) unanswered(q *request) []*peer {
	return slices.DeleteFunc(slices.Clone(q.to), func(p *peer) bool { return q.kill || p.answered[q.ID] && !s.mute })
}

// nameCells adds the cells that a request lists, where nothing says that they are not there.
func (s *survey) nameCells(q *request) {
	if q.enb.Present {
		s.site(q.enb.Value)
	}
	silent := map[*site]bool{}
	var nameless []*peer
	for _, p := range s.unanswered(q) {
		for _, e := range p.enbs {
			silent[e] = true
		}
		if len(p.enbs) == 0 {
			nameless = append(nameless, p)
		}
	}
	for _, id := range q.area.Cells {
		switch e := s.owner(id); {
		case silent[e], q.fromCBC && !q.kill:
			s.attach(s.sector(id))
		case (e == nil || !e.linked) && len(nameless) > 0 && id.PLMN.Valid():
			e = s.attach(s.sector(id))
			nameless[0].serves(e)
			if silent[e] = true; len(nameless) > 1 {
				nameless = nameless[1:]
			}
		}
	}
}

// invent adds a cell to an eNB, or returns nil if it has no identity left.
func (s *survey) invent(e *site) *sector {
	size := e.id.ENB.Capacity()
	for local := range size {
		if id := (cells.ECGI{PLMN: e.id.PLMN, Cell: e.id.ENB.Cell((local + 1) % size)}); s.sectors[id] == nil {
			c := s.sector(id)
			c.site, e.sectors, s.invented = e, append(e.sectors, c), s.invented+1
			return c
		}
	}
	return nil
}

func (s *survey) inventSite(q *request) *site {
	plmn := testPLMN
	if tais := slices.Concat(q.area.TAIs, q.tais); len(tais) > 0 && tais[0].PLMN.Valid() {
		plmn = tais[0].PLMN
	} else if len(s.siteList) > 0 {
		plmn = s.siteList[0].id.PLMN
	}
	for {
		s.nextID++
		if id := (cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(s.nextID << 8)}); s.owner(id) == nil {
			return s.site(enbOf(id, cells.Macro))
		}
	}
}

// serve puts a cell of the eNB in a tracking area, and reports whether there was room.
func (s *survey) serve(e *site, t cells.TAI) bool {
	i := slices.IndexFunc(e.sectors, func(c *sector) bool { return c.tac == pws.Some(t.TAC) })
	if i < 0 {
		i = slices.IndexFunc(e.sectors, func(c *sector) bool { return !c.tac.Present })
	}
	if i < 0 && (len(e.sectors) >= cells.MaxTACsPerENB || s.invent(e) == nil) {
		return false
	}
	if i < 0 {
		i = len(e.sectors) - 1
	}
	e.sectors[i].inTAI(t)
	return true
}

// coverSupported gives an eNB a cell in each tracking area of its S1 Setup.
func (s *survey) coverSupported(e *site) {
	for _, ta := range e.tas {
		for _, p := range ta.BroadcastPLMNs {
			s.serve(e, cells.TAI{PLMN: p, TAC: ta.TAC})
		}
	}
}

// cover makes sure that each end that got a request is an eNB, and that an unanswered request's areas have cells.
func (s *survey) cover(q *request) {
	for _, p := range s.unanswered(q) {
		for ; len(p.enbs) == 0 && s.nextSite < len(s.siteList); s.nextSite++ {
			if e := s.siteList[s.nextSite]; !e.linked {
				p.serves(e)
			}
		}
	}
	for _, p := range q.to {
		if len(p.enbs) == 0 {
			p.serves(s.inventSite(q))
		}
	}
	for _, p := range s.unanswered(q) {
		s.coverAreas(q, p.enbs, q.area.TAIs, p.serves)
	}
	switch e := s.sites[q.enb.Value]; {
	case !q.fromCBC:
	case q.enb.Present && e != nil:
		s.coverAreas(q, []*site{e}, q.area.TAIs, func(*site) {})
	case len(s.siteList) == 0:
		s.inventSite(q)
		fallthrough
	case !q.kill:
		s.coverAreas(q, s.siteList, slices.Concat(q.tais, q.area.TAIs), func(*site) {})
	}
}

// coverAreas gives the TAIs, and the request's EAIs, to the eNBs unless they have them. It tells added of an eNB that it makes up for more room.
func (s *survey) coverAreas(q *request, enbs []*site, tais []cells.TAI, added func(*site)) {
	if len(tais)+len(q.area.EAIs) == 0 {
		return
	}
	hasTAI, hasEAI := map[cells.TAI]bool{}, map[cells.EAI]bool{}
	var open []*site // those that did not state their tracking areas
	for _, e := range enbs {
		if len(e.sectors) == 0 {
			s.invent(e)
		}
		if e.tas == nil {
			open = append(open, e)
		}
		for _, c := range e.sectors {
			for _, p := range append([]cells.PLMN{c.id.PLMN}, c.plmns...) {
				if c.tac.Present {
					hasTAI[cells.TAI{PLMN: p, TAC: c.tac.Value}] = true
				}
			}
			for _, eai := range c.eais {
				hasEAI[eai] = true
			}
		}
	}
	for _, t := range tais {
		for len(open) > 0 && !hasTAI[t] && t.PLMN.Valid() {
			if hasTAI[t] = s.serve(open[0], t); !hasTAI[t] {
				if open = open[1:]; len(open) == 0 {
					open = append(open, s.inventSite(q))
					added(open[0])
				}
			}
		}
	}
	e := enbs[0]
	for i, next := 0, 0; i < len(q.area.EAIs) && (next < len(e.sectors) || s.invent(e) != nil); {
		if c := e.sectors[next]; len(c.eais) == cells.MaxEAIsPerCell {
			next++
		} else if i++; !hasEAI[q.area.EAIs[i-1]] {
			c.inEAI(q.area.EAIs[i-1])
		}
	}
}

func (e *site) config(t *tuner) cells.ENB {
	tac := cells.TAC(1)
	if i := slices.IndexFunc(e.sectors, func(c *sector) bool { return c.tac.Present }); i >= 0 {
		tac = e.sectors[i].tac.Value
	}
	config := cells.ENB{ID: e.id, Name: e.name}
	radios := t.radios(e)
	for i, c := range e.sectors {
		config.Cells = append(config.Cells, cells.Cell{ECGI: c.id, TAC: c.tac.Or(tac), OtherPLMNs: c.plmns, EAIs: c.eais, Radio: radios[i]})
	}
	return config
}
