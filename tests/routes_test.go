package tests

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/engine/paths"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// routeLister finds every loopless route up to some cost, by trying every edge at every
// vertex. It takes the words of ShortestPaths at face value.
type routeLister struct {
	graph  *layout.Graph
	oracle *oracle.Oracle
	target graph.Vertex
	limit  float64
	// simple keeps to routes that pass no vertex twice, whatever the rules.
	simple bool
	budget int // of steps; negative once it has run out
	found  map[string]float64
}

func extended(r *pipeline.Result, hops, edge int, to graph.Vertex) *pipeline.Result {
	return &pipeline.Result{Path: append(r.Path[:hops+1:hops+1], to), Edges: append(r.Edges[:hops:hops], edge)}
}

func routeKey(r *pipeline.Result) string { return fmt.Sprint(r.Edges, r.Path) }

func (l *routeLister) extend(r *pipeline.Result) {
	hops, out := len(r.Edges), &l.graph.Topology.Out
	at := layout.Ref(r.Path[hops])
	away, toward := l.graph.ArcsThrough(at)
	arcs := []uint32{away, toward}
	for arc := out.Offsets[at.Index()]; at.Edge() == 0 && arc < out.Offsets[at.Index()+1]; arc++ {
		arcs = append(arcs, arc)
	}
	for _, arc := range arcs {
		l.budget--
		if arc == layout.None || l.budget < 0 {
			continue
		}
		edge := int(out.Edges[arc])
		next := extended(r, hops, edge, l.target)
		finishes := l.graph.Hop(at, uint32(edge), layout.Ref(l.target)).Arc == arc && !math.IsInf(l.oracle.Weigh(next), 1)
		if !finishes {
			next = extended(r, hops, edge, graph.Vertex(l.graph.Ref(out.Heads[arc])))
		}
		switch cost := l.oracle.Weigh(next); {
		case cost > l.limit || l.endsLoop(next, cost):
		case finishes:
			l.found[routeKey(next)] = cost
		default:
			l.extend(next)
		}
	}
}

// endsLoop reports whether a route could have taken its last edge earlier, for no more.
func (l *routeLister) endsLoop(r *pipeline.Result, cost float64) bool {
	last := len(r.Edges) - 1
	if l.simple && slices.Contains(r.Path[:last+1], r.Path[last+1]) {
		return true
	}
	for i := range last {
		mayCut := i == 0 || r.Path[i] == r.Path[last]
		if mayCut && l.oracle.Weigh(extended(r, i, r.Edges[last], r.Path[last+1])) <= cost {
			sameArc := func(from graph.Vertex) uint32 {
				return l.graph.Hop(layout.Ref(from), uint32(r.Edges[last]), layout.Ref(r.Path[last+1])).Arc
			}
			if sameArc(r.Path[i]) == sameArc(r.Path[last]) {
				return true
			}
		}
	}
	return false
}

func onSelfLoop(g *graph.Graph, place graph.Vertex) bool {
	far, isPoint := layout.Of(g).FarEnd(layout.Ref(place))
	return isPoint && far == layout.Ref(place).Index()
}

// withShortRuns returns a town whose restrictions are all of one turn.
func withShortRuns(g *graph.Graph) *graph.Graph {
	town := *layout.Of(g)
	if town.Rules != nil {
		short := *town.Rules
		short.Runs = slices.DeleteFunc(slices.Clone(short.Runs), func(run rules.Run) bool { return len(run.Vertices) > 3 })
		town.Rules = &short
	}
	return (*graph.Graph)(layout.Wrap(&town))
}

func engineWithOrWithoutIndex(t *testing.T, g *graph.Graph, seed uint64) *pipeline.Engine {
	engine, err := pipeline.New(g, pipeline.WithIndex([]pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexNever}[seed%2]))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, engine.Close()) })
	return engine
}

