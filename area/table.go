package area

import (
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// A key is a TAI, a TAC or an EAI as one number. They never share a table.
type key uint64

// taiKey takes 48 bits, since a TAC may have 3 octets.
func taiKey(p cells.PLMN, tac cells.TAC5GS) key {
	return key(p[0])<<40 | key(p[1])<<32 | key(p[2])<<24 | key(tac)
}

// table holds (key, member) pairs, each packed in a word and sorted, so one search finds a key's members in order.
// A member has the bits of an M, and a key the rest.
type table[M uint16 | uint32] []uint64

type (
	cellTable = table[uint16] // a gNB has up to 16,384 cells
	nodeTable = table[uint32]
)

func (table[M]) memberBits() int { return bits.Len64(uint64(^M(0))) }

func (t table[M]) pair(k key, member M) uint64 { return uint64(k)<<t.memberBits() | uint64(member) }

func (t table[M]) add(k key, member int) table[M] { return append(t, t.pair(k, M(member))) }

func (t table[M]) member(i int) int { return int(M(t[i])) }

// find returns the range of the pairs with this key.
func (t table[M]) find(k key) (from, to int) {
	if len(t) == 0 || k < key(t[0]>>t.memberBits()) || k > key(t[len(t)-1]>>t.memberBits()) {
		return 0, 0
	}
	from, _ = slices.BinarySearch(t, t.pair(k, 0))
	n, found := slices.BinarySearch(t[from:], t.pair(k, ^M(0)))
	if found {
		n++
	}
	return from, from + n
}

func (t table[M]) addEAIs(e *cells.ENB, cell, member int) table[M] {
	for _, eai := range e.Cells[cell].EAIs {
		t = t.add(key(eai), member)
	}
	return t
}

func (t table[M]) sorted() table[M] {
	slices.Sort(t)
	return slices.Compact(t)
}

// appendMembers appends the members of each key once, however often it is given.
func (t table[M]) appendMembers(found []int, keys []key) []int {
	slices.Sort(keys)
	for _, k := range slices.Compact(keys) {
		for i, to := t.find(k); i < to; i++ {
			found = append(found, t.member(i))
		}
	}
	return found
}
