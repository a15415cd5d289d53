package fleet

import (
	"fmt"
	"hash/crc64"
	"math/big"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// history remembers the latest requests that started a broadcast, to find one that
// uses an identifier and serial again for something else.
type history struct {
	order  []*version // oldest first
	byID   map[pws.ID][]*version
	weight int

	request *s1ap.WriteReplaceWarningRequest // whose copies are arriving
	current *version
	rivals  bool // an earlier version with its ID says something else
}

// The oldest versions are forgotten beyond either limit.
const maxVersions, maxHistoryOctets = 4096, 16 << 20

// version is what one request said, and where.
type version struct {
	id          pws.ID
	kind        pws.Optional[pws.WarningType]
	text        pws.Optional[uint64]
	coordinates uint64
	at          cells.Time
	area        *area.Query
	all         bool    // it reached every eNB
	enbs        big.Int // or else these
	weight      int     // 0 until it is remembered
}

// Handsets judge the two parts of a warning apart (TS 23.041 8.2).
const primary, secondary = 0, 1

func (v *version) has(part int) bool { return [...]bool{v.kind.Present, v.text.Present}[part] }

// changes reports whether v has a part that old lacks or has otherwise.
func (v *version) changes(old *version, part int) bool {
	return v.has(part) && [...]bool{v.kind != old.kind, v.text != old.text}[part]
}

func (v *version) adds(old *version) bool {
	return v.changes(old, primary) || v.changes(old, secondary) || v.text.Present && v.coordinates != old.coordinates
}

var digest = crc64.MakeTable(crc64.ECMA)

func newVersion(m *s1ap.WriteReplaceWarningRequest, withText bool, now cells.Time) *version {
	v := &version{id: m.ID, kind: m.WarningType, at: now, area: area.NewQuery(m.WarningAreaList)}
	if withText {
		v.text = pws.Some(crc64.Update(uint64(m.DataCodingScheme.Value), digest, m.WarningMessageContents))
		v.coordinates = crc64.Checksum(m.WarningAreaCoordinates, digest)
	}
	return v
}

// add takes one copy of a request and what the eNBs did with it. It has advice if that is a duplicate with other contents.
func (h *history) add(n *cells.Network, m *s1ap.WriteReplaceWarningRequest, r Request, o *Outcome, now cells.Time) (d trace.Decision, found bool) {
	started, dropped := o.has(enb.Started), o.has(enb.Duplicate)
	if !started && !dropped {
		return d, false
	}
	if m != h.request {
		h.request, h.current = m, newVersion(m, m.WarningMessageContents != nil && !o.has(enb.NoText), now)
		h.rivals = slices.ContainsFunc(h.byID[m.ID], h.current.adds)
	}
	if h.rivals {
		d, found = h.judge(n, r.ENBs, dropped, now)
	}
	if started {
		h.remember(r, len(n.ENBs()))
	}
	return d, found
}

// judge compares the current version with the latest that reached one of the same cells.
func (h *history) judge(n *cells.Network, enbs []int, dropped bool, now cells.Time) (d trace.Decision, found bool) {
	v, sites := h.current, sitesOf(n, enbs, h.current.area)
	judged := [2]bool{!v.has(primary), !v.has(secondary)}
	d.Reason = observe.ChangedDuplicate
	for _, old := range slices.Backward(h.byID[v.id]) {
		cell := old.shares(sites)
		if cell == nil {
			continue
		}
		if dropped {
			t := terms.Of(sites[0].config)
			d.Clause, d.Text = t.WriteReplace, fmt.Sprintf("the %s already has %s with other contents and drops this request as a duplicate, "+
				"so phones never get what is new in it; raise the serial's update number", t.Node, v.id)
			return d, v.adds(old)
		}
		window := handset.DuplicateWindow(cell.ECGI.PLMN)
		recent := now-old.at < window
		for part := range judged {
			if judged[part] || !old.has(part) {
				continue
			}
			judged[part] = true
			if recent && v.changes(old, part) && v.id.MessageIdentifier != cbs.GeoFencingTrigger {
				found, d.Clause, d.Text = true, "TS 23.041 8.2", fmt.Sprintf("%s went out with other contents less than %d h ago, "+
					"so phones that showed it then drop this one as a duplicate; raise the serial's update number", v.id, window/(3600*cells.Second))
			}
		}
		if judged[primary] && judged[secondary] {
			break
		}
	}
	return d, found
}

// site is an eNB and those of its cells that a request names.
type site struct {
	enb    int
	config *cells.ENB
	index  area.Index
	named  []int
}

func sitesOf(n *cells.Network, enbs []int, list *area.Query) (sites []site) {
	var match area.Match
	add := func(i int) {
		s := site{enb: i, config: &n.ENBs()[i], index: area.NewIndex(&n.ENBs()[i])}
		if s.index.Lookup(list, &match); len(match.Cells) > 0 {
			s.named = slices.Clone(match.Cells)
			sites = append(sites, s)
		}
	}
	for _, i := range enbs {
		add(i)
	}
	for i := 0; enbs == nil && i < len(n.ENBs()); i++ {
		add(i)
	}
	return sites
}

// shares returns a cell of the sites that v named too, or nil.
func (v *version) shares(sites []site) *cells.Cell {
	var match area.Match
	for i := range sites {
		if s := &sites[i]; v.all || v.enbs.Bit(s.enb) == 1 {
			s.index.Lookup(v.area, &match)
			if at := slices.IndexFunc(s.named, match.Names); at >= 0 {
				return &s.config.Cells[s.named[at]]
			}
		}
	}
	return nil
}

func (h *history) remember(r Request, enbs int) {
	v := h.current
	v.all = v.all || r.ENBs == nil
	for _, i := range slices.Backward(r.ENBs) { // from the highest, so that the set grows once
		v.enbs.SetBit(&v.enbs, i, 1)
	}
	if v.weight > 0 {
		return
	}
	if h.byID == nil {
		h.byID = map[pws.ID][]*version{}
	}
	v.weight = len(r.PDU) + enbs/8
	h.order, h.byID[v.id], h.weight = append(h.order, v), append(h.byID[v.id], v), h.weight+v.weight
	for len(h.order) > maxVersions || h.weight > maxHistoryOctets {
		old := h.order[0]
		h.order[0], h.order, h.weight = nil, h.order[1:], h.weight-old.weight
		if h.byID[old.id] = slices.Delete(h.byID[old.id], 0, 1); len(h.byID[old.id]) == 0 {
			delete(h.byID, old.id)
		}
	}
}
