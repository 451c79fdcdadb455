package labels

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// cancelEvery is how many vertices a loop handles between looks at its context.
const cancelEvery = 1 << 10

// rankVertices returns the vertices, those first that have the most ways in times
// ways out, and the rank of each vertex in that order.
func rankVertices(g *layout.Graph) (byRank, ranks []uint32) {
	// Ties are broken by a hash. In the order of the indexes, a chain of k vertices
	// would get labels of k/2 entries; in a random order it gets about 2 ln k.
	const goldenRatio = 0x9e3779b1
	type candidate struct {
		ways         uint64
		hash, vertex uint32
	}
	candidates := make([]candidate, g.Vertices)
	for v := range uint32(g.Vertices) {
		ways := (uint64(g.In.Degree(v)) + 1) * (uint64(g.Out.Degree(v)) + 1)
		candidates[v] = candidate{ways, v * goldenRatio, v}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		if a.ways != b.ways {
			return cmp.Compare(b.ways, a.ways)
		}
		return cmp.Compare(a.hash, b.hash)
	})
	byRank = make([]uint32, g.Vertices)
	ranks = make([]uint32, g.Vertices)
	for rank, c := range candidates {
		byRank[rank] = c.vertex
		ranks[c.vertex] = uint32(rank)
	}
	return byRank, ranks
}

// rankedArcs is one direction of a graph whose vertices are named by rank. Each
// row is sorted by falling head, so a search can stop reading it at the first
// vertex that has already been a hub.
type rankedArcs[D distance] struct {
	starts, ends []uint32
	arcs         []arc[D]
}

type arc[D distance] struct {
	head   uint32
	weight D
}

func (r *rankedArcs[D]) row(v uint32) []arc[D] { return r.arcs[r.starts[v]:r.ends[v]] }

// rankArcs copies the open arcs of one direction of g. It reads them from the
// opposite direction, head by head, which sorts the rows at no cost.
func rankArcs[D distance](ctx context.Context, g *layout.Graph, reversed bool, byRank, ranks []uint32) (rankedArcs[D], error) {
	onward, opposite := g.Arcs(reversed), g.Arcs(!reversed)
	r := rankedArcs[D]{starts: make([]uint32, len(byRank))}
	var count uint32
	for rank, v := range byRank {
		r.starts[rank] = count
		count += onward.Degree(v)
	}
	r.ends = slices.Clone(r.starts)
	r.arcs = make([]arc[D], count)
	for head, v := range slices.Backward(byRank) {
		if head%cancelEvery == 0 && ctx.Err() != nil {
			return r, ctx.Err()
		}
		row := opposite.Row(v)
		for i := row.Start; i < row.End; i++ {
			weight := row.Weights.At(i)
			if math.IsInf(weight, 1) {
				continue
			}
			tail := ranks[row.Heads[i]]
			r.arcs[r.ends[tail]] = arc[D]{uint32(head), D(weight)}
			r.ends[tail]++
		}
	}
	return r, nil
}

// equalWeights reports whether all arcs weigh the same.
func (r *rankedArcs[D]) equalWeights() bool {
	var weight D
	seen := false
	for v := range r.starts {
		for _, a := range r.row(uint32(v)) {
			if seen && a.weight != weight {
				return false
			}
			weight, seen = a.weight, true
		}
	}
	return true
}
