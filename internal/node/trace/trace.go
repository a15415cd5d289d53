// Package trace is what any node reports: the messages on its links, and its decisions.
package trace

import (
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// Role is the kind of a network node.
type Role uint8

// The roles, from the top of a ladder diagram's left to its right.
const (
	CBC Role = iota
	MME
	AMF
	ENB // or a gNB
	RNC
)

func (r Role) String() string { return [...]string{"CBC", "MME", "AMF", "eNB", "RNC"}[r] }

// Node is one end of a link.
type Node struct {
	Role  Role
	Index int    // from 0, among the nodes of its role; captures derive addresses from it
	Name  string // as people see it: "eNB 411"
}

// TheCBC is the only CBC of a simulated network.
var TheCBC = Node{Role: CBC, Name: "CBC"}

// PoolMME returns MME i of a pool, from 0.
func PoolMME(i int) Node { return Node{MME, i, "MME " + strconv.Itoa(i+1)} }

// PoolAMF returns AMF i of a pool, from 0.
func PoolAMF(i int) Node { return Node{AMF, i, "AMF " + strconv.Itoa(i+1)} }

// Message is a PDU on a link, at the time that it was sent.
type Message struct {
	At       cells.Time
	Protocol *wire.Protocol
	From, To Node
	PDU      []byte
}

// Decision is something that a node did or did not do, and why.
type Decision struct {
	At      cells.Time
	Node    Node
	Cell    pws.Optional[cells.Ref]
	Warning pws.Optional[pws.ID]
	// Reason is one of its node's Reasons.
	Reason, Clause, Text string
	// Attention says that the sender probably meant something else.
	Attention bool
}

// Reason is a kind of decision.
type Reason struct {
	Name      string
	Attention bool
}

// Reasons collects the names of a node's kinds of decision.
type Reasons []string

// Define adds a reason.
func (all *Reasons) Define(name string, attention bool) Reason {
	*all = append(*all, name)
	return Reason{name, attention}
}
