// Package enbsimtest puts enbsim in Go tests. Run runs a scenario, and StartMME gives a CBC something to talk to.
package enbsimtest

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// Result is what happened, with each list in time order. Its octets are shared: do not change them.
type Result struct {
	Answers []Answer
	Frames  []Frame
	Alerts  []Alert
}

// Answer is a PDU that a node sent towards the CBC.
type Answer struct {
	At cells.Time
	// From and To are as in "eNB 411", "MME 1", "RNC" and "CBC".
	From, To string
	// Protocol is as enbsim decode --proto has it, and Name as in "Kill Response".
	Protocol, Name string
	PDU            []byte
}

// Frame is an RRC message and the cell that sent it, as in "411/1". Package sib decodes its PDU.
type Frame struct {
	Cell string
	scheduler.Frame
}

// Alert is a primary notification or a text that handsets received whole, and did not drop as a duplicate.
type Alert struct {
	// Delay counts from the request.
	At, Delay cells.Time
	Cell      string
	// Handset names one that the scenario adds. It is empty for Identities of the cell's own 1,024.
	Handset    string
	Identities int
	Warning    pws.ID
	// SIB10 has a WarningType, and the others have Text and perhaps a Language. For an NR cell, SIB.OnNR gives the number.
	SIB            sib.Type
	WarningType    pws.WarningType
	Text, Language string
	// Withheld says why the user is not alerted, and is empty if they are.
	Withheld string
}

// Run runs a scenario file in virtual time. A mistake in the file ends the test, and each expectation
// that does not hold fails it, with its file and line.
//
// A run that is too large to show cell by cell, as one of over 64 cells is, is judged all the same.
// Its Result is empty, and the test's log says so.
func Run(t testing.TB, file string) *Result {
	t.Helper()
	s, err := scenario.Load(file)
	if err != nil {
		t.Fatal(err)
	}
	seen := &recorder{network: s.Network.Network}
	r := sim.Run(context.Background(), s, sim.Options{Observe: seen})
	for i := range r.Verdicts {
		if lines := report.Failures(r, &r.Verdicts[i]); len(lines) > 0 {
			t.Error("\n" + strings.Join(lines, "\n"))
		}
	}
	if r.Detail == nil {
		t.Logf("%s is too large for its result to list answers, frames and alerts", file)
	}
	return &seen.Result
}

// recorder is a sink that fills a Result.
type recorder struct {
	observe.Discard
	Result
	network *cells.Network
}

func (r *recorder) Message(m trace.Message) {
	if m.To.Role < m.From.Role {
		r.Answers = append(r.Answers, Answer{m.At, m.From.Name, m.To.Name, m.Protocol.Name, m.Protocol.Digest(m.PDU).Name, bytes.Clone(m.PDU)})
	}
}

func (r *recorder) Frame(f *observe.Frame) {
	r.Frames = append(r.Frames, Frame{r.network.Label(f.Cell), f.Frame})
}

func (r *recorder) Alert(a *observe.Alert) {
	r.Alerts = append(r.Alerts, Alert{a.At, a.Delay, r.network.Label(a.Cell), a.Name, a.Identities, a.ID, a.SIB, a.WarningType, a.Text, a.Language, a.Withheld})
}
