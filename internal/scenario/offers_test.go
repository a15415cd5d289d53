package scenario

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/files/form"
)

const bothRATs = "network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 0, tac: 1}]}], service_areas: [{lac: 1, sac: 2}]}\n"

// everyRAT has a cell of each radio.
var everyRAT = inNetwork("gnbs: [{id: 2, cells: [{id: 0, tac: 1}]}], ng_enbs: [{id: 3, cells: [{id: 0, tac: 1}]}]")

func inNetwork(keys string) string { return strings.Replace(bothRATs, "{", "{"+keys+", ", 1) }

func inStep(keys string) string { return bothRATs + "steps: [{" + keys + "}]" }

// settingsOf has a scenario for each key with a list of values, in which %s stands for the value.
// A radio key needs none.
var settingsOf = map[string][]string{
	"basis":               {bothRATs + "conformance: [{clause: a, requirement: b, basis: %s}]"},
	"release":             {inNetwork("release: %s")},
	"radio.mbsfn.period":  {inNetwork("radio: {mbsfn: [{subframes: 100000, period: %s}]}")},
	"nr_radio.si_window":  {inNetwork("nr_radio: {scs: 15, other_si: [rf512], warning_periodicity: rf512, si_window: %s}")},
	"nr_radio.tdd.period": {inNetwork("nr_radio: {tdd: {dl_slots: 1, ul_slots: 0, dl_symbols: 0, ul_symbols: 0, period: %s}}")},
	"kind":                {"network: {plmn: 001-01, enbs: [{id: 1, kind: %s, cells: [{id: 0, tac: 1}]}]}"},
	"enb_kind":            {"network: {plmn: 001-01, inventory: {file: testdata/one.csv, enb_kind: %s}}"},
	"radios":              {"network: {plmn: 001-01, inventory: {file: testdata/one.csv, radios: [%s]}}"},
	"sbc_release":         {bothRATs + "core: {sbc_release: %s}"},
	"supports":            {bothRATs + "handsets: [{name: a, cell: 1/0, supports: %s}]"},
	"from":                {inStep("from: %s, " + request)},
	"to":                  {everyRAT + "steps: [{to: %s, " + request + "}]"},
	"message_id":          {inStep("kill: {message_id: %s, serial: 1}")},
	"scope":               {inStep("kill: {message_id: 1, serial: {scope: %s}}")},
	"type":                {inStep("write_replace: {message_id: 1, serial: 1, warning_type: {type: %s}}")},
	"category":            {inStep("to: rnc, write_replace: {message_id: 1, serial: 1, text: a, category: %s}")},
	"recovery":            {inStep("restart: {service_areas: all, recovery: %s}"), inStep("restart: {service_areas: all}, expect: {recovery: %s}")},
	"criticality":         {inStep(request + ", fault: {criticality: %s}"), inStep(request + ", fault: {add: [{id: 9000, criticality: %s}]}")},
	"sib":                 {everyRAT + "expect: [{cell: all, sib: %s}]"},
	"lists":               {everyRAT + "expect: [{cell: all, lists: [%s]}]"},
	"omit":                {everyRAT + "steps: [{to: gnb, " + request + ", fault: {omit: %s}}]", inStep(request + ", fault: {omit: %s}"), inStep("from: cbc, " + request + ", fault: {omit: %s}"), inStep("to: rnc, " + request + ", fault: {omit: %s}")},
	"repeat":              {inStep("kill: {all: true}, fault: {repeat: %s}")},
	"set":                 {inStep(request + ", fault: {set: {%s: 00}}")},
	"diagnostics":         {inStep(request + ", expect: {diagnostics: %s}")},
	"error":               {inStep(request + ", expect: {error: %s}"), inStep("from: cbc, " + request + ", expect: {error: %s}"), inStep("to: rnc, " + request + ", expect: {error: %s}")},
	"reason":              {inStep(request + ", expect: {reason: %s}")},
	"causes":              {inStep("to: rnc, " + request + ", expect: {causes: {1/2: %s}}")},
	"counts":              {inStep("to: rnc, " + request + ", expect: {counts: {1/2: %s}}")},
}

// enumerated collects the values that editors are offered, by the name of their key, or for a radio key by its path.
func enumerated(s *jsonschema.Schema, key string, into map[string][]string) {
	if s == nil {
		return
	}
	for _, example := range s.Examples {
		if !slices.Contains(into[key], example.(string)) {
			into[key] = append(into[key], example.(string))
		}
	}
	for name, property := range s.Properties {
		if strings.Contains(key, "radio") {
			name = key + "." + name
		}
		// An eNB's or a cell's radio keys are the network's.
		if !strings.HasSuffix(name, "radio") || key == "network" {
			enumerated(property, name, into)
		}
	}
	for _, inner := range append([]*jsonschema.Schema{s.Items, s.AdditionalProperties}, s.AnyOf...) {
		enumerated(inner, key, into)
	}
}

func TestOnlyValuesThatAKeyAcceptsAreOffered(t *testing.T) {
	offers, templates := map[string][]string{}, maps.Clone(settingsOf)
	enumerated(form.Schema[scenarioKeys](scalars), "", offers)
	delete(offers, "warning_type") // the short form of type
	for key := range offers {
		if templates[key] == nil {
			require.Contains(t, key, ".", "add a scenario for this key to settingsOf")
			templates[key] = []string{inNetwork(strings.ReplaceAll(key, ".", ": {") + ": %s" + strings.Repeat("}", strings.Count(key, ".")))}
		}
	}
	listed := regexp.MustCompile(`is not one of (.*)`)
	for key, texts := range templates {
		for _, text := range texts {
			_, err := Parse(nil, "s.yaml", fmt.Appendf(nil, text, "qqqq"))
			require.Error(t, err, text)
			values := offers[key]
			if m := listed.FindStringSubmatch(err.Error()); m != nil {
				values = append(strings.Split(m[1], ", "), values...)
			}
			require.NotEmpty(t, values, "%v", err)
			for _, value := range values {
				_, err := Parse(nil, "s.yaml", fmt.Appendf(nil, text, value))
				assert.NoError(t, err, "%s is offered for %s", value, key)
			}
		}
	}
}

func TestWhatAnErrorOffers(t *testing.T) {
	for text, want := range map[string]string{
		inNetwork("radio: {paging_cycle: rf16}"):                       `"rf16" is not one of rf32, rf64, rf128, rf256`,
		inNetwork("radio: {mbsfn: [{subframes: 100000, period: 3}]}"):  `"3" is not one of 1, 2, 4, 8, 16, 32`,
		inNetwork("version: x"):                                        `"x" is not a format version; write 1`,
		bothRATs + "expect: [{cell: 1/0, sib: 10}]":                    `"10" is not one of SIB11, SIB12, SIB7, SIB8`,
		inStep("kill: {all: true}, fault: {omit: x}"):                  `"x" is not one of MessageIdentifier, SerialNumber, KillAllWarningMessages`,
		inStep("write_replace: {message_id: 1, serial: 1, period: x}"): `"x" is not a time; write whole seconds, as a number and the unit s, m or h`,
	} {
		_, err := Parse(nil, "s.yaml", []byte(text))
		assert.ErrorContains(t, err, want+"\n")
	}
}
