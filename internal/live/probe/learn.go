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
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// testPage is one page of CB Data that reads TEST, filled with carriage returns (TS 23.041 9.4.2.2.5).
var testPage = slices.Concat([]byte{1, 0xd4, 0xe2, 0x94, 0xda}, slices.Repeat([]byte{0x68, 0x34, 0x1a, 0x8d, 0x46, 0xa3, 0xd1}, 11), []byte{0, 4})

func supportedTAIs(m *s1ap.S1SetupRequest) (tais []cells.TAI) {
	for _, ta := range m.SupportedTAs {
		for _, plmn := range ta.BroadcastPLMNs {
			tais = append(tais, cells.TAI{PLMN: plmn, TAC: ta.TAC})
		}
	}
	return tais
}

// described returns the eNB as the network file has it, if there is one and S1 Setup bears it out.
func (p *prober) described() (shape, error) {
	s := shape{id: p.setup.GlobalENBID, tais: supportedTAIs(p.setup), network: p.Network}
	if p.Network == nil {
		s.noEAIs = "the eNB's emergency areas are not known; give them with --network"
		return s, nil
	}
	s.enb, _ = p.Network.FindENB(s.id)
	s.noEAIs = "the network file gives the eNB no emergency area"
	for i, c := range s.cells() {
		if len(c.EAIs) > 0 {
			s.noEAIs = ""
		}
		if !slices.ContainsFunc(s.tais, func(t cells.TAI) bool { return inTA(&c, t) }) {
			return s, fmt.Errorf("the network file puts cell %s in tracking area %s, but the eNB supports only %s; correct the file",
				p.Network.Label(cells.Ref{ENB: s.enb, Cell: i}), cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC}, words.Brief(s.tais, 8))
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
			id := cells.GlobalENBID{PLMN: found[0].ECGI.PLMN, ENB: p.shape.id.ENB}
			var invalid error
			if p.shape.network, invalid = cells.NewNetwork([]cells.ENB{{ID: id, Cells: found}}); invalid != nil {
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
		p.notef("the eNB broadcasts in %s; its tracking areas are %s", words.Brief(ecgis(found), 6), words.Brief(p.shape.tais, 6))
		return nil, nil
	}
	return ownResult("first-warning", "TS 36.413 8.12.1.2", "A request with no list is answered with the cells that broadcast it",
		expect.Check{Key: "completed", Want: "the eNB's cells", Got: got}), err
}

func ecgis(list []cells.Cell) (ids []cells.ECGI) {
	for _, c := range list {
		ids = append(ids, c.ECGI)
	}
	return ids
}

func (p *prober) silence() string { return "no answer within " + p.Timeout.String() }

// tryProcedures chooses the barrier, and notes the procedures that the eNB says it lacks, as 10.3.2 lets it.
func (p *prober) tryProcedures(ctx context.Context) error {
	p.barrier = nil
	lacks := func(request s1ap.Message, answer []byte) {
		m, _ := s1ap.Decode(answer)
		if ind, ok := m.(*s1ap.ErrorIndication); ok && ind.CriticalityDiagnostics != nil {
			d, code := ind.CriticalityDiagnostics, request.Type().Procedure
			p.unsupported[code] = d.ProcedureCode == pws.Some(code) && len(d.IEs) == 0
		}
	}
	// Kill comes last to be preferred: its answer names its request, and takes the path of the warnings.
	for _, request := range []func() s1ap.Message{
		func() s1ap.Message { return &s1ap.MMEConfigurationUpdate{} },
		func() s1ap.Message { return &s1ap.KillRequest{ID: p.ownID()} },
	} {
		m := request()
		answer, err := p.ask(ctx, m)
		if err := p.carryOn(ctx, err); err != nil {
			return err
		}
		if lacks(m, answer); responds(encode(m), answer) {
			p.barrier = request
		}
	}
	if p.barrier == nil {
		return nil
	}
	answers, err := p.exchange(ctx, encode(&s1ap.OverloadStop{}), false)
	for _, a := range answers {
		lacks(&s1ap.OverloadStop{}, a.PDU)
	}
	p.unsupported[s1ap.ProcedureOverloadStart] = p.unsupported[s1ap.ProcedureOverloadStop]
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
	answer, err := p.ask(ctx, &s1ap.WriteReplaceWarningRequest{ID: id, WarningAreaList: list, RepetitionPeriod: 600,
		NumberOfBroadcastsRequested: 2, DataCodingScheme: pws.Some[pws.DataCodingScheme](0x0f), WarningMessageContents: testPage})
	if errors.Is(err, errSilent) && p.barrier != nil {
		return nil, p.silence(), p.tidy(ctx)
	} else if err != nil {
		return nil, "", err
	}
	d, seen := gist(answer), map[cells.ECGI]bool{}
	for _, c := range d.Cells {
		if !seen[c.CGI.ECGI()] {
			seen[c.CGI.ECGI()], found = true, append(found, cells.Cell{ECGI: c.CGI.ECGI()})
		}
	}
	if list.Everywhere() {
		if err := p.pause(ctx, cells.Second); err != nil {
			return nil, "", err
		}
		answer, err = p.ask(ctx, &s1ap.KillRequest{ID: id})
		if err := p.carryOn(ctx, err); err != nil {
			return nil, "", err
		}
		p.killReports = len(gist(answer).Cells) > 0
	}
	return found, fmt.Sprintf("%s (%s)", d.Name, d.Result(nil)), p.tidy(ctx)
}

// placeCells gives each cell its tracking area. Of several, only the eNB can say which.
func (p *prober) placeCells(ctx context.Context, found []cells.Cell) error {
	tas, placed := p.setup.SupportedTAs, map[cells.ECGI][]cells.TAI{}
	for _, ta := range tas {
		tai, in := cells.TAI{PLMN: ta.BroadcastPLMNs[0], TAC: ta.TAC}, found
		list := area.List{TAIs: supportedTAIs(&s1ap.S1SetupRequest{SupportedTAs: []s1ap.SupportedTA{ta}})}
		if len(tas) > 1 {
			var err error
			if in, _, err = p.tryWarning(ctx, list); err != nil {
				return err
			}
		}
		for _, c := range in {
			if !slices.ContainsFunc(placed[c.ECGI], func(t cells.TAI) bool { return t.TAC == ta.TAC }) {
				placed[c.ECGI] = append(placed[c.ECGI], tai)
			}
		}
	}
	for i := range found {
		if in := placed[found[i].ECGI]; len(in) == 1 {
			found[i].TAC = in[0].TAC
		} else {
			p.shape.noTAs = fmt.Sprintf("the eNB's answers put cell %s in %d tracking areas; give the right one with --network", found[i].ECGI, len(in))
		}
	}
	return nil
}
