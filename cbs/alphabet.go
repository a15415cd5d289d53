package cbs

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf16"
)

// unit is a septet or a UCS-2 code.
type unit = uint16

const (
	cr     unit = 0x0d
	escape unit = 0x1b

	byteOrderMark, swappedMark unit = 0xfeff, 0xfffe
)

// The GSM 7-bit default alphabet and its extension table (TS 23.038 6.2.1). Two
// escapes are shown as a space.
var (
	basic = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ" +
		" !\"#¤%&'()*+,-./0123456789:;<=>?" +
		"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§" +
		"¿abcdefghijklmnopqrstuvwxyzäöñüà")
	extension = map[unit]rune{
		0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\',
		0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
	}
	septetsOf = invert()
)

func invert() map[rune][]unit {
	m := make(map[rune][]unit)
	for code, r := range basic {
		if unit(code) != escape {
			m[r] = []unit{unit(code)}
		}
	}
	for code, r := range extension {
		m[r] = []unit{escape, code}
	}
	return m
}

func (a Alphabet) bits() int {
	if a == UCS2 {
		return 16
	}
	return 7
}

// padding reports whether senders fill pages with u, so that it cannot end one.
// Only CR is right, but in UCS-2 some fill with zeros, ones or misplaced CR octets.
func (a Alphabet) padding(u unit) bool {
	return u == cr || a == UCS2 && (u == 0 || u == 0x0d0d || u == 0x0d00 || u == 0xffff)
}

// pack writes units to dst, which must be zeroed. Septets fill each octet from its low bit.
func (a Alphabet) pack(dst []byte, units []unit) {
	for i, u := range units {
		if a == UCS2 {
			binary.BigEndian.PutUint16(dst[2*i:], u)
			continue
		}
		at, shift := i*7/8, i*7%8
		dst[at] |= byte(u << shift)
		if shift > 1 {
			dst[at+1] |= byte(u >> (8 - shift))
		}
	}
}

// unpack returns every whole unit in src.
func (a Alphabet) unpack(src []byte) []unit {
	units := make([]unit, len(src)*8/a.bits())
	for i := range units {
		if a == UCS2 {
			units[i] = binary.BigEndian.Uint16(src[2*i:])
			continue
		}
		at, shift := i*7/8, i*7%8
		u := unit(src[at]) >> shift
		if shift > 1 {
			u |= unit(src[at+1]) << (8 - shift)
		}
		units[i] = u & 0x7f
	}
	return units
}

// text reads one page. Like Android, it takes UCS-2 for UTF-16, obeys a byte order mark, and drops a last escape.
func (a Alphabet) text(units []unit) string {
	if a == UCS2 {
		if len(units) > 0 && units[0] == swappedMark {
			units = slices.Clone(units)
			for i, u := range units {
				units[i] = bits.ReverseBytes16(u)
			}
		}
		return strings.TrimPrefix(string(utf16.Decode(units)), "\ufeff")
	}
	var b strings.Builder
	for i := 0; i < len(units); i++ {
		r := basic[units[i]]
		if units[i] == escape {
			if i++; i == len(units) {
				break
			}
			if r = extension[units[i]]; r == 0 {
				r = basic[units[i]]
			}
		}
		b.WriteRune(r)
	}
	return b.String()
}
