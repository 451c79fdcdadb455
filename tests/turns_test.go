package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// town is a small random road network with every awkward feature: long streets, rings,
// loops, parallel and one-way edges, edges that weigh nothing, and overlapping rules.
type town struct {
	*rand.Rand
	draft  build.Draft
	onward [][]uint32 // by slot
	edges  uint32
}

func randomTown(t *testing.T, random *rand.Rand) *graph.Graph {
	w := &town{Rand: random, draft: build.Draft{Directed: random.IntN(4) > 0}}
	junctions := 2 + w.IntN(10)
	for range junctions {
		w.addVertex()
	}
	var local []uint32
	for range junctions + w.IntN(2*junctions) {
		first := w.edges + 1
		w.addStreet(w.Uint32N(uint32(junctions)), w.Uint32N(uint32(junctions)))
		if w.IntN(4) == 0 {
			for edge := first + w.Uint32N(2); edge <= w.edges; edge++ {
				local = append(local, edge)
			}
		}
	}
	ring := w.addVertex()
	w.addStreet(ring, ring)
	if w.IntN(6) > 0 {
		w.addRules(local)
	}
	g, err := w.draft.Build(t.Context())
	require.NoError(t, err)
	return (*graph.Graph)(layout.Wrap(g))
}

func (w *town) addVertex() uint32 {
	slot := w.draft.Names.NumberSlot(int64(len(w.onward)))
	w.draft.SetCoords(slot, float64(w.IntN(8)), float64(w.IntN(8))) // On a small grid, edges often overlap.
	w.onward = append(w.onward, nil)
	return slot
}

func (w *town) addStreet(from, to uint32) {
	bends := []int{0, 0, 0, 1, 1, 2, 4, 40}[w.IntN(8)]
	const oneWay, twoEdges = 0, 1
	kind := w.IntN(4)
	for i := range bends + 1 {
		next := to
		if i < bends {
			next = w.addVertex()
		}
		w.addEdge()
		w.addArc(from, next)
		if w.draft.Directed && kind == twoEdges {
			w.addEdge()
		}
		if w.draft.Directed && kind != oneWay {
			w.addArc(next, from)
		} else if !w.draft.Directed {
			w.onward[next] = append(w.onward[next], from)
		}
		from = next
	}
}

func (w *town) addEdge() {
	w.edges++
	w.draft.Lengths = append(w.draft.Lengths, w.Float64())
}

func (w *town) addArc(tail, head uint32) {
	w.draft.AddEdge(tail, head, float64(w.IntN(20)), w.edges)
	w.onward[tail] = append(w.onward[tail], head)
}

// wander continues a walk by some steps, or fewer at a dead end.
func (w *town) wander(walk []uint32, steps int) []uint32 {
	for range steps {
		if onward := w.onward[walk[len(walk)-1]]; len(onward) > 0 {
			walk = append(walk, onward[w.IntN(len(onward))])
		}
	}
	return walk
}

func (w *town) addRules(local []uint32) {
	r := &rules.Rules{}
	w.draft.Rules = r
	anyVertex := func() uint32 { return w.Uint32N(uint32(min(len(w.onward), 20))) }
	for range w.IntN(8) {
		// Runs from one walk overlap.
		walk := w.wander([]uint32{anyVertex()}, 8)
		for i := 0; i+3 <= len(walk); i += 1 + w.IntN(4) {
			shared := slices.Clone(walk[i:min(i+2+w.IntN(3), len(walk)-1)])
			kind := []rules.Kind{rules.Banned, rules.Banned, rules.Priced, rules.Priced, rules.Mandatory}[w.IntN(5)]
			r.Runs = append(r.Runs, rules.Run{Vertices: w.wander(shared, 1), Kind: kind, Cost: float64(w.IntN(30)) / 2})
		}
	}
	if w.IntN(2) == 0 {
		r.LocalEdges = local
	}
	for range w.IntN(2) {
		r.Barriers = append(r.Barriers, anyVertex())
	}
	if w.IntN(3) == 0 {
		walk := w.wander([]uint32{anyVertex()}, 1)
		r.Delays = []rules.Delay{{Vertex: anyVertex(), From: rules.Anywhere, Cost: 3}, {Vertex: walk[len(walk)-1], From: walk[0], Cost: 7}}
		r.AngleDelays = []float64{9, 6, 0, 2, 4}
		r.UTurnDelay = 11
	}
}

