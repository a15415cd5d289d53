package mme_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

var (
	home, abroad = cells.PLMN{0x00, 0xf1, 0x10}, cells.PLMN{0x44, 0xf0, 0x01}
	id           = pws.ID{MessageIdentifier: 4370, SerialNumber: 1}
)

func enbID(n uint32) cells.GlobalENBID {
	return cells.GlobalENBID{PLMN: home, ENB: cells.ENBID{Value: n}}
}

func tais(tacs ...cells.TAC) (list []cells.TAI) {
	for _, tac := range tacs {
		list = append(list, cells.TAI{PLMN: home, TAC: tac})
	}
	return list
}

func setup(n uint32, plmn cells.PLMN, tacs ...cells.TAC) *s1ap.S1SetupRequest {
	m := &s1ap.S1SetupRequest{GlobalENBID: enbID(n)}
	for _, tac := range tacs {
		m.SupportedTAs = append(m.SupportedTAs, s1ap.SupportedTA{TAC: tac, BroadcastPLMNs: []cells.PLMN{plmn}})
	}
	return m
}

func warning(d sbcap.Delivery) *sbcap.WriteReplaceWarningRequest {
	return &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id, RepetitionPeriod: 10, NumberOfBroadcastsRequested: 3}, Delivery: d}
}

type message interface{ Type() ap.MessageType }

func encode(t testing.TB, m message, edits ...func(*ap.Envelope)) (pdu []byte) {
	var err error
	_, isSBc := m.(sbcap.Message)
	switch m := m.(type) {
	case s1ap.Message:
		pdu, err = s1ap.Append(nil, m)
	case ngap.Message:
		pdu, err = ngap.Append(nil, m)
	case sbcap.Message:
		pdu, err = sbcap.Append(nil, m)
	}
	require.NoError(t, err)
	for _, edit := range edits {
		e, err := ap.Open(pdu, isSBc)
		require.NoError(t, err)
		edit(&e)
		pdu, err = e.Append(nil)
		require.NoError(t, err)
	}
	return pdu
}

func extra(c ap.Criticality) func(*ap.Envelope) {
	return func(e *ap.Envelope) { e.IEs = append(e.IEs, ap.RawIE{ID: 999, Criticality: c, Value: []byte{0}}) }
}

// sent is an output, decoded.
type sent struct {
	message message
	to      []mme.Peer
}

func to(m message, peers ...mme.Peer) sent { return sent{m, peers} }

// rig is an MME with eNBs 101 to 103 on links 1 to 3, in TACs 7, 7 and 8, and 9, and CBCs on links 0 and 1.
type rig struct {
	*mme.MME
	t        testing.TB
	now      cells.Time
	reasons  []string // of the last call
	warnings []string
	texts    string
}

func newRig(t testing.TB, o mme.Options) *rig {
	r := &rig{t: t}
	o.OnDecision = func(d trace.Decision) {
		assert.Contains(t, slices.Concat(mme.Reasons, mme.LiveReasons), d.Reason)
		assert.NotEmpty(t, d.Clause)
		if d.Attention {
			r.warnings = append(r.warnings, d.Reason)
		}
		r.reasons, r.texts = append(r.reasons, d.Reason), r.texts+d.Text
	}
	r.MME = mme.New(o)
	if o.Node.Role != trace.AMF {
		r.AttachENB(3, setup(103, home, 9))
		r.AttachENB(1, setup(101, home, 7))
		r.AttachENB(2, setup(102, home, 7, 8))
	}
	r.AttachCBC(1)
	r.AttachCBC(0)
	return r
}

func (r *rig) call(from func(cells.Time, mme.Peer, []byte) []mme.Output, p mme.Peer, pdu []byte) (all []sent) {
	r.reasons, r.warnings, r.texts = nil, nil, ""
	for _, o := range from(r.now, p, pdu) {
		var m message
		var err error
		switch o.Protocol {
		case wire.S1AP:
			m, err = s1ap.Decode(o.PDU)
		case wire.NGAP:
			m, err = ngap.Decode(o.PDU)
		default:
			m, err = sbcap.Decode(o.PDU)
		}
		require.NoError(r.t, err)
		require.IsIncreasing(r.t, o.To)
		all = append(all, sent{m, o.To})
	}
	return all
}

func (r *rig) cbc(p mme.Peer, m message, edits ...func(*ap.Envelope)) []sent {
	return r.call(r.FromCBC, p, encode(r.t, m, edits...))
}

func (r *rig) enb(p mme.Peer, m message, edits ...func(*ap.Envelope)) []sent {
	return r.call(r.FromENB, p, encode(r.t, m, edits...))
}

// until moves time on, and returns what falls due.
func (r *rig) until(now cells.Time) []sent {
	r.now = now
	return r.call(func(now cells.Time, _ mme.Peer, _ []byte) []mme.Output { return r.Expire(now) }, 0, nil)
}

// reaches returns the links that a warning for these tracking areas goes to.
func (r *rig) reaches(tacs ...cells.TAC) []mme.Peer {
	if out := r.cbc(0, warning(sbcap.Delivery{ListOfTAIs: tais(tacs...)})); len(out) > 1 {
		return out[1].to
	}
	return nil
}
