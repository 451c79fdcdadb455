package server

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// tripLength is the distance through some stops, by an independent search.
func tripLength(t *testing.T, g *graph.Graph, stops ...string) (total float64) {
	for i := range stops[1:] {
		total += oracle.New(g).Distance(vertex(t, g, stops[i]), vertex(t, g, stops[i+1]))
	}
	return total
}

func TestStopsAreClickedDraggedInsertedAndOrdered(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := exampleTown(t)
		expect := func(stops ...string) {
			t.Helper()
			require.Equal(t, stops, p.stops())
			assert.Equal(t, tripLength(t, g, stops...), p.distance())
		}
		p.visit(start(t, g, nil).url, "")
		p.click(p.pixelOf(g, "Station"))
		p.click(p.pixelOf(g, "School"))
		expect("Station", "School")

		harbour := p.pixelOf(g, "Harbour")
		p.begin(p.hand(down, p.pixelOf(g, "School")), p.hand(move, p.pixelOf(g, "Park")), p.hand(move, harbour))
		p.awaitText("#distance", "19") // The route follows before the stop is dropped.
		assert.InDelta(t, harbour.X, p.along("route", 1).X, 1)
		p.do(p.hand(up, harbour))
		expect("Station", "Harbour")

		if p.isPhone {
			p.click(p.pixelOf(g, "Mill"))
			expect("Station", "Mill", "Harbour")
			p.drag(p.pixelOf(g, "Mill"), p.pixelOf(g, "School"))
		} else {
			p.drag(p.between(g, "Station", "Mill"), p.pixelOf(g, "School"))
		}
		expect("Station", "School", "Harbour")

		p.enter("#new-stop", "Market")
		p.press("#up-3")
		expect("Station", "School", "Market", "Harbour")
		p.press("#best-order")
		expect("Station", "Market", "School", "Harbour")
		p.press("#remove-2")
		p.press("#reverse")
		expect("Harbour", "Market", "Station")
		p.press("#round-trip")
		assert.Equal(t, tripLength(t, g, "Harbour", "Market", "Station", "Harbour"), p.distance())
	})
}

func TestChangesShowTheirEffectAndLastInTheAddress(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := exampleTown(t)
		p.visit(start(t, g, nil).url, "id=Station&id=Harbour")
		p.press("#tool-close")
		p.click(p.between(g, "Mill", "Bridge"))
		assert.Equal(t, 21.0, p.distance())
		assert.Equal(t, "+2", p.text("#change"))
		assert.Len(t, p.boxes(".lines .unchanged"), 1)

		p.press("#tool-link")
		p.click(p.pixelOf(g, "Harbour")) // against the route, since a link runs both ways
		p.click(p.pixelOf(g, "Market"))
		p.enter("#weight-0", "3")
		p.press("#zoom-in")
		check := func() {
			t.Helper()
			assert.Equal(t, []string{"Station", "Market", "Harbour"}, p.path())
			assert.Equal(t, 7.0, p.distance())
			assert.Equal(t, "−12", p.text("#change"))
			assert.Equal(t, []string{"+2", "−12"}, p.texts("#changes .pill"))
		}
		check()
		marker := p.boxes(".markers .closed")[0]

		p.do(chromedp.Reload())
		check()
		assert.InDelta(t, marker.Left, p.boxes(".markers .closed")[0].Left, 1)
		assert.InDelta(t, marker.Top, p.boxes(".markers .closed")[0].Top, 1)

		p.press("#unlink-0")
		assert.Equal(t, 21.0, p.distance())
		evaluate[bool](p, "history.back(), true")
		p.awaitText("#distance", "7")
	})
}

