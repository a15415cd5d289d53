package sim

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
)

// Shard is one of Count parts of the eNBs. The zero value is all of them.
type Shard struct{ Index, Count int }

// ParseShard reads i/n. Part n is part 0, so counting from 0 and from 1 both cover every eNB once.
func ParseShard(s string) (Shard, error) {
	i, n, _ := strings.Cut(s, "/")
	index, err1 := strconv.Atoi(i)
	count, err2 := strconv.Atoi(n)
	if err1 != nil || err2 != nil || count < 1 || index < 0 || index > count {
		return Shard{}, fmt.Errorf("%q is not a shard; write i/n with i from 0 to n-1 or from 1 to n, as in 2/4", s)
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Includes reports whether the shard has the network's eNB with this index.
func (s Shard) Includes(enb int) bool { return s.Count <= 1 || enb%s.Count == s.Index%s.Count }

// Select returns, in order, the cells that the names stand for: 411/1, an eNB's 411, tai:001-01/7 or eai:130001.
func Select(n *cells.Network, names []string) ([]cells.Ref, error) {
	if len(n.ENBs()) == 0 && len(names) > 0 {
		return nil, fmt.Errorf("the network has no eNB, so no %s; name a service area as in sa:1/2", names[0])
	}
	var refs []cells.Ref
	directory := area.NewDirectory(n)
	for _, name := range names {
		list, isArea, err := scenario.ParseArea(n, name)
		kind, _, _ := strings.Cut(strings.TrimSpace(name), ":")
		switch e, notENB := n.LookupENB(kind); {
		case isArea:
		case notENB == nil:
			for _, c := range n.ENBs()[e].Cells {
				list.Add(c.CGI())
			}
		case !strings.Contains(kind, "/"):
			err = notENB
		default:
			var ref cells.Ref
			ref, err = n.Lookup(kind)
			list.Add(n.Cell(ref).CGI())
		}
		if err != nil {
			return nil, err
		}
		found := directory.Cells(list)
		if refs = append(refs, found...); found == nil {
			return nil, fmt.Errorf("no cell of the network is in %s", name)
		}
	}
	slices.SortFunc(refs, cells.Ref.Compare)
	return slices.Compact(refs), nil
}
