// Package pcapread finds the messages of links and of the air in a pcap or
// pcapng stream, and puts together those that IP, SCTP or TCP cut up.
package pcapread

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

var be = binary.BigEndian

// Channel says what carried a message.
type Channel uint8

// The channels.
const (
	Link Channel = iota // between two nodes
	BCCH                // BCCH-DL-SCH
	PCCH                // or for NR the Short Message; its Paging message says nothing of warnings, and is passed over
)

// Message is a whole PDU. The reader reuses it, so a callback copies what it keeps.
type Message struct {
	Frame int           // the one that completed it, from 1
	At    time.Duration // since the first frame
	Time  time.Time     // by the capture's clock, for merging files; zero if no frame so far has a time
	// From and To are invalid if the capture has no addresses. A multi-homed association keeps its first ones.
	From, To netip.AddrPort
	Channel  Channel
	Protocol *wire.Protocol // on a Link
	Source                  // on the air
	// Radio is present if both the SFN and the subframe are known. A phone's log may have the SFN alone.
	Radio pws.Optional[RadioTime]
	SFN   pws.Optional[cells.SFN]
	// Slot takes the subframe's place in NR; see RadioAt.
	Slot pws.Optional[Slot]
	PDU  []byte // valid only until the callback returns
}

// Summary says what a capture held besides its messages.
type Summary struct {
	Frames          int
	Retransmissions int
	// Lost counts the frames and pieces that may have held a message and gave none. If it is not 0, an absence proves less.
	Lost int
	// Cut says that the capture could not be read to a proper end.
	Cut bool
	// Notes say what was lost or could not be read.
	Notes []string
}

type reader struct {
	foreign int // frames of a link type that is not read, or of none
	assume  *wire.Protocol
	each    func(*Message) error
	err     error
	summary Summary
	losses  []tally
	origin  pws.Optional[instant]
	at      time.Duration
	message Message // what each is given, so that none is allocated
	// cut says that the end of what is being read is not in the capture.
	cut, givesSubframe bool
	depth              int    // the Ethernet and IP headers read in this frame
	comment            []byte // of this frame
	misnumbered        int    // links with a wrong PPID
	tables
}

// ends are the addresses of one direction.
type ends struct{ from, to netip.AddrPort }

func (e ends) withPorts(header []byte) ends {
	return ends{netip.AddrPortFrom(e.from.Addr(), be.Uint16(header)), netip.AddrPortFrom(e.to.Addr(), be.Uint16(header[2:]))}
}

func (e ends) uses(port uint16) bool { return e.from.Port() == port || e.to.Port() == port }

// Open buffers a stream, decompresses it if it is gzip, and reports whether it is a capture.
func Open(r io.Reader) (in *bufio.Reader, capture bool, err error) {
	const size = 64 << 10
	in = bufio.NewReaderSize(r, size)
	head, err := in.Peek(4)
	if len(head) == 4 && head[0] == 0x1f && head[1] == 0x8b {
		z, zerr := gzip.NewReader(in)
		if zerr != nil {
			return nil, false, fmt.Errorf("the gzip data is damaged or cut short (%w)", zerr)
		}
		in = bufio.NewReaderSize(z, size)
		head, err = in.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, err
	}
	return in, len(head) == 4 && formatOf(head) != nil, nil
}

// Read calls each for the messages of a capture, in the order in which they became whole, until it
// returns an error. A capture that is cut short or damaged after its first frame ends with a note, not an error.
// assume, which may be nil, is the protocol of traffic whose payload protocol identifier and ports name none.
func Read(in *bufio.Reader, assume *wire.Protocol, each func(*Message) error) (Summary, error) {
	file, err := openFile(in)
	if err != nil {
		return Summary{}, err
	}
	r := &reader{assume: assume, each: each, tables: newTables()}
	for rec := new(record); r.err == nil; {
		*rec = record{}
		err := file.next(rec)
		if errors.Is(err, errNewFile) {
			if file, err = openFile(in); err == nil {
				continue
			}
		}
		if err != nil && r.summary.Frames == 0 {
			return Summary{}, noFrame(err)
		} else if err != nil {
			r.finish(err)
			break
		}
		r.frame(rec)
	}
	if r.foreign == r.summary.Frames {
		return Summary{}, noFrame(errors.New(strings.Join(r.summary.Notes, "; ")))
	}
	return r.summary, r.err
}

func (r *reader) frame(rec *record) {
	if r.summary.Frames++; rec.time.Present {
		if !r.origin.Present {
			r.origin = rec.time
		}
		at := rec.time.Value.since(r.origin.Value)
		if at < r.at-time.Millisecond { // a host's own queues reorder by less
			r.lose(outOfOrder)
		}
		r.at, r.sinceMark = at, r.sinceMark+min(max(at-r.at, 0), idleTime)
	}
	if r.cut, r.depth, r.comment = rec.cut, 0, rec.comment; rec.damaged {
		r.foreign++
		r.lose(lostBlock)
	} else {
		r.link(rec.link, rec.data)
	}
	r.tidy()
}

func noFrame(err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return errors.New("the capture holds no frame")
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("it is cut short")
	}
	return fmt.Errorf("no frame of the capture can be read: %w", err)
}

func (r *reader) finish(err error) {
	s := &r.summary
	switch s.Cut = !errors.Is(err, io.EOF); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.Notes = append(s.Notes, fmt.Sprintf("the capture is cut short after frame %d", s.Frames))
	case !errors.Is(err, io.EOF):
		s.Notes = append(s.Notes, fmt.Sprintf("the capture cannot be read after frame %d: %v", s.Frames, err))
	}
	r.expire(s.Frames+1, lostPieces)
	r.noteLosses()
}

func (r *reader) emit(e ends, m Message) {
	r.message = m
	r.deliver(&e)
}

// deliver emits r.message.
func (r *reader) deliver(e *ends) {
	m := &r.message
	if m.Frame == 0 {
		m.Frame, m.At = r.summary.Frames, r.at
	}
	if r.origin.Present {
		m.Time = r.origin.Value.add(m.At).time()
	}
	if m.From, m.To = e.from, e.to; r.err == nil {
		r.err = r.each(m)
	}
}

// emitRest emits a PDU that has no length of its own, and so is whole only if its frame is.
func (r *reader) emitRest(e ends, m Message) {
	r.message = m
	r.deliverRest(&e)
}

func (r *reader) deliverRest(e *ends) {
	if r.cut {
		r.lose(lostSnapped)
	} else {
		r.deliver(e)
	}
}

func byPort(e ends) *wire.Protocol {
	return wire.Find(func(p *wire.Protocol) bool { return e.uses(p.Port) })
}

// identify goes by the payload protocol identifier, which some stacks send in the wrong byte order, then by port. It may return nil.
func (r *reader) identify(ppid uint32, e ends) *wire.Protocol {
	return cmp.Or(wire.Find(func(p *wire.Protocol) bool { return ppid == p.PPID || ppid == p.PPID<<24 }), byPort(e), r.assume)
}
