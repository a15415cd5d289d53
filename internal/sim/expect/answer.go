package expect

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// Exchange is what came back for a step.
type Exchange struct {
	Network *cells.Network
	// Includes says which eNBs ran, if only a shard did; otherwise it is nil.
	Includes func(enb int) bool
	Reached  int // receivers of the request, each of which owes an answer
	// Sole says that the step has one receiver, so a shard that reaches it sees all. Core says that
	// the scenario has a CBC and MMEs, and Unsettled that more messages were to come when the run ended.
	Sole, Core, Unsettled bool
	// Routed says that the answers are what reached the CBC: an MME's response, then indications.
	Routed  bool
	Answers []trace.Message
	Reasons []string
}

type answers struct {
	Exchange
	digests  []digest
	requests int // into which the step is split
}

type digest struct {
	wire.Digest
	protocol *wire.Protocol
}

// Answer judges a step's expectation.
func Answer(step *scenario.Step, x Exchange) Verdict {
	w, v := step.Expect, Verdict{Place: step.Place, Subject: "answer at " + step.At.String()}
	together := w.Listed.Given || w.Areas.Given || w.CellCount.Given || w.Messages.Given || w.Hex.Given || w.Reasons.Given || w.NoAnswer.Given && !w.NoAnswer.Value
	v.Whole = x.Includes != nil && !x.Sole && (together || x.Core || step.ENBs != nil && len(step.ENBs) == 0)
	if x.Includes != nil && x.Reached == 0 && !(x.Routed && step.Action == scenario.Send) && !x.listsOwn(w) {
		v.Skip = rats[step.RAT].elsewhere("eNBs")
		return v
	}
	if x.Sole {
		x.Includes = nil
	}
	a := answers{requests: 1 + len(step.Also), Exchange: x}
	a.digests = make([]digest, len(x.Answers))
	for i := range x.Answers {
		m := &x.Answers[i]
		a.digests[i] = digest{m.Protocol.Digest(m.PDU), m.Protocol}
	}
	rats[step.RAT].answers(&a, &v, w)
	a.judgeEach(&v, w)
	if x.Includes == nil || w.NoAnswer.Value {
		judgeBool(&v, "no_answer", w.NoAnswer, len(x.Answers) == 0, a.describe())
	}
	if x.Includes == nil {
		a.judgeWhole(&v, w)
	} else if together {
		v.Skip = WholeNetwork
	}
	for i := range v.Checks {
		switch c := &v.Checks[i]; {
		case !c.OK || c.Key == "reason" || c.Key == "no_answer" && !w.NoAnswer.Value: // nothing more could change these
		case x.Unsettled:
			c.OK, c.Got, c.Cause = false, "no verdict", "messages were still on their way when the run ended; lengthen duration"
		case len(x.Answers) == 0 && step.Action == scenario.Send && slices.Contains([]string{"listed", "areas", "cell_count"}, c.Key):
			c.OK, c.Got = false, a.describe()
		}
	}
	return v
}

// listsOwn reports whether an expectation wants an answer about a cell of this shard.
func (x *Exchange) listsOwn(w *scenario.Answer) bool {
	own := func(ref cells.Ref) bool { return x.Includes(ref.ENB) }
	return slices.ContainsFunc(slices.Concat(w.Completed.Value, w.Failed.Value, w.Restarted.Value), own) ||
		slices.ContainsFunc(w.Cancelled.Value, func(c scenario.Cancelled) bool { return own(c.Cell) })
}

func (lte) answers(a *answers, v *Verdict, w *scenario.Answer) {
	a.judgeCells(v, "completed", w.Completed, wire.Completed)
	a.judgeCells(v, "failed", w.Failed, wire.Failed)
	a.judgeCells(v, "restarted", w.Restarted, wire.Restarted)
	a.judgeCancelled(v, w.Cancelled)
}

