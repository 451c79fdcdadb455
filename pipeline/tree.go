package pipeline

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Tree is the shortest paths from one or more sources to every vertex. It is
// safe for concurrent use.
type Tree struct {
	answerer
	sources    []graph.Vertex
	components map[int]bool // the weak components of the sources
	tree       solver.Tree
	summaries  *solver.Summaries // nil unless there are lengths or several sources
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
	t := &Tree{answerer: c.answerer, sources: distinct(sources), components: map[int]bool{}}
	for _, v := range t.sources {
		t.components[c.layout.Component(index(v))] = true
	}
	if t.tree, err = c.solver.Tree(ctx, c.rootEnd(t.sources), false); err != nil {
		return nil, err
	}
	if len(t.sources) > 1 || t.options.Lengths {
		t.summaries = solver.NewSummaries(t.tree, t.layout)
		for v := range t.reached() { // From now on they are only read.
			t.summaries.Of(v)
		}
	}
	if err := t.checkOverflow(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Tree) checkOverflow() error {
	if !t.mayOverflow() {
		return nil
	}
	for v := range t.reached() {
		if t.overflows(t.tree.Distance(v)) {
			return fmt.Errorf("to %q: %w", t.layout.ID(v), ErrOverflow)
		}
	}
	return nil
}

// reached yields the vertices that have a distance within the maximum cost.
func (t *Tree) reached() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for v := range t.tree.Reached() {
			if !t.overCap(t.tree.Distance(v)) && !yield(v) {
				return
			}
		}
	}
}

// To returns the answer for one target. Its Source is the nearest source, or
// the first if none reaches the target.
func (t *Tree) To(target graph.Vertex) Result {
	p := Pair{t.sources[0], target}
	if !t.has(target) {
		return failed(p, errForeign)
	}
	v := index(target)
	distance := t.tree.Distance(v)
	if math.IsInf(distance, 1) && !t.components[t.layout.Component(v)] {
		return unreachable(p)
	}
	r := t.result(p, distance)
	if r.Status != OK {
		return r
	}
	if t.summaries != nil {
		summary := t.summaries.Of(v)
		r.Source = t.vertex(summary.Origin)
		if t.options.Lengths {
			r.Length = summary.Length
		}
	}
	if t.options.Paths {
		t.addPath(&r, t.pathToRoot(v).Reversed())
	}
	return r
}

func (t *Tree) pathToRoot(v uint32) *solver.Path {
	path := &solver.Path{Start: v}
	for step, ok := t.tree.Parent(v); ok; step, ok = t.tree.Parent(step.Vertex) {
		path.Hops = append(path.Hops, step)
	}
	return path
}

// All yields the answer for every vertex that was reached, in the order of
// Graph.Vertices.
func (t *Tree) All() iter.Seq[Result] {
	return func(yield func(Result) bool) {
		positions := make([]uint64, t.layout.Vertices/64+1) // a bit for each
		for v := range t.reached() {
			p := t.layout.Position[v]
			positions[p/64] |= 1 << (p % 64)
		}
		for i, word := range positions {
			for ; word != 0; word &= word - 1 {
				if !yield(t.To(t.vertex(t.layout.Index[64*i+bits.TrailingZeros64(word)]))) {
					return
				}
			}
		}
	}
}
