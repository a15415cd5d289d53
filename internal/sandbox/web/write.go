package web

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
)

// maxStep is the furthest that one call moves the clock.
const maxStep = 24 * time.Hour

// parse reads a body of which example shows every key.
func parse[T any](body []byte, example string) (v T, err error) {
	d := json.NewDecoder(bytes.NewReader(body))
	d.DisallowUnknownFields()
	err = d.Decode(&v)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%s cannot be this %s", cmp.Or(strings.ToLower(wrong.Field), "the body"), wrong.Value)
	} else if err == nil && !json.Valid(body) {
		err = errors.New("there is more after the object")
	}
	if err != nil {
		err = fmt.Errorf("%w; the body is like %s", err, example)
	}
	return v, err
}

func optional[T any](p *T) pws.Optional[T] {
	if p == nil {
		return pws.Optional[T]{}
	}
	return pws.Some(*p)
}

func (s *Server) decode(r request) (*explain.Result, error) {
	b, err := parse[struct{ Proto, Hex string }](r.body, `{"proto": "rrc-pcch", "hex": "10"}`)
	if err != nil {
		return nil, err
	}
	pdu, err := hex.DecodeString(b.Hex)
	if err != nil {
		return nil, errors.New("hex is pairs of hex digits, with nothing between them")
	}
	return view.Decode(b.Proto, pdu, s.monitor.Network().Options)
}

func (s *Server) clock(r request) (status, error) {
	const example = `{"paused": false, "speed": 10}, {"step": "500ms"} or {"step": "next", "cell": "411/1"}`
	b, err := parse[struct {
		Paused     *bool
		Speed      *float64
		Step, Cell string
	}](r.body, example)
	box := s.config.Sandbox
	switch {
	case err != nil:
	case (b.Step == "") == (b.Paused == nil && b.Speed == nil), b.Cell != "" && b.Step != "next":
		err = errors.New("the body is like " + example)
	case b.Step == "":
		err = box.SetClock(optional(b.Paused), optional(b.Speed))
	case b.Step == "next":
		cell := pws.Optional[cells.Ref]{Present: b.Cell != ""}
		if cell.Present {
			cell.Value, err = s.lookup(b.Cell)
		}
		if err == nil {
			err = box.StepNext(r.Context(), cell)
		}
	default:
		d, _ := time.ParseDuration(b.Step)
		if d <= 0 || d > maxStep || d%time.Millisecond != 0 {
			return status{}, fmt.Errorf("step is next, or whole milliseconds from 1ms to 24h, not %.40q", b.Step)
		}
		box.StepBy(cells.TimeOf(d))
	}
	return s.status(), err
}

func names(request) (map[string][]string, error) {
	return map[string][]string{"message_ids": cbs.MessageIdentifierNames(), "warning_types": cbs.WarningTypeNames()}, nil
}

func (s *Server) steps(r request) ([]sandbox.Step, error) {
	q := r.query()
	limit := number(q, "limit", 100, maxPage)
	if q.err != nil {
		return nil, q.err
	}
	steps, _ := s.config.Sandbox.Steps(limit)
	return steps, nil
}

func (s *Server) area(r request) (sandbox.Area, error) {
	shapes, err := parse[sandbox.Shapes](r.body, `{"circles": [{"centre": [35.3, 139.5], "radius_km": 2}], "polygons": [[[35, 139], [35, 140], [36, 139]]]}`)
	if err != nil {
		return sandbox.Area{}, err
	}
	return s.config.Sandbox.Area(shapes)
}

func (s *Server) scenario(r request) (file, error) {
	data, err := s.config.Sandbox.Save(r.Context())
	return file{"sandbox.yaml", "application/yaml", data}, err
}

// outage does the only steps that make sense on a real MME.
func (s *Server) outage(r request) (status, error) {
	step, _, err := sandbox.Parse(s.monitor.Network(), pws.Optional[scenario.Core]{}, r.body)
	switch {
	case err != nil:
	case step.Action == scenario.Fail:
		s.config.Live.Fail(step.Cells)
	case step.Action == scenario.Restart:
		s.config.Live.Restart(step.Cells)
	default:
		err = errors.New("here requests come from the real MME, AMF or CBC; a step can only fail or restart cells")
	}
	return s.status(), err
}
