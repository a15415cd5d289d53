package replay

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/terms"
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

// owner returns the known node whose id begins the cell's, or nil.
func (s *survey) owner(id cells.CGI) *site {
	for bits := uint8(cells.MaxGNBIDBits); id.IsNR() && bits >= cells.MinGNBIDBits; bits-- {
		if e := s.sites[gnbOf(id, bits)]; e != nil {
			return e
		}
	}
	for _, kind := range []cells.ENBKind{cells.Home, cells.LongMacro, cells.Macro, cells.ShortMacro} {
		if e := s.sites[enbOf(id, kind)]; e != nil && !id.IsNR() {
			return e
		}
	}
	return nil
}

func enbOf(id cells.CGI, kind cells.ENBKind) nodeID {
	return enbID(cells.GlobalENBID{PLMN: id.PLMN(), ENB: cells.ENBID{Kind: kind, Value: uint32(id.ECGI().Cell) >> (cells.Home.Bits() - kind.Bits())}})
}

func gnbOf(id cells.CGI, bits uint8) nodeID {
	gnb := cells.GNBID{Bits: bits}
	gnb.Value = uint32(id.NRCGI().Cell / cells.NRCellIdentity(gnb.Capacity()))
	return nodeID{GNB: cells.GlobalGNBID{PLMN: id.PLMN(), GNB: gnb}}
}

// usualNode returns the cell's node if that is a macro eNB, or a gNB with the shortest id.
func usualNode(id cells.CGI) nodeID {
	if id.IsNR() {
		return gnbOf(id, cells.MinGNBIDBits)
	}
	return enbOf(id, cells.Macro)
}

// cell returns the identity of one of the node's cells, and how many it may have.
func (e *site) cell(local uint32) (id cells.CGI, capacity uint32) {
	if g := e.id.GNB; e.id.IsGNB() {
		return cells.NRCGI{PLMN: g.PLMN, Cell: g.GNB.Cell(local)}.CGI(), g.GNB.Capacity()
	}
	return cells.ECGI{PLMN: e.id.NgENB.PLMN, Cell: e.id.NgENB.ENB.Cell(local)}.CGI(), e.id.NgENB.ENB.Capacity()
}

func (e *site) kind() *terms.Terms {
	switch {
	case e.id.IsGNB():
		return terms.GNB
	case e.ng:
		return terms.NgENB
	}
	return terms.ENB
}

