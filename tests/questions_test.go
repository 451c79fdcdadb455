package tests

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// onSeededGraphs runs a test on towns with turn rules and on plain graphs, before and
// after some changes, with and without an index.
func onSeededGraphs(t *testing.T, seeds uint64, towns bool, test func(*testing.T, *pipeline.Engine, *rand.Rand)) {
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 15))
			g := randomTown(t, random)
			if !towns || seed%3 == 0 {
				plain := *layout.Of(g)
				plain.Rules = nil
				g = (*graph.Graph)(layout.Wrap(&plain))
			}
			mode := []pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexNever}[seed%2]
			engine, err := pipeline.New(g, pipeline.WithIndex(mode))
			require.NoError(t, err)
			defer closeEngine(t, engine)
			test(t, engine, random)
			require.NoError(t, engine.Update(randomRoadworks(random, g)...))
			test(t, engine, random)
		})
	}
}

func TestEachSourceGetsItsNearestTargetsEitherWay(t *testing.T) {
	onSeededGraphs(t, 24, true, func(t *testing.T, engine *pipeline.Engine, random *rand.Rand) {
		for range 6 {
			checkNearestEach(t, engine, random, randomPlaces(random, engine.Graph(), 1+random.IntN(30)), randomPlaces(random, engine.Graph(), 2+random.IntN(30)))
		}
	})
}

func checkNearestEach(t *testing.T, engine *pipeline.Engine, random *rand.Rand, sources, targets []graph.Vertex) {
	options, maxCost := []pipeline.Option{[]pipeline.Option{nil, pipeline.WithPaths(), pipeline.WithLengths()}[random.IntN(3)]}, math.Inf(1)
	if random.IntN(2) == 0 {
		maxCost = 0.01 + float64(random.IntN(50))
		options = append(options, pipeline.WithMaxCost(maxCost))
	}
	checker := verify.New(engine.Graph(), maxCost)
	if random.IntN(2) == 0 {
		checker, options = checker.Reversed(), append(options, pipeline.WithReverse())
	}
	k := []int{1, 3, len(targets)}[random.IntN(3)]
	done := 0
	for found, err := range engine.NearestEach(t.Context(), sources, targets, k, options...) {
		require.NoError(t, err)
		require.LessOrEqual(t, len(found), k)
		require.True(t, slices.IsSortedFunc(found, func(a, b pipeline.Result) int { return cmp.Compare(a.Distance, b.Distance) }))
		require.NoError(t, checker.Nearest(sources[done], targets, k, found))
		done++
	}
	require.Equal(t, len(sources), done)

	found, err := engine.Nearest(t.Context(), sources[0], targets, k, options...)
	require.NoError(t, err)
	require.NoError(t, checker.Nearest(sources[0], targets, k, found))
	roots := targets[:2]
	tree, err := engine.MultiSSSP(t.Context(), roots, options...)
	require.NoError(t, err)
	require.NoError(t, checker.Tree(t.Context(), roots, tree.To))
}

func TestCatchmentsAndFlowsOnAGraphWithHubs(t *testing.T) {
	built, err := gen.RMAT(9, 8, 1).Build(t.Context())
	require.NoError(t, err)
	g := (*graph.Graph)(layout.Wrap(built))
	engine, err := pipeline.New(g, pipeline.WithIndex(pipeline.IndexAlways))
	require.NoError(t, err)
	defer closeEngine(t, engine)
	random := rand.New(rand.NewPCG(1, 15))
	vertices := slices.Collect(g.Vertices())
	for i := range 4 {
		checkNearestEach(t, engine, random, vertices[40*i:][:20], vertices[200:230])
	}
	checkFlow(t, engine, random, vertices[:60], true)
}

func TestFlowAddsUpToTheTripsAndIsConservedAtEveryVertex(t *testing.T) {
	onSeededGraphs(t, 24, false, func(t *testing.T, engine *pipeline.Engine, random *rand.Rand) {
		checkFlow(t, engine, random, slices.Collect(engine.Graph().Vertices()), true)
		// The two ways round a loop have the same ends, which leaves their weights in doubt.
		places := slices.DeleteFunc(randomPlaces(random, engine.Graph(), 40), func(v graph.Vertex) bool {
			far, _ := layout.Of(engine.Graph()).FarEnd(layout.Ref(v))
			return far == layout.Ref(v).Index()
		})
		checkFlow(t, engine, random, places, false)
	})
}

