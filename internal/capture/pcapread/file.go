package pcapread

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/bits"
	"slices"
	"time"

	"github.com/enbsim/enbsim/pws"
)

// The two file formats are read here so that every declared length is checked before memory is taken for it.

type record struct {
	link linkType
	time pws.Optional[instant]
	data []byte // valid until the next record
	cut  bool   // the packet was longer
	// damaged says that there is no packet, though the file can be read on.
	damaged bool
	comment []byte // the first, valid as data is
}

// instant is a time since 1970. Arithmetic on a time.Time would be a tenth of the cost of a frame.
type instant struct{ seconds, nanoseconds int64 }

func (t instant) time() time.Time { return time.Unix(t.seconds, t.nanoseconds) }

func (t instant) since(u instant) time.Duration {
	const century = 100 * 365 * 24 * 3600
	if s := t.seconds - u.seconds; -century < s && s < century {
		return time.Duration(s)*time.Second + time.Duration(t.nanoseconds-u.nanoseconds)
	}
	return t.time().Sub(u.time()) // which saturates
}

func (t instant) add(d time.Duration) instant {
	return instant{t.seconds + int64(d/time.Second), t.nanoseconds + int64(d%time.Second)}
}

// errNewFile says that another file's header comes next, as cat leaves it.
var errNewFile = errors.New("another file begins")

// file fills in records, then returns io.EOF or errNewFile, or io.ErrUnexpectedEOF if it ends inside one.
type file interface {
	start() error
	next(*record) error
}

const (
	magicMicroseconds = 0xa1b2c3d4
	magicNanoseconds  = 0xa1b23c4d
	magicByteOrder    = 0x1a2b3c4d

	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockObsolete  = 2
	blockSimple    = 3
	blockPacket    = 6

	optionComment = 1
	maxInterfaces = 1 << 16
)

// byteOrder is binary.ByteOrder with methods that can be inlined.
type byteOrder struct{ big bool }

var byteOrders = []byteOrder{{big: false}, {big: true}}

