package cbs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

type identifier struct {
	name string
	id   pws.MessageIdentifier
}

// identifiers lists TS 23.041 9.4.1.2.2. An identifier's first name is the one shown.
// The CMAS classes are named by severity, urgency and certainty.
var identifiers = withAdditionalLanguages([]identifier{
	{"earthquake", 4352},
	{"tsunami", 4353},
	{"earthquake_and_tsunami", 4354},
	{"etws_test", 4355},
	{"etws_other", 4356},
	{"presidential", 4370},
	{"extreme_immediate_observed", 4371},
	{"extreme_immediate_likely", 4372},
	{"extreme_expected_observed", 4373},
	{"extreme_expected_likely", 4374},
	{"severe_immediate_observed", 4375},
	{"severe_immediate_likely", 4376},
	{"severe_expected_observed", 4377},
	{"severe_expected_likely", 4378},
	{"amber", 4379},
	{"monthly_test", 4380},
	{"exercise", 4381},
	{"operator", 4382},
	{"public_safety", 4396},
	{"state_local_test", 4398},
	{"geofencing_trigger", GeoFencingTrigger},
	{"eu_alert_level_1", 4370},
	{"eu_alert_level_2", 4371},
	{"eu_alert_level_3", 4373},
	{"eu_alert_level_4", 4396},
	{"eu_amber", 4379},
	{"eu_info", 6400},
})

func withAdditionalLanguages(named []identifier) []identifier {
	all := slices.Clone(named)
	for _, n := range named {
		if id, ok := AdditionalLanguage(n.id); ok {
			all = append(all, identifier{n.name + "_additional_language", id})
		}
	}
	return all
}

// AdditionalLanguage returns the identifier that carries the same class of alert in a second language.
func AdditionalLanguage(id pws.MessageIdentifier) (pws.MessageIdentifier, bool) {
	switch {
	case id >= 4370 && id <= 4382:
		return id + 13, true
	case id == 4396, id == 4398:
		return id + 1, true
	}
	return 0, false
}

// IsETWS reports whether the identifier is one of ETWS, or kept for its future use.
func IsETWS(id pws.MessageIdentifier) bool { return id >= 4352 && id <= 4359 }

// IsCMAS reports whether the identifier is a class of CMAS alert or the geo-fencing trigger.
func IsCMAS(id pws.MessageIdentifier) bool { return id >= 4370 && id <= 4400 }

// MessageIdentifierNames returns every name that ParseMessageIdentifier reads.
func MessageIdentifierNames() []string {
	names := make([]string, len(identifiers))
	for i, n := range identifiers {
		names[i] = n.name
	}
	return names
}

// MessageIdentifierName returns the identifier's name, or "" if it has none.
func MessageIdentifierName(id pws.MessageIdentifier) string {
	for _, n := range identifiers {
		if n.id == id {
			return n.name
		}
	}
	return ""
}

// ParseMessageIdentifier reads a name, or a number in decimal or after 0x.
func ParseMessageIdentifier(s string) (pws.MessageIdentifier, error) {
	if n, ok := cells.ParseNumber(s); ok && n <= 0xffff {
		return pws.MessageIdentifier(n), nil
	}
	for _, n := range identifiers {
		if n.name == s {
			return n.id, nil
		}
	}
	return 0, unknown(s, "a message identifier", MessageIdentifierNames(), "a number up to 65535 or a name such as earthquake, tsunami, presidential or amber")
}

// unknown is the error for a word that is none of the names.
func unknown(word, what string, names []string, right string) error {
	if near, ok := words.Nearest(word, names); ok {
		return fmt.Errorf("%q is not %s; did you mean %s?", word, what, near)
	}
	for _, name := range names {
		if strings.HasPrefix(name, word+"_") {
			return fmt.Errorf("%q is not %s; write the whole name, as in %s", word, what, name)
		}
	}
	return fmt.Errorf("%q is not %s; write %s", word, what, right)
}
