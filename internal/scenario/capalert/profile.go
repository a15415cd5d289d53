package capalert

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/pws"
)

// Profile is a country's way of saying in CAP how an alert goes to phones.
type Profile struct {
	Name string
	// channel returns the identifier that the alert names in this way, if it does.
	channel func(a *Alert, i *info, forced bool, note notef) choice
	// texts are the parameters that hold the words for phones, the best first.
	texts []string
	// bare says that the description is the whole text.
	bare bool
}

// choice is an identifier, or 0, and what in the alert decided it.
type choice struct {
	id pws.MessageIdentifier
	by string
}

// profiles are in the order in which they are tried. Canada's alerts have SAME codes too, which are for radio.
var profiles = []*Profile{
	{Name: "ca", channel: canadian, texts: []string{wirelessText}},
	{Name: "us", channel: american, texts: []string{"CMAMlongtext", "CMAMtext"}},
	{Name: "uk", channel: british, bare: true},
	generic,
}

var generic = &Profile{Name: "generic", channel: byLevels}

// AutoProfile is the name that lets each alert choose.
const AutoProfile = "auto"

// ProfileNames returns the names that ParseProfile reads.
func ProfileNames() []string {
	names := []string{AutoProfile}
	for _, p := range profiles {
		names = append(names, p.Name)
	}
	return names
}

// ParseProfile returns nil for AutoProfile.
func ParseProfile(name string) (*Profile, error) {
	i := slices.Index(ProfileNames(), strings.ToLower(name))
	if i < 0 {
		return nil, fmt.Errorf("%s is not a profile; write one of: %s", form.Quote(name), strings.Join(ProfileNames(), ", "))
	} else if i == 0 {
		return nil, nil
	}
	return profiles[i-1], nil
}

// tried returns the profiles that may speak for an alert.
func (o *Options) tried() []*Profile {
	if o.Profile == nil {
		return profiles
	}
	return []*Profile{o.Profile, generic}
}

// Message identifiers of TS 23.041 9.4.1.2.2.
const (
	presidential   pws.MessageIdentifier = 4370
	firstThreat    pws.MessageIdentifier = 4371
	lastThreat     pws.MessageIdentifier = 4378
	amber          pws.MessageIdentifier = 4379
	monthlyTest    pws.MessageIdentifier = 4380
	exercise       pws.MessageIdentifier = 4381
	operator       pws.MessageIdentifier = 4382
	publicSafety   pws.MessageIdentifier = 4396
	stateLocalTest pws.MessageIdentifier = 4398
)

// classify chooses the identifier, and says how. A status other than Actual wins, so that a test is never a real alert.
func (o *Options) classify(a *Alert, i *info, note notef) (pws.MessageIdentifier, *Profile) {
	var c choice
	var p *Profile
	for _, p = range o.tried() {
		if c = p.channel(a, i, p == o.Profile, note); c.id != 0 {
			break
		}
	}
	c.by = "the profile " + p.Name + ": " + c.by
	switch {
	case a.status == "Exercise":
		c = choice{exercise, "its status, which is Exercise"}
	case a.status != "Actual" && c.id != stateLocalTest && c.id != operator:
		c = choice{monthlyTest, "its status, which is " + a.status}
	}
	if o.MessageID.Present {
		c = choice{o.MessageID.Value, fmt.Sprintf("--message-id, in place of %d by %s", c.id, c.by)}
	}
	if id, ok := cbs.AdditionalLanguage(c.id); ok && primaryTag(i.language) != primaryTag(a.infos[0].language) {
		c.id = id
	}
	note("the identifier is %s, by %s", strings.TrimSuffix(fmt.Sprintf("%d (%s)", c.id, cbs.MessageIdentifierName(c.id)), " ()"), c.by)
	return c.id, p
}

// byLevels uses the thresholds of Wireless Emergency Alerts, by which TS 23.041 names its classes.
func byLevels(_ *Alert, i *info, _ bool, _ notef) choice {
	c, below := nearestThreat(i)
	if below {
		return choice{publicSafety, c.by + " are below the thresholds of a threat"}
	}
	return c
}

