// Package explain says what a PDU of any protocol holds, field by field, and what a receiver would do with it.
package explain

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Options say how the receiver behaves.
type Options struct {
	wire.Options
	// Scheme is that of bare CB Data.
	Scheme pws.Optional[pws.DataCodingScheme]
}

// Verdict is what a receiver does with a PDU.
type Verdict string

// The verdicts.
const (
	Accepted   Verdict = "accepted"
	Refused    Verdict = "refused"
	PassedOver Verdict = "passed over" // it is not about warnings
)

// Result is a PDU explained.
type Result struct {
	Protocol string `json:"protocol"`
	// Guessed says that the protocol was found by trying each.
	Guessed bool    `json:"guessed,omitempty"`
	Name    string  `json:"name"`
	Summary string  `json:"summary,omitempty"`
	Verdict Verdict `json:"verdict"`
	// Cause, Clause, Errors and Reaction explain a refusal.
	Cause    string   `json:"cause,omitempty"`
	Clause   string   `json:"clause,omitempty"`
	Errors   []string `json:"errors,omitempty"`
	Reaction string   `json:"reaction,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	Warning
	Fields []ap.Node `json:"fields,omitempty"`
	Hex    string    `json:"hex,omitempty"`

	fit  fit
	part pageOf // of a page in the GSM layout
}

// fit is how sure it is that bytes are of a format.
type fit uint8

const (
	unfit    fit = iota
	possible     // most bytes would do as well
	shaped       // few would, but nothing in them can be checked
	plausible
	halfKnown // half of its IEs can be read
	likely
	certain
)

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Result) refuse(cause string, err error) {
	r.Verdict, r.Cause, r.Errors, r.fit = Refused, cause, []string{err.Error()}, unfit
}

// Format is a kind of bytes that can be decoded.
type Format struct {
	name    string
	aliases []string
	link    *wire.Protocol
	decode  func(r *Result, pdu []byte, o Options)
}

var (
	bcchFormat         = Format{name: "rrc-bcch-dl-sch", decode: func(r *Result, pdu []byte, _ Options) { r.bcch(pdu, false) }}
	pcchFormat         = Format{name: "rrc-pcch", decode: func(r *Result, pdu []byte, _ Options) { r.pcch(pdu) }}
	nrBCCHFormat       = Format{name: "nr-rrc-bcch-dl-sch", decode: func(r *Result, pdu []byte, _ Options) { r.bcch(pdu, true) }}
	shortMessageFormat = Format{name: "nr-short-message", decode: func(r *Result, pdu []byte, _ Options) { r.shortMessage(pdu) }}

	// CellBroadcast is the format of what a modem reports.
	CellBroadcast = Format{name: "cbdata", decode: (*Result).cbData}

	formats = append(linkFormats(), bcchFormat, pcchFormat, nrBCCHFormat, shortMessageFormat, CellBroadcast,
		Format{name: "wac", aliases: []string{"coordinates"}, decode: (*Result).wac})
)

// FormatNames lists the formats.
func FormatNames() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

// ParseFormat finds a format by its name, in any case and with or without its hyphens.
func ParseFormat(name string) (*Format, error) {
	plain := strings.NewReplacer("-", "", "_", "", ".", "").Replace
	same := func(s string) bool { return strings.EqualFold(plain(s), plain(name)) }
	for i, f := range formats {
		if same(f.name) || slices.ContainsFunc(f.aliases, same) {
			return &formats[i], nil
		}
	}
	if near, ok := words.Nearest(name, FormatNames()); ok {
		return nil, fmt.Errorf("%q is not known; did you mean %s?", name, near)
	}
	return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(FormatNames(), ", "))
}

// Link returns the format's protocol, or nil if it is not spoken between nodes.
func (f *Format) Link() *wire.Protocol { return f.link }

func (f *Format) start(pdu []byte) *Result {
	return &Result{Protocol: f.name, Verdict: Accepted, Hex: hex.EncodeToString(pdu)}
}

// Decode explains a PDU.
func (f *Format) Decode(pdu []byte, o Options) *Result {
	r := f.start(pdu)
	f.decode(r, pdu, o)
	return r
}

// Guess tries every format. It fails unless one fits better than the others.
func Guess(pdu []byte, o Options) (*Result, error) {
	var tried []*Result
	for _, f := range formats {
		if r := f.Decode(pdu, o); r.fit > unfit {
			tried = append(tried, r)
		}
	}
	if len(tried) == 0 {
		return nil, fmt.Errorf("these %d octets fit no protocol; to see why, name one with --proto %s", len(pdu), strings.Join(FormatNames(), "|"))
	}
	slices.SortStableFunc(tried, func(a, b *Result) int { return cmp.Compare(b.fit, a.fit) })
	if best := tried[0]; best.fit > possible && (len(tried) == 1 || tried[1].fit < best.fit) {
		best.Guessed = true
		return best, nil
	}
	var choices []string
	for _, r := range tried {
		if r.fit == tried[0].fit {
			choices = append(choices, fmt.Sprintf("%s (%s)", r.Protocol, r.Name))
		}
	}
	return nil, fmt.Errorf("the protocol is unclear: this may be %s; say which it is with --proto", strings.Join(choices, " or "))
}
