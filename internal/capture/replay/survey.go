package replay

import (
	"net/netip"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sib"
)

// nodeID identifies any node. An eNB's is given as an ng-eNB's.
type nodeID = cells.GlobalRANNodeID

func enbID(id cells.GlobalENBID) nodeID { return nodeID{NgENB: id} }

// tai is a tracking area of either core network, which a scenario writes alike.
type tai = cells.TAI5GS

func widened(list []cells.TAI) (tais []tai) {
	for _, t := range list {
		tais = append(tais, tai{PLMN: t.PLMN, TAC: cells.TAC5GS(t.TAC)})
	}
	return tais
}

func cgis[T interface{ CGI() cells.CGI }](list []T) (ids []cells.CGI) {
	for _, id := range list {
		ids = append(ids, id.CGI())
	}
	return ids
}

// survey is what a capture shows of its network. Its slices are in the order of first sight.
type survey struct {
	lenient  bool
	peers    map[end]*peer
	sites    map[nodeID]*site
	sectors  map[cells.CGI]*sector
	senders  map[pcapread.Sender]*air
	siteList []*site
	seen     []*sector
	facts    int
	invented int
	mute     bool         // whether the capture names no cell at all
	nextSite map[bool]int // by whether they speak NGAP, the first that may not be linked
	nextID   uint32       // the last made-up eNB id
}

// end is an address on S1, or on NG.
type end struct {
	netip.AddrPort
	ng bool
}

// peer is the eNB or gNB end of an association. A gateway has several eNBs behind it.
type peer struct {
	ng       bool
	enbs     []*site
	listed   []*sector // in its answers
	answered map[pws.ID]bool
	nextStep int // one more than the index of the last step that it got
}

// site is an eNB, an ng-eNB or a gNB.
type site struct {
	id      nodeID
	ng      bool
	slices  []cells.SNSSAI
	name    string
	tas     []tai        // as its setup states them
	cycle   cells.Frames // 0 if it is not known
	sectors []*sector
	linked  bool // whether a peer is known to be it
}

// sector is a cell.
type sector struct {
	id    cells.CGI
	ng    bool // a 5G core knows it
	site  *site
	peer  *peer
	tac   pws.Optional[cells.TAC5GS]
	plmns []cells.PLMN // besides its own
	eais  []cells.EAI
	air   *air // nil if no SIB1 names it
}

func newSurvey(lenient bool) survey {
	return survey{lenient: lenient, peers: map[end]*peer{}, nextSite: map[bool]int{}, sites: map[nodeID]*site{}, sectors: map[cells.CGI]*sector{},
		senders: map[pcapread.Sender]*air{}}
}

func (s *survey) peer(a end) *peer {
	if s.peers[a] == nil {
		s.peers[a], s.facts = &peer{ng: a.ng, answered: map[pws.ID]bool{}}, s.facts+1
	}
	return s.peers[a]
}

func (p *peer) serves(e *site) {
	if p != nil && e != nil && !slices.Contains(p.enbs, e) {
		p.enbs, e.linked, e.ng = append(p.enbs, e), true, e.ng || p.ng
	}
}

// site returns nil for an id that a scenario cannot have.
func (s *survey) site(id nodeID) *site {
	if s.sites[id] == nil && (id.GNB.PLMN.Valid() && id.GNB.GNB.Valid() || !id.IsGNB() && id.NgENB.PLMN.Valid() && id.NgENB.ENB.Valid()) {
		s.sites[id], s.facts = &site{id: id, ng: id.IsGNB()}, s.facts+1
		s.siteList = append(s.siteList, s.sites[id])
	}
	return s.sites[id]
}

// sector returns one that belongs to nothing for an id that a scenario cannot have.
func (s *survey) sector(id cells.CGI) *sector {
	if !id.PLMN().Valid() {
		return new(sector)
	}
	if s.sectors[id] == nil {
		s.sectors[id], s.facts = &sector{id: id}, s.facts+1
		s.seen = append(s.seen, s.sectors[id])
	}
	return s.sectors[id]
}

func (s *survey) listed(p *peer, id cells.CGI) *sector {
	c := s.sector(id)
	if p != nil && c.peer != p && id.PLMN().Valid() {
		c.peer, p.listed, s.facts = p, append(p.listed, c), s.facts+1
	}
	return c
}

