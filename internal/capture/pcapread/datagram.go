package pcapread

import (
	"bytes"
	"cmp"
	"slices"
	"time"
)

type datagramKey struct {
	ends
	id       uint32
	protocol byte
}

type piece struct {
	offset int
	data   []byte
}

// datagram is an IP packet that came in fragments.
type datagram struct {
	pieces        []piece // by offset
	size          int     // 0 until the last is seen
	frame, latest int     // the first and the last
	since         time.Duration
	// done says that it has been whole, so later pieces are copies, as a merged capture has them.
	done bool
}

// fragmentLife is how long fragments wait (RFC 8200 4.5); their identifier may then be another packet's.
const fragmentLife = 60 * time.Second

// defragment returns the packet's payload once it is whole, and nil before.
func (r *reader) defragment(key datagramKey, offset int, last bool, b []byte) []byte {
	if r.cut {
		r.lose(lostSnapped)
		return nil
	}
	d := r.datagrams[key]
	if d != nil && (r.at-d.since).Abs() > fragmentLife {
		r.abandon(key, lostPieces)
		d = nil
	}
	if d == nil {
		d = &datagram{frame: r.summary.Frames, since: r.at}
		r.datagrams[key], r.held = d, r.held+flowCost
	}
	d.latest = r.summary.Frames
	if at, seen := slices.BinarySearchFunc(d.pieces, offset, func(p piece, at int) int { return cmp.Compare(p.offset, at) }); !seen {
		d.pieces = slices.Insert(d.pieces, at, piece{offset, bytes.Clone(b)})
		r.held += len(b) + pieceCost
	}
	if last {
		d.size = offset + len(b)
	}
	reach := 0
	for i := 0; d.size > 0 && i < len(d.pieces) && d.pieces[i].offset <= reach; i++ {
		reach = max(reach, d.pieces[i].offset+len(d.pieces[i].data))
	}
	if d.size == 0 || reach < d.size {
		return nil
	}
	whole := make([]byte, d.size)
	for _, p := range d.pieces {
		copy(whole[min(p.offset, d.size):], p.data)
		r.held -= len(p.data) + pieceCost
	}
	d.pieces, d.size, d.done = nil, 0, true
	return whole
}

func (r *reader) abandon(key datagramKey, as loss) {
	d := r.datagrams[key]
	for _, p := range d.pieces {
		if r.held -= len(p.data) + pieceCost; !d.done {
			r.loseAt(as, d.frame)
		}
	}
	r.held -= flowCost
	delete(r.datagrams, key)
}
