package tests

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

var indexKinds = []string{"hierarchy", "labels"}

// checkIndexed asks an index every kind of question among some vertices.
func (s *sample) checkIndexed(t *testing.T, r *rand.Rand, among []graph.Vertex) {
	t.Helper()
	var stats pipeline.Stats
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways), pipeline.WithPaths())
	defer closeEngine(t, e)
	m, err := e.Matrix(t.Context(), among, among, pipeline.WithStats(&stats))
	require.NoError(t, err)
	require.Contains(t, indexKinds, stats.Algorithm)
	require.Zero(t, stats.VerticesScanned)

	var pairs []pipeline.Pair
	for i, source := range among {
		for j, target := range among {
			pairs = append(pairs, pipeline.Pair{Source: source, Target: target})
			s.check(t, pairs[len(pairs)-1], m.At(i, j), true, "a cell")
		}
	}
	results, err := e.Batch(t.Context(), pairs)
	require.NoError(t, err)
	s.checkAll(t, pairs, results, true, "a batch")
	s.checkRoute(t.Context(), t, e, pick(r, pairs), setup{})

	source := pick(r, among)
	tree, err := e.SSSP(t.Context(), source)
	require.NoError(t, err)
	for _, target := range s.vertices {
		s.check(t, pipeline.Pair{Source: source, Target: target}, tree.To(target), true, "a tree")
	}
	nearest, err := e.Nearest(t.Context(), source, among, 2)
	require.NoError(t, err)
	searched, err := e.Nearest(t.Context(), source, among, 2, pipeline.WithIndex(pipeline.IndexNever))
	require.NoError(t, err)
	require.Len(t, nearest, len(searched))
	for i, found := range nearest {
		s.check(t, pipeline.Pair{Source: source, Target: found.Target}, found, true, "a nearest target")
		require.True(t, s.same(searched[i].Distance, found.Distance))
	}
}

func TestAnIndexAnswersEveryQuestionOnRandomGraphs(t *testing.T) {
	for seed := range uint64(scaled(80)) {
		r := seeded(seed)
		s := randomSample(t, r, 2+r.IntN(pick(r, []int{10, 60, 250, 900})))
		among := make([]graph.Vertex, 1+r.IntN(12))
		for i := range among {
			among[i] = pick(r, s.vertices)
		}
		s.checkIndexed(t, r, among)
	}
}

// longTown is a long town, a few blocks wide, which contracts as roads do.
func longTown(t tester, n int) *sample {
	const width = 12
	r, s := seeded(1), sample{n: n}
	for v := range n {
		s.points = append(s.points, []float64{0, 0}) // They give no bound.
		if v%width > 0 {
			s.edges = append(s.edges, edge{v - 1, v, float64(10 + r.IntN(90))})
		}
		if v >= width && (v%width == 0 || r.IntN(2) == 0) {
			s.edges = append(s.edges, edge{v - width, v, float64(10 + r.IntN(90))})
		}
	}
	return s.built(t)
}

// manyPairs returns random pairs, and the places of a few that are worth a Dijkstra each.
func (s *sample) manyPairs(r *rand.Rand, count int) (pairs []pipeline.Pair, checked []int) {
	for i := range count {
		pairs = append(pairs, s.pair(r.IntN(s.n), r.IntN(s.n)))
		if i%(count/8+1) == 0 || i == count-1 {
			checked = append(checked, i)
		}
	}
	return pairs, checked
}

// explained returns options that collect a query's work and its reasons.
func explained(stats *pipeline.Stats, lines *[]string, more ...pipeline.Option) []pipeline.Option {
	return append(more, pipeline.WithStats(stats), pipeline.WithExplain(func(line string) { *lines = append(*lines, line) }))
}

