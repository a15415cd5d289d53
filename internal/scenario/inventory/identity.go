package inventory

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/enbsim/enbsim/cells"
)

// numbering is how a row's cell identity is cut into its node's id and the cell's own, and where each is found.
type numbering struct {
	node, whole    column
	bits, nodeBits int
	nr             bool
}

func (n numbering) capacity() uint64 { return 1 << (n.bits - n.nodeBits) }

func (n numbering) label(id uint64) string {
	return fmt.Sprintf("%d/%d", id/n.capacity(), id%n.capacity())
}

// words returns the kind of node, and how to say that it is another.
func (r *reader) words(n numbering) (node, remedy string) {
	if n.nr {
		return fmt.Sprintf("a gNB whose id has %d bits", n.nodeBits), "set gnb_id_bits under inventory"
	}
	return fmt.Sprintf("a %s eNB", r.options.Kind), "set enb_kind under inventory"
}

func (r *reader) lteNumbering() numbering {
	return numbering{colENB, colECI, 28, r.options.Kind.Bits(), false}
}

// nrNumbering takes LTE's columns for those that the row lacks, since a list of both radios often has one pair.
func (r *reader) nrNumbering() numbering {
	n := numbering{colGNB, colNCI, 36, r.gnbBits(), true}
	if !r.layout.has(colGNB) && !r.layout.has(colNCI) || !r.namesGNB() && r.namesENB() {
		n.node, n.whole = colENB, colECI
	}
	if f := r.field(colGNBBits); !absent(f.text) {
		if bits, err := wholeNumber(f.text, false); err != nil || bits < cells.MinGNBIDBits || bits > cells.MaxGNBIDBits {
			r.fail(f.at, "%s %s is not a length from %d to %d", colGNBBits, quote(f.text), cells.MinGNBIDBits, cells.MaxGNBIDBits)
		} else {
			n.nodeBits = int(bits)
		}
	}
	return n
}

func (r *reader) gnbBits() int { return cmp.Or(r.options.GNBIDBits, cells.MinGNBIDBits) }

func (r *reader) namesENB() bool {
	return !absent(r.field(colENB).text) || !absent(r.field(colECI).text)
}
func (r *reader) namesGNB() bool {
	return !absent(r.field(colGNB).text) || !absent(r.field(colNCI).text)
}

// identity reads the whole cell identity, or the node's id and the cell's. All that are given must agree.
func (r *reader) identity(by numbering) (id uint64, ok bool) {
	before, l := len(r.problems), &r.layout
	capacity, most := by.capacity(), uint64(1)<<by.bits-1
	var node uint64
	from := by.whole // the column that gave id
	known := l.has(by.whole) && (r.field(by.whole).text != "" || !l.has(by.node) || !l.has(colCell) && !l.has(colLocalCell))
	if !l.has(by.whole) && !l.has(by.node) {
		from, known = colCell, true
	}
	if known {
		if id, ok = r.number(from, most); ok && from == colCell && id < capacity {
			r.fail(r.field(from).at, "%s %d is too small for a whole cell identity, and the header has no %s column; add one, or head this one %s", from, id, by.node, by.whole)
		}
		node = id / capacity
	}
	if f := r.field(by.node); !known || f.text != "" {
		n, _ := r.number(by.node, math.MaxUint64)
		if n>>by.nodeBits != 0 && by.nr {
			r.fail(f.at, "%s %d does not fit %d bits; correct it, or set gnb_id_bits under inventory", by.node, n, by.nodeBits)
		} else if n>>by.nodeBits != 0 {
			r.fail(f.at, "%s %d does not fit the %d bits of a %s eNB; correct it, or set enb_kind under inventory", by.node, n, by.nodeBits, r.options.Kind)
		} else if known && len(r.problems) == before && n != node {
			kind, remedy := r.words(by)
			r.fail(r.field(by.whole).at, "%s %d is cell %s of %s, but %s is %d; correct one of them, or %s", by.whole, id, by.label(id), kind, by.node, n, remedy)
		}
		node = n
	}
	for _, c := range [...]column{colCell, colLocalCell} {
		f := r.field(c)
		if !l.has(c) || c == from || f.text == "" && (known || c == colCell && l.has(colLocalCell)) {
			continue
		}
		n, _ := r.number(c, most)
		if len(r.problems) > before {
			continue
		}
		// Some exports put the whole identity under cell_id.
		this := n
		if n < capacity {
			this += node * capacity
		}
		switch {
		case this/capacity != node:
			kind, remedy := r.words(by)
			r.fail(f.at, "%s %d is too large; the cells of %s run from 0 to %d. Correct it, or %s", c, n, kind, capacity-1, remedy)
		case known && this != id:
			r.fail(f.at, "%s %d disagrees with %s, which gives the cell %s; correct one of them, or rename the column that is not part of the cell identity", c, n, from, by.label(id))
		}
		id, known, from = this, true, c
	}
	return id, len(r.problems) == before
}

// nodeOf returns the id of a cell's node, with a length of 0 unless it is a gNB's.
func (r *reader) nodeOf(c *cells.Cell) cells.GNBID {
	if !c.NR {
		return cells.GNBID{Value: uint32(c.ECGI.Cell) >> (28 - r.options.Kind.Bits())}
	}
	id := cells.GNBID{Bits: cmp.Or(r.ownBits[c.CGI()], uint8(r.gnbBits()))}
	id.Value = uint32(uint64(c.NCI) / uint64(id.Capacity()))
	return id
}

// node returns the node of some cells.
func (r *reader) node(own []cells.Cell) cells.ENB {
	plmn, id := own[0].ECGI.PLMN, r.nodeOf(&own[0])
	if own[0].NR {
		return cells.NewGNB(cells.GlobalGNBID{PLMN: plmn, GNB: id}, own...)
	}
	return cells.ENB{ID: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: r.options.Kind, Value: id.Value}}, Cells: own}
}

// Radios are those whose rows give cells.
type Radios uint8

// The radios. With neither, LTE is read, and NR too if a column is a gNB's id or an NCI.
const (
	LTE Radios = 1 << iota
	NR
)

func (r Radios) String() string { return [...]string{"", "LTE", "NR", "LTE and NR"}[r&3] }

func (r *reader) radiosOf(l *layout) Radios {
	if r.options.Radios == 0 && (l.has(colGNB) || l.has(colNCI)) {
		return LTE | NR
	}
	return cmp.Or(r.options.Radios, LTE)
}

// radioOfRow reads the radio column, and returns 0 for a row that gives no cell.
// In a planning export, what names no radio may be a model or a band, and then the row's identity decides.
func (r *reader) radioOfRow() Radios {
	l, radio := &r.layout, LTE
	switch f := r.field(colRadio); {
	case strings.EqualFold(f.text, "LTE"):
	case f.text != "" && isNR(f.text):
		radio = NR
	case f.text != "" && otherRadio(f.text):
		radio = 0
	case l.crowdSourced && l.has(colRadio):
		r.fail(f.at, "radio %s is not one of OpenCelliD's; write LTE, GSM, UMTS, CDMA or NR", quote(f.text))
		return 0
	case l.has(colGNB) || l.has(colNCI):
		if !r.namesENB() && (r.namesGNB() || !l.has(colENB) && !l.has(colECI)) {
			radio = NR
		}
	case l.radios == NR && !l.has(colRadio):
		radio = NR
	}
	if radio&l.radios == 0 {
		r.skipped[skipRadio].add(r.table.start)
		r.skippedNR = r.skippedNR || radio == NR
	}
	return radio & l.radios
}