func randomDemands(random *rand.Rand, places []graph.Vertex) []pipeline.Demand {
	demands := make([]pipeline.Demand, 200)
	for i := range demands {
		demands[i] = pipeline.Demand{Source: places[random.IntN(len(places))], Target: places[random.IntN(len(places))], Count: float64(random.IntN(8)) / 2}
	}
	return demands
}

// checkFlow needs a graph in which turns cost nothing.
func checkFlow(t *testing.T, engine *pipeline.Engine, random *rand.Rand, places []graph.Vertex, areVertices bool) {
	g, demands := engine.Graph(), randomDemands(random, places)
	flow, err := engine.Flow(t.Context(), slices.Values(demands))
	require.NoError(t, err)
	dijkstra := oracle.New(g)
	var cost, routed, unrouted float64
	surplus := map[graph.Vertex]float64{}
	for _, d := range demands {
		distance := dijkstra.Distance(d.Source, d.Target)
		if math.IsInf(distance, 1) {
			unrouted += d.Count
			continue
		}
		routed += d.Count
		cost += d.Count * distance
		surplus[d.Source] += d.Count
		surplus[d.Target] -= d.Count
	}
	for _, f := range flow.Edges {
		arc := layout.Of(g).Hop(layout.Ref(f.Source), uint32(f.Edge), layout.Ref(f.Target)).Arc
		cost -= f.Flow * layout.Of(g).Metric.Weight(arc)
		surplus[f.Source] -= f.Flow
		surplus[f.Target] += f.Flow
	}
	assert.Equal(t, []float64{routed, unrouted}, []float64{flow.Routed, flow.Unrouted})
	assert.InDelta(t, 0, cost, 1e-6)
	for v, left := range surplus {
		assert.True(t, left == 0 || !areVertices, "%v trips are lost at %s", left, g.ID(v))
	}
}

func TestFlowUnderTurnRulesIsTheSumOfThePaths(t *testing.T) {
	onSeededGraphs(t, 24, true, func(t *testing.T, engine *pipeline.Engine, random *rand.Rand) {
		g := layout.Of(engine.Graph())
		var changes []graph.Change
		for _, e := range g.EdgeList() { // Real weights leave no ties.
			changes = append(changes, graph.SetWeight(graph.Vertex(g.Ref(e.Tail)), graph.Vertex(g.Ref(e.Head)), 1+9*random.Float64()).OnlyEdge(int(e.ID)))
		}
		require.NoError(t, engine.Update(changes...))
		g = layout.Of(engine.Graph())
		demands := randomDemands(random, randomPlaces(random, engine.Graph(), 30))
		limit := pipeline.WithMaxCost(float64(20 + random.IntN(100)))
		flow, err := engine.Flow(t.Context(), slices.Values(demands), limit)
		require.NoError(t, err)
		left := map[int]float64{}
		for _, f := range flow.Edges {
			left[f.Edge] += f.Flow
		}
		for _, d := range demands {
			r, err := engine.Route(t.Context(), d.Source, d.Target, pipeline.WithPaths(), limit)
			require.NoError(t, err)
			for i, edge := range r.Edges {
				left[edge] -= d.Count * g.Hop(layout.Ref(r.Path[i]), uint32(edge), layout.Ref(r.Path[i+1])).Share()
			}
		}
		for edge, load := range left {
			assert.InDelta(t, 0, load, 1e-6, "edge %d", edge)
		}
	})
}

func TestFlowRefusesABadCount(t *testing.T) {
	g := randomTown(t, rand.New(rand.NewPCG(1, 15)))
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	defer closeEngine(t, engine)
	v := slices.Collect(g.Vertices())
	for _, count := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := engine.Flow(t.Context(), slices.Values([]pipeline.Demand{{Source: v[0], Target: v[1]}, {Source: v[0], Target: v[1], Count: count}}))
		var bad *pipeline.PairError
		require.ErrorAs(t, err, &bad)
		assert.Equal(t, 1, bad.Index)
	}
}

