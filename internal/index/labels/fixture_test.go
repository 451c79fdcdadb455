package labels

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

var infinity = math.Inf(1)

// weightings has a way to draw weights for each arithmetic and form of distance.
var weightings = map[string]func(r *rand.Rand) float64{
	"all one":                func(*rand.Rand) float64 { return 1 },
	"all zero":               func(*rand.Rand) float64 { return 0 },
	"all a tenth":            func(*rand.Rand) float64 { return 0.1 },
	"zeros and ties":         func(r *rand.Rand) float64 { return float64(r.IntN(3)) },
	"thousands":              func(r *rand.Rand) float64 { return float64(r.IntN(3000)) },
	"millions":               func(r *rand.Rand) float64 { return float64(r.IntN(1 << 20)) },
	"sums over 32 bits":      func(r *rand.Rand) float64 { return float64(1<<30 - 1 - r.IntN(9)) },
	"weights over 32 bits":   func(r *rand.Rand) float64 { return float64(1<<40 + r.Int64N(9)) },
	"tenths that nearly tie": func(r *rand.Rand) float64 { return float64(r.IntN(4)) / 10 },
	"every magnitude":        func(r *rand.Rand) float64 { return math.Exp(80*r.Float64() - 60) },
}

// randomGraph has hubs, loops, parallel edges, chains and islands. It is
// undirected, directed, or directed with a twin for each arc.
func randomGraph(t testing.TB, r *rand.Rand, weight func(*rand.Rand) float64) *layout.Graph {
	n, kind := 1+r.IntN(90), r.IntN(3)
	d := &build.Draft{Directed: kind > 0}
	d.Names.Declare(1, n)
	add := func(tail, head int, w float64) {
		d.Add(uint32(tail), uint32(head), w)
		d.Lengths = append(d.Lengths, float64(r.IntN(100)))
	}
	for range r.IntN(4 * n) {
		tail, head, w := r.IntN(n), r.IntN(1+r.IntN(n)), weight(r)
		if r.IntN(3) == 0 {
			head = (tail + 1) % n
		}
		add(tail, head, w)
		if kind == 2 {
			add(head, tail, w)
		}
	}
	return built(t, d)
}

func built(t testing.TB, d *build.Draft) *layout.Graph {
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

// unweighted returns a scale-free graph whose edges all weigh 1.
func unweighted(t testing.TB, scale int) *layout.Graph {
	d := gen.RMAT(scale, 8, 1)
	for i := range d.Weights {
		d.Weights[i] = 1
	}
	return built(t, d)
}

func newTeam(t testing.TB, size int) pool.Team {
	p, err := pool.New(size)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, p.Close()) })
	return p.Team(size)
}

func mustBuild(t testing.TB, g *layout.Graph, team pool.Team) *Index {
	x, err := Build(t.Context(), g, team, index.Budget{})
	require.NoError(t, err)
	return x
}

// randomEnds are mostly vertices, with some sets that have costs and some that are empty.
func randomEnds(r *rand.Rand, vertices, count int) *solver.Ends {
	ends := solver.NewEnds(count)
	for range count {
		if r.IntN(3) > 0 {
			ends.Add(solver.Seed{Vertex: uint32(r.IntN(vertices))})
			continue
		}
		var seeds []solver.Seed
		for _, v := range r.Perm(vertices)[:min(r.IntN(4), vertices)] {
			seeds = append(seeds, solver.Seed{Vertex: uint32(v), Cost: float64(r.IntN(9)) / 4, Length: float64(r.IntN(9))})
		}
		ends.Add(seeds...)
	}
	return ends
}

// dijkstra returns the distance from source to each vertex, with no queue at all.
func dijkstra(g *layout.Graph, source solver.End) []float64 {
	distances, settled := make([]float64, g.Vertices), make([]bool, g.Vertices)
	for v := range distances {
		distances[v] = infinity
	}
	for _, seed := range source {
		distances[seed.Vertex] = seed.Cost
	}
	for range distances {
		nearest := -1
		for v, d := range distances {
			if !settled[v] && (nearest < 0 || d < distances[nearest]) {
				nearest = v
			}
		}
		settled[nearest] = true
		row := g.Out.Row(uint32(nearest))
		for i := row.Start; i < row.End; i++ {
			distances[row.Heads[i]] = min(distances[row.Heads[i]], distances[nearest]+row.Weights.At(i))
		}
	}
	return distances
}

func distanceTo(distances []float64, target solver.End) float64 {
	least := infinity
	for _, seed := range target {
		least = min(least, distances[seed.Vertex]+seed.Cost)
	}
	return least
}

func agree(g *layout.Graph, a, b float64) bool {
	return a == b || g.Profile.Weights.Fractional && math.Abs(a-b) <= 1e-12*min(a, b)
}

// checkAnswer fails unless answer i has the wanted distance, and a path and a
// length that go with it.
func checkAnswer(t *testing.T, g *layout.Graph, source, target solver.End, want float64, out *solver.Answers, i int) {
	if !agree(g, want, out.Distances[i]) {
		t.Fatalf("from %v to %v: got %v, want %v", source, target, out.Distances[i], want)
	}
	if out.Paths == nil {
		return
	}
	path := out.Paths[i]
	require.Equal(t, want == infinity, path == nil)
	if path == nil {
		return
	}
	first := seedAt(t, source, path.Start)
	at, weight, length := path.Start, first.Cost, first.Length
	seen := map[uint32]bool{at: true}
	for _, hop := range path.Hops {
		require.False(t, seen[hop.Vertex], "the path has a vertex twice")
		seen[hop.Vertex] = true
		weight += weightOf(g, at, hop)
		length += g.Lengths.At(int(hop.Edge) - 1)
		at = hop.Vertex
	}
	last := seedAt(t, target, at)
	require.True(t, agree(g, want, weight+last.Cost), "the path weighs %v, not %v", weight+last.Cost, want)
	if out.Lengths != nil {
		require.Equal(t, length+last.Length, out.Lengths[i])
	}
}

func seedAt(t *testing.T, end solver.End, v uint32) solver.Seed {
	for _, seed := range end {
		if seed.Vertex == v {
			return seed
		}
	}
	t.Fatalf("the path ends at %d, which is not in %v", v, end)
	return solver.Seed{}
}

// weightOf returns +Inf if the hop is not along an arc.
func weightOf(g *layout.Graph, from uint32, hop solver.Hop) float64 {
	row := g.Out.Row(from)
	for i := row.Start; i < row.End; i++ {
		if row.Heads[i] == hop.Vertex && row.Edges[i] == hop.Edge {
			return row.Weights.At(i)
		}
	}
	return infinity
}
