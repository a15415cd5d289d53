// Package ngap_test takes the same bytes through the NGAP codec and through free5gc's.
// It is a module of its own so that enbsim does not depend on the peer.
package ngap_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
	"time"

	"github.com/free5gc/ngap/aper"
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
)

// requests returns the same 15-page warning for n NR cells, for each codec.
func requests(n int) (*ngap.WriteReplaceWarningRequest, *message.WriteReplaceWarningRequest) {
	contents, plmn := bytes.Repeat([]byte{0x55}, 1246), cells.PLMN{0, 0xf1, 0x10}
	ours := &ngap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: 0x1112, SerialNumber: 0x3000}, RepetitionPeriod: 30,
		NumberOfBroadcastsRequested: 100, DataCodingScheme: pws.Some[pws.DataCodingScheme](1), WarningMessageContents: contents, ConcurrentWarningMessage: true}
	list := new(ie.NRCGIListForWarning)
	for i := range uint64(n) {
		ours.WarningAreaList.NRCells = append(ours.WarningAreaList.NRCells, cells.NRCGI{PLMN: plmn, Cell: cells.NRCellIdentity(i)})
		list.List = append(list.List, ie.NRCGI{PLMNIdentity: &ie.PLMNIdentity{Value: plmn[:]},
			NRCellIdentity: &ie.NRCellIdentity{Value: aper.BitString{Bytes: binary.BigEndian.AppendUint64(nil, i<<28)[:5], BitLength: 36}}})
	}
	bits := func(b ...byte) aper.BitString { return aper.BitString{Bytes: b, BitLength: 8 * uint64(len(b))} }
	return ours, &message.WriteReplaceWarningRequest{
		MessageIdentifier:           &ie.MessageIdentifier{Value: bits(0x11, 0x12)},
		SerialNumber:                &ie.SerialNumber{Value: bits(0x30, 0)},
		WarningAreaList:             &ie.WarningAreaList{Choice: list},
		RepetitionPeriod:            &ie.RepetitionPeriod{Value: 30},
		NumberOfBroadcastsRequested: &ie.NumberOfBroadcastsRequested{Value: 100},
		DataCodingScheme:            &ie.DataCodingScheme{Value: bits(1)},
		WarningMessageContents:      &ie.WarningMessageContents{Value: contents},
		ConcurrentWarningMessageInd: &ie.ConcurrentWarningMessageInd{},
	}
}

// compare runs the two by turns, so that both see the same machine.
func compare(b *testing.B, batch int, ours, peer func() error) {
	var spent [2]time.Duration
	for b.Loop() {
		for i, run := range []func() error{ours, peer} {
			start := time.Now()
			for range batch {
				if err := run(); err != nil {
					b.Fatal(err)
				}
			}
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[0])/float64(b.N*batch), "ns/op")
	b.ReportMetric(float64(spent[1])/float64(b.N*batch), "free5gc-ns/op")
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "times-faster")
}

func BenchmarkAgainstFree5GC(b *testing.B) {
	for _, n := range []int{1, 1000} {
		ours, peer := requests(n)
		pdu, err := peer.MarshalBinary()
		require.NoError(b, err)
		encoded, err := ngap.Append(nil, ours)
		require.NoError(b, err)
		require.Equal(b, pdu, encoded)
		decoded, err := ngap.Decode(pdu)
		require.NoError(b, err)
		require.Equal(b, ours, decoded)
		batch := max(100, 10000/n)

		b.Run(fmt.Sprintf("decode/cells=%d", n), func(b *testing.B) {
			compare(b, batch,
				func() error { _, err := ngap.Decode(pdu); return err },
				func() error { _, err := message.Parse(pdu); return err })
		})
		// The peer cannot reuse a buffer, and that is part of its cost.
		b.Run(fmt.Sprintf("encode/cells=%d", n), func(b *testing.B) {
			var buf []byte
			compare(b, batch,
				func() (err error) { buf, err = ngap.Append(buf[:0], ours); return err },
				func() error { _, err := peer.MarshalBinary(); return err })
		})
	}
}
