package server

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// closeBrowser ends the browser, if a test has started it.
var closeBrowser = func() {}

func TestMain(m *testing.M) {
	defer func() { closeBrowser() }()
	m.Run()
}

// browser is one tab of headless Chromium, in which the tests take turns: a new window costs more than most of them.
var browser = sync.OnceValues(func() (context.Context, error) {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath("chromium"), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience),
		// Neither the pages that were left nor the browser's own take up the processors.
		chromedp.Flag("disable-features", "BackForwardCache,RenderDocument,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI"),
		// Whatever still wants the network finds no proxy and no name.
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	}
	for _, feature := range []string{"quic", "background-networking", "component-update", "sync", "dev-shm-usage"} {
		options = append(options, chromedp.Flag("disable-"+feature, true))
	}
	allocator, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	closeBrowser = cancel
	ctx, _ := chromedp.NewContext(allocator)
	_, err := chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: harness})
	if err != nil {
		return nil, err
	}
	_, err = chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	return ctx, err
})

// screen is a size of window. A phone is worked with fingers.
type screen struct {
	name          string
	width, height int64
	isPhone       bool
}

var desktop, phone = screen{"desktop", 1280, 800, false}, screen{"phone", 390, 800, true}

// tab is a page in the browser.
type tab struct {
	*testing.T
	ctx context.Context
	screen
}

// harness runs before a page's own scripts. It lets a test set the pace of the page's
// timers, so that none depends on the machine's speed, and it collects errors.
const harness = `
	window.pace = 0.1;
	const realTimeout = setTimeout;
	window.setTimeout = (run, delay) => realTimeout(run, delay * pace);
	window.until = async (isDone) => {
		do await new Promise((wake) => realTimeout(wake, 5)); while (!isDone() && faults.length === 0);
		return faults;
	};
	window.faults = [];
	addEventListener("error", (event) => faults.push(event.error?.stack ?? event.message));
	addEventListener("unhandledrejection", (event) => faults.push(event.reason.stack));
	addEventListener("securitypolicyviolation", (event) => faults.push(event.violatedDirective));`

func newTab(t *testing.T, s screen) tab {
	_, err := exec.LookPath("chromium")
	need(t, "Chromium", err)
	ctx, err := browser()
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(ctx, patience)
	t.Cleanup(cancel)
	var features []chromedp.EmulateViewportOption
	if s.isPhone {
		features = append(features, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	// Each test has servers of its own, so its first address loads a new page.
	require.NoError(t, chromedp.Do(ctx, chromedp.EmulateViewport(s.width, s.height, features...)))
	return tab{t, ctx, s}
}

func browse(t *testing.T, url string) tab {
	p := newTab(t, desktop)
	p.do(chromedp.Navigate(url))
	return p
}

// begin takes the steps, and does not wait for what follows.
func (p tab) begin(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	require.NoError(p, chromedp.Do(p.ctx, steps...))
}

// do takes the steps, and waits until the page has its answers and has drawn them.
func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	p.begin(steps...)
	p.await(`document.body.ariaBusy !== "true"`)
}

// await waits for an expression to be true. It fails if a script of the page has.
func (p tab) await(condition string) {
	p.Helper()
	require.Empty(p, evaluate[[]string](p, "until(() => "+condition+")"))
}

func (p tab) awaitText(selector, text string) {
	p.Helper()
	p.await(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text))
}

// setPace multiplies the delay of each timer that the page sets from now on.
func (p tab) setPace(factor float64) { evaluate[float64](p, fmt.Sprint("pace = ", factor)) }

// Paces: the usual one, one at which no timer ends, and one at which even the longest soon does.
const brisk, frozen, racing = 0.1, 1000, 0.0005

func evaluate[T any](p tab, script string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	require.NoError(p, err, script)
	return value
}

// each returns an expression's value for each element e that a selector finds.
func each[T any](p tab, selector, expression string) []T {
	p.Helper()
	return evaluate[[]T](p, fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => %s)`, selector, expression))
}

func (p tab) texts(selector string) []string { return each[string](p, selector, "e.textContent") }

func (p tab) text(selector string) string {
	p.Helper()
	texts := p.texts(selector)
	require.Len(p, texts, 1, "%s in %s", selector, p.texts("aside"))
	return texts[0]
}

// photograph saves a screenshot in its commonest colours, which makes it small.
func (p tab) photograph(path string) {
	shot, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	require.NoError(p, err)
	full, err := png.Decode(bytes.NewReader(shot))
	require.NoError(p, err)
	box, counts := full.Bounds(), map[color.Color]int{}
	for i := range box.Dx() * box.Dy() {
		counts[full.At(i%box.Dx(), i/box.Dx())]++
	}
	var palette color.Palette
	apart := func(a, b uint32) bool { return max(a, b)-min(a, b) > 5<<8 }
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return counts[b] - counts[a] }) {
		if len(palette) == 0 {
			palette = append(palette, c)
		}
		r, g, b, _ := c.RGBA()
		if nr, ng, nb, _ := palette.Convert(c).RGBA(); len(palette) < 256 && (apart(r, nr) || apart(g, ng) || apart(b, nb)) {
			palette = append(palette, c)
		}
	}
	small, file := image.NewPaletted(box, palette), new(bytes.Buffer)
	draw.Draw(small, box, full, box.Min, draw.Src)
	require.NoError(p, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(file, small))
	require.NoError(p, os.WriteFile(path, file.Bytes(), 0o644))
}
