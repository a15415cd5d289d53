package capalert

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/pws"
)

// Message identifiers of TS 23.041 9.4.1.2.2.
const (
	presidential   pws.MessageIdentifier = 4370
	firstThreat    pws.MessageIdentifier = 4371
	amber          pws.MessageIdentifier = 4379
	monthlyTest    pws.MessageIdentifier = 4380
	exercise       pws.MessageIdentifier = 4381
	publicSafety   pws.MessageIdentifier = 4396
	stateLocalTest pws.MessageIdentifier = 4398
)

var handlings = map[string]pws.MessageIdentifier{
	"presidential": presidential, "national": presidential, "imminentthreat": firstThreat,
	"amber": amber, "childabduction": amber, "publicsafety": publicSafety,
	"weatest": stateLocalTest, "state/localweatest": stateLocalTest, "requiredmonthlytest": monthlyTest,
}

// notef tells the user of a choice, or of something shortened or not used.
type notef func(format string, args ...any)

// classify chooses the identifier. The status comes first, so that a test is never a real alert.
func classify(status string, i *info, note notef) pws.MessageIdentifier {
	handling := i.parameter("WEAHandling")
	handled, known := handlings[strings.ToLower(strings.Join(strings.Fields(handling), ""))]
	switch {
	case status == "Exercise":
		note("the status is Exercise, so it goes out as an exercise")
		return exercise
	case handled == stateLocalTest:
		return handled
	case status != "Actual":
		note("the status is %s, so it goes out as a monthly test", status)
		return monthlyTest
	case known && handled != firstThreat:
		return handled
	case !known && handling != "":
		note("WEAHandling %s is not known, so severity, urgency and certainty decide", form.Quote(handling))
	}
	id, below := firstThreat, []string(nil)
	for _, c := range []struct {
		name, value, high, low string
		step                   pws.MessageIdentifier
	}{
		{"severity", i.severity, "Extreme", "Severe", 4},
		{"urgency", i.urgency, "Immediate", "Expected", 2},
		{"certainty", i.certainty, "Observed", "Likely", 1},
	} {
		if c.value != c.high {
			id += c.step
		}
		if c.value != c.high && c.value != c.low {
			below = append(below, fmt.Sprintf("%s %s", c.name, cmp.Or(c.value, "not given")))
		}
	}
	switch {
	case below == nil:
	case known:
		note("below the WEA thresholds (%s), but WEAHandling is Imminent Threat, so it goes out in the nearest class, %d", strings.Join(below, ", "), id)
	default:
		note("below the WEA thresholds (%s), so it goes out as a public safety message", strings.Join(below, ", "))
		return publicSafety
	}
	return id
}