func TestAutoBuildsForALongListAndNotForAShortOne(t *testing.T) {
	s := longTown(t, 30000)
	// On a slow machine even a short list pays for a later build, so it has an engine of its own.
	short, long := s.engine(t), s.engine(t)
	defer closeEngine(t, short)
	defer closeEngine(t, long)
	for _, c := range []struct {
		engine          *pipeline.Engine
		pairs           int
		algorithm, says string
	}{
		{short, 3, "bids", "index: none, as searching should take"},
		{long, 20000, "hierarchy", "index: building the hierarchy, as searching would take"},
		{long, 3, "hierarchy", "index: the hierarchy, which is ready"},
	} {
		var stats pipeline.Stats
		var lines []string
		pairs, checked := s.manyPairs(seeded(2), c.pairs)
		results, err := c.engine.Batch(t.Context(), pairs, explained(&stats, &lines)...)
		require.NoError(t, err)
		for _, i := range checked {
			s.check(t, pairs[i], results[i], false, c.says)
		}
		assert.Equal(t, c.algorithm, stats.Algorithm)
		assert.Contains(t, strings.Join(lines, "\n"), c.says)
		assert.Equal(t, c.pairs > 3, stats.IndexTime > 0)
	}
	assert.Equal(t, "hierarchy", long.Index().Kind)
	assert.Positive(t, long.Index().Bytes)
}

func TestALongListFromOneSourceIsOneSearch(t *testing.T) {
	s := longTown(t, 30000)
	e := s.engine(t)
	defer closeEngine(t, e)
	var pairs []pipeline.Pair
	for to := range s.n {
		pairs = append(pairs, s.pair(7, to))
	}
	var stats pipeline.Stats
	results, err := e.Batch(t.Context(), pairs, pipeline.WithStats(&stats))
	require.NoError(t, err)
	s.checkAll(t, pairs, results, false, "a star")
	assert.Equal(t, "vc-sssp", stats.Algorithm)
	assert.Zero(t, stats.IndexTime)
}

func TestANamedSearchIsNeverAnsweredByTheIndex(t *testing.T) {
	s := longTown(t, 2000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	pairs := []pipeline.Pair{s.pair(0, 1999), s.pair(0, 1500), s.pair(1500, 1999)}
	for want, option := range map[string]pipeline.Option{
		"hierarchy": nil,
		"et":        pipeline.WithAlgorithm(algorithms.ET),
		"multi":     pipeline.WithMethod(algorithms.MultiBiDS),
	} {
		var stats pipeline.Stats
		results, err := e.Batch(t.Context(), pairs, option, pipeline.WithStats(&stats))
		require.NoError(t, err)
		s.checkAll(t, pairs, results, false, want)
		assert.Equal(t, want, stats.Algorithm)
	}
}

// untilIndexed asks for one pair after another until an index answers.
func (s *sample) untilIndexed(t *testing.T, e *pipeline.Engine, kind string) (searched int) {
	t.Helper()
	p := s.pair(0, s.n-1)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); searched++ {
		var stats pipeline.Stats
		r, err := e.Route(t.Context(), p.Source, p.Target, pipeline.WithStats(&stats))
		require.NoError(t, err)
		s.check(t, p, r, r.Path != nil, "while waiting for an index")
		if stats.Algorithm == kind {
			return searched
		}
	}
	require.FailNow(t, "no index came")
	return 0
}

func TestSinglePairsAreSearchedUntilTheyHavePaidForAnIndex(t *testing.T) {
	noLeaks(t)
	s := longTown(t, 30000)
	var mutex sync.Mutex
	var shares []float64
	e := s.engine(t, pipeline.WithProgress(func(kind string, done float64) {
		mutex.Lock()
		defer mutex.Unlock()
		assert.Equal(t, "hierarchy", kind)
		shares = append(shares, done)
	}))
	assert.Positive(t, s.untilIndexed(t, e, "hierarchy"))
	closeEngine(t, e)
	assert.Positive(t, e.Stats().IndexTime)
	assert.True(t, slices.IsSorted(shares))
	assert.Equal(t, 1.0, shares[len(shares)-1])
}

func TestAStreamStartsBySearchingAndEndsOnTheIndex(t *testing.T) {
	noLeaks(t)
	s := longTown(t, 30000)
	e := s.engine(t)
	defer closeEngine(t, e)
	pairs, checked := s.manyPairs(seeded(3), 60000)
	var stats pipeline.Stats
	var results []pipeline.Result
	for r, err := range e.Stream(t.Context(), feed(pairs), pipeline.WithStats(&stats)) {
		require.NoError(t, err)
		results = append(results, r)
	}
	assert.Contains(t, stats.Algorithm, "+hierarchy")
	assert.Positive(t, stats.IndexTime)
	again, err := e.Batch(t.Context(), pairs)
	require.NoError(t, err)
	require.True(t, slices.EqualFunc(again, results, func(a, b pipeline.Result) bool { return a.Distance == b.Distance }))
	for _, i := range checked {
		s.check(t, pairs[i], results[i], false, "a stream")
	}
}

