// Package pcapwrite writes pcapng files that Wireshark decodes with no preference
// set. Their bytes depend only on what is written, never on the machine.
package pcapwrite

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"time"

	"github.com/enbsim/enbsim/cells"
)

const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockPacket    = 6

	linkExportedPDU = 252

	// maxRecord is the size over which Wireshark rejects the whole file.
	maxRecord = 262144
)

// Tags of an exported PDU.
const (
	tagEnd             = 0
	tagDissector       = 12
	tagTable           = 14
	tagSource          = 20
	tagDestination     = 21
	tagPortType        = 24
	tagSourcePort      = 25
	tagDestinationPort = 26
	tagTableKey        = 32
)

var le, be = binary.LittleEndian, binary.BigEndian

// Writer writes records in the order given. After an error it writes nothing more,
// and Flush returns that error. It is not safe for concurrent use.
type Writer struct {
	out    *bufio.Writer
	origin int64 // microseconds since 1970
	err    error
	head   []byte // reused for each record's tags and headers
	flows  map[link]*flow
}

// NewWriter starts a capture in which radio time 0 has the timestamp origin.
func NewWriter(w io.Writer, origin time.Time) *Writer {
	c := &Writer{out: bufio.NewWriterSize(w, 64<<10), origin: origin.UnixMicro(), flows: map[link]*flow{}}
	const byteOrderMagic, version, unknownLength = 0x1a2b3c4d, 1, 0xffffffff
	c.words(blockSection, 28, byteOrderMagic, version, unknownLength, unknownLength, 28)
	c.words(blockInterface, 20, linkExportedPDU, maxRecord, 20)
	return c
}

// Flush hands all records to the underlying writer, and returns the first error.
func (w *Writer) Flush() error {
	w.fail(w.out.Flush())
	return w.err
}

func (w *Writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *Writer) write(b []byte) {
	if w.err == nil {
		_, w.err = w.out.Write(b)
	}
}

func (w *Writer) words(words ...uint32) {
	if w.out.Available() < 4*len(words) {
		w.fail(w.out.Flush())
	}
	b := w.out.AvailableBuffer()
	for _, word := range words {
		b = le.AppendUint32(b, word)
	}
	w.write(b)
}

var zeros [4]byte

// record writes head and payload as one packet, and keeps head's memory for the next.
func (w *Writer) record(at cells.Time, head, payload []byte) {
	w.head = head[:0]
	size := len(head) + len(payload)
	if size > maxRecord {
		w.fail(fmt.Errorf("capture: the frame at %s has %d octets, and Wireshark reads at most %d", at, size, maxRecord))
		return
	}
	padding := -size & 3
	total := uint32(32 + size + padding)
	stamp := uint64(w.origin + int64(at)*1000)
	w.words(blockPacket, total, 0, uint32(stamp>>32), uint32(stamp), uint32(size), uint32(size))
	w.write(head)
	w.write(payload)
	w.write(zeros[:padding])
	w.words(total)
}

func appendName(b []byte, tag uint16, name string) []byte {
	padding := -len(name) & 3
	b = be.AppendUint16(be.AppendUint16(b, tag), uint16(len(name)+padding))
	return append(append(b, name...), zeros[:padding]...)
}

func appendNumber(b []byte, tag uint16, n uint32) []byte {
	return be.AppendUint32(be.AppendUint16(be.AppendUint16(b, tag), 4), n)
}

func appendAddresses(b []byte, from, to address) []byte {
	return appendNumber(appendNumber(b, tagSource, uint32(from)), tagDestination, uint32(to))
}

func appendEnd(b []byte) []byte { return appendName(b, tagEnd, "") }
