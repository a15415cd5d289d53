package pcapread_test

import (
	"bufio"
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
)

func describeNR(m *pcapread.Message) string {
	return fmt.Sprintf("%t %d %d %d.%d %d %x", m.NR, m.Channel, m.Carrier, m.SFN.Or(9999), m.Slot.Or(999), m.RadioAt(30).Or(pcapread.RadioTime{Subframe: 99}).Subframe, m.PDU)
}

func TestMACNRFraming(t *testing.T) {
	for frame, want := range map[string]string{
		"020104 02ffff 030005 0600 0700940013 01ab": "true 1 5 148.19 9 ab",
		"020104 0700940014 01ab":                    "true 1 0 148.20 99 ab",
		"010104 040943 01ab":                        "true 1 0 148.999 3 ab",
		"020101 02fffe 0700940013 01ab":             "passed over",
		"020103 024601 01ab":                        "passed over",
		"020104 0704000000 01ab":                    "an SFN over 1023",
		"020104 08 01ab":                            "a tag that is not known",
		"020104 07009400":                           "shorter than their headers",
	} {
		m, ok, err := pcapread.MAC(append([]byte("mac-nr"), testtool.Hex(t, frame)...))
		got := describeNR(&m)
		if err != nil {
			got = err.Error()
		} else if !ok {
			got = "passed over"
		}
		assert.Contains(t, got, want, frame)
	}
}

func TestEveryFormOfNRAirIsRead(t *testing.T) {
	var file bytes.Buffer
	w, cell := pcapwrite.NewWriter(&file, time.Unix(0, 0)), &cells.Cell{NR: true, SFNOffset: 1023}
	w.Air(3, 0, cell, false, []byte{0xab})
	w.Air(19, 0, cell, true, []byte{0x40})
	datagram := pcapwrite.AppendDatagram(nil, 20, 2, cell, false, []byte{0xcd})
	w.Datagram(20, 0, datagram)
	// As other programs export it: behind a UDP header, for the framed dissector, and with no comment.
	file.Write(testtool.Hex(t, "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 000000fc"))
	for name, payload := range map[string][]byte{"udp": append(make([]byte, 8), datagram...), "mac-nr-framed": datagram[6:], "nr-rrc.bcch.dl.sch": {0xef}} {
		record := append(append(append([]byte{0, 12, 0, byte(len(name))}, name...), 0, 0, 0, 0), payload...)
		file.Write(append([]byte{3: 1, 11: byte(len(record)), 15: byte(len(record))}, record...))
	}
	var got []string
	summary, err := pcapread.Read(bufio.NewReader(&file), nil, func(m *pcapread.Message) error {
		got = append(got, describeNR(m))
		return nil
	})
	require.NoError(t, err)
	assert.Zero(t, summary.Lost)
	const framed = "true 1 2 1.0 0 cd"
	assert.ElementsMatch(t, []string{"true 1 0 1023.6 3 ab", "true 2 0 0.18 9 40", framed, framed, framed, "true 1 0 9999.999 99 ef"}, got)
}
