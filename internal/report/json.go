package report

import (
	"encoding/json"
	"io"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
)

// jsonVersion is the version of the --json format.
const jsonVersion = 1

type sums struct {
	Cells      int   `json:"cells"`
	Broadcasts int64 `json:"broadcasts"`
	Passed     int   `json:"passed"`
	Failed     int   `json:"failed"`
	Skipped    int   `json:"skipped"`
}

func add(results []*sim.Result) (s sums) {
	for _, r := range results {
		s = sums{s.Cells + r.Cells, s.Broadcasts + r.Broadcasts(),
			s.Passed + r.Count(expect.Passed), s.Failed + r.Count(expect.Failed), s.Skipped + r.Count(expect.Skipped)}
	}
	return s
}

type jsonResult struct {
	Version int    `json:"version"`
	Name    string `json:"name"`
	File    string `json:"file"`
	Shard   string `json:"shard,omitempty"`
	sums
	Duration     cells.Time        `json:"duration_ms"`
	Interrupted  bool              `json:"interrupted,omitempty"`
	Warnings     []jsonWarning     `json:"warnings"`
	OverrunCells int               `json:"overrun_cells,omitempty"`
	Overruns     int64             `json:"overruns,omitempty"`
	Classes      int               `json:"classes,omitempty"`
	ServiceAreas int               `json:"service_areas,omitempty"`
	CBSMessages  []jsonCBSMessage  `json:"cbs_messages,omitempty"`
	Handsets     []jsonReception   `json:"handsets,omitempty"`
	Unshown      string            `json:"no_handsets_because,omitempty"`
	Attention    []jsonAttention   `json:"attention"`
	Expectations []jsonExpectation `json:"expectations"`
	Notes        []string          `json:"notes,omitempty"`
	Strict       string            `json:"strict,omitempty"`
}

type jsonError struct {
	File  string `json:"file"`
	Error string `json:"error"`
}

type jsonID struct {
	MessageID pws.MessageIdentifier `json:"message_id"`
	Serial    pws.SerialNumber      `json:"serial"`
}

type jsonDelays struct {
	Count  int64      `json:"count"`
	Best   cells.Time `json:"best"`
	Median cells.Time `json:"median"`
	P90    cells.Time `json:"p90"`
	P99    cells.Time `json:"p99"`
	Worst  cells.Time `json:"worst"`
}

func delaysOf(h *tally.Histogram) *jsonDelays {
	if h.Count() == 0 {
		return nil
	}
	return &jsonDelays{h.Count(), h.Percentile(0), h.Percentile(50), h.Percentile(90), h.Percentile(99), h.Percentile(100)}
}

type jsonTotals struct {
	Cells      int64       `json:"cells"`
	Broadcasts int64       `json:"broadcasts"`
	Primary    *jsonDelays `json:"primary_delay_ms,omitempty"`
	Text       *jsonDelays `json:"text_delay_ms,omitempty"`
}

func totalsOf(t *tally.Totals) jsonTotals {
	return jsonTotals{t.Cells, t.Broadcasts, delaysOf(&t.Primary), delaysOf(&t.Text)}
}

type jsonWarning struct {
	jsonID
	Area string `json:"area"`
	jsonTotals
	TAICount int        `json:"tai_count"`
	TAIs     []jsonArea `json:"tais"`
}

type jsonArea struct {
	TAI string `json:"tai"`
	jsonTotals
}

type jsonReception struct {
	jsonID
	SIB      uint8       `json:"sib"`
	Handset  string      `json:"handset,omitempty"`
	Cells    int         `json:"cells"`
	Text     string      `json:"text,omitempty"`
	Withheld string      `json:"withheld,omitempty"`
	Delay    *jsonDelays `json:"delay_ms"`
}

type jsonAttention struct {
	At     cells.Time `json:"at_ms"`
	Reason string     `json:"reason"`
	Count  int        `json:"count"`
	Clause string     `json:"clause"`
	Text   string     `json:"text"`
}

