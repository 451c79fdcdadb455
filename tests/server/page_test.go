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
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
)

// tab is the page in headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

func open(t *testing.T, g *graph.Graph) tab { return browse(t, start(t, g, nil).url) }

func browse(t *testing.T, url string) tab {
	browser, err := exec.LookPath("chromium")
	need(t, "Chromium", err)
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(browser), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience),
		// Whatever still wants the network finds no proxy and no name.
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	}
	for _, feature := range []string{"quic", "background-networking", "component-update", "sync", "dev-shm-usage"} {
		options = append(options, chromedp.Flag("disable-"+feature, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	p := tab{t, ctx}
	p.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(url))
	return p
}

// do takes the steps, and waits until the page has its answers and has drawn them.
func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	require.NoError(p, chromedp.Do(p.ctx, steps...))
	evaluate[bool](p, `(async () => {
		do await new Promise(requestAnimationFrame); while (document.body.ariaBusy === "true");
		for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
		return true;
	})()`)
}

func evaluate[T any](p tab, script string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	require.NoError(p, err)
	return value
}

func (p tab) texts(selector string) []string {
	return evaluate[[]string](p, fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent)`, selector))
}

func (p tab) press(id string) { p.do(chromedp.Click(chromedp.CSS("#" + id))) }

// clickMap clicks at a share of the map's width and height.
func (p tab) clickMap(x, y float64) {
	box := evaluate[struct{ Left, Top, Width, Height float64 }](p, `document.querySelector("canvas").getBoundingClientRect().toJSON()`)
	p.do(chromedp.MouseClickXY(box.Left+x*box.Width, box.Top+y*box.Height))
}

func (p tab) distance() float64 {
	shown, err := strconv.ParseFloat(strings.ReplaceAll(p.texts("#distance")[0], ",", ""), 64)
	require.NoError(p, err, p.texts("#error"))
	return shown
}

// Tests of a pixel's r, g and b.
const (
	routeColour  = "r > 240 && g > 200 && b < 110"
	sourceColour = "b > r + 60 && g > r + 40"
	targetColour = "r > g + 40 && b > g + 20"
)

// pixels returns where a pane has a colour, as shares of its width and height.
func (p tab) pixels(pane int, colour string) [][2]float64 {
	return evaluate[[][2]float64](p, fmt.Sprintf(`(() => {
		const canvas = document.querySelectorAll("canvas")[%d], { width, height } = canvas, found = [];
		const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
		for (let i = 0; i < width * height; i++) {
			const r = data[4 * i], g = data[4 * i + 1], b = data[4 * i + 2];
			if (%s && found.length < 3000) found.push([(i %% width) / width, Math.floor(i / width) / height]);
		}
		return found;
	})()`, pane, colour))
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

func TestClickingARouteAndClosingAnEdgeShowsTheDetour(t *testing.T) {
	g := roads(t, 90)
	p := open(t, g)
	assert.Empty(t, p.pixels(0, routeColour))
	p.clickMap(0.27, 0.62)
	p.clickMap(0.73, 0.38)
	stops := p.texts("#stops span")
	require.Len(t, stops, 2)
	source, target := vertex(t, g, stops[0]), vertex(t, g, stops[1])
	assert.Less(t, g.Coordinates(source)[0], g.Coordinates(target)[0], "x runs to the right")
	assert.Less(t, g.Coordinates(source)[1], g.Coordinates(target)[1], "y runs up")
	direct, route := p.distance(), p.pixels(0, routeColour)
	assert.Equal(t, oracle.New(g).Distance(source, target), direct)
	require.NotEmpty(t, route)

	p.press("tool-cut")
	middle := route[len(route)/2]
	p.clickMap(middle[0], middle[1])
	closed := p.texts("#cuts span")
	require.Len(t, closed, 1)
	tail, head, _ := strings.Cut(closed[0], " – ")
	changed, err := g.Apply(graph.CloseEdge(vertex(t, g, tail), vertex(t, g, head)))
	require.NoError(t, err)
	assert.Equal(t, oracle.New(changed).Distance(source, target), p.distance())
	assert.Greater(t, p.distance(), direct)
	assert.NotEqual(t, route, p.pixels(0, routeColour))

	p.press("view-all")
	require.Len(t, p.texts("figcaption"), 4)
	for pane, twoSided := range []bool{false, false, true, true} {
		const marker = 400 // the pixels of a stop's own marker
		assert.NotEmpty(t, p.pixels(pane, routeColour), pane)
		assert.Greater(t, len(p.pixels(pane, sourceColour)), marker, pane)
		assert.Equal(t, twoSided, len(p.pixels(pane, targetColour)) > marker, pane)
	}
	if *update {
		p.photograph("../../docs/images/page.png")
	}

	p.press("view-one")
	p.clickMap(middle[0], middle[1])
	assert.Equal(t, direct, p.distance(), "a second click opens the edge")
	p.press("tool-stop")
	p.clickMap(0.7, 0.8)
	assert.Equal(t, direct+oracle.New(g).Distance(target, vertex(t, g, p.texts("#stops span")[2])), p.distance())
	assert.Empty(t, evaluate[[]string](p,
		`performance.getEntriesByType("resource").map((e) => e.name).filter((name) => !name.startsWith(location.origin))`))
}

func TestALargeGraphIsDrawnAtEveryZoom(t *testing.T) {
	p := open(t, roads(t, 300))
	p.clickMap(0.45, 0.5)
	p.clickMap(0.55, 0.5)
	for range 4 { // from counting pixels to stroking lines
		for _, colour := range []string{routeColour, sourceColour, targetColour} {
			assert.Greater(t, len(p.pixels(0, colour)), 100, colour)
		}
		p.press("zoom-in")
	}
}

func TestWithoutCoordinatesAFormShowsIDsAsText(t *testing.T) {
	ids := []string{`<b>bold</b>`, `<img src=x onerror="document.title='run'">`, `a&amp;b`}
	p := open(t, chain(t, ids...))
	assert.True(t, evaluate[bool](p, `document.getElementById("map").hidden`))
	ask := func(source, target string) {
		p.do(chromedp.SetValue(chromedp.CSS("#source"), source), chromedp.SetValue(chromedp.CSS("#target"), target))
		p.press("go")
		assert.Empty(t, p.texts("section b, section img, #error *"))
	}
	ask(ids[0], ids[2])
	assert.Equal(t, 2.0, p.distance())
	assert.Equal(t, ids, p.texts("#path li"))
	assert.Equal(t, []string{ids[0], ids[2]}, p.texts("#stops span"))
	ask(ids[0], "<b>nowhere</b>")
	assert.Contains(t, p.texts("#error")[0], "<b>nowhere</b>")
}
