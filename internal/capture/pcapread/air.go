package pcapread

import (
	"bytes"
	"errors"
	"net/netip"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// RadioTime is when a cell sent a message.
type RadioTime struct {
	SFN      cells.SFN `json:"sfn"`
	Subframe uint8     `json:"subframe"`
}

// EARFCN is a carrier frequency's number. GSMTAP keeps only its low 14 bits.
type EARFCN uint32

// Source is what an air frame's framing says of where it was seen.
type Source struct {
	// Phone says that a handset logged it, so the capture has only what that handset read, of any cell that it camped on.
	Phone   bool
	NR      bool
	Carrier uint8  // MAC-LTE's carrier tag, which srsRAN gives each cell of an eNB, or MAC-NR's UE id; 0 if there is none
	EARFCN  EARFCN // 0 if it is not given
}

// Sender tells the cells of a capture apart, as far as the framing does. It can be a map's key.
type Sender struct {
	From netip.AddrPort
	Source
}

// Sender returns the key of the cell that sent an air message.
func (m *Message) Sender() Sender { return Sender{m.From, m.Source} }

// Why an air frame gives no message.
const (
	lostCRC      loss = "MAC-LTE frames that failed their CRC"
	lostTag      loss = "MAC-LTE frames with a tag that is not known"
	lostTime     loss = "MAC-LTE frames with an SFN over 1023 or a subframe over 9"
	otherNBIoT   loss = "NB-IoT frames, which are not read"
	otherVersion loss = "GSMTAP frames of a version that is not read"
)

const macSignature = "mac-lte"

// ErrNotMAC is the error for a datagram that is of some other protocol.
var ErrNotMAC = errors.New("datagrams that do not begin with mac-lte or mac-nr")

// MAC reads the payload of one UDP datagram in MAC-LTE framing, as srsRAN's mac_net_enable sends it, or in MAC-NR's.
// It sets the channel,
// the radio time, the source and the PDU, which shares the payload's memory. ok is false for a sound frame
// that is neither paging nor system information. An error is a plural phrase, to be shown with a count.
func MAC(payload []byte) (m Message, ok bool, err error) {
	frame, source, signed := cutSignature(payload)
	if !signed {
		return Message{}, false, ErrNotMAC
	}
	m.Source = source
	ok, err = m.readMAC(frame)
	return m, ok, err
}

func cutSignature(b []byte) (frame []byte, s Source, signed bool) {
	if frame, signed = bytes.CutPrefix(b, []byte(macSignature)); !signed {
		frame, signed = bytes.CutPrefix(b, []byte(macNRSignature))
		s.NR = true
	}
	return frame, s, signed
}

// macTagSizes are the sizes of the values in Wireshark's MAC-LTE framing, by tag from 2 on. -1 is a length octet.
var macTagSizes = [...]int{2, 2, 2, 1, 1, 1, 0, 2, 1, -1, 0, 0, 1, 1, 1}

// readMAC reads a MAC-LTE frame. Paging and system information have no MAC header, so their payload is RRC.
func (m *Message) readMAC(b []byte) (ok bool, err error) {
	const (
		downlink, pagingRNTI, siRNTI, crcGood = 1, 1, 4, 1
		tagPayload, firstTag, tagFrame        = 1, 2, 4
		tagCRC, tagCarrier, tagNarrowband     = 7, 10, 15
	)
	switch {
	case len(b) < 4:
		return false, lostSnapped
	case b[1] != downlink:
		return false, nil
	case m.NR && b[2] == siRNTI:
		return m.readNRTags(b[3:])
	case m.NR:
		return false, nil
	case b[2] == pagingRNTI:
		m.Channel = PCCH
	case b[2] == siRNTI:
		m.Channel = BCCH
	default:
		return false, nil
	}
	for b = b[3:]; b[0] != tagPayload; {
		tag := int(b[0])
		if tag < firstTag || tag-firstTag >= len(macTagSizes) {
			return false, lostTag
		}
		size := macTagSizes[tag-firstTag]
		if size < 0 && len(b) > 1 {
			size = 1 + int(b[1])
		}
		switch {
		case len(b) < max(size, 0)+2:
			return false, lostSnapped
		case tag == tagFrame:
			if m.setRadio(uint32(be.Uint16(b[1:])>>4), b[2]&15); !m.Radio.Present {
				return false, lostTime
			}
		case tag == tagCarrier:
			m.Carrier = b[1]
		case tag == tagCRC && b[1] != crcGood:
			return false, lostCRC
		case tag == tagNarrowband && b[1] != 0:
			return false, otherNBIoT
		}
		b = b[1+size:]
	}
	m.PDU = b[1:]
	return true, nil
}

func (m *Message) setRadio(sfn uint32, subframe uint8) {
	if sfn < 1024 && subframe < 10 {
		m.SFN, m.Radio = pws.Some(cells.SFN(sfn)), pws.Some(RadioTime{cells.SFN(sfn), subframe})
	}
}

func (r *reader) mac(e *ends, s Source, b []byte) {
	r.message = Message{}
	r.message.Source = s
	if ok, err := r.message.readMAC(b); ok {
		r.deliverRest(e)
	} else if what, isLoss := err.(loss); isLoss {
		r.lose(what)
	}
}

const gsmtapPort = 4729

// gsmtap reads Osmocom's header, in which QCSuper, SCAT and Rayhunter put what a modem logged.
func (r *reader) gsmtap(b []byte) {
	const (
		header, typeLTERRC, subtypeBCCH, subtypePCCH = 16, 13, 5, 6
		arfcnMask                                    = 0x3fff
	)
	// Before there was a version 3, SCAT gave that number to a version 2 header with a time after it.
	if len(b) > 1 && b[0] != 2 && (b[0] != 3 || b[1] == 0) {
		r.lose(otherVersion)
		return
	}
	if !r.has(b, header) || b[2] != typeLTERRC || b[1] < header/4 || !r.has(b, int(b[1])*4) {
		return
	}
	m := Message{Source: Source{Phone: true, EARFCN: EARFCN(be.Uint16(b[4:]) & arfcnMask)}, PDU: b[int(b[1])*4:]}
	switch b[12] {
	case subtypeBCCH:
		m.Channel = BCCH
	case subtypePCCH:
		m.Channel = PCCH
	default:
		return
	}
	// A tool leaves at 0 what it does not know, so subframe 0 is believed only with an SFN, and after another subframe.
	sfn, subframe := be.Uint32(b[8:]), b[14]
	if sfn != 0 || subframe != 0 {
		m.setRadio(sfn, subframe)
	}
	if r.givesSubframe = r.givesSubframe || subframe != 0; !r.givesSubframe {
		m.Radio = pws.Optional[RadioTime]{}
	}
	r.emitRest(ends{}, m) // the addresses are the logging tool's, and say nothing of the cell
}
