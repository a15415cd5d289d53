package scenario

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Action is what a step does.
type Action uint8

// The actions.
const (
	Send Action = iota
	Fail
	Restart
	FailMME // or an AMF
	RestartMME
)

// Step is one thing that happens.
type Step struct {
	At     cells.Time
	Place  diag.Place
	Action Action
	RAT    RAT
	// Protocol is S1AP for a request from an MME, NGAP for one from an AMF, SBc-AP for one from the CBC, or that of another RAT.
	Protocol *wire.Protocol
	PDU      []byte
	MME, AMF int // which of each pool, from 0
	// IWF says that the CBC sends to the AMF and not the MME, or that it is the AMF that fails or restarts.
	IWF bool
	// ENBs are those that get the PDU, ascending; nil is all. From the CBC, they are those that it may be routed to.
	ENBs []int
	// Also holds the same request for the network's other kinds of node, each with its own Protocol, PDU, IWF and ENBs.
	// From the CBC there may be several for one kind.
	Also []Step
	// Cells are those that fail or restart, ascending.
	Cells []cells.Ref
	UMTSStep
	Expect *Answer
}

// Parts yields the step, and then those in Also.
func (s *Step) Parts(yield func(*Step) bool) {
	more := yield(s)
	for i := 0; more && i < len(s.Also); i++ {
		more = yield(&s.Also[i])
	}
}

type stepKeys struct {
	At           form.Field[cells.Time]       `key:"at" doc:"when; default: with the step before"`
	From         form.Field[sender]           `key:"from" doc:"mme, or cbc, which is the default if the scenario has a core"`
	To           form.Field[receiver]         `key:"to" doc:"enb, gnb or ng_enb for one kind of node; or rnc, which is the default if the step names service areas or the network has nothing else"`
	MME          form.Field[int]              `key:"mme" min:"1" max:"256" doc:"which MME of the pool sends it, or the CBC tries first; default 1"`
	AMF          form.Field[int]              `key:"amf" min:"1" max:"256" doc:"which AMF of the pool sends it to gNBs and ng-eNBs, or the CBC tries first; default 1"`
	ENB          form.List[string]            `key:"enb" doc:"the nodes that get it: ids, all (the default), or concerned for those with a cell in its area"`
	GNB          form.List[string]            `key:"gnb" doc:"as enb, for gNBs alone"`
	ListOfTAIs   form.List[tai]               `key:"list_of_tais" doc:"from the CBC: the MME or AMF picks the nodes in these tracking areas"`
	OMCID        form.Field[octets]           `key:"omc_id" doc:"from the CBC: the OMC ID, 1 to 20 octets in hex"`
	WriteReplace form.Field[writeReplaceKeys] `key:"write_replace" doc:"send a Write-Replace Warning Request"`
	Kill         form.Field[killKeys]         `key:"kill" doc:"send a Kill Request, or in NGAP a PWS Cancel Request"`
	umtsStepKeys
	Raw     form.Field[octets]     `key:"raw" doc:"send these bytes, valid or not"`
	Fault   form.Field[faultKeys]  `key:"fault" doc:"mistakes to build into the request"`
	Fail    form.Field[outageKeys] `key:"fail" doc:"make cells, nodes, an MME, an AMF or service areas fail"`
	Restart form.Field[outageKeys] `key:"restart" doc:"restart cells, nodes, an MME, an AMF or service areas"`
	Expect  form.Field[answerKeys] `key:"expect" doc:"what the answers must be"`
}

type outageKeys struct {
	Cells form.List[string] `key:"cells,short" doc:"cells, as in 411/1"`
	ENB   form.List[string] `key:"enb" doc:"eNBs, with all their cells"`
	GNB   form.List[string] `key:"gnb" doc:"gNBs, with all their cells"`
	MME   form.Field[int]   `key:"mme" min:"1" max:"16" doc:"an MME of the core"`
	AMF   form.Field[int]   `key:"amf" min:"1" max:"16" doc:"an AMF of the core"`
	umtsOutageKeys
}

func (l *loader) step(f form.Field[stepKeys], at cells.Time) Step {
	k := &f.V
	s := Step{At: at, Place: f.Diag(), MME: l.mme(k.MME), AMF: l.amf(k.AMF), Protocol: wire.S1AP}
	specs := map[*wire.Protocol][]ap.Spec{}
	action := oneOf(f, "a step", "write_replace", "kill", "raw", "fail", "restart", "status_query", "load_query", "reset")
	for _, d := range l.dialects() {
		if own := d.step(f, action, &s); s.RAT != LTE {
			specs[s.Protocol] = own
		}
	}
	switch {
	case action == "" || s.RAT != LTE:
	case k.Fail.V.MME.Given || k.Fail.V.AMF.Given:
		s.Action = FailMME
		l.coreOutage(f, k.Fail.V, &s)
	case k.Restart.V.MME.Given || k.Restart.V.AMF.Given:
		s.Action = RestartMME
		l.coreOutage(f, k.Restart.V, &s)
	case action == "fail":
		s.Action = Fail
	case action == "restart":
		s.Action = Restart
	case k.From.Or(l.sender) == fromCBC:
		s.Protocol = wire.SBcAP
		specs[wire.SBcAP] = l.sbcRequests(f, &s)
	default:
		only(f, "a request from an MME", "at", "from", "to", "mme", "amf", "enb", "gnb", action, "fault", "expect")
		specs = l.requests(f, &s)
	}
	if s.RAT == LTE {
		if s.Action == Fail || s.Action == Restart {
			only(f, action, "at", "mme", "amf", action, "expect")
		}
		s.Cells = append(l.outage(k.Fail), l.outage(k.Restart)...)
	}
	if k.Raw.Unread() {
		action = ""
	}
	if k.Expect.Given {
		s.Expect = l.answer(k.Expect, action, &s, specs)
	}
	return s
}

