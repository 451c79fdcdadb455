package tests

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// changed returns random changes, and a sample whose edge list has them made.
// Its graph is the caller's to set.
func (s *sample) changed(r *rand.Rand, count int) ([]graph.Change, *sample) {
	next := *s
	next.edges, next.from = slices.Clone(s.edges), map[int][]float64{}
	var changes []graph.Change
	for range min(count, len(s.edges)) {
		id := r.IntN(len(s.edges))
		e := s.edges[id]
		u, v, old := s.vertices[e.from], s.vertices[e.to], min(e.weight, 1e9)
		weight := pick(r, []float64{inf, inf, 0, math.Floor(old / 2), old * 3, old / 7, 1<<33 + 1})
		change := graph.CloseEdge(u, v)
		if weight < inf {
			change = graph.SetWeight(u, v, weight)
		}
		covers := func(_ int, x edge) bool {
			return x.from == e.from && x.to == e.to || !s.directed && x.from == e.to && x.to == e.from
		}
		switch r.IntN(8) {
		case 0:
			change, weight = graph.CloseVertex(u), inf
			covers = func(_ int, x edge) bool { return x.from == e.from || x.to == e.from }
		case 1, 2:
			change = change.OnlyEdge(id + 1)
			covers = func(i int, _ edge) bool { return i == id }
		}
		for i, x := range next.edges {
			if covers(i, x) {
				next.edges[i].weight = weight
			}
		}
		changes = append(changes, change)
	}
	return changes, &next
}

// exactBound is the best heuristic there is, and wrong once a weight is lowered.
type exactBound struct{ *sample }

func newExactBound(s *sample) exactBound {
	for v := range s.n {
		s.dijkstra(v)
	}
	return exactBound{s}
}

func (h exactBound) LowerBound(from, to graph.Vertex) float64 {
	return h.from[h.numbers[from]][h.numbers[to]]
}

func TestChangesGiveWhatARebuiltGraphGives(t *testing.T) {
	for seed := range uint64(scaled(150)) {
		r := seeded(seed)
		s := randomSample(t, r, 4+r.IntN(pick(r, []int{20, 150, 700})))
		options := []pipeline.Option{pipeline.WithPaths()}
		switch {
		case seed%2 == 0:
			var err error
			s.graph, err = pipeline.AddLandmarks(t.Context(), s.graph, 1+r.IntN(8))
			require.NoError(t, err)
		case s.n < 100:
			options = append(options, pipeline.WithHeuristic(newExactBound(s)))
		}
		e := s.engine(t, options...)
		for _, count := range []int{0, 1 + r.IntN(5), r.IntN(s.n), 3} {
			changes, next := s.changed(r, count)
			var err error
			next.graph, err = e.Graph().Apply(changes...)
			require.NoError(t, err)
			for i, algorithm := range allAlgorithms {
				setup := setup{algorithm: algorithm, stepper: pick(r, allSteppers), rule: pick(r, allRules), shards: 1 + r.IntN(3)}
				p := s.pair(r.IntN(s.n), r.IntN(s.n))
				result, err := e.Route(t.Context(), p.Source, p.Target, setup.options(pipeline.WithChanges(changes...))...)
				require.NoError(t, err)
				next.check(t, p, result, true, setup)
				s.checkRoute(t.Context(), t, e, p, setup) // Other queries see none of it.

				setup.algorithm, setup.method = algorithms.AutoAlgorithm, allMethods[i]
				pairs := s.randomPairs(r, 10, 5)
				results, err := e.Batch(t.Context(), pairs, setup.options(pipeline.WithGraph(next.graph))...)
				require.NoError(t, err)
				next.checkAll(t, pairs, results, true, setup)
			}
			require.NoError(t, e.Update(changes...))
			s = next
		}
		closeEngine(t, e)
	}
}

