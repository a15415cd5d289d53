package pcapwrite

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/node/trace"
)

// address is an IPv4 address.
type address uint32

const broadcast address = 0xffffffff

// block is a range of addresses that no public host has. Index 0 takes the address that ends in 1.
type block struct {
	name   string
	base   address
	prefix int
}

var (
	cellBlock  = block{"cell", 10 << 24, 8}
	nodeBlocks = [...]block{
		trace.CBC: {"CBC", 192<<24 | 168<<16, 16},
		trace.MME: {"MME", 172<<24 | 16<<16, 13},
		trace.AMF: {"AMF", 198<<24 | 18<<16, 15},
		trace.ENB: {"eNB", 100<<24 | 64<<16, 10},
		trace.RNC: {"RNC", 172<<24 | 24<<16, 13},
	}
)

func (w *Writer) address(b block, index int) address {
	if count := 1<<(32-b.prefix) - 1; index < 0 || index >= count {
		w.fail(fmt.Errorf("capture: %s index %d has no address; there are %d", b.name, index, count))
	}
	return b.base + address(index) + 1
}
