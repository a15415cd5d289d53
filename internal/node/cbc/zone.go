package cbc

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sbcap"
)

// nodeID is a gNB's identity, or in NgENB that of an ng-eNB or an eNB.
type nodeID = cells.GlobalRANNodeID

// zone is cells or areas, in the types that hold either core network's. One pool has those of only one.
type zone struct {
	cells []cells.CGI
	tais  []cells.TAI5GS
	eais  []cells.EAI
}

func (z zone) empty() bool { return len(z.cells)+len(z.tais)+len(z.eais) == 0 }

// restart is a node's restarted cells, and the areas that they are in.
type restart struct {
	node nodeID
	zone
}

// restartOf leaves out the dummies that a PWS-IWF must send (TS 29.168 4.3.4.2.7).
func (c *CBC) restartOf(m *sbcap.PWSRestartIndication) *restart {
	r := &restart{nodeID{NgENB: m.GlobalENBID}, zone{c.cellsOf(m.Cells, m.NRCells), widen(m.TAIs), m.EAIs}}
	if c.options.IWF && len(m.TAIs5GS) > 0 {
		r.tais = m.TAIs5GS
	}
	if c.options.IWF && m.GlobalGNBID.Present {
		r.node = nodeID{GNB: m.GlobalGNBID.Value}
	}
	return r
}

// cellsOf returns the cells of an indication, in which those beside NR cells are dummies.
func (c *CBC) cellsOf(eutra []cells.ECGI, nr []cells.NRCGI) []cells.CGI {
	if c.options.IWF && len(nr) > 0 {
		return cgis(nil, nr)
	}
	return cgis(eutra, nil)
}

func cgis(eutra []cells.ECGI, nr []cells.NRCGI) (list []cells.CGI) {
	for _, c := range eutra {
		list = append(list, c.CGI())
	}
	for _, c := range nr {
		list = append(list, c.CGI())
	}
	return list
}

func widen(tais []cells.TAI) (list []cells.TAI5GS) {
	for _, t := range tais {
		list = append(list, cells.TAI5GS{PLMN: t.PLMN, TAC: cells.TAC5GS(t.TAC)})
	}
	return list
}

func narrow(tais []cells.TAI5GS) (list []cells.TAI) {
	for _, t := range tais {
		list = append(list, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
	}
	return list
}