// Changes at a hub touch many rows of one direction and one row of the other.
func TestWiderWeightsOnOneSideOfADirectedGraph(t *testing.T) {
	const spokes = 300
	for _, inward := range []bool{true, false} {
		s := &sample{n: spokes + 2, directed: true, edges: []edge{{0, 1, 5}, {1, 0, 5}}}
		for v := 2; v < s.n; v++ {
			if s.edges = append(s.edges, edge{0, v, 5}); inward {
				s.edges[v] = edge{v, 0, 5}
			}
		}
		s = s.built(t)
		e := s.engine(t, pipeline.WithPaths())
		var changes []graph.Change
		for i := 2; i < len(s.edges); i++ {
			s.edges[i].weight = 2.5
			changes = append(changes, graph.SetWeight(s.vertices[s.edges[i].from], s.vertices[s.edges[i].to], 2.5))
		}
		require.NoError(t, e.Update(changes...))
		s.graph = e.Graph()
		for _, algorithm := range allAlgorithms {
			for _, stepper := range allSteppers {
				s.checkRoute(t.Context(), t, e, s.pair(7, 1), setup{algorithm: algorithm, stepper: stepper})
				s.checkRoute(t.Context(), t, e, s.pair(1, 7), setup{algorithm: algorithm, stepper: stepper})
			}
		}
		closeEngine(t, e)
	}
}

// An added edge makes a component of ranges of vertices that have others between them.
func TestTreesAreExactOnceAddedEdgesJoinComponents(t *testing.T) {
	const pieces, pieceSize = 6, 5
	for seed := range uint64(scaled(40)) {
		r := seeded(seed)
		s := sample{n: pieces * pieceSize, directed: seed%2 == 0}
		for v := range s.n {
			first := v - v%pieceSize
			s.edges = append(s.edges, edge{v, first + r.IntN(pieceSize), float64(r.IntN(9))})
		}
		grown := s.built(t)
		e := grown.engine(t, pipeline.WithPaths())
		for range 2 {
			added := edge{r.IntN(s.n), r.IntN(s.n), float64(r.IntN(9))}
			grown.edges = append(grown.edges, added)
			require.NoError(t, e.Update(graph.AddEdge(strconv.Itoa(added.from), strconv.Itoa(added.to), added.weight)))
		}
		grown.graph = e.Graph()
		for _, stepper := range allSteppers {
			for source := range s.n {
				tree, err := e.SSSP(t.Context(), grown.vertices[source], pipeline.WithStepper(stepper))
				require.NoError(t, err, "seed %d", seed)
				for target, v := range grown.vertices {
					grown.check(t, grown.pair(source, target), tree.To(v), true, "a tree")
				}
			}
		}
		closeEngine(t, e)
	}
}

// The graphs span several blocks of a patch, and the updates add up to new arrays.
func TestManySmallUpdatesAddUp(t *testing.T) {
	for seed := range uint64(scaled(4)) {
		r := seeded(seed)
		s := randomSample(t, r, 9000)
		e, first := s.engine(t, pipeline.WithPaths()), s
		for range 20 {
			changes, next := s.changed(r, 50)
			require.NoError(t, e.Update(changes...))
			s, next.graph = next, e.Graph()
			source := r.IntN(s.n)
			for range 5 {
				s.checkRoute(t.Context(), t, e, s.pair(source, r.IntN(s.n)), setup{})
			}
		}
		p := first.pair(r.IntN(s.n), r.IntN(s.n))
		result, err := e.Route(t.Context(), p.Source, p.Target, pipeline.WithGraph(first.graph))
		require.NoError(t, err)
		first.check(t, p, result, true, "the first version")
		closeEngine(t, e)
	}
}

func TestOneChangeCopiesLittleWhateverCameBefore(t *testing.T) {
	s := grid(t, 400)
	g := s.graph
	for i := 0; i < len(s.edges); i += 6000 { // Such sets soon add up to more than a large Apply would leave patched.
		var changes []graph.Change
		for _, x := range s.edges[i:min(i+300, len(s.edges))] {
			changes = append(changes, graph.SetWeight(s.vertices[x.from], s.vertices[x.to], 3))
		}
		var err error
		g, err = g.Apply(changes...)
		require.NoError(t, err)

		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err = g.Apply(graph.CloseEdge(s.vertices[0], s.vertices[1]))
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(100<<10))
	}
}