// judgeWhole checks what only the answers of all eNBs together can show.
func (a *answers) judgeWhole(v *Verdict, w *scenario.Answer) {
	var listed, areas []string
	distinct := map[cells.CGI]bool{}
	for _, d := range a.digests {
		areas = append(areas, d.Areas...)
		for _, c := range d.Cells {
			if w.Listed.Given {
				listed = append(listed, wire.Label(a.Network, c.CGI))
			}
			if w.CellCount.Given {
				distinct[c.CGI] = true
			}
		}
	}
	sequence := func(want, got []string) func() (bool, string) {
		return func() (bool, string) { return slices.Equal(want, got), words.Brief(got, 12) }
	}
	labels := a.labels(w.Listed.Value)
	judge(v, "listed", w.Listed, words.Brief(labels, 12), sequence(labels, listed))
	judge(v, "areas", w.Areas, words.Brief(w.Areas.Value, 12), sequence(w.Areas.Value, areas))
	judgeCount(v, "cell_count", w.CellCount, int64(len(distinct)))
	judgeCount(v, "messages", w.Messages, int64(len(a.Answers)))
	hexes := func(pdus [][]byte) string {
		var out []string
		for _, pdu := range pdus {
			out = append(out, BriefHex(pdu))
		}
		return words.Brief(out, 4)
	}
	judge(v, "hex", w.Hex, hexes(w.Hex.Value), func() (bool, string) {
		var got [][]byte
		for _, m := range a.Answers {
			got = append(got, m.PDU)
		}
		return slices.EqualFunc(got, w.Hex.Value, bytes.Equal), hexes(got)
	})
	judge(v, "reason", w.Reasons, words.Brief(w.Reasons.Value, 12), func() (bool, string) {
		return !slices.ContainsFunc(w.Reasons.Value, func(r string) bool { return !slices.Contains(a.Reasons, r) }), words.Brief(a.Reasons, 12)
	})
}

// judgeEach checks what must hold of every answer.
func (a *answers) judgeEach(v *Verdict, w *scenario.Answer) {
	judge(v, "error", w.Error, w.Error.Value, func() (bool, string) {
		return a.every(func(d *digest) bool { return d.Cause == w.Error.Value || refusesAll(&d.Digest, w.Error.Value) })
	})
	judge(v, "message", w.Message, w.Message.Value, func() (bool, string) {
		return a.every(func(d *digest) bool { return d.Name == w.Message.Value })
	})
	var wanted []string
	for _, p := range wire.Protocols {
		if ids, sent := w.Diagnostics.Value[p]; sent {
			wanted = append(wanted, "IE "+words.Brief(ids, 12))
		}
	}
	judge(v, "diagnostics", w.Diagnostics, strings.Join(slices.Compact(wanted), " or "), func() (bool, string) {
		return a.every(func(d *digest) bool {
			var got []ap.ProtocolIEID
			for _, ie := range d.Diagnostics {
				got = append(got, ie.ID)
			}
			slices.Sort(got)
			return slices.Equal(got, w.Diagnostics.Value[d.protocol])
		})
	})
}

// every reports whether each receiver answered and each answer is good; if not, it describes the first that is not.
func (a *answers) every(good func(*digest) bool) (bool, string) {
	answered, owed := 0, a.Reached
	if a.Routed {
		owed = a.requests
	}
	for i := range a.digests {
		if a.Routed && a.digests[i].Role != wire.NoCells {
			continue
		}
		if answered++; !good(&a.digests[i]) {
			return false, a.describeOne(i)
		}
	}
	if answered == 0 && owed == 0 {
		return false, "no answer, as the request reached no eNB"
	} else if answered < owed {
		return false, fmt.Sprintf("%d answers from %d receivers", answered, owed)
	}
	return true, ""
}

func (a *answers) describeOne(i int) string {
	text := fmt.Sprintf("%s from %s", a.digests[i].Name, a.Answers[i].From.Name)
	if result := a.digests[i].Result(a.Network); result != "" {
		text += " (" + result + ")"
	}
	return text
}

func (a *answers) describe() string {
	if len(a.digests) == 0 {
		return "no answer"
	}
	return a.describeOne(0)
}

func (a *answers) runs(ref cells.Ref) bool { return a.Includes == nil || a.Includes(ref.ENB) }

