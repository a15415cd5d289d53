package enbserver

import (
	"testing"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func nextNG[M ngap.Message](t *testing.T, c transport.Conn) M {
	t.Helper()
	pdu, err := c.Read()
	require.NoError(t, err)
	m, err := ngap.Decode(pdu)
	require.NoError(t, err)
	require.IsType(t, *new(M), m)
	return m.(M)
}

func TestAGNBSetsUpWithItsAMFBesideAnENB(t *testing.T) {
	r := newRig(t, new(transport.Network), 1, 1)
	var err error
	r.Config.Network, err = inventory.Generate(inventory.Shape{ENBs: 1, CellsPerENB: 1, FirstENB: 411, GNBs: 1, CellsPerGNB: 2, FirstGNB: 411, TACs: 1},
		inventory.Defaults{PLMN: pws.Some(plmn)})
	require.NoError(t, err)
	mme := r.mme("mem://mme")
	amf, err := r.Config.Transport.Listen("mem://amf", wire.NGAP)
	require.NoError(t, err)
	defer amf.Close()
	r.Config.AMFs = []string{amf.URL()}
	r.start()
	mme.setUp()
	c, err := amf.Accept()
	require.NoError(t, err)
	defer c.Close()
	send := func(m ngap.Message) {
		pdu, err := ngap.Append(nil, m)
		require.NoError(t, err)
		require.NoError(t, c.Write(pdu))
	}

	assert.Equal(t, "gNB 001-01/411 (22 bits)", nextNG[*ngap.NGSetupRequest](t, c).GlobalRANNodeID.String())
	send(ngap.WriteReplaceFromS1AP(warning(1)))
	assert.Equal(t, pws.Some(ngap.CauseMessageNotCompatibleWithReceiverState), nextNG[*ngap.ErrorIndication](t, c).Cause)
	send(&ngap.NGSetupFailure{Failure: ngap.Failure{Cause: ngap.CauseSliceNotSupported}})
	nextNG[*ngap.NGSetupRequest](t, c)
	assert.Contains(t, r.Links()[1].Problem, "slice-not-supported; the gNB sent PLMN 001-01 and TAC 1, with slice 1")

	send(&ngap.NGSetupResponse{AMFName: "mock", ServedGUAMIs: []ngap.ServedGUAMI{{GUAMI: ngap.GUAMI{PLMN: plmn}}},
		PLMNSupport: []ngap.PLMNSlices{{PLMN: plmn, Slices: []cells.SNSSAI{{SST: 1}}}}})
	assert.Len(t, nextNG[*ngap.PWSRestartIndication](t, c).Cells, 2)
	send(ngap.WriteReplaceFromS1AP(warning(1)))
	assert.Len(t, nextNG[*ngap.WriteReplaceWarningResponse](t, c).BroadcastCompletedAreaList.Cells, 2)
	assert.Empty(t, r.held(), "the eNB was not asked")
	r.Fail([]cells.Ref{{ENB: 1, Cell: 1}})
	assert.Equal(t, "001-01/0x00066c002", nextNG[*ngap.PWSFailureIndication](t, c).Cells[0].String())

	links := r.Links()
	require.Len(t, links, 2)
	assert.Equal(t, Link{ENB: 1, MME: 1, State: Up, Since: links[1].Since, MMEName: "mock"}, links[1])
	for _, line := range []string{`msg="NG Setup refused" gnb=gnb411 amf=mem://amf`, "TS 38.413 8.7.1.3", "TS 38.413 10.4", `msg="every gNB is set up" amf=mem://amf gnbs=1`} {
		assert.Contains(t, r.logged.String(), line)
	}
}

func TestAnAMFNeedsNodesThatSpeakNGAP(t *testing.T) {
	r := newRig(t, new(transport.Network), 1, 1)
	r.Config.AMFs = []string{"mem://amf"}
	_, err := New(r.Config)
	assert.ErrorContains(t, err, "the network has no gNB to connect to an AMF")
}
