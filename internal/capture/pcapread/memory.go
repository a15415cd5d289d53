package pcapread

import "time"

// Limits, which bound the memory used whatever the capture's size.
const (
	maxRecord = 16 << 20
	// maxHeld is the most octets that the tables of flows and fragments take. Past it the oldest entries go.
	maxHeld = 64 << 20
	// freelyHeld is what they may take before idle entries go, so a small capture may come in any order.
	freelyHeld = 4 << 20
	// An entry is idle when it has seen neither idleTime nor idleFrames.
	idleTime, idleFrames = time.Minute, 1024

	// What a flow, a run of TSNs and a piece are taken to cost, beyond any octets.
	flowCost, spanCost, pieceCost = 512, 32, 128
)

// tables hold what one frame leaves for later ones.
type tables struct {
	held         int
	datagrams    map[datagramKey]*datagram
	associations map[associationKey]*association
	streams      map[ends]*stream

	// Nothing is held from before the frame oldest. sinceMark is the time that has passed since the frame mark.
	oldest, mark int
	sinceMark    time.Duration
}

func newTables() tables {
	return tables{datagrams: map[datagramKey]*datagram{}, associations: map[associationKey]*association{}, streams: map[ends]*stream{}}
}

// tidy keeps the tables within their limits.
func (r *reader) tidy() {
	now := r.summary.Frames
	if r.sinceMark >= idleTime && now-r.mark >= idleFrames {
		if r.held > freelyHeld {
			r.expire(r.mark, lostPieces)
		}
		r.mark, r.sinceMark = now, 0
	}
	if r.held > maxHeld {
		for r.held > maxHeld*3/4 && r.oldest <= now {
			r.expire(r.oldest+1+(now-r.oldest)/4, lostOverLimit)
		}
	}
}

// expire drops what has had nothing added since before a frame, and counts its fragments as lost in the given way.
func (r *reader) expire(before int, as loss) {
	r.oldest = max(r.oldest, before)
	r.expireStreams(before, as)
	r.expireAssociations(before, as)
	for key, d := range r.datagrams {
		if d.latest < before {
			r.abandon(key, as)
		}
	}
}
