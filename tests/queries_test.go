package tests

import (
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestMaxCostKeepsPathsUpToItAndNoLonger(t *testing.T) {
	for seed := range uint64(scaled(80)) {
		r := seeded(seed)
		s := randomSample(t, r, 150)
		e, from := s.engine(t, pipeline.WithPaths()), r.IntN(10)
		distances := s.dijkstra(from)
		limit := min(pick(r, distances), 1e15)
		setup := setup{algorithm: pick(r, allAlgorithms), method: pick(r, allMethods), stepper: pick(r, allSteppers), rule: pick(r, allRules), shards: 1 + r.IntN(3)}
		options := setup.options(pipeline.WithMaxCost(limit))
		m, err := e.Matrix(t.Context(), s.vertices[from:from+1], s.vertices, options...)
		require.NoError(t, err)
		tree, err := e.SSSP(t.Context(), s.vertices[from], options...)
		require.NoError(t, err)
		var within []graph.Vertex
		for to, d := range distances {
			for _, got := range []pipeline.Result{m.At(0, to), tree.To(s.vertices[to])} {
				switch {
				case d <= limit:
					s.check(t, s.pair(from, to), got, true, setup)
				case !s.same(d, limit):
					require.True(t, got.Status == pipeline.OverMaxCost || d == inf && got.Status == pipeline.Unreachable, setup)
					require.Equal(t, inf, got.Distance)
				}
			}
			if tree.To(s.vertices[to]).Status == pipeline.OK {
				within = append(within, s.vertices[to])
			}
		}
		var listed []graph.Vertex
		for got := range tree.All() {
			listed = append(listed, got.Target)
		}
		require.Equal(t, within, listed)
		closeEngine(t, e)
	}
}

func TestNearestGivesTheClosestTargetsInOrder(t *testing.T) {
	for seed := range uint64(scaled(100)) {
		r := seeded(seed)
		s := randomSample(t, r, 400)
		e, from, k := s.engine(t, pipeline.WithPaths()), r.IntN(10), 1+r.IntN(12)
		var targets []graph.Vertex
		var want []float64
		for _, to := range r.Perm(s.n)[:1+r.IntN(30)] {
			if targets = append(targets, s.vertices[to], s.vertices[to]); s.dijkstra(from)[to] < inf {
				want = append(want, s.dijkstra(from)[to])
			}
		}
		slices.Sort(want)
		setup := setup{stepper: pick(r, allSteppers), shards: 1 + r.IntN(4)}
		got, err := e.Nearest(t.Context(), s.vertices[from], targets, k, setup.options()...)
		require.NoError(t, err)
		require.Len(t, got, min(k, len(want)))
		for i, result := range got {
			require.Contains(t, targets, result.Target)
			require.True(t, s.same(want[i], result.Distance))
			s.check(t, s.pair(from, s.numbers[result.Target]), result, true, setup)
		}
		closeEngine(t, e)
	}
}

func TestMultiSSSPMeasuresFromTheNearestSource(t *testing.T) {
	for seed := range uint64(scaled(40)) {
		r := seeded(seed)
		s := randomSample(t, r, 50+r.IntN(600))
		e, paths := s.engine(t, pipeline.WithShards(1+r.IntN(4))), seed%2 == 0
		sources := []graph.Vertex{pick(r, s.vertices), pick(r, s.vertices), s.vertices[0], s.vertices[0]}
		var option pipeline.Option
		if paths {
			option = pipeline.WithPaths()
		}
		tree, err := e.MultiSSSP(t.Context(), sources, option)
		require.NoError(t, err)
		for to, v := range s.vertices {
			want, got := inf, tree.To(v)
			for _, source := range sources {
				want = min(want, s.dijkstra(s.numbers[source])[to])
			}
			require.True(t, s.same(want, got.Distance))
			require.Contains(t, sources, got.Source)
			s.check(t, pipeline.Pair{Source: got.Source, Target: v}, got, paths, seed)
		}
		closeEngine(t, e)
	}
}

func TestAWholeDistanceTooLargeToBeExactIsAnError(t *testing.T) {
	s := sample{n: 3, edges: []edge{{0, 1, 1<<52 - 1}, {1, 2, 1}}}.built(t)
	e := s.engine(t)
	defer closeEngine(t, e)
	s.checkRoute(t.Context(), t, e, s.pair(0, 1), setup{})
	_, err := e.Route(t.Context(), s.vertices[0], s.vertices[2])
	require.ErrorIs(t, err, pipeline.ErrOverflow)
	_, err = e.SSSP(t.Context(), s.vertices[0])
	require.ErrorIs(t, err, pipeline.ErrOverflow)
	_, err = e.Matrix(t.Context(), s.vertices, s.vertices)
	require.ErrorIs(t, err, pipeline.ErrOverflow)
	_, err = e.Trip(t.Context(), [][]graph.Vertex{s.vertices[:1], s.vertices[1:2], s.vertices[2:]})
	require.ErrorIs(t, err, pipeline.ErrOverflow)
}

func TestBadOptionsAreErrors(t *testing.T) {
	var b graph.Builder
	b.AddEdge("a", "b", 1)
	g, err := b.Build()
	require.NoError(t, err)
	for _, option := range []pipeline.Option{
		pipeline.WithShards(-1), pipeline.WithWorkers(1 << 20), pipeline.WithDelta(math.NaN()), pipeline.WithDelta(inf),
		pipeline.WithRho(-1), pipeline.WithMaxCost(-1), pipeline.WithMaxMemory(-1), pipeline.WithAlgorithm(99),
		pipeline.WithGraph(grid(t, 2).graph),
	} {
		_, err := pipeline.New(g, option)
		require.ErrorIs(t, err, algorithms.ErrBadOption)
	}
	_, err = pipeline.New(g, pipeline.WithAlgorithm(algorithms.AStar))
	require.ErrorIs(t, err, algorithms.ErrNoHeuristic)
	require.ErrorIs(t, loader.Save(t.Context(), "graph.docx", g), pipeline.ErrBadOption)
}

func TestAMissingGraphIsAnError(t *testing.T) {
	for _, g := range []*graph.Graph{nil, {}} {
		_, engine := pipeline.New(g)
		_, locator := graph.NewLocator(g)
		_, planner := algorithms.NewPlanner(g, algorithms.Config{})
		_, applied := g.Apply()
		for _, err := range []error{engine, locator, planner, applied, loader.Write(t.Context(), io.Discard, g, loader.WithFormat("csv"))} {
			assert.ErrorContains(t, err, "there is no graph")
		}
	}
}

func TestAStatusReadsBackFromText(t *testing.T) {
	want := []pipeline.Status{pipeline.OK, pipeline.Unreachable, pipeline.OverMaxCost, pipeline.Failed}
	var got []pipeline.Status
	require.NoError(t, json.Unmarshal([]byte(`["ok","unreachable","over_max_cost","error"]`), &got))
	assert.Equal(t, want, got)
	assert.Error(t, json.Unmarshal([]byte(`["fine"]`), &got))
}

func TestConcurrentQueriesMayShareStats(t *testing.T) {
	var stats pipeline.Stats
	s := grid(t, 4)
	e := s.engine(t, pipeline.WithStats(&stats))
	defer closeEngine(t, e)
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			for range 500 {
				_, err := e.Route(t.Context(), s.vertices[0], s.vertices[1])
				assert.NoError(t, err)
			}
		})
	}
	callers.Wait()
	assert.Equal(t, e.Stats().Rounds, stats.Rounds)
}

