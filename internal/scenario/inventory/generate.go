package inventory

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// Shape describes a network by count. Each field is a key under generate: in a scenario.
type Shape struct {
	ENBs, CellsPerENB int
	// TACs and EAIs are numbered from 1, and each covers a run of eNBs. With no EAIs, cells are in none.
	TACs, EAIs int
	FirstENB   uint32
	// GNBs have a grid of their own about the same middle, and share the TACs and EAIs. GNBIDBits of 0 is 22.
	GNBs, CellsPerGNB, GNBIDBits int
	FirstGNB                     uint32
	// Around is the middle of a square grid of sites. Without it cells have no position.
	Around pws.Optional[cells.Position]
}

const (
	macroIDs   = 1 << 20
	macroCells = 256
)

// layer is the nodes of one radio.
type layer struct {
	key, noun, kind string
	nodes, cells    int
	first           uint32
	ids             int64 // how many there are
	capacity, tacs  int
	bits            uint8 // of a gNB's id
	RadioDefaults
}

func (s Shape) layers(d Defaults) (all []layer) {
	if s.ENBs != 0 || s.GNBs == 0 {
		all = append(all, layer{"enb", "eNB", "macro eNB id", s.ENBs, s.CellsPerENB, s.FirstENB, macroIDs, macroCells, maxTAC, 0, d.lte()})
	}
	if id := (cells.GNBID{Bits: uint8(cmp.Or(s.GNBIDBits, cells.MinGNBIDBits))}); s.GNBs != 0 {
		all = append(all, layer{"gnb", "gNB", fmt.Sprintf("gNB id of %d bits", id.Bits), s.GNBs, s.CellsPerGNB, s.FirstGNB,
			1 << id.Bits, int(id.Capacity()), int(cells.MaxTAC5GS), id.Bits, d.NR})
	}
	return all
}

func (l layer) check(s Shape, maxCells int) error {
	one, code := "an eNB", 16
	if l.bits != 0 {
		one, code = "a gNB", 24
	}
	switch total := int64(l.nodes) * int64(l.cells); {
	case l.nodes < 1 || int64(l.nodes) > l.ids:
		return fmt.Errorf("%ss is %d; it runs from 1 to %d", l.key, l.nodes, l.ids)
	case int64(l.first)+int64(l.nodes) > l.ids:
		return fmt.Errorf("%d %ss from first_%s %d go past %d, the largest %s; lower one of them", l.nodes, l.noun, l.key, l.first, l.ids-1, l.kind)
	case l.cells < 1 || l.cells > l.capacity:
		return fmt.Errorf("cells_per_%s is %d; it runs from 1 to %d", l.key, l.cells, l.capacity)
	case maxCells > 0 && total > int64(maxCells):
		return fmt.Errorf("%d %ss of %d cells make %d cells, over the limit of %d", l.nodes, l.noun, l.cells, total, maxCells)
	case s.TACs < 1 || s.TACs > min(l.nodes, l.tacs):
		return fmt.Errorf("tacs is %d; each needs %s and a %d-bit code, so it runs from 1 to %d", s.TACs, one, code, min(l.nodes, l.tacs))
	case s.EAIs < 0 || s.EAIs > l.nodes:
		return fmt.Errorf("eais is %d; each needs %s, so it runs from 0 to %d", s.EAIs, one, l.nodes)
	}
	return nil
}

func (s Shape) check(d Defaults) error {
	if !d.PLMN.Present {
		return errors.New("a generated network needs a PLMN; give the network one, as in plmn: 001-01")
	}
	if s.GNBIDBits != 0 && (s.GNBIDBits < cells.MinGNBIDBits || s.GNBIDBits > cells.MaxGNBIDBits) {
		return fmt.Errorf("gnb_id_bits is %d; it runs from %d to %d", s.GNBIDBits, cells.MinGNBIDBits, cells.MaxGNBIDBits)
	}
	for _, l := range s.layers(d) {
		if err := l.check(s, d.MaxCells); err != nil {
			return err
		}
	}
	switch total := s.cells(); {
	case d.MaxCells > 0 && total > d.MaxCells:
		return fmt.Errorf("the eNBs and gNBs have %d cells, over the limit of %d", total, d.MaxCells)
	case s.Around.Present && !s.Around.Value.Valid():
		return fmt.Errorf("around is [%v, %v], which is not on the globe; give the latitude, then the longitude", s.Around.Value.Lat, s.Around.Value.Lon)
	}
	return nil
}