func (a *answers) labels(refs []cells.Ref) (labels []string) {
	for _, ref := range refs {
		labels = append(labels, a.Network.Label(ref))
	}
	return labels
}

// briefCells is how many cells a check names.
const briefCells = 8

func (a *answers) brief(refs []cells.Ref) string {
	return words.FirstOf(a.labels(refs[:min(len(refs), briefCells)]), len(refs))
}

func (a *answers) judgeCells(v *Verdict, key string, w scenario.Want[[]cells.Ref], role wire.Role) {
	want := slices.DeleteFunc(slices.Clone(w.Value), func(r cells.Ref) bool { return !a.runs(r) })
	judge(v, key, w, a.brief(want), func() (bool, string) { return a.sameCells(want, role) })
}

// sameCells reports whether the answers list exactly these cells in this role. There may be a million, so it names only a few.
func (a *answers) sameCells(want []cells.Ref, role wire.Role) (bool, string) {
	if role == wire.Completed || role == wire.Cancelled { // a response is owed even with no list
		if ok, got := a.every(func(d *digest) bool {
			return d.Role == role || a.Routed && d.Accepted
		}); !ok {
			return false, got
		}
	}
	wanted := slices.Clone(want)
	slices.SortFunc(wanted, cells.Ref.Compare)
	wanted = slices.Compact(wanted)
	seen, strangers, next := make([]bool, len(wanted)), map[cells.CGI]bool{}, 0
	place := func(id cells.CGI) (int, bool) {
		if next < len(wanted) && a.Network.Cell(wanted[next]).CGI() == id { // answers mostly come in order
			return next, true
		} else if ref, known := a.Network.FindCGI(id); known {
			return slices.BinarySearchFunc(wanted, ref, cells.Ref.Compare)
		}
		return 0, false
	}
	var got, extra []string
	listed := 0
	for d := range a.digests {
		for i := 0; a.digests[d].Role == role && i < len(a.digests[d].Cells); i++ {
			id := a.digests[d].Cells[i].CGI
			switch at, isWanted := place(id); {
			case isWanted && seen[at], !isWanted && strangers[id]:
				continue
			case isWanted:
				seen[at], next = true, at+1
			default:
				if strangers[id] = true; len(extra) < briefCells {
					extra = append(extra, wire.Label(a.Network, id))
				}
			}
			if listed++; listed <= briefCells {
				got = append(got, wire.Label(a.Network, id))
			}
		}
	}
	var missing []cells.Ref
	for i, ref := range wanted {
		if !seen[i] {
			missing = append(missing, ref)
		}
	}
	text := words.FirstOf(got, listed)
	if listed > briefCells || len(want) > briefCells {
		text += fmt.Sprintf(" (missing: %s; not expected: %s)", a.brief(missing), words.FirstOf(extra, len(strangers)))
	}
	return len(strangers)+len(missing) == 0, text
}

func (a *answers) judgeCancelled(v *Verdict, w scenario.Want[[]scenario.Cancelled]) {
	var refs []cells.Ref
	var labels []string
	counts := map[cells.CGI]scenario.Count{}
	for _, c := range w.Value {
		if !a.runs(c.Cell) {
			continue
		}
		refs, labels = append(refs, c.Cell), append(labels, a.Network.Label(c.Cell))
		if c.Broadcasts.Given {
			counts[a.Network.Cell(c.Cell).CGI()] = c.Broadcasts.Value
			labels[len(labels)-1] += " after " + c.Broadcasts.Value.String()
		}
	}
	judge(v, "cancelled", w, words.Brief(labels, 8), func() (bool, string) {
		for _, d := range a.digests {
			for _, c := range d.Cells {
				if count, given := counts[c.CGI]; given && d.Role == wire.Cancelled && !count.Holds(int64(c.Broadcasts)) {
					return false, fmt.Sprintf("%s after %d", wire.Label(a.Network, c.CGI), c.Broadcasts)
				}
			}
		}
		return a.sameCells(refs, wire.Cancelled)
	})
}
