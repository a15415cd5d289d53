package scenario

import (
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// AreaAnswer is what a step expects the RNC to say of its service areas.
type AreaAnswer struct {
	Completed, Failed, Restarted Want[[]sabp.SAI]
	Counts                       Want[[]PerArea[AreaCount]]
	Available                    Want[[]PerArea[Count]]
	Causes                       Want[[]PerArea[string]]
	Recovery                     Want[sabp.Recovery]
}

// PerArea is a value expected for one service area.
type PerArea[T any] struct {
	SAI   sabp.SAI
	Value T
}

// AreaCount is an expected number of completed broadcasts, and the info that must come with it.
type AreaCount struct {
	Broadcasts Count
	Info       pws.Optional[sabp.CountInfo]
}

func (c AreaCount) String() string {
	if c.Info.Present {
		return c.Info.Value.String()
	}
	return c.Broadcasts.String()
}

func parseAreaCount(s string) (AreaCount, error) {
	switch s {
	case "unknown":
		return AreaCount{Count{}, pws.Some(sabp.CountUnknown)}, nil
	case "overflow":
		return AreaCount{Count{65535, 65535}, pws.Some(sabp.CountOverflow)}, nil
	}
	n, err := parseRange[int64](parseCount)(s)
	return AreaCount{Broadcasts: n}, err
}

// areaAnswerKeys are the keys of a step's expect that only an RNC's answers have.
type areaAnswerKeys struct {
	Counts    form.Field[form.Map[AreaCount]] `key:"counts" doc:"from the RNC: exactly the areas that have a count, each with it, unknown or overflow, as in {1/2: 3}"`
	Available form.Field[form.Map[Count]]     `key:"available" doc:"from the RNC: exactly the areas that have a load, each with its free bit/s"`
	Causes    form.Field[form.Map[string]]    `key:"causes" doc:"from the RNC: exactly the areas in the Failure List, each with its cause"`
	Recovery  form.Field[sabp.Recovery]       `key:"recovery" doc:"from the RNC: data-lost or data-available"`
}

// rncAnswerKeys are those that mean something for each action, beside the ones that every step has.
var rncAnswerKeys = map[string][]string{
	"write_replace": {"completed", "failed", "causes", "error", "diagnostics", "counts"},
	"kill":          {"completed", "failed", "causes", "error", "diagnostics", "counts"},
	"status_query":  {"completed", "failed", "causes", "error", "diagnostics", "counts"},
	"load_query":    {"completed", "failed", "causes", "error", "diagnostics", "available"},
	"reset":         {"completed", "failed", "causes", "error", "diagnostics"},
	"raw":           {"completed", "failed", "causes", "error", "diagnostics", "counts", "available"},
	"fail":          {"failed"},
	"restart":       {"restarted", "recovery"},
}

func (u umts) answer(f form.Field[answerKeys], action string, s *Step, a *Answer) {
	k, l := &f.V, u.loader
	if s.RAT != UMTS {
		// Every other action has said which keys it takes.
		if keys := form.Given(&k.areaAnswerKeys); len(keys) > 0 && (action == "raw" || action == "") {
			f.Failf("%s is for the answers of an RNC; add to: rnc, or leave it out", keys[0])
		}
		return
	}
	if keys, known := rncAnswerKeys[action]; known {
		only(f, action+" at the RNC", append([]string{"message", "messages", "no_answer", "hex", "reason"}, keys...)...)
	}
	list := func(f form.List[string]) Want[[]sabp.SAI] { return wantAs(f, l.anyAreas(f)) }
	a.ServiceAreas = AreaAnswer{Completed: list(k.Completed), Failed: list(k.Failed), Restarted: list(k.Restarted), Recovery: want(k.Recovery),
		Counts:    perArea(l, k.Counts, func(f form.Field[AreaCount]) AreaCount { return f.V }),
		Available: perArea(l, k.Available, func(f form.Field[Count]) Count { return f.V }),
		Causes:    perArea(l, k.Causes, func(f form.Field[string]) string { return nameOf(f, wire.SABP.Causes) })}
}

func perArea[T any](l *loader, f form.Field[form.Map[T]], read func(form.Field[T]) T) Want[[]PerArea[T]] {
	w, seen := wantAs(f, []PerArea[T]{}), map[sabp.SAI]bool{}
	for _, entry := range f.V {
		id, ok := l.anyArea(entry.Key)
		switch {
		case !ok || !f.OK:
		case !entry.Value.Given:
			entry.Key.Failf("give the value that %s must have, as in {%[1]s: ...}", entry.Key.V)
		case seen[id]:
			entry.Key.Failf("service area %s is here twice; keep one", entry.Key.V)
		}
		seen[id], w.Value = true, append(w.Value, PerArea[T]{id, read(entry.Value)})
	}
	return w
}

func (u umts) air(f form.Field[airKeys], a *Air) {
	k := &f.V
	if a.ServiceAreas, a.AreaText = u.ownAreas(k.ServiceArea), want(k.Text); k.ServiceArea.Given {
		a.RAT = UMTS
		only(f, "a service area", "service_area", "message_id", "serial", "from", "to", "broadcasts", "every", "first_pass",
			"text", "dcs", "contents", "primary", "pages", "warning_type", "security_info", "silent")
	} else if k.Text.Given {
		k.Text.Failf("text goes with service_area; for a cell, write handsets: {text: ...}")
	}
}