// randomPlaces returns vertices and points, many of them on the same few streets.
func randomPlaces(random *rand.Rand, g *graph.Graph, count int) []graph.Vertex {
	l := layout.Of(g)
	places := make([]graph.Vertex, count)
	tail := uint32(0)
	for i := range places {
		if random.IntN(2) == 0 {
			tail = l.Index[random.IntN(min(l.Vertices, 20))]
		}
		places[i] = graph.Vertex(l.Ref(tail))
		out := &l.Topology.Out
		if degree := out.Offsets[tail+1] - out.Offsets[tail]; degree > 0 {
			arc := out.Offsets[tail] + random.Uint32N(degree)
			heading := []layout.Heading{layout.EitherWay, layout.EitherWay, layout.Away, layout.Toward}[random.IntN(4)]
			if random.IntN(2) == 0 {
				places[i] = graph.Vertex(l.Along(tail, out.Heads[arc], out.Edges[arc], float64(random.IntN(6))/5, heading))
			}
			tail = []uint32{tail, out.Heads[arc]}[random.IntN(2)]
		}
	}
	return places
}

func randomRoadworks(random *rand.Rand, g *graph.Graph) []graph.Change {
	vertices := slices.Collect(g.Vertices())
	var changes []graph.Change
	for range 4 {
		v := vertices[random.IntN(len(vertices))]
		for arc := range g.Arcs(v) {
			changes = append(changes, []graph.Change{
				graph.CloseEdge(v, arc.Head),
				graph.SetWeight(v, arc.Head, float64(random.IntN(40))/4),
				graph.RestoreVertex(v),
			}[random.IntN(3)])
			break
		}
	}
	if random.IntN(3) == 0 {
		changes = append(changes, graph.AddEdge(g.ID(vertices[0]), g.ID(vertices[random.IntN(len(vertices))]), 5))
	}
	return changes
}

func TestEveryQuestionObeysRulesAndTakesPointsAlongEdges(t *testing.T) {
	ways := [][]pipeline.Option{
		{pipeline.WithAlgorithm(algorithms.BiDS)},
		{pipeline.WithAlgorithm(algorithms.BiDAStar)},
		{pipeline.WithAlgorithm(algorithms.AStar), pipeline.WithShards(3)},
		{pipeline.WithIndex(pipeline.IndexAlways)},
		{pipeline.WithIndex(pipeline.IndexAlways)},
		{pipeline.WithIndex(pipeline.IndexNever)},
	}
	for seed := range uint64(scaled(60)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 13))
			g := randomTown(t, random)
			if seed%3 == 0 {
				var err error
				g, err = pipeline.AddLandmarks(t.Context(), g, 4)
				require.NoError(t, err)
			}
			engine, err := pipeline.New(g, ways[random.IntN(len(ways))]...)
			require.NoError(t, err)
			defer closeEngine(t, engine)
			for range 3 {
				askEverything(t, engine, random)
				require.NoError(t, engine.Update(randomRoadworks(random, engine.Graph())...))
			}
		})
	}
}

