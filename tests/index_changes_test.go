package tests

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestAnUpdateIsRepairedWithoutABuild(t *testing.T) {
	s := longTown(t, 30000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways))
	defer closeEngine(t, e)
	s.untilIndexed(t, e, "hierarchy")
	built, r := e.Stats().IndexTime, seeded(1)
	for range 8 {
		changed := &s.edges[r.IntN(len(s.edges))]
		changed.weight = float64(r.IntN(200))
		clear(s.from)
		require.NoError(t, e.Update(graph.SetWeight(s.vertices[changed.from], s.vertices[changed.to], changed.weight)))
		assert.Zero(t, s.untilIndexed(t, e, "hierarchy"))
	}
	assert.Equal(t, built, e.Stats().IndexTime)
}

func TestTheIndexCatchesUpWithManyChangesByItself(t *testing.T) {
	noLeaks(t)
	s := longTown(t, 30000)
	e := s.engine(t)
	defer closeEngine(t, e)
	s.untilIndexed(t, e, "hierarchy")
	heavier := *s
	heavier.edges, heavier.from = slices.Clone(s.edges), map[int][]float64{}
	var changes []graph.Change
	for i := range heavier.edges {
		edge := &heavier.edges[i]
		edge.weight = 3*edge.weight - 25
		changes = append(changes, graph.SetWeight(s.vertices[edge.from], s.vertices[edge.to], edge.weight))
	}
	require.NoError(t, e.Update(changes...))
	assert.Positive(t, heavier.untilIndexed(t, e, "hierarchy"), "the search answers meanwhile")
}

func TestClosuresInOneRequestAreSearchedUnderTheBoundOfTheIndex(t *testing.T) {
	t.Run("a few, on the shortcuts", func(t *testing.T) { searchRoundClosures(t, 10) })
	t.Run("many, on the graph", func(t *testing.T) { searchRoundClosures(t, 100) })
}

func searchRoundClosures(t *testing.T, count int) {
	s := longTown(t, 30000)
	e := s.engine(t, pipeline.WithIndex(pipeline.IndexAlways), pipeline.WithPaths())
	defer closeEngine(t, e)
	p := s.pair(5, s.n-5)
	open, err := e.Route(t.Context(), p.Source, p.Target)
	require.NoError(t, err)

	closed := *s
	closed.edges, closed.from = slices.Clone(s.edges), map[int][]float64{}
	var changes []graph.Change
	for i := 100; i < len(open.Edges); i += len(open.Edges) / count {
		closed.edges[open.Edges[i]-1].weight = inf
		changes = append(changes, graph.CloseEdge(open.Path[i], open.Path[i+1]))
	}
	scanned := func(mode pipeline.IndexMode) int64 {
		var stats pipeline.Stats
		r, err := e.Route(t.Context(), p.Source, p.Target, pipeline.WithChanges(changes...), pipeline.WithIndex(mode), pipeline.WithStats(&stats))
		require.NoError(t, err)
		closed.check(t, p, r, true, mode)
		require.Greater(t, r.Distance, open.Distance)
		return stats.VerticesScanned
	}
	bounded := scanned(pipeline.IndexAuto)
	assert.Positive(t, bounded)
	assert.Less(t, bounded, scanned(pipeline.IndexNever))
	assert.Zero(t, s.untilIndexed(t, e, "hierarchy"), "the request left the index as it was")
}

// versions is each version of a graph that an engine has had, with its own edge list.
type versions struct {
	mutex   sync.Mutex
	engine  *pipeline.Engine
	samples []*sample
}

func (v *versions) update(t tester, r *rand.Rand) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	latest := v.samples[len(v.samples)-1]
	changes, next := latest.changed(r, pick(r, []int{1, 1, 3, latest.n / 4}))
	require.NoError(t, v.engine.Update(changes...))
	next.graph = v.engine.Graph()
	v.samples = append(v.samples, next)
}

// pick returns the latest version or an earlier one, as a sample of the caller's own.
func (v *versions) pick(r *rand.Rand) *sample {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	own := *v.samples[max(len(v.samples)-1-r.IntN(8)/6, 0)]
	own.from = map[int][]float64{}
	return &own
}

func TestUpdatesRequestsBuildsAndCancellationsAtOnce(t *testing.T) {
	noLeaks(t)
	var mutex sync.Mutex
	answeredBy := map[string]int{}
	for seed := range uint64(scaled(24)) {
		s := randomSample(t, seeded(seed), 1500)
		mode := []pipeline.IndexMode{pipeline.IndexAlways, pipeline.IndexAuto}[seed%4/3]
		all := &versions{engine: s.engine(t, pipeline.WithIndex(mode), pipeline.WithWorkers(3)), samples: []*sample{s}}
		var clients sync.WaitGroup
		for client := range uint64(4) {
			clients.Go(func() {
				r := rand.New(rand.NewPCG(seed, client))
				for range 20 {
					if r.IntN(4) == 0 {
						all.update(offThread{t}, r)
					}
					algorithm := all.query(offThread{t}, r)
					mutex.Lock()
					answeredBy[algorithm]++
					mutex.Unlock()
				}
			})
		}
		clients.Wait()
		closeEngine(t, all.engine)
	}
	assert.Positive(t, answeredBy["hierarchy"], answeredBy)
	assert.Positive(t, answeredBy["cancelled"], answeredBy)
	assert.Greater(t, len(answeredBy), 2, "some queries are searched: %v", answeredBy)
}

// query asks about some version, maybe with changes of its own and maybe in too much
// of a hurry, and returns what answered.
func (v *versions) query(t offThread, r *rand.Rand) string {
	s := v.pick(r)
	var stats pipeline.Stats
	options := []pipeline.Option{pipeline.WithGraph(s.graph), pipeline.WithPaths(), pipeline.WithStats(&stats)}
	if r.IntN(3) == 0 {
		var changes []graph.Change
		changes, s = s.changed(r, 1+r.IntN(3))
		options = append(options, pipeline.WithChanges(changes...))
	}
	patience := time.Hour
	if r.IntN(4) == 0 {
		patience = time.Duration(r.Int64N(1 << r.IntN(22)))
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	source := r.IntN(s.n)
	pairs := []pipeline.Pair{s.pair(source, r.IntN(s.n)), s.pair(source, r.IntN(s.n))}
	results, err := ask(ctx, v.engine, r, pairs, s.vertices, options)
	for i, result := range results {
		s.check(t, pairs[i], result, true, stats.Algorithm)
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "cancelled"
	case !errors.Is(err, pipeline.ErrNoIndex):
		require.NoError(t, err)
	}
	return stats.Algorithm
}
