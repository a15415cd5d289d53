package expect

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/scheduler"
)

// count judges an expectation that asks only for the broadcasts of a whole run from
// the cells' own counts, because the frames of a large run would take far longer to make.
type count struct {
	want       *scenario.Air
	broadcasts []int64 // as want.Cells
}

// Counts reports whether Ended has any use.
func (l *Listener) Counts() bool { return len(l.counts) > 0 }

// Ended takes what a cell did with a warning. It may be called for different cells at once.
func (l *Listener) Ended(ref cells.Ref, r scheduler.Record) {
	for _, c := range l.counts {
		if c.want.Matches(r.ID) {
			if i, found := slices.BinarySearchFunc(c.want.Cells, ref, cells.Ref.Compare); found {
				c.broadcasts[i] += r.Broadcasts
			}
		}
	}
}

// verdict judges the cells that ran, and returns the first that fails, if one does.
func (c *count) verdict(includes func(enb int) bool) (v Verdict, failing *record) {
	v.Skip = lte{}.elsewhere("cells")
	for i, ref := range c.want.Cells {
		if holds := c.want.Broadcasts.Value.Holds(c.broadcasts[i]); (includes == nil || includes(ref.ENB)) && (!holds || v.Skip != "") {
			v = Verdict{}
			if judgeCount(&v, "broadcasts", c.want.Broadcasts, c.broadcasts[i]); !holds {
				return v, &record{ref: ref}
			}
		}
	}
	return v, failing
}