// attach gives a cell its node, which is taken to be a usual one if nothing names it.
func (s *survey) attach(c *sector) *site {
	if c.site == nil && c.id.PLMN().Valid() && s.sectors[c.id] == c {
		if c.site = s.owner(c.id); c.site == nil {
			c.site = s.site(usualNode(c.id))
		}
		c.site.sectors, c.site.ng = append(c.site.sectors, c), c.site.ng || c.ng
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
		if e := s.site(q.enb.Value); e != nil {
			e.ng = e.ng || q.ng()
		}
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
	for _, id := range slices.Concat(cgis(q.area.Cells), cgis(q.area.NRCells)) {
		switch e := s.owner(id); {
		case silent[e], q.fromCBC && !q.kill:
			c := s.sector(id)
			c.ng = c.ng || q.ng()
			s.attach(c)
		case (e == nil || !e.linked) && len(nameless) > 0 && id.PLMN().Valid():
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
	_, size := e.cell(0)
	for local := range size {
		if id, _ := e.cell((local + 1) % size); s.sectors[id] == nil {
			c := s.sector(id)
			c.site, e.sectors, s.invented = e, append(e.sectors, c), s.invented+1
			return c
		}
	}
	return nil
}

func (s *survey) inventSite(q *request) *site {
	plmn := testPLMN
	if tais := slices.Concat(q.areaTAIs(), q.tais); len(tais) > 0 && tais[0].PLMN.Valid() {
		plmn = tais[0].PLMN
	} else if len(s.siteList) > 0 {
		first, _ := s.siteList[0].cell(0)
		plmn = first.PLMN()
	}
	for {
		s.nextID++
		id := cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(s.nextID << 8)}.CGI()
		if q.kind == terms.GNB {
			id = cells.NRCGI{PLMN: plmn, Cell: cells.GNBID{Value: s.nextID, Bits: cells.MinGNBIDBits}.Cell(0)}.CGI()
		}
		if s.owner(id) == nil {
			e := s.site(usualNode(id))
			e.ng = q.ng()
			return e
		}
	}
}

// serve puts a cell of the eNB in a tracking area, and reports whether there was room.
func (s *survey) serve(e *site, t tai) bool {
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

// coverSupported gives an eNB a cell in each tracking area of its setup.
func (s *survey) coverSupported(e *site) {
	for _, t := range e.tas {
		s.serve(e, t)
	}
}

// cover makes sure that each end that got a request is an eNB, and that an unanswered request's areas have cells.
func (s *survey) cover(q *request) {
	for _, p := range s.unanswered(q) {
		for ; len(p.enbs) == 0 && s.nextSite[p.ng] < len(s.siteList); s.nextSite[p.ng]++ {
			if e := s.siteList[s.nextSite[p.ng]]; !e.linked && e.ng == p.ng {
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
		s.coverAreas(q, p.enbs, q.areaTAIs(), p.serves)
	}
	if !q.fromCBC {
		return
	}
	ofKind := slices.DeleteFunc(slices.Clone(s.siteList), func(e *site) bool { return e.kind() != q.kind })
	switch e := s.sites[q.enb.Value]; {
	case q.enb.Present && e != nil:
		s.coverAreas(q, []*site{e}, q.areaTAIs(), func(*site) {})
	case len(ofKind) == 0:
		ofKind = append(ofKind, s.inventSite(q))
		fallthrough
	case !q.kill:
		s.coverAreas(q, ofKind, slices.Concat(q.tais, q.areaTAIs()), func(*site) {})
	}
}

// coverAreas gives the TAIs, and the request's EAIs, to the eNBs unless they have them. It tells added of an eNB that it makes up for more room.
func (s *survey) coverAreas(q *request, enbs []*site, tais []tai, added func(*site)) {
	if len(tais)+len(q.area.EAIs) == 0 {
		return
	}
	hasTAI, hasEAI := map[tai]bool{}, map[cells.EAI]bool{}
	var open []*site // those that did not state their tracking areas
	for _, e := range enbs {
		if len(e.sectors) == 0 {
			s.invent(e)
		}
		if e.tas == nil {
			open = append(open, e)
		}
		for _, c := range e.sectors {
			for _, p := range append([]cells.PLMN{c.id.PLMN()}, c.plmns...) {
				if c.tac.Present {
					hasTAI[tai{PLMN: p, TAC: c.tac.Value}] = true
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
	tac := cells.TAC5GS(1)
	if i := slices.IndexFunc(e.sectors, func(c *sector) bool { return c.tac.Present }); i >= 0 {
		tac = e.sectors[i].tac.Value
	}
	config := cells.ENB{ID: e.id.NgENB}
	if e.id.IsGNB() {
		config = cells.NewGNB(e.id.GNB)
	} else if e.ng {
		config.NG = new(cells.NG)
	}
	if config.Name = e.name; e.ng {
		config.NG.Slices = e.slices
	}
	radios := t.radios(e)
	for i, c := range e.sectors {
		cell := cells.Cell{ECGI: c.id.ECGI(), TAC: cells.TAC(c.tac.Or(tac))}
		if c.id.IsNR() {
			cell = cells.NewNRCell(c.id.NRCGI(), 0)
		}
		if e.ng {
			cell.TAC5GS = c.tac.Or(tac)
		}
		cell.OtherPLMNs, cell.EAIs, cell.Radio = c.plmns, c.eais, radios[i]
		config.Cells = append(config.Cells, cell)
	}
	return config
}
