package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

type faultKeys struct {
	Omit        form.List[string]            `key:"omit" doc:"IEs to leave out, by name or id"`
	Repeat      form.List[string]            `key:"repeat" doc:"IEs to send twice"`
	Reorder     form.List[string]            `key:"reorder" doc:"IEs to move to the front, in this order"`
	Set         form.Field[form.Map[octets]] `key:"set" doc:"IEs whose encoded value is to be this hex"`
	Add         form.List[addKeys]           `key:"add" doc:"IEs to append"`
	Procedure   form.Field[ap.ProcedureCode] `key:"procedure" max:"255" doc:"another procedure code"`
	Criticality form.Field[ap.Criticality]   `key:"criticality" doc:"another criticality for the procedure"`
	Truncate    form.Field[int]              `key:"truncate" min:"1" max:"16777216" doc:"how many octets to cut from the end"`
}

type addKeys struct {
	ID          form.Field[ap.ProtocolIEID] `key:"id,required" max:"65535" doc:"the IE's id, as in 9000"`
	Criticality form.Field[ap.Criticality]  `key:"criticality,required" doc:"reject, ignore or notify"`
	Value       form.Field[octets]          `key:"value" doc:"its encoded value in hex; default 00"`
}

// ieAliases let a scenario call an IE by the key that sets it.
var ieAliases = map[string]string{
	"message_id": "MessageIdentifier", "serial": "SerialNumber", "area": "WarningAreaList", "period": "RepetitionPeriod",
	"extended_period": "ExtendedRepetitionPeriod", "broadcasts": "NumberOfBroadcastsRequested", "security_info": "WarningSecurityInfo",
	"dcs": "DataCodingScheme", "contents": "WarningMessageContents", "text": "WarningMessageContents",
	"concurrent": "ConcurrentWarningMessageIndicator", "coordinates": "WarningAreaCoordinates", "all": "KillAllWarningMessages",
}

// ngapAliases are NGAP's names for the IEs that S1AP calls otherwise.
var ngapAliases = map[string]string{"ConcurrentWarningMessageIndicator": "ConcurrentWarningMessageInd", "KillAllWarningMessages": "CancelAllWarningMessages"}

// ieID reads an IE's id, or its name among specs. A mistake is answered with the names that are offered.
func ieID(f form.Field[string], specs []ap.Spec, offered func(ap.ProtocolIEID) bool) (ap.ProtocolIEID, bool) {
	if n, ok := cells.ParseNumber(f.V); ok && n <= 65535 {
		return ap.ProtocolIEID(n), true
	}
	var names, offers []string
	for _, s := range specs {
		if names = append(names, s.Name); offered(s.ID) {
			offers = append(offers, s.Name)
		}
	}
	i, err := pick(f.V, names)
	if alias, ok := ieAliases[f.V]; ok && err != nil {
		i, err = pick(alias, names)
	}
	for _, alias := range append([]string{ngapAliases[f.V], ngapAliases[ieAliases[f.V]]}, sabpAliases[f.V]...) {
		if j, absent := pick(alias, names); err != nil && absent == nil {
			i, err = j, nil
		}
	}
	switch {
	case !f.OK:
	case specs == nil, err != nil && offers == nil:
		f.Failf("here an IE is named by its id, from 0 to 65535")
	case err != nil:
		_, err = pick(f.V, offers)
		f.Failf("the message has no such IE: %v", err)
	default:
		return specs[i].ID, true
	}
	return 0, false
}

// spoil returns a message with the faults built in.
func spoil(e ap.Envelope, specs []ap.Spec, f form.Field[faultKeys]) []byte {
	k := f.V
	if f.OK && len(form.Given(&k)) == 0 {
		f.Failf("fault is empty; give omit, repeat, reorder, set, add, procedure, criticality or truncate")
	}
	index := func(id ap.ProtocolIEID) int {
		return slices.IndexFunc(e.IEs, func(ie ap.RawIE) bool { return ie.ID == id })
	}
	with := func(name form.Field[string], change func(i int)) {
		if id, ok := ieID(name, specs, func(id ap.ProtocolIEID) bool { return index(id) >= 0 }); ok {
			if i := index(id); i >= 0 {
				change(i)
			} else {
				name.Failf("this request does not carry %s, so the fault would change nothing", name.V)
			}
		}
	}
	for _, entry := range k.Set.V {
		with(entry.Key, func(i int) { e.IEs[i].Value = entry.Value.V })
	}
	before := slices.Clone(e.IEs)
	for _, name := range slices.Backward(k.Reorder.V) {
		with(name, func(i int) {
			moved := e.IEs[i]
			e.IEs = slices.Insert(slices.Delete(e.IEs, i, i+1), 0, moved)
		})
	}
	if k.Reorder.OK && slices.EqualFunc(before, e.IEs, func(a, b ap.RawIE) bool { return a.ID == b.ID }) {
		k.Reorder.Failf("reorder moves these IEs to the front, where they are already; name a later one first")
	}
	for _, name := range k.Omit.V {
		with(name, func(i int) { e.IEs = slices.Delete(e.IEs, i, i+1) })
	}
	for _, name := range k.Repeat.V {
		with(name, func(i int) { e.IEs = slices.Insert(e.IEs, i, e.IEs[i]) })
	}
	for _, add := range form.Values(k.Add) {
		e.IEs = append(e.IEs, ap.RawIE{ID: add.ID.V, Criticality: add.Criticality.V, Value: add.Value.Or(octets{0})})
	}
	k.Procedure.Set(&e.Header.Procedure)
	k.Criticality.Set(&e.Header.Criticality)
	pdu, err := e.Append(nil)
	switch {
	case err != nil:
		f.Failf("fault: %v", err)
	case k.Truncate.V >= len(pdu):
		k.Truncate.Failf("the PDU has only %d octets", len(pdu))
	default:
		pdu = pdu[:len(pdu)-k.Truncate.V]
	}
	return pdu
}
