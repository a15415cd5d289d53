package scenario

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMistakesAboutServiceAreas(t *testing.T) {
	const (
		umts  = "network: {plmn: 001-01, service_areas: [{lac: 1, sac: 2}]}\n"
		lte   = "network: {plmn: 001-01, generate: {enbs: 1}}\n"
		write = "steps: [{write_replace: {message_id: 1, serial: 1, "
	)
	for text, want := range map[string]string{
		"network: {service_areas: [{lac: 1, sac: 2}]}":                                           "needs plmn",
		"network: {plmn: 001-01, service_areas: []}":                                             "the list is empty",
		"network: {plmn: 001-01, service_areas: [{lac: 0xfffe, sac: 2}]}":                        "LAC 65534 is not allowed",
		"network: {plmn: 001-01, service_areas: [{lac: 1, sac: 1, count: 2}, {lac: 1, sac: 2}]}": "1/2 is listed twice",
		"network: {plmn: 001-01, service_areas: [{lac: 1, sac: 65535, count: 2}]}":               "past SAC 65535",
		"network: {plmn: 001-01, generate: {enbs: 1}, capacity: 5}":                              "has no service_areas",
		umts + "core: {}":                                          "the network has none",
		umts + "handsets: [{name: a, cell: 1/2}]":                  "the network has no eNB",
		umts + "expect: [{cell: all, silent: true}]":               "the network has no eNB",
		umts + "expect: [{service_area: 1/3, silent: true}]":       "no service area 1/3; it has 1/2",
		umts + "expect: [{service_area: 1/2, segments: 1}]":        "segments does not apply to a service area",
		umts + "expect: [{service_area: 1/2}]":                     "checks nothing",
		umts + "steps: [{fail: 1/2}]":                              "fail: {service_areas: [1/2]}",
		umts + "steps: [{reset: 7}]":                               "is not a service area",
		umts + "steps: [{reset: all, from: cbc, enb: 1}]":          "does not apply to a request to the RNC",
		umts + "steps: [{reset: all, expect: {counts: {1/2: 1}}}]": "counts does not apply to reset",
		umts + "steps: [{raw: 00, expect: {counts: [1/2]}}]":       "give the value",
		umts + "steps: [{kill: {all: true}}]":                      "reset stops every message",
		umts + write + "area: {cells: [1/1]}}}]":                   "area does not apply",
		umts + write + "period: 4097s}}]":                          "1s to 4096s",
		umts + write + "broadcasts: 2}}]":                          "needs a period",
		umts + write + "contents: 00}}]":                           "contents need dcs",
		lte + write + "category: high}}]":                          "category is for an RNC",
		lte + "steps: [{reset: all}]":                              "has no service_areas",
		lte + "steps: [{raw: 00, expect: {counts: {1/2: 1}}}]":     "counts is for the answers of an RNC",
		lte + "steps: [{restart: {enb: 1, recovery: data-lost}}]":  "recovery is for service areas",
		lte + "expect: [{service_area: all, silent: true}]":        "has no service_areas",
		lte + "expect: [{cell: all, text: a}]":                     "text goes with service_area",
	} {
		_, err := Parse(nil, "umts.yaml", []byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}
