package report

import (
	"encoding/hex"
	"fmt"
	"io"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

type jsonAudit struct {
	Version int      `json:"version"`
	Files   []string `json:"files"`
	AuditSums
	Cells    []jsonCell    `json:"cells"`
	Warnings []jsonAired   `json:"warnings"`
	Findings []jsonFinding `json:"findings"`
	Notes    []string      `json:"notes"`
}

type jsonCell struct {
	Cell    string        `json:"cell"`
	Phone   bool          `json:"phone,omitempty"`
	Frames  int           `json:"frames"`
	Pages   int           `json:"pages"`
	From    cells.Time    `json:"from_ms"`
	Until   cells.Time    `json:"until_ms"`
	Missing cells.Time    `json:"missing_ms"`
	Speed   float64       `json:"speed"`
	SIB1    *jsonSIB1     `json:"sib1,omitempty"`
	Paging  *jsonPaging   `json:"paging,omitempty"`
	MBSFN   []jsonMBSFN   `json:"mbsfn,omitempty"`
	Omitted int           `json:"warnings_omitted,omitempty"`
	Rules   []jsonVerdict `json:"rules"`
}

type jsonSIB1 struct {
	PLMNs       []string     `json:"plmns"`
	TAC         cells.TAC5GS `json:"tac"` // or an EPS one
	Duplex      string       `json:"duplex"`
	Window      cells.Time   `json:"si_window_ms,omitempty"`
	WindowSlots int          `json:"si_window_slots,omitempty"`
	SCS         cells.SCS    `json:"scs,omitempty"`
	Messages    []jsonSI     `json:"si_messages"`
}

type jsonSI struct {
	Periodicity string   `json:"periodicity"`
	SIBs        []string `json:"sibs"`
}

type jsonPaging struct {
	Cycle  string `json:"paging_cycle"`
	NB     string `json:"nb,omitempty"`
	N      string `json:"n,omitempty"`
	Offset *uint8 `json:"paging_offset,omitempty"`
	Ns     uint8  `json:"ns,omitempty"`
	From   string `json:"from"`
}

type jsonMBSFN struct {
	Period    cells.Frames `json:"period"`
	Offset    uint8        `json:"offset"`
	Subframes string       `json:"subframes"`
}

type jsonVerdict struct {
	Rule   audit.Rule `json:"rule"`
	Status string     `json:"status"`
	Reason string     `json:"reason,omitempty"`
}

type jsonAired struct {
	Cell string `json:"cell"`
	jsonID
	Requested    *cells.Time           `json:"requested_ms,omitempty"`
	Stopped      *cells.Time           `json:"stopped_ms,omitempty"`
	WarningType  *pws.WarningType      `json:"warning_type,omitempty"`
	SecurityInfo string                `json:"security_info,omitempty"`
	Primaries    int                   `json:"primaries"`
	Primary      *jsonAiring           `json:"primary_on_air,omitempty"`
	SIB          uint8                 `json:"sib,omitempty"`
	Passes       int                   `json:"passes"`
	Segments     int                   `json:"segments,omitempty"`
	DCS          *pws.DataCodingScheme `json:"dcs,omitempty"`
	Text         *string               `json:"text,omitempty"`
	Language     string                `json:"language,omitempty"`
	Contents     string                `json:"contents,omitempty"`
	Coordinates  string                `json:"coordinates,omitempty"`
	OnAir        *jsonAiring           `json:"text_on_air,omitempty"`
}

type jsonAiring struct {
	First   cells.Time  `json:"first_ms"`
	Last    cells.Time  `json:"last_ms"`
	Reached *int64      `json:"identities_reached,omitempty"`
	Delay   *jsonDelays `json:"delay_ms,omitempty"`
}

type jsonFinding struct {
	Rule   audit.Rule  `json:"rule"`
	Level  audit.Level `json:"level"`
	Clause string      `json:"clause"`
	Cell   string      `json:"cell"`
	Count  int         `json:"count"`
	Frame  int         `json:"frame"`
	File   string      `json:"file,omitempty"`
	At     cells.Time  `json:"at_ms"`
	*jsonID
	Text   string `json:"text"`
	Remedy string `json:"remedy,omitempty"`
}

func orNil[T any](o pws.Optional[T]) *T {
	if !o.Present {
		return nil
	}
	return &o.Value
}

func airingOf(a *audit.Airing) *jsonAiring {
	if a.Frames == 0 {
		return nil
	}
	out := &jsonAiring{First: a.First, Last: a.Last}
	if a.Delays != nil {
		out.Reached, out.Delay = new(a.Delays.Count()), delaysOf(a.Delays)
	}
	return out
}

func sib1Of(s *sib.SIB1) *jsonSIB1 {
	out := &jsonSIB1{PLMNs: words.Strings(s.PLMNs), TAC: s.TAC5GS.Or(cells.TAC5GS(s.TAC)), Duplex: s.Duplex.String(), Window: s.SIWindowLength, Messages: []jsonSI{}}
	if s.NR != nil {
		out.Duplex, out.WindowSlots = "unknown duplex", s.NR.WindowSlots
		if c := s.NR.Serving; c != nil {
			out.Duplex, out.SCS = c.TDD.String(), c.SCS
		}
	}
	for _, si := range s.SchedulingInfoList {
		out.Messages = append(out.Messages, jsonSI{fmt.Sprint("rf", si.Periodicity), sibNames(si, s.NR != nil)})
	}
	return out
}

func cellOf(c *audit.Cell) jsonCell {
	out := jsonCell{Cell: c.Name, Phone: c.Phone, Frames: c.Frames, Pages: c.Pages, From: c.From, Until: c.Until, Missing: c.Missing, Speed: c.Speed, Omitted: c.Omitted}
	if c.SIB1 != nil {
		out.SIB1 = sib1Of(c.SIB1)
	}
	if r := &c.Radio; c.PagingKnown && c.NR {
		out.Paging = &jsonPaging{Cycle: fmt.Sprint("rf", r.PagingCycle), N: r.NB.String(), Offset: &r.NR.PagingOffset, Ns: r.NR.Ns, From: "sib1"}
	} else if c.PagingKnown {
		if out.Paging = (&jsonPaging{Cycle: fmt.Sprint("rf", r.PagingCycle), NB: r.NB.String(), From: "sib2"}); c.SIB2 == nil {
			out.Paging.From = "network"
		}
	}
	for _, m := range c.Radio.MBSFN {
		out.MBSFN = append(out.MBSFN, jsonMBSFN{m.Period, m.Offset, m.Allocation()})
	}
	for _, v := range c.Verdicts {
		status := [...]string{expect.Passed: "held", expect.Failed: "violated", expect.Skipped: "not_judged"}[v.Status]
		if v.Idle {
			status = "no_case"
		}
		out.Rules = append(out.Rules, jsonVerdict{v.Rule, status, v.Reason})
	}
	return out
}

// AuditJSON writes an audit as one object.
func AuditJSON(w io.Writer, r *audit.Result) error {
	out := jsonAudit{jsonVersion, r.Sources, SumAudit(r), []jsonCell{}, []jsonAired{}, []jsonFinding{}, append([]string{}, r.Notes...)}
	for _, c := range r.Cells {
		out.Cells = append(out.Cells, cellOf(c))
		for _, w := range c.Warnings {
			p, x := &w.Primary, &w.Text
			number := x.SIB
			if c.NR {
				number = number.OnNR()
			}
			out.Warnings = append(out.Warnings, jsonAired{c.Name, jsonID{w.MessageIdentifier, w.SerialNumber}, orNil(w.Requested), orNil(w.Stopped),
				orNil(pws.Optional[pws.WarningType]{Value: p.WarningType, Present: p.Frames > 0}), hex.EncodeToString(p.SecurityInfo), p.Passes, airingOf(&p.Airing),
				uint8(number), x.Passes, x.Segments, orNil(x.DataCodingScheme), orNil(x.Text), x.Language, hex.EncodeToString(x.Contents), hex.EncodeToString(x.Coordinates), airingOf(&x.Airing)})
		}
		for _, f := range c.Findings {
			found := jsonFinding{Rule: f.Rule, Level: f.Level, Clause: f.Clause, Cell: c.Name, Count: f.Count, Frame: f.Frame, At: f.At, Text: f.Sentence, Remedy: f.Remedy}
			if f.Source < len(r.Sources) {
				found.File = r.Sources[f.Source]
			}
			if id := f.Warning.Value; f.Warning.Present {
				found.jsonID = &jsonID{id.MessageIdentifier, id.SerialNumber}
			}
			out.Findings = append(out.Findings, found)
		}
	}
	return jsonEncoder(w).Encode(out)
}

// AuditJUnit writes a suite for each cell and a case for each rule.
func AuditJUnit(w io.Writer, r *audit.Result) error {
	var all junitSuites
	for _, c := range r.Cells {
		suite := junitSuite{Name: "cell " + c.Name, file: r.Sources[c.Source]}
		var output []string
		for _, note := range r.Notes {
			output = append(output, "note: "+words.Printable(note))
		}
		failures := map[audit.Rule]*junitMessage{}
		for _, f := range c.Findings {
			text := words.Printable(strings.TrimSpace(fmt.Sprintf("%s [%s]: %s %s", FindingPlace(r, &f), f.Clause, f.Sentence, f.Remedy)))
			if failures[f.Rule] = (&junitMessage{words.Printable(f.Sentence), text}); f.Level == audit.Note {
				output = append(output, fmt.Sprintf("note %s: %s", f.Rule, text))
			}
		}
		for _, v := range c.Verdicts {
			test := junitCase{Name: string(v.Rule), Failure: failures[v.Rule]}
			if v.Status == expect.Skipped {
				test.Skipped = &junitMessage{Message: v.Reason}
			}
			suite.Cases = append(suite.Cases, test)
		}
		suite.Output = strings.Join(output, "\n")
		all.Suites = append(all.Suites, suite)
	}
	return all.write(w)
}
