package tests

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

var (
	stressFor  = flag.Duration("stress", 0, "go on with new seeds in TestStress for this long")
	stressSeed = flag.Uint64("stress-seed", 0, "the first seed of TestStress")
)

// noLeaks fails the test if it leaves a goroutine behind.
func noLeaks(t *testing.T) {
	before := goleak.IgnoreCurrent()
	t.Cleanup(func() { goleak.VerifyNone(t, before) })
}

// offThread lets the checks run on a goroutine other than the test's own.
type offThread struct{ *testing.T }

func (offThread) FailNow() { runtime.Goexit() }

func (t offThread) Fatalf(format string, args ...any) {
	t.Errorf(format, args...)
	t.FailNow()
}

// tally counts what a stress run has done.
type tally struct {
	checked atomic.Int64 // answers that were held against Dijkstra
	// Of those, some came from an index, and some are on a graph with turn rules or added edges.
	indexed, underRules, afterAdditions atomic.Int64

	stopped atomic.Int64 // queries that were cancelled or closed
}

// count books a query, all of whose answers have been checked.
func (c *tally) count(t tester, answers int, err error) {
	c.checked.Add(int64(answers))
	if err != nil {
		c.stopped.Add(1)
		return
	}
	require.Positive(t, answers)
}

// storm is many clients on one engine. They start from a few vertices, whose
// distances are computed beforehand, so the sample is only read.
type storm struct {
	*sample
	engine *pipeline.Engine
	starts int
	tally  *tally
}

func newStorm(t *testing.T, s *sample, tally *tally, options ...pipeline.Option) *storm {
	st := &storm{sample: s, engine: s.engine(t, options...), starts: min(s.n, 6), tally: tally}
	for v := range st.starts {
		s.dijkstra(v)
	}
	return st
}

// query runs one query of a random kind, and checks it if it is answered.
func (st *storm) query(ctx context.Context, t tester, r *rand.Rand) error {
	setup := setup{method: pick(r, allMethods), stepper: pick(r, allSteppers), rule: pick(r, allRules), shards: pick(r, []int{0, 0, 1, 2, 7, 64})}
	if r.IntN(2) == 0 {
		setup.algorithm = pick(r, allAlgorithms)
	}
	options := setup.options(pipeline.WithPaths())
	pairs := make([]pipeline.Pair, 1+r.IntN(5))
	for i := range pairs {
		pairs[i] = st.pair(r.IntN(st.starts), r.IntN(st.n))
	}
	results, err := ask(ctx, st.engine, r, pairs, st.vertices, options)
	for i, result := range results {
		st.check(t, pairs[i], result, true, setup)
	}
	st.tally.count(t, len(results), err)
	return err
}

// ask answers the first of the pairs, or more of them. A matrix also has some of the others.
func ask(ctx context.Context, e *pipeline.Engine, r *rand.Rand, pairs []pipeline.Pair, others []graph.Vertex, options []pipeline.Option) (results []pipeline.Result, err error) {
	p := pairs[0]
	switch r.IntN(6) {
	case 0:
		return e.Batch(ctx, pairs, options...)
	case 1:
		leaveAfter := 1 + r.IntN(2*len(pairs))
		for result, err := range e.Stream(ctx, feed(pairs), options...) {
			if err != nil {
				return results, err
			}
			if results = append(results, result); len(results) == leaveAfter {
				break
			}
		}
		return results, nil
	case 2:
		tree, err := e.SSSP(ctx, p.Source, options...)
		if err != nil {
			return nil, err
		}
		return []pipeline.Result{tree.To(p.Target)}, nil
	case 3:
		m, err := e.Matrix(ctx, []graph.Vertex{p.Source, pick(r, others)}, []graph.Vertex{pick(r, others), p.Target}, options...)
		if err != nil {
			return nil, err
		}
		return []pipeline.Result{m.At(0, 1)}, nil
	}
	result, err := e.Route(ctx, p.Source, p.Target, options...)
	if err != nil {
		return nil, err
	}
	return []pipeline.Result{result}, nil
}

// queryFunc runs one query, and checks what it answers.
type queryFunc func(ctx context.Context, t tester, r *rand.Rand) error

