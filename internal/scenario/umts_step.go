package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// UMTSStep is what UMTS adds to a Step: the service areas that fail, or restart with this Recovery.
type UMTSStep struct {
	ServiceAreas []int
	Recovery     sabp.Recovery
}

var umtsScalars = form.Scalars{
	named(sabp.CategoryHigh, sabp.CategoryNormal, sabp.CategoryBackground, sabp.CategoryDefault),
	named(sabp.DataLost, sabp.DataAvailable),
	form.NewScalar("a count, a range such as 2..3, unknown or overflow", parseAreaCount, "unknown", "overflow"),
}

// sabpAliases are for the IEs that SABP names otherwise. serial is the first that the message has.
var sabpAliases = map[string][]string{
	"serial": {"NewSerialNumber", "OldSerialNumber"}, "old_serial": {"OldSerialNumber"}, "service_areas": {"ServiceAreasList"},
	"text": {"BroadcastMessageContent"}, "contents": {"BroadcastMessageContent"}, "paging": {"PagingETWSIndicator"},
	"content_not_valid": {"BroadcastMessageContentValidityIndicator"},
}

type umtsStepKeys struct {
	StatusQuery form.Field[statusQueryKeys]  `key:"status_query" doc:"send the RNC a Message Status Query"`
	LoadQuery   form.Field[serviceAreasKeys] `key:"load_query" doc:"send the RNC a Load Query"`
	Reset       form.Field[serviceAreasKeys] `key:"reset" doc:"send the RNC a Reset"`
}

type umtsOutageKeys struct {
	ServiceAreas form.List[string]         `key:"service_areas" doc:"service areas of the RNC, as in 1/2, or all"`
	Recovery     form.Field[sabp.Recovery] `key:"recovery" doc:"for service areas that restart: data-lost (the default) or data-available"`
}

// sabpWriteKeys are the keys of write_replace that only an RNC takes.
type sabpWriteKeys struct {
	ServiceAreas form.List[string]         `key:"service_areas" doc:"to the RNC: the Service Areas List, as in 1/2, or all"`
	OldSerial    form.Field[serialKeys]    `key:"old_serial" doc:"to the RNC: the serial of the message that this one replaces"`
	Category     form.Field[sabp.Category] `key:"category" doc:"to the RNC: high, normal, background or default"`
	Paging       form.Field[bool]          `key:"paging" doc:"to the RNC: the Paging ETWS Indicator; default: set if there is a warning_type"`
	NotValid     form.Field[bool]          `key:"content_not_valid" doc:"to the RNC: the content's validity indicator; default: set if there is no text"`
}

type statusQueryKeys struct {
	MessageID    form.Field[pws.MessageIdentifier] `key:"message_id,required" doc:"the message's identifier"`
	Serial       form.Field[serialKeys]            `key:"serial,required" doc:"the message's serial"`
	ServiceAreas form.List[string]                 `key:"service_areas" doc:"where to ask; default: all"`
}

type serviceAreasKeys struct {
	ServiceAreas form.List[string] `key:"service_areas,short,required" doc:"service areas, as in 1/2, or all"`
}

// step takes those that say that they are for the RNC, or can be for nothing else.
func (u umts) step(f form.Field[stepKeys], action string, s *Step) []ap.Spec {
	k := &f.V
	named := k.LoadQuery.Given || k.StatusQuery.Given || k.Reset.Given || k.WriteReplace.V.ServiceAreas.Given ||
		k.Kill.V.ServiceAreas.Given || k.Fail.V.ServiceAreas.Given || k.Restart.V.ServiceAreas.Given
	if named || k.To.V == toRNC || u.noENB {
		if s.RAT, s.Protocol = UMTS, wire.SABP; action == "" {
			return nil
		}
		return u.rncStep(f, action, s)
	}
	if keys := form.Given(&k.WriteReplace.V.sabpWriteKeys); len(keys) > 0 {
		k.WriteReplace.Failf("%s is for an RNC; add service_areas, or leave it out", keys[0])
	}
	for _, recovery := range []form.Field[sabp.Recovery]{k.Fail.V.Recovery, k.Restart.V.Recovery} {
		if recovery.Given {
			recovery.Failf("recovery is for service areas; a cell that restarts has lost its warnings")
		}
	}
	return nil
}

func (l *loader) rncStep(f form.Field[stepKeys], action string, s *Step) (specs []ap.Spec) {
	k, before := &f.V, len(l.problems)
	if l.network != nil && l.network.RNC == nil {
		f.Failf("this step is for an RNC, and the network has no service_areas")
		return nil
	}
	if k.To.OK && k.To.V != toRNC {
		k.To.Failf("this step can only be for the RNC; write to: rnc, or leave the key out")
	}
	var m sabp.Message
	switch action {
	case "fail", "restart":
		l.rncOutage(f, action, s)
		return nil
	case "write_replace":
		m = l.sabpWriteReplace(k.WriteReplace)
	case "kill":
		only(k.Kill, "a Kill for service areas", "message_id", "serial", "service_areas")
		if k.Kill.OK && !(k.Kill.V.MessageID.Given && k.Kill.V.Serial.Given) {
			k.Kill.Failf("kill needs message_id and serial; reset stops every message")
		}
		m = &sabp.Kill{Target: l.target(k.Kill.V.MessageID, k.Kill.V.Serial, k.Kill.V.ServiceAreas)}
	case "status_query":
		m = &sabp.MessageStatusQuery{Target: l.target(k.StatusQuery.V.MessageID, k.StatusQuery.V.Serial, k.StatusQuery.V.ServiceAreas)}
	case "load_query":
		m = &sabp.LoadQuery{Target: sabp.Target{ServiceAreas: l.requested(k.LoadQuery.V.ServiceAreas)}}
	case "reset":
		m = &sabp.Reset{Target: sabp.Target{ServiceAreas: l.requested(k.Reset.V.ServiceAreas)}}
	default:
		m, _ = sabp.Codec{}.Decode(k.Raw.V)
	}
	if only(f, "a request to the RNC", "at", "to", action, "fault", "expect"); m != nil {
		specs = sabp.Protocol.Specs(m)
	}
	s.PDU = l.encode(f, before, specs, true, func() ([]byte, error) { return sabp.Append(nil, m) })
	return specs
}

