package cells

import (
	"fmt"
	"strconv"
)

// Limits of a node behind NGAP.
const (
	MaxNRPLMNs = 12   // maxnoofBPLMNs of TS 38.413
	MaxSlices  = 1024 // maxnoofSliceItems
)

// NG is what a node has that speaks NGAP to AMFs: a gNB, or an ng-eNB with LTE cells.
type NG struct {
	GNB    GNBID    // zero for an ng-eNB, whose id is the ENB's
	Slices []SNSSAI // supported in every tracking area; none is SST 1

	shadowed bool // an eNB of the network has the gNB's number
}

// gnbPrefix tells a gNB's label from that of an eNB with the same number.
const gnbPrefix = "gnb"

// NewGNB returns the configuration of a gNB.
func NewGNB(id GlobalGNBID, cells ...Cell) ENB {
	return ENB{ID: GlobalENBID{PLMN: id.PLMN}, NG: &NG{GNB: id.GNB}, Cells: cells}
}

// NewNRCell returns the configuration of a gNB's cell.
func NewNRCell(id NRCGI, tac TAC5GS) Cell {
	return Cell{ECGI: ECGI{PLMN: id.PLMN}, NR: true, NCI: id.Cell, TAC5GS: tac}
}

// CGI returns the cell's identity, whichever its radio.
func (c *Cell) CGI() CGI { return CGI{c.ECGI.PLMN, c.NR, c.identity()} }

func (c *Cell) identity() uint64 {
	if c.NR {
		return uint64(c.NCI)
	}
	return uint64(c.ECGI.Cell)
}

// IsGNB reports whether the node is a gNB.
func (e *ENB) IsGNB() bool { return e.NG != nil && e.NG.GNB != GNBID{} }

// RANNodeID returns the identity of a gNB or an ng-eNB.
func (e *ENB) RANNodeID() GlobalRANNodeID {
	if e.IsGNB() {
		return GlobalRANNodeID{GNB: GlobalGNBID{e.ID.PLMN, e.NG.GNB}}
	}
	return GlobalRANNodeID{NgENB: e.ID}
}

// Noun returns "eNB", "gNB" or "ng-eNB".
func (e *ENB) Noun() string {
	switch {
	case e.NG == nil:
		return "eNB"
	case e.IsGNB():
		return "gNB"
	}
	return "ng-eNB"
}

// Number returns the value of the node's id, whichever its kind.
func (e *ENB) Number() uint32 {
	if e.IsGNB() {
		return e.NG.GNB.Value
	}
	return e.ID.ENB.Value
}

// AreaCode returns the TAC by which the node's core network knows cell i.
func (e *ENB) AreaCode(i int) TAC5GS {
	if e.NG != nil {
		return e.Cells[i].TAC5GS
	}
	return TAC5GS(e.Cells[i].TAC)
}

// LocalID returns the part of cell i's identity that follows the node's id.
func (e *ENB) LocalID(i int) uint32 {
	_, n := e.span()
	return uint32(e.Cells[i].identity() % n)
}

// span returns the first cell identity that begins with the node's id, and how many do.
func (e *ENB) span() (first, n uint64) {
	if e.IsGNB() {
		return uint64(e.NG.GNB.Cell(0)), uint64(e.NG.GNB.Capacity())
	}
	return uint64(e.ID.ENB.Cell(0)), uint64(e.ID.ENB.Capacity())
}

// label is the node's part of a label.
func (e *ENB) label() string {
	number := strconv.FormatUint(uint64(e.Number()), 10)
	if e.NG != nil && e.NG.shadowed {
		return gnbPrefix + number
	}
	return number
}

// globalID is the node's identity in full, for messages.
func (e *ENB) globalID() fmt.Stringer {
	if e.IsGNB() {
		return e.RANNodeID().GNB
	}
	return e.ID
}