func TestAHeuristicIsNotUsedOnAVersionThatItWasNotMadeFor(t *testing.T) {
	open := sample{n: 3, directed: true, edges: []edge{{0, 1, 1}, {1, 2, 1}, {0, 2, 10}}}.built(t)
	jam := *open
	jam.edges, jam.from = []edge{{0, 1, 1}, {1, 2, 100}, {0, 2, 10}}, map[int][]float64{}
	var err error
	jam.graph, err = open.graph.Apply(graph.SetWeight(open.vertices[1], open.vertices[2], 100))
	require.NoError(t, err)
	sibling, err := open.graph.Apply(graph.SetWeight(open.vertices[0], open.vertices[2], 11))
	require.NoError(t, err)
	child, err := jam.graph.Apply(graph.SetWeight(open.vertices[0], open.vertices[2], 11))
	require.NoError(t, err)
	e := jam.engine(t, pipeline.WithHeuristic(newExactBound(&jam)), pipeline.WithAlgorithm(algorithms.AStar))
	defer closeEngine(t, e)
	for _, c := range []struct {
		version   *graph.Graph
		distance  float64
		algorithm string
	}{{open.graph, 2, "et"}, {sibling, 2, "et"}, {jam.graph, 10, "astar"}, {child, 11, "astar"}} {
		var stats pipeline.Stats
		r, err := e.Route(t.Context(), open.vertices[0], open.vertices[2], pipeline.WithGraph(c.version), pipeline.WithStats(&stats))
		require.NoError(t, err)
		assert.Equal(t, c.distance, r.Distance)
		assert.Equal(t, c.algorithm, stats.Algorithm)
	}
}

func TestLandmarksHelpThoughTheBusiestVertexIsCutOff(t *testing.T) {
	s := *grid(t, 60)
	for v := range 9 {
		s.edges = append(s.edges, edge{0, 2 + v, 1000})
	}
	work := func(s *sample) int64 {
		return s.work(t, s.pair(119, 3540), 0, pipeline.WithShards(1)).VerticesScanned
	}
	cut := s.built(t)
	var err error
	cut.graph, err = cut.graph.Apply(graph.CloseVertex(cut.vertices[0]))
	require.NoError(t, err)
	for i, x := range cut.edges {
		if x.from == 0 || x.to == 0 {
			cut.edges[i].weight = inf
		}
	}
	blind := work(cut)
	cut.graph, err = pipeline.AddLandmarks(t.Context(), cut.graph, 8)
	require.NoError(t, err)
	assert.Less(t, 2*work(cut), blind)
}

func TestAFailedUpdateChangesNothing(t *testing.T) {
	s := grid(t, 4)
	e := s.engine(t)
	defer closeEngine(t, e)
	good := graph.SetWeight(s.vertices[0], s.vertices[1], 1)
	for want, bad := range map[error]graph.Change{
		graph.ErrUnknownEdge:   graph.CloseEdge(s.vertices[0], s.vertices[9]),
		graph.ErrBadWeight:     graph.SetWeight(s.vertices[0], s.vertices[1], -1),
		graph.ErrUnknownVertex: graph.CloseVertex(graph.Vertex{}),
	} {
		require.ErrorIs(t, e.Update(good, bad), want)
		s.checkRoute(t.Context(), t, e, s.pair(0, 1), setup{})
	}
	require.ErrorContains(t, e.Update(graph.CloseVertex(s.vertices[0]).OnlyEdge(1)), "use CloseEdge")
}

// Version k weighs every edge k times its first weight, so a batch that mixed
// two versions would not be a whole multiple of the first answers.
func TestQueriesDuringUpdatesEachSeeOneVersion(t *testing.T) {
	const versions = 30
	s := grid(t, 25)
	e := s.engine(t)
	defer closeEngine(t, e)
	pairs := []pipeline.Pair{s.pair(0, 624), s.pair(24, 600), s.pair(0, 311), s.pair(100, 500)}
	var first []float64
	for _, p := range pairs {
		first = append(first, s.dijkstra(s.numbers[p.Source])[s.numbers[p.Target]])
	}
	var readers sync.WaitGroup
	for _, method := range allMethods {
		readers.Go(func() {
			for seen := 0.0; seen < versions; {
				results, err := e.Batch(t.Context(), pairs, pipeline.WithMethod(method), pipeline.WithShards(3))
				if !assert.NoError(t, err) {
					return
				}
				version := math.Round(results[0].Distance / first[0])
				for i, r := range results {
					if !assert.True(t, r.Distance == version*first[i] && version >= seen, "%v in version %v", r.Distance, version) {
						return
					}
				}
				seen = version
			}
		})
	}
	for k := 2.0; k <= versions; k++ {
		var changes []graph.Change
		for _, x := range s.edges {
			changes = append(changes, graph.SetWeight(s.vertices[x.from], s.vertices[x.to], k*x.weight))
		}
		require.NoError(t, e.Update(changes...))
	}
	readers.Wait()
}
