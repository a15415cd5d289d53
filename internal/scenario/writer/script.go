// Package writer writes scenario files: the reverse of package scenario.
package writer

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/s1ap"
)

// Scenario is what to write. Whatever is zero is left out.
type Scenario struct {
	Comment           string // at the top of the file; it may have several lines
	Name, Description string
	Duration          cells.Time
	Network           Network
	Core              Map
	Handsets          []Map
	Steps             []Step
	Expect            []Map
}

// Step is one thing that happens. It has one of Request, PDU, Fail, Restart and Keys.
type Step struct {
	Comment  string // above the step; it may have several lines
	At       cells.Time
	MME, AMF int // which of each pool, from 0
	// To is the kind of node that PDU is for, and so its protocol; nil is eNBs. A Request goes to every kind.
	To   *terms.Terms
	ENBs []string // labels, or "concerned"; nil is all
	// Request and PDU are written with readable keys where those give the same bytes, and in hex otherwise.
	Request       s1ap.Message
	PDU           []byte
	Fail, Restart []string // labels of cells
	Keys          Map      // what it does, in a scenario's own keys
	Expect        Map
}

// YAML returns the scenario's file.
func (s *Scenario) YAML() ([]byte, error) {
	var top Map
	if s.Name != "" {
		top = top.With("name", Text(s.Name))
	}
	if s.Description != "" {
		top = top.With("description", Text(s.Description))
	}
	if s.Duration != 0 {
		top = top.With("duration", Word(s.Duration))
	}
	network, err := s.Network.value()
	if err != nil {
		return nil, err
	}
	top = top.With("network", network)
	if s.Core != nil {
		top = top.With("core", s.Core)
	}
	var steps List
	for i, step := range s.Steps {
		m, err := step.keys(&s.Network)
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
		steps = append(steps, block{m, step.Comment})
	}
	for _, e := range []Entry{{Key: "handsets", Value: listOf(s.Handsets)}, {Key: "steps", Value: steps}, {Key: "expect", Value: listOf(s.Expect)}} {
		if len(e.Value.(List)) > 0 {
			top = append(top, e)
		}
	}
	var w writer
	w.comment("", s.Comment)
	w.entries("", "", top)
	return w.Bytes(), nil
}

func listOf(maps []Map) (l List) {
	for _, m := range maps {
		l = append(l, m)
	}
	return l
}

func (s *Step) keys(n *Network) (Map, error) {
	m := Map{}.With("at", Word(s.At))
	if s.MME > 0 {
		m = m.With("mme", Word(s.MME+1))
	}
	if s.AMF > 0 {
		m = m.With("amf", Word(s.AMF+1))
	}
	to := cmp.Or(s.To, terms.ENB)
	if s.PDU != nil && n.hasNG() {
		m = m.With("to", Word(strings.ReplaceAll(strings.ToLower(to.Node), "-", "_")))
	}
	if len(s.ENBs) == 1 {
		m = m.With("enb", Word(s.ENBs[0]))
	} else if len(s.ENBs) > 1 {
		m = m.With("enb", Words(s.ENBs))
	}
	switch {
	case s.Keys != nil:
		m = append(m, s.Keys...)
	case s.Request != nil && n.hasNG():
		entry, ok := n.readable(s.Request)
		if !ok {
			return nil, fmt.Errorf("a scenario has no keys for this %s", s1ap.Name(s.Request.Type()))
		}
		m = append(m, entry)
	case s.PDU != nil && to != terms.ENB:
		m = append(m, n.ngRequest(s.PDU))
	case s.Request != nil:
		pdu, err := s1ap.Codec{Release: n.Release}.Append(nil, s.Request)
		if err != nil {
			return nil, err
		}
		m = append(m, n.request(pdu))
	case s.PDU != nil:
		m = append(m, n.request(s.PDU))
	case len(s.Fail) > 0:
		m = m.With("fail", Map{}.With("cells", Words(s.Fail)))
	case len(s.Restart) > 0:
		m = m.With("restart", Map{}.With("cells", Words(s.Restart)))
	default:
		return nil, errors.New("it has no request, and no cells to fail or restart")
	}
	if len(s.Expect) > 0 {
		m = m.With("expect", s.Expect)
	}
	return m, nil
}
