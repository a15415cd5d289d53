package page_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// send presses Send, and lets the warning reach the phones.
func send(b *tab, box *sandbox.Sandbox) {
	b.t.Helper()
	serial := b.eval("document.forms[0].serial.value")
	b.click("#send")
	b.until("document.forms[0].serial.value !== '" + serial + "'")
	box.StepBy(4 * cells.Second)
}

func example(t *testing.T, name string) string {
	data, err := os.ReadFile("../../../scenarios/" + name)
	require.NoError(t, err)
	return string(data)
}

// tidy checks that nothing is cut short or lies over something else.
func (b *tab) tidy() {
	b.t.Helper()
	b.painted()
	assert.Empty(b.t, b.eval(`[...document.querySelectorAll('#cells td:last-child, .head, header, html')].filter(n => n.scrollWidth > n.clientWidth).map(n => n.textContent)`), "cut short")
	assert.Empty(b.t, b.eval(`[...document.querySelectorAll('.rung .label')].filter(n => {
		const label = n.getBoundingClientRect(), track = n.parentNode.getBoundingClientRect();
		return label.left < track.left - 1 || label.right > track.right + 1 || n.scrollWidth > n.clientWidth;
	}).map(n => n.textContent)`), "outside the lanes")
}

func TestThePageTellsTheTruth(t *testing.T) {
	b, box := start(t, "", "")
	b.fill("[name=broadcasts]", "0")
	b.sees("#preview", "0 broadcasts are requested")
	b.sees("#preview", "SIB10 in 12 cells")
	assert.NotRegexp(t, "SIB11|segment|page", b.eval(textOf("#preview")))
	b.fill("[name=broadcasts]", "1")
	b.choose("[name=area_kind]", "tais")
	b.sees("#preview", "SIB10 and SIB11 in 5 cells")
	send(b, box)
	b.sees("#screen .alert", "Strong shaking")
	b.sees(".sent.over", "finished in 5 cells")
	assert.Equal(t, "0", b.eval("document.querySelectorAll('.kill').length"))
	b.click(`#cells [data-key="413/1"]`)
	b.sees("#screen .silence", "it is in tracking area 001-01/8")

	b.do(chromedp.Reload())
	b.sees("#preview", "page")
	assert.Equal(t, "0x4010", b.eval("document.forms[0].serial.value"))
	b.paste("[name=serial]", "0x4000")
	b.sees("#preview", "were sent at 0.000 s")
	send(b, box)
	b.sees("#screen .silence", "4352/0x4000 is not shown again: it had shown this serial at")
	b.shoot("duplicate")
}

func TestRoomGoesToWhatIsInUse(t *testing.T) {
	b, box := start(t, example(t, "three-radios.yaml"), "")
	size := func(selector string) (width, height float64) {
		b.painted()
		_, err := fmt.Sscan(b.eval(fmt.Sprintf("(n => `${n.offsetWidth} ${n.offsetHeight}`)(document.querySelector(%q))", selector)), &width, &height)
		require.NoError(t, err)
		return width, height
	}
	width, height := size("#map")
	assert.Greater(t, min(width, height), 290.0)
	_, height = size("#inspector-panel")
	assert.Less(t, height, 40.0)
	b.shoot("empty")

	const arabic = "تحذير من تسونامي! ابتعد عن الساحل 2 km."
	b.paste("[name=text]", arabic)
	b.click(`#cells [data-key="500/1"]`)
	b.sees("#preview", "SIB10 and SIB11 in 3 LTE cells, SIB6 and SIB7 in 3 NR cells")
	b.click(`#mmes [data-key="AMF 1"]`)
	b.sees("#mmes", "AMF 1 down")
	send(b, box)
	b.sees("#screen", "SIB7")
	b.sees("#screen .status", "NR")
	b.sees("#cell-about", "gNB 500")
	b.sees(`#cells [data-key="500/3"]`, "SIB7, ")
	b.choose("[name=area_kind]", "service_areas")
	b.sees("#preview", "Taken by 1 service area")
	send(b, box)
	b.sees(".sent .state", "On the air in 1 service area")
	b.sees("#ladder .lanes", "CBCMME 1AMF 1AMF 2eNBsng-eNBsgNBsRNC")
	b.tidy()
	_, height = size("header")
	assert.Less(t, height, 50.0, "it takes one line")
	b.tabTo("#timeline canvas")
	b.keys(kb.ArrowRight)
	b.sees("#inspector", "Short Message")
	b.keys(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown)
	b.sees("#inspector", "SIB7 in cell 500/1")
	b.sees("#inspector", "the only segment")
	b.sees("#inspector dl", ", slot ")
	b.sees("#inspector blockquote", "2 km")
	assert.Equal(t, "rtl,rtl,rtl,rtl", b.eval("['textarea', '.sent .text', '.alert p', 'blockquote'].map(s => getComputedStyle(document.querySelector(s)).direction)"))
	b.shoot("mixed")
	b.resize(1920, 1080)
	b.tidy()
	b.resize(1280, 720)

	b.click("[data-by=sa]")
	b.sees(`#cells [data-key="1/1"]`, "4352/0x4010")
	b.click(".sent .replace")
	b.sees(`#cells [data-key="1/1"]`, "4352/0x4011")
	b.click("#kill-all")
	b.sees(`#cells [data-key="1/1"]`, "idle")
	box.StepBy(2 * cells.Second)
	b.sees(`.over[data-warning="4352/0x4000"]`, "killed in 6 cells")

	b.click("#ladder-panel .enlarge")
	width, height = size("#ladder-panel")
	assert.Greater(t, min(width-300, height), 600.0)
	b.tidy()
	b.shoot("enlarged")
	b.keys(kb.Escape)
	_, height = size("#ladder-panel")
	assert.Less(t, height, 400.0)
	r := run(t, b.download("sandbox.yaml", func() { b.click("#save") }), batch.Options{})
	assert.Zero(t, r.Count(expect.Failed))
}

