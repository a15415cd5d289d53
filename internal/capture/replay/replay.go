// Package replay turns a capture into a scenario that sends its requests again, on the network that it shows.
package replay

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/writer"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

const (
	// copyWindow is how long after a request its copies to other eNBs count as the same step.
	copyWindow = time.Second
	maxMMEs    = 256
	maxSteps   = 100_000
	// maxFacts bounds the cells, areas and copies that are remembered, at more than a scenario file holds.
	maxFacts = 4 << 20
)

// subject is what a request and its answers have in common.
type subject struct {
	kill bool
	pws.ID
}

// request is a step: one PDU and the eNBs that got it, or else cells that fail or restart.
type request struct {
	subject
	frame  int
	at     time.Duration
	mme    int
	pdu    []byte
	area   area.List
	period cells.Time
	length cells.Time // how long its broadcasts take
	to     []*peer

	failed, restarted []cells.ECGI
	// fromCBC is set for a request that was seen only on SBc-AP, which picks eNBs by tais or by enb.
	fromCBC, accepted, refused bool
	tais                       []cells.TAI
	enb                        pws.Optional[cells.GlobalENBID]
}

type copyKey struct {
	mme int
	pdu string
}

// replay collects the requests of a capture, and what it shows of the network.
type replay struct {
	wire.Options
	survey
	requests []*request
	latest   map[copyKey]int // the index of the last request with these bytes
	mmes     map[netip.AddrPort]int
	onS1     map[subject]bool
	size     int
	skipped  int
}

// Scenario returns a scenario that replays the warning requests of a capture, and notes on what it left out or made up.
func Scenario(name string, in *bufio.Reader, assume *wire.Protocol, o wire.Options) (yaml []byte, notes []string, err error) {
	r := &replay{Options: o, survey: newSurvey(o.Lenient), latest: map[copyKey]int{}, mmes: map[netip.AddrPort]int{}, onS1: map[subject]bool{}}
	summary, err := pcapread.Read(in, assume, r.add)
	if err != nil {
		return nil, nil, err
	}
	r.requests = slices.DeleteFunc(r.requests, func(q *request) bool {
		if q.refused && !r.onS1[q.subject] {
			r.skipped++
		}
		return q.fromCBC && (q.refused || r.onS1[q.subject])
	})
	if notes = summary.Notes; r.skipped > 0 {
		notes = append(notes, fmt.Sprint("requests left out, being SABP, for 5GS, or ones that an MME refuses: ", r.skipped))
	}
	first := slices.IndexFunc(r.requests, func(q *request) bool { return q.pdu != nil })
	comment, origin := "The network is inferred from the capture.", time.Duration(0)
	switch {
	case first >= 0:
		comment, origin = "The network is inferred from the capture, and the first request is at time 0.", r.requests[first].at
	case slices.ContainsFunc(r.seen, func(c *sector) bool { return c.air != nil }):
		notes = append(notes, "the capture has no warning request, so the scenario has its cells and sends them nothing")
	default:
		return nil, notes, errors.New("the capture has no S1AP or SBc-AP warning request to replay, and no SIB1")
	}
	tuner := newTuner(r.requests)
	network, err := r.network(r.requests, tuner)
	if err != nil {
		return nil, notes, fmt.Errorf("the eNBs of the capture do not make one network: %w", err)
	}
	if r.invented > 0 {
		notes = append(notes, fmt.Sprint("cells made up, where the capture names none: ", r.invented))
	}
	notes = append(notes, tuner.report(network)...)
	s := r.script(network, origin)
	s.Name, s.Comment = "Replay of "+name, comment
	for _, note := range notes {
		s.Comment += "\nNote: " + note
	}
	if yaml, err = s.YAML(); err == nil && len(yaml) > form.MaxFileSize {
		err = errTooLarge
	}
	return yaml, notes, err
}

var errTooLarge = fmt.Errorf("a replay is limited to %d steps and %d MiB, and this capture needs more; cut it down with editcap",
	maxSteps, form.MaxFileSize>>20)

