package driver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/landmarks"
)

// lengthPerCost makes the second quantity of any path follow from its distance.
const lengthPerCost = 3

// town is a random graph, with all its distances by Floyd and Warshall.
type town struct {
	graph     *graph.Graph
	distances [][]float64 // by the graph's inner numbers
	weights   []float64   // by edge id - 1
}

func newTown(t *testing.T, r *rand.Rand, d *driver.Driver) *town {
	n := 4 + r.IntN(40)
	b := graph.Builder{Undirected: r.IntN(2) == 0}
	for v := range n {
		b.AddVertex(strconv.Itoa(v), float64(v), 0)
	}
	tn := &town{}
	var lengths []float64
	for range 2 * n {
		from, to := r.IntN(n), r.IntN(n)
		weight := math.Abs(float64(from-to)) + float64(r.IntN(3))
		b.AddEdge(strconv.Itoa(from), strconv.Itoa(to), weight)
		tn.weights = append(tn.weights, weight)
		lengths = append(lengths, lengthPerCost*weight)
	}
	built, err := b.Build()
	require.NoError(t, err)
	g := *layout.Of(built)
	g.Lengths = column.Narrow(lengths)
	if r.IntN(2) == 0 {
		g.Landmarks, err = landmarks.Build(t.Context(), &g, 4, d, d.Defaults(1), index.Budget{})
		require.NoError(t, err)
	}
	tn.graph = (*graph.Graph)(layout.Wrap(&g))

	for v := range uint32(n) {
		row := slices.Repeat([]float64{math.Inf(1)}, n)
		for arc := range built.Arcs(graph.Vertex(g.Ref(v))) {
			head := layout.Ref(arc.Head).Index()
			row[head] = min(row[head], arc.Weight)
		}
		row[v] = 0
		tn.distances = append(tn.distances, row)
	}
	for via, onward := range tn.distances {
		for _, row := range tn.distances {
			for to := range row {
				row[to] = min(row[to], row[via]+onward[to])
			}
		}
	}
	return tn
}

func (tn *town) randomEnds(r *rand.Rand, count int) *solver.Ends {
	ends := solver.NewEnds(count)
	for range count {
		var end solver.End
		for _, v := range r.Perm(len(tn.distances))[:r.IntN(4)] {
			cost := float64(r.IntN(40)) / 4
			end = append(end, solver.Seed{Vertex: uint32(v), Cost: cost, Length: lengthPerCost * cost})
		}
		ends.Add(end...)
	}
	return ends
}

func (tn *town) between(source, target solver.End) float64 {
	best := math.Inf(1)
	for _, s := range source {
		for _, t := range target {
			best = min(best, s.Cost+tn.distances[s.Vertex][t.Vertex]+t.Cost)
		}
	}
	return best
}

func costAt(t *testing.T, end solver.End, v uint32) float64 {
	i := slices.IndexFunc(end, func(s solver.Seed) bool { return s.Vertex == v })
	require.GreaterOrEqual(t, i, 0, "a path ends at no seed")
	return end[i].Cost
}

func (tn *town) check(t *testing.T, source, target solver.End, out *solver.Answers, i int) {
	want := tn.between(source, target)
	require.Equal(t, want, out.Distances[i], "from %v to %v", source, target)
	if math.IsInf(want, 1) {
		return
	}
	if out.Lengths != nil {
		require.Equal(t, lengthPerCost*want, out.Lengths[i])
	}
	if out.Paths != nil {
		path := out.Paths[i]
		sum := costAt(t, source, path.Start) + costAt(t, target, path.Last())
		for _, hop := range path.Hops {
			sum += tn.weights[hop.Edge-1]
		}
		require.Equal(t, want, sum)
	}
}

func TestEndsOfSeveralSeedsWithCostsInEverySearch(t *testing.T) {
	p, err := pool.New(2)
	require.NoError(t, err)
	defer func() { require.NoError(t, p.Close()) }()
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 0))
		d := driver.New(p, 2, 1<<30)
		tn := newTown(t, r, d)
		config := d.Defaults(2)
		config.Algorithm = algorithms.Algorithm(r.IntN(int(algorithms.BiDAStar) + 1))
		config.Method = algorithms.Method(r.IntN(int(algorithms.PlainSSSP) + 1))
		config.Rule = algorithms.Rule(r.IntN(2))
		config.Shards = r.IntN(4)
		config.Options.Paths, config.Options.Lengths = r.IntN(2) == 0, r.IntN(2) == 0
		var search driver.Search
		require.NoError(t, search.Init(d, tn.graph, config))

		sources, targets := tn.randomEnds(r, 4), tn.randomEnds(r, 1+r.IntN(40))
		columns := targets.Len()
		out := solver.NewAnswers(4*columns, config.Options)
		table, err := search.Table(t.Context(), targets)
		require.NoError(t, err)
		require.NoError(t, table.Rows(t.Context(), sources, out))
		for i := range out.Distances {
			tn.check(t, sources.At(i/columns), targets.At(i%columns), out, i)
		}

		require.NoError(t, search.Pairs(t.Context(), targets, targets, out, nil))
		for i := range columns {
			tn.check(t, targets.At(i), targets.At(i), out, i)
		}

		require.NoError(t, search.Nearest(t.Context(), sources.At(0), targets, 1, out))
		nearest := slices.Index(out.Distances, slices.Min(out.Distances[:columns]))
		tn.check(t, sources.At(0), targets.At(nearest), out, nearest)
		for i := range columns {
			require.LessOrEqual(t, out.Distances[nearest], tn.between(sources.At(0), targets.At(i)))
		}

		tree, err := search.Tree(t.Context(), sources.At(1), true)
		require.NoError(t, err)
		for v := range uint32(len(tn.distances)) {
			require.Equal(t, tn.between(solver.End{{Vertex: v}}, sources.At(1)), tree.Distance(v))
		}
	}
}
