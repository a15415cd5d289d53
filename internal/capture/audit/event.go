package audit

import (
	"time"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// dialect is a protocol in which cells are told what to broadcast.
type dialect struct {
	*wire.Protocol
	read func(pdu []byte) *event
	ng   bool
}

var dialects = []dialect{s1Dialect, ngDialect}

type eventKind uint8

const (
	write eventKind = iota
	kill
	written
	killed
	refused
	setUp
	emptied // cells have failed or restarted
)

// event is a message between the core network and an eNB or a gNB.
type event struct {
	kind   eventKind
	stamp  stamp
	place  Place
	link   *link
	octets int

	id      pws.ID
	area    area.List
	request *request
	all     bool // a Kill of every warning
	faulty  bool // a strict receiver would refuse it
	cells   map[cells.CGI]bool
	enb     pws.Optional[cells.GlobalRANNodeID]
	// pair is a request's answer, or an answer's request.
	pair *event
}

// request is what a cell is asked to broadcast.
type request struct {
	warningType                         pws.Optional[pws.WarningType]
	dcs                                 pws.Optional[pws.DataCodingScheme]
	securityInfo, contents, coordinates []byte
	period                              cells.Time
	count                               int
	text, endless, concurrent           bool
}

func seconds(s pws.Seconds) cells.Time { return cells.Time(s) * cells.Second }

// decided applies TS 36.413 8.12.1.2, or TS 38.413 8.9.1.2.
func (q request) decided() *request {
	if q.dcs.Present && q.contents != nil {
		q.endless = q.count == 0 && q.period > 0 && q.concurrent
		q.text = q.endless || q.count == 1 || q.count > 1 && q.period > 0
	}
	return &q
}

func setOf[T any](list []T, id func(T) cells.CGI) map[cells.CGI]bool {
	set := map[cells.CGI]bool{}
	for _, item := range list {
		set[id(item)] = true
	}
	return set
}

// lists reports whether a request's answer names a cell.
func (e *event) lists(id cells.CGI) bool { return e.pair != nil && e.pair.cells[id] }

// accepted reports whether an eNB has acted on a request, or should have.
func (e *event) accepted() bool {
	if e.pair == nil {
		return !e.faulty
	}
	return e.pair.kind != refused
}

func (e *event) answers(q *event) bool {
	return q.kind <= kill && q.stamp <= e.stamp && (e.kind == refused && e.stamp-q.stamp < stamp(time.Second) || e.kind == q.kind+written && e.id == q.id)
}