func (r *replay) add(m *pcapread.Message) error {
	switch {
	case m.Channel != pcapread.Link:
		r.heard(m, len(r.requests) > 0)
	case m.Protocol == wire.S1AP:
		r.s1(m)
	case m.Protocol == wire.SBcAP:
		r.sbc(m)
	case len(m.PDU) > 1 && m.PDU[0] == 0 && m.PDU[1] <= 1: // SABP's Write-Replace and Kill
		r.skipped++
	}
	if len(r.requests) > maxSteps || r.size > 4*form.MaxFileSize || r.facts > maxFacts {
		return errTooLarge
	}
	return nil
}

func newRequest(m *pcapread.Message, pdu []byte, decoded s1ap.Message) *request {
	q := &request{frame: m.Frame, at: m.At, pdu: pdu}
	switch d := decoded.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		q.ID, q.area = d.ID, d.WarningAreaList
		q.period = cells.Time(d.Period()) * cells.Second
		q.length = q.period * cells.Time(d.NumberOfBroadcastsRequested)
	case *s1ap.KillRequest:
		q.subject, q.area = subject{true, d.ID}, d.WarningAreaList
	}
	return q
}

func (r *replay) s1(m *pcapread.Message) {
	decoded, report := s1ap.Codec{Release: r.Release, Lenient: true}.Decode(m.PDU)
	h := report.Header
	if !report.HasHeader || h.Kind != s1ap.InitiatingMessage || h.Procedure != s1ap.ProcedureWriteReplaceWarning && h.Procedure != s1ap.ProcedureKill {
		r.answer(m.From, decoded)
		r.outage(m, decoded)
		return
	}
	mme, known := r.mmes[m.From]
	if !known {
		mme = len(r.mmes) % maxMMEs
		r.mmes[m.From] = mme
	}
	to, key := r.peer(m.To), copyKey{mme, string(m.PDU)}
	// A copy joins an earlier step only if that keeps the order in which its eNB got its requests.
	i, seen := r.latest[key]
	if !seen || i < to.nextStep || m.At-r.requests[i].at > copyWindow {
		q := newRequest(m, bytes.Clone(m.PDU), decoded)
		i, q.mme, r.onS1[q.subject] = len(r.requests), mme, true
		r.requests, r.latest[key], r.size = append(r.requests, q), i, r.size+len(m.PDU)
	}
	r.requests[i].to, to.nextStep = append(r.requests[i].to, to), i+1
	r.facts++
}

// outage adds a step for an indication, which an eNB sends to each of its MMEs.
func (r *replay) outage(m *pcapread.Message, decoded s1ap.Message) {
	q := &request{frame: m.Frame, at: m.At}
	switch d := decoded.(type) {
	case *s1ap.PWSFailureIndication:
		q.failed = d.Cells
	case *s1ap.PWSRestartIndication:
		q.restarted = d.Cells
	default:
		return
	}
	if !r.repeatsLast(m) {
		r.requests = append(r.requests, q)
	}
}

// repeatsLast reports whether a message is a copy of that of the last step, and otherwise notes it as the next.
func (r *replay) repeatsLast(m *pcapread.Message) bool {
	key := copyKey{-1, string(m.PDU)}
	if i, seen := r.latest[key]; seen && i == len(r.requests)-1 && m.At-r.requests[i].at <= copyWindow {
		return true
	}
	r.latest[key], r.size = len(r.requests), r.size+len(m.PDU)
	return false
}

func labels(n *cells.Network, ids []cells.ECGI) (found []string) {
	for _, id := range ids {
		if ref, ok := n.Find(id); ok {
			found = append(found, n.Label(ref))
		}
	}
	return found
}

