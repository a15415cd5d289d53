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
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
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
	// kind is the nodes that it is for. On NG, where it may reach both kinds, it is the likelier.
	kind   *terms.Terms
	frame  int
	at     time.Duration
	mme    int
	pdu    []byte
	area   area.List
	period cells.Time
	length cells.Time // how long its broadcasts take
	to     []*peer

	failed, restarted []cells.CGI
	// fromCBC is set for a request that was seen only on SBc-AP, which picks eNBs by tais or by enb.
	fromCBC, accepted, refused bool
	tais                       []tai
	enb                        pws.Optional[nodeID]
}

func (q *request) ng() bool { return q.kind == terms.GNB || q.kind == terms.NgENB }

func (q *request) areaTAIs() []tai { return append(widened(q.area.TAIs), q.area.TAIs5GS...) }

type copyKey struct {
	mme int
	ng  bool
	pdu string
}

// replay collects the requests of a capture, and what it shows of the network.
type replay struct {
	wire.Options
	survey
	requests   []*request
	latest     map[copyKey]int // the index of the last request with these bytes
	mmes, amfs map[netip.AddrPort]int
	onS1, onNG map[subject]bool
	size       int
	skipped    int
}

// Scenario returns a scenario that replays the warning requests of a capture, and notes on what it left out or made up.
func Scenario(name string, in *bufio.Reader, assume *wire.Protocol, o wire.Options) (yaml []byte, notes []string, err error) {
	r := &replay{Options: o, survey: newSurvey(o.Lenient), latest: map[copyKey]int{}, mmes: map[netip.AddrPort]int{}, amfs: map[netip.AddrPort]int{},
		onS1: map[subject]bool{}, onNG: map[subject]bool{}}
	summary, err := pcapread.Read(in, assume, r.add)
	if err != nil {
		return nil, nil, err
	}
	r.requests = slices.DeleteFunc(r.requests, func(q *request) bool {
		// A request with no 5GS IE may have gone to either core network.
		forwarded := r.onNG[q.subject] || !q.ng() && r.onS1[q.subject]
		if q.refused && !forwarded {
			r.skipped++
		}
		return q.fromCBC && (q.refused || forwarded)
	})
	if notes = summary.Notes; r.skipped > 0 {
		notes = append(notes, fmt.Sprint("requests left out, being SABP, or ones that an MME or an AMF refuses: ", r.skipped))
	}
	first := slices.IndexFunc(r.requests, func(q *request) bool { return q.pdu != nil })
	comment, origin := "The network is inferred from the capture.", time.Duration(0)
	switch {
	case first >= 0:
		comment, origin = "The network is inferred from the capture, and the first request is at time 0.", r.requests[first].at
	case slices.ContainsFunc(r.seen, func(c *sector) bool { return c.air != nil }):
		notes = append(notes, "the capture has no warning request, so the scenario has its cells and sends them nothing")
	default:
		return nil, notes, errors.New("the capture has no S1AP, NGAP or SBc-AP warning request to replay, and no SIB1")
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
	case m.Protocol == wire.NGAP:
		r.ngap(m)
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
	q := &request{kind: terms.ENB, frame: m.Frame, at: m.At, pdu: pdu}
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
		r.answer(end{m.From, false}, decoded)
		switch d := decoded.(type) {
		case *s1ap.PWSFailureIndication:
			r.outage(m, cgis(d.Cells), nil)
		case *s1ap.PWSRestartIndication:
			r.outage(m, nil, cgis(d.Cells))
		}
		return
	}
	r.sent(m, false, func() *request { return newRequest(m, bytes.Clone(m.PDU), decoded) })
}

// sent takes a request on its way to a node. It calls decode unless the request is a copy.
func (r *replay) sent(m *pcapread.Message, ng bool, decode func() *request) {
	pool, subjects := r.mmes, r.onS1
	if ng {
		pool, subjects = r.amfs, r.onNG
	}
	mme, known := pool[m.From]
	if !known {
		mme = len(pool) % maxMMEs
		pool[m.From] = mme
	}
	to, key := r.peer(end{m.To, ng}), copyKey{mme, ng, string(m.PDU)}
	// A copy joins an earlier step only if that keeps the order in which its eNB got its requests.
	i, seen := r.latest[key]
	if !seen || i < to.nextStep || m.At-r.requests[i].at > copyWindow {
		q := decode()
		i, q.mme, subjects[q.subject] = len(r.requests), mme, true
		r.requests, r.latest[key], r.size = append(r.requests, q), i, r.size+len(m.PDU)
	}
	r.requests[i].to, to.nextStep = append(r.requests[i].to, to), i+1
	r.facts++
}

// outage adds a step for an indication, which an eNB sends to each of its MMEs.
func (r *replay) outage(m *pcapread.Message, failed, restarted []cells.CGI) {
	if !r.repeatsLast(m) {
		r.requests = append(r.requests, &request{frame: m.Frame, at: m.At, failed: failed, restarted: restarted})
	}
}

// repeatsLast reports whether a message is a copy of that of the last step, and otherwise notes it as the next.
func (r *replay) repeatsLast(m *pcapread.Message) bool {
	key := copyKey{-1, false, string(m.PDU)}
	if i, seen := r.latest[key]; seen && i == len(r.requests)-1 && m.At-r.requests[i].at <= copyWindow {
		return true
	}
	r.latest[key], r.size = len(r.requests), r.size+len(m.PDU)
	return false
}