func (l *loader) rncOutage(f form.Field[stepKeys], action string, s *Step) {
	outage, keys := f.V.Fail, []string{"service_areas"}
	if s.Action = Fail; action == "restart" {
		s.Action, outage, keys = Restart, f.V.Restart, append(keys, "recovery")
	}
	only(f, "the outage of service areas", "at", "to", action, "expect")
	if outage.OK && !outage.V.ServiceAreas.Given {
		outage.Failf("name the RNC's areas, as in %s: {service_areas: [1/2]}", action)
		return
	}
	only(outage, "service areas that "+action, keys...)
	s.ServiceAreas, s.Recovery = l.ownAreas(outage.V.ServiceAreas), outage.V.Recovery.V
}

func (l *loader) target(id form.Field[pws.MessageIdentifier], number form.Field[serialKeys], areas form.List[string]) sabp.Target {
	return sabp.Target{ID: pws.ID{MessageIdentifier: id.V, SerialNumber: serial(number)}, ServiceAreas: l.requested(areas)}
}

func (l *loader) sabpWriteReplace(f form.Field[writeReplaceKeys]) *sabp.WriteReplace {
	k := &f.V
	only(f, "a Write-Replace for service areas", "message_id", "serial", "old_serial", "service_areas", "category", "period", "broadcasts",
		"text", "language", "dcs", "contents", "content_not_valid", "warning_type", "security_info", "paging")
	m := &sabp.WriteReplace{Target: l.target(k.MessageID, k.Serial, k.ServiceAreas), Category: optional(k.Category),
		RepetitionPeriod: k.Period.Or(1), NumberOfBroadcastsRequested: k.Broadcasts.Or(1),
		WarningType: warningType(k.WarningType), WarningSecurityInfo: k.securityInfo(), PagingETWS: k.Paging.Or(k.WarningType.Given)}
	if k.OldSerial.Given {
		m.OldSerialNumber = pws.Some(serial(k.OldSerial))
	}
	dcs, contents := k.contents(sabp.MaxContent)
	if m.DataCodingScheme, m.Content.Octets = dcs.Value, contents; !k.Text.Given && !k.Contents.Given {
		m.OmitContent()
	}
	k.NotValid.Set(&m.ContentNotValid)
	switch {
	case m.RepetitionPeriod < 1 || m.RepetitionPeriod > sabp.MaxRepetitionPeriod:
		k.Period.Failf("period is %ds; in SABP it is 1s to %ds", k.Period.V, sabp.MaxRepetitionPeriod)
	case m.NumberOfBroadcastsRequested != 1 && !k.Period.Given && f.OK:
		k.Broadcasts.Failf("a message that repeats needs a period, as in period: 10s")
	case k.Contents.OK && !k.DCS.Given && f.OK:
		k.Contents.Failf("in SABP, contents need dcs, as in dcs: 0x0f")
	}
	return m
}

// requested reads the areas of a request, which are all of the network's if it names none.
func (l *loader) requested(f form.List[string]) []sabp.SAI {
	if !f.Given && l.hasRNC() {
		return l.network.RNC.IDs(l.network.RNC.All())
	}
	if f.OK && (len(f.V) < 1 || len(f.V) > sabp.MaxAreas) {
		f.Failf("service_areas has %d entries; a list has 1 to %d", len(f.V), sabp.MaxAreas)
	}
	return l.anyAreas(f)
}

func (l *loader) hasRNC() bool { return l.network != nil && l.network.RNC != nil }

// anyAreas reads the word all, or areas that need not be the network's.
func (l *loader) anyAreas(f form.List[string]) (ids []sabp.SAI) {
	if slices.Equal(form.Values(f), []string{"all"}) && l.hasRNC() {
		return l.network.RNC.IDs(l.network.RNC.All())
	}
	for _, label := range f.V {
		if id, ok := l.anyArea(label); ok {
			ids = append(ids, id)
		}
	}
	return ids
}

func (l *loader) anyArea(f form.Field[string]) (sabp.SAI, bool) {
	if !f.OK || !l.hasRNC() {
		return sabp.SAI{}, false
	}
	id, err := sabp.ParseSAI(f.V, l.network.RNC.PLMN())
	if err != nil {
		f.Failf("%v", err)
	}
	return id, err == nil
}

// ownAreas reads at least one area of the network, and returns them ascending.
func (l *loader) ownAreas(f form.List[string]) (areas []int) {
	switch {
	case !f.Given || l.network == nil:
		return nil
	case l.network.RNC == nil:
		f.Failf("the network has no service_areas")
		return nil
	case f.OK && len(f.V) == 0:
		f.Failf("the list is empty; name a service area")
	}
	for _, label := range f.V {
		found, err := l.network.RNC.Select(label.V)
		if areas = append(areas, found...); err != nil && label.OK {
			label.Failf("%v", err)
		}
	}
	slices.Sort(areas)
	return slices.Compact(areas)
}