// blow runs the clients. A third of their queries are cancelled at random.
func blow(t *testing.T, query queryFunc, seed uint64, clients, each int) {
	var wg sync.WaitGroup
	for client := range clients {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, uint64(client)))
			for range each {
				patience := time.Hour
				if r.IntN(3) == 0 {
					patience = time.Duration(r.Int64N(1 << r.IntN(25)))
				}
				ctx, cancel := context.WithTimeout(t.Context(), patience)
				if err := query(ctx, offThread{t}, r); err != nil {
					assert.True(t, errors.Is(err, pipeline.ErrClosed) || errors.Is(err, ctx.Err()), "seed %d: %v", seed, err)
				}
				cancel()
			}
		})
	}
	wg.Wait()
}

// weather is the setting of one engine in a stress run.
type weather struct {
	vertices, processors, workers, clients, each int
	changing                                     bool // traffic, not a storm
}

var weathers = []weather{
	{300, 2, 2, 200, 2, false},  // hundreds of queries at once
	{300, 16, 1, 20, 5, false},  // a pool of one
	{5, 1, 4, 20, 10, false},    // more shards than vertices
	{17000, 16, 6, 3, 5, false}, // rounds that are shared,
	{17000, 1, 3, 2, 4, false},  // on one processor too
	{17000, 2, 2, 1, 8, false},
	{0, 2, 2, 8, 20, true}, // towns with turn rules
	{0, 16, 4, 8, 20, true},
	{0, 1, 1, 8, 20, true},
	{100, 2, 2, 8, 20, true},
	{900, 16, 3, 4, 20, true}, // builds that take a while
}

// run lets clients loose on an engine, and then closes it under some more.
func (w weather) run(t *testing.T, seed uint64, tally *tally) {
	runtime.GOMAXPROCS(w.processors)
	var engine *pipeline.Engine
	var query queryFunc
	if w.changing {
		tr := newTraffic(t, seeded(seed), w.vertices, tally, pipeline.WithWorkers(w.workers))
		engine, query = tr.engine, tr.query
	} else {
		st := newStorm(t, randomSample(t, seeded(seed), w.vertices), tally, pipeline.WithWorkers(w.workers))
		engine, query = st.engine, st.query
	}
	blow(t, query, seed, w.clients, w.each)
	require.NoError(t, query(t.Context(), t, seeded(seed)), "the engine is still usable")

	var closing sync.WaitGroup
	closing.Go(func() {
		time.Sleep(time.Duration(seeded(seed).Int64N(int64(20 * time.Millisecond))))
		assert.NoError(t, engine.Close())
	})
	blow(t, query, seed+1<<32, w.clients, 2)
	closing.Wait()
	require.ErrorIs(t, query(t.Context(), t, seeded(seed)), pipeline.ErrClosed)
}