func labels(n *cells.Network, ids []cells.CGI) (found []string) {
	for _, id := range ids {
		if ref, ok := n.FindCGI(id); ok {
			found = append(found, n.Label(ref))
		}
	}
	return found
}

func (r *replay) sbc(m *pcapread.Message) {
	decoded, report := sbcap.Codec{Release: r.SBcRelease, Lenient: r.Lenient}.Decode(m.PDU)
	var forwarded s1ap.Message
	var delivery sbcap.Delivery
	var inNGAP ngap.Message
	var enb, ranNode pws.Optional[nodeID]
	switch d := decoded.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		forwarded, inNGAP, delivery, ranNode = d.S1AP(), d.NGAP(), d.Delivery, d.GlobalRANNodeID
		enb = pws.Optional[nodeID]{Value: enbID(d.GlobalENBID.Value), Present: d.GlobalENBID.Present}
	case *sbcap.StopWarningRequest:
		forwarded, inNGAP, delivery = d.S1AP(), d.NGAP(), d.Delivery
	case *sbcap.WriteReplaceWarningResponse:
		r.respond(subject{false, d.ID}, d.Cause)
	case *sbcap.StopWarningResponse:
		r.respond(subject{true, d.ID}, d.Cause)
	case *sbcap.WriteReplaceWarningIndication:
		r.results(nil, d.BroadcastScheduledAreaList)
		r.results5GS(nil, d.BroadcastScheduledAreaList5GS)
	case *sbcap.StopWarningIndication:
		r.results(nil, d.BroadcastCancelledAreaList)
		r.results5GS(nil, d.BroadcastCancelledAreaList5GS)
	case *sbcap.PWSRestartIndication:
		r.restartAtCBC(d)
	case nil:
		if h := report.Header; report.HasHeader && h.Kind == s1ap.InitiatingMessage && h.Procedure <= sbcap.ProcedureStopWarning {
			r.skipped++
		}
	}
	if forwarded == nil {
		return
	}
	var q *request
	var err error
	if delivery.RATSelector5GS || ranNode.Present || len(delivery.ListOf5GSTAIs) > 0 || !delivery.WarningAreaList5GS.Everywhere() {
		q = newNGRequest(m, inNGAP)
		q.pdu, err = ngap.Append(nil, inNGAP)
		if q.kind, q.tais, q.enb = terms.NgENB, delivery.ListOf5GSTAIs, ranNode; delivery.RATSelector5GS {
			q.kind = terms.GNB
		}
	} else {
		q = newRequest(m, nil, forwarded)
		q.pdu, err = s1ap.Codec{Release: r.Release}.Append(nil, forwarded)
		q.tais, q.enb = widened(delivery.ListOfTAIs), enb
	}
	if err != nil || report.Err() != nil {
		r.skipped++
	} else if !r.repeatsLast(m) { // a CBC sends the same bytes to each of its MMEs
		q.fromCBC, r.requests = true, append(r.requests, q)
	}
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
		if q.ng() {
			step.MME, step.AMF = 0, q.mme
		}
		if step.Fail, step.Restart = labels(n, q.failed), labels(n, q.restarted); q.pdu == nil && len(step.Fail)+len(step.Restart) == 0 {
			continue
		}
		if q.fromCBC {
			step.Comment += ", converted from SBc-AP"
		} else if len(q.to) > 1 {
			step.Comment += fmt.Sprintf(", the first of %d copies", len(q.to))
		}
		s.Steps = append(s.Steps, byKind(step, q.kind, n, targets(q, n, directory))...)
		s.Duration = max(s.Duration, at+min(q.length, longest)+settle)
	}
	return s
}

// byKind returns the step once for each kind of node among its targets. With no targets it is for all of the usual kind.
func byKind(step writer.Step, usual *terms.Terms, n *cells.Network, targets []int) (steps []writer.Step) {
	if len(targets) == 0 {
		step.To = usual
		return []writer.Step{step}
	}
	enbs, ngENBs, gnbs := n.Nodes()
	for i, kind := range [...]*terms.Terms{terms.ENB, terms.NgENB, terms.GNB} {
		step.To, step.ENBs = kind, nil
		for _, e := range targets {
			if terms.Of(&n.ENBs()[e]) == kind {
				step.ENBs = append(step.ENBs, n.ENBLabel(e))
			}
		}
		switch len(step.ENBs) {
		case 0:
			continue
		case [...]int{enbs, ngENBs, gnbs}[i]:
			step.ENBs = nil
		}
		steps = append(steps, step)
	}
	return steps
}

// targets returns the eNBs that got a request, ascending.
func targets(q *request, n *cells.Network, directory *area.Directory) (found []int) {
	add := func(id nodeID) {
		if i, ok := n.FindRANNode(id); ok && q.ng() {
			found = append(found, i)
		} else if i, ok := n.FindENB(id.NgENB); ok && !q.ng() && n.ENBs()[i].NG == nil {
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
		list := area.List{TAIs5GS: q.tais}
		if !q.ng() {
			list.TAIs5GS = nil
			for _, t := range q.tais {
				list.TAIs = append(list.TAIs, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
			}
		}
		found = slices.DeleteFunc(slices.Clone(directory.ENBs(list)), func(e int) bool { return terms.Of(&n.ENBs()[e]) != q.kind })
	}
	slices.Sort(found)
	return slices.Compact(found)
}
