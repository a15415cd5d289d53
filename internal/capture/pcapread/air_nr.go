package pcapread

import (
	"bytes"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// Slot is a slot's number within its frame.
type Slot uint16

// maxSlots is the number in a frame at the widest spacing, 960 kHz.
const maxSlots = 640

// RadioAt returns Radio, or for an NR cell with this spacing the subframe of Slot, if a frame has that slot.
func (m *Message) RadioAt(scs cells.SCS) pws.Optional[RadioTime] {
	if per := scs.Slots(cells.Subframe); m.Slot.Present && int(m.Slot.Value) < scs.Slots(cells.Frame) {
		return pws.Some(RadioTime{m.SFN.Value, uint8(int(m.Slot.Value) / per)})
	}
	return m.Radio
}

const (
	macNRSignature = "mac-nr"
	// shortMessage is what the Protocol column says of one, since Wireshark has no dissector for it.
	shortMessage = "NR Short Message"

	lostNRTag  loss = "MAC-NR frames with a tag that is not known"
	lostNRTime loss = "MAC-NR frames with an SFN over 1023 or a slot over 639"
)

// macNRTagSizes are the sizes of the values in Wireshark's MAC-NR framing, by tag.
var macNRTagSizes = [...]int{2: 2, 3: 2, 4: 2, 5: 1, 6: 1, 7: 4}

// readNRTags reads the rest of a MAC-NR frame of system information.
func (m *Message) readNRTags(b []byte) (ok bool, err error) {
	const tagPayload, tagUE, tagSubframe, tagSlot = 1, 3, 4, 7
	for ; b[0] != tagPayload; b = b[1+macNRTagSizes[b[0]]:] {
		switch tag := int(b[0]); {
		case tag >= len(macNRTagSizes) || macNRTagSizes[tag] == 0:
			return false, lostNRTag
		case len(b) < macNRTagSizes[tag]+2:
			return false, lostSnapped
		case tag == tagUE && b[1] == 0:
			m.Carrier = b[2]
		case tag == tagSubframe && !m.Slot.Present:
			m.setRadio(uint32(be.Uint16(b[1:])>>4), b[2]&15)
		case tag == tagSlot && !m.setSlot(uint64(be.Uint16(b[1:])), uint64(be.Uint16(b[3:]))):
			return false, lostNRTime
		}
	}
	m.Channel, m.PDU = BCCH, b[1:]
	return true, nil
}

func (m *Message) setSlot(sfn, slot uint64) bool {
	if sfn <= uint64(cells.MaxSFN) && slot < maxSlots {
		m.SFN, m.Slot, m.Radio = pws.Some(cells.SFN(sfn)), pws.Some(Slot(slot)), pws.Optional[RadioTime]{}
		return true
	}
	return false
}

// bareNR emits a message that has no framing. Its time is in the packet's comment, if that starts as in "SFN 148 slot 0".
func (r *reader) bareNR(e ends, channel Channel, pdu []byte) {
	m, rest := Message{Channel: channel, Source: Source{NR: true}, PDU: pdu}, r.comment
	number := func(name string) uint64 {
		after, named := bytes.CutPrefix(rest, []byte(name))
		rest = bytes.TrimLeft(after, "0123456789")
		if n, err := strconv.ParseUint(string(after[:len(after)-len(rest)]), 10, 16); named && err == nil {
			return n
		}
		return 1 << 16
	}
	m.setSlot(number("SFN "), number(" slot "))
	r.emitRest(e, m)
}