func nearestThreat(i *info) (c choice, below bool) {
	c.id = firstThreat
	var levels []any
	for _, l := range []struct {
		value, high, low string
		step             pws.MessageIdentifier
	}{{i.severity, "Extreme", "Severe", 4}, {i.urgency, "Immediate", "Expected", 2}, {i.certainty, "Observed", "Likely", 1}} {
		if l.value != l.high {
			c.id, below = c.id+l.step, below || l.value != l.low
		}
		levels = append(levels, cmp.Or(l.value, "not given"))
	}
	c.by = fmt.Sprintf("severity %s, urgency %s and certainty %s", levels...)
	return c, below
}

var (
	handlings = map[string]pws.MessageIdentifier{
		"presidential": presidential, "national": presidential, "imminentthreat": firstThreat,
		"amber": amber, "childabduction": amber, "publicsafety": publicSafety,
		"weatest": stateLocalTest, "state/localweatest": stateLocalTest, "requiredmonthlytest": monthlyTest,
	}
	// sameCodes are the event codes of the Emergency Alert System that have a class of their own.
	sameCodes = map[string]pws.MessageIdentifier{
		"EAN": presidential, "CAE": amber, "DMO": exercise,
		"RMT": monthlyTest, "RWT": monthlyTest, "NPT": monthlyTest, "NAT": monthlyTest, "NST": monthlyTest,
	}
)

// american reads the WEAHandling and the SAME event code of IPAWS.
func american(_ *Alert, i *info, _ bool, note notef) choice {
	handling, code := i.parameters.get("WEAHandling"), strings.ToUpper(i.eventCodes.get("SAME"))
	handled := choice{handlings[strings.ToLower(strings.Join(strings.Fields(handling), ""))], "WEAHandling is " + form.Quote(handling)}
	coded := choice{sameCodes[code], "the SAME event code is " + code}
	switch isTest := coded.id == monthlyTest || coded.id == exercise; {
	case handled.id == 0:
		if handling != "" {
			note("WEAHandling %s is not known, and is not used", form.Quote(handling))
		}
		return coded
	case handled.id == stateLocalTest, code == "NPT" && handled.id == presidential: // a nationwide test is meant to reach every phone
	case isTest && coded.id != handled.id:
		return choice{coded.id, coded.by + ", which is a test although " + handled.by}
	case handled.id == firstThreat:
		c, below := nearestThreat(i)
		if c.by = handled.by + ", with " + c.by; below {
			c.by += ", to which that class is nearest"
		}
		return c
	}
	return handled
}

// The parameters of Canada's National Public Alerting System.
const (
	wirelessImmediate = "layer:SOREM:2.0:WirelessImmediate"
	wirelessText      = "layer:SOREM:2.0:WirelessText"
)

// canadian sends every alert for phones in the one class that they cannot turn off.
func canadian(_ *Alert, i *info, forced bool, note notef) choice {
	switch v := i.parameters.get(wirelessImmediate); {
	case strings.EqualFold(v, "Yes"):
		return choice{presidential, "WirelessImmediate is Yes"}
	case v != "" || forced:
		note("WirelessImmediate is not Yes, which keeps it off phones in Canada; here it is broadcast")
	}
	return choice{}
}

var britishEvents = map[string]pws.MessageIdentifier{"RMT": monthlyTest, "OPR": operator, "ALERT": lastThreat, "EAN": presidential}

// british reads the channel that GOV.UK Emergency Alerts names in the event. Anyone may call
// an event Alert, so that word counts only with a British sender or language.
func british(a *Alert, i *info, forced bool, _ notef) choice {
	id := britishEvents[strings.ToUpper(i.event)]
	if id == lastThreat && !forced && !strings.HasSuffix(strings.ToLower(a.sender), ".uk") && !strings.HasSuffix(strings.ToUpper(i.language), "-GB") {
		return choice{}
	}
	return choice{id, "the event is " + i.event}
}
