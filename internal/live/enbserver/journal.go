package enbserver

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
)

// In each window, a journal writes journalBurst lines of a kind and counts the rest.
// Each warning makes its own kinds, until there are journalKinds.
const (
	journalWindow = 5 * time.Second
	journalBurst  = 6
	journalKinds  = 64
)

// journal is the log, kept readable with thousands of eNBs. At the debug level it leaves nothing out.
type journal struct {
	observe.Discard
	log     *slog.Logger
	network *cells.Network
	debug   bool

	mu     sync.Mutex
	counts map[kind]int
	order  []kind
}

// kind is what makes lines alike.
type kind struct {
	level   slog.Level
	message string
	warning pws.Optional[pws.ID]
}

func newJournal(log *slog.Logger, n *cells.Network) *journal {
	return &journal{log: log, network: n, debug: log.Enabled(context.Background(), slog.LevelDebug), counts: map[kind]int{}}
}

func (j *journal) admits(k kind) bool {
	if j.debug || !j.log.Enabled(context.Background(), k.level) {
		return j.debug
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.counts[k] == 0 && len(j.order) >= journalKinds {
		k.warning = pws.Optional[pws.ID]{}
	}
	if j.counts[k]++; j.counts[k] == 1 {
		j.order = append(j.order, k)
	}
	return j.counts[k] <= journalBurst
}

// say logs a line, whose message must be a constant.
func (j *journal) say(level slog.Level, message string, args ...any) {
	if j.admits(kind{level: level, message: message}) {
		j.log.Log(context.Background(), level, message, args...)
	}
}

// summarise ends a window.
func (j *journal) summarise() {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, k := range j.order {
		if more := j.counts[k] - journalBurst; more > 0 {
			args := []any{"like", k.message, "count", more}
			if k.warning.Present {
				args = append(args, "warning", k.warning.Value.String())
			}
			j.log.Log(context.Background(), k.level, "more lines were left out", args...)
		}
	}
	clear(j.counts)
	j.order = j.order[:0]
}

// node returns the arguments that name a node, and then the others.
func (j *journal) node(i int, others ...any) []any {
	key := "enb"
	if j.network.ENBs()[i].IsGNB() {
		key = "gnb"
	}
	return append([]any{key, j.network.ENBLabel(i)}, others...)
}

// Decision implements observe.Sink.
func (j *journal) Decision(d trace.Decision) {
	k := kind{levelOf(&d), d.Reason, d.Warning}
	if !j.admits(k) {
		return
	}
	var args []any
	switch {
	case d.Cell.Present:
		args = append(args, "cell", j.network.Label(d.Cell.Value))
	case d.Node.Role == trace.ENB:
		args = j.node(d.Node.Index)
	}
	if d.Warning.Present {
		args = append(args, "warning", d.Warning.Value.String())
	}
	j.log.Log(context.Background(), k.level, d.Reason, append(args, "why", d.Text, "clause", d.Clause)...)
}

// levelOf keeps a real MME's steady Paging out of the ordinary log.
func levelOf(d *trace.Decision) slog.Level {
	switch {
	case d.Attention || d.Clause == terms.S1.ErrorIndication || d.Clause == terms.NG.ErrorIndication:
		return slog.LevelWarn
	case d.Reason == enb.Matched.String() || d.Reason == enb.Ignored.String():
		return slog.LevelDebug
	}
	return slog.LevelInfo
}

// Message implements observe.Sink.
func (j *journal) Message(m trace.Message) {
	if j.debug {
		d := m.Protocol.Digest(m.PDU)
		j.log.Debug("message", "from", m.From.Name, "to", m.To.Name, "name", d.Title(), "octets", len(m.PDU))
	}
}
