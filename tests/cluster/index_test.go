package cluster

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func (r *remote) picks(random *rand.Rand, count int) (vertices []graph.Vertex) {
	for range count {
		vertices = append(vertices, r.pick(random))
	}
	return vertices
}

// work returns what a query took.
func work(t *testing.T, query func(...pipeline.Option) error, options ...pipeline.Option) pipeline.Stats {
	var stats pipeline.Stats
	require.NoError(t, query(append(options, pipeline.WithStats(&stats))...))
	return stats
}

// No one item of these jobs would repay an index.
// It runs alone, since a build gives up if other tests keep it from the cores.
func TestAWorkerBuildsAnIndexBeforeALongJobAndNotForAShortOne(t *testing.T) {
	f := newFixture(t, built(t, gen.Road(100, 1)), 1)
	var random *rand.Rand
	onNewWorker := func() *remote {
		url := jetStreamServer(t)
		f.serve(f.graph, url)
		r := f.connect(f.whole, url)
		r.withoutPaths()
		return r
	}
	for name, ask := range map[string]func(r *remote, size int, options ...pipeline.Option) error{
		"pairs": func(r *remote, size int, options ...pipeline.Option) error {
			_, err := r.Batch(t.Context(), r.pairs(random, size, 4*size), options...)
			return err
		},
		"table": func(r *remote, size int, options ...pipeline.Option) error {
			_, err := r.Matrix(t.Context(), r.picks(random, size/4), r.picks(random, size/4), options...)
			return err
		},
	} {
		random = rand.New(rand.NewPCG(1, 2)) // The cases come in any order.
		short := work(t, func(options ...pipeline.Option) error { return ask(onNewWorker(), 4, options...) })
		assert.Positive(t, short.VerticesScanned, name)
		assert.Zero(t, short.IndexTime, name)
		var said []string
		long := work(t, func(options ...pipeline.Option) error { return ask(onNewWorker(), 3000, options...) },
			pipeline.WithExplain(func(line string) { said = append(said, line) }))
		assert.Equal(t, "hierarchy", long.Algorithm, name)
		assert.Positive(t, long.IndexTime, name)
		assert.Contains(t, strings.Join(said, "\n"), "index: built the hierarchy", name)
	}
}

func TestTheClientAndTheWorkerEachHaveASayInTheIndex(t *testing.T) {
	t.Parallel()
	f := town(t)
	pairs, want := f.list(5)
	for mode, calls := range map[string]map[string]bool{
		"auto":   {"--index always": true},
		"always": {"--index auto": true, "--index never": false, "--algo bids": false},
		"never":  {"--index always": false},
	} {
		url := jetStreamServer(t)
		worker(t, f.whole, "--nats", url, "--index", mode)
		for flags, indexed := range calls {
			client := start(t, append([]string{"batch", f.whole, pairs, "--nats", url, "--stats"}, strings.Fields(flags)...)...).exits(0)
			assert.Equal(t, want, client.stdout.String())
			assert.Equal(t, indexed, strings.Contains(client.stderr.String(), `"algorithm":"hierarchy"`), "worker %s, client %s", mode, flags)
			if indexed { // Each worker has one such call, for which it builds.
				assert.NotContains(t, client.stderr.String(), `"index_seconds":0,`)
			}
		}
	}
}

func TestPairsThatShareAnEndShareTheirSearch(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	f.serve(f.graph, url)
	r := f.connect(f.whole, url)
	random := rand.New(rand.NewPCG(3, 4))
	depots := r.picks(random, 5)
	var pairs []pipeline.Pair
	for i := range 500 {
		pairs = append(pairs, pipeline.Pair{Source: r.pick(random), Target: depots[i%len(depots)]})
	}
	stats := work(t, func(options ...pipeline.Option) error { return r.batch(pairs, options...) }, pipeline.WithIndex(pipeline.IndexNever))
	assert.Positive(t, stats.VerticesScanned)
	assert.Less(t, stats.VerticesScanned, int64(3*len(depots)*len(f.vertices)))
}

