package tests

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

var (
	allAlgorithms = []algorithms.Algorithm{
		algorithms.AutoAlgorithm, algorithms.SSSP, algorithms.ET, algorithms.AStar, algorithms.BiDS, algorithms.BiDAStar,
	}
	allMethods = []algorithms.Method{
		algorithms.AutoMethod, algorithms.MultiBiDS, algorithms.Plain, algorithms.PlainConcurrent, algorithms.CoverSSSP, algorithms.PlainSSSP,
	}
	allSteppers = []algorithms.Stepper{algorithms.DeltaStepping, algorithms.RhoStepping, algorithms.BellmanFord}
	allRules    = []algorithms.Rule{algorithms.RadiiRule, algorithms.HalfRule}
	allShards   = []int{1, 2, 3, 7, 64}
)

// setup is one way to run a query.
type setup struct {
	algorithm algorithms.Algorithm
	method    algorithms.Method
	stepper   algorithms.Stepper
	rule      algorithms.Rule
	shards    int
	delta     float64
	rho       int
}

func (s setup) String() string {
	return fmt.Sprintf("%v, %v, %v, %v, %d shards, Δ %v, ρ %d", s.algorithm, s.method, s.stepper, s.rule, s.shards, s.delta, s.rho)
}

func (s setup) options(more ...pipeline.Option) []pipeline.Option {
	return append(more,
		pipeline.WithAlgorithm(s.algorithm), pipeline.WithMethod(s.method), pipeline.WithStepper(s.stepper),
		pipeline.WithRule(s.rule), pipeline.WithShards(s.shards), pipeline.WithDelta(s.delta), pipeline.WithRho(s.rho))
}

func everyPairSetup() iter.Seq[setup] {
	return func(yield func(setup) bool) {
		for _, algorithm := range allAlgorithms {
			for _, stepper := range allSteppers {
				for _, rule := range allRules {
					for _, shards := range allShards {
						if !yield(setup{algorithm: algorithm, stepper: stepper, rule: rule, shards: shards}) {
							return
						}
					}
				}
			}
		}
	}
}

