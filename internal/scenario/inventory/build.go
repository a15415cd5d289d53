package inventory

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
)

// build groups the cells that were read into eNBs, and reports what is wrong with them as a whole.
func (r *reader) build() *cells.Network {
	if !r.ascending() {
		r.sort()
		r.dropRepeats()
	}
	r.noteRows()
	if len(r.cells) == 0 {
		r.failEmpty()
		return nil
	}
	enbs := r.group()
	n, err := cells.NewNetwork(enbs)
	if faults, ok := errors.AsType[cells.ConfigErrors](err); ok {
		for _, f := range faults {
			r.fail(r.offsetOf(enbs, f.At), "%v", f.Err)
		}
	}
	return n
}

func (r *reader) noteRows() {
	say := func(t tally, before, after string) {
		if t.rows == 1 {
			r.note("%s 1 row%s, on %s%s", before, after, r.row(t.first), t.example)
		} else if t.rows > 1 {
			r.note("%s %d rows%s, the first on %s%s", before, t.rows, after, r.row(t.first), t.example)
		}
	}
	for reason, t := range r.skipped {
		say(t, "skipped", " "+strings.Replace(skipWords[reason], "LTE", r.layout.radios.String(), 1))
	}
	for c, t := range r.unused {
		say(t, "left out the "+column(c).String()+" of", "")
	}
	say(r.unheaded, "ignored values past the last heading in", "")
	say(r.filled, "filled in", " from merged cells above")
}

func (r *reader) failEmpty() {
	radios, advice := strings.Replace(r.layout.radios.String(), "and", "or", 1), ""
	if r.skippedNR {
		advice = "; radios: [nr] under inventory reads the NR rows"
	}
	switch {
	case len(r.problems) > 0:
	case r.skipped[skipOperator].rows > 0:
		r.fail(r.skipped[skipOperator].first, "no %s cell is of an operator listed in only; check the list, and the length of its MNCs", radios)
	case r.skipped[skipRadio].rows+r.skipped[skipImpossible].rows > 0:
		r.fail(nowhere, "the inventory has no %s cell; every row is of another radio, or has an identity too large for %[1]s%s", radios, advice)
	default:
		r.fail(nowhere, "the inventory has no cell; give a row for each below the header")
	}
}

// sortKey puts the cells of an eNB together and in order.
func sortKey(c *cells.Cell) uint64 {
	p := c.ECGI.PLMN
	key := uint64(p[0])<<52 | uint64(p[1])<<44 | uint64(p[2])<<36 | uint64(c.ECGI.Cell)
	if c.NR {
		key |= 1<<60 | uint64(c.NCI)
	}
	return key
}

func (r *reader) ascending() bool {
	for i := 1; i < len(r.cells); i++ {
		if sortKey(&r.cells[i-1]) >= sortKey(&r.cells[i]) {
			return false
		}
	}
	return true
}

// sort orders the cells, and those with one identity by row. It sorts their keys, which are
// far smaller, and then moves each cell once.
func (r *reader) sort() {
	type entry struct {
		key  uint64
		from int
	}
	order := make([]entry, len(r.cells))
	for i := range order {
		order[i] = entry{sortKey(&r.cells[i]), i}
	}
	slices.SortFunc(order, func(a, b entry) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return a.from - b.from
	})
	for start := range order {
		if order[start].from == start {
			continue
		}
		cell, offset, i := r.cells[start], r.offsets[start], start
		for from := order[i].from; from != start; from = order[i].from {
			r.cells[i], r.offsets[i], order[i].from = r.cells[from], r.offsets[from], i
			i = from
		}
		r.cells[i], r.offsets[i], order[i].from = cell, offset, i
	}
}

// dropRepeats leaves one of each of the sorted cells.
func (r *reader) dropRepeats() {
	last := 0
	for i := 1; i < len(r.cells); i++ {
		switch c, at := &r.cells[i], r.offsets[i]; {
		case c.CGI() != r.cells[last].CGI():
			if last++; last < i {
				r.cells[last], r.offsets[last] = *c, at
			}
		case r.layout.crowdSourced:
			// OpenCelliD keeps a row for each TAC that a cell has been seen with.
			if r.updated(at) >= r.updated(r.offsets[last]) {
				r.cells[last], r.offsets[last], at = *c, at, r.offsets[last]
			}
			r.skipped[skipOlder].add(at)
		case !r.full():
			node := r.node(r.cells[i : i+1])
			r.fail(at, "cell %s is listed twice, first on %s; give each cell one row, with all its EAIs", node.Label(0), r.row(r.offsets[last]))
		}
	}
	r.cells, r.offsets = r.cells[:last+1], r.offsets[:last+1]
}

// updated returns the time stamp of the row at this offset, or 0 if it has none.
func (r *reader) updated(offset int) uint64 {
	r.table.next = offset
	_, _ = r.table.scan() // it was read once without error
	n, _ := wholeNumber(r.field(colUpdated).text, false)
	return n
}

// group cuts the sorted cells into eNBs, which share their array.
func (r *reader) group() []cells.ENB {
	endsENB := func(i int) bool {
		return i+1 == len(r.cells) || r.nodeOf(&r.cells[i]) != r.nodeOf(&r.cells[i+1]) || r.cells[i].ECGI.PLMN != r.cells[i+1].ECGI.PLMN
	}
	count := 0
	for i := range r.cells {
		if endsENB(i) {
			count++
		}
	}
	enbs, first := make([]cells.ENB, 0, count), 0
	for i := range r.cells {
		if endsENB(i) {
			enbs = append(enbs, r.node(r.cells[first:i+1:i+1]))
			first = i + 1
		}
	}
	return enbs
}

// offsetOf returns where the row of a cell begins, or that of an eNB's first cell.
func (r *reader) offsetOf(enbs []cells.ENB, at cells.Ref) int {
	if at.ENB < 0 {
		return nowhere
	}
	i := max(0, at.Cell)
	for _, e := range enbs[:at.ENB] {
		i += len(e.Cells)
	}
	return r.offsets[i]
}
