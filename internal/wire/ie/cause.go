package ie

import (
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// CauseGroups are the enumerations of a Cause in S1AP or NGAP: how many values each has
// before its extension marker, and the names of the first few. A name of "-" is none.
type CauseGroups [5]struct {
	Root   int
	Values string
}

// Name names a cause that has its group in the high octet.
func (g *CauseGroups) Name(c uint16) string {
	if int(c>>8) >= len(g) {
		return fmt.Sprintf("%#x", c)
	}
	value := ap.Name(uint8(c), strings.Fields(g[c>>8].Values)...)
	if value == "-" {
		value = fmt.Sprint(uint8(c))
	}
	return [...]string{"radioNetwork", "transport", "nas", "protocol", "misc"}[c>>8] + "/" + value
}

// Cause is the choice of a group and its value.
func Cause[C ~uint16](groups *CauseGroups, contained bool) ap.Type[C] {
	choice := ap.Choice{Root: len(groups), Contained: contained}
	return ap.Type[C]{
		Read: func(r *ap.Reader, field string) C {
			group := choice.Read(r, field)
			if group >= len(groups) {
				return 0
			}
			value := r.Index(field, groups[group].Root)
			if value >= groups[group].Root+64 {
				r.Unknown()
			}
			return C(group<<8 | value&0xff)
		},
		Write: func(w *per.Writer, field string, c C) {
			if int(c>>8) >= len(groups) {
				w.Failf(field, "%v is in no group of causes", c)
				return
			}
			choice.Write(w, field, int(c>>8))
			w.Index(field, int(c&0xff), groups[c>>8].Root)
		},
		Show: ap.Leaf[C],
	}
}
