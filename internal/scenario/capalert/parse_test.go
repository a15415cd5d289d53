package capalert

import (
	"fmt"
	"html"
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

func named(element, name, value string) string {
	return fmt.Sprintf("<%s><valueName>%s</valueName><value>%s</value></%[1]s>", element, name, value)
}

func parameter(name, value string) string { return named("parameter", name, value) }

func parse(file string, data []byte) (*Alert, error) {
	alerts, err := Parse(file, data)
	if err != nil {
		return nil, err
	}
	return alerts[0], nil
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
		a, err := parse("a.xml", []byte(data))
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
		"<html/>": "a.xml:1:1: the file holds <html>, with no CAP <alert>",
		"<feed/>": "a.xml:1:1: this feed has no entries",
		`<feed><entry><link href="a.html"/><link href="a.cap"/></entry></feed>`:                       "a.xml:1:7: this feed only lists alerts and holds none, and links are never followed; save the alerts that it links to, such as a.cap",
		"<rss><channel><item><link>b.xml</link></item></channel></rss>":                               "such as b.xml",
		"<feed>" + strings.Repeat("<alert/>", 501) + "</feed>":                                        "the file has 501 alerts, and the limit is 500",
		"<feed>\n<entry>" + alert("<urgency>Now</urgency>") + "</entry></feed>":                       "a.xml:4:16: <urgency>",
		"<feed>\n<entry>" + html.EscapeString(alert("<urgency>Now</urgency>")) + "</entry></feed>":    "a.xml, the text at line 2:3:16: <urgency>",
		alert("<area><polygon>1,2 1,361</polygon></area>"):                                            `"1,361" is not a point`,
		alert("<area><polygon>1,2</polygon>" + named("geocode", excludePolygon, "1,2 x") + "</area>"): `a.xml:3:93: "x" is not a point`,
		"<!DOCTYPE a [<!ENTITY e 'x'>]>" + alert("&e;"):                                               "a.xml:1:1: the file declares entities",
		`<?xml version="1.0" encoding="morse"?>` + alert(""):                                          `a.xml:1:31: the encoding "morse" is not known`,
		strings.Replace(alert(""), "1.2", "2.0", 1):                                                   "a.xml:1:1: the namespace",
		strings.Replace(alert(""), "<sender>s</sender>", "", 1):                                       "a.xml:1:1: the alert needs <sender>",
		alert("")[:200]:                                          "the file ends before its elements are closed",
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
		_, err := parse("a.xml", []byte(data))
		assert.ErrorContains(t, err, want)
	}
}

func TestFirstVersion(t *testing.T) {
	old := strings.NewReplacer("urn:oasis:names:tc:emergency:cap:1.2", firstNamespace, "Observed", "Very Likely").Replace
	alert := old(xmlOf("Alert", "a/1", 0, infoOf("<eventCode>same=CAE</eventCode><parameter>CMAMtext = a=b</parameter><area><geocode>fips6=006037</geocode></area>")))
	a, err := parse("a.xml", []byte(alert))
	require.NoError(t, err)
	assert.Equal(t, "a=b", a.infos[0].parameters.get("CMAMtext"))
	assert.Equal(t, pairs{{"fips6", "006037"}}, a.infos[0].geocodes)
	assert.Equal(t, "Likely", a.infos[0].certainty)
	requests, _, _ := run(t, "", alert, old(xmlOf("Cancel", "c", 2, "<references>a/1/s</references>")))
	assert.Equal(t, []string{"0 write 4379 4010 cells 0, 60 x 60", "2 kill 4379 4010"}, requests)
}

func TestEnvelopesAndFeeds(t *testing.T) {
	a, b := xmlOf("Alert", "a", 0, infoOf(tillTen)), xmlOf("Cancel", "b", 2, refers("a"))
	const declaration = `<?xml version="1.0" encoding="UTF-8"?>`
	atom := func(a, b string) string {
		return `<feed xmlns="http://www.w3.org/2005/Atom"><entry><content>` + b + "</content></entry><entry><content>" + a + "</content></entry></feed>"
	}
	for name, data := range map[string]string{
		"EDXL-DE": `<d:EDXLDistribution xmlns:d="urn:oasis:names:tc:emergency:EDXL:DE:1.0"><d:contentObject><d:xmlContent><d:embeddedXMLContent>` +
			a + b + "</d:embeddedXMLContent></d:xmlContent></d:contentObject></d:EDXLDistribution>",
		"Atom":              atom(a, b),
		"as text":           atom(html.EscapeString(declaration+a), "<![CDATA[\n"+b+"]]>"),
		"one after another": declaration + a + "\n" + declaration + b,
	} {
		requests, _, _ := run(t, "", data)
		assert.Equal(t, []string{"0 write 4375 4010 cells 0, 60 x 60", "2 kill 4375 4010"}, requests, name)
	}

	stray, faulty, wordless := xmlOf("Cancel", "c", 0, refers("gone")), xmlOf("Alert", "d", 0, ""), xmlOf("Alert", "e", 0, "<info/>")
	requests, notes, _ := run(t, "", "<feed>\n"+stray+"\n"+faulty+"\n"+wordless+"\n"+xmlOf("Alert", "a", 1, infoOf(""))+"</feed>")
	assert.Len(t, requests, 1)
	assert.Contains(t, notes, "1.xml, alert 1 (line 2): passed over: this Cancel has nothing to kill")
	assert.Contains(t, notes, "1.xml: alert 2 is passed over: 1.xml:5:1: this Alert has no <info>")
	assert.Contains(t, notes, "1.xml, alert 3 (line 8): passed over: this <info> cannot be broadcast")
	for _, rest := range []string{faulty, wordless} {
		_, _, err := convert(t, "", "<feed>"+stray+rest+"</feed>")
		assert.ErrorContains(t, err, "none of the alerts has anything to broadcast")
	}
}

