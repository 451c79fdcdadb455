package hierarchy

import (
	"context"
	"iter"
	"math"
	"sync"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// tree is a solver.Tree. A sweep gives only distances, and the parents are found
// from those when the first is asked for.
type tree[W lane] struct {
	*metric[W]
	field
	root     solver.End
	backward bool

	found   sync.Once
	parents []solver.Hop // by index in the graph; the edge is 0 where a path starts
}

// Tree implements solver.Solver.
func (q *query[W]) Tree(ctx context.Context, root solver.End, backward bool) (solver.Tree, error) {
	t := &tree[W]{metric: q.metric, root: append(solver.End(nil), root...), backward: backward}
	sweeper := *q
	if !q.carrying && len(root) == 1 { // No length could break a tie.
		sweeper.options = solver.Options{}
	}
	if err := sweeper.sweep(ctx, root, backward, q.team, &t.field); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *tree[W]) Distance(v uint32) float64 { return t.distances[t.Rank[v]] }

func (t *tree[W]) Reached() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for v, r := range t.Rank {
			if !math.IsInf(t.distances[r], 1) && !yield(uint32(v)) {
				return
			}
		}
	}
}

func (t *tree[W]) Parent(v uint32) (solver.Hop, bool) {
	t.found.Do(t.findParents)
	return t.parents[v], t.parents[v].Edge != 0
}

// wideSlack covers the rounding of the longest sums, and is still well under 1e-9.
const wideSlack = 1 + 0x1p-36

// findParents grows the tree along the arcs that are tight: the distance at the far
// end is that at the near end plus the weight. It grows outward from the root, so
// arcs of weight zero make no cycle. Should rounding leave a vertex out, it tries
// again and asks less.
func (t *tree[W]) findParents() {
	want := 0
	for range t.Reached() {
		want++
	}
	t.parents = make([]solver.Hop, t.Vertices())
	if t.grow(float64(t.slack), t.lengths != nil) < want {
		t.grow(wideSlack, false)
	}
}

// grow returns how many vertices it reached.
func (t *tree[W]) grow(slack float64, byLength bool) int {
	clear(t.parents)
	reached := make([]bool, t.Vertices())
	stack := make([]uint32, 0, len(t.root))
	for _, seed := range t.root {
		r := t.Rank[seed.Vertex]
		if seed.Cost <= t.distances[r]*slack && (!byLength || seed.Length <= t.lengths[r]*wideSlack) {
			reached[seed.Vertex] = true
			stack = append(stack, seed.Vertex)
		}
	}
	arcs, count := newRowReader(t.graph.Arcs(t.backward)), 0
	for ; len(stack) > 0; count++ {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		near, row := t.Rank[v], arcs.row(v)
		for i := row.Start; i < row.End; i++ {
			head := row.Heads[i]
			if reached[head] {
				continue
			}
			far, distance := t.Rank[head], t.distances[near]+row.Weights.At(i)
			if distance > t.distances[far]*slack || math.IsInf(distance, 1) {
				continue
			}
			if byLength && t.lengths[near]+t.edgeLength(row.Edges[i]) > t.lengths[far]*wideSlack {
				continue
			}
			reached[head] = true
			t.parents[head] = solver.Hop{Vertex: v, Edge: row.Edges[i]}
			stack = append(stack, head)
		}
	}
	return count
}