func TestASecondClickOnASpotOpensWhatTheFirstClosed(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		p.visit(start(t, roads(t, 60), nil).url, "id=500&id=3100")
		direct := p.distance()
		p.press("#tool-close")
		for i := range 3 { // Roads lie closer together than a click's reach.
			spot := p.along("route", 0.25+0.25*float64(i))
			spot.X += float64(3 * i)
			p.click(spot)
			require.Len(t, p.texts("#changes li"), 1)
			if i%2 == 0 {
				spot = p.boxes(".markers .closed")[0].centre()
			}
			p.click(spot)
			require.Empty(t, p.texts("#changes li"))
			assert.Equal(t, direct, p.distance())
		}
	})
}

func TestAMapHasNamesDirectionsAndAnAreaToReach(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		p.visit(start(t, village(t), nil).url, "")
		assert.Subset(t, p.names(), []string{"High Street", "Mill Lane", "Quay"})
		assert.Greater(t, p.painted(0, nameColour), 50)
		assert.Greater(t, p.painted(0, mainRoadColour), 200)

		p.click(p.pixelAt(7.401, 43.7003))
		assert.Regexp(t, `^Moved 3\d m to the nearest road$`, p.text("#stops small"))
		p.enter("#new-stop", "quay")
		assert.Equal(t, []string{"High Street", "Quay"}, p.stops())
		steps := p.texts(".steps span")
		require.Len(t, steps, 3)
		assert.Equal(t, "At the roundabout, take the 2nd exit onto Quay", steps[1])

		assert.Zero(t, p.painted(0, areaColour))
		p.press("#tab-reach")
		p.enter("#reach-limit", "0.25")
		near := p.painted(0, areaColour)
		p.enter("#reach-limit", "1.5")
		assert.Positive(t, near)
		assert.Greater(t, p.painted(0, areaColour), near)
		assert.Equal(t, []string{"30 s", "1 min", "1 min 30 s"}, p.texts("#legend .band"))

		p.press("#tool-close")
		p.click(p.pixelAt(7.406, 43.7))
		assert.Equal(t, "High Street", p.text("#changes .name"))
		p.press("#reverse")
		assert.Equal(t, "No route", p.text("#distance"), "both directions are closed")
	})
}

func TestAnAlternativeIsPickedInTheListOrOnTheMap(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := exampleTown(t)
		p.visit(start(t, g, nil).url, "id=Station&id=Harbour")
		assert.Equal(t, []string{"19", "21", "22"}, p.texts("#alternatives b"))
		p.press("#route-1")
		assert.Equal(t, 21.0, p.distance())
		assert.Contains(t, p.path(), "Library")
		p.click(p.between(g, "Mill", "Harbour"))
		assert.Equal(t, []string{"Station", "Mill", "Harbour"}, p.path())
	})
}

func TestEachPaneShowsItsSearchItsDistanceAndItsTime(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := roads(t, 90)
		p.visit(start(t, g, nil).url, "id=2987&id=5114")
		assert.Equal(t, tripLength(t, g, "2987", "5114"), p.distance())
		p.press("#tab-compare")
		p.press("#side-by-side")
		assert.Equal(t, []string{"Full SSSP", "Early termination", "A*", "Bidirectional", "Bidirectional A*", "Index"},
			p.texts("figcaption :first-child"))
		assert.Equal(t, "Read from the hierarchy", p.text("#algorithm-index small"))
		figures := p.boxes("figure")
		for pane, outcome := range p.texts("figcaption :last-child") {
			assert.Regexp(t, "^"+p.text("#distance")+` · [\d.]+ (µs|ms|s)$`, outcome)
			assert.Equal(t, pane < 5, p.painted(pane, sourceColour) > 100, pane)
			assert.Equal(t, pane == 3 || pane == 4, p.painted(pane, targetColour) > 100, pane)
			assert.Less(t, p.boxes("figcaption")[pane].Height, figures[pane].Height/5)
		}
		assert.Len(t, p.boxes(".lines .route"), len(figures))
		assert.Contains(t, p.texts("#legend li"), "From the target")
		assert.Empty(t, evaluate[[]string](p,
			`performance.getEntriesByType("resource").map((e) => e.name).filter((name) => !name.startsWith(location.origin))`))
	})
}