func (r *replay) sbc(m *pcapread.Message) {
	decoded, report := sbcap.Codec{Release: r.SBcRelease, Lenient: r.Lenient}.Decode(m.PDU)
	var forwarded s1ap.Message
	var delivery sbcap.Delivery
	var enb pws.Optional[cells.GlobalENBID]
	switch d := decoded.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		forwarded, delivery, enb = d.S1AP(), d.Delivery, d.GlobalENBID
	case *sbcap.StopWarningRequest:
		forwarded, delivery = d.S1AP(), d.Delivery
	case *sbcap.WriteReplaceWarningResponse:
		r.respond(subject{false, d.ID}, d.Cause)
	case *sbcap.StopWarningResponse:
		r.respond(subject{true, d.ID}, d.Cause)
	case *sbcap.WriteReplaceWarningIndication:
		r.results(nil, d.BroadcastScheduledAreaList)
	case *sbcap.StopWarningIndication:
		r.results(nil, d.BroadcastCancelledAreaList)
	case *sbcap.PWSRestartIndication:
		r.restart(nil, d.GlobalENBID, d.Cells, d.TAIs, d.EAIs)
	case nil:
		if h := report.Header; report.HasHeader && h.Kind == s1ap.InitiatingMessage && h.Procedure <= sbcap.ProcedureStopWarning {
			r.skipped++
		}
	}
	if forwarded == nil {
		return
	}
	pdu, err := s1ap.Codec{Release: r.Release}.Append(nil, forwarded)
	if err != nil || report.Err() != nil || delivery.RATSelector5GS {
		r.skipped++
		return
	}
	if r.repeatsLast(m) { // a CBC sends the same bytes to each of its MMEs
		return
	}
	q := newRequest(m, pdu, forwarded)
	q.fromCBC, q.tais, q.enb = true, delivery.ListOfTAIs, enb
	r.requests = append(r.requests, q)
}

// respond marks the last request of a subject as refused, unless an MME has accepted it.
func (r *replay) respond(s subject, cause sbcap.Cause) {
	const recent = 1024
	for _, q := range slices.Backward(r.requests[max(0, len(r.requests)-recent):]) {
		if q.fromCBC && q.subject == s {
			q.accepted = q.accepted || cause == sbcap.CauseMessageAccepted
			q.refused = !q.accepted
			return
		}
	}
}

func (r *replay) script(n *cells.Network, origin time.Duration) *writer.Scenario {
	const settle, longest = 60 * cells.Second, 24 * 3600 * cells.Second
	s := &writer.Scenario{Network: writer.Network{Cells: n, Release: r.Release, Lenient: r.Lenient}}
	directory := area.NewDirectory(n)
	var at cells.Time
	for _, q := range r.requests {
		// A capture's clock may step back, and the order of its frames is what counts.
		at = min(max(at, cells.TimeOf(q.at-origin)), scenario.MaxDuration-longest-settle)
		step := writer.Step{At: at, MME: q.mme, PDU: q.pdu, Comment: fmt.Sprint("Frame ", q.frame)}
		if step.Fail, step.Restart = labels(n, q.failed), labels(n, q.restarted); q.pdu == nil && len(step.Fail)+len(step.Restart) == 0 {
			continue
		}
		if q.fromCBC {
			step.Comment += ", converted from SBc-AP"
		} else if len(q.to) > 1 {
			step.Comment += fmt.Sprintf(", the first of %d copies", len(q.to))
		}
		if targets := targets(q, n, directory); len(targets) < len(n.ENBs()) {
			for _, e := range targets {
				step.ENBs = append(step.ENBs, n.ENBLabel(e))
			}
		}
		s.Steps, s.Duration = append(s.Steps, step), max(s.Duration, at+min(q.length, longest)+settle)
	}
	return s
}

// targets returns the eNBs that got a request, ascending.
func targets(q *request, n *cells.Network, directory *area.Directory) (found []int) {
	add := func(id cells.GlobalENBID) {
		if i, ok := n.FindENB(id); ok {
			found = append(found, i)
		}
	}
	for _, p := range q.to {
		for _, e := range p.enbs {
			add(e.id)
		}
	}
	if q.enb.Present {
		add(q.enb.Value)
	} else if len(q.tais) > 0 {
		found = slices.Clone(directory.ENBs(area.List{TAIs: q.tais}))
	}
	slices.Sort(found)
	return slices.Compact(found)
}
