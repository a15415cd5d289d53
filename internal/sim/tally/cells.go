package tally

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Cells counts some cells, and keeps the first few to name them by. The zero value is none.
type Cells struct {
	Count int
	first [3]cells.Ref
}

// OneCell returns a cell by itself.
func OneCell(ref cells.Ref) (c Cells) {
	c.Add(ref)
	return c
}

// Add counts a cell that comes after all the others.
func (c *Cells) Add(ref cells.Ref) {
	if c.Count < len(c.first) {
		c.first[c.Count] = ref
	}
	c.Count++
}

// Merge counts other cells, in any order.
func (c *Cells) Merge(o Cells) {
	all := slices.Concat(c.Named(), o.Named())
	slices.SortFunc(all, cells.Ref.Compare)
	copy(c.first[:], all)
	c.Count += o.Count
}

// First returns the lowest of them.
func (c Cells) First() cells.Ref { return c.first[0] }

// Named returns those that are kept.
func (c Cells) Named() []cells.Ref { return c.first[:min(c.Count, len(c.first))] }

// Brief names those that are kept, and counts the rest.
func (c Cells) Brief(label func(cells.Ref) string) string {
	var labels []string
	for _, ref := range c.Named() {
		labels = append(labels, label(ref))
	}
	return words.FirstOf(labels, c.Count)
}

// CellsOf counts a list.
func CellsOf(refs []cells.Ref) Cells {
	c := Cells{Count: len(refs)}
	copy(c.first[:], refs)
	return c
}
