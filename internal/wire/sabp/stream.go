package sabp

import (
	"errors"
	"fmt"
)

// MaxPDU is the most that Size accepts, in octets. The largest PDU without
// unknown IEs, an answer for 65,535 areas, is about two thirds of it.
const MaxPDU = 1 << 20

// ErrFraming is a byte stream in which the end of the PDU cannot be found, nor therefore any later one.
var ErrFraming = errors.New("the byte stream is not SABP")

// Size returns the length of the PDU that b begins with, or 0 if more is to come. SABP has
// no framing but PER's: three octets, then an open type, which may be in fragments (X.691 11.9.3.8).
// It fails with ErrFraming as soon as b shows that it begins no PDU, or one over MaxPDU.
func Size(b []byte) (int, error) {
	const header, long, fragmented, block = 3, 0x80, 0xc0, 16384
	if len(b) > 0 && b[0]&0x9f != 0 || len(b) >= header && b[2]&0x3f != 0 {
		return 0, fmt.Errorf("%w: no PDU begins with % x", ErrFraming, b[:min(len(b), header)])
	}
	for size, more := header, true; size < len(b); {
		switch n := int(b[size]); {
		case n == fragmented || n > fragmented+4:
			return 0, fmt.Errorf("%w: %#02x at octet %d is not a length", ErrFraming, n, size)
		case n > fragmented:
			size += 1 + (n-fragmented)*block
		case n < long:
			size, more = size+1+n, false
		case size+1 < len(b):
			size, more = size+2+(n-long)<<8+int(b[size+1]), false
		default:
			return 0, nil
		}
		if size > MaxPDU {
			return 0, fmt.Errorf("%w: a PDU is over the limit of %d octets", ErrFraming, MaxPDU)
		}
		if !more && size <= len(b) {
			return size, nil
		}
	}
	return 0, nil
}

// Split is a bufio.SplitFunc for PDUs. Its scanner needs a buffer of more than MaxPDU.
func Split(data []byte, atEOF bool) (advance int, pdu []byte, err error) {
	size, err := Size(data)
	switch {
	case size > 0:
		return size, data[:size], nil
	case err == nil && atEOF && len(data) > 0:
		err = fmt.Errorf("%w: it ends %d octets into a PDU", ErrFraming, len(data))
	}
	return 0, nil, err
}
