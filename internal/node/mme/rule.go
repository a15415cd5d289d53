package mme

import (
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// Rule is a way to misbehave towards CBCs, and when to. ParseRules makes them.
type Rule struct {
	// Used counts what it has been applied to.
	Used int
	text string

	on          Event
	messageID   pws.Optional[pws.MessageIdentifier]
	serial      pws.Optional[pws.SerialNumber]
	node        pws.Optional[trace.Node]
	skip, count int // a count of 0 is no limit

	answer      answer
	cause       sbcap.Cause
	diagnostics []ap.IEDiagnostic
	unknownTAIs []tai
	forward     bool
	late        cells.Time

	noIndication bool
	repeats      int
	corruption   corruption
	victim       ap.ProtocolIEID
}

// Event is a set of the things that a rule can apply to.
type Event uint8

// The events: either request, with the indications that follow it, and either indication of an eNB's.
const (
	OnWrite Event = 1 << iota
	OnStop
	OnRestart
	OnFailure

	onRequests = OnWrite | OnStop
)

var eventNames = []string{"write", "stop", "restart", "failure"}

// answer is what a request gets.
type answer uint8

const (
	truthful answer = iota
	silent
	dropped
	withCause
	withError
)

type corruption uint8

const (
	sound corruption = iota
	unknownIE
	cut
	misordered
	missingIE
	falseIE
)

var corruptionNames = []string{"unknown-ie", "cut", "order", "missing", "value"}

// Limits of rules.
const (
	MaxRules   = 100
	maxLate    = 10 * time.Minute
	maxRepeats = 100
	maxListed  = 256 // IEs or TAIs
	maxNumber  = 1 << 30
)

func (r *Rule) String() string { return r.text }

// IsFor reports whether the rule applies at a node.
func (r *Rule) IsFor(n trace.Node) bool {
	return !r.node.Present || r.node.Value.Role == n.Role && r.node.Value.Index == n.Index
}

func (r *Rule) fits(e Event, id pws.Optional[pws.ID]) bool {
	return r.on&e != 0 && (r.count == 0 || r.Used < r.count) &&
		(!r.messageID.Present || r.messageID.Value == id.Value.MessageIdentifier) && (!r.serial.Present || r.serial.Value == id.Value.SerialNumber)
}

func (r *Rule) forwards() bool { return r.answer == truthful || r.forward }

func (r *Rule) altersIndications() bool {
	return r.repeats > 0 || r.corruption != sound || r.noIndication
}
