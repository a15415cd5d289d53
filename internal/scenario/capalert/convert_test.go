package capalert

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/s1ap"
)

const (
	square  = "<area><polygon>10,20 10,21 11,21 11,20 10,20</polygon></area>"
	tillTen = "<expires>2026-03-14T10:00:00+00:00</expires>"
)

func refers(id string) string {
	return "<references>s," + id + ",2026-03-14T09:00:00+00:00</references>"
}

func convert(t *testing.T, network string, files ...string) (yaml []byte, notes string, err error) {
	return convertWith(t, Options{}, network, "", files...)
}

func convertWith(t *testing.T, o Options, network, geocodes string, files ...string) (yaml []byte, notes string, err error) {
	var alerts []*Alert
	for i, data := range files {
		a, err := Parse(fmt.Sprint(i+1, ".xml"), []byte(data))
		require.NoError(t, err)
		alerts = append(alerts, a...)
	}
	saved := func(name, text string) string {
		file := filepath.Join(t.TempDir(), name)
		require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
		return file
	}
	if network != "" {
		o.Network, err = LoadNetwork(saved("network.yaml", network))
		require.NoError(t, err)
	}
	if geocodes != "" {
		require.NoError(t, o.Network.LoadGeocodes(saved("geocodes.csv", geocodes)))
	}
	yaml, list, err := Convert(alerts, o)
	return yaml, strings.Join(list, "\n"), err
}

// run requires that the scenario passes, and returns its requests as they decode.
func run(t *testing.T, network string, files ...string) (requests []string, notes string, result *sim.Result) {
	yaml, notes, err := convert(t, network, files...)
	require.NoError(t, err)
	requests, result = runYAML(t, yaml)
	return requests, notes, result
}

func runYAML(t *testing.T, yaml []byte) (requests []string, result *sim.Result) {
	s, err := scenario.Parse(nil, filepath.Join(t.TempDir(), "saved.yaml"), yaml)
	require.NoError(t, err)
	result = sim.Run(t.Context(), s, sim.Options{})
	for _, v := range result.Verdicts {
		require.NotEqual(t, expect.Failed, v.Status(), "%+v", v)
	}
	require.Positive(t, result.Broadcasts())
	for _, step := range s.Steps {
		switch m, _ := (s1ap.Codec{}).Decode(step.PDU); m := m.(type) {
		case *s1ap.WriteReplaceWarningRequest:
			assert.True(t, m.ConcurrentWarningMessage)
			requests = append(requests, fmt.Sprintf("%d write %d %x cells %d, %d x %d", step.At/minute, m.MessageIdentifier, uint16(m.SerialNumber),
				len(m.WarningAreaList.Cells), m.NumberOfBroadcastsRequested, m.Period()))
		case *s1ap.KillRequest:
			requests = append(requests, fmt.Sprintf("%d kill %d %x", step.At/minute, m.MessageIdentifier, uint16(m.SerialNumber)))
		}
	}
	return requests, result
}

func TestUpdateAndCancel(t *testing.T) {
	both := infoOf(tillTen+square) + infoOf("<language>es</language>"+tillTen+square)
	requests, notes, result := run(t, "", xmlOf("Cancel", "c", 12, refers("a")), xmlOf("Update", "b", 5, refers("a")+both), xmlOf("Alert", "a", 0, both))
	assert.Equal(t, []string{
		"0 write 4375 4010 cells 3, 60 x 60", "0 write 4388 4020 cells 3, 60 x 60",
		"5 kill 4375 4010", "5 kill 4388 4020",
		"5 write 4375 4011 cells 3, 55 x 60", "5 write 4388 4021 cells 3, 55 x 60",
		"12 kill 4375 4011", "12 kill 4388 4021"}, requests)
	assert.Equal(t, 4, strings.Count(notes+"\n", "certainty Observed\n"), notes)
	assert.Equal(t, 3, strings.Count(notes, "\n"), notes)
	assert.EqualValues(t, 12*2*3, result.Broadcasts())
}

func TestUpdateNumbersDoNotRepeat(t *testing.T) {
	var files []string
	for i := range 17 {
		files = append(files, xmlOf("Update", fmt.Sprint(i), i, refers(fmt.Sprint(i-1))+infoOf("")))
	}
	requests, notes, _ := run(t, "", files...)
	assert.Equal(t, []string{"16 kill 4375 401f", "16 write 4375 4020 cells 0, 60 x 60"}, requests[len(requests)-2:])
	assert.Contains(t, notes, "1.xml: this Update refers to no earlier alert")
}

