package capalert

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
)

// xmlOf is a message sent at this minute past 09:00. What it is given starts on line 3.
func xmlOf(msgType, id string, minute int, rest string) string {
	return fmt.Sprintf(`<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>%s</identifier><sender>s</sender>
<sent>2026-03-14T%02d:%02d:00+00:00</sent><status>Actual</status><msgType>%s</msgType>
%s</alert>`, id, 9+minute/60, minute%60, msgType, rest)
}

func infoOf(rest string) string {
	return "<info>" + rest + "<severity>Severe</severity><urgency>Immediate</urgency><certainty>Observed</certainty><headline>Flood</headline></info>"
}

func TestEncodingsAndPrefixes(t *testing.T) {
	body := xmlOf("Alert", "1", 0, infoOf("<description>Böen</description><area><polygon>1,2\n\t3, 4 5,6</polygon><polygon/></area>"))
	declared := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` + "\r\n" + body }
	must := func(s string, err error) string { require.NoError(t, err); return s }
	prefixed := strings.NewReplacer("</", "</c:", "<", "<c:", "xmlns=", "xmlns:c=", "cap:1.2", "cap:1.1").Replace(body)
	for name, data := range map[string]string{
		"mark":             "\ufeff" + declared("UTF-8"),
		"latin-1":          must(charmap.ISO8859_1.NewEncoder().String(declared("ISO-8859-1"))),
		"utf-16":           must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(declared("UTF-16"))),
		"utf-16, no mark":  must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(declared("UTF-16"))),
		"utf-16, re-saved": declared("utf-16"),
		"prefix, 1.1":      prefixed,
		"signed": strings.Replace(body, "<info>", `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><info/></Signature><x:info xmlns:x="x"/>`+
			"<info><resource><derefUri>AAAA</derefUri></resource>", 1),
	} {
		a, err := Parse("a.xml", []byte(data))
		require.NoError(t, err, name)
		require.Len(t, a.infos, 1, name)
		assert.Equal(t, "Böen", a.infos[0].description, name)
		assert.Equal(t, [][]cells.Position{{{Lat: 1, Lon: 2}, {Lat: 3, Lon: 4}, {Lat: 5, Lon: 6}}}, a.infos[0].shapes.Polygons, name)
	}
}

func TestMistakesHaveAPlace(t *testing.T) {
	alert := func(rest string) string { return xmlOf("Alert", "1", 0, infoOf(rest)) }
	for data, want := range map[string]string{
		"":        "a.xml:1:1: the file has no XML element",
		"<feed/>": "a.xml:1:1: the file holds <feed>",
		"<!DOCTYPE a [<!ENTITY e 'x'>]>" + alert("&e;"):         "a.xml:1:1: the file declares entities",
		`<?xml version="1.0" encoding="morse"?>` + alert(""):    `a.xml:1:31: the encoding "morse" is not known`,
		strings.Replace(alert(""), "1.2", "1.0", 1):             "a.xml:1:1: the namespace",
		strings.Replace(alert(""), "<sender>s</sender>", "", 1): "a.xml:1:1: the alert needs <sender>",
		alert("")[:200]:                                          "the file ends before its elements are closed",
		alert("") + "\n" + alert(""):                             "a.xml:4:1: a second element",
		alert("\xff"):                                            "a.xml:3:7: the file is not valid UTF-8",
		alert("<a></b>"):                                         "a.xml:3:13: this is not well-formed XML",
		alert(strings.Repeat("<a>", 40)):                         "a.xml:3:97: the limits are",
		alert("<urgency>Now</urgency>"):                          `a.xml:3:16: <urgency> is "Now"; write one of: Immediate,`,
		alert("<expires>2026-03-14T10:00:00</expires>"):          "a.xml:3:16: <expires> is",
		alert("<area><polygon>1,2 -120,38 1,3</polygon></area>"): `a.xml:3:26: "-120,38" is not a point`,
		alert("<area><polygon>NaN,2</polygon></area>"):           `a.xml:3:22: "NaN,2" is not a point`,
		alert("<area><circle>1,2 -3</circle></area>"):            `a.xml:3:21: "1,2 -3" is not a circle`,
		xmlOf("Alert", "1", 0, ""):                               "a.xml:1:1: this Alert has no <info>",
	} {
		_, err := Parse("a.xml", []byte(data))
		assert.ErrorContains(t, err, want)
	}
}

func noteTo(notes *string) notef {
	return func(format string, args ...any) { *notes += fmt.Sprintf(format+"\n", args...) }
}

func TestClassify(t *testing.T) {
	for _, c := range []struct {
		status, handling, levels string
		want                     pws.MessageIdentifier
		note                     string
	}{
		{"Actual", "", "Extreme Immediate Observed", 4371, ""},
		{"Actual", "", "Extreme Expected Likely", 4374, ""},
		{"Actual", "", "Severe Immediate Likely", 4376, ""},
		{"Actual", "Imminent Threat", "Severe Expected Observed", 4377, ""},
		{"Actual", "Imminent Threat", "Minor Future Possible", 4378, "nearest class"},
		{"Actual", "", "Moderate Immediate Likely", 4396, "below the WEA thresholds (severity Moderate)"},
		{"Actual", "Presidential", "Minor Past Unknown", 4370, ""},
		{"Actual", "Amber", "Extreme Immediate Observed", 4379, ""},
		{"Actual", "Public Safety", "Extreme Immediate Observed", 4396, ""},
		{"Actual", "WEA Test", "Extreme Immediate Observed", 4398, ""},
		{"Actual", "Loud", "Extreme Immediate Likely", 4372, `"Loud" is not known`},
		{"Test", "Presidential", "Extreme Immediate Observed", 4380, "status is Test"},
		{"Draft", "", "Extreme Immediate Observed", 4380, "status is Draft"},
		{"Exercise", "Amber", "Extreme Immediate Observed", 4381, "status is Exercise"},
	} {
		var notes string
		l := strings.Fields(c.levels)
		i := &info{severity: l[0], urgency: l[1], certainty: l[2], parameters: map[string][]string{"weahandling": {c.handling}}}
		assert.Equal(t, c.want, classify(c.status, i, noteTo(&notes)), c)
		assert.Contains(t, notes, c.note)
		assert.Equal(t, c.note == "", notes == "", c)
	}
}

func TestWording(t *testing.T) {
	parameter := func(name, value string) string {
		return "<parameter><valueName>" + name + "</valueName><value>" + value + "</value></parameter>"
	}
	for _, c := range []struct{ xml, want, note string }{
		{parameter("CMAMtext", "short") + parameter("CMAMlongtext", "long"), "long", ""},
		{parameter("CMAMtext", "short") + parameter("CMAMlongtext", " "), "short", ""},
		{"<description>Flood near the mill</description>", "Flood near the mill", ""},
		{`<description><![CDATA[<p>Go&nbsp;<b>up</b>.<br/>Call <a href="tel:1">1</a> &amp; wait</p>]]></description>`, "Flood\nGo up.\nCall 1 & wait", ""},
		{"<description>Go <b>up</b><br/>now</description>", "Flood\nGo up\nnow", ""},
		{"<description>&lt;60 km/h, a &lt;b or c&gt; 2, x?a=1&amp;copy=2</description>", "Flood\n<60 km/h, a <b or c> 2, x?a=1&copy=2", ""},
		{"<description>Call \U0001f469\u200d\U0001f692 or \u0dc1\u0dca\u200d\u0dbb</description>", "Flood\nCall  or \u0dc1\u0dca\u200d\u0dbb", "U+200D"},
		{"<description>Wave 🌊 &amp;#27;[2J</description>", "Flood\nWave  [2J", "U+1F30A '🌊', U+001B"},
	} {
		a, err := Parse("a.xml", []byte(xmlOf("Alert", "1", 0, infoOf(c.xml))))
		require.NoError(t, err)
		var notes string
		text, err := wording(&a.infos[0], noteTo(&notes))
		require.NoError(t, err)
		assert.Equal(t, c.want, text)
		assert.Contains(t, notes, c.note)
	}
}

func TestShorten(t *testing.T) {
	for _, c := range []struct{ text, language, want, note string }{
		{strings.Repeat("a", 1395), "en", strings.Repeat("a", 1395), ""},
		{strings.Repeat("river ", 300), "en", strings.Repeat("river ", 231) + "river...", "from 1800 characters to 1391"},
		{strings.Repeat("水", 700), "ja", strings.Repeat("水", 597) + "...", "to fit 15 pages"},
		{strings.Repeat("don’t ", 150), "en", strings.Repeat("don't ", 150), "made plain"},
	} {
		var notes string
		got := shorten(c.text, c.language, maxPages, noteTo(&notes))
		assert.Equal(t, c.want, got)
		assert.Contains(t, notes, c.note)
		_, _, err := cbs.Encode(got, c.language)
		assert.NoError(t, err)
	}
}

// FuzzConvert holds that whatever is converted is a valid scenario.
func FuzzConvert(f *testing.F) {
	example, err := os.ReadFile("../../../scenarios/flood.cap.xml")
	require.NoError(f, err)
	f.Add(example)
	f.Add([]byte(xmlOf("Update", "1", 0, infoOf("<area><circle>90,180 0</circle><polygon>1,179 2,-179 1,-179 2,179</polygon></area>"))))
	f.Fuzz(func(t *testing.T, data []byte) {
		testtool.InProportion(t, len(data))
		a, err := Parse("a.xml", data)
		if err != nil {
			return
		}
		if yaml, _, err := Convert([]*Alert{a}, nil); err == nil {
			_, err = scenario.Parse(nil, "a.yaml", yaml)
			require.NoError(t, err)
		}
	})
}
