package cbc

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// key is all that ties a response to its request. The zero key is that of bytes that only an Error Indication can answer.
type key struct {
	procedure ap.ProcedureCode
	warning   pws.Optional[pws.ID]
}

// request awaits an answer. Its MME is the one tried last.
type request struct {
	Output
	key       key
	change    *change     // nil for a reload, and for bytes that are no request
	wanted    func() bool // for a reload: whether its warning is still live in those cells
	faulty    bool
	overtaken bool // a later request has ended the warning everywhere that this one names
	done      bool
	tries     int
	deadline  cells.Time
}

func (r *request) subject() subject { return subject{r.key.warning, r.Tag} }

// waiting holds the unanswered requests, oldest first.
type waiting struct {
	queue []*request // by deadline; its first is never done
	byKey map[key][]*request
	own   []*request // those with a change: not the reloads, which may be very many
	// lapsed are the last maxLive with a change that were given up. A slow MME may yet have passed them on.
	lapsed []*request
}

func (c *CBC) start(r *request) Output {
	w := &c.waiting
	if w.byKey[r.key] = append(w.byKey[r.key], r); r.change != nil {
		w.own = append(w.own, r)
	}
	return c.try(r)
}

func (c *CBC) try(r *request) Output {
	r.tries++
	r.deadline = c.now + c.options.Timeout
	c.waiting.queue = append(c.waiting.queue, r)
	return r.Output
}

func without(list []*request, r *request) []*request {
	switch i := slices.Index(list, r); {
	case i == 0:
		list[0] = nil
		return list[1:]
	case i > 0:
		return slices.Delete(list, i, i+1)
	}
	return list
}

func (w *waiting) finish(r *request) *request {
	r.done = true
	if w.byKey[r.key] = without(w.byKey[r.key], r); len(w.byKey[r.key]) == 0 {
		delete(w.byKey, r.key)
	}
	if r.change != nil {
		w.own = without(w.own, r)
	}
	w.trim()
	return r
}

func (w *waiting) trim() {
	for len(w.queue) > 0 && w.queue[0].done {
		w.queue = without(w.queue, w.queue[0])
	}
}

// take ends the oldest request with this key that went to the MME, in its last try or an earlier one.
// One that is still awaited comes before one that was given up.
func (w *waiting) take(k key, mme, pool int) *request {
	for _, r := range w.byKey[k] {
		if (r.MME-mme+pool)%pool < r.tries {
			return w.finish(r)
		}
	}
	for _, r := range w.lapsed {
		if r.key == k {
			w.lapsed = without(w.lapsed, r)
			return r
		}
	}
	return nil
}

func (w *waiting) giveUp(r *request) *request {
	if r.change != nil {
		w.lapsed = append(w.lapsed[max(0, len(w.lapsed)+1-maxLive):], r)
	}
	return w.finish(r)
}

// takeRefused ends the request that an Error Indication most likely answers:
// the oldest faulty one at that MME, or else the oldest of the procedure that it names.
func (w *waiting) takeRefused(mme int, d *ap.CriticalityDiagnostics) *request {
	named := func(r *request) bool { return d != nil && d.ProcedureCode == pws.Some(r.key.procedure) }
	for _, fits := range []func(*request) bool{func(r *request) bool { return r.faulty }, named} {
		for _, r := range w.queue {
			if !r.done && r.MME == mme && fits(r) {
				return w.finish(r)
			}
		}
	}
	return nil
}

// overtake marks the warnings that a later request undoes, so that a retry does not bring them back.
func (w *waiting) overtake(later *change) {
	for _, list := range [][]*request{w.own, w.lapsed} {
		for _, r := range list {
			if r.change.write != nil && later.ends(r.change.id) && later.scope.covers(r.change.scope) {
				r.overtaken = true
			}
		}
	}
}

// Deadline returns when Expire next has something to do, or cells.Never.
func (c *CBC) Deadline() cells.Time {
	if len(c.waiting.queue) == 0 {
		return cells.Never
	}
	return c.waiting.queue[0].deadline
}

// Expire sends each request whose MME has been silent to the next of the pool, and gives up after the last.
func (c *CBC) Expire(now cells.Time) (out []Output) {
	clause := "TS 23.041 9.1.3.4.2"
	if c.options.IWF {
		clause = "TS 23.041 9.1.3.5.2"
	}
	c.now = now
	for w := &c.waiting; len(w.queue) > 0 && w.queue[0].deadline <= now; w.trim() {
		switch r := w.queue[0]; {
		case r.overtaken || r.wanted != nil && !r.wanted():
			c.decide(w.finish(r).subject(), withdrawn, clause, "%s is silent, but the warning has ended since, so it is not sent again", c.peer(r.MME))
		case r.tries >= c.options.MMEs:
			c.decide(w.giveUp(r).subject(), gaveUp, clause, "%s is silent for %s, and the pool has no other to try", c.peer(r.MME), c.options.Timeout)
		default:
			silent := r.MME
			w.queue, r.MME = without(w.queue, r), (r.MME+1)%c.options.MMEs
			c.decide(r.subject(), retried, clause, "%s is silent for %s, so the request goes to %s", c.peer(silent), c.options.Timeout, c.peer(r.MME))
			out = append(out, c.try(r))
		}
	}
	return out
}

// Awaited yields the tag of each request that has had no answer, and has not been given up.
func (c *CBC) Awaited(yield func(tag int) bool) {
	for _, r := range c.waiting.queue {
		if !r.done && !yield(r.Tag) {
			return
		}
	}
}
