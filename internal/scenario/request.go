package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
)

// receiver is a kind of node that a step can be for.
type receiver uint8

const (
	toENB receiver = iota
	toNgENB
	toGNB
	toRNC
)

func (r receiver) String() string { return [...]string{"enb", "ng_enb", "gnb", "rnc"}[r] }

func (r receiver) noun() string { return [...]string{"eNB", "ng-eNB", "gNB", "RNC"}[r] }

func receiverOf(e *cells.ENB) receiver {
	switch {
	case e.NG == nil:
		return toENB
	case e.IsGNB():
		return toGNB
	}
	return toNgENB
}

func (r receiver) protocol() *wire.Protocol {
	if r == toENB {
		return wire.S1AP
	}
	return wire.NGAP
}

// own returns the part of a list that can name this kind's cells, and whether there is any.
func (r receiver) own(list area.List) (area.List, bool) {
	everywhere := list.Everywhere()
	if r == toGNB {
		list.Cells = nil
	} else {
		list.NRCells = nil
	}
	if r == toENB {
		list.TAIs5GS = nil
	} else {
		list.TAIs = nil
	}
	return list, everywhere || !list.Everywhere()
}

// has reports whether the network has such nodes. One with mistakes is taken to have eNBs.
func (l *loader) has(r receiver) bool {
	if l.network == nil {
		return r == toENB
	}
	enbs, ngENBs, gnbs := l.network.Nodes()
	return [...]int{enbs, ngENBs, gnbs, 0}[r] > 0
}

// ofKind keeps the nodes of one kind. nil is all, both ways.
func (l *loader) ofKind(r receiver, nodes []int) []int {
	if l.network == nil {
		return nodes
	}
	all := l.network.ENBs()
	if nodes != nil {
		return slices.DeleteFunc(slices.Clone(nodes), func(i int) bool { return receiverOf(&all[i]) != r })
	}
	if enbs, ngENBs, gnbs := l.network.Nodes(); max(enbs, ngENBs, gnbs) == len(all) {
		return nil
	}
	if l.byKind == nil {
		l.byKind = map[receiver][]int{}
		for i := range all {
			l.byKind[receiverOf(&all[i])] = append(l.byKind[receiverOf(&all[i])], i)
		}
	}
	return l.byKind[r]
}

// receivers returns the kinds of node that a step is for, of which there is at least one. named are the nodes that it names, or nil.
func (l *loader) receivers(f form.Field[stepKeys], named []int) (kinds []receiver) {
	k := &f.V
	for r := range toRNC {
		// Raw bytes are in one protocol, which their sender tells.
		otherSender := k.Raw.Given && k.MME.Given != k.AMF.Given && k.MME.Given != (r == toENB)
		if l.has(r) && k.To.Or(r) == r && !otherSender && (len(named) == 0 || len(l.ofKind(r, named)) > 0) {
			kinds = append(kinds, r)
		}
	}
	switch {
	case l.network == nil:
		return []receiver{k.To.Or(toENB)}
	case k.To.OK && !l.has(k.To.V):
		k.To.Failf("the network has no %s", k.To.V.noun())
	case k.To.OK && len(l.ofKind(k.To.V, named)) < len(named):
		k.To.Failf("the step names a node that is no %s; leave out to", k.To.V.noun())
	case kinds == nil:
		f.Failf("an MME sends to eNBs, and an AMF to gNBs and ng-eNBs; this step's sender has none of its nodes")
	case k.Raw.Given && kinds[0] == toENB && len(kinds) > 1:
		f.Failf("raw bytes are S1AP or NGAP, and the network has nodes of both; add to: enb, gnb or ng_enb")
	case k.AMF.Given && kinds[len(kinds)-1] == toENB:
		k.AMF.Failf("this step goes to eNBs alone, which hear from an MME; write mme")
	case k.MME.Given && kinds[0] != toENB:
		k.MME.Failf("this step goes to no eNB, and other nodes hear from an AMF; write amf")
	default:
		return kinds
	}
	return []receiver{toENB}
}

