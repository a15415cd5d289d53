package scenario

import (
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// RAT is a radio access technology. It is the seam between LTE and whatever runs beside it: this
// package, sim and expect each have an interface for it, and umts*.go holds all that UMTS adds.
type RAT uint8

// The technologies.
const (
	LTE RAT = iota // and NR, whose nodes are in the same network
	UMTS
)

// dialect reads what a RAT adds to each mapping of a file. Its keys are embedded in the mapping's.
type dialect interface {
	// part reports whether the RAT has a part in the network, and whether that is without mistakes.
	part(f form.Field[networkKeys], n *Network) (given, sound bool)
	// step sets s.RAT and reads the step if it is for this RAT, and otherwise refuses the RAT's keys in it.
	step(f form.Field[stepKeys], action string, s *Step) []ap.Spec
	answer(f form.Field[answerKeys], action string, s *Step, a *Answer)
	// air sets a.RAT if the expectation is about this RAT.
	air(f form.Field[airKeys], a *Air)
	reasons() []string
}

func (l *loader) dialects() []dialect { return []dialect{umts{l}} }
