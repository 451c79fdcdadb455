package tests

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// storeys returns flat grids, which suit a hierarchy, and the stairs that join them into
// a cube, which suits only landmarks.
func storeys(t tester) (flat *sample, stairs []graph.Change, joined *sample) {
	whole := cube(t)
	apart := sample{n: whole.n, points: whole.points}
	for _, e := range whole.edges {
		if e.to-e.from < cubeSide*cubeSide {
			apart.edges = append(apart.edges, e)
		} else {
			stairs = append(stairs, graph.AddEdge(strconv.Itoa(e.from), strconv.Itoa(e.to), e.weight))
		}
	}
	flat = apart.built(t)
	whole.vertices, whole.numbers = flat.vertices, flat.numbers
	return flat, stairs, whole
}

func TestLandmarksForAGrownGraphLeaveTheIndexItsPlace(t *testing.T) {
	flat, stairs, joined := storeys(t)
	pairs, checked := joined.manyPairs(seeded(1), 1000)
	e := flat.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	askIndex := func(t *testing.T) {
		var stats pipeline.Stats
		_, err := e.Route(t.Context(), flat.vertices[0], flat.vertices[9], pipeline.WithStats(&stats))
		require.NoError(t, err)
		require.Equal(t, "hierarchy", stats.Algorithm)
	}
	askIndex(t)
	batch := func(t *testing.T, options ...pipeline.Option) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		builds := 0
		const roomForLandmarks = 8 << 20
		results, err := e.Batch(ctx, pairs, append(options, pipeline.WithMaxMemory(roomForLandmarks), pipeline.WithExplain(func(line string) {
			if strings.Contains(line, "built the landmarks") {
				builds++
			}
			if builds > 1 {
				cancel()
			}
		}))...)
		require.Equal(t, 1, builds)
		require.NoError(t, err)
		for _, i := range checked[:2] {
			joined.check(t, pairs[i], results[i], false, "with stairs")
		}
	}
	t.Run("a request builds its own once", func(t *testing.T) {
		batch(t, pipeline.WithChanges(stairs...))
		askIndex(t)
	})
	t.Run("no later query waits for a build", func(t *testing.T) {
		require.NoError(t, e.Update(stairs...))
		batch(t)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := e.Route(ctx, pairs[0].Source, pairs[0].Target, pipeline.WithExplain(func(line string) {
			if strings.Contains(line, "as asked") {
				cancel()
			}
		}))
		require.NoError(t, err)
	})
}

func TestAFailedBuildIsRememberedPastOneOnAnotherVersion(t *testing.T) {
	s := longTown(t, 30000)
	e := s.engine(t, pipeline.WithMaxMemory(1<<20))
	defer closeEngine(t, e)
	demand := func() {
		_, err := e.Route(t.Context(), s.vertices[0], s.vertices[9], pipeline.WithIndex(pipeline.IndexAlways))
		require.ErrorIs(t, err, pipeline.ErrNoIndex)
	}
	demand()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pairs, _ := s.manyPairs(seeded(1), 20000)
	_, err := e.Batch(ctx, pairs, pipeline.WithChanges(graph.AddEdge("0", "99", 1)), pipeline.WithExplain(func(line string) {
		if strings.Contains(line, "gave up") {
			cancel()
		}
	}))
	require.ErrorIs(t, err, context.Canceled)
	require.NoError(t, e.SetGraph(s.graph))
	var stats pipeline.Stats
	_, err = e.Route(t.Context(), s.vertices[0], s.vertices[9], pipeline.WithIndex(pipeline.IndexAlways), pipeline.WithStats(&stats))
	require.ErrorIs(t, err, pipeline.ErrNoIndex)
	assert.Zero(t, stats.IndexTime)
}