func TestShortestPathsAreThoseThatBruteForceFinds(t *testing.T) {
	const k, towns = 8, 90
	compared, passTwice := 0, 0
	for seed := range uint64(towns) {
		random := rand.New(rand.NewPCG(seed, 15))
		g := randomTown(t, random)
		// Where a restriction spans several turns, brute force knows only the routes that must be listed.
		longRuns := seed%3 == 0
		if !longRuns {
			g = withShortRuns(g)
		}
		engine := engineWithOrWithoutIndex(t, g, seed)
		if seed%5 < 2 {
			ends := randomPlaces(random, g, 2)
			newRoad := graph.AddEdge(g.ID(ends[0]), g.ID(ends[1]), 3)
			require.NoError(t, engine.Update(append(randomRoadworks(random, g), newRoad)...))
			g = engine.Graph()
		}
		for pair := range slices.Chunk(randomPlaces(random, g, 8), 2) {
			found, err := engine.ShortestPaths(t.Context(), pair[0], pair[1], k)
			require.NoError(t, err)
			require.NoError(t, verify.New(g, math.Inf(1)).Routes(found), "seed %d", seed)
			if pair[0] == pair[1] || found[0].Status != pipeline.OK || onSelfLoop(g, pair[0]) || onSelfLoop(g, pair[1]) {
				continue
			}
			brute := routeLister{
				graph: layout.Of(g), oracle: oracle.New(g), target: pair[1], limit: math.MaxFloat64,
				simple: longRuns, budget: 3000, found: map[string]float64{},
			}
			const tie = 1e-6
			if len(found) == k {
				brute.limit = found[k-1].Distance + tie
			}
			brute.extend(&pipeline.Result{Path: pair[:1]})
			if brute.budget < 0 {
				continue
			}
			compared++
			for _, r := range found {
				if !longRuns {
					require.Contains(t, brute.found, routeKey(&r), "seed %d: a route has a loop", seed)
				}
				delete(brute.found, routeKey(&r))
				if hasRepeat(r.Path) {
					passTwice++
				}
			}
			for key, cost := range brute.found {
				require.GreaterOrEqual(t, cost, brute.limit-2*tie, "seed %d: %s is left out", seed, key)
			}
		}
	}
	assert.Greater(t, compared, towns)
	assert.Positive(t, passTwice, "no rule called for a loop")
}

// The short way between two points on a ring may lead through its one vertex.
func TestSeveralRoutesBeginWithTheShortestOnARingOfOneEdge(t *testing.T) {
	rings := 0
	for seed := range uint64(30) {
		g := randomTown(t, rand.New(rand.NewPCG(seed, 19)))
		town, engine, checker := layout.Of(g), engineWithOrWithoutIndex(t, g, seed), verify.New(g, math.Inf(1))
		for _, edge := range town.EdgeList() {
			if edge.Tail != edge.Head {
				continue
			}
			rings++
			at := func(share float64) graph.Vertex {
				return graph.Vertex(town.Along(edge.Tail, edge.Head, edge.ID, share, layout.EitherWay))
			}
			for _, shares := range [][2]float64{{0.1, 0.9}, {0.9, 0.1}, {0.5, 0.6}, {0.5, 0}, {0, 0.5}} {
				for _, ask := range severalRoutesOf(engine) {
					found, err := ask(t.Context(), at(shares[0]), at(shares[1]), 4)
					require.NoError(t, err)
					require.NoError(t, checker.Routes(found), "seed %d, shares %v", seed, shares)
				}
			}
		}
	}
	assert.Greater(t, rings, 10)
}

type severalRoutes func(context.Context, graph.Vertex, graph.Vertex, int, ...pipeline.Option) ([]pipeline.Result, error)

func severalRoutesOf(engine *pipeline.Engine) []severalRoutes {
	return []severalRoutes{engine.ShortestPaths, engine.Alternatives}
}

func hasRepeat(path []graph.Vertex) bool {
	seen := map[graph.Vertex]bool{}
	for _, v := range path {
		seen[v] = true
	}
	return len(seen) < len(path)
}

// streetGrid returns a square of two-way streets, and its vertices row by row.
func streetGrid(t *testing.T, side int, r *rules.Rules, weight func() float64) (*graph.Graph, []graph.Vertex) {
	draft := build.Draft{Rules: r}
	draft.Names.Declare(0, side*side)
	edges := uint32(0)
	for v := range side * side {
		for _, next := range []int{v + 1, v + side} {
			if next < side*side && (next/side == v/side || next%side == v%side) {
				edges++
				draft.AddEdge(uint32(v), uint32(next), weight(), edges)
			}
		}
	}
	built, err := draft.Build(t.Context())
	require.NoError(t, err)
	g := (*graph.Graph)(layout.Wrap(built))
	return g, slices.Collect(g.Vertices())
}

