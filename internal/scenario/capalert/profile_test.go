package capalert

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/pws"
)

func TestClassify(t *testing.T) {
	handling := func(v string) string { return parameter("WEAHandling", v) }
	same := func(v string) string { return named("eventCode", "SAME", v) }
	immediate := func(v string) string { return parameter(wirelessImmediate, v) }
	const top, low = "Extreme Immediate Observed", "Minor Future Possible"
	for _, c := range []struct {
		profile, status, levels, rest string
		want                          pws.MessageIdentifier
		note                          string
	}{
		{"auto", "Actual", top, "", 4371, "4371 (extreme_immediate_observed), by the profile generic: severity Extreme, urgency Immediate and certainty Observed\n"},
		{"auto", "Actual", "Extreme Expected Likely", "", 4374, "generic"},
		{"auto", "Actual", "Severe Immediate Likely", "", 4376, "generic"},
		{"auto", "Actual", "Moderate Immediate Likely", "", 4396, "below the thresholds"},

		{"auto", "Actual", "Severe Expected Observed", handling("Imminent Threat"), 4377, "profile us"},
		{"auto", "Actual", low, handling("Imminent Threat"), 4378, "nearest"},
		{"auto", "Actual", low, handling("Presidential"), 4370, `profile us: WEAHandling is "Presidential"`},
		{"auto", "Actual", top, handling("Amber"), 4379, "profile us"},
		{"auto", "Actual", top, handling("Public Safety") + same("CAE"), 4396, "WEAHandling"},
		{"auto", "Actual", top, handling("WEA Test") + same("RWT"), 4398, "WEAHandling"},
		{"auto", "Actual", top, handling("Loud"), 4371, `"Loud" is not known`},
		{"auto", "Actual", top, same("RMT"), 4380, "profile us: the SAME event code is RMT"},
		{"auto", "Actual", top, same("rwt") + handling("Imminent Threat"), 4380, "a test although"},
		{"auto", "Actual", top, same("NPT"), 4380, "NPT"},
		{"auto", "Actual", top, same("NPT") + handling("Presidential"), 4370, "WEAHandling"},
		{"auto", "Actual", top, same("DMO"), 4381, "DMO"},
		{"auto", "Actual", low, same("EAN"), 4370, "EAN"},
		{"auto", "Actual", top, same("CAE"), 4379, "CAE"},
		{"auto", "Actual", top, same("TOR"), 4371, "generic"},
		{"auto", "Actual", top, named("eventCode", "OTHER", "RMT"), 4371, "generic"},

		{"auto", "Actual", top, "<event>RMT</event>", 4380, "profile uk: the event is RMT"},
		{"auto", "Actual", top, "<event>OPR</event>", 4382, "profile uk"},
		{"auto", "Actual", low, "<event>EAN</event>", 4370, "profile uk"},
		{"auto", "Actual", top, "<event>Alert</event><language>cy-GB</language>", 4378, "profile uk"},
		{"auto", "Actual", top, "<event>Alert</event>", 4371, "generic"},
		{"uk", "Actual", top, "<event>Alert</event>", 4378, "profile uk"},

		{"auto", "Actual", low, immediate("Yes") + same("CAE"), 4370, "profile ca: WirelessImmediate is Yes"},
		{"auto", "Actual", top, immediate("No"), 4371, "keeps it off phones"},
		{"ca", "Actual", top, "", 4371, "keeps it off phones"},
		{"us", "Actual", low, immediate("Yes") + same("CAE"), 4379, "profile us"},
		{"generic", "Actual", top, immediate("Yes") + same("RMT") + "<event>EAN</event>", 4371, "generic"},

		{"auto", "Test", top, handling("Presidential"), 4380, "its status, which is Test"},
		{"auto", "Test", top, immediate("Yes"), 4380, "its status"},
		{"auto", "Test", top, handling("WEA Test"), 4398, "profile us"},
		{"auto", "Draft", top, "<event>EAN</event>", 4380, "which is Draft"},
		{"auto", "Exercise", top, handling("Amber"), 4381, "which is Exercise"},
	} {
		l := strings.Fields(c.levels)
		info := fmt.Sprintf("<info>%s<severity>%s</severity><urgency>%s</urgency><certainty>%s</certainty></info>", c.rest, l[0], l[1], l[2])
		a, err := parse("a.xml", []byte(strings.Replace(xmlOf("Alert", "1", 0, info), "Actual", c.status, 1)))
		require.NoError(t, err)
		var o Options
		o.Profile, err = ParseProfile(c.profile)
		require.NoError(t, err)
		var notes string
		got, _ := o.classify(a, &a.infos[0], noteTo(&notes))
		assert.Equal(t, c.want, got, c)
		assert.Contains(t, notes, c.note)
	}
}

func TestAGivenIdentifierWins(t *testing.T) {
	alert := xmlOf("Alert", "a", 0, infoOf(tillTen)+infoOf(tillTen+"<language>fr</language>"))
	for id, second := range map[pws.MessageIdentifier]int{4370: 4383, 6400: 6400, 919: 919} {
		yaml, notes, err := convertWith(t, Options{MessageID: pws.Some(id)}, "", "", alert)
		require.NoError(t, err)
		requests, _ := runYAML(t, yaml)
		assert.Equal(t, []string{fmt.Sprintf("0 write %d 4010 cells 0, 60 x 60", id), fmt.Sprintf("0 write %d 4020 cells 0, 60 x 60", second)}, requests)
		assert.Contains(t, notes, "by --message-id, in place of 4375")
	}
	_, _, err := convertWith(t, Options{MessageID: pws.Some[pws.MessageIdentifier](4352)}, "", "", alert)
	assert.ErrorContains(t, err, "4352 is not for one")
}
