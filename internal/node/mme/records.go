package mme

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
)

// record is what the nodes have answered to a request, for its trace record (TS 23.041 9.1.3.4.2 step 9, 9.1.3.4.3 step 8).
type record struct {
	omcID        []byte
	unwritten    bool
	asked, did   int // nodes
	cells        int
	broadcasts   uint16 // the most in any cell, before a stop
	empty, erred nodes
}

// nodes counts nodes, and keeps the first few to name them.
type nodes struct {
	count int
	first []nodeID
}

const mostNamed = 4

func (n *nodes) add(e *enbLink) {
	if n.count++; len(n.first) < mostNamed {
		n.first = append(n.first, e.id)
	}
}

func (m *MME) openRecord(r *request) {
	if !m.options.Records {
		return
	}
	r.unwritten, r.asked = true, r.awaited
	if m.open = append(m.open, r); len(m.open) > maxPending {
		m.closeRecord(m.open[0])
	}
}

func (m *MME) tally(r *request, e *enbLink, got results) {
	if got.none() {
		if r.empty.add(e); !r.stop {
			m.decide(notBroadcast, m.warnings+".1.2", "failure: %s broadcasts the warning in no cell; it has none in the area, or none that can", m.named(e.id))
		}
		return
	}
	seen := map[cells.CGI]bool{} // a cell may be in several emergency areas
	for _, one := range got.each(nil) {
		seen[one.cell.CGI], r.broadcasts = true, max(r.broadcasts, one.cell.Broadcasts)
	}
	r.did, r.cells = r.did+1, r.cells+len(seen)
}

// closeRecord writes a request's record if that is still to do, whoever has yet to answer.
func (m *MME) closeRecord(r *request) {
	if !r.unwritten {
		return
	}
	for r.unwritten = false; len(m.open) > 0 && !m.open[0].unwritten; {
		m.open[0], m.open = nil, m.open[1:]
	}
	silent := nodes{count: r.awaited}
	for i := 0; i < len(m.enbs.all) && len(silent.first) < min(silent.count, mostNamed); i++ {
		if e := m.enbs.all[i]; slices.Contains(e.owed, r) {
			silent.first = append(silent.first, e.id)
		}
	}
	did, empty, good := "broadcast", "in no cell", r.did
	if r.stop {
		did, empty, good = "stopped", "with nothing to stop", r.did+r.empty.count
	}
	text := fmt.Sprintf("%s in %s of %d of %s", did, words.Plural(r.cells, "cell"), r.did, words.Plural(r.asked, m.node))
	if r.stop && r.did > 0 {
		text += ", after up to " + words.Plural(int(r.broadcasts), "broadcast")
	}
	text += m.others(r.empty, empty) + m.others(r.erred, "with an Error Indication") + m.others(silent, "with no answer")
	reason, outcome := fellShort, "partial success: "
	switch good {
	case r.asked:
		reason, outcome = succeeded, "success: "
	case 0:
		outcome = "failure: "
	}
	warning := m.warning
	m.warning = pws.Some(r.id)
	m.writeRecord(reason, r.stop, outcome+text, r.omcID)
	m.warning = warning
}

func (m *MME) others(n nodes, how string) string {
	if n.count == 0 {
		return ""
	}
	var names []string
	for _, id := range n.first {
		names = append(names, m.named(id))
	}
	if len(names) == 0 { // their links are gone
		return fmt.Sprintf("; %d %s", n.count, how)
	} else if n.count > len(names) {
		names = append(names, "others")
	}
	return fmt.Sprintf("; %d %s (%s)", n.count, how, strings.Join(names, ", "))
}

// recordUnsent is the record of a request that goes to no node.
func (m *MME) recordUnsent(o *order, outcome string) {
	if m.options.Records {
		m.writeRecord(fellShort, o.stop, outcome, o.OMCID)
	}
}

func (m *MME) writeRecord(reason trace.Reason, stop bool, outcome string, omcID []byte) {
	request, clause, omc := "Write-Replace Warning", ".2", "no OMC ID"
	if stop {
		request, clause = "Stop Warning", ".3"
	}
	if omcID != nil {
		omc = fmt.Sprintf("OMC ID %x", omcID)
	}
	m.decide(reason, m.delivery+clause, "trace record of the %s, %s: %s", request, omc, outcome)
}
