package page_test

import (
	"context"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/benbjohnson/clock"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/report/page"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sandbox/web"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

const markup = `</script><img src=x onerror="console.error('ran')"><b id=made>&amp; <!--`

func serve(t *testing.T, c web.Config) string {
	l, err := web.Listen("127.0.0.1:0")
	require.NoError(t, err)
	server, err := web.New(l, c)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, server.Serve(ctx)) })
	t.Cleanup(func() { stop(); running.Wait() })
	return server.URL()
}

// start opens a sandbox whose time moves only when it is stepped. network is YAML, or "" for the built-in one.
func start(t *testing.T, network, token string) (*tab, *sandbox.Sandbox) {
	n, err := sandbox.BuiltIn()
	if network != "" {
		n, err = scenario.ParseNetwork("network", []byte(network))
	}
	require.NoError(t, err)
	box, err := sandbox.New(n, clock.NewMock(), 1)
	require.NoError(t, err)
	b := open(t, serve(t, web.Config{Sandbox: box, Token: token}))
	b.sees("#cell-title", "/")
	b.sees("#preview", "page")
	return b, box
}

func run(t *testing.T, file string, o batch.Options) *sim.Result {
	s, err := scenario.Load(file)
	require.NoError(t, err)
	o.Notices = io.Discard
	results, err := batch.Run(t.Context(), &batch.Suite{Scenarios: []*scenario.Scenario{s}}, o)
	require.NoError(t, err)
	return results.Results[0]
}

func sent(label, part string) string { return `.sent[data-warning="` + label + `"] ` + part }

func TestSendReplaceKillSaveAndRun(t *testing.T) {
	b, box := start(t, "", "")
	b.sees("#screen", "No alerts")
	b.choose("[name=area_kind]", "eais")
	b.sees("#preview", "SIB10 and SIB11 in 6 cells")
	b.click("#send")
	b.sees(sent("4352/0x4000", ""), "on its way")
	box.StepBy(3 * cells.Second)
	b.sees("#screen", "Strong shaking is expected")
	b.sees(sent("4352/0x4000", ".outcome"), "started ×6")

	b.click(sent("4352/0x4000", ".again"))
	b.sees(sent("4352/0x4000", ""), "on its way")
	box.StepBy(cells.Second)
	b.sees(sent("4352/0x4000", ".outcome"), "duplicate ×6")

	b.fill("[name=text]", "Aftershocks are likely.")
	b.click(sent("4352/0x4000", ".replace"))
	b.sees(sent("4352/0x4001", ""), "on its way")
	box.StepBy(4 * cells.Second)
	b.sees("#screen .alert", "Aftershocks are likely.")
	b.sees(sent("4352/0x4001", ".outcome"), "replaced ×6")
	b.sees(`.over[data-warning="4352/0x4000"]`, "replaced in 6 cells")

	b.choose("#preset", "CMAS extreme, long")
	b.choose("[name=area_kind]", "tais")
	b.sees("#preview", "4 pages of GSM 7-bit")
	b.sees("#preview", "2 segments")
	b.sees("#preview", "SIB12 in 5 cells")
	b.click("#send")
	b.sees(sent("4371/0x4010", ""), "on its way")
	box.StepBy(5 * cells.Second)
	b.sees("#screen .alert", "Flash flood")

	b.click(sent("4352/0x4001", ".kill"))
	b.sees(sent("4352/0x4001", ""), "on its way")
	box.StepBy(1500)
	b.sees(sent("4352/0x4001", ".outcome"), "killed ×6")
	b.sees(`.over[data-warning="4352/0x4001"]`, "Not on the air · killed in 6 cells")
	b.sees(sent("4371/0x4010", ".state"), "On the air in 5 cells")
	b.sees("#screen .alert.over", "4352/0x4001, no longer on the air")
	b.sees(`#cells [data-key="413/1"]`, "idle")
	b.sees("#ladder", "Stop Warning Indication")

	// The view is 15 s wide from 0, with a gutter of 62 pixels and a margin of 8. SIB12's lane is the fifth.
	b.clickAt("#timeline canvas", "62 + (r.width - 70) * 9450 / 15000", "30 + 4.5 * 22")
	b.sees("#inspector", "SIB12 in cell 411/1")
	b.sees("#inspector .tree", "warningMessageSegment")
	b.sees("#inspector", "segment 0, the first of 2")
	b.shoot("sandbox")

	b.click("#fail")
	b.sees(`#cells [data-key="411/1"]`, "failed")
	b.click("#restart")
	b.sees(`#cells [data-key="411/1"]`, "idle")
	box.StepBy(cells.Second)
	b.sees("#ladder", "reloaded")
	b.sees(`#cells [data-key="411/1"]`, "4371/0x4010")

	saved := b.download("sandbox.yaml", func() { b.click("#save") })
	r := run(t, saved, batch.Options{})
	assert.Len(t, r.Exchanges, 7)
	assert.Zero(t, r.Count(expect.Failed))
	assert.Greater(t, r.Count(expect.Passed), 12)

	capture := b.download("enbsim.pcapng", func() { b.click("#capture") })
	testtool.Clean(t, capture)
	assert.Len(t, testtool.Tshark(t, capture, "s1ap.KillResponse_element"), 6)
}

