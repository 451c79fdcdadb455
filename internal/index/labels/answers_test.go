package labels

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

var (
	distancesOnly = solver.Options{Limit: infinity}
	everything    = solver.Options{Paths: true, Lengths: true, Limit: infinity}
)

func TestAnswersAgreeWithDijkstra(t *testing.T) {
	team := newTeam(t, 3)
	for name, weight := range weightings {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(15) {
				r := rand.New(rand.NewPCG(seed, 1))
				checkIndex(t, r, mustBuild(t, randomGraph(t, r, weight), team), team)
			}
		})
	}
}

func TestLabelsOfAChangedVersionKnowItsClosuresAndWeights(t *testing.T) {
	for seed := range uint64(32) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := randomGraph(t, r, weightings["all one"])
		var changes []layout.Change
		for _, e := range g.EdgeList() {
			if r.IntN(8) == 0 {
				weights := []float64{infinity, 0, 2.5, 1 << 35}[:1+seed%4]
				changes = append(changes, layout.Change{Tail: e.Tail, Head: e.Head, Edge: e.ID, Weight: weights[r.IntN(len(weights))]})
			}
		}
		changed, err := g.Apply(t.Context(), changes)
		require.NoError(t, err)
		checkIndex(t, r, mustBuild(t, changed, pool.Team{}), pool.Team{})
	}
}

// checkIndex asks for pairs, a table and the nearest targets, with and without paths.
func checkIndex(t *testing.T, r *rand.Rand, x *Index, team pool.Team) {
	const count, k = 24, 3
	g := x.Graph()
	sources, targets := randomEnds(r, g.Vertices, count), randomEnds(r, g.Vertices, count)
	var want [count][count]float64
	for i := range count {
		distances := dijkstra(g, sources.At(i))
		for j := range count {
			want[i][j] = distanceTo(distances, targets.At(j))
		}
	}
	for _, options := range []solver.Options{distancesOnly, everything} {
		s := x.Solver(team, options)
		out := solver.NewAnswers(count, options)
		require.NoError(t, s.Pairs(t.Context(), sources, targets, out, nil))
		for i := range count {
			checkAnswer(t, g, sources.At(i), targets.At(i), want[i][i], out, i)
		}

		require.NoError(t, s.Nearest(t.Context(), sources.At(0), targets, k, out))
		kth := slices.Sorted(slices.Values(want[0][:]))[k-1]
		assert.True(t, agree(g, kth, slices.Sorted(slices.Values(out.Distances))[k-1]))
		for j := range count {
			if out.Distances[j] < infinity {
				checkAnswer(t, g, sources.At(0), targets.At(j), want[0][j], out, j)
			}
		}

		table, err := s.Table(t.Context(), targets)
		require.NoError(t, err)
		out = solver.NewAnswers(count*count, options)
		require.NoError(t, table.Rows(t.Context(), sources, out))
		for cell := range count * count {
			i, j := cell/count, cell%count
			checkAnswer(t, g, sources.At(i), targets.At(j), want[i][j], out, cell)
		}
	}
}

func TestLongListsAndNarrowTablesAreSharedAmongTheTeam(t *testing.T) {
	const rows = 5000
	team := newTeam(t, 4)
	g := unweighted(t, 12)
	s := mustBuild(t, g, team).Solver(team, distancesOnly)
	r := rand.New(rand.NewPCG(1, 3))
	sources := randomEnds(r, g.Vertices, rows)
	target := solver.End{{Vertex: 700}}
	distances := dijkstra(g, target) // The graph is undirected.
	check := func(out *solver.Answers, columns int) {
		for cell, got := range out.Distances {
			require.Equal(t, distanceTo(distances, sources.At(cell/columns)), got)
		}
	}
	repeated := func(count int) *solver.Ends {
		ends := solver.NewEnds(count)
		for range count {
			ends.Add(target...)
		}
		return ends
	}

	out := solver.NewAnswers(rows, distancesOnly)
	require.NoError(t, s.Pairs(t.Context(), sources, repeated(rows), out, nil))
	check(out, 1)
	for _, columns := range []int{0, 3, 7} { // Only the last is worth buckets.
		table, err := s.Table(t.Context(), repeated(columns))
		require.NoError(t, err)
		out := solver.NewAnswers(rows*columns, distancesOnly)
		require.NoError(t, table.Rows(t.Context(), sources, out))
		check(out, columns)
	}
}

func TestALengthAloneIsThatOfThePath(t *testing.T) {
	const count = 200
	r := rand.New(rand.NewPCG(5, 4))
	x := mustBuild(t, randomGraph(t, r, weightings["zeros and ties"]), pool.Team{})
	sources, targets := randomEnds(r, x.graph.Vertices, count), randomEnds(r, x.graph.Vertices, count)
	lengths := func(options solver.Options) []float64 {
		out := solver.NewAnswers(count, options)
		require.NoError(t, x.Solver(pool.Team{}, options).Pairs(t.Context(), sources, targets, out, nil))
		return out.Lengths
	}
	alone := lengths(solver.Options{Lengths: true, Limit: infinity})
	assert.Positive(t, slices.Max(alone))
	assert.Equal(t, lengths(everything), alone)
}

func TestTreesAreLeftToTheSearch(t *testing.T) {
	s := mustBuild(t, unweighted(t, 4), pool.Team{}).Solver(pool.Team{}, distancesOnly)
	_, err := s.Tree(t.Context(), solver.End{{}}, false)
	assert.ErrorIs(t, err, errors.ErrUnsupported)
}

func BenchmarkPairs(b *testing.B) {
	const count = 1 << 16
	x, sources, targets := benchmarkEnds(b, count)
	for name, options := range map[string]solver.Options{"distances": distancesOnly, "paths": everything} {
		b.Run(name, func(b *testing.B) {
			s, out := x.Solver(pool.Team{}, options), solver.NewAnswers(count, options)
			for b.Loop() {
				require.NoError(b, s.Pairs(b.Context(), sources, targets, out, nil))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/pair")
			b.ReportMetric(x.MeanLabel(), "entries/label")
		})
	}
}

func BenchmarkTable(b *testing.B) {
	const side = 1000
	x, sources, targets := benchmarkEnds(b, side)
	out := solver.NewAnswers(side*side, distancesOnly)
	for b.Loop() {
		table, err := x.Solver(pool.Team{}, distancesOnly).Table(b.Context(), targets)
		require.NoError(b, err)
		require.NoError(b, table.Rows(b.Context(), sources, out))
	}
}

func benchmarkEnds(b *testing.B, count int) (x *Index, sources, targets *solver.Ends) {
	g := unweighted(b, 15)
	r := rand.New(rand.NewPCG(1, 5))
	sources, targets = solver.NewEnds(count), solver.NewEnds(count)
	for range count {
		sources.Add(solver.Seed{Vertex: uint32(r.IntN(g.Vertices))})
		targets.Add(solver.Seed{Vertex: uint32(r.IntN(g.Vertices))})
	}
	return mustBuild(b, g, newTeam(b, 2)), sources, targets
}
