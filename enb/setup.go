package enb

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
)

// SetupRequest returns the S1 Setup Request that introduces the eNB (8.7.3). The
// paging cycle is its first cell's. A TAC whose cells have over 6 PLMNs between them gets the first 6.
func (e *ENB) SetupRequest() *s1ap.S1SetupRequest { return SetupRequest(e.config) }

// SetupRequest is ENB.SetupRequest for an eNB that is not running. It validates nothing:
// s1ap.Append refuses the request if S1AP cannot carry it.
func SetupRequest(config *cells.ENB) *s1ap.S1SetupRequest {
	config = cmp.Or(config, new(cells.ENB))
	return &s1ap.S1SetupRequest{GlobalENBID: config.ID, ENBName: config.Name, DefaultPagingDRX: pagingDRX(config),
		SupportedTAs: supportedTAs(config, cells.MaxPLMNs, func(tac cells.TAC5GS, plmns []cells.PLMN) s1ap.SupportedTA {
			return s1ap.SupportedTA{TAC: cells.TAC(tac), BroadcastPLMNs: plmns}
		})}
}

// NGSetupRequest is SetupRequest for a gNB or an ng-eNB (TS 38.413 8.7.1). A TAC has up to 12 PLMNs, each with all the node's slices.
func NGSetupRequest(config *cells.ENB) *ngap.NGSetupRequest {
	config = cmp.Or(config, new(cells.ENB))
	supported := []cells.SNSSAI{{SST: 1}}
	if config.NG != nil && len(config.NG.Slices) > 0 {
		supported = config.NG.Slices
	}
	sliced := func(p cells.PLMN) ngap.PLMNSlices { return ngap.PLMNSlices{PLMN: p, Slices: supported} }
	return &ngap.NGSetupRequest{GlobalRANNodeID: config.RANNodeID(), RANNodeName: config.Name, DefaultPagingDRX: pagingDRX(config),
		SupportedTAs: supportedTAs(config, ngap.MaxPLMNs, func(tac cells.TAC5GS, plmns []cells.PLMN) ngap.SupportedTA {
			return ngap.SupportedTA{TAC: tac, BroadcastPLMNs: mapped(plmns, sliced)}
		})}
}

func pagingDRX(config *cells.ENB) s1ap.PagingDRX {
	var radio *cells.Radio
	if len(config.Cells) > 0 {
		radio = config.Cells[0].Radio
	}
	return s1ap.PagingDRX(bits.TrailingZeros16(uint16(radio.OrDefault().PagingCycle / 32)))
}

// supportedTAs makes an entry for each of the node's TACs, in the order of its cells.
func supportedTAs[T any](config *cells.ENB, maxPLMNs int, entry func(cells.TAC5GS, []cells.PLMN) T) (tas []T) {
	var tacs []cells.TAC5GS
	var plmns [][]cells.PLMN
	for i := range config.Cells {
		at := slices.Index(tacs, config.AreaCode(i))
		if at < 0 {
			at, tacs, plmns = len(tacs), append(tacs, config.AreaCode(i)), append(plmns, nil)
		}
		for _, p := range config.Cells[i].PLMNs() {
			if len(plmns[at]) < maxPLMNs {
				plmns[at] = appendNew(plmns[at], p)
			}
		}
	}
	for i, tac := range tacs {
		tas = append(tas, entry(tac, plmns[i]))
	}
	return tas
}