func TestEveryQuestionObeysTurnRulesWithAndWithoutAnIndex(t *testing.T) {
	t.Parallel()
	draft := gen.Road(12, 3)
	draft.Lengths = make([]float64, len(draft.Tails))
	draft.Rules = new(rules.Rules)
	for i := range draft.Tails {
		draft.Lengths[i] = float64(1 + i%7)
		for j := i + 1; j < len(draft.Tails); j++ {
			if draft.Heads[i] == draft.Tails[j] && (i+j)%3 == 0 {
				draft.Rules.Runs = append(draft.Rules.Runs, rules.Run{Kind: rules.Banned, Vertices: []uint32{draft.Tails[i], draft.Heads[i], draft.Heads[j]}})
			}
		}
	}
	g := built(t, draft)
	f, url := fixtureOf(t, g), jetStreamServer(t)
	f.serve(g, url)
	r := f.connectTo(g, url)
	random := rand.New(rand.NewPCG(5, 6))

	free := built(t, gen.Road(12, 3))
	freeOracle, lengthened := oracle.New(free), 0
	for _, p := range r.pairs(random, 50, 50) {
		if f.oracle.Distance(p.Source, p.Target) > freeOracle.Distance(r.carry(p.Source, g, free), r.carry(p.Target, g, free)) {
			lengthened++
		}
	}
	require.Positive(t, lengthened, "the rules must matter")

	for _, choice := range []pipeline.Option{pipeline.WithAlgorithm(algorithms.BiDS), pipeline.WithIndex(pipeline.IndexAlways)} {
		require.NoError(t, r.batch(r.pairs(random, 40, 40), choice))
		r.askOneOfEach(random, choice)
	}
	err := cluster.WriteParts(t.Context(), filepath.Join(t.TempDir(), "cut.ppsp"), g, 2)
	assert.ErrorIs(t, err, turns.ErrInParts)

	// Lengths travel without their paths.
	ends := r.picks(random, 6)
	index := pipeline.WithIndex(pipeline.IndexAlways)
	withPaths := must(r.Matrix(t.Context(), ends, ends, index))
	r.withoutPaths()
	lengths := must(r.Matrix(t.Context(), ends, ends, index, pipeline.WithLengths()))
	for row := range ends {
		for column := range ends {
			assert.Equal(t, withPaths.At(row, column).Length, lengths.At(row, column).Length)
		}
	}
}

// askOneOfEach checks a route, the nearest targets, a tree, and a wide and a tall table.
func (r *remote) askOneOfEach(random *rand.Rand, options ...pipeline.Option) {
	ctx := r.context()
	source, targets := r.pick(random), r.picks(random, 5)
	for _, maxCost := range []float64{0, 5000} {
		r.check(maxCost, must(r.Route(ctx, source, targets[0], append(options, pipeline.WithMaxCost(maxCost))...)))
	}
	r.check(math.Inf(1), must(r.Nearest(ctx, source, targets, 2, options...))...)
	tree := must(r.SSSP(ctx, source, options...))
	for v := range r.Graph().Vertices() {
		r.check(math.Inf(1), tree.To(v))
	}
	for _, ends := range [][2][]graph.Vertex{{targets[:2], targets}, {targets, targets[3:]}} {
		matrix := must(r.Matrix(ctx, ends[0], ends[1], options...))
		for row := range ends[0] {
			for column := range ends[1] {
				r.check(math.Inf(1), matrix.At(row, column))
			}
		}
	}
}

func TestAQueryThatChangesTheGraphIsRefused(t *testing.T) {
	t.Parallel()
	f, url := town(t), jetStreamServer(t)
	f.serve(f.graph, url)
	r := f.connect(f.whole, url)
	pairs := r.pairs(rand.New(rand.NewPCG(1, 2)), 3, 100)
	assert.ErrorContains(t, r.batch(pairs, pipeline.WithChanges(graph.CloseVertex(pairs[0].Source))), "the client routes on")
}
