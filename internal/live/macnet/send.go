// Package macnet sends and receives cells' air as srsRAN's mac_net_enable does: one MAC-LTE frame in each UDP datagram.
// An NR cell's frames are MAC-NR ones, and its Short Messages are not sent.
package macnet

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"syscall"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/scheduler"
)

// MaxCells is how many cells the one octet of the carrier tag tells apart.
const MaxCells = 256

// tick is the step of the subframes that begin a frame or carry SIB1.
const tick cells.Time = 5

// Sender is an observe.Sink that sends its cells' frames, and between them SIB1 every 20 ms and SIB2 in each of its windows.
type Sender struct {
	observe.Discard
	send     func(datagram []byte)
	carriers []carrier
	index    map[cells.Ref]uint8
	next     cells.Time
	buffer   []byte
}

type carrier struct {
	config       *cells.Cell
	cell         *scheduler.Cell
	sib1, first  []byte
	sib1Subframe uint8
	sib1At, siAt cells.Time // the latest subframes in which the scheduler sent each
}

// NewSender returns one with no cells, at time 0. The datagram that send gets is valid only during the call.
func NewSender(send func(datagram []byte)) *Sender {
	return &Sender{send: send, index: map[cells.Ref]uint8{}}
}

// Add gives a cell the next carrier, of MaxCells at most. The caller sees to it that the cell is watched.
func (s *Sender) Add(ref cells.Ref, config *cells.Cell, cell *scheduler.Cell) {
	c := carrier{config: config, cell: cell, sib1At: -1, siAt: -1}
	if !config.NR {
		c.sib1Subframe = 5 // TS 36.331 5.2.1.2
	}
	c.sib1, c.first = cell.SystemInformation()
	s.index[ref], s.carriers = uint8(len(s.carriers)), append(s.carriers, c)
}

// Frame implements observe.Sink.
func (s *Sender) Frame(f *observe.Frame) {
	i, ok := s.index[f.Cell]
	if !ok {
		return
	}
	s.AdvanceTo(f.At)
	c := &s.carriers[i]
	if f.Kind == scheduler.SIB1 {
		c.sib1, c.sib1At = f.PDU, f.At
	} else if f.Kind != scheduler.Paging {
		c.siAt = f.At
	}
	s.put(f.At, i, f.Kind == scheduler.Paging, f.PDU)
}

// Next returns an instant before which AdvanceTo has nothing to send.
func (s *Sender) Next() cells.Time { return s.next }

// AdvanceTo sends what the cells repeat before t. The scheduler's frames before t must have been given already.
func (s *Sender) AdvanceTo(t cells.Time) {
	for ; s.next < t; s.next += tick {
		for i := range s.carriers {
			c := &s.carriers[i]
			if c.cell.Failed() {
				continue
			}
			sfn, subframe := c.config.At(s.next)
			if sfn%2 == 0 && subframe == c.sib1Subframe && c.sib1At != s.next {
				s.put(s.next, uint8(i), false, c.sib1)
			}
			// The first SI window opens with its period (TS 36.331 5.2.3, TS 38.331 5.2.2.3.2).
			if subframe == 0 && c.first != nil && c.siAt != s.next && cells.Frames(sfn)%c.config.Radio.OrDefault().OtherSI[0] == 0 {
				s.put(s.next, uint8(i), false, c.first)
			}
		}
	}
}

func (s *Sender) put(at cells.Time, carrier uint8, paging bool, pdu []byte) {
	s.buffer = pcapwrite.AppendDatagram(s.buffer[:0], at, carrier, s.carriers[carrier].config, paging, pdu)
	if len(s.buffer) > 0 {
		s.send(s.buffer)
	}
}

// Dial returns what sends datagrams to a URL until ctx ends. Nobody need listen there. The first failure goes to log.
func Dial(ctx context.Context, url string, log *slog.Logger) (send func(datagram []byte), err error) {
	to, err := transport.Air(ctx, url)
	if err != nil {
		return nil, err
	}
	if to.Port() == 0 {
		return nil, errors.New("port 0 is only for listening; give the receiver's port, from 1 to 65535")
	}
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { conn.Close() })
	var once sync.Once
	return func(datagram []byte) {
		_, err := conn.Write(datagram)
		if refused(err) { // it tells of an earlier datagram, and this one was not sent
			_, err = conn.Write(datagram)
		}
		if err != nil && !refused(err) && ctx.Err() == nil {
			once.Do(func() { log.Warn("frames cannot be sent, and are dropped", "to", to.String(), "error", err) })
		}
	}, nil
}

func refused(err error) bool { return errors.Is(err, syscall.ECONNREFUSED) }
