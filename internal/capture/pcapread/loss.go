package pcapread

import (
	"cmp"
	"fmt"
	"slices"
)

// loss is a way in which a capture falls short.
type loss string

func (l loss) Error() string { return string(l) }

const (
	lostSnapped   loss = "packets shorter than their headers say, as when the snapshot length is too small"
	lostPieces    loss = "fragments of messages whose other parts are not in the capture"
	lostOverLimit loss = "fragments of unfinished messages that were dropped, at the limit of 64 MiB"
	lostStream    loss = "places where a TCP stream has a gap or does not start a PDU"
	lostChunk     loss = "SCTP chunks whose length does not fit their packet"
	lostTSNs      loss = "places where an SCTP association's sequence numbers skip chunks that are not in the capture"
	lostDepth     loss = "frames with more than 16 Ethernet and IP headers"
	lostBlock     loss = "pcapng packets that are longer than their block, or whose interface no block describes"

	otherProtocol  loss = "SCTP messages of other protocols, which are not read"
	otherTunnel    loss = "GRE and ERSPAN packets of a kind that is not read"
	otherEncrypted loss = "IPsec ESP packets, which are not read"
	morePPIDs      loss = "other links with a wrong PPID"
	outOfOrder     loss = "places where time runs backwards, which reordercap mends"
)

func (l loss) mayHideMessage() bool {
	return slices.Contains([]loss{lostSnapped, lostPieces, lostOverLimit, lostStream, lostChunk, lostTSNs, lostDepth, lostBlock, lostCRC, lostTag, lostTime}, l)
}

type tally struct {
	what               loss
	count, first, last int
}

func (r *reader) lose(what loss) { r.loseAt(what, r.summary.Frames) }

func (r *reader) loseAt(what loss, frame int) {
	for i := range r.losses {
		if l := &r.losses[i]; l.what == what {
			if what != lostSnapped || frame != l.last { // each layer of a packet may notice
				l.count++
			}
			l.first, l.last = min(l.first, frame), frame
			return
		}
	}
	r.losses = append(r.losses, tally{what, 1, frame, frame})
}

// loseNamed counts a frame of a kind that the capture names, and so may have any number of.
func (r *reader) loseNamed(what loss) {
	const most = 32
	if len(r.losses) >= most && !slices.ContainsFunc(r.losses, func(l tally) bool { return l.what == what }) {
		what = "frames of yet other kinds that are not read"
	}
	r.lose(what)
}

// has reports whether b has n octets, and counts a loss if not.
func (r *reader) has(b []byte, n int) bool {
	if len(b) < n {
		r.lose(lostSnapped)
	}
	return len(b) >= n
}

func (r *reader) noteLosses() {
	// Some are found in the order of a map.
	slices.SortFunc(r.losses, func(a, b tally) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.what, b.what)) })
	for _, l := range r.losses {
		if l.what.mayHideMessage() {
			r.summary.Lost += l.count
		}
		r.summary.Notes = append(r.summary.Notes, fmt.Sprintf("%s: %d, the first in frame %d", l.what, l.count, l.first))
	}
}
