package capalert

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
)

// coded is what a table of geocodes makes of a target.
type coded struct {
	named, aliased map[cells.Ref]bool // by the geocodes, and by the aliases
	list           area.List          // the table's entries for the geocodes
	// unknown are the geocodes that the table lacks, and padded those that it has without their leading zeros.
	unknown, padded []string
	// byGeocode and byAlias count the cells that no shape chose.
	byGeocode, byAlias int
}

func (z *zone) lookUp(table *inventory.Geocodes, d *area.Directory) {
	resolve := func(codes pairs) (found map[cells.Ref]bool, all area.List, unknown []string) {
		found = map[cells.Ref]bool{}
		for _, code := range codes {
			values := []string{code.value}
			if _, match := table.Find(code.name, code.value); match == inventory.NoMatch {
				// Older senders put several codes in one value.
				values = strings.FieldsFunc(code.value, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
			}
			for _, value := range values {
				list, match := table.Find(code.name, value)
				switch name := strings.TrimSpace(fmt.Sprintf("%.40s %.40s", code.name, value)); match {
				case inventory.NoMatch:
					unknown = append(unknown, name)
				case inventory.Unpadded:
					z.padded = append(z.padded, name)
				}
				all = inventory.Join(all, list)
			}
		}
		// One list names cells in only one of its forms.
		for _, l := range []area.List{{Cells: all.Cells, NRCells: all.NRCells}, {TAIs: all.TAIs, TAIs5GS: all.TAIs5GS}, {EAIs: all.EAIs}} {
			if !l.Everywhere() {
				for _, ref := range d.Cells(l) {
					found[ref] = true
				}
			}
		}
		return found, all, unknown
	}
	z.named, z.list, z.unknown = resolve(z.geocodes)
	z.aliased, _, _ = resolve(z.aliases)
}

// asAreas returns the tracking or the emergency areas that are exactly the zone's cells, if the table gave it so.
func (z *zone) asAreas() (l area.List, ok bool) {
	if z.region != nil || len(z.list.Cells)+len(z.list.NRCells) > 0 {
		return l, false
	}
	l = area.List{TAIs: distinct(z.list.TAIs), TAIs5GS: distinct(z.list.TAIs5GS), EAIs: distinct(z.list.EAIs)}
	tais := max(len(l.TAIs), len(l.TAIs5GS))
	return l, (tais == 0) != (len(l.EAIs) == 0) && tais+len(l.EAIs) <= area.MaxEntries
}

func distinct[T comparable](list []T) (once []T) {
	seen := map[T]bool{}
	for _, v := range list {
		if !seen[v] {
			seen[v], once = true, append(once, v)
		}
	}
	return once
}

// noteGeocodes says what became of the areas that have no shape.
func (w *warning) noteGeocodes(table bool) {
	z := w.zone
	if len(z.unknown) > 0 {
		w.note("the table of geocodes has no cell for %s", words.Brief(distinct(z.unknown), 5))
	}
	if len(z.padded) > 0 {
		w.note("matched without regard to leading zeros, which a spreadsheet drops: %s", words.Brief(distinct(z.padded), 5))
	}
	if z.byAlias > 0 {
		w.note("%s with no position chosen by geocode", counted(z.byAlias, "cell"))
	}
	switch {
	case z.region == nil && len(w.geocodes) == 0:
		w.note("there is no polygon, circle or geocode, so it goes to every cell")
	case z.region == nil && !table:
		w.note("there is no polygon or circle, so it goes to every cell; --geocodes with --network can place its geocodes, such as %.40s", w.geocodes[0].value)
	case z.region == nil && z.byGeocode > 0:
		w.note("there is no polygon or circle, and its geocodes choose %s", counted(z.byGeocode, "cell"))
	case z.byGeocode > 0:
		w.note("geocodes add %s that the shapes do not reach; no coordinates are sent, since they would keep it from handsets there", counted(z.byGeocode, "cell"))
	case len(w.shapeless) > 0 && len(z.geocodes) == 0:
		w.note("areas with no polygon or circle are not used, because only a geocode and --geocodes can place them: %s", words.Brief(w.shapeless, 3))
	}
}