func one() float64 { return 1 }

// There are more ways round the town than could ever be tried, and each comes back to the same corner.
func TestShortestPathsEndWhenEveryOtherRouteHasALoop(t *testing.T) {
	g, vertices := streetGrid(t, 12, &rules.Rules{UTurnDelay: 5}, one)
	g, err := g.Apply(graph.AddEdge("home", g.ID(vertices[0]), 1), graph.AddEdge(g.ID(vertices[0]), "shop", 1))
	require.NoError(t, err)
	ends := slices.Collect(g.Vertices())[len(vertices):]
	found, err := engineWithOrWithoutIndex(t, g, 1).ShortestPaths(t.Context(), ends[0], ends[1], 5)
	require.NoError(t, err)
	assert.Len(t, found, 1)
}

func TestShortestPathsIntoACulDeSacLeaveTheRestOfTownAlone(t *testing.T) {
	for _, r := range []*rules.Rules{nil, {UTurnDelay: 5}} {
		g, vertices := streetGrid(t, 60, r, one)
		gate := g.ID(vertices[0])
		g, err := g.Apply(graph.AddEdge("home", gate, 1), graph.AddEdge(gate, "shop", 1), graph.AddEdge(gate, "shop", 2))
		require.NoError(t, err)
		ends := slices.Collect(g.Vertices())[len(vertices):]
		roads, err := turns.New(layout.Of(g))
		require.NoError(t, err)
		choices := roads.NewChoices(turns.Place{Ref: layout.Ref(ends[0])}, turns.Place{Ref: layout.Ref(ends[1])})
		looks := 0
		noBound := func(uint32) float64 {
			looks++
			return 0
		}
		found, err := paths.Shortest(paths.Question{Choices: choices, Limit: math.Inf(1), Interrupted: t.Context().Err}, 5, noBound, math.MaxInt64)
		require.NoError(t, err)
		assert.Len(t, found, 2)
		assert.Less(t, looks, len(vertices))
	}
}

func TestSeveralRoutesKeepToTheLimitsOfACall(t *testing.T) {
	g, vertices := streetGrid(t, 12, nil, one)
	engine, ctx := engineWithOrWithoutIndex(t, g, 1), t.Context()
	corner, across, far := vertices[0], vertices[13], vertices[143]
	for _, ask := range severalRoutesOf(engine) {
		found, err := ask(ctx, corner, across, 9, pipeline.WithMaxCost(2))
		require.NoError(t, err)
		assert.Len(t, found, 2)
		found, err = ask(ctx, corner, across, 9, pipeline.WithMaxCost(1))
		require.NoError(t, err)
		require.Len(t, found, 1)
		assert.Equal(t, pipeline.OverMaxCost, found[0].Status)
		_, err = ask(ctx, corner, across, -1)
		require.ErrorIs(t, err, pipeline.ErrBadOption)
		_, err = ask(ctx, corner, graph.Vertex{}, 1)
		require.ErrorIs(t, err, graph.ErrUnknownVertex)
	}
	_, err := engine.ShortestPaths(ctx, corner, far, math.MaxInt32, pipeline.WithMaxMemory(1<<20))
	require.ErrorIs(t, err, pipeline.ErrMemory)
}

func TestAlternativesAreLegalUnderAnyRules(t *testing.T) {
	offered := 0
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 16))
		g := randomTown(t, random)
		engine := engineWithOrWithoutIndex(t, g, seed)
		for pair := range slices.Chunk(randomPlaces(random, g, 20), 2) {
			found, err := engine.Alternatives(t.Context(), pair[0], pair[1], 3)
			require.NoError(t, err)
			require.NoError(t, verify.New(g, math.Inf(1)).Routes(found), "seed %d", seed)
			offered += len(found) - 1
		}
	}
	assert.Greater(t, offered, 10)
}