// requests reads a step that an MME or an AMF sends. Each kind of node gets it in its own protocol,
// with the part of the area that can name its cells. It returns the IEs of the message in each protocol.
func (l *loader) requests(f form.Field[stepKeys], s *Step) map[*wire.Protocol][]ap.Spec {
	k, before := &f.V, len(l.problems)
	longest := s1ap.MaxRepetitionPeriod
	if l.network != nil && l.network.Options.Release == 8 {
		longest = 4096
	}
	var m s1ap.Message
	var list area.List
	if k.WriteReplace.Given {
		write := l.writeReplace(&k.WriteReplace.V, longest)
		m, list = write, write.WarningAreaList
	} else if k.Kill.Given {
		kill := l.kill(k.Kill)
		m, list = kill, kill.WarningAreaList
	}
	named, concerned := l.targets(k)
	kinds := l.receivers(f, named)
	if reached := slices.DeleteFunc(slices.Clone(kinds), func(r receiver) bool { _, ok := r.own(list); return !ok }); len(reached) > 0 {
		kinds = reached
	} else if kinds = slices.DeleteFunc(kinds, func(r receiver) bool { return r == toENB }); len(kinds) == 0 || len(list.Cells) > 0 && len(list.NRCells) > 0 {
		if kinds = []receiver{toENB}; len(l.problems) == before {
			f.Failf("this step goes to eNBs alone, and S1AP cannot carry NR cells or a TAC over 65535")
		}
	}
	var parts []Step
	specs := map[*wire.Protocol][]ap.Spec{}
	for _, r := range kinds {
		own, ok := r.own(list)
		if !ok {
			own = list // NGAP carries the other radio's cells, and they name none
		}
		part := *s
		part.Protocol, part.ENBs = r.protocol(), l.ofKind(r, named)
		var build func() ([]byte, error)
		specs[part.Protocol], build = l.inProtocol(part.Protocol, m, own, k.Raw.V)
		if part.PDU = l.encode(f, before, specs[part.Protocol], false, build); concerned {
			if sent := part.Protocol.Digest(part.PDU).List; !sent.Everywhere() {
				part.ENBs = l.ofKind(r, l.areas().ENBs(sent))
			}
		}
		parts = append(parts, part)
	}
	// One part stays even if it reaches no node, to be the step.
	if reaching := slices.DeleteFunc(slices.Clone(parts), func(p Step) bool { return p.ENBs != nil && len(p.ENBs) == 0 }); len(reaching) > 0 {
		*s = reaching[0]
		s.Also = reaching[1:]
	} else {
		*s = parts[0]
	}
	return specs
}

// inProtocol returns the IEs of a request, which is raw if m is nil, and what encodes it with this area.
func (l *loader) inProtocol(p *wire.Protocol, m s1ap.Message, list area.List, raw []byte) ([]ap.Spec, func() ([]byte, error)) {
	var codec s1ap.Codec
	if l.network != nil && l.network.Options.Release == 8 {
		codec.Release = 8
	}
	var ng ngap.Message
	switch request := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		request.WarningAreaList = list
		ng = ngap.WriteReplaceFromS1AP(request)
	case *s1ap.KillRequest:
		request.WarningAreaList = list
		ng = &ngap.PWSCancelRequest{ID: request.ID, WarningAreaList: list, CancelAllWarningMessages: request.KillAllWarningMessages}
	default:
		m, _ = codec.Decode(raw)
		ng, _ = ngap.Codec{}.Decode(raw)
	}
	if p == wire.NGAP {
		return ngap.Specs(ng), func() ([]byte, error) { return ngap.Append(nil, ng) }
	}
	return s1ap.Specs(m), func() ([]byte, error) { return codec.Append(nil, m) }
}

// targets returns the nodes that a step names, or nil for all, or says that it is for those that its area concerns.
func (l *loader) targets(k *stepKeys) (named []int, concerned bool) {
	names := k.ENB
	if k.GNB.Given {
		if names = k.GNB; k.ENB.Given {
			k.GNB.Failf("give enb or gnb, not both; enb takes a gNB too, as in gnb411")
		}
	}
	switch {
	case l.network == nil || !names.Given:
		return nil, false
	case slices.Equal(form.Values(names), []string{"all"}), slices.Equal(form.Values(names), []string{"concerned"}):
		if k.GNB.Given && !l.has(toGNB) {
			k.GNB.Failf("the network has no gNB")
		} else if k.GNB.Given {
			named = l.ofKind(toGNB, nil)
		}
		return named, names.V[0].V == "concerned"
	}
	return l.enbs(names, k.GNB.Given), false
}
