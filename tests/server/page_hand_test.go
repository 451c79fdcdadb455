package server

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/loader"
)

// What a user does with the page, by mouse or by finger, and what they see.

// onEachScreen runs a test at desktop and at phone width.
func onEachScreen(t *testing.T, test func(t *testing.T, p tab)) {
	for _, s := range []screen{desktop, phone} {
		t.Run(s.name, func(t *testing.T) { test(t, newTab(t, s)) })
	}
}

// exampleTown is the town of the manual.
func exampleTown(t *testing.T) *graph.Graph {
	g, err := loader.Open(t.Context(), "../../docs/examples/town.csv", loader.WithCoordinates("../../docs/examples/town-coords.csv"))
	require.NoError(t, err)
	return g
}

// visit opens the page of a server with an address's part after the #, and shows the whole graph.
func (p tab) visit(server, plan string) {
	p.Helper()
	p.do(chromedp.Navigate(server + "/#" + plan))
	p.press("#fit")
}

type pixel struct{ X, Y float64 }

type box struct{ Left, Top, Width, Height float64 }

func (b box) centre() pixel { return pixel{b.Left + b.Width/2, b.Top + b.Height/2} }

func (b box) holds(at pixel) bool {
	return at.X >= b.Left && at.X <= b.Left+b.Width && at.Y >= b.Top && at.Y <= b.Top+b.Height
}

func (p tab) boxes(selector string) []box {
	return each[box](p, selector, "e.getBoundingClientRect().toJSON()")
}

// view returns the centre and the span that the address holds.
func (p tab) view() (view [3]float64) {
	p.Helper()
	fields, err := url.ParseQuery(evaluate[string](p, "location.hash.slice(1)"))
	require.NoError(p, err)
	_, err = fmt.Sscanf(fields.Get("view"), "%g,%g,%g", &view[0], &view[1], &view[2])
	require.NoError(p, err)
	return view
}

// pixelAt returns where the address's view puts a longitude and a latitude.
func (p tab) pixelAt(point ...float64) pixel {
	const radians = math.Pi / 180
	mercator := func(latitude float64) float64 { return math.Asinh(math.Tan(latitude * radians)) }
	view, window := p.view(), p.boxes(".window")[0]
	scale := min(window.Width, window.Height) / view[2]
	centre := window.centre()
	return pixel{centre.X + scale*(point[0]-view[0])*radians, centre.Y - scale*(mercator(point[1])-mercator(view[1]))}
}

// between returns the pixel halfway between two vertices, or of one.
func (p tab) between(g *graph.Graph, a, b string) pixel {
	from, to := g.Coordinates(vertex(p.T, g, a)), g.Coordinates(vertex(p.T, g, b))
	return p.pixelAt((from[0]+to[0])/2, (from[1]+to[1])/2)
}

func (p tab) pixelOf(g *graph.Graph, id string) pixel { return p.between(g, id, id) }

// along returns the pixel at a share of the first line of a kind.
func (p tab) along(kind string, share float64) pixel {
	point := fmt.Sprintf("e.getPointAtLength(%g * e.getTotalLength()).matrixTransform(e.getScreenCTM())", share)
	return each[pixel](p, ".lines ."+kind+" .ink", "DOMPoint.fromPoint("+point+").toJSON()")[0]
}

func (p tab) tap(at pixel) chromedp.Action[chromedp.Void] {
	if p.isPhone {
		return chromedp.TapXY(at.X, at.Y)
	}
	return chromedp.MouseClickXY(at.X, at.Y)
}

func (p tab) click(at pixel) {
	p.Helper()
	p.do(p.tap(at))
}

// pressing scrolls to the first element that a selector finds, and returns a click on it.
func (p tab) pressing(selector string) chromedp.Action[chromedp.Void] {
	p.Helper()
	found := each[bool](p, selector, `(e.scrollIntoView({block: "center"}), true)`)
	require.Len(p, found, 1, selector)
	at := p.boxes(selector)[0].centre()
	return chromedp.MouseClickXY(at.X, at.Y)
}

func (p tab) press(selector string) {
	p.Helper()
	p.do(p.pressing(selector))
}

// enter types over what a field holds.
func (p tab) enter(selector, text string) {
	p.Helper()
	each[bool](p, selector, "(e.focus(), e.select(), true)")
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: text})
	require.NoError(p, err)
	p.do(chromedp.KeyEvent(kb.Enter))
}

// The phases of a drag.
const (
	down = iota
	move
	up
)

// hand returns one phase of a drag.
func (p tab) hand(phase int, at pixel) chromedp.Action[chromedp.Void] {
	if !p.isPhone {
		types := []input.DispatchMouseEventType{chromedp.MousePressed, chromedp.MouseMoved, chromedp.MouseReleased}
		return chromedp.MouseEvent(types[phase], at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1))
	}
	types := []input.DispatchTouchEventType{
		input.DispatchTouchEventTypeTouchStart, input.DispatchTouchEventTypeTouchMove, input.DispatchTouchEventTypeTouchEnd,
	}
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		touch := input.DispatchTouchEventParams{Type: types[phase], TouchPoints: []*input.TouchPoint{{X: at.X, Y: at.Y}}}
		_, err := chromedp.Call(ctx, input.DispatchTouchEvent, touch)
		return err
	})
}

func (p tab) drag(from, to pixel) {
	p.Helper()
	p.do(p.hand(down, from), p.hand(move, to), p.hand(up, to))
}

func (p tab) stops() []string { return each[string](p, "#stops .stop input", "e.value") }

// names returns what is written on the map, as a screen reader is told.
func (p tab) names() []string {
	return each[[]string](p, "canvas", `e.ariaLabel.split("; ").filter(Boolean)`)[0]
}

func (p tab) path() []string { return p.texts(".path span") }

func (p tab) distance() float64 {
	p.Helper()
	shown, err := strconv.ParseFloat(strings.ReplaceAll(p.text("#distance"), ",", ""), 64)
	require.NoError(p, err)
	return shown
}

// Tests of a pixel's r, g and b.
const (
	sourceColour   = "g > r + 40 && b > r + 50 && b < g + 25"
	targetColour   = "r > g + 40 && b > g + 20 && r > b"
	areaColour     = "g > r + 15 && g > b + 8"
	mainRoadColour = "r > b + 50 && g > b + 30"
	nameColour     = "r < 100 && b < 120"
	anyRoadColour  = "b < 215"
)

// painted returns how many pixels of a pane's picture have a colour.
func (p tab) painted(pane int, colour string) int {
	return evaluate[int](p, fmt.Sprintf(`(() => {
		const picture = document.querySelectorAll("canvas")[%d], { width, height } = picture;
		const context = new OffscreenCanvas(width, height).getContext("2d");
		context.drawImage(picture, 0, 0);
		const { data } = context.getImageData(0, 0, width, height);
		let found = 0;
		for (let i = 0; i < data.length; i += 4) {
			const r = data[i], g = data[i + 1], b = data[i + 2];
			if (%s) found++;
		}
		return found;
	})()`, pane, colour))
}
