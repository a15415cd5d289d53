package sabp

import (
	"encoding/binary"
	"fmt"

	"github.com/enbsim/enbsim/pws"
)

// CBSMessage is the BMC message in which an RNC broadcasts a Write-Replace (TS 25.324 10.2, TS 23.041 9.4.2.2).
type CBSMessage struct {
	pws.ID
	DataCodingScheme pws.DataCodingScheme
	Data             []byte
}

const (
	bmcCBS    = 1
	bmcHeader = 6
)

// Append encodes the message at the end of dst, with the octets as the specification draws them.
func (m CBSMessage) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(append(dst, bmcCBS), uint16(m.MessageIdentifier))
	dst = binary.BigEndian.AppendUint16(dst, uint16(m.SerialNumber))
	return append(append(dst, byte(m.DataCodingScheme)), m.Data...)
}

// DecodeCBSMessage reads a BMC message. Its Data shares b's memory.
func DecodeCBSMessage(b []byte) (CBSMessage, error) {
	if len(b) <= bmcHeader {
		return CBSMessage{}, fmt.Errorf("a BMC CBS message has more than %d octets; this has %d", bmcHeader, len(b))
	}
	if b[0] != bmcCBS {
		return CBSMessage{}, fmt.Errorf("BMC message type %d is not %d, a CBS message", b[0], bmcCBS)
	}
	id := pws.ID{MessageIdentifier: pws.MessageIdentifier(binary.BigEndian.Uint16(b[1:])), SerialNumber: pws.SerialNumber(binary.BigEndian.Uint16(b[3:]))}
	return CBSMessage{id, pws.DataCodingScheme(b[5]), b[bmcHeader:]}, nil
}
