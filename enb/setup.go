package enb

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/s1ap"
)

// SetupRequest returns the S1 Setup Request that introduces the eNB (8.7.3). The
// paging cycle is its first cell's. A TAC whose cells have over 6 PLMNs between them gets the first 6.
func (e *ENB) SetupRequest() *s1ap.S1SetupRequest { return SetupRequest(e.config) }

// SetupRequest is ENB.SetupRequest for an eNB that is not running. It validates nothing:
// s1ap.Append refuses the request if S1AP cannot carry it.
func SetupRequest(config *cells.ENB) *s1ap.S1SetupRequest {
	var radio *cells.Radio
	if config = cmp.Or(config, new(cells.ENB)); len(config.Cells) > 0 {
		radio = config.Cells[0].Radio
	}
	m := &s1ap.S1SetupRequest{GlobalENBID: config.ID, ENBName: config.Name,
		DefaultPagingDRX: s1ap.PagingDRX(bits.TrailingZeros16(uint16(radio.OrDefault().PagingCycle / 32)))}
	for i := range config.Cells {
		c := &config.Cells[i]
		at := slices.IndexFunc(m.SupportedTAs, func(ta s1ap.SupportedTA) bool { return ta.TAC == c.TAC })
		if at < 0 {
			at, m.SupportedTAs = len(m.SupportedTAs), append(m.SupportedTAs, s1ap.SupportedTA{TAC: c.TAC})
		}
		for _, p := range c.PLMNs() {
			if ta := &m.SupportedTAs[at]; len(ta.BroadcastPLMNs) < cells.MaxPLMNs {
				ta.BroadcastPLMNs = appendNew(ta.BroadcastPLMNs, p)
			}
		}
	}
	return m
}
