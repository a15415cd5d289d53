package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/cbc"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// Core is the CBC and the pool of MMEs in front of the eNBs.
type Core struct {
	MMEs int
	// The delays are one way. Timeout is how long the CBC waits before it tries the next MME.
	SBcDelay, S1Delay, Timeout cells.Time
	SBcRelease                 ap.Release
}

// DefaultCore returns the core of a scenario that begins at the CBC and says no more.
func DefaultCore() Core {
	return Core{MMEs: 2, SBcDelay: 10, S1Delay: 10, Timeout: cbc.DefaultTimeout}
}

// sender is where a step's request begins.
type sender uint8

const (
	fromMME sender = iota
	fromCBC
)

func (s sender) String() string { return [...]string{"mme", "cbc"}[s] }

type sbcRelease ap.Release

type coreKeys struct {
	MMEs       form.Field[int]        `key:"mmes" min:"1" max:"16" doc:"how many MMEs the pool has; default 2"`
	SBcDelay   form.Field[cells.Time] `key:"sbc_delay" doc:"one way between the CBC and an MME; default 10ms"`
	S1Delay    form.Field[cells.Time] `key:"s1_delay" doc:"one way between an MME and an eNB; default 10ms"`
	Timeout    form.Field[cells.Time] `key:"timeout" doc:"how long the CBC waits before it tries the next MME; default 1s"`
	SBcRelease form.Field[sbcRelease] `key:"sbc_release" doc:"15, or 8, which counts broadcasts from 1"`
}

// readCore gives a scenario a core if it describes one, or has a step that begins at the CBC.
func (l *loader) readCore(k *scenarioKeys) {
	c, keys := DefaultCore(), k.Core.V
	keys.MMEs.Set(&c.MMEs)
	keys.SBcDelay.Set(&c.SBcDelay)
	keys.S1Delay.Set(&c.S1Delay)
	if keys.Timeout.Set(&c.Timeout); c.Timeout == 0 {
		keys.Timeout.Failf("timeout is 0, so no answer could come in time; give 1s, say")
	}
	c.SBcRelease = ap.Release(keys.SBcRelease.V)
	if k.Core.Given && l.noENB {
		k.Core.Failf("a core is MMEs in front of eNBs, and the network has none; the CBC speaks to an RNC directly")
	}
	if k.Core.Given {
		l.sender = fromCBC
	}
	if k.Core.Given || slices.ContainsFunc(k.Steps.V, func(s form.Field[stepKeys]) bool { return s.V.From.V == fromCBC }) {
		if l.core = pws.Some(c); l.has(toGNB) || l.has(toNgENB) {
			k.Network.Failf("the network has gNBs or ng-eNBs, which the MMEs of a core cannot reach; leave out core and from: cbc")
		}
	}
}

// mme returns an MME's index in the pool.
func (l *loader) mme(f form.Field[int]) int {
	if l.core.Present && f.V > l.core.Value.MMEs {
		f.Failf("the pool has %d MMEs; raise mmes under core", l.core.Value.MMEs)
	}
	return f.Or(1) - 1
}

func (l *loader) mmeOutage(f form.Field[stepKeys], mme form.Field[int]) int {
	if !l.core.Present {
		mme.Failf("only the MMEs of a core can fail and restart; add core: {mmes: 2} to the scenario")
	}
	only(f, "the outage of an MME", "at", "fail", "restart")
	return l.mme(mme)
}

// sbcRequest reads a step that begins at the CBC. It always asks for the eNBs' results.
func (l *loader) sbcRequest(f form.Field[stepKeys]) (pdu []byte, specs []ap.Spec) {
	k, before := &f.V, len(l.problems)
	codec := sbcap.Codec{Release: l.core.Value.SBcRelease}
	var m sbcap.Message
	switch {
	case k.WriteReplace.Given:
		w := sbcap.WriteReplaceFromS1AP(l.writeReplace(&k.WriteReplace.V, s1ap.MaxRepetitionPeriod))
		w.Delivery, w.GlobalENBID = l.delivery(k, w.WarningAreaList)
		m = w
	case k.Kill.Given:
		s := sbcap.StopFromS1AP(l.kill(k.Kill))
		var enb pws.Optional[cells.GlobalENBID]
		if s.Delivery, enb = l.delivery(k, s.WarningAreaList); enb.Present {
			k.ENB.Failf("a Stop Warning Request cannot name an eNB; give list_of_tais, or an area")
		}
		m = s
	default:
		only(f, "raw bytes from the CBC", "at", "from", "mme", "raw", "fault", "expect")
		m, _ = codec.Decode(k.Raw.V)
	}
	if m != nil {
		specs = sbcap.Specs(m)
	}
	extensible := m == nil || m.Type().Procedure != sbcap.ProcedureErrorIndication
	return l.encode(f, before, specs, extensible, func() ([]byte, error) { return codec.Append(nil, m) }), specs
}

// delivery says which eNBs the MME is to pick.
func (l *loader) delivery(k *stepKeys, list area.List) (d sbcap.Delivery, enb pws.Optional[cells.GlobalENBID]) {
	d = sbcap.Delivery{ListOfTAIs: form.Values(k.ListOfTAIs), OMCID: sized(k.OMCID, "omc_id", 1, 20), SendIndication: true}
	if k.ListOfTAIs.OK && len(d.ListOfTAIs) == 0 {
		k.ListOfTAIs.Failf("the list is empty; name a TAI, or leave the key out for every eNB")
	}
	switch names := form.Values(k.ENB); {
	case l.network == nil || !k.ENB.Given || slices.Equal(names, []string{"all"}):
	case k.ListOfTAIs.Given:
		k.ENB.Failf("give enb or list_of_tais, not both")
	case slices.Equal(names, []string{"concerned"}):
		if d.ListOfTAIs = l.taisOf(list); len(d.ListOfTAIs) == 0 && !list.Everywhere() {
			k.ENB.Failf("no eNB has a cell in this area, and a request with no List of TAIs would go to all")
		}
	case len(names) > 1:
		k.ENB.Failf("from the CBC a request names one eNB; for several, give list_of_tais or enb: concerned")
	default:
		for _, i := range l.enbs(k.ENB, false) {
			enb = pws.Some(l.network.ENBs()[i].ID)
		}
	}
	return d, enb
}

// taisOf returns the tracking areas of the cells that a list names.
func (l *loader) taisOf(list area.List) (tais []cells.TAI) {
	if len(list.TAIs) > 0 || list.Everywhere() {
		return list.TAIs
	}
	seen := map[cells.TAI]bool{}
	for _, ref := range l.areas().Cells(list) {
		c := l.network.Cell(ref)
		if tai := (cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC}); !seen[tai] {
			seen[tai], tais = true, append(tais, tai)
		}
	}
	return tais
}