func TestWithoutAnIndexItsRowSaysWhy(t *testing.T) {
	s := start(t, exampleTown(t), func(c *server.Config) { c.NoIndex = true })
	p := browse(t, s.url+"/#id=Station&id=Harbour&tab=compare")
	assert.Contains(t, p.text("#algorithm-index"), "--index never")
	assert.Contains(t, p.text("#algorithm-bids"), "19 · ")
}

func TestALargeGraphIsDrawnAtEveryZoomAndASmallOneGetsItsIDs(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		p.visit(start(t, roads(t, 300), nil).url, "id=45135&id=45165&tab=compare")
		for range 3 { // from counting pixels to stroking lines
			for _, colour := range []string{anyRoadColour, sourceColour, targetColour} {
				assert.Greater(t, p.painted(0, colour), 100, colour)
			}
			p.press("#zoom-in")
		}

		p.visit(start(t, roads(t, 40), nil).url, "")
		assert.Empty(t, p.names())
		for range 3 {
			p.press("#zoom-in")
		}
		assert.Contains(t, p.names(), "820")
	})
}

func TestEverySnapIsShown(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		g := exampleTown(t)
		p.visit(start(t, g, nil).url, "id=Station")
		p.click(p.pixelOf(g, "Lighthouse"))
		assert.Equal(t, []string{"Station", "Lighthouse"}, p.stops())
		assert.Equal(t, "No route", p.text("#distance"))

		p.press("#remove-1")
		offshore := p.pixelAt(10.026, 50.0005)
		p.click(offshore)
		assert.Equal(t, []string{"Station", "Harbour"}, p.stops())
		assert.Regexp(t, `^Moved \d+ m, since what is nearer is cut off`, p.text("#stops .warning"))
		assert.InDelta(t, offshore.X, p.along("snap", 0).X, 1)
		assert.InDelta(t, p.pixelOf(g, "Harbour").X, p.along("snap", 1).X, 1)
	})
}

func TestNoRouteNamesItsLegAndItsCause(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		plain, limited := start(t, exampleTown(t), nil).url, start(t, exampleTown(t), nil, pipeline.WithMaxCost(20)).url
		for _, c := range []struct{ server, plan, headline, cause string }{
			{plain, `id=Mill&id=Park&id=Island`, "No route", "Nothing leads from stop 2 to stop 3."},
			{plain, `id=Island&id=Lighthouse&close="Mill","Bridge"&close="Island","Lighthouse"`, "No route", "stop 1 to stop 2 is cut by closure 2."},
			{plain, `id=Park&id=Mill&id=Station&close="Station","Mill"&close="Market","Station"`, "No route", "2 to stop 3 is cut by the closures together."},
			{limited, `id=Station&id=Harbour&close="Mill","Bridge"`, "Over the limit", "--max-cost, because of closure 1."},
			{limited, `id=Station&id=Harbour&close="Mill","Bridge"&close="Park","Harbour"`, "Over the limit", "each of closures 1, 2."},
		} {
			p.do(chromedp.Navigate(c.server + "/#" + c.plan))
			assert.Equal(t, c.headline, p.text("#distance"))
			assert.Contains(t, p.text(".cause"), c.cause)
		}
	})
}

func TestADoubleClickZoomsAndATypedRouteComesIntoView(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		p.visit(start(t, roads(t, 40), nil).url, "")
		window := p.boxes(".window")[0]
		whole := p.view()
		p.setPace(frozen)
		p.begin(p.tap(window.centre()))
		p.await(`document.body.ariaBusy === "true"`)
		p.setPace(brisk)
		p.do(p.tap(window.centre()))
		assert.Empty(t, p.stops())
		assert.InEpsilon(t, whole[2]/2, p.view()[2], 0.001)

		p.drag(window.centre(), pixel{window.centre().X + 150, window.centre().Y})
		assert.Less(t, p.view()[0], whole[0])
		p.enter("#new-stop", "  41 ")
		p.enter("#new-stop", "1558 ")
		assert.Equal(t, []string{"41", "1558"}, p.stops())
		markers := p.boxes(".markers button")
		require.Len(t, markers, 2)
		assert.True(t, window.holds(markers[0].centre()) && window.holds(markers[1].centre()), markers)
	})
}

