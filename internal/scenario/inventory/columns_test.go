package inventory

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario/cover"
)

func TestNotes(t *testing.T) {
	for _, c := range []struct {
		text   string
		ignore []string
		want   []string
	}{
		{text: plainFile},
		{text: ",ECellID,PCI,TAI,tac,EAI ID,Azimuth,updated\n1,257,1,1,1,130001,5,today",
			want: []string{`columns used: "ECellID" as eci, tac, "EAI ID" as eais; ignored: column 1, "PCI", "TAI", "Azimuth", "updated"`}},
		{text: "eci,tac,TAI,PLNM\n257,1", want: []string{`columns used: eci, tac; ignored: "TAI", "PLNM"`, `the column "PLNM" is ignored; is it meant to be plmn?`}},
		{text: "eci,tac,EAI ID\n257,1,Tokyo", ignore: []string{"eai_id", "site"},
			want: []string{`ignore lists "site", and there is no such column`, `columns used: eci, tac; ignored: "EAI ID"`}},
		{text: "eci,tac,lat,lon,radius\n,,deg,deg,km\n257,1,0,0,2\nTotal,1", want: []string{"columns used: eci, tac, lat, lon, radius in km; ignored: none",
			"skipped 1 row of units or descriptions below the header, on line 2", "skipped 1 row of totals, on line 4"}},
	} {
		_, notes, err := parse("f", []byte(c.text), lab, Options{Ignore: c.ignore})
		require.NoError(t, err, c.text)
		for i := range notes {
			notes[i] = strings.TrimPrefix(notes[i], "f: ")
		}
		assert.Equal(t, c.want, notes)
	}
}

func TestFootprints(t *testing.T) {
	triangle := cover.Footprint{Polygons: [][]cells.Position{{{Lat: 2, Lon: 1}, {Lat: 2, Lon: 3}, {Lat: 4, Lon: 3}, {Lat: 2, Lon: 1}}}}
	two := cover.Footprint{Polygons: slices.Repeat(triangle.Polygons, 2)}
	circle := cover.Footprint{RadiusKm: 1.5}
	const (
		sector  = "nominal_radius_m;azimuth_deg;beamwidth_deg"
		polygon = "radius;geometry"
		ring    = "[[1,2,0],[3,2,0],[3,4,0],[1,2,0]]"
	)
	for _, c := range []struct {
		headings, values string
		want             cover.Footprint
		note             string
	}{
		{"radius", "1500", circle, ""},
		{"radius", "1,500", circle, ""},
		{"radius", "1,500.0", circle, ""},
		{"radius", "1.500,000", circle, ""},
		{"radius", "1 500,00 m", circle, ""},
		{"radius", "1500,000", circle, ""},
		{"radius (m)", "1.5 km", circle, ""},
		{"Cell radius [km]", "1,500", circle, ""},
		{"radius_km;radius_m", "1.5;1500", circle, ""},
		{"radius_mi", "1", cover.Footprint{RadiusKm: 1.609344}, ""},
		{"radius;azimuth", "1500;30", circle, `ignored: "azimuth"`},
		{sector, "1500;30;65", cover.Footprint{RadiusKm: 1.5, Azimuth: 30, Beamwidth: 65}, ""},
		{sector, "1500;0;360", circle, ""},
		{sector, "1500;;", circle, ""},
		{sector, "1500;;65", circle, `left out the beamwidth of 1 row, on line 2: "65" has no azimuth`},
		{sector, "1500;omni;", circle, `left out the azimuth of 1 row, on line 2: "omni" is not in degrees`},
		{sector, "0;30;65", cover.Footprint{}, ""},
		{"radius", "120.500", cover.Footprint{}, "may have decimals or a thousands separator"},
		{"radius", "-1", cover.Footprint{}, "is not a length"},
		{"radius", "3 yd", cover.Footprint{}, `is in "yd"`},
		{"radius_km", "1500", cover.Footprint{}, "over the limit of 500 km"},
		{polygon, `1500;{"type":"Polygon","coordinates":[` + ring + `,[[2,2],[2,3],[3,3],[2,2]]]}`, triangle, ""},
		{polygon, `;{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[` + ring + `],[` + ring + `]]}}`, two, ""},
		{polygon, `;"SRID=4326;Polygon ((1  2 , 3 2, 3 4, 1 2))"`, triangle, ""},
		{polygon, ";MULTIPOLYGON(((1 2,3 2,3 4,1 2)),((1 2,3 2,3 4,1 2)))", two, ""},
		{polygon, "1500;POINT (1 2)", circle, `left out the coverage_polygon of 1 row, on line 2: "POINT (1 2)" is not a polygon`},
		{polygon, `1500;{"type":"Polygon","coordinates":[[[1,2],[3,null],[3,4]]]}`, circle, "is not a polygon"},
		{polygon, `1500;{"type":"Polygon","coordinates":[[[1,2],[3],[3,4]]]}`, circle, "is not a polygon"},
		{polygon, "1500;POLYGON((35 139,36 139,36 140))", circle, "the longitude first"},
	} {
		n, notes, err := parse("f", []byte("eci;tac;lat;lon;"+c.headings+"\n257;1;2;1;"+c.values), lab, Options{})
		require.NoError(t, err, c.values)
		assert.Equal(t, c.want, append(slices.Collect(maps.Values(n.Footprints)), cover.Footprint{})[0], c.values)
		if assert.Contains(t, strings.Join(notes, "\n"), c.note); c.note == "" {
			assert.Len(t, notes, 1, c.values)
		}
	}
}