// awkward is graphs on which shortest-path codes go wrong. Vertex 0 is the
// source and the last is the target; want is their distance when directed.
var awkward = map[string]struct {
	sample
	want float64
}{
	"a message past half of mu, or in flight": {sample{n: 4, edges: []edge{{0, 1, 1}, {1, 2, 8}, {2, 3, 1}, {0, 3, 12}}}, 10},
	"one side dry": {sample{n: 5, edges: []edge{{0, 4, 12}, {0, 1, 7}, {1, 2, 1}, {2, 3, 1}, {3, 4, 1}}}, 10},
	"weight order is not reduced order": {sample{
		n: 3, edges: []edge{{0, 2, 10}, {0, 1, 6}, {1, 2, 6}}, points: [][]float64{{0, 0}, {5, 3}, {10, 0}},
	}, 10},
	"the first meeting is not the best": {sample{n: 5, edges: []edge{{0, 1, 6}, {1, 4, 6}, {0, 2, 3}, {2, 3, 5}, {3, 4, 3}}}, 11},
	"ties":                              {sample{n: 6, edges: []edge{{0, 1, 1}, {0, 2, 1}, {1, 3, 1}, {2, 3, 1}, {1, 4, 1}, {2, 4, 1}, {3, 5, 1}, {4, 5, 1}}}, 3},
	"zero-weight cycles":                {sample{n: 6, edges: []edge{{0, 1, 2}, {1, 2, 0}, {2, 3, 0}, {3, 1, 0}, {3, 4, 0}, {4, 2, 0}, {1, 5, 2}, {4, 4, 0}}}, 4},
	"all zero":                          {sample{n: 4, edges: []edge{{0, 1, 0}, {1, 2, 0}, {2, 0, 0}, {2, 3, 0}}}, 0},
	"parallel edges and loops":          {sample{n: 3, edges: []edge{{0, 1, 9}, {0, 1, 2}, {1, 0, 5}, {1, 1, 1}, {1, 2, 4}, {1, 2, 4}, {1, 2, 7}}}, 6},
	"one vertex":                        {sample{n: 1}, 0},
	"two components":                    {sample{n: 4, edges: []edge{{0, 1, 1}, {2, 3, 1}}}, inf},
	"weakly connected only":             {sample{n: 4, edges: []edge{{0, 1, 1}, {2, 1, 1}, {2, 3, 1}}}, inf},
	"weights from 1e-9 to 1e15": {sample{n: 6, edges: []edge{
		{0, 1, 1e-9}, {1, 2, 1e15}, {2, 3, 1e-9}, {3, 2, 1e-9}, {3, 4, 1}, {4, 5, 1e7}, {0, 5, 1.1e15}, {0, 1, 3e-9},
	}}, 1e15 + 1e7 + 1},
	"whole numbers just below 2^52": {sample{
		n: 4, edges: []edge{{0, 1, 1<<51 - 2}, {1, 3, 1<<51 - 1}, {0, 2, 1<<51 - 1}, {2, 3, 1<<51 - 1}},
		points: [][]float64{{0, 0}, {1, 1e-9}, {1, 0}, {2, 0}},
	}, 1<<52 - 3},
	"weights below the straight line": {sample{
		n: 4, edges: []edge{{0, 3, 10}, {0, 1, 1}, {1, 2, 1}, {2, 3, 1}}, points: [][]float64{{0, 0}, {-50, 0}, {-50, 50}, {10, 0}},
	}, 3},
	"degrees against hours": {sample{
		n: 4, edges: []edge{{0, 3, 0.9}, {0, 1, 0.2}, {1, 2, 0.3}, {2, 3, 0.25}}, globe: true,
		points: [][]float64{{179.9, 10}, {179.5, 10.4}, {-179.6, 10.4}, {-179.7, 10}},
	}, 0.75},
	"all at one point": {sample{n: 3, edges: []edge{{0, 1, 1}, {1, 2, 1}, {0, 2, 3}}, points: [][]float64{{1, 1}, {1, 1}, {1, 1}}}, 2},
}

func TestAwkwardGraphsInEverySetup(t *testing.T) {
	for name, c := range awkward {
		for _, c.directed = range []bool{true, false} {
			t.Run(fmt.Sprintf("%s/directed=%v", name, c.directed), func(t *testing.T) {
				s := c.built(t)
				if s.directed {
					require.True(t, s.same(c.want, s.dijkstra(0)[s.n-1]), "the test's own Dijkstra")
				}
				e := s.engine(t, pipeline.WithPaths())
				defer closeEngine(t, e)
				for setup := range everyPairSetup() {
					for _, p := range []pipeline.Pair{s.pair(0, s.n-1), s.pair(s.n-1, 0), s.pair(s.n/2, 0), s.pair(s.n/2, s.n/2)} {
						s.checkRoute(t.Context(), t, e, p, setup)
					}
				}
				s.checkIndexed(t, seeded(1), s.vertices)
			})
		}
	}
}

func (s *sample) checkRoute(ctx context.Context, t tester, e *pipeline.Engine, p pipeline.Pair, setup setup) {
	t.Helper()
	r, err := e.Route(ctx, p.Source, p.Target, setup.options(pipeline.WithPaths())...)
	require.NoError(t, err, setup)
	s.check(t, p, r, true, setup)
}

func closeEngine(t tester, e *pipeline.Engine) { require.NoError(t, e.Close()) }

func TestRandomGraphsInEverySetup(t *testing.T) {
	for seed := range uint64(scaled(40)) {
		r := seeded(seed)
		s := randomSample(t, r, 2+r.IntN(pick(r, []int{10, 60, 250, 900})))
		e := s.engine(t)
		for setup := range everyPairSetup() {
			s.checkRoute(t.Context(), t, e, s.pair(r.IntN(min(s.n, 8)), r.IntN(s.n)), setup)
		}
		closeEngine(t, e)
	}
}

