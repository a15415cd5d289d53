package trace

import "github.com/enbsim/enbsim/cells"

// Protocol is an application protocol between network nodes.
type Protocol uint8

// The protocols that enbsim speaks.
const (
	S1AP Protocol = iota
	SBcAP
	SABP
)

func (p Protocol) String() string { return [...]string{"s1ap", "sbcap", "sabp"}[p] }

// Role is the kind of a network node.
type Role uint8

// The roles, from the top of a ladder diagram's left to its right.
const (
	CBC Role = iota
	MME
	ENB
	RNC
)

func (r Role) String() string { return [...]string{"CBC", "MME", "eNB", "RNC"}[r] }

// Node is one end of a link.
type Node struct {
	Role  Role
	Index int    // from 0, among the nodes of its role; captures derive addresses from it
	Name  string // as people see it: "eNB 411"
}

// Message is a PDU on a link, at the time that it was sent.
type Message struct {
	At       cells.Time
	Protocol Protocol
	From, To Node
	PDU      []byte
}
