package rnc

import (
	"errors"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// defaultMaxMessages is how many messages a service area holds at once, unless its Network says otherwise.
const defaultMaxMessages = 256

// Area is the configuration of a service area.
type Area struct {
	SAI sabp.SAI
	// Capacity is the bandwidth of its broadcast channel. With 0 it has none.
	Capacity sabp.Bandwidth
}

// Network is the service areas of an RNC, and how it behaves. An area is known by its index in Areas.
type Network struct {
	// MaxMessages is how many messages an area holds at once; 0 is defaultMaxMessages.
	MaxMessages int
	// Lenient accepts, with a note, IEs out of order.
	Lenient bool

	areas []Area
	index map[sabp.SAI]int
}

// Add appends an area, or says what is wrong with it.
func (n *Network) Add(a Area) error {
	switch _, twice := n.index[a.SAI]; {
	case !a.SAI.LAC.Valid():
		return fmt.Errorf("LAC %d is not allowed (TS 25.419 9.2.11); use 1 to 65533, or 65535", a.SAI.LAC)
	case a.Capacity > sabp.MaxBandwidth:
		return fmt.Errorf("a capacity of %s is over the %s that SABP can report", a.Capacity, sabp.MaxBandwidth)
	case twice:
		return fmt.Errorf("service area %s is listed twice; each needs its own LAC and SAC", n.Label(a.SAI))
	case len(n.areas) == sabp.MaxAreas:
		return errors.New("an RNC has at most 65535 service areas, which is what one Restart can list")
	case n.index == nil:
		n.index = map[sabp.SAI]int{}
	}
	n.index[a.SAI], n.areas = len(n.areas), append(n.areas, a)
	return nil
}

// Areas returns the areas in the order that they were added. The caller must not change them. n may be nil.
func (n *Network) Areas() []Area {
	if n == nil {
		return nil
	}
	return n.areas
}

// PLMN returns that of the first area, which labels leave out.
func (n *Network) PLMN() (p cells.PLMN) {
	if len(n.areas) > 0 {
		p = n.areas[0].SAI.PLMN
	}
	return p
}

// Find returns the index of an area.
func (n *Network) Find(id sabp.SAI) (int, bool) {
	i, ok := n.index[id]
	return i, ok
}

// Label names an area, of the network or not, as scenarios do: 1/2.
func (n *Network) Label(id sabp.SAI) string { return id.Label(n.PLMN()) }

// Brief names the first few of some areas, and counts the rest.
func (n *Network) Brief(ids []sabp.SAI, most int) string {
	labels := make([]string, len(ids))
	for i, id := range ids[:min(len(ids), most)] {
		labels[i] = n.Label(id)
	}
	return words.Brief(labels, most)
}

// IDs returns the identities of some areas.
func (n *Network) IDs(areas []int) []sabp.SAI {
	ids := make([]sabp.SAI, len(areas))
	for i, a := range areas {
		ids[i] = n.areas[a].SAI
	}
	return ids
}

// All returns the index of every area.
func (n *Network) All() []int {
	all := make([]int, len(n.areas))
	for i := range all {
		all[i] = i
	}
	return all
}

// Select returns, ascending, the areas that labels such as 1/2 and 001-01/1/2, or the word all, stand for.
func (n *Network) Select(labels ...string) (areas []int, err error) {
	for _, label := range labels {
		if label == "all" {
			areas = append(areas, n.All()...)
			continue
		}
		id, err := sabp.ParseSAI(label, n.PLMN())
		if err != nil {
			return nil, err
		}
		i, ok := n.index[id]
		if !ok {
			return nil, fmt.Errorf("the network has no service area %s; it has %s", label, n.Brief(n.IDs(n.All()), 6))
		}
		areas = append(areas, i)
	}
	slices.Sort(areas)
	return slices.Compact(areas), nil
}