// encode returns a step's bytes with its faults built in. before is how many mistakes there were when reading the step began.
func (l *loader) encode(f form.Field[stepKeys], before int, specs []ap.Spec, extensible bool, build func() ([]byte, error)) []byte {
	k, pdu := &f.V, []byte(f.V.Raw.V)
	var err error
	if !k.Raw.Given {
		pdu, err = build()
	}
	sound := f.OK && len(l.problems) == before && l.network != nil
	if err == nil && k.Fault.Given && sound {
		var e ap.Envelope
		if e, err = ap.Open(pdu, extensible); err == nil {
			pdu = spoil(e, specs, k.Fault)
		}
	}
	if err != nil && sound {
		f.Failf("the request cannot be built: %v", err)
	}
	return pdu
}

func (l *loader) areas() *area.Directory {
	if l.directory == nil {
		l.directory = area.NewDirectory(l.network.Network)
	}
	return l.directory
}

// enbs reads a list of nodes. With gnbs, a number is a gNB's even if an eNB has it too.
func (l *loader) enbs(f form.List[string], gnbs bool) []int {
	found := []int{}
	if f.OK && len(f.V) == 0 {
		f.Failf("the list is empty; name an eNB")
	}
	for _, label := range f.V {
		if !label.OK || l.network == nil {
			continue
		}
		name := label.V
		if cut := strings.LastIndexByte(name, '/') + 1; gnbs {
			name = name[:cut] + "gnb" + strings.TrimPrefix(name[cut:], "gnb")
		}
		if i, err := l.network.LookupENB(name); err != nil {
			label.Failf("%v", err)
		} else {
			found = append(found, i)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// cell reads a cell that must be in the network.
func (l *loader) cell(f form.Field[string]) (cells.Ref, bool) {
	if !f.OK || l.network == nil {
		return cells.Ref{}, false
	}
	ref, err := l.network.Lookup(f.V)
	if err != nil {
		f.Failf("%v", err)
	}
	return ref, err == nil
}

// cells reads a list of cells, in its order, or the word all. An item may be an area, as in tai:001-01/7.
func (l *loader) cells(f form.List[string]) (refs []cells.Ref) {
	if len(f.V) == 1 && f.V[0].V == "all" && l.network != nil && !l.noENB {
		refs = slices.Grow(refs, l.network.Cells())
		for e := range l.network.ENBs() {
			refs = l.appendCells(refs, e)
		}
		return refs
	}
	for _, label := range f.V {
		if l.network == nil {
			break
		}
		if list, isArea, err := ParseArea(l.network.Network, label.V); err != nil {
			label.Failf("%v", err)
		} else if isArea {
			refs = append(refs, l.cellsIn(label.Place, list)...)
		} else if ref, ok := l.cell(label); ok {
			refs = append(refs, ref)
		}
	}
	return refs
}

func (l *loader) appendCells(refs []cells.Ref, e int) []cells.Ref {
	for c := range l.network.ENBs()[e].Cells {
		refs = append(refs, cells.Ref{ENB: e, Cell: c})
	}
	return refs
}

func (l *loader) outage(f form.Field[outageKeys]) []cells.Ref {
	if oneOf(f, "an outage", "cells", "enb", "gnb", "mme", "amf") == "cells" && f.OK && len(f.V.Cells.V) == 0 {
		f.Failf("the list is empty; name a cell")
	}
	refs := l.cells(f.V.Cells)
	for _, e := range append(l.enbs(f.V.ENB, false), l.enbs(f.V.GNB, true)...) {
		refs = l.appendCells(refs, e)
	}
	slices.SortFunc(refs, cells.Ref.Compare)
	return slices.Compact(refs)
}

// ParseStep reads one step that is to happen at once, on a network that has this core. No step names a file.
func ParseStep(n *Network, core pws.Optional[Core], data []byte) (*Step, error) {
	l := loader{network: n, core: core}
	if core.Present {
		l.sender = fromCBC
	}
	doc := form.Parse("step", data, &l.problems)
	if doc == nil {
		return nil, l.problems.Err()
	}
	f := form.Read[stepKeys](doc, scalars, "a step")
	if f.V.At.Given {
		f.V.At.Failf("this step happens at once; leave out at")
	}
	if f.V.Expect.Given {
		f.V.Expect.Failf("nothing judges this step; leave out expect")
	}
	if f.V.From.V == fromCBC && !core.Present {
		f.V.From.Failf("there is no CBC here")
		return nil, l.problems.Err()
	}
	step := l.step(f, 0)
	if err := l.problems.Err(); err != nil {
		return nil, err
	}
	return &step, nil
}