type jsonExpectation struct {
	Line    int         `json:"line"`
	Subject string      `json:"subject"`
	Status  string      `json:"status"`
	Skip    string      `json:"skipped_because,omitempty"`
	Checks  []jsonCheck `json:"checks,omitempty"`
}

type jsonCheck struct {
	Key      string `json:"key"`
	Line     int    `json:"line"`
	Holds    bool   `json:"holds"`
	Expected string `json:"expected"`
	Got      string `json:"got,omitempty"`
}

func resultOf(r *sim.Result, strict Strictness) jsonResult {
	out := jsonResult{Version: jsonVersion, Name: r.Scenario.Name, File: r.Scenario.File, sums: add([]*sim.Result{r}), Duration: r.Reached,
		Interrupted: r.Interrupted, OverrunCells: r.Overran, Warnings: []jsonWarning{}, Attention: []jsonAttention{}, Expectations: []jsonExpectation{}}
	out.Notes, out.Strict = r.Scenario.Notes, strict.Objection(r)
	if r.Shard.Count > 1 {
		out.Shard = r.Shard.String()
	}
	out.ServiceAreas, out.CBSMessages = r.ServiceAreas, cbsMessagesOf(r)
	requested := requestedAreas(r)
	for _, w := range r.Warnings {
		row := jsonWarning{jsonID{w.MessageIdentifier, w.SerialNumber}, requested[w.ID], totalsOf(&w.Totals), len(w.Areas), nil}
		for _, a := range w.Areas[:min(len(w.Areas), maxAreas)] {
			row.TAIs = append(row.TAIs, jsonArea{a.TAI.String(), totalsOf(&a.Totals)})
		}
		out.Warnings = append(out.Warnings, row)
	}
	if out.Unshown = r.Unshown; r.Air != nil {
		out.Overruns, out.Classes = r.Air.Overruns, len(r.Air.Classes)
		for _, got := range r.Air.Receptions {
			number := got.SIB
			if got.NR {
				number = number.OnNR()
			}
			out.Handsets = append(out.Handsets, jsonReception{jsonID{got.MessageIdentifier, got.SerialNumber},
				uint8(number), got.Name, got.Cells, got.Text, got.Withheld, delaysOf(&got.Delays)})
		}
	}
	for _, t := range r.Advice() {
		out.Attention = append(out.Attention, jsonAttention{t.At, t.Reason, t.Count, t.Clause, t.Text})
	}
	for _, v := range r.Verdicts {
		e := jsonExpectation{Line: v.Place.Line, Subject: v.Subject, Status: v.Status().String(), Skip: v.Skip}
		for _, c := range v.Checks {
			if e.Checks = append(e.Checks, jsonCheck{c.Key, c.Place.Line, c.OK, c.Want, ""}); !c.OK {
				e.Checks[len(e.Checks)-1].Got = c.Seen()
			}
		}
		out.Expectations = append(out.Expectations, e)
	}
	return out
}

func jsonEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder
}

// JSON writes one object: the result of a single run, or the sums of several with each under "scenarios".
func JSON(w io.Writer, runs *Runs, several bool) error {
	encoder := jsonEncoder(w)
	if !several && len(runs.Results) == 1 {
		return encoder.Encode(resultOf(runs.Results[0], runs.Strict))
	}
	all := struct {
		Version int `json:"version"`
		sums
		Strict    string       `json:"strict,omitempty"`
		Errors    []jsonError  `json:"errors,omitempty"`
		Scenarios []jsonResult `json:"scenarios"`
	}{jsonVersion, add(runs.Results), runs.Strict.Objection(runs.Results...), nil, []jsonResult{}}
	for _, b := range runs.Broken {
		all.Errors = append(all.Errors, jsonError{b.File, b.Err.Error()})
	}
	for _, r := range runs.Results {
		all.Scenarios = append(all.Scenarios, resultOf(r, runs.Strict))
	}
	return encoder.Encode(all)
}
