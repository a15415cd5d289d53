package scenario

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

const day = 24 * 3600 * cells.Second

// MaxDuration is the longest run.
const MaxDuration = 3650 * day

// Types that exist to be read in a way of their own.
type (
	octets      []byte
	number      float64
	siWindow    cells.Time
	pagingCycle cells.Frames
	mbsfnPeriod cells.Frames
	textSIB     uint8
	warningSIB  uint8
	version     int
	sfnOffset   int // or randomOffset
)

const randomOffset sfnOffset = -1

var scalars = append(form.Scalars{
	form.NewScalar("a time with its unit, as in 500ms, 10s, 2m, 1h or 30d", ParseTime),
	form.NewScalar(wholeSeconds, ParseSeconds),
	form.NewScalar(strconv.Itoa(Version), parseVersion),
	form.NewScalar("hex digits", func(s string) (octets, error) { return ParseOctets(s) }),
	form.NewScalar("a number", parseNumber),
	form.NewScalar("a count, or a range such as 2..3 or 2..", parseRange[int64](parseCount)),
	form.NewScalar("a time, or a range such as 1s..1.5s", parseRange[cells.Time](ParseTime)),
	form.NewScalar("a PLMN, as in 001-01", cells.ParsePLMN),
	form.NewScalar("a TAI, as in 001-01/7", cells.ParseTAI),
	form.NewScalar("a TAI, as in 001-01/7", parseTAI),
	form.NewScalar("six hex digits", cells.ParseEAI),
	form.NewScalar("six hex digits", parseSD),
	form.NewScalar("a number or a name", anyCase(cbs.ParseMessageIdentifier), cbs.MessageIdentifierNames()...),
	form.NewScalar("a name, or 16 bits in hex", ParseWarningType, cbs.WarningTypeNames()...),
	form.NewScalar("a geographical scope", anyCase(cbs.ParseScope), cbs.ScopeNames()...),
	form.NewScalar("an SFN from 0 to 1023, or random", parseSFNOffset, "random"),
	prefixed("ms", []siWindow{1, 2, 5, 10, 15, 20, 40}),
	prefixed("rf", cells.SIPeriodicities()),
	prefixed("rf", as[pagingCycle](cells.PagingCycles())),
	prefixed("", as[mbsfnPeriod](cells.MBSFNPeriods())),
	prefixed("SIB", []textSIB{11, 12, 7, 8}),
	prefixed("SIB", []warningSIB{10, 11, 12, 6, 7, 8}),
	prefixed("", []ap.Release{8, 17}),
	named(cells.FourT, cells.TwoT, cells.OneT, cells.HalfT, cells.QuarterT, cells.OneEighthT, cells.OneSixteenthT, cells.OneThirtySecondT),
	named(cells.FDD, cells.SA0, cells.SA1, cells.SA2, cells.SA3, cells.SA4, cells.SA5, cells.SA6),
	named(cells.Single, cells.Carousel),
	form.NewScalar("6 or 24 bits, as in 110000", parseAllocation),
	form.NewScalar("an ordinary SIB, as in SIB3", parseOrdinarySIB),
	form.NewScalar("a BCCH-DL-SCH message with SIB1, in hex", parseSIB1),
	form.NewScalar("a BCCH-DL-SCH message with SIB2, in hex", parseSIB2),
	named(cells.Macro, cells.Home, cells.ShortMacro, cells.LongMacro),
	named(ap.Reject, ap.Ignore, ap.Notify),
	named(inventory.LTE, inventory.NR),
	named(Specification, Choice),
	named(fromMME, fromCBC),
	named(toENB, toGNB, toNgENB, toRNC),
	named(handset.Both, handset.ETWS, handset.CMAS),
	prefixed("", []sbcRelease{8, 15, 18}),
}, slices.Concat(umtsScalars, nrRadioScalars)...)

var errNotTime = errors.New("is not a time; write a number and a unit, as in 500ms, 10s, 2m, 1h or 30d")

// wholeSeconds gives no example, since period and extended_period have no value in common.
const wholeSeconds = "whole seconds, as a number and the unit s, m or h"

// ParseTime reads a span such as 1.5s or 30d. It must be whole subframes.
func ParseTime(s string) (cells.Time, error) {
	rest, total := strings.ReplaceAll(s, " ", ""), time.Duration(0)
	bad := fmt.Errorf("%s %w", form.Quote(s), errNotTime)
	if days, after, ok := strings.Cut(rest, "d"); ok {
		n, err := strconv.ParseUint(days, 10, 16)
		if err != nil {
			return 0, bad
		}
		total, rest = time.Duration(n)*day.Duration(), cmp.Or(after, "0s")
	}
	d, err := time.ParseDuration(rest)
	switch {
	case err != nil:
		return 0, bad
	case d < 0:
		return 0, fmt.Errorf("%s is negative", s)
	case d > MaxDuration.Duration()-total:
		return 0, fmt.Errorf("%s is over the limit of %dd", s, MaxDuration/day)
	case d%time.Millisecond != 0:
		return 0, fmt.Errorf("%s is not whole milliseconds, which subframes are", s)
	}
	return cells.TimeOf(total + d), nil
}

// ParseSeconds reads whole seconds: a bare number, or a time such as 2m.
func ParseSeconds(s string) (pws.Seconds, error) {
	if n, ok := cells.ParseNumber(s); ok {
		return pws.Seconds(min(n, math.MaxUint32)), nil
	}
	t, err := ParseTime(s)
	if errors.Is(err, errNotTime) {
		err = fmt.Errorf("%s is not a time; write %s", form.Quote(s), wholeSeconds)
	} else if err == nil && t%cells.Second != 0 {
		err = fmt.Errorf("%s is not whole seconds, which is all that the IE carries", s)
	}
	return pws.Seconds(t / cells.Second), err
}

