package hierarchy

import (
	"cmp"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// branch is seeds of one end that are all ancestors of the first, so that one label can
// serve for them all. The two ends of a street are such seeds, and a table between
// points along streets then has a quarter of the cells to work out.
type branch []solver.Seed

// appendBranches splits an end into branches. Costs need not be whole, so they can join
// a label only in wide lanes.
func (q *query[W]) appendBranches(dst []branch, end solver.End) []branch {
	joinable := len(end) > 1 && !minplus.Narrow[W]() && q.carrying == q.options.Lengths
	if joinable {
		end = slices.Clone(end)
		slices.SortFunc(end, func(a, b solver.Seed) int { return cmp.Compare(q.Rank[a.Vertex], q.Rank[b.Vertex]) })
	}
	for len(end) > 0 {
		size := 1
		for joinable && size < len(end) && q.Lowest[q.Rank[end[size].Vertex]] <= q.Rank[end[0].Vertex] {
			size++
		}
		dst, end = append(dst, end[:size]), end[size:]
	}
	return dst
}

// rest returns what the label of a branch leaves out: the cost of a lone seed.
func (b branch) rest() total {
	if len(b) > 1 {
		return total{}
	}
	return total{b[0].Cost, b[0].Length}
}

// branchLabel is label for the first seed of a branch, lowered by the other seeds.
func (w *workspace[W]) branchLabel(b branch, d direction, recurs bool) vector[W] {
	leaf := w.Rank[b[0].Vertex]
	if len(b) == 1 {
		return w.label(leaf, d, recurs)
	}
	joined := w.sized(w.joined, int(w.Depth[leaf])+1)
	minplus.Fill(joined.Weights, minplus.Infinity[W]())
	clear(joined.Lengths)
	for _, seed := range b {
		w.relax(joined, w.label(w.Rank[seed.Vertex], d, recurs), W(seed.Cost), W(seed.Length))
	}
	return joined
}
