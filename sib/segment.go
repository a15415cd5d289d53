package sib

import (
	"errors"
	"fmt"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

// Limits of TS 36.331.
const (
	MaxSegments  = 64  // 6.3.1
	MaxSIMessage = 277 // octets: the 2216 bits of 5.2.1.1
	MaxSIB10     = 57  // octets that SIB10 adds to an SI message, with security information
)

// Limits of TS 38.331, which has the same MaxSegments.
const (
	MaxNRSIMessage = 372 // octets: the 2976 bits of 5.2.1
	MaxSIB6        = 7   // octets that SIB6 adds to an SI message
)

// Notification is a warning's whole text, as SIB11 or SIB12 carries it.
type Notification struct {
	pws.ID
	Type             Type
	DataCodingScheme pws.DataCodingScheme
	Contents         []byte
	Coordinates      []byte // in SIB12 only
	NR               bool   // it is for SIB7 or SIB8
}

// openBits is the size of n octets after their length.
func openBits(n int) int {
	if n < 128 {
		return 8 + 8*n
	}
	return 16 + 8*n
}

// messageSize is the length in octets of the SI message that Segment.Append writes.
func messageSize(t Type, first bool, text, coordinates int) int {
	body := 2 + 32 + 1 + 6 + openBits(text)
	if first {
		body += 8
	}
	if t == Type11 {
		return (9 + 5 + body + 7) / 8
	}
	if body++; coordinates > 0 {
		body += 8 + openBits((1+openBits(coordinates)+7)/8)
	}
	return (9 + 8 + openBits((body+7)/8) + 7) / 8
}

// room is the most text that fits in a segment beside its coordinates.
func (n *Notification) room(first bool, coordinates, limit, size int) int {
	text, sizeOf := size-coordinates, messageSize
	if n.NR {
		sizeOf = nrMessageSize
	}
	if limit > 0 {
		text = min(text, limit-coordinates)
	}
	for text > 0 && sizeOf(n.Type, first, text, coordinates) > size {
		text--
	}
	return text
}

// Split cuts the notification into as few segments as it can, each with at most
// limit octets of text and coordinates; 0 is no limit but an SI message's size.
// Coordinates are spread evenly. The segments share the notification's memory.
func (n *Notification) Split(limit int) ([]Segment, error) { return n.SplitBeside(limit, 0) }

// SplitBeside is Split for an SI message in which other SIBs take so many octets.
func (n *Notification) SplitBeside(limit, others int) ([]Segment, error) {
	size := MaxSIMessage - max(0, others)
	if n.NR {
		size += MaxNRSIMessage - MaxSIMessage
	}
	switch {
	case len(n.Contents) == 0:
		return nil, errors.New("it has no contents")
	case n.Type != Type12 && (n.Type != Type11 || len(n.Coordinates) > 0):
		return nil, fmt.Errorf("%s cannot carry it", n.Type.Name(n.NR))
	}
	largest := max(1, n.room(false, 0, limit, size))
	least := (len(n.Contents) + len(n.Coordinates) + largest - 1) / largest
	for count := least; count <= min(MaxSegments, len(n.Contents)); count++ {
		if segments := n.splitInto(count, limit, size); segments != nil {
			return segments, nil
		}
	}
	if len(n.Contents) < MaxSegments && len(n.Coordinates) > 0 {
		return nil, fmt.Errorf("its %d octets of coordinates need more segments than its %d octets of text can fill, at one or more in each",
			len(n.Coordinates), len(n.Contents))
	}
	return nil, fmt.Errorf("its %d octets need %d or more segments of at most %d, and the limit is %d",
		len(n.Contents)+len(n.Coordinates), max(least, MaxSegments+1), largest, MaxSegments)
}

// splitInto returns nil if count segments are too few.
func (n *Notification) splitInto(count, limit, message int) []Segment {
	segments := make([]Segment, count)
	text, coordinates := n.Contents, n.Coordinates
	for i := range segments {
		left := count - i
		share := len(coordinates) / left // rounds down, which leaves segment 0 room for the coding scheme
		size := min(n.room(i == 0, share, limit, message), len(text)-(left-1))
		if size < 1 {
			return nil
		}
		segments[i] = Segment{ID: n.ID, Type: n.Type, Number: uint8(i), Last: left == 1, Contents: text[:size], NR: n.NR}
		if share > 0 {
			segments[i].Coordinates = coordinates[:share]
		}
		text, coordinates = text[size:], coordinates[share:]
	}
	if len(text) > 0 {
		return nil
	}
	segments[0].DataCodingScheme = pws.Some(n.DataCodingScheme)
	return segments
}

// Joiner collects the segments of one notification, in any order. The zero value is empty.
type Joiner struct {
	segments []*Segment
	held     uint64 // a bit a segment
	count    int    // known once the last is held
}

// Add keeps s, and reports whether the notification is now whole. It ignores nil, and a Number that RRC cannot carry.
func (j *Joiner) Add(s *Segment) bool {
	if s == nil || s.Number >= MaxSegments {
		return false
	}
	if missing := int(s.Number) + 1 - len(j.segments); missing > 0 {
		j.segments = append(j.segments, make([]*Segment, missing)...)
	}
	j.segments[s.Number] = s
	j.held |= 1 << s.Number
	if s.Last {
		j.count = int(s.Number) + 1
	}
	all := uint64(1)<<j.count - 1
	return j.count > 0 && j.held&all == all
}

// Notification joins the segments once Add has reported them whole. Before that it is empty.
func (j *Joiner) Notification() (n Notification) {
	for i, s := range j.segments[:j.count] {
		if s == nil {
			return Notification{}
		}
		if i == 0 {
			n = Notification{ID: s.ID, Type: s.Type, DataCodingScheme: s.DataCodingScheme.Value, NR: s.NR}
		}
		n.Contents = append(n.Contents, s.Contents...)
		n.Coordinates = append(n.Coordinates, s.Coordinates...)
	}
	return n
}

// Format shows the fields under %+v, and otherwise the ID.
func (n Notification) Format(f fmt.State, verb rune) { words.Format(f, verb, n) }
