package scenario

import (
	"math"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// address is where one request of the CBC goes: the kind of node, the TAIs that pick those, and the area that they get.
type address struct {
	kind  receiver
	route []cells.TAI5GS
	area  area.List
}

// sbcRequests reads a step that begins at the CBC, and splits it into the requests that the network needs.
// They always ask for the nodes' results. It returns the IEs of the message.
func (l *loader) sbcRequests(f form.Field[stepKeys], s *Step) (specs []ap.Spec) {
	k, before := &f.V, len(l.problems)
	codec := sbcap.Codec{Release: l.core.Value.SBcRelease}
	var m sbcap.Message
	var list area.List
	switch {
	case k.WriteReplace.Given:
		w := sbcap.WriteReplaceFromS1AP(l.writeReplace(&k.WriteReplace.V, s1ap.MaxRepetitionPeriod))
		m, list = w, w.WarningAreaList
	case k.Kill.Given:
		stop := sbcap.StopFromS1AP(l.kill(k.Kill))
		m, list = stop, stop.WarningAreaList
	default:
		only(f, "raw bytes from the CBC", "at", "from", "to", "mme", "amf", "raw", "fault", "expect")
		m, _ = codec.Decode(k.Raw.V)
	}
	if m != nil {
		specs = sbcap.Specs(m)
	}
	extensible := m == nil || m.Type().Procedure != sbcap.ProcedureErrorIndication
	delivery := sbcap.Delivery{OMCID: sized(k.OMCID, "omc_id", 1, 20), SendIndication: true}
	addresses, node := l.addresses(f, list)
	var parts []Step
	for _, a := range addresses {
		part := *s
		part.IWF, part.ENBs = a.kind != toENB, l.ofKind(a.kind, nil)
		part.PDU = l.encode(f, before, specs, extensible, func() ([]byte, error) { return codec.Append(nil, a.fill(m, delivery, node)) })
		parts = append(parts, part)
	}
	*s = parts[0]
	s.Also = parts[1:]
	return specs
}

// fill puts the address in a request, in the IEs that its receiver takes (TS 29.168 4.3.4.2.1). node may be nil.
func (a address) fill(m sbcap.Message, d sbcap.Delivery, node *cells.ENB) sbcap.Message {
	var forMME area.List
	if a.kind == toENB {
		forMME = a.area
		for _, t := range a.route {
			d.ListOfTAIs = append(d.ListOfTAIs, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
		}
	} else {
		d.ListOf5GSTAIs, d.WarningAreaList5GS, d.RATSelector5GS = a.route, a.area, a.kind == toGNB
	}
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		if m.Delivery, m.WarningAreaList = d, forMME; node != nil && node.NG == nil {
			m.GlobalENBID = pws.Some(node.ID)
		} else if node != nil {
			m.GlobalRANNodeID = pws.Some(node.RANNodeID())
		}
	case *sbcap.StopWarningRequest:
		m.Delivery, m.WarningAreaList = d, forMME
	}
	return m
}

// addresses returns at least one address, and the one node that the step names, if it does.
func (l *loader) addresses(f form.Field[stepKeys], list area.List) (all []address, node *cells.ENB) {
	k := &f.V
	route := l.listOfTAIs(k.ListOfTAIs)
	if l.network == nil {
		return []address{{}}, nil
	}
	if k.Raw.Given && !k.To.Given && k.MME.Given == k.AMF.Given && l.has(toENB) && l.hasNG() {
		f.Failf("the CBC sends raw bytes to an MME or to an AMF, and the network has both; add mme: 1 or amf: 1")
		return []address{{}}, nil
	}
	named, concerned := l.targets(k)
	names := k.ENB
	if k.GNB.Given {
		names = k.GNB
	}
	switch {
	case !names.Given || slices.Equal(form.Values(names), []string{"all"}):
	case k.ListOfTAIs.Given:
		names.Failf("give enb or list_of_tais, not both")
	case concerned:
	case len(names.V) > 1:
		names.Failf("from the CBC a request names one eNB; for several, give list_of_tais or enb: concerned")
	case len(named) == 1 && k.Kill.Given:
		names.Failf("a Stop Warning Request cannot name an eNB; give list_of_tais, or an area")
	case len(named) == 1:
		node = &l.network.ENBs()[named[0]]
	}
	kinds := l.receivers(f, named)
	if k.Raw.Given {
		return []address{{kind: kinds[len(kinds)-1]}}, nil
	}
	split := splitter{l, list, route, concerned, node != nil}
	for _, r := range kinds {
		all = append(all, split.reaching(r)...)
	}
	if all != nil {
		if lost := split.uncarried(all); lost != nil {
			f.Notef("no node that the step goes to is in %s, so the CBC sends no request for it", words.Brief(lost, 4))
		}
		return all, node
	}
	// It reaches no cell. One kind of node gets it all the same, and the answers show that.
	if concerned && len(list.TAIs)+len(list.TAIs5GS) == 0 {
		names.Failf("no eNB has a cell in this area, and a request with no List of TAIs would go to all")
	}
	for _, r := range kinds {
		own, ok := r.own(list)
		if whole := carried(r, route); ok && len(whole) == len(route) {
			return split.within(r, own, whole), node
		}
	}
	f.Failf("the step goes to %ss, and its area or its TAIs can name none of their cells", kinds[0].noun())
	return []address{{}}, nil
}

func (l *loader) listOfTAIs(f form.List[tai]) (route []cells.TAI5GS) {
	if f.OK && len(f.V) == 0 {
		f.Failf("the list is empty; name a TAI, or leave the key out for every eNB")
	}
	for _, t := range f.V {
		if l.addTAI(new(area.List), t) {
			route = append(route, cells.TAI5GS(t.V))
		}
	}
	return route
}

// carried keeps the TAIs that fit a request for this kind of node.
func carried(r receiver, tais []cells.TAI5GS) []cells.TAI5GS {
	return slices.DeleteFunc(slices.Clone(tais), func(t cells.TAI5GS) bool { return r == toENB && t.TAC > math.MaxUint16 })
}

// splitter divides a step's area and List of TAIs among requests.
type splitter struct {
	*loader
	list               area.List
	route              []cells.TAI5GS
	concerned, oneNode bool
}

// reaches reports whether a list names a cell of this kind of node.
func (s splitter) reaches(r receiver, list area.List) bool {
	return list.Everywhere() || slices.ContainsFunc(s.areas().ENBs(list), func(i int) bool { return receiverOf(&s.network.ENBs()[i]) == r })
}

func (s splitter) serves(r receiver, t cells.TAI5GS) bool {
	var one area.List
	return tai(t).addTo(&one, s.network.Network) == nil && s.reaches(r, one)
}

// reaching returns the requests for one kind of node, or none if they would reach none of its cells.
func (s splitter) reaching(r receiver) []address {
	own, ok := r.own(s.list)
	if ok && !s.hasNG() && !s.concerned { // there is nothing to divide
		return s.within(r, own, s.route)
	}
	// An LTE cell that the network lacks counts as an eNB's, if there is any.
	own.Cells = slices.DeleteFunc(slices.Clone(own.Cells), func(id cells.ECGI) bool {
		if ref, found := s.network.Find(id); found {
			return receiverOf(&s.network.ENBs()[ref.ENB]) != r
		}
		return r != toENB && s.has(toENB)
	})
	own.TAIs5GS = slices.DeleteFunc(slices.Clone(own.TAIs5GS), func(t cells.TAI5GS) bool { return !s.serves(r, t) })
	listsCells := len(own.Cells)+len(own.NRCells) > 0 && !s.concerned
	if !ok || own.Everywhere() != s.list.Everywhere() || !listsCells && !s.reaches(r, own) {
		return nil
	}
	// A TAI that only another kind serves is left to that kind. One that none serves stays, and is reported as unknown.
	served := false
	route := slices.DeleteFunc(carried(r, s.route), func(t cells.TAI5GS) bool {
		if s.serves(r, t) {
			served = true
			return false
		}
		return s.serves(toENB, t) || s.serves(toNgENB, t) || s.serves(toGNB, t)
	})
	if s.route != nil && !served {
		return nil
	}
	return s.within(r, own, route)
}

// within returns the requests that carry an area and a route within the limits of SBc-AP's lists.
func (s splitter) within(r receiver, own area.List, route []cells.TAI5GS) (all []address) {
	areas := []area.List{own}
	if len(own.NRCells)+len(own.TAIs5GS) > 0 {
		areas = nil
		for some := range slices.Chunk(own.NRCells, sbcap.MaxNRCells) {
			areas = append(areas, area.List{NRCells: some})
		}
		for one := range slices.Chunk(own.TAIs5GS, 1) {
			areas = append(areas, area.List{TAIs5GS: one})
		}
	}
	for _, part := range areas {
		a := address{r, route, part}
		// Without a route, each request for one TAI would go to every node.
		if s.concerned || route == nil && !s.oneNode && len(part.TAIs5GS) > 0 {
			a.route = s.taisOf(r, part)
		}
		for r != toENB && len(a.route) > sbcap.Max5GSTAIs {
			all, a.route = append(all, address{r, a.route[:sbcap.Max5GSTAIs], part}), a.route[sbcap.Max5GSTAIs:]
		}
		all = append(all, a)
	}
	return all
}

// taisOf returns the tracking areas of the cells that a list names, in one kind of node.
func (s splitter) taisOf(r receiver, list area.List) (tais []cells.TAI5GS) {
	for _, t := range list.TAIs {
		tais = append(tais, cells.TAI5GS{PLMN: t.PLMN, TAC: cells.TAC5GS(t.TAC)})
	}
	if tais = append(tais, list.TAIs5GS...); len(tais) > 0 || list.Everywhere() {
		return tais
	}
	seen := map[cells.TAI5GS]bool{}
	for _, ref := range s.areas().Cells(list) {
		e := &s.network.ENBs()[ref.ENB]
		if t := (cells.TAI5GS{PLMN: e.ID.PLMN, TAC: e.AreaCode(ref.Cell)}); receiverOf(e) == r && !seen[t] {
			seen[t], tais = true, append(tais, t)
		}
	}
	return tais
}

// uncarried returns the TAIs of the step's area that are in none of its requests.
func (s splitter) uncarried(all []address) []cells.TAI5GS {
	sent := map[cells.TAI5GS]bool{}
	for _, a := range all {
		if len(a.area.TAIs)+len(a.area.TAIs5GS) > 0 {
			for _, t := range s.taisOf(a.kind, a.area) {
				sent[t] = true
			}
		}
	}
	if lost := slices.DeleteFunc(slices.Clone(s.list.TAIs5GS), func(t cells.TAI5GS) bool { return sent[t] }); len(lost) > 0 {
		return lost
	}
	return nil
}
