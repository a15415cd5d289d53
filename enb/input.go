package enb

import (
	"sync"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
)

// Input is a PDU that is decoded, and its area indexed, once for all the eNBs that get it.
// eNBs of several Hosts may take one at the same time, if the Hosts have the same Release and Lenient.
type Input struct {
	pdu []byte
	s1  decoded[s1ap.Message]
	ng  decoded[ngap.Message]
}

type decoded[M any] struct {
	once    sync.Once
	message M
	report  s1ap.Report
	query   *area.Query
	gist    string
}

// NewInput takes over a PDU, which must not change afterwards.
func NewInput(pdu []byte) *Input { return &Input{pdu: pdu} }

func (in *Input) forS1(h *Host) *decoded[s1ap.Message] {
	d := &in.s1
	d.once.Do(func() {
		d.message, d.report = h.decoder.Codec.Decode(in.pdu)
		var list area.List
		var bare s1ap.Message
		switch m := d.message.(type) {
		case *s1ap.WriteReplaceWarningRequest:
			rest := *m
			list, rest.WarningAreaList, bare = m.WarningAreaList, list, &rest
		case *s1ap.KillRequest:
			rest := *m
			list, rest.WarningAreaList, bare = m.WarningAreaList, list, &rest
		default:
			return
		}
		gist, err := h.decoder.Codec.Append(nil, bare)
		d.index(list, gist, in.pdu, err)
	})
	return d
}

func (in *Input) forNG(h *Host) *decoded[ngap.Message] {
	d := &in.ng
	d.once.Do(func() {
		d.message, d.report = h.ng.decoder.Codec.Decode(in.pdu)
		var list area.List
		var bare ngap.Message
		switch m := d.message.(type) {
		case *ngap.WriteReplaceWarningRequest:
			rest := *m
			list, rest.WarningAreaList, bare = m.WarningAreaList, list, &rest
		case *ngap.PWSCancelRequest:
			rest := *m
			list, rest.WarningAreaList, bare = m.WarningAreaList, list, &rest
		default:
			return
		}
		gist, err := h.ng.decoder.Codec.Append(nil, bare)
		d.index(list, gist, in.pdu, err)
	})
	return d
}

func (d *decoded[M]) index(list area.List, gist, pdu []byte, err error) {
	if err != nil || d.report.Fault != s1ap.NoFault {
		gist = pdu
	}
	d.query, d.gist = area.NewQuery(list), string(gist)
}

// Take is ReceiveAppend for an Input.
func (e *ENB) Take(dst []byte, now cells.Time, in *Input) []byte {
	h := e.begin(now, in.pdu)
	if e.config.NG != nil {
		d := in.forNG(h)
		h.report, h.query = d.report, d.query
		return e.answerNG(dst, d.message)
	}
	d := in.forS1(h)
	h.report, h.query = d.report, d.query
	return e.answer(dst, d.message)
}

// Gist returns what an input asks of the eNBs that have taken it, apart from where.
// Requests with one gist do the same to the cells that they name. No eNB may be taking it during the call.
func (in *Input) Gist() string { return in.s1.gist + in.ng.gist }