func TestKeyboardAloneWithATokenAndMarkupForText(t *testing.T) {
	b, _ := start(t, "", "a+long/token=")
	assert.Empty(t, b.eval("location.hash"))
	b.tabTo("[name=text]")
	b.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	b.keys(markup)
	b.tabTo("#send")
	b.keys(kb.Enter)
	b.sees("#sent", markup)

	b.keys("n")
	b.sees("#now", "0.010 s")
	b.sees("#pause", "Run")
	b.tabTo("#step-by")
	b.keys(kb.End + kb.ArrowUp)
	b.tabTo("#cells tr")
	b.keys("n" + kb.ArrowDown)
	b.sees("#cell-title", "411/2")
	b.sees("#screen", markup)
	assert.Equal(t, "411/2", b.eval("document.activeElement.dataset.key"), "a refresh keeps the focus")

	b.tabTo("#timeline canvas")
	b.keys(kb.ArrowRight + kb.ArrowRight)
	b.sees("#inspector", "0.099 s, SFN 9, subframe 9")
	b.sees("#inspector .tree", "etws-Indication")
	b.keys(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown + "+++")
	b.sees("#inspector", "SIB11 in cell 411/2")
	b.sees("#inspector blockquote", markup)

	b.tabTo("#ladder [role=listbox]")
	b.keys(kb.Home)
	b.sees("#inspector", "CBC → MME 1")
	b.sees("#inspector blockquote", markup)
	b.tabTo("#why")
	b.keys(" ")
	b.sees("#inspector", "TS 36.413 8.12.1.2")
	b.shoot("keyboard")

	b.keys("/")
	b.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(chromedp.ModifierCtrl))) // chromedp types a key even if its keydown is cancelled
	b.keys("tai:001-01/9")
	b.until("document.querySelectorAll('#cells tbody tr').length === 3")
	b.tabTo(".kill")
	b.keys(kb.Enter)
	b.sees(".outcome", "on its way")
	b.keys("n")
	b.sees(".outcome", "killed ×12")
	assert.Equal(t, "0", b.eval("document.querySelectorAll('#made, main img').length"))

	background := func() string { return b.eval("getComputedStyle(document.body).backgroundColor") }
	b.scheme("dark")
	assert.Equal(t, "rgb(14, 17, 22)", background())
	b.tabTo("#theme")
	b.keys(kb.Enter)
	assert.Equal(t, "rgb(236, 239, 243)", background())
}

func TestTenThousandCells(t *testing.T) {
	b, box := start(t, "{plmn: 001-01, generate: {enbs: 2500, cells_per_enb: 4, tacs: 20, eais: 5, around: [48.2, 16.4]}}", "")
	b.sees("#range", "1–50 of 10,000")
	b.click("#send")
	b.sees(".outcome", "on its way")
	box.StepBy(3 * cells.Second)
	b.sees("#ladder", "Write-Replace Response ×2,500")
	b.sees("#ladder", "started ×10,000")
	b.click("#next")
	b.sees("#range", "51–100 of 10,000")
	b.click("[data-by=tai]")
	b.sees(`#cells [data-key="001-01/20"]`, "500 ETWS")
	b.click(`#cells [data-key="001-01/20"]`)
	b.sees("#range", "of 500")
	b.click("#cells tbody tr")
	b.sees("#cell-about", "TAI 001-01/20")
	b.sees("#screen", "Strong shaking")
	b.shoot("large")

	b.choose("[name=area_kind]", "cells")
	b.sees("#preview", "in 1 cell")
	b.paste("[name=area]", "1234/2")
	b.click("#send")
	b.sees(".outcome", "on its way")
	box.StepBy(3 * cells.Second)
	b.sees("#cell-title", "1234/2")
	b.sees("#cells [aria-current=true]", "4352/0x4010")
	b.sees("#screen .alert", "4352/0x4010")
	nodes, err := strconv.Atoi(b.eval("document.querySelectorAll('*').length"))
	require.NoError(t, err)
	assert.Less(t, nodes, 2000)
}