func noteTo(notes *string) notef {
	return func(format string, args ...any) { *notes += fmt.Sprintf(format+"\n", args...) }
}

func TestWording(t *testing.T) {
	for _, c := range []struct{ xml, want, note string }{
		{parameter("CMAMtext", "short") + parameter("CMAMlongtext", "long"), "long", ""},
		{parameter("CMAMtext", "short") + parameter("CMAMlongtext", " "), "short", ""},
		{parameter(wirelessText, "short") + "<instruction>Go</instruction>", "short", "the text is the parameter layer:SOREM:2.0:WirelessText"},
		{"<event>EAN</event><description>Go up</description>", "Go up", "the description alone"},
		{"<description>Deep</description><instruction>Go <b>up</b></instruction>", "Flood\nDeep\nGo up", ""},
		{"<description>Deep. Go\nup.</description><instruction>Go up.</instruction>", "Flood\nDeep. Go\nup.", ""},
		{"<instruction>Not Applicable</instruction>", "Flood", `says only "Not Applicable"`},
		{"<instruction>" + strings.Repeat("a", 1389) + "</instruction>", "Flood\n" + strings.Repeat("a", 1389), ""},
		{"<instruction>" + strings.Repeat("a", 1390) + "</instruction>", "Flood", "does not fit 15 pages"},
		{"<instruction>" + strings.Repeat("’", 900) + "</instruction>", "Flood\n" + strings.Repeat("'", 900), "made plain"},
		{"<description>" + strings.Repeat("a", 900) + "</description><instruction>水</instruction>", "Flood\n" + strings.Repeat("a", 900), "does not fit"},
		{"<description>Flood near the mill</description>", "Flood near the mill", ""},
		{`<description><![CDATA[<p>Go&nbsp;<b>up</b>.<br/>Call <a href="tel:1">1</a> &amp; wait</p>]]></description>`, "Flood\nGo up.\nCall 1 & wait", ""},
		{"<description>Go <b>up</b><br/>now</description>", "Flood\nGo up\nnow", ""},
		{"<description>&lt;60 km/h, a &lt;b or c&gt; 2, x?a=1&amp;copy=2</description>", "Flood\n<60 km/h, a <b or c> 2, x?a=1&copy=2", ""},
		{"<description>Call \U0001f469\u200d\U0001f692 or \u0dc1\u0dca\u200d\u0dbb</description>", "Flood\nCall  or \u0dc1\u0dca\u200d\u0dbb", "U+200D"},
		{"<description>Wave 🌊 &amp;#27;[2J</description>", "Flood\nWave  [2J", "U+1F30A '🌊', U+001B"},
	} {
		a, err := parse("a.xml", []byte(xmlOf("Alert", "1", 0, infoOf(c.xml))))
		require.NoError(t, err)
		var notes string
		_, decider := new(Options).classify(a, &a.infos[0], noteTo(new(string)))
		text, instruction := wording(&a.infos[0], profiles, decider, noteTo(&notes))
		text, err = compose(text, instruction, "en", maxPages, noteTo(&notes))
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
	f.Add([]byte("<feed>" + xmlOf("Cancel", "2", 0, "") + html.EscapeString(xmlOf("Alert", "1", 0, infoOf(holed))) + "</feed>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		testtool.InProportion(t, len(data))
		alerts, err := Parse("a.xml", data)
		if err != nil {
			return
		}
		if yaml, _, err := Convert(alerts, Options{USLimits: len(data)%2 == 0}); err == nil {
			_, err = scenario.Parse(nil, "a.yaml", yaml)
			require.NoError(t, err)
		}
	})
}