func TestOddAlertsRun(t *testing.T) {
	alert := func(rest string) string { return xmlOf("Alert", "a", 0, infoOf(rest)) }
	var zigzag strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&zigzag, "%v,%v ", 50+float64(i%2)/100, 8+float64(i)/1000)
	}
	for note, files := range map[string][]string{
		"encloses nothing":            {alert("<area><circle>55.3,-134.9 0.0</circle></area>")},
		"(1 polygon of 2 points)":     {alert("<area><polygon>51.123456,13.3 51.1236,13.31 51.123456,13.3</polygon></area>")},
		"none of it is left out":      {alert("<area><polygon>" + zigzag.String() + "49,9</polygon></area>")},
		"wrapped round the globe":     {alert("<area><polygon>-20,-179.5 -20,-180.5 -21,-180.5 -21,-179.5</polygon><circle>5,359 2</circle></area>")},
		"with no polygon is not used": {alert("<area><circle>1,1 2</circle>" + named("geocode", excludePolygon, "1,1 1,2 2,2") + "</area>")},
		"such as 006037":              {alert("<area>" + named("geocode", "SAME", "006037") + "</area>")},
		"it has no expires":           {alert("<area><polygon>-17,179 -17,-179 -16,179 -16,-179</polygon></area>")},
		"goes to every cell":          {alert("<area><geocode/></area>")},
		`can place them: "Hill"`:      {alert(square + "<area><areaDesc>Hill</areaDesc></area>")},
		"broadcast once":              {alert("<expires>2026-03-14T09:00:00+00:00</expires>"), xmlOf("Cancel", "c", 9, refers("a"))},
		"after 60 of its 65535":       {alert("<expires>9999-01-01T00:00:00+00:00</expires>")},
		"waits only 1h0m0s":           {alert(tillTen), xmlOf("Cancel", "c", 600, refers("a"))},
		"has the sender, identifier":  {alert(""), alert("")},
		`"haw" has no two-letter`:     {alert("<language>haw</language>")},
		"so it does not stop 1.xml":   {alert(""), strings.Replace(xmlOf("Cancel", "c", 1, refers("a")), "Actual", "Test", 1)},
	} {
		_, notes, _ := run(t, "", files...)
		assert.Contains(t, notes, note)
	}
}

func network(radio, cells string) string {
	return "plmn: 001-01\nradio: {" + radio + "}\nenbs: [{id: 9, cells: [" + cells + "]}]\n"
}

const threeCells = "{id: 1, tac: 1, position: [10.5, 20.5]}, {id: 2, tac: 1, position: [12, 20.5]}, {id: 3, tac: 1}"

func TestNetwork(t *testing.T) {
	alert := xmlOf("Alert", "a", 0, infoOf(tillTen+square))
	requests, notes, _ := run(t, network("", threeCells), alert)
	assert.Equal(t, []string{"0 write 4375 4010 cells 1, 60 x 60"}, requests)
	assert.Contains(t, notes, "1 cell with no position")

	requests, _, _ = run(t, "network: {plmn: 001-01, enbs: [{id: 9, cells: ["+threeCells+"]}]}\nsteps: []\n", alert)
	assert.Len(t, requests, 1, "a scenario's network")

	for n, want := range map[string]string{
		network("", "{id: 1, tac: 1}"):                   "has a position",
		network("", "{id: 1, tac: 1, position: [1, 2]}"): "is inside the alert's area, which is around latitude 10.",
		network("", threeCells) + "release: 8":           "needs release: 17",
		network("max_segment: 2", threeCells):            "only 128 octets",
	} {
		_, _, err := convert(t, n, alert)
		assert.ErrorContains(t, err, want)
	}
}