func TestServeHasNoSandboxControls(t *testing.T) {
	n, err := sandbox.BuiltIn()
	require.NoError(t, err)
	p, err := live.NewPace(clock.NewMock(), 1)
	require.NoError(t, err)
	site, err := web.ForLive(n, enbserver.Config{Network: n.Network, MMEs: []string{"mem://mme"}, Transport: new(transport.Network), Pace: p, Log: slog.New(slog.DiscardHandler)}, 1)
	require.NoError(t, err)
	b := open(t, serve(t, site))
	b.sees("#mmes", "MME 1: 0 of 6 eNBs")
	b.sees("#cell-title", "411/1")
	assert.Equal(t, "fail,capture", b.eval("['send', 'pause', 'save', 'fail', 'capture'].filter(id => document.getElementById(id).offsetParent)"))
	b.click("#fail")
	b.sees("#screen", "no warning service")
	b.shoot("serve")
	b.resize(900, 700)
	b.tidy()
}

func TestReport(t *testing.T) {
	dir := t.TempDir()
	file, html := filepath.Join(dir, "s.yaml"), filepath.Join(dir, "report.html")
	require.NoError(t, os.WriteFile(file, []byte(strings.ReplaceAll(`
name: MARKUP
duration: 30s
network: {plmn: 001-01, enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 7, radio: {sfn_offset: 1020}}]}]}
core: {mmes: 2}
steps:
  - write_replace: {message_id: 4352, serial: 1, period: 10s, broadcasts: 3, warning_type: earthquake, text: MARKUP}
expect:
  - {cell: 411/1, broadcasts: 3}
  - {cell: 411/2, broadcasts: 4, handsets: {text: MARKUP}}
`, "MARKUP", strconv.Quote(markup))), 0o644))
	run(t, file, batch.Options{HTML: html})
	b := open(t, "file://"+filepath.ToSlash(html))
	b.sees("#failures", "broadcasts: expected 4, got 3")
	b.sees("#failures a", markup)
	b.tabTo("canvas")
	b.keys(kb.ArrowRight)
	b.sees(".inspector", "in cell 411/2")
	b.sees(".inspector", "0.049 s, SFN 0, subframe 9")
	b.click(".rung.message")
	b.sees(".inspector blockquote", markup)
	b.shoot("report")
	assert.Equal(t, "true", b.eval("[...document.querySelectorAll('th')].every(n => n.offsetHeight < 30)"), "no heading is broken")
	assert.Equal(t, "0", b.eval("document.querySelectorAll('#made, img').length + performance.getEntriesByType('resource').length"))
}

func TestReportOfAMixedNetwork(t *testing.T) {
	const hebrew = "אזהרת שיטפון!"
	dir := t.TempDir()
	file, html := filepath.Join(dir, "s.yaml"), filepath.Join(dir, "report.html")
	require.NoError(t, os.WriteFile(file, []byte(strings.ReplaceAll(example(t, "three-radios.yaml"), "Flood warning. Move to high ground.", hebrew)), 0o644))
	run(t, file, batch.Options{HTML: html})
	b := open(t, "file://"+filepath.ToSlash(html))
	b.sees(".lanes", "CBCMME 1AMF 1eNBsng-eNBsgNBsRNC")
	b.sees(".ladder", "PWS Cancel Request")
	b.choose("[data-part=cell]", "500/2")
	b.tabTo("canvas")
	b.keys(kb.ArrowRight + kb.ArrowDown + kb.ArrowDown)
	b.sees(".inspector", "SIB8 in cell 500/2")
	b.sees(".inspector blockquote", hebrew)
	assert.Equal(t, hebrew, b.eval(textOf("td bdi")))
	b.tidy()
	b.shoot("mixed-report")
}

func TestFilesNameNoOtherSiteAndMakeNoMarkup(t *testing.T) {
	names, err := fs.Glob(page.Files(), "*")
	require.NoError(t, err)
	require.Contains(t, names, "main.js")
	for _, name := range names {
		data, err := fs.ReadFile(page.Files(), name)
		require.NoError(t, err)
		assert.NotRegexp(t, `https?://|innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(`, strings.Replace(string(data), "http://www.w3.org/2000/svg", "", 1), name)
	}
}
