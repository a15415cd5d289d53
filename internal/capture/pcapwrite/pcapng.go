// Package pcapwrite writes pcapng files that Wireshark decodes with no preference
// set. Their bytes depend only on what is written, never on the machine.
package pcapwrite

import (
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
	optionComment   = 1

	// maxRecord is the size over which Wireshark rejects the whole file.
	maxRecord = 262144
)

// Tags of an exported PDU.
const (
	tagEnd             = 0
	tagDissector       = 12
	tagHeuristic       = 13
	tagTable           = 14
	tagSource          = 20
	tagDestination     = 21
	tagPortType        = 24
	tagSourcePort      = 25
	tagDestinationPort = 26
	tagTableKey        = 32
	tagProtocolColumn  = 33
)

var le, be = binary.LittleEndian, binary.BigEndian

// Writer writes records in the order given, each in one Write. After an error it writes nothing more,
// and Err returns that error. It is not safe for concurrent use.
type Writer struct {
	out    io.Writer
	origin int64 // microseconds since 1970
	err    error
	head   []byte // reused for each record's tags and headers
	block  []byte // reused for each record
	flows  map[link]*flow
}

// NewWriter starts a capture in which radio time 0 has the timestamp origin.
func NewWriter(w io.Writer, origin time.Time) *Writer {
	c := &Writer{out: w, origin: origin.UnixMicro(), flows: map[link]*flow{}}
	const byteOrderMagic, version, unknownLength = 0x1a2b3c4d, 1, 0xffffffff
	b := appendWords(nil, blockSection, 28, byteOrderMagic, version, unknownLength, unknownLength, 28)
	c.write(appendWords(b, blockInterface, 20, linkExportedPDU, maxRecord, 20))
	return c
}

// Err returns the first error.
func (w *Writer) Err() error { return w.err }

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

func appendWords(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = le.AppendUint32(b, word)
	}
	return b
}

var zeros [4]byte

// record writes head and payload as one packet, and keeps head's memory for the next.
func (w *Writer) record(at cells.Time, head, payload []byte) { w.commented(at, head, payload, nil) }

// commented is record for a packet with a comment, unless that is empty.
func (w *Writer) commented(at cells.Time, head, payload, comment []byte) {
	w.head = head[:0]
	size := len(head) + len(payload)
	if size > maxRecord {
		w.fail(fmt.Errorf("capture: the frame at %s has %d octets, and Wireshark reads at most %d", at, size, maxRecord))
		return
	}
	padding := -size & 3
	total := uint32(32 + size + padding)
	if len(comment) > 0 {
		total += uint32(8 + len(comment) + -len(comment)&3)
	}
	stamp := uint64(w.origin + int64(at)*1000)
	b := appendWords(w.block[:0], blockPacket, total, 0, uint32(stamp>>32), uint32(stamp), uint32(size), uint32(size))
	b = append(append(append(b, head...), payload...), zeros[:padding]...)
	if len(comment) > 0 {
		b = append(appendWords(b, optionComment|uint32(len(comment))<<16), comment...)
		b = appendWords(append(b, zeros[:-len(comment)&3]...), 0)
	}
	w.block = appendWords(b, total)
	w.write(w.block)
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
