//go:build !race

// The race detector makes pools drop what they hold, so it adds allocations.

package enb_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// A nation's eNBs handle millions of requests, and any garbage from each would set the peak of memory.
func TestARequestWithNoListLeavesNoGarbage(t *testing.T) {
	plmn := cells.PLMN{0x00, 0xf1, 0x10}
	e, err := enb.New(cells.ENB{ID: cells.GlobalENBID{PLMN: plmn}, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: plmn, Cell: 1}}}}, enb.Options{})
	require.NoError(t, err)
	pdu, err := s1ap.Append(nil, &s1ap.WriteReplaceWarningRequest{WarningType: pws.Some[pws.WarningType](0x0180)})
	require.NoError(t, err)
	answer := e.Receive(0, pdu)
	require.Zero(t, testing.AllocsPerRun(100, func() { answer = e.ReceiveAppend(answer[:0], 0, pdu) }))
	in := enb.NewInput(pdu)
	require.Equal(t, answer, e.Take(nil, 0, in))
	require.Zero(t, testing.AllocsPerRun(100, func() { answer = e.Take(answer[:0], 0, in) }))

	g, pdu := newGNB(t, enb.Options{}), ngPDU(t, &ngap.WriteReplaceWarningRequest{WarningType: pws.Some[pws.WarningType](0x0180)})
	answer = g.Receive(0, pdu)
	require.Zero(t, testing.AllocsPerRun(100, func() { answer = g.ReceiveAppend(answer[:0], 0, pdu) }))
}
