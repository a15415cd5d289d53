package cbs

import (
	"bytes"
	"slices"
	"strings"
)

// Any bits are valid GSM 7-bit text, so wrong packing can be told only by its signs.

// packedCRs is two rounds of what eight CRs pack to, and so holds one round from every starting octet.
var packedCRs = bytes.Repeat([]byte{0x8d, 0x46, 0xa3, 0xd1, 0x68, 0x34, 0x1a}, 2)

// filledWithCRs reports whether CRs run from the used octets to the end of the page, which shows that the sender meant all before them.
func filledWithCRs(page []byte, used int) bool {
	units := GSM7.unpack(page)
	return !slices.ContainsFunc(units[min(used*8/7, len(units)-1):], func(u unit) bool { return u != cr })
}

// filledWrongly reports whether the used octets end in zeros, in one octet over and over, or in CRs that are out of step.
func filledWrongly(page []byte, used int) bool {
	if used < 2 || filledWithCRs(page, used) {
		return false
	}
	text, units := page[:used], GSM7.unpack(page[:used])
	last := units[len(units)-1]
	return last == 0 && units[len(units)-2] == 0 ||
		bytes.HasSuffix(text, []byte{byte(cr), byte(cr)}) ||
		bytes.HasSuffix(text, bytes.Repeat(text[used-1:], 4)) ||
		used >= 7 && last != cr && bytes.Contains(packedCRs, text[used-7:])
}

// packedAcross reports whether the pages are one run of septets cut every 82 octets, where each should begin afresh.
func packedAcross(pages []reading) bool {
	const perPage = pageSize * 8 / 7
	full, last := pages[:len(pages)-1], pages[len(pages)-1]
	if len(full) == 0 || slices.ContainsFunc(full, func(p reading) bool { return p.used != pageSize }) {
		return false
	}
	// After 93 septets a page has five spare bits. Senders clear them, set them, or begin one more CR.
	spare := func(p reading) byte { return p.octets[pageSize-1] >> 3 }
	cleared := !slices.ContainsFunc(full, func(p reading) bool { return spare(p) != 0 })
	inUse := slices.ContainsFunc(full, func(p reading) bool { return spare(p) != 0 && spare(p) != byte(cr) && spare(p) != 0x1f })
	ended := filledWithCRs(last.octets, last.used)
	if cleared && (ended || last.used == pageSize && spare(last) == 0 && !filledWrongly(last.octets, last.used)) {
		return false
	}
	var run []byte
	var apart []unit
	for i, p := range pages {
		if run = append(run, p.octets...); i > 0 {
			apart = append(apart, p.units...)
		}
	}
	joined := GSM7.unpack(run)
	if !ended && slices.Equal(joined[len(joined)-4:], []unit{cr, cr, cr, cr}) {
		return true
	}
	joined = joined[perPage : (len(full)*pageSize+last.used)*8/7]
	odd, gain := oddities(joined), oddities(apart)-oddities(joined)
	return odd <= len(joined)/6 && (gain >= 3 || inUse && gain >= 0)
}

// oddities counts the characters that are rare in words, before any zero fill. About half of all septets are.
func oddities(units []unit) (n int) {
	for _, r := range strings.TrimRight(GSM7.text(units), "@") {
		if !(r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || strings.ContainsRune(" .,:-!\r\n", r)) {
			n++
		}
	}
	return n
}
