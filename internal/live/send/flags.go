package send

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Flags describe a request as the command line gives it. An empty string is a flag left out.
type Flags struct {
	MessageID, Serial           string
	Text, Language, WarningType string
	Period, Broadcasts          string
	Concurrent, Stop, StopAll   bool
	SecurityInfo, Raw           string

	// For SBc-AP. PLMN completes the cells and the eNB that have none.
	Cells, TAIs, EAIs, ListOfTAIs []string
	PLMN, ENB, OMCID              string
	Circles, Polygons             []string
	MaxWait, Coordinates          string

	// RAT is nr or eutra for a PWS-IWF, and the fields above then fill the 5GS IEs. GNB implies nr.
	RAT, GNB string

	// For SABP. PLMN completes the service areas too.
	ServiceAreas        []string
	OldSerial, Category string
	Status, Load, Reset bool
}

// parser keeps the first error, with its flag.
type parser struct{ err error }

func (p *parser) fail(flag string, err error) {
	if p.err == nil && err != nil {
		p.err = fmt.Errorf("%s: %w", flag, err)
	}
}

func optional[T any](p *parser, flag, s string, read func(string) (T, error)) (v pws.Optional[T]) {
	if s == "" {
		return v
	}
	value, err := read(s)
	p.fail(flag, err)
	return pws.Some(value)
}

func parse[T any](p *parser, flag, s string, read func(string) (T, error)) T {
	return optional(p, flag, s, read).Value
}

func parseList[T any](p *parser, flag string, list []string, read func(string) (T, error)) (values []T) {
	if len(list) > area.MaxEntries {
		p.fail(flag, fmt.Errorf("%d entries are too many; the most is %d", len(list), area.MaxEntries))
	}
	for _, s := range list {
		v, err := read(strings.TrimSpace(s))
		p.fail(flag, err)
		values = append(values, v)
	}
	return values
}

func (f *Flags) id(p *parser) pws.ID {
	if p.err == nil && !f.StopAll && (f.MessageID == "" || f.Serial == "") {
		p.err = errors.New("give --message-id and --serial, as in --message-id 4352 --serial 0x3000; only --stop-all and --raw go without")
	}
	return pws.ID{MessageIdentifier: parse(p, "--message-id", strings.ToLower(f.MessageID), cbs.ParseMessageIdentifier),
		SerialNumber: pws.SerialNumber(parse(p, "--serial", f.Serial, parseUint16))}
}

// warning returns what a warning says, whatever protocol carries it. All of its period is in RepetitionPeriod.
func (f *Flags) warning(p *parser) *s1ap.WriteReplaceWarningRequest {
	m := &s1ap.WriteReplaceWarningRequest{ID: f.id(p), ConcurrentWarningMessage: f.Concurrent,
		RepetitionPeriod:            parse(p, "--period", f.Period, parsePeriod),
		NumberOfBroadcastsRequested: optional(p, "--broadcasts", f.Broadcasts, parseUint16).Or(1),
		WarningType:                 optional(p, "--warning-type", f.WarningType, scenario.ParseWarningType),
		WarningSecurityInfo:         parse(p, "--security-info", f.SecurityInfo, octets(pws.SecurityInfoSize, pws.SecurityInfoSize))}
	if f.Text != "" {
		dcs, contents, err := cbs.Encode(f.Text, f.Language)
		p.fail("--text", err)
		m.DataCodingScheme, m.WarningMessageContents = pws.Some(dcs), contents
	} else if f.Language != "" {
		p.fail("--language", errors.New("it goes with --text"))
	}
	return m
}

func parseUint16(s string) (uint16, error) {
	n, ok := cells.ParseNumber(s)
	if !ok || n > math.MaxUint16 {
		return 0, fmt.Errorf("%q is not a number from 0 to 65535", s)
	}
	return uint16(n), nil
}

func parsePeriod(s string) (pws.Seconds, error) {
	period, err := scenario.ParseSeconds(s)
	if err == nil && period > scenario.MaxPeriod {
		err = fmt.Errorf("%s is too long; the longest is %ds", s, scenario.MaxPeriod)
	}
	return period, err
}

func parseHex(s string) ([]byte, error) {
	b, err := scenario.ParseOctets(s)
	if err == nil && len(b) == 0 {
		err = errors.New("there are no octets; write pairs of hex digits, as in 0a1b")
	}
	return b, err
}

// octets returns a reader of hex that holds it to an IE's size.
func octets(least, most int) func(string) ([]byte, error) {
	return func(s string) ([]byte, error) {
		b, err := parseHex(s)
		switch n := len(b); {
		case err != nil:
		case n > most:
			err = fmt.Errorf("%d octets are too many; the most is %d", n, most)
		case n < least:
			err = fmt.Errorf("it has %s, and needs %d", words.Plural(n, "octet"), least)
		}
		return b, err
	}
}
