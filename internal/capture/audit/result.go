package audit

import (
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Result is what an audit found. Each cells.Time in it is on that cell's air, counted from about Origin.
type Result struct {
	Origin    time.Time // the first timestamp
	AirFrames int
	Messages  int      // of the links, about warnings or the eNBs' identities
	Sources   []string // the names of the captures, if Read was used
	Cells     []*Cell
	// Notes say what was lost or left out.
	Notes []string
}

// Violations counts the findings that are violations.
func (r *Result) Violations() (n int) {
	for _, c := range r.Cells {
		for _, f := range c.Findings {
			if f.Level == Violation {
				n++
			}
		}
	}
	return n
}

// Cell is one cell as one capture shows it.
type Cell struct {
	Name   string
	Source int                     // the first that has its air
	Number int                     // as in its Frames
	CGI    pws.Optional[cells.CGI] // absent with no SIB1
	NR     bool
	Phone  bool // a handset logged it
	// SIB1 is the one that listed the most warning SIBs, and SIB2 the last. Either may be nil.
	SIB1 *sib.SIB1
	SIB2 *sib.SIB2
	// Radio is the default settings, or the network's, with all that those two SIBs show.
	Radio cells.Radio
	// PagingKnown says that Radio's paging settings are from SIB2, NR's SIB1 or the network.
	PagingKnown bool
	SFNOffset   cells.SFN // at time 0
	// Speed is how many times as fast as the timestamps the air ran.
	Speed       float64
	From, Until cells.Time // when it was heard
	// Missing is how much of that time the capture is known to lack.
	Missing cells.Time
	Frames  int
	Pages   int // with a warning's flag

	// Warnings are those that it sent or owed, in order. One that was requested again after its end is here again.
	Warnings []*Warning
	Omitted  int       // older warnings, which are in Findings and Verdicts only
	Findings []Finding // one for each rule, the violations first
	Verdicts Verdicts
}

// Warning is what one cell did with one warning.
type Warning struct {
	pws.ID
	NR        bool // its SIBs are NR's
	Requested pws.Optional[cells.Time]
	Stopped   pws.Optional[cells.Time] // by a Kill or a replacement
	// Began is when it was requested of this cell, or else its first frame.
	Began    cells.Time
	Primary  Primary
	Text     Text
	Findings []Finding
	Verdicts Verdicts
}

// Airing is when a primary or a text was on the air, and who got it.
type Airing struct {
	Frames int // 0 if it was never sent
	// Passes counts the whole passes of a text, or the SI windows that held a primary.
	Passes              int
	First, Last         cells.Time
	FirstTime, LastTime time.Time // the timestamps of those two
	// Delays has one entry for each of the 1,024 paging identities that got it. They count from
	// the warning's Began. It is nil if handsets could not be followed.
	Delays *tally.Histogram
}

// Primary is the primary notification.
type Primary struct {
	Airing
	WarningType  pws.WarningType
	SecurityInfo []byte
}

// Text is the secondary or CMAS notification. What it holds is known once Passes is above 0.
type Text struct {
	Airing
	SIB                   sib.Type
	Segments              int
	DataCodingScheme      pws.Optional[pws.DataCodingScheme]
	Contents, Coordinates []byte
	// Text is absent if the contents cannot be shown as text.
	Text     pws.Optional[string]
	Language string
}

// Place is a frame of the capture.
type Place struct {
	Source int // as given to Add
	Frame  int
}

// Level is how much a finding weighs.
type Level string

// The levels.
const (
	Violation Level = "violation"
	Note      Level = "note"
)

// Finding is a fault. Its place, time and sentence are those of its first case.
type Finding struct {
	Rule   Rule
	Level  Level
	Clause string
	Count  int
	Place
	At       cells.Time
	Warning  pws.Optional[pws.ID]
	Sentence string
	Remedy   string // what to change; "" if the sentence says it
}

// Verdict is how one rule came out. It has passed only if there was something to judge, and all of that was judged.
type Verdict struct {
	Rule   Rule
	Status expect.Status
	// Reason says why it was not judged.
	Reason string
	// Idle says that the rule had nothing to judge, and lacked no evidence.
	Idle bool
}

// Verdicts has one entry for each of Rules, in that order.
type Verdicts []Verdict

// Of returns the verdict of one of Rules.
func (v Verdicts) Of(r Rule) Verdict { return v[slices.Index(Rules(), r)] }

// Kind is what a Frame holds.
type Kind uint8

// The kinds.
const (
	PageFrame Kind = iota
	SIB1Frame
	SIFrame
)

// Frame is a frame for a timeline. It is valid until the callback returns, and its slices must not be changed.
type Frame struct {
	Cell     int // its Number
	At       cells.Time
	Kind     Kind
	PDU      []byte
	Primary  *sib.SIB10
	Segments []sib.Segment
	NR       bool
}