// The eNBs are 10 km apart from west to east, 8 pixels above the middle of the map, and 40 pixels from its edges.
const line = `{plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1, position: [30.11, -98.154]}]},
  {id: 2, cells: [{id: 1, tac: 1, position: [30.11, -98.05]}]}], gnbs: [{id: 3, cells: [{id: 1, tac: 1, position: [30.11, -97.946]}]}]}`

func TestDrawAnAreaAndDragThePhone(t *testing.T) {
	b, box := start(t, line, "")
	b.choose("#preset", "CMAS AMBER")
	b.click("#map-panel .enlarge")
	b.painted()
	west, y := b.point("#map", "40", "r.height / 2 - 8")
	middle, _ := b.point("#map", "r.width / 2", "0")
	km := (middle - west) / 10

	b.click("[data-tool=circle]")
	b.drag(middle, y, 3*km, 0)
	b.sees("#shapes", "1 circle, over 1 cell. Coordinates: 10 of 1,024 octets")
	b.click("[data-tool=polygon]")
	for _, corner := range [][2]float64{{9, -2}, {11, -2}, {11, 2}, {9, 2}, {9, -2}} {
		b.do(chromedp.MouseClickXY(middle+corner[0]*km, y+corner[1]*km))
	}
	b.sees("#shapes", "1 circle and 1 polygon, over 2 cells. Coordinates: 34 of 1,024 octets")
	assert.Equal(t, "2/1 3/1", b.eval("document.forms[0].area.value"))
	send(b, box)
	b.sees("#screen .silence", "the cell does not send it")

	phone := west + 19 // it is drawn up and to the right of its place
	carry := func(to float64) {
		b.painted()
		b.drag(phone, y-17, middle+to*km+19-phone, 0)
		phone = middle + to*km + 19
	}
	carry(-2)
	b.sees("#phone-cell", "2/1")
	b.sees("#screen .alert", "a child is missing")
	carry(-4)
	b.sees("#screen .silence", "is outside the warning area coordinates")
	assert.Equal(t, "0", b.eval("document.querySelectorAll('.alert').length"))
	carry(9.5)
	b.sees("#screen .alert", "SIB8")
	b.shoot("drawn")

	b.click("[name=concurrent]")
	b.sees("#shapes", "Only a concurrent warning carries coordinates")
	b.click("#clear-shapes")
	b.until("!document.getElementById('shapes').offsetParent && document.forms[0].area.disabled")
	b.click("[data-tool=circle]")
	b.keys(" " + kb.ArrowLeft + " ")
	b.sees("#shapes", "1 circle, over 1 cell")
}

// The manual's picture is readme-1440.png from -shots.
func TestTheManualsPicture(t *testing.T) {
	if *shots == "" {
		t.Skip("it is only for -shots")
	}
	b, box := start(t, "", "")
	b.resize(1440, 900)
	b.choose("[name=area_kind]", "eais")
	b.sees("#preview", "in 6 cells")
	send(b, box)
	b.sees(".sent .state", "On the air")
	b.click(".kill")
	b.sees(".outcome", "on its way")
	box.StepBy(2 * cells.Second)
	b.choose("#preset", "CMAS extreme, long")
	b.click("[data-tool=circle]")
	x, y := b.point("#map", "r.width * 0.42", "r.height * 0.36")
	b.drag(x, y, 95, 0)
	b.sees("#shapes", "1 circle")
	send(b, box)
	box.StepBy(4500)
	b.sees("#screen .alert.cmas", "Flash flood")
	b.sees("#cells", "SIB12, 2 sent")
	b.shoot("readme")
}

func TestDropAnAlertAndACapture(t *testing.T) {
	b, box := start(t, line, "")
	b.drop("flood.xml", []byte(example(t, "flood.cap.xml")))
	b.sees("#shapes", "1 polygon, over 3 cells")
	b.sees("#notice", "the first of the alert's 2 warnings")
	send(b, box)
	b.sees("#screen .alert", "Move to higher ground now")
	b.choose("#preset", "flood.xml, 2 (es)")
	b.until("document.forms[0].text.value.includes('lugar alto')")
	b.shoot("cap")

	capture, err := os.ReadFile(b.download("enbsim.pcapng", func() { b.click("#capture") }))
	require.NoError(t, err)
	b.drop("air.pcapng", capture)
	b.sees(".large #inspector h3.good", "Audit: ")
	b.sees("#inspector pre", "Move to higher ground now")
	b.shoot("audit")
	html, err := os.ReadFile(b.download("audit.html", func() { b.click("#save-audit") }))
	require.NoError(t, err)
	assert.Contains(t, string(html), "<h1>enbsim audit: ")
}
