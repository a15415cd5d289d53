package fleet

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
)

// account is what a part keeps of one warning for its totals. Cells are numbered within the part.
type account struct {
	id      pws.ID
	counted []tally.Counted
	// lag is how long the warning took from its origin to the first cell. lags has it for each cell, once one differs.
	lag  pws.Optional[cells.Time]
	lags []cells.Time
}

func (p *part) account(id pws.ID) *account {
	recent := &p.recent[(int(id.MessageIdentifier)+int(id.SerialNumber))%len(p.recent)]
	if *recent != nil && (*recent).id == id {
		return *recent
	}
	if *recent = p.accounts[id]; *recent == nil {
		if p.accounts == nil {
			p.accounts = map[pws.ID]*account{}
		}
		*recent = &account{id: id, counted: make([]tally.Counted, p.firsts[len(p.enbs)])}
		p.accounts[id] = *recent
	}
	return *recent
}

func (a *account) started(cell int, lag cells.Time) {
	if !a.lag.Present {
		a.lag = pws.Some(lag)
	}
	if a.lags == nil && lag != a.lag.Value {
		a.lags = slices.Repeat([]cells.Time{a.lag.Value}, len(a.counted))
	}
	if a.lags != nil {
		a.lags[cell] = lag
	}
}

func (a *account) lagOf(cell int) cells.Time {
	if a.lags != nil {
		return a.lags[cell]
	}
	return a.lag.Value
}