func TestWithoutCoordinatesTheExampleHasARouteAndIDsStayText(t *testing.T) {
	onEachScreen(t, func(t *testing.T, p tab) {
		ids := []string{`<b>bold</b>`, `<img src=x onerror="document.title='run'">`, ` a&amp;b#`}
		edges := fmt.Sprintf("source,target\nsink,end\n%s,sink\n%[1]s,\"%s\"\n\"%[2]s\",\"%s\"\n",
			ids[0], strings.ReplaceAll(ids[1], `"`, `""`), ids[2])
		g, err := loader.Read(t.Context(), strings.NewReader(edges), loader.WithName("votes.csv"), loader.WithDirected(true))
		require.NoError(t, err)
		p.do(chromedp.Navigate(start(t, g, nil).url))
		assert.True(t, evaluate[bool](p, `document.getElementById("map").hidden`))
		p.press("#example")
		assert.Equal(t, 2.0, p.distance())

		p.enter("#stop-0", ids[0])
		p.enter("#stop-1", ids[2])
		p.do(chromedp.Reload())
		assert.Equal(t, ids, p.path())
		p.press(".path li:first-child button")
		assert.Equal(t, ids[0]+" – "+ids[1], p.text("#changes .name"))
		assert.Equal(t, "No route", p.text("#distance"))
		p.enter("#stop-1", "<b>nowhere</b>")
		assert.Contains(t, p.text("#stops small"), "<b>nowhere</b>")
		assert.Empty(t, p.texts("section img, .name *, #stops small *"))
	})
}

func TestInThreeDimensionsAClickMeansAVertex(t *testing.T) {
	d := &build.Draft{}
	for v := range int64(3) {
		d.SetCoords(d.Names.NumberSlot(v), float64(v), 0, float64(7*v))
		d.Add(d.Names.NumberSlot(v), d.Names.NumberSlot((v+1)%3), 10)
	}
	p := browse(t, start(t, built(t, d), nil).url+"/#id=0")
	centre := p.boxes(".window")[0].centre()
	p.click(pixel{centre.X + 40, centre.Y + 60})
	assert.Equal(t, []string{"0", "1"}, p.path())
}

func TestTheSampleIDsOfADirectedGraphHaveARoute(t *testing.T) {
	for sinks := range int64(20) {
		d := &build.Draft{Directed: true}
		for v := range 20 + sinks {
			d.Add(d.Names.NumberSlot(sinks), d.Names.NumberSlot(v), 1)
		}
		g := built(t, d)
		ids := decode[struct {
			IDs []string `json:"sample_ids"`
		}](t, start(t, g, nil).ok("/v1/graph", ""))[0].IDs
		assert.Equal(t, 1.0, tripLength(t, g, ids...), ids)
	}
}

// With -update, this takes the manual's picture.
func TestAPlanOnAGeneratedMapShowsItsDetour(t *testing.T) {
	g, err := loader.Read(t.Context(), strings.NewReader(gridTown()))
	require.NoError(t, err)
	p := browse(t, start(t, g, nil).url+"/#at=10.0032,50.0021&at=10.0223,50.0118&view=10.0128,50.0074,0.00039")
	p.press("#tool-close")
	p.click(p.along("route", 0.5))
	assert.True(t, strings.HasPrefix(p.text("#change"), "+"), p.text("#change"))
	assert.Equal(t, "Inn Street", p.text("#changes .name"))
	if *update {
		each[bool](p, "#legend .credit", "(e.hidden = true)") // This map is invented.
		p.photograph("../../docs/images/page.png")
	}
}
