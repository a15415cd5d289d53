package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/cbc"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Core is the CBC, the pool of MMEs in front of the eNBs, and that of AMFs in front of the gNBs and ng-eNBs.
type Core struct {
	MMEs, AMFs int
	// The delays are one way. Timeout is how long the CBC waits before it tries the next MME.
	SBcDelay, S1Delay, Timeout cells.Time
	SBcRelease                 ap.Release
}

// DefaultCore returns the core of a scenario that begins at the CBC and says no more.
func DefaultCore() Core {
	return Core{MMEs: 2, AMFs: 2, SBcDelay: 10, S1Delay: 10, Timeout: cbc.DefaultTimeout}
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
	AMFs       form.Field[int]        `key:"amfs" min:"1" max:"16" doc:"how many AMFs there are for the gNBs and ng-eNBs, each with its PWS-IWF; default 2"`
	SBcDelay   form.Field[cells.Time] `key:"sbc_delay" doc:"one way between the CBC and an MME or AMF; default 10ms"`
	S1Delay    form.Field[cells.Time] `key:"s1_delay" doc:"one way between an MME or AMF and a base station; default 10ms"`
	Timeout    form.Field[cells.Time] `key:"timeout" doc:"how long the CBC waits before it tries the next of a pool; default 1s"`
	SBcRelease form.Field[sbcRelease] `key:"sbc_release" doc:"15; 18, which names the eNBs that broadcast nowhere; or 8, which counts broadcasts from 1"`
}

// readCore gives a scenario a core if it describes one, or has a step that begins at the CBC.
func (l *loader) readCore(k *scenarioKeys) {
	c, keys := DefaultCore(), k.Core.V
	keys.MMEs.Set(&c.MMEs)
	keys.AMFs.Set(&c.AMFs)
	keys.SBcDelay.Set(&c.SBcDelay)
	keys.S1Delay.Set(&c.S1Delay)
	if keys.Timeout.Set(&c.Timeout); c.Timeout == 0 {
		keys.Timeout.Failf("timeout is 0, so no answer could come in time; give 1s, say")
	}
	c.SBcRelease = ap.Release(keys.SBcRelease.V)
	if k.Core.Given && l.noENB {
		k.Core.Failf("a core is MMEs in front of eNBs, and the network has none; the CBC speaks to an RNC directly")
	}
	if keys.AMFs.Given && l.network != nil && !l.hasNG() {
		keys.AMFs.Failf("the network has no gNB or ng-eNB for an AMF to serve")
	}
	if k.Core.Given {
		l.sender = fromCBC
	}
	if k.Core.Given || slices.ContainsFunc(k.Steps.V, func(s form.Field[stepKeys]) bool { return s.V.From.V == fromCBC }) {
		l.core = pws.Some(c)
	}
}

// mme returns an MME's index in the pool.
func (l *loader) mme(f form.Field[int]) int {
	if l.core.Present && f.V > l.core.Value.MMEs {
		f.Failf("the pool has %d MMEs; raise mmes under core", l.core.Value.MMEs)
	}
	return f.Or(1) - 1
}

func (l *loader) hasNG() bool { return l.has(toGNB) || l.has(toNgENB) }

// amf returns an AMF's index in the pool.
func (l *loader) amf(f form.Field[int]) int {
	if l.core.Present && f.V > l.core.Value.AMFs {
		f.Failf("the pool has %d AMFs; raise amfs under core", l.core.Value.AMFs)
	}
	return f.Or(1) - 1
}

// coreOutage reads the failure or restart of an MME or an AMF.
func (l *loader) coreOutage(f form.Field[stepKeys], k outageKeys, s *Step) {
	switch s.MME, s.AMF, s.IWF = l.mme(k.MME), l.amf(k.AMF), k.AMF.Given; {
	case !l.core.Present && s.IWF:
		k.AMF.Failf("only the AMFs of a core can fail and restart; add core: {amfs: 2} to the scenario")
	case !l.core.Present:
		k.MME.Failf("only the MMEs of a core can fail and restart; add core: {mmes: 2} to the scenario")
	case s.IWF && l.network != nil && !l.hasNG():
		k.AMF.Failf("the network has no gNB or ng-eNB, and so no AMF")
	}
	if s.IWF {
		only(f, "the outage of an AMF", "at", "fail", "restart")
	} else {
		only(f, "the outage of an MME", "at", "fail", "restart")
	}
}
