package server

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestControlsAreLargeEnoughAndEachHasItsOwnName(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		p.visit(start(t, exampleTown(t), nil).url, `id=Station&id=Park&id=Station&close="Mill","Bridge"&link="Mill","Park",30`)
		least := 32.0
		if p.isPhone {
			least = 44
		}
		for _, tab := range []string{"#tab-reach", "#tab-compare", "#tab-directions"} {
			p.press(tab)
			for _, control := range p.boxes("aside :is(button, input, select), nav button") {
				assert.GreaterOrEqual(t, control.Height, least)
				assert.LessOrEqual(t, control.Left+control.Width, float64(p.width))
			}
		}
		names := each[string](p, "#stops button, #changes button, .markers button", "e.ariaLabel")
		assert.Contains(t, names, "Remove stop 3, Station")
		assert.Len(t, slices.Compact(slices.Sorted(slices.Values(names))), len(names))

		assert.Subset(t, p.texts("#legend li"), []string{"Route", "Closed", "Link"})
		for _, entry := range p.boxes("#legend li") {
			assert.True(t, entry.Width > 0 && p.boxes("main")[0].holds(entry.centre()), entry)
		}
	})
}

func TestTheMapWorksFromTheKeyboard(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := roads(t, 40)
		p.visit(start(t, g, nil).url, "")
		keys := func(keys string) { p.do(chromedp.KeyEvent(keys)) }
		whole := p.view()
		keys(kb.Tab + "+" + kb.Enter) // from the last tool to the map
		assert.InEpsilon(t, whole[2]/2, p.view()[2], 0.001)
		keys(kb.ArrowRight + kb.ArrowUp + kb.Enter)
		stops := p.stops()
		require.Len(t, stops, 2)
		from, to := g.Coordinates(vertex(t, g, stops[0])), g.Coordinates(vertex(t, g, stops[1]))
		assert.Less(t, from[0], to[0], "x runs to the right")
		assert.Less(t, from[1], to[1], "y runs up")

		keys(kb.Tab + kb.ArrowLeft + kb.ArrowLeft + kb.ArrowLeft + kb.Enter)
		moved := p.stops()
		assert.Less(t, g.Coordinates(vertex(t, g, moved[0]))[0], from[0])
		assert.Equal(t, stops[1], moved[1])
		keys(kb.Delete)
		assert.Equal(t, stops[1:], p.stops())
	})
}
