package view

import (
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/explain"
)

// maxChildren is how many items of a list in a PDU are shown.
const maxChildren = 200

// Decode explains a PDU as eNBs with these options read it, with long lists cut short.
func Decode(proto string, pdu []byte, o enb.Options) (*explain.Result, error) {
	format, err := explain.ParseFormat(proto)
	if err != nil {
		return nil, err
	}
	r := format.Decode(pdu, explain.Options{Options: wire.Options{Release: o.Release, Lenient: o.Lenient}})
	r.Fields, r.Hex = prune(r.Fields), ""
	return r, nil
}

func prune(nodes []ap.Node) []ap.Node {
	if more := len(nodes) - maxChildren; more > 0 {
		nodes = append(nodes[:maxChildren], ap.Leaf("items not shown", more))
	}
	for i := range nodes {
		nodes[i].Children = prune(nodes[i].Children)
	}
	return nodes
}
