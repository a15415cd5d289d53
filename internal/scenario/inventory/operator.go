package inventory

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
)

// operatorFields is what a row says of its PLMN.
type operatorFields struct{ plmn, mcc, mnc, mncLength string }

// operator is what those fields came to.
type operator struct {
	plmn    cells.PLMN
	verdict verdict
}

type verdict uint8

const (
	unread verdict = iota
	wanted
	unwanted // not in Options.Only
	refused  // and reported
)

// operator reads the row's PLMN. Each spelling is worked out, and if need be reported, once.
func (r *reader) operator() operator {
	f := operatorFields{r.field(colPLMN).text, r.field(colMCC).text, r.field(colMNC).text, r.field(colMNCLength).text}
	if f == r.lastFields && r.lastOperator.verdict != unread {
		return r.lastOperator
	}
	op, ok := r.operators[f]
	if !ok {
		op = r.readOperator(f)
		r.operators[f] = op
	}
	r.lastFields, r.lastOperator = f, op
	return op
}

// code is a PLMN as numbers.
type code struct {
	mcc, mnc uint64
	digits   int // of the MNC; 0 if not known
}

func (c code) with(digits int) cells.PLMN {
	p, _ := cells.ParsePLMN(fmt.Sprintf("%03d-%0*d", c.mcc, digits, c.mnc)) // both numbers are below 1000
	return p
}

// readings returns the PLMNs that the numbers may stand for.
func (c code) readings() []cells.PLMN {
	if c.digits != 0 {
		return []cells.PLMN{c.with(c.digits)}
	}
	return []cells.PLMN{c.with(2), c.with(3)}
}

func (r *reader) readOperator(f operatorFields) operator {
	readings, ok := r.readings(f)
	if !ok {
		return operator{verdict: refused}
	}
	if only := r.options.Only; len(only) > 0 {
		readings = slices.DeleteFunc(readings, func(p cells.PLMN) bool { return !slices.Contains(only, p) })
	}
	switch own := r.defaults.PLMN; {
	case len(readings) == 0:
		return operator{verdict: unwanted}
	case len(readings) == 1:
		return operator{readings[0], wanted}
	case own.Present && slices.Contains(readings, own.Value):
		return operator{own.Value, wanted}
	}
	r.fail(r.field(colMNC).at, "mnc %s may have lost leading zeros, so the PLMN of this row and those like it is %s or %s; under inventory, set mnc_length to 2 or 3, or list the operators to keep in only",
		quote(f.mnc), readings[0], readings[1])
	return operator{verdict: refused}
}

// readings returns the one or two PLMNs that the row may mean.
func (r *reader) readings(f operatorFields) ([]cells.PLMN, bool) {
	var fromNumbers []cells.PLMN
	if !absent(f.mcc) || !absent(f.mnc) {
		c, ok := r.code(f)
		if !ok {
			return nil, false
		}
		if c.digits == 0 && absent(f.plmn) {
			c.digits = r.options.MNCLength
		}
		fromNumbers = c.readings()
	}
	at := r.field(colPLMN).at
	switch p, ok := readPLMN(f.plmn); {
	case ok && (fromNumbers == nil || slices.Contains(fromNumbers, p)):
		return []cells.PLMN{p}, true
	case ok:
		r.fail(at, "plmn %s disagrees with mcc %s and mnc %s; correct one of them", p, quote(f.mcc), quote(f.mnc))
	case !absent(f.plmn):
		r.fail(at, "plmn %s is not a PLMN, or a spreadsheet took it for a number or a date; format the column as text and write three MCC digits, a hyphen and two or three MNC digits, as in 001-01", quote(f.plmn))
	case fromNumbers != nil:
		return fromNumbers, true
	case r.defaults.PLMN.Present:
		return []cells.PLMN{r.defaults.PLMN.Value}, true
	default:
		r.fail(at, "this row and those like it have no PLMN; fill it in, or give the network one, as in plmn: 001-01")
	}
	return nil, false
}

func (r *reader) code(f operatorFields) (c code, ok bool) {
	mcc, goodMCC := r.number(colMCC, 999)
	mnc, goodMNC := r.number(colMNC, 999)
	if !goodMCC || !goodMNC {
		return c, false
	}
	c = code{mcc: mcc, mnc: mnc}
	switch length, _ := wholeNumber(f.mncLength, false); {
	case absent(f.mncLength):
		// A leading zero shows that none was dropped.
		if mnc > 99 {
			c.digits = 3
		} else if n := len(f.mnc); isDigits(f.mnc) && f.mnc[0] == '0' && (n == 2 || n == 3) {
			c.digits = n
		}
	case length == 3 || length == 2 && mnc <= 99:
		c.digits = int(length)
	default:
		r.fail(r.field(colMNCLength).at, "mnc_length %s does not suit mnc %d; an MNC has 2 or 3 digits, and 3 from 100 on", quote(f.mncLength), mnc)
		return c, false
	}
	return c, true
}

// readPLMN reads 001-01, also with another mark or none between the parts.
func readPLMN(s string) (cells.PLMN, bool) {
	if len(s) > 3 {
		s = s[:3] + "-" + strings.TrimLeft(s[3:], "-–/_ ")
	}
	p, err := cells.ParsePLMN(s)
	return p, err == nil
}