func (s *sample) work(t *testing.T, p pipeline.Pair, off algorithms.Features, options ...pipeline.Option) pipeline.Stats {
	var stats pipeline.Stats
	e := s.engine(t, pipeline.WithStats(&stats), pipeline.WithShards(2), pipeline.WithExtension(&driver.Extension{Off: off}))
	defer closeEngine(t, e)
	r, err := e.Route(t.Context(), p.Source, p.Target, options...)
	require.NoError(t, err)
	s.check(t, p, r, false, off)
	return stats
}

func TestPruningSavesWork(t *testing.T) {
	s := grid(t, 120)
	var err error
	s.graph, err = pipeline.AddLandmarks(t.Context(), s.graph, 8)
	require.NoError(t, err)
	last := int64(math.MaxInt64)
	for _, algorithm := range []algorithms.Algorithm{algorithms.SSSP, algorithms.ET, algorithms.BiDS, algorithms.BiDAStar} {
		scanned := s.work(t, s.pair(60*120+40, 65*120+80), 0, pipeline.WithAlgorithm(algorithm)).VerticesScanned
		assert.Less(t, scanned, last/4*3, algorithm)
		last = scanned
	}
}

func TestLazyArcsDenseStepsAndTheFilterSaveWorkAmongHubs(t *testing.T) {
	r, s := seeded(1), &sample{n: 4000}
	hub := func() int { return int(float64(s.n) * math.Pow(r.Float64(), 4)) }
	for range 20 * s.n {
		s.edges = append(s.edges, edge{hub(), hub(), float64(1 + r.IntN(1<<18))})
	}
	s = s.built(t)
	p, sssp := s.pair(900, 2000), pipeline.WithAlgorithm(algorithms.SSSP)
	assert.Less(t, 5*s.work(t, p, 0).ArcsRelaxed, s.work(t, p, algorithms.LazyArcs).ArcsRelaxed)
	assert.Less(t, 2*s.work(t, p, 0, sssp).ArcsRelaxed, s.work(t, p, algorithms.DenseRounds, sssp).ArcsRelaxed)
	assert.Less(t, 2*s.work(t, p, algorithms.DenseRounds, sssp).Messages, s.work(t, p, algorithms.DenseRounds|algorithms.SenderFilter, sssp).Messages)
}

