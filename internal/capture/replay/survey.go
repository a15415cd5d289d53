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

// survey is what a capture shows of its network. Its slices are in the order of first sight.
type survey struct {
	lenient  bool
	peers    map[netip.AddrPort]*peer
	sites    map[cells.GlobalENBID]*site
	sectors  map[cells.ECGI]*sector
	senders  map[pcapread.Sender]*air
	siteList []*site
	seen     []*sector
	facts    int
	invented int
	mute     bool   // whether the capture names no cell at all
	nextSite int    // the first that may not be linked
	nextID   uint32 // the last made-up eNB id
}

// peer is the eNB end of an association. A gateway has several eNBs behind it.
type peer struct {
	enbs     []*site
	listed   []*sector // in its answers
	answered map[pws.ID]bool
	nextStep int // one more than the index of the last step that it got
}

// site is an eNB.
type site struct {
	id      cells.GlobalENBID
	name    string
	tas     []s1ap.SupportedTA
	cycle   cells.Frames // 0 if it is not known
	sectors []*sector
	linked  bool // whether a peer is known to be it
}

// sector is a cell.
type sector struct {
	id    cells.ECGI
	site  *site
	peer  *peer
	tac   pws.Optional[cells.TAC]
	plmns []cells.PLMN // besides its own
	eais  []cells.EAI
	air   *air // nil if no SIB1 names it
}

func newSurvey(lenient bool) survey {
	return survey{lenient: lenient, peers: map[netip.AddrPort]*peer{}, sites: map[cells.GlobalENBID]*site{}, sectors: map[cells.ECGI]*sector{},
		senders: map[pcapread.Sender]*air{}}
}

func (s *survey) peer(a netip.AddrPort) *peer {
	if s.peers[a] == nil {
		s.peers[a], s.facts = &peer{answered: map[pws.ID]bool{}}, s.facts+1
	}
	return s.peers[a]
}

func (p *peer) serves(e *site) {
	if p != nil && e != nil && !slices.Contains(p.enbs, e) {
		p.enbs, e.linked = append(p.enbs, e), true
	}
}

// site returns nil for an id that a scenario cannot have.
func (s *survey) site(id cells.GlobalENBID) *site {
	if s.sites[id] == nil && id.PLMN.Valid() && id.ENB.Valid() {
		s.sites[id], s.facts = &site{id: id}, s.facts+1
		s.siteList = append(s.siteList, s.sites[id])
	}
	return s.sites[id]
}

// sector returns one that belongs to nothing for an id that a scenario cannot have.
func (s *survey) sector(id cells.ECGI) *sector {
	if !id.PLMN.Valid() {
		return new(sector)
	}
	if s.sectors[id] == nil {
		s.sectors[id], s.facts = &sector{id: id}, s.facts+1
		s.seen = append(s.seen, s.sectors[id])
	}
	return s.sectors[id]
}

func (s *survey) listed(p *peer, id cells.ECGI) *sector {
	c := s.sector(id)
	if p != nil && c.peer != p && id.PLMN.Valid() {
		c.peer, p.listed, s.facts = p, append(p.listed, c), s.facts+1
	}
	return c
}

func (c *sector) inTAI(t cells.TAI) {
	c.tac = pws.Some(c.tac.Or(t.TAC))
	if c.tac.Value == t.TAC && t.PLMN.Valid() && t.PLMN != c.id.PLMN && !slices.Contains(c.plmns, t.PLMN) && len(c.plmns) < cells.MaxPLMNs-1 {
		c.plmns = append(c.plmns, t.PLMN)
	}
}

func (c *sector) inEAI(e cells.EAI) {
	if len(c.eais) < cells.MaxEAIsPerCell && !slices.Contains(c.eais, e) {
		c.eais = append(c.eais, e)
	}
}

func (s *survey) sib1(b *sib.SIB1) *sector {
	c := s.sector(cells.ECGI{PLMN: b.PLMNs[0], Cell: b.CellIdentity})
	c.tac = pws.Some(b.TAC)
	for _, p := range b.PLMNs {
		c.inTAI(cells.TAI{PLMN: p, TAC: b.TAC})
	}
	return c
}

// answer learns from what an eNB sent.
func (s *survey) answer(from netip.AddrPort, m s1ap.Message) {
	switch m := m.(type) {
	case *s1ap.S1SetupRequest:
		if e := s.site(m.GlobalENBID); e != nil {
			s.peer(from).serves(e)
			if e.tas = m.SupportedTAs; ie.CheckName(m.ENBName, s.lenient) == nil {
				e.name = m.ENBName
			}
			if int(m.DefaultPagingDRX) < len(cells.PagingCycles()) {
				e.cycle = cells.PagingCycles()[m.DefaultPagingDRX]
			}
		}
	case *s1ap.WriteReplaceWarningResponse:
		p := s.peer(from)
		if !p.answered[m.ID] {
			p.answered[m.ID], s.facts = true, s.facts+1
		}
		s.results(p, m.BroadcastCompletedAreaList)
	case *s1ap.KillResponse:
		s.results(s.peer(from), m.BroadcastCancelledAreaList)
	case *s1ap.PWSRestartIndication:
		s.restart(s.peer(from), m.GlobalENBID, m.Cells, m.TAIs, m.EAIs)
	case *s1ap.PWSFailureIndication:
		s.restart(s.peer(from), m.GlobalENBID, m.Cells, nil, nil)
	}
}

func (s *survey) results(p *peer, r area.Results) {
	for _, c := range r.Cells {
		s.listed(p, c.ECGI)
	}
	for _, t := range r.TAIs {
		for _, c := range t.Cells {
			s.listed(p, c.ECGI).inTAI(t.TAI)
		}
	}
	for _, e := range r.EAIs {
		for _, c := range e.Cells {
			s.listed(p, c.ECGI).inEAI(e.EAI)
		}
	}
}

// restart learns from an indication. Its areas are those of all its cells together, so they say little unless there is one.
func (s *survey) restart(p *peer, id cells.GlobalENBID, ids []cells.ECGI, tais []cells.TAI, eais []cells.EAI) {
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