// expander has neither hubs nor small separators, so no index suits it.
func expander(t tester, n int) *sample {
	r, s := seeded(1), sample{n: n}
	for v := range 4 * n {
		s.edges = append(s.edges, edge{v % n, r.IntN(n), float64(1 + r.IntN(9))})
	}
	return s.built(t)
}

func TestDemandingAnIndexThatCannotBeBuiltIsAnError(t *testing.T) {
	for cause, c := range map[string]struct {
		sample *sample
		memory int64
	}{
		"does not suit": {expander(t, 20000), 0},
		"memory limit":  {longTown(t, 30000), 1 << 19},
	} {
		s, p := c.sample, c.sample.pair(0, 9)
		e := s.engine(t, pipeline.WithMaxMemory(c.memory))
		_, err := e.Route(t.Context(), p.Source, p.Target, pipeline.WithIndex(pipeline.IndexAlways))
		require.ErrorIs(t, err, pipeline.ErrNoIndex)
		assert.ErrorContains(t, err, cause)

		spent := e.Stats().IndexTime
		_, err = e.Route(t.Context(), p.Source, p.Target, pipeline.WithIndex(pipeline.IndexAlways))
		require.ErrorIs(t, err, pipeline.ErrNoIndex)
		assert.Equal(t, spent, e.Stats().IndexTime, "the failure is remembered")
		s.checkRoute(t.Context(), t, e, p, setup{})
		closeEngine(t, e)
	}
}

func TestACancelledBuildStopsAndIsNoFailure(t *testing.T) {
	noLeaks(t)
	s := longTown(t, 30000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	p := s.pair(0, s.n-1)
	ctx, cancel := context.WithCancel(t.Context())
	returned := make(chan struct{})
	_, err := e.Route(ctx, p.Source, p.Target, pipeline.WithProgress(func(string, float64) {
		cancel()
		<-returned // The build goes no further until its caller has left.
	}))
	close(returned)
	require.ErrorIs(t, err, context.Canceled)
	require.Eventually(t, func() bool { return !e.Index().Building }, time.Minute, time.Millisecond)
	assert.Empty(t, e.Index().Kind)
	assert.Zero(t, s.untilIndexed(t, e, "hierarchy"))
}

const cubeSide = 32

// cube is a graph without small separators, on which searches are long.
func cube(t tester) *sample {
	r, s := seeded(1), sample{n: cubeSide * cubeSide * cubeSide}
	for v := range s.n {
		s.points = append(s.points, []float64{0, 0})
		for _, step := range []int{1, cubeSide, cubeSide * cubeSide} {
			if v/step%cubeSide > 0 {
				s.edges = append(s.edges, edge{v - step, v, float64(10 + r.IntN(9))})
			}
		}
	}
	return s.built(t)
}

func TestLandmarksAreBuiltWhereNoHierarchyFits(t *testing.T) {
	s := cube(t)
	e := s.engine(t)
	defer closeEngine(t, e)
	assert.Positive(t, s.untilIndexed(t, e, "bidastar"))
	assert.Equal(t, "landmarks", e.Index().Kind)
}

func TestMatrixBandsGiveTheRowsOfTheMatrix(t *testing.T) {
	s := longTown(t, 1200)
	sources := append(slices.Clone(s.vertices[:900]), graph.Vertex{})
	for _, mode := range []pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexNever} {
		const maxCost = 2000
		e := s.engine(t, pipeline.WithIndex(mode), pipeline.WithMaxCost(maxCost))
		row := 0
		for band, err := range e.MatrixBands(t.Context(), sources, s.vertices) {
			rows, _ := band.Size()
			if row+rows < len(sources) {
				require.NoError(t, err)
			} else {
				var bad *pipeline.PairError
				require.ErrorAs(t, err, &bad)
				assert.Equal(t, 900*s.n, bad.Index)
				assert.True(t, math.IsNaN(band.Distances(rows - 1)[0]))
			}
			for i := 0; i < rows && row+i < 900; i += 50 {
				want := slices.Clone(s.dijkstra(row + i))
				for j := range want {
					if want[j] > maxCost {
						want[j] = inf
					}
				}
				require.Equal(t, want, band.Distances(i))
			}
			row += rows
		}
		assert.Equal(t, len(sources), row)
		closeEngine(t, e)
	}
}
