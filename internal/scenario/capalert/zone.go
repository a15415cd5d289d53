package capalert

import (
	"math"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
)

// zone is an area and its cells, shared by the warnings that have the same target.
type zone struct {
	target
	region *cover.Region // nil if there are no shapes
	km2    float64
	inside cells.Position
	fitted map[cover.Budget][]byte

	coded
	fenced bool // the shapes hold the whole area, so they are sent
	cells  []cells.Ref
	homes  []home         // the first of them in each kind of node
	radios []*cells.Radio // those of its cells
}

// home is a cell, and a place of the area that it covers.
type home struct {
	cell cells.Ref
	at   pws.Optional[cells.Position]
}

func newZone(t target) *zone {
	z := &zone{target: t, fitted: map[cover.Budget][]byte{}, fenced: t.count() > 0}
	if z.fenced {
		z.region = cover.NewRegion(t.shapes, t.holes...)
		z.km2, z.inside = z.region.Measure()
	}
	return z
}

// fit returns the coordinates, and the area that they decode to.
func (z *zone) fit(budget cover.Budget) ([]byte, cbs.Area, error) {
	if z.fitted[budget] == nil {
		a, err := cover.Fit(z.shapes, budget)
		if err == nil {
			z.fitted[budget], err = cbs.EncodeCoordinates(a)
		}
		if err != nil {
			return nil, a, err
		}
	}
	a, err := cbs.DecodeCoordinates(z.fitted[budget])
	return z.fitted[budget], a, err
}

// choose finds the cells that cover some of the shapes, or that geocodes name. With neither, that is every cell.
// With own set, the place inside always counts: it may lie on a mere line.
func (z *zone) choose(n *cells.Network, footprints cover.Footprints, own bool) {
	seen, housed := map[*cells.Radio]bool{}, map[*terms.Terms]bool{}
	for e, enb := range n.ENBs() {
		for i := range enb.Cells {
			c, ref := &enb.Cells[i], cells.Ref{ENB: e, Cell: i}
			at := pws.Optional[cells.Position]{Value: c.Position, Present: c.Located}
			chosen := z.region == nil && len(z.geocodes) == 0 || own && c.Located && c.Position == z.inside
			if !chosen && z.region != nil {
				if p, ok := z.region.Reach(c, footprints); ok {
					chosen, at = true, pws.Some(p)
				} else if z.aliased[ref] && !placed(c, footprints) {
					chosen, at, z.byAlias = true, pws.Some(z.inside), z.byAlias+1
				}
			}
			if !chosen && z.named[ref] {
				z.fenced, z.byGeocode = false, z.byGeocode+1
			} else if !chosen {
				continue
			}
			if kind := terms.Of(&enb); !housed[kind] {
				housed[kind], z.homes = true, append(z.homes, home{ref, at})
			}
			z.cells = append(z.cells, ref)
			if !seen[c.Radio] {
				seen[c.Radio], z.radios = true, append(z.radios, c.Radio)
			}
		}
	}
}

func placed(c *cells.Cell, footprints cover.Footprints) bool {
	return c.Located || footprints[c.CGI()].Polygons != nil
}

func rounded(p cells.Position) cells.Position {
	return cells.Position{Lat: math.Round(p.Lat*1e5) / 1e5, Lon: math.Round(p.Lon*1e5) / 1e5}
}

// beyond looks ever further from a place for one that is not taken.
func beyond(from cells.Position, taken func(cells.Position) bool) (cells.Position, bool) {
	for step := 0.01; step < 360; step *= 1.5 {
		for _, d := range [...][2]float64{{step, 0}, {-step, 0}, {0, step}, {0, -step}} {
			if p := rounded(cells.Position{Lat: from.Lat + d[0], Lon: math.Remainder(from.Lon+d[1], 360)}); p.Valid() && !taken(p) {
				return p, true
			}
		}
	}
	return from, false
}

// ownNetwork has an eNB in each zone, and one that is outside them all.
func ownNetwork(zones []*zone) (*cells.Network, error) {
	plmn, err := cells.ParsePLMN("001-01")
	if err != nil {
		return nil, err
	}
	var enbs []cells.ENB
	add := func(at pws.Optional[cells.Position], count uint32) {
		e := cells.ENB{ID: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: uint32(len(enbs) + 1)}}}
		for i := range count {
			e.Cells = append(e.Cells, cells.Cell{ECGI: cells.ECGI{PLMN: plmn, Cell: e.ID.ENB.Cell(i + 1)}, TAC: 1, Position: at.Value, Located: at.Present})
		}
		enbs = append(enbs, e)
	}
	const sectors = 3
	shaped := slices.DeleteFunc(slices.Clone(zones), func(z *zone) bool { return z.region == nil })
	for _, z := range shaped {
		if p := rounded(z.inside); z.region.Contains(p) {
			z.inside = p
		}
		add(pws.Some(z.inside), sectors)
	}
	if len(shaped) == 0 {
		add(pws.Optional[cells.Position]{}, sectors)
	} else if p, ok := beyond(shaped[0].inside, func(p cells.Position) bool {
		return slices.ContainsFunc(shaped, func(z *zone) bool { return z.region.Contains(p) })
	}); ok {
		add(pws.Some(p), 1)
	}
	return cells.NewNetwork(enbs)
}
