package inventory

import (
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
	// Around is the middle of a square grid of sites. Without it cells have no position.
	Around pws.Optional[cells.Position]
}

const (
	macroIDs   = 1 << 20
	macroCells = 256
)

func (s Shape) check(d Defaults) error {
	switch {
	case !d.PLMN.Present:
		return errors.New("a generated network needs a PLMN; give the network one, as in plmn: 001-01")
	case s.ENBs < 1 || s.ENBs > macroIDs:
		return fmt.Errorf("enbs is %d; it runs from 1 to %d", s.ENBs, macroIDs)
	case int64(s.FirstENB)+int64(s.ENBs) > macroIDs:
		return fmt.Errorf("%d eNBs from first_enb %d go past %d, the largest macro eNB id; lower one of them", s.ENBs, s.FirstENB, macroIDs-1)
	case s.CellsPerENB < 1 || s.CellsPerENB > macroCells:
		return fmt.Errorf("cells_per_enb is %d; it runs from 1 to %d", s.CellsPerENB, macroCells)
	case d.MaxCells > 0 && s.ENBs*s.CellsPerENB > d.MaxCells:
		return fmt.Errorf("%d eNBs of %d cells make %d cells, over the limit of %d", s.ENBs, s.CellsPerENB, s.ENBs*s.CellsPerENB, d.MaxCells)
	case s.TACs < 1 || s.TACs > min(s.ENBs, maxTAC):
		return fmt.Errorf("tacs is %d; each needs an eNB and a 16-bit code, so it runs from 1 to %d", s.TACs, min(s.ENBs, maxTAC))
	case s.EAIs < 0 || s.EAIs > s.ENBs:
		return fmt.Errorf("eais is %d; each needs an eNB, so it runs from 0 to %d", s.EAIs, s.ENBs)
	case s.Around.Present && !s.Around.Value.Valid():
		return fmt.Errorf("around is [%v, %v], which is not on the globe; give the latitude, then the longitude", s.Around.Value.Lat, s.Around.Value.Lon)
	}
	return nil
}

// Generate returns a network of macro eNBs. Cells are numbered from 1, or from 0 if an eNB has all 256.
func Generate(s Shape, d Defaults) (*cells.Network, error) {
	if err := s.check(d); err != nil {
		return nil, err
	}
	firstCell := min(1, macroCells-s.CellsPerENB)
	eais := make([]cells.EAI, s.EAIs)
	for i := range eais {
		eais[i] = cells.EAI(i + 1)
	}
	// run says which of n equal runs eNB i is in.
	run := func(i, n int) int { return int(int64(i) * int64(n) / int64(s.ENBs)) }
	sites := newGrid(s)
	enbs, all := make([]cells.ENB, s.ENBs), make([]cells.Cell, s.ENBs*s.CellsPerENB)
	for i := range enbs {
		e := &enbs[i]
		e.ID = cells.GlobalENBID{PLMN: d.PLMN.Value, ENB: cells.ENBID{Kind: cells.Macro, Value: s.FirstENB + uint32(i)}}
		e.Cells, all = all[:s.CellsPerENB:s.CellsPerENB], all[s.CellsPerENB:]
		for j := range e.Cells {
			c := &e.Cells[j]
			c.ECGI = cells.ECGI{PLMN: e.ID.PLMN, Cell: e.ID.ENB.Cell(uint32(firstCell + j))}
			c.TAC, c.Radio = cells.TAC(run(i, s.TACs)+1), d.Radio
			if k := run(i, s.EAIs); s.EAIs > 0 {
				c.EAIs = eais[k : k+1 : k+1]
			}
			if d.SFNOffset != nil {
				c.SFNOffset = d.SFNOffset(c.ECGI)
			}
			if s.Around.Present {
				c.Position, c.Located = sites.position(i, j), true
			}
		}
	}
	return cells.NewNetwork(enbs)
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

func newGrid(s Shape) grid {
	g := grid{middle: s.Around.Value, columns: int(math.Ceil(math.Sqrt(float64(s.ENBs))))}
	g.rows = (s.ENBs + g.columns - 1) / g.columns
	// A grid that would reach a pole is moved towards the equator.
	limit := maxLatitude - float64(g.rows)*siteKm/2/kmPerDegree
	g.middle.Lat = min(max(g.middle.Lat, -limit), limit)
	g.sectors = make([]struct{ north, east float64 }, s.CellsPerENB)
	if s.CellsPerENB > 1 {
		for j := range g.sectors {
			east, north := math.Sincos(2 * math.Pi * float64(j) / float64(s.CellsPerENB))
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
