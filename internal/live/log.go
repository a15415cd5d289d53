package live

import (
	"context"
	"log/slog"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// linesPerSecond bounds what a peer can make a server log. A Sink gets every decision.
const linesPerSecond = 100

// DecisionLog logs decisions, and only counts those that come too fast. It is for one goroutine at a time.
type DecisionLog struct {
	Logger *slog.Logger
	second cells.Time
	lines  int // in that second
}

// Log logs a decision. now is the time of the clock, which a server's speed does not change.
func (l *DecisionLog) Log(now cells.Time, d trace.Decision) {
	if second := now / cells.Second; second != l.second {
		l.Flush()
		l.second = second
	}
	if l.lines++; l.lines > linesPerSecond {
		return
	}
	level, attrs := slog.LevelInfo, []slog.Attr{slog.String("reason", d.Reason), slog.String("clause", d.Clause)}
	if d.Attention {
		level = slog.LevelWarn
	}
	if d.Warning.Present {
		attrs = append(attrs, slog.String("warning", d.Warning.Value.String()))
	}
	l.Logger.LogAttrs(context.Background(), level, d.Text, attrs...)
}

// Flush says how many decisions were left out, if any were.
func (l *DecisionLog) Flush() {
	if l.lines > linesPerSecond {
		l.Logger.Warn("decisions came too fast to log", "omitted", l.lines-linesPerSecond)
	}
	l.lines = 0
}