func holds(area pipeline.Isochrone, point []float64) bool {
	return slices.ContainsFunc(area.Polygons, func(rings [][][2]float64) bool {
		polygon := make(orb.Polygon, len(rings))
		for i, ring := range rings {
			for _, p := range ring {
				polygon[i] = append(polygon[i], p)
			}
		}
		return planar.PolygonContains(polygon, orb.Point(point))
	})
}

// checkIsochrones returns the greatest share of an area's vertices that are over its limit.
func checkIsochrones(t *testing.T, engine *pipeline.Engine, source graph.Vertex, reverse bool, limits ...float64) (strays float64) {
	g, dijkstra := engine.Graph(), oracle.New(engine.Graph())
	distance, option := func(v graph.Vertex) float64 { return dijkstra.Distance(source, v) }, pipeline.Option(nil)
	if reverse {
		distance, option = func(v graph.Vertex) float64 { return dijkstra.Distance(v, source) }, pipeline.WithReverse()
	}
	areas, err := engine.Isochrones(t.Context(), []graph.Vertex{source}, limits, option)
	require.NoError(t, err)
	for i, area := range areas {
		require.Equal(t, limits[i], area.Limit)
		var inside, over float64
		for v := range g.Vertices() {
			isInside, isWithin := holds(area, g.Coordinates(v)), distance(v) <= area.Limit
			assert.True(t, isInside || !isWithin, "%s is left out", g.ID(v))
			if isInside {
				inside++
			}
			if isInside && !isWithin {
				over++
			}
		}
		strays = max(strays, over/inside)
	}
	return strays
}

func TestAnIsochroneHoldsEveryVertexWithinItsLimitUnderTurnRules(t *testing.T) {
	onSeededGraphs(t, 4, true, func(t *testing.T, engine *pipeline.Engine, random *rand.Rand) {
		checkIsochrones(t, engine, randomPlaces(random, engine.Graph(), 3)[random.IntN(3)], random.IntN(2) == 0, 25.01, 8.01)
	})
}

func TestAnIsochroneHoldsFewVerticesOverItsLimit(t *testing.T) {
	built, err := gen.Road(40, 1).Build(t.Context())
	require.NoError(t, err)
	g := (*graph.Graph)(layout.Wrap(built))
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	defer closeEngine(t, engine)
	middle, err := g.Vertex("820")
	require.NoError(t, err)
	edge := g.Info().MaxWeight
	assert.LessOrEqual(t, checkIsochrones(t, engine, middle, false, 3*edge, 8*edge, 12*edge), 0.02)
}

func TestAnIsochroneEndsPartWayAlongEdgesInTheDirectionOfTravel(t *testing.T) {
	var b graph.Builder
	for i, id := range []string{"west", "middle", "east"} {
		b.AddVertex(id, float64(100*i), 0)
	}
	b.AddEdge("west", "middle", 20)
	b.AddEdge("middle", "east", 10)
	g, err := b.Build()
	require.NoError(t, err)
	engine, err := pipeline.New(g)
	require.NoError(t, err)
	defer closeEngine(t, engine)
	middle, err := g.Vertex("middle")
	require.NoError(t, err)
	east, err := g.Vertex("east")
	require.NoError(t, err)
	along := graph.Vertex(layout.Of(g).Along(layout.Ref(middle).Index(), layout.Ref(east).Index(), 2, 0.3, layout.EitherWay))
	for _, c := range []struct {
		source   graph.Vertex
		option   pipeline.Option
		from, to float64
	}{{middle, nil, 100, 140}, {middle, pipeline.WithReverse(), 80, 100}, {along, nil, 130, 170}, {along, pipeline.WithReverse(), 95, 130}} {
		areas, err := engine.Isochrones(t.Context(), []graph.Vertex{c.source}, []float64{4}, c.option)
		require.NoError(t, err)
		for x, inside := range map[float64]bool{c.from - 1: false, c.from + 1: true, c.to - 1: true, c.to + 1: false} {
			assert.Equal(t, inside, holds(areas[0], []float64{x, 0}), "%v, in %v to %v", x, c.from, c.to)
		}
	}
}