func TestAlternativesDifferAreShortAndHaveNoSmallDetour(t *testing.T) {
	const side, count = 16, 3
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 17))
		weight := func() float64 { return float64(10 + random.IntN(30)) }
		if seed < 2 {
			weight = one
		}
		g, vertices := streetGrid(t, side, nil, weight)
		found, err := engineWithOrWithoutIndex(t, g, seed).Alternatives(t.Context(), vertices[side+1], vertices[side*side-2], count)
		require.NoError(t, err)
		require.Len(t, found, 1+count)
		truth, best := oracle.New(g), found[0].Distance
		weigh := func(r *pipeline.Result, from, to int) float64 {
			return truth.Weigh(&pipeline.Result{Path: r.Path[from : to+1], Edges: r.Edges[from:to]})
		}
		shared := func(r, other *pipeline.Result) (cost float64) {
			for i := range r.Edges {
				if at := slices.Index(other.Edges, r.Edges[i]); at >= 0 {
					cost += weigh(r, i, i+1)
				}
			}
			return cost
		}
		for i := 1; i < len(found); i++ {
			r := &found[i]
			assert.LessOrEqual(t, r.Distance, 1.25*best)
			assert.False(t, hasRepeat(r.Path))
			for j := range found[:i] {
				assert.LessOrEqual(t, shared(r, &found[j]), 0.7*best)
			}
			small := (r.Distance - shared(r, &found[0])) / 5
			for from := range r.Edges {
				for to := from + 1; to < len(r.Path) && weigh(r, from, to) < small; to++ {
					assert.Equal(t, truth.Distance(r.Path[from], r.Path[to]), weigh(r, from, to), "seed %d", seed)
				}
			}
		}
	}
}

func TestATourIsTheBestOfAllOrders(t *testing.T) {
	complete, broken := 0, 0
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 18))
		g := randomTown(t, random)
		engine := engineWithOrWithoutIndex(t, g, seed)
		places := randomPlaces(random, g, 7)
		stops := slices.Collect(slices.Chunk(places[:2+random.IntN(4)], 1))
		stops[1] = append(stops[1], places[6])
		if seed%3 == 0 {
			stops = append(stops, stops[0])
		}
		tour, err := engine.Tour(t.Context(), stops, pipeline.WithPaths())
		require.NoError(t, err)
		var ordered [][]graph.Vertex
		for _, stop := range tour.Order {
			ordered = append(ordered, stops[stop])
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(tour.Order))), len(stops))
		require.Equal(t, []int{0, len(stops) - 1}, []int{tour.Order[0], tour.Order[len(stops)-1]})
		require.NoError(t, verify.New(g, math.Inf(1)).Trip(ordered, tour.Trip), "seed %d", seed)

		var tryOrders func(fixed int)
		tryOrders = func(fixed int) {
			if fixed == len(stops)-1 {
				trip, err := engine.Trip(t.Context(), stops)
				require.NoError(t, err)
				require.GreaterOrEqual(t, trip.Distance+1e-9, tour.Distance, "seed %d", seed)
			}
			for i := fixed; i < len(stops)-1; i++ {
				stops[fixed], stops[i] = stops[i], stops[fixed]
				tryOrders(fixed + 1)
				stops[fixed], stops[i] = stops[i], stops[fixed]
			}
		}
		tryOrders(1)
		require.Equal(t, tour.Status == pipeline.OK, tour.Exact)
		require.Equal(t, tour.Status == pipeline.OK, len(tour.CutOff) == 0)
		if tour.Exact {
			complete++
		} else {
			broken++
		}
	}
	assert.Greater(t, min(complete, broken), 10)
}

func TestATourIsExactUpToTwelveStopsAndRefusedBeyondAThousand(t *testing.T) {
	g, vertices := streetGrid(t, 32, nil, one)
	engine := engineWithOrWithoutIndex(t, g, 1)
	roundTrip := func(count int) (pipeline.Tour, error) {
		stops := slices.Collect(slices.Chunk(vertices[:count], 1))
		return engine.Tour(t.Context(), append(stops, stops[0]))
	}
	for _, count := range []int{12, 13} {
		tour, err := roundTrip(count)
		require.NoError(t, err)
		assert.Equal(t, count == 12, tour.Exact)
		assert.Equal(t, float64(2*(count-1)), tour.Distance)
	}
	_, err := roundTrip(1001)
	require.ErrorIs(t, err, pipeline.ErrBadOption)
}
