package capalert

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var holed = "<area><polygon>10,20 10,21 11,21 11,20 10,20</polygon>" + named("geocode", excludePolygon, "10.2,20.2 10.2,20.8 10.8,20.8 10.8,20.2 10.2,20.2") + "</area>"

func TestExcludedPolygons(t *testing.T) {
	n := network("", "{id: 1, tac: 1, position: [10.1, 20.1]}, {id: 2, tac: 1, position: [10.3, 20.3]}, {id: 3, tac: 1, position: [10.5, 20.5]}")
	island := "<area><polygon>10.4,20.4 10.4,20.6 10.6,20.6 10.6,20.4</polygon></area>"
	for areas, want := range map[string]string{holed: "cells: [9/1]", holed + island: "cells: [9/1, 9/3]"} {
		yaml, notes, err := convert(t, n, xmlOf("Alert", "a", 0, infoOf(tillTen+areas)))
		require.NoError(t, err)
		assert.Contains(t, string(yaml), want)
		assert.Contains(t, notes, "coordinates have no holes")
		runYAML(t, yaml)
	}
	run(t, "", xmlOf("Alert", "a", 0, infoOf(holed)))
}

func TestGeocodes(t *testing.T) {
	const n = `{plmn: 001-01, enbs: [{id: 9, cells: [{id: 1, tac: 1, position: [10.5, 20.5]}, {id: 2, tac: 2, position: [12, 20.5], eais: [130001]}, {id: 3, tac: 3}]}],
  gnbs: [{id: 7, cells: [{id: 1, tac: 2, position: [12, 20.5]}, {id: 2, tac: 70000, position: [12, 20.5], eais: [130001]}]}]}`
	const table = "geocode,cell,tai,eai\nin,9/1\nout,9/2 7/1\nunplaced,9/3\ntwo,,001-01/2\nlong,,001-01/70000\nemergency,,,130001\n6037,9/3\n"
	coded := func(shapes string, codes ...string) string {
		for _, code := range codes {
			shapes += named("geocode", "X", code)
		}
		return "<area>" + shapes + "</area>"
	}
	const polygon = "<polygon>10,20 10,21 11,21 11,20 10,20</polygon>"
	for _, c := range []struct {
		areas, want string
		cells       int
		fenced      bool
		note        string
	}{
		{coded("", "out"), "cells: [9/2, 7/1]", 2, false, "its geocodes choose 2 cells"},
		{coded("", "IN unplaced", "nowhere"), "cells: [9/1, 9/3]", 2, false, "has no cell for X nowhere"},
		{coded("", "006037"), "cells: [9/3]", 1, false, "leading zeros"},
		{coded("", "two", "long", "two"), "tais: [001-01/2, 001-01/70000]", 3, false, ""},
		{coded("", "long"), "tais: [001-01/70000]", 1, false, ""},
		{coded("", "emergency"), "eais: [130001]", 2, false, ""},
		{coded("", "emergency", "two", "in"), "cells: [9/1, 9/2, 7/1, 7/2]", 4, false, ""},
		{coded(polygon, "out"), "cells: [9/1]", 1, true, ""},
		{coded(polygon, "out", "unplaced"), "cells: [9/1, 9/3]", 2, true, "1 cell with no position chosen by geocode"},
		{coded(polygon) + coded("", "in"), "cells: [9/1]", 1, true, ""},
		{coded(polygon) + coded("", "out"), "cells: [9/1, 9/2, 7/1]", 3, false, "no coordinates are sent"},
		{"", "", 5, false, "goes to every cell"},
	} {
		yaml, notes, err := convertWith(t, Options{}, n, table, xmlOf("Alert", "a", 0, infoOf(tillTen+c.areas)), xmlOf("Cancel", "c", 2, refers("a")))
		require.NoError(t, err, c)
		assert.Contains(t, string(yaml), c.want)
		assert.Contains(t, notes, c.note)
		assert.Equal(t, c.fenced, strings.Contains(string(yaml), "coordinates:"), "%s", yaml)
		_, result := runYAML(t, yaml)
		assert.EqualValues(t, c.cells, result.Warnings[0].Cells, c)
	}
	_, _, err := convertWith(t, Options{}, n, table, xmlOf("Alert", "a", 0, infoOf(coded("", "nowhere"))))
	assert.ErrorContains(t, err, "network.yaml for X nowhere; add a row")
}

func TestUSLimits(t *testing.T) {
	var areas string
	for i := range 12 {
		areas += fmt.Sprintf("<area><polygon>30,%d 30,%[1]d.5 30.5,%[1]d 30,%[1]d</polygon></area>", i)
	}
	alert := xmlOf("Alert", "a", 0, infoOf(tillTen+parameter("WEAHandling", "Amber")+areas))
	_, notes, _ := run(t, "", alert)
	assert.Contains(t, notes, "over the US limits")
	yaml, notes, err := convertWith(t, Options{USLimits: true}, "", "", alert)
	require.NoError(t, err)
	assert.Contains(t, notes, "(12 polygons of 36 points) is sent as 10 polygons")
	assert.NotContains(t, notes, "over the US limits")
	runYAML(t, yaml)
}