func TestEveryKindOfNode(t *testing.T) {
	const inAndOut = "[{id: 1, tac: 1, position: [10.5, 20.5]}, {id: 2, tac: 1, position: [12, 20.5]}]"
	enbs, ngENBs := "enbs: [{id: 9, cells: "+inAndOut+"}]", "ng_enbs: [{id: 10, cells: "+inAndOut+"}]"
	gnbs := "gnbs: [{id: 9, id_bits: 28, nr_radio: {scs: 15, tdd: true, max_segment: 9, warning_periodicity: rf512}, cells: " + inAndOut + "}]"
	info := infoOf(tillTen + "<description>" + strings.Repeat("river ", 400) + "</description>" + square)
	files := []string{xmlOf("Alert", "a", 0, info), xmlOf("Cancel", "c", 30, refers("a"))}
	for nodes, inside := range map[string][]string{
		gnbs: {"9/1"}, ngENBs: {"10/1"}, enbs + ", " + ngENBs + ", " + gnbs: {"9/1", "10/1", "gnb9/1"},
	} {
		for _, n := range []string{"{plmn: 001-01, " + nodes + "}", "network: {plmn: 001-01, " + nodes + "}"} {
			yaml, _, err := convert(t, n, files...)
			require.NoError(t, err)
			assert.Equal(t, 2, strings.Count(string(yaml), "cells: ["+strings.Join(inside, ", ")+"]"), "%s", yaml)
			_, _, result := run(t, n, files...)
			assert.EqualValues(t, len(inside), result.Warnings[0].Cells)
			assert.Len(t, result.Scenario.Handsets, 2*len(inside), "one inside and one outside in each kind")
		}
	}
}

func TestWholeWorld(t *testing.T) {
	world := infoOf("<area><polygon>-90,-180 90,-180 90,180 -90,180 -90,-180</polygon></area>")
	for _, at := range []string{"10, 20", "-70, 180", "89, -179.99999"} {
		requests, _, _ := run(t, network("", "{id: 1, tac: 1, position: ["+at+"]}"), xmlOf("Alert", "a", 0, world))
		assert.Len(t, requests, 1)
	}
	run(t, "", xmlOf("Alert", "a", 0, world))
}

func TestSmallSegmentsAndSlowCells(t *testing.T) {
	circles := strings.Repeat("<circle>10.5,20.5 3</circle>", 200)
	for _, text := range []string{"", strings.Repeat("river ", 400)} {
		for _, size := range []int{3, 10, 20} {
			radio := fmt.Sprintf("max_segment: %d, warning_periodicity: rf512, paging_cycle: rf256", size)
			info := infoOf(tillTen + "<description>" + text + "</description><area>" + circles + "</area>")
			requests, _, _ := run(t, network(radio, threeCells), xmlOf("Alert", "a", 0, info+info))
			assert.False(t, strings.HasSuffix(requests[0], "x 60"), "slow passes need a longer period: %s", requests[0])
		}
	}
}

func TestMoreCellsThanAListHolds(t *testing.T) {
	n := "plmn: 001-01\ngenerate: {enbs: 700, cells_per_enb: 100, around: [10, 20]}\n"
	loaded, err := scenario.ParseNetwork("n.yaml", []byte(n))
	require.NoError(t, err)
	var lats []float64
	for _, e := range loaded.ENBs() {
		for _, c := range e.Cells {
			lats = append(lats, c.Position.Lat)
		}
	}
	south := slices.Min(lats) + 1e-6
	inside := len(slices.DeleteFunc(lats, func(lat float64) bool { return lat < south }))
	area := fmt.Sprintf("<area><polygon>%v,0 %[1]v,40 40,40 40,0</polygon></area>", south)
	requests, _, _ := run(t, n, xmlOf("Alert", "a", 0, infoOf("<expires>2026-03-14T09:01:00Z</expires>"+area)))
	assert.Equal(t, []string{"0 write 4375 4010 cells 65535, 1 x 60", fmt.Sprintf("0 write 4375 4010 cells %d, 1 x 60", inside-65535)}, requests)
}

func TestNothingToBroadcast(t *testing.T) {
	cancel := xmlOf("Cancel", "c", 5, refers("x"))
	for want, files := range map[string][]string{
		"1.xml:2:62: this Cancel has nothing to kill: it refers to x from s": {cancel},
		"2.xml:2:62: this Cancel has nothing to kill":                        {xmlOf("Alert", "a", 0, infoOf("")), cancel},
		"this Cancel has no <references>":                                    {xmlOf("Cancel", "c", 5, "")},
		"nothing to broadcast in an Ack":                                     {xmlOf("Ack", "c", 5, "")},
		"1.xml:3:1: this <info> cannot be broadcast: it has no text":         {xmlOf("Alert", "a", 0, "<info/>")},
	} {
		_, _, err := convert(t, "", files...)
		assert.ErrorContains(t, err, want)
	}
}
