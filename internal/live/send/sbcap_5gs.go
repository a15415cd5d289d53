package send

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// address5GS fills in the IEs with which a PWS-IWF picks nodes and cells, and returns the one node if there is one.
func (f *Flags) address5GS(p *parser, plmn cells.PLMN, enb pws.Optional[cells.GlobalENBID], d *sbcap.Delivery) (node pws.Optional[cells.GlobalRANNodeID]) {
	d.RATSelector5GS = optional(p, "--rat", f.RAT, parseRAT).Or(true)
	gnb := optional(p, "--gnb", f.GNB, func(s string) (cells.GlobalGNBID, error) { return parseGNB(s, plmn) })
	node.Value.GNB, node.Value.NgENB, node.Present = gnb.Value, enb.Value, gnb.Present || enb.Present
	switch {
	case gnb.Present && !d.RATSelector5GS:
		p.fail("--gnb", errors.New("with --rat eutra the request reaches no gNB; write --rat nr, or name an ng-eNB with --enb"))
	case enb.Present && d.RATSelector5GS:
		p.fail("--enb", errors.New("with --rat nr the request reaches only gNBs; name one with --gnb, or write --rat eutra"))
	case enb.Present && enb.Value.ENB.Kind == cells.Home:
		p.fail("--enb", errors.New("an ng-eNB has no home id"))
	}
	where := area.List{TAIs5GS: parseList(p, "--tais", f.TAIs, cells.ParseTAI5GS), EAIs: parseList(p, "--eais", f.EAIs, cells.ParseEAI)}
	if d.RATSelector5GS {
		where.NRCells = parseList(p, "--cells", f.Cells, func(s string) (cells.NRCGI, error) { return parseNRCell(s, plmn, gnb) })
	} else {
		where.Cells = f.ecgis(p, plmn, enb)
	}
	if d.WarningAreaList5GS, d.ListOf5GSTAIs = where, where.TAIs5GS; len(f.ListOfTAIs) > 0 {
		d.ListOf5GSTAIs = parseList(p, "--list-of-tais", f.ListOfTAIs, cells.ParseTAI5GS)
	}
	switch {
	case len(where.TAIs5GS) > 1:
		p.fail("--tais", errors.New("a request to a PWS-IWF has one TAI as its area; send one for each, or give --list-of-tais for every cell of the nodes that serve them"))
	case len(where.NRCells) > sbcap.MaxNRCells:
		p.fail("--cells", fmt.Errorf("%d NR cells are too many; the most is %d", len(where.NRCells), sbcap.MaxNRCells))
	case len(d.ListOf5GSTAIs) > sbcap.Max5GSTAIs:
		p.fail("--list-of-tais", fmt.Errorf("%d 5GS TAIs are too many; the most is %d", len(d.ListOf5GSTAIs), sbcap.Max5GSTAIs))
	}
	return node
}

// parseRAT returns the RAT Selector 5GS.
func parseRAT(s string) (nr bool, err error) {
	if nr = strings.EqualFold(s, "nr"); !nr && !strings.EqualFold(s, "eutra") {
		err = fmt.Errorf("%q is not a RAT; write nr for gNBs, or eutra for ng-eNBs", s)
	}
	return nr, err
}

// parseGNBID reads 411 or 411:32.
func parseGNBID(s string) (cells.GNBID, bool) {
	number, length, given := strings.Cut(strings.TrimPrefix(s, "gnb"), ":")
	value, ok := cells.ParseNumber(number)
	bits := uint64(cells.MinGNBIDBits)
	if given {
		bits, _ = cells.ParseNumber(length)
	}
	id := cells.GNBID{Value: uint32(value), Bits: uint8(bits)}
	return id, ok && value <= math.MaxUint32 && bits <= cells.MaxGNBIDBits && id.Valid()
}

func parseGNB(s string, fallback cells.PLMN) (cells.GlobalGNBID, error) {
	plmn, parts := splitPLMN(s, fallback)
	id, ok := parseGNBID(parts[0])
	if !ok || len(parts) > 1 {
		return cells.GlobalGNBID{}, fmt.Errorf("%q is not a gNB; write a 22-bit id as in 411 or 001-01/411, or add its length, up to 32, as in 411:32", s)
	}
	return cells.GlobalGNBID{PLMN: plmn, GNB: id}, nil
}

// parseNRCell reads 411/1, 411:32/1 or a whole identity in hex. A cell of the one gNB that is named has that gNB's length of id.
func parseNRCell(s string, fallback cells.PLMN, named pws.Optional[cells.GlobalGNBID]) (cells.NRCGI, error) {
	plmn, parts := splitPLMN(s, fallback)
	number, ok := cells.ParseNumber(parts[len(parts)-1])
	if ok && len(parts) == 1 && strings.HasPrefix(parts[0], "0x") && number <= uint64(cells.MaxNRCellIdentity) {
		return cells.NRCGI{PLMN: plmn, Cell: cells.NRCellIdentity(number)}, nil
	}
	id, valid := parseGNBID(parts[0])
	if named.Present && named.Value.GNB.Value == id.Value && !strings.Contains(parts[0], ":") {
		id, valid = named.Value.GNB, true
	}
	if !ok || !valid || len(parts) != 2 || number >= uint64(id.Capacity()) {
		return cells.NRCGI{}, fmt.Errorf("%q is not an NR cell; write 411/1 for a 22-bit gNB id, 411:32/1 for another length, or the 36 bits as in 0x00066c001", s)
	}
	return cells.NRCGI{PLMN: plmn, Cell: id.Cell(uint32(number))}, nil
}