func (c *sector) inTAI(t tai) {
	c.tac = pws.Some(c.tac.Or(t.TAC))
	most := cells.MaxPLMNs
	if c.id.IsNR() {
		most = cells.MaxNRPLMNs
	}
	if c.tac.Value == t.TAC && t.PLMN.Valid() && t.PLMN != c.id.PLMN() && !slices.Contains(c.plmns, t.PLMN) && len(c.plmns) < most-1 {
		c.plmns = append(c.plmns, t.PLMN)
	}
}

func (c *sector) inEAI(e cells.EAI) {
	if len(c.eais) < cells.MaxEAIsPerCell && !slices.Contains(c.eais, e) {
		c.eais = append(c.eais, e)
	}
}

func (s *survey) sib1(b *sib.SIB1) *sector {
	c := s.sector(b.CGI())
	if b.NR != nil && !b.TAC5GS.Present {
		return c
	}
	c.tac, c.ng = pws.Some(b.TAC5GS.Or(cells.TAC5GS(b.TAC))), c.ng || b.TAC5GS.Present
	for _, p := range b.PLMNs {
		c.inTAI(tai{PLMN: p, TAC: c.tac.Value})
	}
	return c
}

// answer learns from what an eNB sent.
func (s *survey) answer(from end, m s1ap.Message) {
	switch m := m.(type) {
	case *s1ap.S1SetupRequest:
		var tas []tai
		for _, ta := range m.SupportedTAs {
			for _, p := range ta.BroadcastPLMNs {
				tas = append(tas, tai{PLMN: p, TAC: cells.TAC5GS(ta.TAC)})
			}
		}
		s.setUp(from, enbID(m.GlobalENBID), m.ENBName, tas, m.DefaultPagingDRX)
	case *s1ap.WriteReplaceWarningResponse:
		s.results(s.answered(from, m.ID), m.BroadcastCompletedAreaList)
	case *s1ap.KillResponse:
		s.results(s.peer(from), m.BroadcastCancelledAreaList)
	case *s1ap.PWSRestartIndication:
		s.restart(s.peer(from), enbID(m.GlobalENBID), cgis(m.Cells), widened(m.TAIs), m.EAIs)
	case *s1ap.PWSFailureIndication:
		s.restart(s.peer(from), enbID(m.GlobalENBID), cgis(m.Cells), nil, nil)
	}
}

func (s *survey) setUp(from end, id nodeID, name string, tas []tai, cycle s1ap.PagingDRX) *site {
	e := s.site(id)
	if e == nil {
		return nil
	}
	s.peer(from).serves(e)
	if e.tas = tas; ie.CheckName(name, s.lenient) == nil {
		e.name = name
	}
	if int(cycle) < len(cells.PagingCycles()) {
		e.cycle = cells.PagingCycles()[cycle]
	}
	return e
}

func (s *survey) answered(from end, id pws.ID) *peer {
	p := s.peer(from)
	if !p.answered[id] {
		p.answered[id], s.facts = true, s.facts+1
	}
	return p
}

func (s *survey) results(p *peer, r area.Results) {
	for _, c := range r.Cells {
		s.listed(p, c.ECGI.CGI())
	}
	for _, t := range r.TAIs {
		for _, c := range t.Cells {
			s.listed(p, c.ECGI.CGI()).inTAI(tai{PLMN: t.TAI.PLMN, TAC: cells.TAC5GS(t.TAI.TAC)})
		}
	}
	for _, e := range r.EAIs {
		for _, c := range e.Cells {
			s.listed(p, c.ECGI.CGI()).inEAI(e.EAI)
		}
	}
}

// restart learns from an indication. Its areas are those of all its cells together, so they say little unless there is one.
func (s *survey) restart(p *peer, id nodeID, ids []cells.CGI, tais []tai, eais []cells.EAI) {
	p.serves(s.site(id))
	for _, id := range ids {
		c := s.listed(p, id)
		for i := 0; i < len(tais) && (len(ids) == 1 || len(tais) == 1); i++ {
			c.inTAI(tais[i])
		}
		for i := 0; i < len(eais) && len(ids) == 1; i++ {
			c.inEAI(eais[i])
		}
	}
}
