package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// testPage is one page of CB Data that reads TEST, filled with carriage returns (TS 23.041 9.4.2.2.5).
var testPage = slices.Concat([]byte{1, 0xd4, 0xe2, 0x94, 0xda}, slices.Repeat([]byte{0x68, 0x34, 0x1a, 0x8d, 0x46, 0xa3, 0xd1}, 11), []byte{0, 4})

// described returns the eNB as the network file has it, if there is one and S1 Setup bears it out.
func (p *prober) described() (shape, error) {
	s := shape{dialect: p.dialect, introduction: *p.setup, network: p.Network}
	if p.Network == nil {
		s.noEAIs = "the eNB's emergency areas are not known; give them with --network"
		return s, nil
	}
	s.enb, _ = s.in(p.Network)
	s.noEAIs = "the network file gives the eNB no emergency area"
	for i, c := range s.cells() {
		if len(c.EAIs) > 0 {
			s.noEAIs = ""
		}
		if !slices.ContainsFunc(s.withCode(s.code(&c)), func(t cells.TAI5GS) bool { return slices.Contains(c.PLMNs(), t.PLMN) }) {
			return s, fmt.Errorf(p.say("the network file puts cell %s in tracking area %s, but the eNB supports only %s; correct the file"),
				p.Network.Label(cells.Ref{ENB: s.enb, Cell: i}), cells.TAI5GS{PLMN: c.ECGI.PLMN, TAC: s.code(&c)}, words.Brief(s.tais, 8))
		}
	}
	return s, nil
}