// ParseOctets reads hex digits, with spaces or colons if wanted.
func ParseOctets(s string) ([]byte, error) {
	digits := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == ':' {
			return -1
		}
		return r
	}, strings.TrimPrefix(s, "0x"))
	if at := strings.IndexFunc(digits, func(r rune) bool { return !unicode.Is(unicode.ASCII_Hex_Digit, r) }); at >= 0 {
		return nil, fmt.Errorf("%q, after %d digits, is not a hex digit", []rune(digits[at:])[0], at)
	}
	b, err := hex.DecodeString(digits)
	if err != nil {
		return nil, fmt.Errorf("%d hex digits are not whole octets", len(digits))
	}
	return b, nil
}

func parseVersion(s string) (version, error) {
	switch n, ok := cells.ParseNumber(s); {
	case !ok || n == 0:
		return 0, fmt.Errorf("%s is not a format version; write %d", form.Quote(s), Version)
	case n > Version:
		return 0, fmt.Errorf("this file has format version %d, and this enbsim reads up to %d; install a later one", n, Version)
	default:
		return version(n), nil
	}
}

func parseNumber(s string) (number, error) {
	f, err := strconv.ParseFloat(s, 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
		return 0, fmt.Errorf("%s is not a number such as 35.68", form.Quote(s))
	}
	return number(f), nil
}

func parseCount(s string) (int64, error) {
	n, ok := cells.ParseNumber(s)
	if !ok || n > uint64(cells.Never) {
		return 0, fmt.Errorf("%s is not a count; write 3, or a range such as 2.. or 2..3", form.Quote(s))
	}
	return int64(n), nil
}

// Range is the values from Min to Max.
type Range[T ~int64] struct{ Min, Max T }

// Holds reports whether v is in the range.
func (r Range[T]) Holds(v T) bool { return v >= r.Min && v <= r.Max }

func (r Range[T]) String() string {
	switch r.Max {
	case r.Min:
		return fmt.Sprint(r.Min)
	case T(cells.Never):
		return fmt.Sprint(r.Min, " or more")
	}
	return fmt.Sprint(r.Min, " to ", r.Max)
}

func parseRange[T ~int64](parse func(string) (T, error)) func(string) (Range[T], error) {
	return func(s string) (r Range[T], err error) {
		lo, hi, isRange := strings.Cut(s, "..")
		if !isRange {
			hi = lo
		}
		r.Max = T(cells.Never)
		if lo = strings.TrimSpace(lo); lo != "" || !isRange {
			r.Min, err = parse(lo)
		}
		if hi = strings.TrimSpace(hi); hi != "" && err == nil {
			r.Max, err = parse(hi)
		}
		switch {
		case err != nil:
		case r.Min > r.Max:
			err = fmt.Errorf("the range %s is backwards", s)
		case r.Min == 0 && r.Max == T(cells.Never):
			err = errors.New("every value is in this range, so it cannot fail; give an end")
		}
		return r, err
	}
}

func anyCase[T any](parse func(string) (T, error)) func(string) (T, error) {
	return func(s string) (T, error) { return parse(strings.ToLower(s)) }
}

// ParseWarningType reads a name in any case, or 16 bits in hex.
func ParseWarningType(s string) (pws.WarningType, error) {
	if raw, err := strconv.ParseUint(s, 16, 16); err == nil && len(s) == 4 {
		return pws.WarningType(raw), nil
	}
	return cbs.ParseWarningType(strings.ToLower(s))
}

func parseSFNOffset(s string) (sfnOffset, error) {
	if s == "random" {
		return randomOffset, nil
	}
	if n, ok := cells.ParseNumber(s); ok && n <= uint64(cells.MaxSFN) {
		return sfnOffset(n), nil
	}
	return 0, fmt.Errorf("%s is not an SFN from 0 to %d, or random", form.Quote(s), cells.MaxSFN)
}

var joiners = strings.NewReplacer("-", "", "_", "", " ", "")

// pick finds a name, whatever its case and however its words are joined.
func pick(s string, names []string) (int, error) {
	plain := joiners.Replace
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(plain(name), plain(s)) }); i >= 0 {
		return i, nil
	}
	if near, ok := words.Nearest(s, names); ok && len(names) > 8 {
		return 0, fmt.Errorf("%s is not known; did you mean %s?", form.Quote(s), near)
	}
	return 0, fmt.Errorf("%s is not one of %s", form.Quote(s), strings.Join(names, ", "))
}

// named is a scalar whose values are written as they print.
func named[T fmt.Stringer](values ...T) form.Scalar {
	var names []string
	for _, v := range values {
		names = append(names, v.String())
	}
	return form.NewScalar("one of "+strings.Join(names, ", "), func(s string) (T, error) {
		i, err := pick(s, names)
		return values[i], err
	}, names...)
}

// as gives a key that takes only some numbers of frames a type, and so a list, of its own.
func as[T ~uint16](frames []cells.Frames) (values []T) {
	for _, f := range frames {
		values = append(values, T(f))
	}
	return values
}

// prefixed is a scalar whose values are numbers with an optional prefix, as RRC's ms20 and rf16.
func prefixed[T ~int64 | ~uint16 | ~uint8](prefix string, values []T) form.Scalar {
	var names []string
	for _, v := range values {
		names = append(names, prefix+strconv.Itoa(int(v)))
	}
	return form.NewScalar("one of "+strings.Join(names, ", "), func(s string) (T, error) {
		if n, ok := cells.ParseNumber(strings.TrimSuffix(s, prefix)); ok && n < 1<<16 && slices.Contains(names, prefix+strconv.Itoa(int(n))) {
			return T(n), nil
		}
		i, err := pick(s, names)
		return values[i], err
	}, names...)
}