func (s Shape) cells() int { return s.ENBs*s.CellsPerENB + s.GNBs*s.CellsPerGNB }

// Generate returns a network of macro eNBs, gNBs or both. Cells are numbered from 1, or from 0 if a node has all that it can.
func Generate(s Shape, d Defaults) (*cells.Network, error) {
	if err := s.check(d); err != nil {
		return nil, err
	}
	eais := make([]cells.EAI, s.EAIs)
	for i := range eais {
		eais[i] = cells.EAI(i + 1)
	}
	plmn, nodes, all, ngs := d.PLMN.Value, make([]cells.ENB, 0, s.ENBs+s.GNBs), make([]cells.Cell, s.cells()), make([]cells.NG, s.GNBs)
	for _, l := range s.layers(d) {
		firstCell, sites := min(1, l.capacity-l.cells), newGrid(s.Around.Value, l.nodes, l.cells)
		// run says which of n equal runs node i is in.
		run := func(i, n int) int { return int(int64(i) * int64(n) / int64(l.nodes)) }
		for i := range l.nodes {
			e := cells.ENB{ID: cells.GlobalENBID{PLMN: plmn}}
			if id := l.first + uint32(i); l.bits != 0 {
				ngs[i].GNB, e.NG = cells.GNBID{Value: id, Bits: l.bits}, &ngs[i]
			} else {
				e.ID.ENB.Value = id
			}
			e.Cells, all = all[:l.cells:l.cells], all[l.cells:]
			for j := range e.Cells {
				c, local, tac := &e.Cells[j], uint32(firstCell+j), run(i, s.TACs)+1
				if e.NG != nil {
					*c = cells.NewNRCell(cells.NRCGI{PLMN: plmn, Cell: e.NG.GNB.Cell(local)}, cells.TAC5GS(tac))
				} else {
					c.ECGI, c.TAC = cells.ECGI{PLMN: plmn, Cell: e.ID.ENB.Cell(local)}, cells.TAC(tac)
				}
				if k := run(i, s.EAIs); s.EAIs > 0 {
					c.EAIs = eais[k : k+1 : k+1]
				}
				if c.Radio = l.Radio; l.SFNOffset != nil {
					c.SFNOffset = l.SFNOffset(c.CGI())
				}
				if s.Around.Present {
					c.Position, c.Located = sites.position(i, j), true
				}
			}
			nodes = append(nodes, e)
		}
	}
	return cells.NewNetwork(nodes)
}

const (
	siteKm      = 2.0 // between neighbouring sites
	sectorKm    = 0.3 // from a site to each of its cells
	kmPerDegree = 111.195
	maxLatitude = 89.0 // nearer a pole, a row of sites would wrap round on itself
)

// grid lays sites out in rows from north to south, each from west to east.
type grid struct {
	middle        cells.Position
	columns, rows int
	sectors       []struct{ north, east float64 } // in km from the site
}

func newGrid(middle cells.Position, sites, sectors int) grid {
	g := grid{middle: middle, columns: int(math.Ceil(math.Sqrt(float64(sites))))}
	g.rows = (sites + g.columns - 1) / g.columns
	// A grid that would reach a pole is moved towards the equator.
	limit := maxLatitude - float64(g.rows)*siteKm/2/kmPerDegree
	g.middle.Lat = min(max(g.middle.Lat, -limit), limit)
	g.sectors = make([]struct{ north, east float64 }, sectors)
	if sectors > 1 {
		for j := range g.sectors {
			east, north := math.Sincos(2 * math.Pi * float64(j) / float64(sectors))
			g.sectors[j].north, g.sectors[j].east = north*sectorKm, east*sectorKm
		}
	}
	return g
}

func (g *grid) position(site, sector int) cells.Position {
	north := (float64(g.rows-1)/2 - float64(site/g.columns)) * siteKm
	east := (float64(site%g.columns) - float64(g.columns-1)/2) * siteKm
	lat := g.middle.Lat + north/kmPerDegree
	lon := g.middle.Lon + (east+g.sectors[sector].east)/(kmPerDegree*math.Cos(lat*math.Pi/180))
	return cells.Position{Lat: lat + g.sectors[sector].north/kmPerDegree, Lon: math.Remainder(lon, 360)}
}