// Small graphs drawn edge by edge, so that a failure shrinks to a readable one.
func TestAnyEdgesWithAnyStride(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 12).Draw(t, "vertices")
		vertex := rapid.IntRange(0, n-1)
		weight := rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 2, 3, 5, 8, 12}), rapid.SampledFrom([]float64{1e-9, 0.1, 1e14}))
		s := sample{n: n, directed: rapid.Bool().Draw(t, "directed"), edges: rapid.SliceOfN(rapid.Custom(func(t *rapid.T) edge {
			return edge{vertex.Draw(t, "from"), vertex.Draw(t, "to"), weight.Draw(t, "weight")}
		}), n, 3*n).Draw(t, "edges")}.built(t)
		e := s.engine(t)
		defer closeEngine(t, e)
		delta, rho := rapid.SampledFrom([]float64{1e-12, 0.5, 3, 1e18}).Draw(t, "Δ"), rapid.IntRange(1, 5).Draw(t, "ρ")
		p := s.pair(vertex.Draw(t, "source"), vertex.Draw(t, "target"))
		for setup := range everyPairSetup() {
			if setup.delta, setup.rho = delta, rho; setup.shards < 64 {
				s.checkRoute(t.Context(), t, e, p, setup)
			}
		}
	})
}

// Graphs large enough for shared rounds, sides that run apart, retuned buckets and dense steps.
func TestLargerGraphsMatchAtEveryVertex(t *testing.T) {
	for seed := range uint64(scaled(24)) {
		r := seeded(seed)
		randomSample(t, r, 17000+r.IntN(5000)).matchesEverywhere(t, r)
	}
}

func (s *sample) matchesEverywhere(t *testing.T, r *rand.Rand) {
	e := s.engine(t, pipeline.WithWorkers(2+r.IntN(3)))
	defer closeEngine(t, e)
	source := r.IntN(s.n / 100)
	for _, stepper := range allSteppers {
		setup := setup{stepper: stepper, shards: r.IntN(4)}
		tree, err := e.SSSP(t.Context(), s.vertices[source], setup.options()...)
		require.NoError(t, err)
		for to, v := range s.vertices {
			s.check(t, s.pair(source, to), tree.To(v), false, setup)
		}
		for _, setup.algorithm = range allAlgorithms {
			setup.rule = pick(r, allRules)
			s.checkRoute(t.Context(), t, e, s.pair(source, r.IntN(s.n)), setup)
		}
	}
}

// A few long roads between a few junctions leave a frontier of one or two
// vertices, which a shard follows as chains.
func TestLongChainsMatchAtEveryVertex(t *testing.T) {
	for seed := range uint64(scaled(16)) {
		r := seeded(seed)
		const junctions = 4
		s, weigher := &sample{n: junctions, directed: seed%4 == 0}, pick(r, weighers)
		weigh := func() float64 { return min(weigher(r, 1), 1<<36) } // Sums stay exact.
		for road := range 7 {
			from := road % junctions
			for range 2000 + r.IntN(2000) {
				s.edges = append(s.edges, edge{from, s.n, weigh()})
				if r.IntN(200) == 0 { // A parallel edge, or a loop.
					s.edges = append(s.edges, edge{from, pick(r, []int{from, s.n}), weigh()})
				}
				from, s.n = s.n, s.n+1
			}
			s.edges = append(s.edges, edge{from, (road + 1 + road/junctions) % junctions, weigh()})
		}
		s.built(t).matchesEverywhere(t, r)
	}
}

// The leaves of a hub wait in one bucket of many chunks, which grows as messages
// arrive, while the other side takes round after round along the handle.
func TestALargeBucketThatWaitsKeepsItsLeastKey(t *testing.T) {
	const leaves = 16000
	r, s := seeded(1), &sample{n: leaves + 2000}
	for v := 1; v < s.n; v++ {
		from := v - 1
		if v < leaves {
			from = 0
		}
		s.edges = append(s.edges, edge{from, v, 1 + r.Float64()/8})
	}
	s.built(t).matchesEverywhere(t, r)
}