// learn finds out what the eNB supports, and its cells if no file gives them.
func (p *prober) learn(ctx context.Context) (failure *sim.Result, err error) {
	if p.shape, err = p.described(); err != nil {
		return nil, err
	}
	var found []cells.Cell
	var got string
	if err = p.tryProcedures(ctx); err == nil {
		found, got, err = p.tryWarning(ctx, area.List{})
	}
	if p.Network == nil && len(found) > 0 && err == nil {
		if err = p.placeCells(ctx, found); err == nil {
			// In a shared network the cells may go by another PLMN than the eNB.
			node := p.setup.node
			if node.ID.PLMN, node.Cells = found[0].ECGI.PLMN, found; node.NG != nil {
				node.NG = new(*node.NG)
			}
			var invalid error
			if p.shape.network, invalid = cells.NewNetwork([]cells.ENB{node}); invalid != nil {
				found, got = nil, "cells that cannot be its own: "+invalid.Error()
			}
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		got = p.trouble(err)
	case len(found) > 0:
		p.notef("the eNB broadcasts in %s; its tracking areas are %s", words.Brief(identities(found), 6), words.Brief(p.shape.tais, 6))
		return nil, nil
	}
	if got == p.silence() || errors.Is(err, errSilent) {
		p.notef("the eNB may lack the Write-Replace Warning procedure, as srsenb does; enbsim audit can still judge the warnings that it broadcasts by itself")
	}
	return p.ownResult("first-warning", p.spec+p.writeClause+".2", "A request with no list is answered with the cells that broadcast it",
		expect.Check{Key: "completed", Want: p.say("the eNB's cells"), Got: got}), err
}

func identities(list []cells.Cell) (ids []cells.CGI) {
	for _, c := range list {
		ids = append(ids, c.CGI())
	}
	return ids
}

func (p *prober) silence() string { return "no answer within " + p.Timeout.String() }

// tryProcedures chooses the barrier, and notes the procedures that the eNB says it lacks, as 10.3.2 lets it.
func (p *prober) tryProcedures(ctx context.Context) error {
	p.barrier = nil
	lacks := func(request, answer []byte) {
		if d := p.initiate(answer).diagnostics; d != nil {
			asked, _ := ap.Peek(request)
			p.unsupported[asked.Procedure] = d.ProcedureCode == pws.Some(asked.Procedure) && len(d.IEs) == 0
		}
	}
	// Kill comes last to be preferred: its answer names its request, and takes the path of the warnings.
	for _, request := range []func() []byte{func() []byte { return p.update }, func() []byte { return p.kill(p.ownID()) }} {
		m := request()
		answer, err := p.ask(ctx, m)
		if err := p.carryOn(ctx, err); err != nil {
			return err
		}
		if lacks(m, answer); p.responds(m, answer) {
			p.barrier = request
		}
	}
	if p.barrier == nil {
		return nil
	}
	answers, err := p.exchange(ctx, p.overloadStop, false)
	for _, a := range answers {
		lacks(p.overloadStop, a.PDU)
	}
	p.unsupported[p.procedures.overloadStart] = p.unsupported[p.procedures.overloadStop]
	return p.carryOn(ctx, err)
}

// carryOn gets over a trial that ended with err. The scenario for that procedure will find the fault again, under its own clause.
func (p *prober) carryOn(ctx context.Context, err error) error {
	if errors.Is(err, errSilent) || errors.Is(err, errLost) {
		return p.reconnect(ctx)
	}
	return err
}

// tryWarning starts and kills a test warning. It returns the cells that took it, and the answer in words.
func (p *prober) tryWarning(ctx context.Context, list area.List) (found []cells.Cell, got string, err error) {
	id := p.ownID()
	p.started[id] = true
	answer, err := p.ask(ctx, p.write(&s1ap.WriteReplaceWarningRequest{ID: id, WarningAreaList: list, RepetitionPeriod: 600,
		NumberOfBroadcastsRequested: 2, DataCodingScheme: pws.Some[pws.DataCodingScheme](0x0f), WarningMessageContents: testPage}))
	if errors.Is(err, errSilent) && p.barrier != nil {
		return nil, p.silence(), p.tidy(ctx)
	} else if err != nil {
		return nil, "", err
	}
	d, seen := p.gist(answer), map[cells.CGI]bool{}
	for _, c := range d.Cells {
		switch {
		case seen[c.CGI]:
		case c.CGI.IsNR():
			found = append(found, cells.NewNRCell(c.CGI.NRCGI(), 0))
		default:
			found = append(found, cells.Cell{ECGI: c.CGI.ECGI()})
		}
		seen[c.CGI] = true
	}
	if list.Everywhere() {
		if err := p.pause(ctx, cells.Second); err != nil {
			return nil, "", err
		}
		answer, err = p.ask(ctx, p.kill(id))
		if err := p.carryOn(ctx, err); err != nil {
			return nil, "", err
		}
		p.killReports = len(p.gist(answer).Cells) > 0
	}
	return found, fmt.Sprintf("%s (%s)", d.Name, d.Result(nil)), p.tidy(ctx)
}

// placeCells gives each cell its tracking area. Of several, only the eNB can say which.
func (p *prober) placeCells(ctx context.Context, found []cells.Cell) error {
	var codes []cells.TAC5GS
	for _, t := range p.setup.tais {
		if !slices.Contains(codes, t.TAC) {
			codes = append(codes, t.TAC)
		}
	}
	placed := map[cells.CGI][]cells.TAC5GS{}
	for _, code := range codes {
		in := found
		if len(codes) > 1 {
			var err error
			if in, _, err = p.tryWarning(ctx, p.taiList(p.setup.withCode(code))); err != nil {
				return err
			}
		}
		for _, c := range in {
			placed[c.CGI()] = append(placed[c.CGI()], code)
		}
	}
	for i := range found {
		switch in := placed[found[i].CGI()]; {
		case len(in) != 1:
			p.shape.noTAs = fmt.Sprintf("the eNB's answers put cell %s in %d tracking areas; give the right one with --network", found[i].CGI(), len(in))
		case p.setup.node.NG != nil:
			found[i].TAC5GS = in[0]
		default:
			found[i].TAC = cells.TAC(in[0])
		}
	}
	return nil
}
