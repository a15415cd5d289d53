package enb

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// PrimaryDeadline is how soon a primary notification must reach handsets (TS 22.268).
const PrimaryDeadline = 4 * cells.Second

// writeReplace leaves what to report in the host's outcomes. It takes an NGAP request in S1AP's form.
func (e *ENB) writeReplace(m *s1ap.WriteReplaceWarningRequest) {
	h := e.host
	if named := e.matchArea(m.WarningAreaList); len(named) > 0 {
		w := e.interpret(m)
		if h.query == nil || h.query != h.preparedFor { // an Input says the same to every node of a protocol
			h.prepared, h.preparedFor = h.groupOf(e.config).Prepare(&w), h.query
		}
		prepared := h.prepared
		for _, i := range named {
			h.ended = h.ended[:0]
			older, hadPrimary := e.Peek(i).Primary()
			result := e.cells[i].Write(prepared)
			if result == scheduler.Started && hadPrimary && w.Concurrent && w.Type.Present {
				e.decideBy(i, Replaced, "enbsim rule 10", func() string { return fmt.Sprintf("takes %s over from %s", e.terms().Primary, older) })
			}
			h.outcomes[i].Reported = result <= scheduler.Remembered
			if h.options.OnDecision != nil {
				e.explainWrite(i, &w, prepared, result)
			}
		}
	}
}

// interpret says what a request asks a cell to send (TS 36.413 8.12.1, TS 38.413 8.9.1), and explains what it leaves out.
func (e *ENB) interpret(m *s1ap.WriteReplaceWarningRequest) scheduler.Warning {
	w := scheduler.Warning{ID: m.ID, Concurrent: m.ConcurrentWarningMessage, Type: m.WarningType}
	omit := func(reason Reason, clause, why string) {
		e.decideBy(WholeENB, reason, clause, func() string { return why })
	}
	t := e.terms()
	if t != terms.ENB && m.WarningSecurityInfo != nil {
		omit(Dropped, "TS 38.413 9.2.8.1", "the security information is dropped: NGAP has its receiver ignore it")
	} else if w.Type.Present {
		w.SecurityInfo = m.WarningSecurityInfo
	} else if m.WarningSecurityInfo != nil {
		omit(Dropped, t.WriteReplace, "the security information is dropped: it goes in SIB10, which needs a Warning Type")
	}
	period, count := m.Period(), m.NumberOfBroadcastsRequested
	if period == 0 && e.host.options.Release == 8 && t == terms.ENB {
		count = min(count, 1)
	}
	switch contents, scheme := m.WarningMessageContents != nil, m.DataCodingScheme.Present; {
	case !contents && !scheme:
		w.Period, w.Broadcasts = cells.Time(period)*cells.Second, count // for a carousel's primary
	case !contents:
		omit(NoText, t.WriteReplace, "no text goes out: the request has a Data Coding Scheme but no Warning Message Contents")
	case !scheme:
		omit(NoText, t.WriteReplace, "no text goes out: the request has Warning Message Contents but no Data Coding Scheme")
	case count == 0 && !w.Concurrent:
		omit(NoText, t.Abnormal, "no text goes out: 0 broadcasts are requested, which means endless only with the concurrent indicator")
	case period == 0 && count != 1:
		omit(NoText, t.Abnormal, "no text goes out: with a Repetition Period of 0, exactly 1 broadcast must be requested")
	default:
		w.Contents, w.DataCodingScheme = m.WarningMessageContents, m.DataCodingScheme.Value
		w.Period, w.Broadcasts = cells.Time(period)*cells.Second, count
	}
	if w.Concurrent && w.Contents != nil {
		w.Coordinates = m.WarningAreaCoordinates
	} else if m.WarningAreaCoordinates != nil {
		omit(Dropped, t.SIBs, "the coordinates are dropped: only "+t.CMAS+" has a field for them, which takes text and the concurrent indicator")
	}
	return w
}

func (e *ENB) explainWrite(i int, w *scheduler.Warning, prepared *scheduler.Prepared, result scheduler.Result) {
	say := func(reason Reason, text string) { e.decide(i, reason, func() string { return text }) }
	switch result {
	case scheduler.Started:
		e.explainStart(i, w, prepared)
	case scheduler.Duplicate:
		say(Duplicate, "a duplicate: this identifier and serial are ongoing, so nothing restarts and the cell is reported")
	case scheduler.Remembered:
		e.decideBy(i, Duplicate, "TS 36.413 V8.5.0 8.12.1.2", func() string {
			return "a duplicate: a Release 8 cell broadcasts an identifier and serial only once, and has had these; the cell is reported"
		})
	case scheduler.NothingToSend:
		say(NothingToSend, "left out: the request has no Warning Type and no text to send, so it changes nothing")
	case scheduler.Unsendable:
		_, err := prepared.Segments(e.config.Cells[i].Radio)
		e.decide(i, Unsendable, func() string { return fmt.Sprintf("left out: the warning cannot be segmented: %v", err) })
	case scheduler.Full:
		e.decide(i, Full, func() string {
			return "left out: the cell holds as many warnings as it can; " + e.terms().Kill + " one, or raise max_warnings"
		})
	case scheduler.Down:
		say(Down, "left out: the cell has failed and has not restarted")
	}
}

func (e *ENB) explainStart(i int, w *scheduler.Warning, prepared *scheduler.Prepared) {
	for _, old := range e.host.ended {
		e.decide(i, Replaced, func() string {
			return fmt.Sprintf("replaces %s after %s, because the concurrent indicator is absent", old.ID, words.Plural(old.Broadcasts, "complete broadcast"))
		})
	}
	radio, layout := e.config.Cells[i].Radio.OrDefault(), e.Peek(i).Layout()
	segments, pass := e.Peek(i).Pass(prepared)
	e.decide(i, Started, func() string {
		return "starts " + describe(w, segments, radio, e.terms()) + describeSharing(w, segments, layout, e.terms())
	})

	if bound := e.Peek(i).PrimaryBound(); w.Type.Present && bound > PrimaryDeadline {
		e.decide(i, PrimarySlow, func() string {
			key, period := "warning_periodicity", layout.Windows[0][0].Periodicity
			if period != radio.WarningPeriodicity {
				key = e.terms().Primary + "'s SI message at"
			}
			return fmt.Sprintf("with paging_cycle rf%d and %s rf%d the primary can take %s, over the %s required; shorten either",
				radio.PagingCycle, key, period, bound, PrimaryDeadline)
		})
	}
	if segments == 0 || w.Broadcasts == 1 {
		return
	}
	tooLong, tooMuch := "passes run back to back and late", "all still go out, earliest due first, but late"
	if radio.Policy == cells.Carousel {
		tooLong, tooMuch = "there are fewer broadcasts than requested", "they take turns, and some get fewer broadcasts than requested"
	}
	if pass > w.Period {
		e.decide(i, PeriodTooShort, func() string {
			return fmt.Sprintf("one pass of %d segments takes %s, longer than the period of %s, so %s", segments, pass, w.Period, tooLong)
		})
	}
	// The margin absorbs rounding in a load of exactly 1.
	if load := e.cells[i].Load(); load > 1+1e-9 {
		e.decide(i, Overloaded, func() string {
			return fmt.Sprintf("the cell's warnings ask for %.0f%% of what %s can carry; %s", 100*load, e.terms().CMAS, tooMuch)
		})
	}
}
