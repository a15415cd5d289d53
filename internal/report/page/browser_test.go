package page_test

import (
	"context"
	"encoding/base64"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

var shots = flag.String("shots", "", "write screenshots at three sizes to this folder")

// tab is a headless Chromium with one page. The test fails if anything is written to its console.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func open(t *testing.T, url string) *tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testtool.Need(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-sync", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b, console := &tab{t, ctx}, chromedp.Console(ctx)
	t.Cleanup(func() {
		const last = "the test is over"
		b.eval(fmt.Sprintf("console.log(%q), ''", last))
		for m, err := range console {
			if !assert.NoError(t, err) || m.Text == last {
				break
			}
			t.Errorf("the console has: %v", m)
		}
	})
	b.do(chromedp.EmulateViewport(1280, 720), chromedp.Navigate(url))
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, steps...))
}

func (b *tab) eval(expression string) string {
	b.t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("(async () => String(await ("+expression+")))()", chromedp.EvalAwaitPromise))
	require.NoError(b.t, err)
	return got
}

// until waits for an expression to hold. The page's policy forbids the eval that chromedp.Poll needs.
func (b *tab) until(expression string) {
	b.t.Helper()
	got := b.eval(`new Promise(done => {
		setTimeout(() => done(document.body.innerText), 30000);
		const look = () => (` + expression + `) ? done('') : requestAnimationFrame(look);
		look();
	})`)
	require.Empty(b.t, got, "never: %s", expression)
}

func textOf(selector string) string {
	return fmt.Sprintf("document.querySelector(%q)?.textContent", selector)
}

// sees waits for an element to hold a text.
func (b *tab) sees(selector, text string) {
	b.t.Helper()
	b.until(textOf(selector) + "?.includes(" + strconv.QuoteToASCII(text) + ")")
}

// click uses the mouse, on the element as it is now: the page redraws its lists.
func (b *tab) click(selector string) {
	b.t.Helper()
	b.clickAt(selector, "r.width / 2", "r.height / 2")
}

func (b *tab) clickAt(selector, dx, dy string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.point(selector, dx, dy)))
}

// point returns a place in an element, whose box is r in dx and dy.
func (b *tab) point(selector, dx, dy string) (x, y float64) {
	b.t.Helper()
	find := fmt.Sprintf("document.querySelector(%q)", selector)
	b.until(find)
	_, err := fmt.Sscan(b.eval(fmt.Sprintf("(n => { n.scrollIntoView({block: 'nearest'}); const r = n.getBoundingClientRect(); return `${r.x + %s} ${r.y + %s}` })(%s)", dx, dy, find)), &x, &y)
	require.NoError(b.t, err)
	return x, y
}

func (b *tab) drag(x, y, dx, dy float64) {
	b.t.Helper()
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+dx, y+dy, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+dx, y+dy, chromedp.ButtonLeft))
}

// drop lets go of a file over the page.
func (b *tab) drop(name string, data []byte) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`(dataTransfer => {
		dataTransfer.items.add(new File([Uint8Array.from(atob(%q), c => c.charCodeAt(0))], %q));
		document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
	})(new DataTransfer())`, base64.StdEncoding.EncodeToString(data), name))
}

func (b *tab) resize(width, height int64) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, height))
	b.painted()
}

func (b *tab) painted() {
	b.t.Helper()
	b.eval("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(done))))")
}

func (b *tab) keys(keys string) { b.t.Helper(); b.do(chromedp.KeyEvent(keys)) }

// tabTo presses Tab until an element has the focus.
func (b *tab) tabTo(selector string) {
	b.t.Helper()
	for range 120 {
		if b.eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
			return
		}
		b.keys("\t")
	}
	b.t.Fatalf("Tab never reaches %s", selector)
}

// fill types over a field's text.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.eval(fmt.Sprintf("(n => { n.focus(); n.select() })(document.querySelector(%q))", selector))
	b.keys(text)
}

// paste is fill at one stroke, so that the page never sees half of the text.
func (b *tab) paste(selector, text string) {
	b.t.Helper()
	b.eval(fmt.Sprintf("(n => { n.focus(); n.select(); document.execCommand('insertText', false, %q) })(document.querySelector(%q))", text, selector))
}

// choose sets the value of a list, whose popup headless Chromium does not show.
func (b *tab) choose(selector, value string) {
	b.t.Helper()
	b.eval(fmt.Sprintf("(n => { n.value = %q; n.dispatchEvent(new Event('change')) })(document.querySelector(%q))", value, selector))
}

// download returns the path of the file that start makes the page save.
func (b *tab) download(name string, start func()) string {
	b.t.Helper()
	dir := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir, EventsEnabled: new(true)})
	require.NoError(b.t, err)
	progress := chromedp.BrowserEvents(b.ctx, browser.DownloadProgress)
	start()
	for p, err := range progress {
		if require.NoError(b.t, err); p.State != browser.DownloadProgressStateInProgress {
			break
		}
	}
	return filepath.Join(dir, name)
}

func (b *tab) scheme(name string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
		emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}}})
	require.NoError(b.t, err)
	b.painted()
}

func (b *tab) shoot(name string) {
	b.t.Helper()
	if *shots == "" {
		return
	}
	for _, look := range []struct {
		scheme        string
		width, height int64
	}{{"dark", 1920, 1080}, {"light", 1440, 900}, {"light", 1280, 720}} {
		b.resize(look.width, look.height)
		b.scheme(look.scheme)
		png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		require.NoError(b.t, err)
		require.NoError(b.t, os.WriteFile(filepath.Join(*shots, fmt.Sprintf("%s-%d.png", name, look.width)), png, 0o644))
	}
}