func TestStress(t *testing.T) {
	noLeaks(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var tally tally
	began := time.Now()
	for i := 0; i < len(weathers) || time.Since(began) < *stressFor; i++ {
		seed := *stressSeed + uint64(i)
		weathers[seed%uint64(len(weathers))].run(t, seed, &tally)
		require.False(t, t.Failed(), "seed %d", seed)
	}
	indexed, underRules, afterAdditions := tally.indexed.Load(), tally.underRules.Load(), tally.afterAdditions.Load()
	t.Logf("%d answers checked (%d from an index, %d under turn rules, %d after edges were added) and %d queries stopped in %v",
		tally.checked.Load(), indexed, underRules, afterAdditions, tally.stopped.Load(), time.Since(began).Round(time.Second))
	assert.Positive(t, min(indexed, underRules, afterAdditions))
}

// fuse is a context that is cancelled once it has been asked so many times. The
// engine asks once before a query and once a round.
type fuse struct {
	context.Context
	left *atomic.Int64
}

func (f fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtEveryRoundStopsThereAndLeavesTheEngineUsable(t *testing.T) {
	noLeaks(t)
	s := grid(t, 40)
	e := s.engine(t, pipeline.WithWorkers(2))
	defer closeEngine(t, e)
	p := s.pair(0, s.n-1)
	for _, algorithm := range allAlgorithms {
		setup := setup{algorithm: algorithm, shards: 3}
		for round := int64(0); ; round++ {
			var stats pipeline.Stats
			ctx := fuse{t.Context(), new(atomic.Int64)}
			ctx.left.Store(round)
			r, err := e.Route(ctx, p.Source, p.Target, setup.options(pipeline.WithPaths(), pipeline.WithStats(&stats))...)
			if err == nil {
				s.check(t, p, r, true, setup)
				require.Greater(t, round, int64(10))
				break
			}
			require.ErrorIs(t, err, context.Canceled)
			require.LessOrEqual(t, stats.Rounds, round)
			s.checkRoute(t.Context(), t, e, s.pair(0, int(round)), setup)
		}
	}
}

// treacherous is a heuristic that is 0 until it has been called often enough.
type treacherous struct {
	calls *atomic.Int64
	then  func() float64
}

func (h treacherous) LowerBound(_, _ graph.Vertex) float64 {
	if h.calls.Add(-1) < 0 {
		return h.then()
	}
	return 0
}

func TestABrokenHeuristicFailsItsQueryOnly(t *testing.T) {
	noLeaks(t)
	s := grid(t, 140)
	e := s.engine(t, pipeline.WithWorkers(3))
	defer closeEngine(t, e)
	pairs := []pipeline.Pair{s.pair(0, s.n-1), s.pair(139, s.n-140), s.pair(1, s.n-2), s.pair(2, s.n-3)}
	for _, c := range []struct {
		then func() float64
		want error
	}{
		{func() float64 { panic("boom") }, pipeline.ErrPanic},
		{math.NaN, algorithms.ErrBadHeuristic},
		{func() float64 { return -1 }, algorithms.ErrBadHeuristic},
	} {
		for _, after := range []int64{0, 100, 15000} {
			for _, size := range []int{1, 4} {
				h := treacherous{new(atomic.Int64), c.then}
				h.calls.Store(after)
				_, err := e.Batch(t.Context(), pairs[:size], pipeline.WithHeuristic(h), pipeline.WithAlgorithm(algorithms.BiDAStar))
				require.ErrorIs(t, err, c.want, fmt.Sprint(after, size))
				s.checkRoute(t.Context(), t, e, pairs[0], setup{})
			}
		}
	}
}

func TestAConsumerThatStopsReadingHoldsUpNobody(t *testing.T) {
	noLeaks(t)
	s := grid(t, 20)
	e := s.engine(t, pipeline.WithWorkers(1), pipeline.WithMaxMemory(64<<10))
	defer closeEngine(t, e)
	endless, stop := make(chan pipeline.Pair), make(chan struct{})
	defer close(stop)
	go func() {
		for {
			select {
			case endless <- s.pair(0, 399):
			case <-stop:
				return
			}
		}
	}()
	for r, err := range e.Stream(t.Context(), endless) {
		require.NoError(t, err)
		s.check(t, s.pair(0, 399), r, false, "the first answer")
		for to := range s.n {
			s.checkRoute(t.Context(), t, e, s.pair(1, to), setup{})
		}
		break
	}
}

func TestCloseEndsAStreamThatIsWaitingForPairs(t *testing.T) {
	noLeaks(t)
	s := grid(t, 3)
	e, in := s.engine(t), make(chan pipeline.Pair, 1)
	in <- s.pair(0, 8)
	var errs []error
	for _, err := range e.Stream(t.Context(), in) {
		errs = append(errs, err)
		closeEngine(t, e)
	}
	assert.Equal(t, []error{nil, pipeline.ErrClosed}, errs)
}

func TestAStreamThatIsCutShortByCloseAlwaysSaysSo(t *testing.T) {
	s := grid(t, 3)
	for range scaled(2000) {
		e, in := s.engine(t), make(chan pipeline.Pair)
		var closing sync.WaitGroup
		closing.Go(func() {
			in <- s.pair(0, 8) // The stream has begun once it takes a pair.
			assert.NoError(t, e.Close())
		})
		var last error
		for _, last = range e.Stream(t.Context(), in) {
			continue
		}
		closing.Wait()
		require.ErrorIs(t, last, pipeline.ErrClosed)
	}
}
