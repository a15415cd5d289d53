package mmeserver_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

func TestTheLogNamesTheCBCsFaults(t *testing.T) {
	r := start(t, new(transport.Network), "sctp+udp://127.0.0.1:0")
	careless := *wire.SBcAP
	careless.PPID = 0
	cbc := r.dial(r.sbc, &careless)
	stop := &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: 7}}}
	r.station(411, 0)
	for tac := range cells.TAC(300) {
		stop.ListOfTAIs = append(stop.ListOfTAIs, cells.TAI{PLMN: plmn, TAC: tac})
	}
	pdu, err := sbcap.Append(nil, stop)
	cbc.write(pdu[:40], err)
	assert.IsType(t, &sbcap.ErrorIndication{}, cbc.next())
	r.await(`message="Stop Warning Request" warning=4370/0x0007 why=`)

	cbc.ask(stop) // the answer lists 299 unknown areas
	cbc.write(sbcap.Append(nil, &sbcap.ErrorIndication{Cause: pws.Some(sbcap.CauseUnrecognisedMessage)}))
	r.await(`last_sent="Stop Warning Response 4370/0x0007" octets=18`)
	assert.Equal(t, 1, r.log.count("read at most 1500"))
	assert.Equal(t, 1, r.log.count("PPID 0, and it must be 24"))
}
