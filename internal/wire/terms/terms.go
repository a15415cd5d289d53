// Package terms holds the words and clauses in which 4G and 5G differ, so that one explanation serves both.
package terms

import (
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Terms are those of one kind of node.
type Terms struct {
	Node string
	Interface
	Radio
}

// Interface is the words of S1 or of NG.
type Interface struct {
	// Peer is the core's node. Kill and Killed are for stopping a warning.
	Peer, Setup, Kill, Killed string
	// Spec is the protocol's, and the rest are clauses of it.
	Spec, WriteReplace, Abnormal, AreaList, Cancel, Restart, Failure string
	SetupRefused, Reset, Update, ErrorIndication                     string
	OverloadStart, OverloadStop                                      string
}

// Radio is the words of LTE or of NR.
type Radio struct {
	// The three warning SIBs, and the clause that defines them.
	Primary, Secondary, CMAS, SIBs string
}

// The interfaces.
var (
	S1 = Interface{Peer: "MME", Setup: "S1 Setup", Kill: "kill", Killed: "killed", Spec: "TS 36.413",
		WriteReplace: "TS 36.413 8.12.1.2", Abnormal: "TS 36.413 8.12.1.3", AreaList: "TS 36.413 9.2.1.46",
		Cancel: "TS 36.413 8.12.2.2", Restart: "TS 36.413 8.12.3", Failure: "TS 36.413 8.12.4",
		SetupRefused: "TS 36.413 8.7.3.3", Reset: "TS 36.413 8.7.1", Update: "TS 36.413 8.7.5", ErrorIndication: "TS 36.413 8.7.2",
		OverloadStart: "TS 36.413 8.7.6", OverloadStop: "TS 36.413 8.7.7"}
	NG = Interface{Peer: "AMF", Setup: "NG Setup", Kill: "cancel", Killed: "cancelled", Spec: "TS 38.413",
		WriteReplace: "TS 38.413 8.9.1.2", Abnormal: "TS 38.413 8.9.1.4", AreaList: "TS 38.413 9.3.1.37",
		Cancel: "TS 38.413 8.9.2.2", Restart: "TS 38.413 8.9.3", Failure: "TS 38.413 8.9.4",
		SetupRefused: "TS 38.413 8.7.1.3", Reset: "TS 38.413 8.7.4", Update: "TS 38.413 8.7.3", ErrorIndication: "TS 38.413 8.7.5",
		OverloadStart: "TS 38.413 8.7.7", OverloadStop: "TS 38.413 8.7.8"}
)

// The kinds of node.
var (
	ENB   = &Terms{"eNB", S1, Radio{"SIB10", "SIB11", "SIB12", "TS 36.331 6.3.1"}}
	NgENB = &Terms{"ng-eNB", NG, ENB.Radio}
	GNB   = &Terms{"gNB", NG, Radio{"SIB6", "SIB7", "SIB8", "TS 38.331 6.3.1"}}
)

// Of returns a node's terms.
func Of(e *cells.ENB) *Terms {
	switch {
	case e.NG == nil:
		return ENB
	case e.IsGNB():
		return GNB
	}
	return NgENB
}

// Clause cites a clause that S1AP and NGAP number alike, as they do all of clause 10.
func (i *Interface) Clause(number string) string { return i.Spec + " " + number }

// Warning returns the names of the three warning SIBs, in order.
func (r *Radio) Warning() [cells.WarningSIs]string {
	return [...]string{r.Primary, r.Secondary, r.CMAS}
}

// Count says how many nodes of each kind a network has, as in "2 eNBs, 1 gNB".
func Count(n *cells.Network) string {
	enbs, ngENBs, gnbs := n.Nodes()
	var kinds []string
	for i, count := range [...]int{enbs, ngENBs, gnbs} {
		if count > 0 {
			kinds = append(kinds, words.Plural(count, [...]*Terms{ENB, NgENB, GNB}[i].Node))
		}
	}
	return strings.Join(kinds, ", ")
}

// Noun returns what a network's nodes are called together: their kind, or "node" if they differ.
func Noun(n *cells.Network) string {
	switch enbs, ngENBs, gnbs := n.Nodes(); len(n.ENBs()) {
	case enbs:
		return ENB.Node
	case ngENBs:
		return NgENB.Node
	case gnbs:
		return GNB.Node
	}
	return "node"
}