func askEverything(t *testing.T, engine *pipeline.Engine, random *rand.Rand) {
	ctx, g := t.Context(), engine.Graph()
	places := randomPlaces(random, g, 9)
	options, maxCost := []pipeline.Option{pipeline.WithPaths()}, math.Inf(1)
	if random.IntN(4) == 0 {
		maxCost = 40.01
		options = append(options, pipeline.WithMaxCost(maxCost))
	}
	checker := verify.New(g, maxCost)

	matrix, err := engine.Matrix(ctx, places, places, options...)
	require.NoError(t, err)
	var pairs []pipeline.Pair
	for row, source := range places {
		for column, target := range places {
			r := matrix.At(row, column)
			require.NoError(t, checker.Result(&r))
			require.Equal(t, r.Distance, matrix.Distances(row)[column])
			pairs = append(pairs, pipeline.Pair{Source: source, Target: target})
		}
	}
	results, err := engine.Batch(ctx, pairs, options...)
	require.NoError(t, err)
	for i := range results {
		require.NoError(t, checker.Result(&results[i]))
	}

	r, err := engine.Route(ctx, places[0], places[5], options...)
	require.NoError(t, err)
	require.NoError(t, checker.Result(&r))

	nearest, err := engine.Nearest(ctx, places[0], places[1:], 3, options...)
	require.NoError(t, err)
	require.NoError(t, checker.Nearest(places[0], places[1:], 3, nearest))

	sources := places[:1+random.IntN(3)]
	tree, err := engine.MultiSSSP(ctx, sources, options...)
	require.NoError(t, err)
	require.NoError(t, checker.Tree(ctx, sources, tree.To))
	var reached []pipeline.Result
	for v := range g.Vertices() {
		if r := tree.To(v); r.Status == pipeline.OK {
			reached = append(reached, r)
		}
	}
	require.Equal(t, reached, slices.Collect(tree.All()))

	for first := range 4 {
		stops := [][]graph.Vertex{{places[first]}, {places[first+1]}, places[first+2 : first+4], {places[first+4]}}
		trip, err := engine.Trip(ctx, stops, options...)
		require.NoError(t, err)
		require.NoError(t, checker.Trip(stops, trip))
	}
}

// Real weights leave no ties, so every way of asking must find the one path.
func TestLengthsAndTollsAddUpAlongAPathWithRules(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 14))
		g := randomTown(t, random)
		var changes []graph.Change
		for v := range g.Vertices() {
			for arc := range g.Arcs(v) {
				changes = append(changes, graph.SetWeight(v, arc.Head, 1+random.Float64()).OnlyEdge(arc.Edge))
			}
		}
		engine, err := pipeline.New(g, pipeline.WithChanges(changes...))
		require.NoError(t, err)
		l := layout.Of(engine.Graph())
		places := randomPlaces(random, g, 8)
		lengths, err := engine.Matrix(t.Context(), places, places, pipeline.WithLengths())
		require.NoError(t, err)
		tree, err := engine.SSSP(t.Context(), places[0], pipeline.WithLengths())
		require.NoError(t, err)
		for column, target := range places {
			r, err := engine.Route(t.Context(), places[0], target, pipeline.WithPaths())
			require.NoError(t, err)
			if r.Status != pipeline.OK {
				continue
			}
			var length, weight float64
			var vertices []uint32
			for i, edge := range r.Edges {
				hop := l.Hop(layout.Ref(r.Path[i]), uint32(edge), layout.Ref(r.Path[i+1]))
				length += hop.Share() * l.Lengths.At(edge-1)
				weight += hop.Share() * l.Metric.Weight(hop.Arc)
				vertices = append(vertices[:i], hop.Tail, hop.Head)
			}
			for _, toll := range turns.NewTolls(l).Along(vertices) {
				weight += toll
			}
			assert.InDelta(t, weight, r.Distance, 1e-9, "seed %d", seed)
			assert.InDelta(t, length, r.Length, 1e-9, "seed %d", seed)
			assert.InDelta(t, length, lengths.Lengths(0)[column], 1e-9, "seed %d", seed)
			assert.InDelta(t, length, tree.To(target).Length, 1e-9, "seed %d", seed)
		}
		require.NoError(t, engine.Close())
	}
}
