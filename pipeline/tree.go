package pipeline

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// Tree is the shortest paths from one or more sources to every vertex. It is
// safe for concurrent use.
type Tree struct {
	answerer
	components map[int]bool // the weak components of the sources
	first      graph.Vertex // of the sources
	reverse    bool
	routes     *turns.Tree
}

// SSSP finds the distance from the source to every vertex, or with WithMaxCost
// to every vertex within that cost.
func (e *Engine) SSSP(ctx context.Context, source graph.Vertex, options ...Option) (*Tree, error) {
	return e.MultiSSSP(ctx, []graph.Vertex{source}, options...)
}

// MultiSSSP is SSSP from whichever of the sources is nearest to each vertex. It
// takes one search, however many there are.
func (e *Engine) MultiSSSP(ctx context.Context, sources []graph.Vertex, options ...Option) (*Tree, error) {
	c, err := e.begin(ctx, options, workload{})
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("%w: there is no source", ErrBadOption)
	}
	if err := c.checkVertices(sources...); err != nil {
		return nil, err
	}
	t := &Tree{answerer: c.answerer, first: sources[0], reverse: c.settings.reverse, components: map[int]bool{}}
	for _, v := range sources {
		t.components[c.layout.Component(index(v))] = true
	}
	t.routes = c.roads.NewTree(places(distinct(sources)), t.reverse)
	tree, err := c.solver.Tree(ctx, t.routes.End(), t.reverse)
	if err != nil {
		return nil, err
	}
	t.routes.Adopt(tree, t.options.Lengths)
	if err := t.checkOverflow(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Tree) checkOverflow() error {
	if !t.mayOverflow() {
		return nil
	}
	for v := range t.routes.Candidates() {
		if distance := t.distance(v); t.overflows(distance) && !t.overCap(distance) {
			return fmt.Errorf("to %q: %w", t.layout.ID(v), ErrOverflow)
		}
	}
	return nil
}

// distance returns the distance of a vertex, which is final unless it is over the cap.
func (t *Tree) distance(v uint32) float64 { return t.routes.Branch(place(t.vertex(v))).Weight }

// To returns the answer for one target. Its Source is the nearest source, or
// the first if none reaches the target. With WithReverse the two change places.
func (t *Tree) To(target graph.Vertex) Result {
	p := t.pair(t.first, target)
	if !t.has(target) {
		return failed(p, errForeign)
	}
	branch := t.routes.Branch(place(target))
	if math.IsInf(branch.Weight, 1) && !t.components[t.layout.Component(index(target))] {
		return unreachable(p)
	}
	r := t.result(p, branch.Weight)
	if r.Status != OK {
		return r
	}
	p = t.pair(graph.Vertex(branch.Root.Ref), target)
	r.Source, r.Target = p.Source, p.Target
	if t.options.Paths {
		t.addPath(&r, t.routes.Walk(branch))
	} else if t.options.Lengths {
		r.Length = branch.Length
	}
	return r
}

// pair returns a source of the tree and another vertex in the order of travel.
func (t *Tree) pair(source, other graph.Vertex) Pair {
	if t.reverse {
		return Pair{other, source}
	}
	return Pair{source, other}
}

// All yields the answer for every vertex that was reached, in the order of
// Graph.Vertices.
func (t *Tree) All() iter.Seq[Result] {
	return func(yield func(Result) bool) {
		positions := make([]uint64, t.layout.Vertices/64+1) // a bit for each
		for v := range t.routes.Candidates() {
			p := t.layout.Position[v]
			positions[p/64] |= 1 << (p % 64)
		}
		for i, word := range positions {
			for ; word != 0; word &= word - 1 {
				r := t.To(t.vertex(t.layout.Index[64*i+bits.TrailingZeros64(word)]))
				if r.Status == OK && !yield(r) {
					return
				}
			}
		}
	}
}