func TestPullingBeforePushingSavesBellmanFordScans(t *testing.T) {
	r, s := seeded(1), grid(t, 200)
	for i := range s.edges {
		s.edges[i].weight = float64(int(1) << r.IntN(12))
	}
	s = s.built(t)
	scans := func(off algorithms.Features) int64 {
		return s.work(t, s.pair(s.n/2+100, 0), off|algorithms.DenseRounds, pipeline.WithStepper(algorithms.BellmanFord),
			pipeline.WithAlgorithm(algorithms.SSSP), pipeline.WithShards(1)).VerticesScanned
	}
	assert.Less(t, 4*scans(0), 3*scans(algorithms.PullFirst))
}

// countingBound is the bound 0, and counts how often it is asked for each vertex.
type countingBound map[graph.Vertex]int

func (c countingBound) LowerBound(from, _ graph.Vertex) float64 {
	c[from]++
	return 0
}

func TestAUsersHeuristicIsAskedOnceForEachVertexReached(t *testing.T) {
	s := grid(t, 60)
	asked := func(to int, off algorithms.Features) []int {
		bound := countingBound{}
		s.work(t, s.pair(0, to), off, pipeline.WithHeuristic(bound), pipeline.WithAlgorithm(algorithms.AStar), pipeline.WithWorkers(1))
		return slices.Collect(maps.Values(bound))
	}
	assert.Equal(t, 1, slices.Max(asked(s.n-1, 0)))
	assert.Greater(t, slices.Max(asked(s.n-1, algorithms.Memoization)), 1)
	assert.Less(t, len(asked(1, 0)), s.n/10)
}

func TestUnreachablePairsEndEarly(t *testing.T) {
	s := grid(t, 60)
	oneWay := sample{n: s.n + 2, directed: true, edges: []edge{{s.n, 0, 1}}}
	for _, e := range s.edges {
		oneWay.edges = append(oneWay.edges, e, edge{e.to, e.from, e.weight})
	}
	s = oneWay.built(t)
	assert.Zero(t, s.work(t, s.pair(5, s.n-1), 0).Rounds, "another component")
	for _, rule := range allRules {
		assert.Less(t, s.work(t, s.pair(5, s.n-2), 0, pipeline.WithRule(rule)).VerticesScanned, int64(100), "the backward side runs dry")
	}
}

func TestAWarmQueryAllocatesNothingPerRound(t *testing.T) {
	s := grid(t, 80)
	e := s.engine(t, pipeline.WithShards(2), pipeline.WithWorkers(1))
	defer closeEngine(t, e)
	allocations := func(to int) float64 {
		route := func() {
			_, err := e.Route(t.Context(), s.vertices[0], s.vertices[to])
			require.NoError(t, err)
		}
		// The least of many runs is a warm one, and one in which the race detector
		// did not empty a sync.Pool, as it does at random.
		least := inf
		for range 100 {
			least = min(least, testing.AllocsPerRun(1, route))
		}
		return least
	}
	near, far := allocations(1), allocations(s.n-1)
	assert.LessOrEqual(t, near, 2.0)
	assert.Equal(t, near, far)
}