func TestAProgressReportMayAskTheEngine(t *testing.T) {
	s := longTown(t, 2000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	_, err := e.Route(t.Context(), s.vertices[0], s.vertices[9], pipeline.WithProgress(func(string, float64) {
		assert.True(t, e.Index().Building)
	}))
	require.NoError(t, err)
}

func TestQueriesThatShareAnExplanationTakeTurns(t *testing.T) {
	const clients, each = 8, 500
	s := longTown(t, 100)
	var busy sync.Mutex
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways), pipeline.WithExplain(func(string) {
		if assert.True(t, busy.TryLock()) {
			runtime.Gosched()
			busy.Unlock()
		}
	}))
	defer closeEngine(t, e)
	var wg sync.WaitGroup
	for range clients {
		wg.Go(func() {
			for i := 0; i < each && !t.Failed(); i++ {
				_, err := e.Route(t.Context(), s.vertices[0], s.vertices[99])
				assert.NoError(t, err)
			}
		})
	}
	wg.Wait()
}

func TestAStoredIndexThatFailsItsCheckIsExplained(t *testing.T) {
	s := longTown(t, 2000)
	indexed, err := pipeline.AddIndex(t.Context(), s.graph, pipeline.WithIndex(pipeline.IndexAlways))
	require.NoError(t, err)
	for tag, cause := range map[string]string{"xhmu": "a shortcut is out of range", "xhid": "it is of other edges"} {
		damaged := *layout.Of(indexed)
		damaged.StoredIndex = maps.Clone(damaged.StoredIndex)
		damaged.StoredIndex[tag] = slices.Repeat([]byte{0x7f}, len(damaged.StoredIndex[tag]))
		e := engineOn(t, (*graph.Graph)(layout.Wrap(&damaged)))
		var lines []string
		p := s.pair(0, s.n-1)
		r, err := e.Route(t.Context(), p.Source, p.Target, explained(nil, &lines)...)
		require.NoError(t, err)
		s.check(t, p, r, false, tag)
		assert.Regexp(t, "^index: passed over the stored one: .*"+cause, strings.Join(lines, "\n"))
	}
	assert.Equal(t, "hierarchy", engineOn(t, indexed).Index().Kind)
	assert.Empty(t, engineOn(t, indexed, pipeline.WithIndex(pipeline.IndexNever)).Index().Kind)
}

func TestAFarTargetThatOverflowsDoesNotFailTheNearest(t *testing.T) {
	s := sample{n: 4, edges: []edge{{0, 1, 1}, {1, 2, 1 << 51}, {2, 3, 1 << 51}}}.built(t)
	for _, mode := range []pipeline.IndexMode{pipeline.IndexNever, pipeline.IndexAlways} {
		e := engineOn(t, s.graph, pipeline.WithIndex(mode))
		for _, reverse := range []pipeline.Option{nil, pipeline.WithReverse()} {
			nearest, err := e.Nearest(t.Context(), s.vertices[0], s.vertices[1:], 2, reverse)
			require.NoError(t, err, mode)
			require.Len(t, nearest, 2)
			assert.Equal(t, float64(1<<51+1), nearest[1].Distance)
			_, err = e.Nearest(t.Context(), s.vertices[0], s.vertices[1:], 3, reverse)
			require.ErrorIs(t, err, pipeline.ErrOverflow, mode)
		}
	}
}

func TestAStarOfPairsIsOneSearchUnderTheBoundOfAnIndexToo(t *testing.T) {
	s := longTown(t, 30000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	s.untilIndexed(t, e, "hierarchy")
	var dearer []graph.Change
	for _, edge := range s.edges {
		dearer = append(dearer, graph.SetWeight(s.vertices[edge.from], s.vertices[edge.to], 2*edge.weight))
	}
	var pairs []pipeline.Pair
	for to := 0; to < s.n; to += 300 {
		pairs = append(pairs, s.pair(7, to))
	}
	var stats pipeline.Stats
	results, err := e.Batch(t.Context(), pairs, pipeline.WithChanges(dearer...), pipeline.WithStats(&stats))
	require.NoError(t, err)
	assert.Equal(t, 2*s.dijkstra(7)[300], results[1].Distance)
	assert.Less(t, stats.VerticesScanned, int64(3*s.n))
}
