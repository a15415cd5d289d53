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

type codec[M any] interface {
	Decode([]byte) (M, s1ap.Report)
	Append([]byte, M) ([]byte, error)
}

// read decodes the PDU the first time, and gives the host the report and the area.
func (d *decoded[M]) read(h *Host, pdu []byte, c codec[M]) M {
	d.once.Do(func() {
		d.message, d.report = c.Decode(pdu)
		var field *area.List
		switch m := any(d.message).(type) {
		case *s1ap.WriteReplaceWarningRequest:
			field = &m.WarningAreaList
		case *s1ap.KillRequest:
			field = &m.WarningAreaList
		case *ngap.WriteReplaceWarningRequest:
			field = &m.WarningAreaList
		case *ngap.PWSCancelRequest:
			field = &m.WarningAreaList
		default:
			return
		}
		list := *field
		*field = area.List{}
		gist, err := c.Append(nil, d.message)
		if *field = list; err != nil || d.report.Fault != s1ap.NoFault {
			gist = pdu
		}
		d.query, d.gist = area.NewQuery(list), string(gist)
	})
	h.report, h.query = d.report, d.query
	return d.message
}

// Take is ReceiveAppend for an Input.
func (e *ENB) Take(dst []byte, now cells.Time, in *Input) []byte {
	h := e.begin(now, in.pdu)
	if e.config.NG != nil {
		return e.answerNG(dst, in.ng.read(h, in.pdu, &h.ng.decoder.Codec))
	}
	return e.answer(dst, in.s1.read(h, in.pdu, &h.decoder.Codec))
}

// Gist returns what an input asks of the eNBs that have taken it, apart from where.
// Requests with one gist do the same to the cells that they name. No eNB may be taking it during the call.
func (in *Input) Gist() string { return in.s1.gist + in.ng.gist }
