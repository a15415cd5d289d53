package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/sib"
)

// ordinarySIB is a SIB that SIB1 may list, other than a warning's.
type ordinarySIB sib.Type

func parseOrdinarySIB(s string) (ordinarySIB, error) {
	for t := sib.Type(3); t <= sib.Type26a; t++ {
		known := t <= 21 && !t.IsWarning() || t >= 24 && t <= 32 || t == sib.Type26a
		if known && (strings.EqualFold(s, t.String()) || strings.EqualFold("SIB"+s, t.String())) {
			return ordinarySIB(t), nil
		}
	}
	return 0, fmt.Errorf("%s is not an ordinary SIB that SIB1 lists: SIB3 to SIB9, SIB13 to SIB21, or SIB24 to SIB32", form.Quote(s))
}

// nrSIB1 is an NR cell's.
type nrSIB1 *sib.SIB1

func parseNRSIB1(s string) (nrSIB1, error) {
	m, err := parseBCCH(s, true)
	if err == nil && m.SIB1 == nil {
		err = fmt.Errorf("this is %s, not SIB1", describeBCCH(m, true))
	}
	return m.SIB1, err
}

func parseSIB1(s string) (*sib.SIB1, error) {
	m, err := parseBCCH(s, false)
	switch {
	case err != nil || m.SIB1 != nil:
		return m.SIB1, err
	case m.SIB2 != nil:
		return nil, fmt.Errorf("this is %s, not SIB1; give it as sib2", describeBCCH(m, false))
	}
	return nil, fmt.Errorf("this is %s, not SIB1", describeBCCH(m, false))
}

func parseSIB2(s string) (*sib.SIB2, error) {
	m, err := parseBCCH(s, false)
	switch {
	case err != nil || m.SIB2 != nil:
		return m.SIB2, err
	case m.SIB1 != nil:
		return nil, errors.New("this is SIB1; give it as sib1")
	}
	return nil, fmt.Errorf("this is %s; SIB2 is in the cell's first SI message", describeBCCH(m, false))
}

func parseBCCH(s string, nr bool) (sib.BCCH, error) {
	pdu, err := ParseOctets(s)
	if err != nil {
		return sib.BCCH{}, err
	}
	m, err := sib.Decode(pdu, nr)
	if err != nil {
		err = fmt.Errorf("this is not a whole BCCH-DL-SCH message: %w", err)
	}
	return m, err
}

func describeBCCH(m sib.BCCH, nr bool) string {
	if m.Undecoded != "" {
		return m.Undecoded
	}
	var names []string
	for _, t := range m.SIBs {
		names = append(names, t.Name(nr))
	}
	return "an SI message with " + strings.Join(names, ", ")
}