func (o byteOrder) Uint16(b []byte) uint16 {
	if o.big {
		return be.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (o byteOrder) Uint32(b []byte) uint32 {
	if o.big {
		return be.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (o byteOrder) Uint64(b []byte) uint64 {
	if o.big {
		return be.Uint64(b)
	}
	return binary.LittleEndian.Uint64(b)
}

// formatOf returns the constructor for a file that begins with these four octets, or nil.
func formatOf(head []byte) func(*bufio.Reader) file {
	for _, order := range byteOrders {
		switch order.Uint32(head) {
		case blockSection:
			return func(in *bufio.Reader) file { return &pcapng{source: source{in: in, order: order}} }
		case magicMicroseconds:
			return func(in *bufio.Reader) file {
				return &pcap{source: source{in: in, order: order}, tick: time.Microsecond}
			}
		case magicNanoseconds:
			return func(in *bufio.Reader) file { return &pcap{source: source{in: in, order: order}, tick: time.Nanosecond} }
		}
	}
	return nil
}

func openFile(in *bufio.Reader) (file, error) {
	head, _ := in.Peek(4) // a failure shows as too few octets
	if len(head) < 4 || formatOf(head) == nil {
		return nil, errors.New("this is not a pcap or pcapng capture")
	}
	f := formatOf(head)(in)
	err := f.start()
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the capture is cut short inside its file header")
	}
	return f, err
}

type source struct {
	in    *bufio.Reader
	order byteOrder
	// ahead is the unread end of what in has buffered. Most records are read from it in place.
	ahead []byte
	buf   []byte
}

// settle makes in go on where reading has got to.
func (s *source) settle() {
	if s.ahead != nil {
		_, _ = s.in.Discard(s.in.Buffered() - len(s.ahead))
		s.ahead = nil
	}
}

// peek returns at least the next n octets, or fewer and the reason. It waits for no more than n.
func (s *source) peek(n int) ([]byte, error) {
	if len(s.ahead) >= n {
		return s.ahead, nil
	}
	return s.fill(n)
}

func (s *source) fill(n int) ([]byte, error) {
	s.settle()
	_, err := s.in.Peek(n)
	s.ahead, _ = s.in.Peek(s.in.Buffered())
	return s.ahead, err
}

// read returns the next n octets, which must be there. They are valid until the next read or peek.
func (s *source) read(n uint32) (b []byte, err error) {
	if uint64(n) > uint64(len(s.ahead)) {
		return s.copy(n)
	}
	b, s.ahead = s.ahead[:n:n], s.ahead[n:]
	return b, nil
}

func (s *source) copy(n uint32) ([]byte, error) {
	s.settle()
	if n > maxRecord {
		return nil, fmt.Errorf("a record claims %d octets, and the limit is %d MiB", n, maxRecord>>20)
	}
	// The length is only a claim, so the buffer grows as the octets come.
	const step = 64 << 10
	var err error
	for s.buf = s.buf[:0]; err == nil && len(s.buf) < int(n); {
		have := len(s.buf)
		more := min(int(n)-have, max(have, step))
		s.buf = slices.Grow(s.buf, more)[:have+more]
		_, err = io.ReadFull(s.in, s.buf[have:])
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return s.buf, err
}

// header peeks at the n octets that begin a record, at a place where the file may end.
func (s *source) header(n int) ([]byte, error) {
	h, err := s.peek(n)
	if len(h) > 0 && errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return h, err
}

// atFileHeader reports whether a file begins here. A magic number alone may be a record's time.
func (s *source) atFileHeader() bool {
	const version = 2<<16 | 4
	h, _ := s.peek(12) // no record is shorter, so this waits for no later one
	if len(h) < 12 || h[0] != 0xa1 && h[3] != 0xa1 && h[0] != 0x0a {
		return false
	}
	return slices.ContainsFunc(byteOrders, func(o byteOrder) bool {
		switch o.Uint32(h) {
		case blockSection:
			return o.Uint32(h[8:]) == magicByteOrder
		case magicMicroseconds, magicNanoseconds:
			return uint32(o.Uint16(h[4:]))<<16|uint32(o.Uint16(h[6:])) == version
		}
		return false
	})
}

type pcap struct {
	source
	tick time.Duration
	link linkType
}

func (p *pcap) start() error {
	h, err := p.read(24)
	if err == nil {
		p.link = linkType(p.order.Uint32(h[20:])) // the upper half describes the frame check sequence
	}
	return err
}

func (p *pcap) next(rec *record) error {
	const header = 16
	if p.atFileHeader() {
		p.settle()
		return errNewFile
	}
	h, err := p.header(header)
	if err != nil {
		return err
	}
	size, original := p.order.Uint32(h[8:]), p.order.Uint32(h[12:])
	rec.link, rec.cut = p.link, size < original
	rec.time = pws.Some(instant{int64(p.order.Uint32(h)), int64(p.order.Uint32(h[4:])) * int64(p.tick)})
	p.ahead = h[header:]
	rec.data, err = p.read(size)
	return err
}

type pcapng struct {
	source
	interfaces []captureInterface
}

type captureInterface struct {
	link      linkType
	perSecond uint64
	offset    int64 // seconds
}

func (p *pcapng) start() error {
	_, _, err := p.block()
	return err
}

// block returns the type and the body of the next block.
func (p *pcapng) block() (kind uint32, body []byte, err error) {
	h, err := p.header(8)
	if err != nil {
		return 0, nil, err
	}
	if kind = p.order.Uint32(h); kind == blockSection {
		if h, _ = p.peek(12); len(h) < 12 {
			return 0, nil, io.ErrUnexpectedEOF
		}
		i := slices.IndexFunc(byteOrders, func(o byteOrder) bool { return o.Uint32(h[8:]) == magicByteOrder })
		if i < 0 {
			return 0, nil, errors.New("a pcapng section header has no byte-order magic")
		}
		p.order = byteOrders[i]
	}
	size := p.order.Uint32(h[4:])
	if size < 12 || size%4 != 0 {
		return 0, nil, fmt.Errorf("a block has the length %d, which is not a multiple of 4 from 12 on", size)
	}
	p.ahead = h[8:]
	if body, err = p.read(size - 8); err != nil {
		return 0, nil, err
	}
	if again := p.order.Uint32(body[size-12:]); again != size {
		return 0, nil, fmt.Errorf("a block begins with the length %d and ends with %d", size, again)
	}
	return kind, body[:size-12], nil
}

func (p *pcapng) next(rec *record) error {
	for !p.atFileHeader() {
		kind, body, err := p.block()
		switch {
		case err != nil:
			return err
		case kind == blockInterface && len(body) >= 8 && len(p.interfaces) < maxInterfaces:
			p.interfaces = append(p.interfaces, p.describe(body))
		case kind == blockSimple && len(body) >= 4 && len(p.interfaces) > 0:
			original, room := p.order.Uint32(body), uint32(len(body)-4)
			*rec = record{link: p.interfaces[0].link, data: body[4:][:min(original, room)], cut: room < original}
			return nil
		case kind == blockPacket || kind == blockObsolete:
			rec.damaged = !p.packet(rec, kind, body)
			return nil
		}
	}
	p.settle()
	return errNewFile
}

func (p *pcapng) describe(body []byte) captureInterface {
	const optionResolution, optionOffset, binaryExponent = 9, 14, 0x80
	c := captureInterface{link: linkType(p.order.Uint16(body)), perSecond: 1e6}
	for code, value := range p.options(body[8:]) {
		switch size := len(value); {
		case code == optionOffset && size == 8:
			c.offset = int64(p.order.Uint64(value))
		case code == optionResolution && size == 1 && value[0] >= binaryExponent:
			c.perSecond = 1 << min(value[0]-binaryExponent, 63)
		case code == optionResolution && size == 1:
			c.perSecond = 1
			for range min(value[0], 19) {
				c.perSecond *= 10
			}
		}
	}
	return c
}

// options yields the code and the value of each of a block's options.
func (p *pcapng) options(b []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(b) >= 4 {
			code, size := p.order.Uint16(b), int(p.order.Uint16(b[2:]))
			if b = b[4:]; size > len(b) || !yield(code, b[:size]) {
				return
			}
			b = b[min(padded(size), len(b)):]
		}
	}
}

func padded(n int) int { return (n + 3) &^ 3 }

func (p *pcapng) packet(rec *record, kind uint32, body []byte) (sound bool) {
	const header = 20
	if len(body) < header || p.order.Uint32(body[12:]) > uint32(len(body)-header) {
		return false
	}
	index := p.order.Uint32(body)
	if kind == blockObsolete {
		index = uint32(p.order.Uint16(body))
	}
	if index >= uint32(len(p.interfaces)) {
		return false
	}
	c, ticks := &p.interfaces[index], uint64(p.order.Uint32(body[4:]))<<32|uint64(p.order.Uint32(body[8:]))
	size, original := p.order.Uint32(body[12:]), p.order.Uint32(body[16:])
	rec.link, rec.time, rec.data, rec.cut = c.link, pws.Some(c.instant(ticks)), body[header:][:size], size < original
	for code, value := range p.options(body[min(header+padded(int(size)), len(body)):]) {
		if code == optionComment {
			rec.comment = value
			break
		}
	}
	return true
}

func (c *captureInterface) instant(ticks uint64) instant {
	switch c.perSecond { // division by a constant is a multiplication
	case 1e6:
		return instant{int64(ticks/1e6) + c.offset, int64(ticks % 1e6 * 1e3)}
	case 1e9:
		return instant{int64(ticks/1e9) + c.offset, int64(ticks % 1e9)}
	}
	hi, lo := bits.Mul64(ticks%c.perSecond, uint64(time.Second))
	nanoseconds, _ := bits.Div64(hi, lo, c.perSecond)
	return instant{int64(ticks/c.perSecond) + c.offset, int64(nanoseconds)}
}
