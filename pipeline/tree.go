package pipeline

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// Tree is the shortest paths from one or more sources to every vertex. It is
// safe for concurrent use.
type Tree struct {
	answerer
	sources []graph.Vertex
	// components holds the sources' weak components.
	components map[int]bool
	pages      []treePage // by vertex ÷ protocol.PageSize
}

type treePage struct {
	labels  *[protocol.PageSize]protocol.Label // nil if none was reached
	parents *[protocol.PageSize]uint32
	edges   *[protocol.PageSize]uint32 // from the parents; only from remote shards
	origins *[protocol.PageSize]uint32 // with several sources: 1 + the nearest
}

// SSSP finds the distance from the source to every vertex, or with WithMaxCost
// to every vertex within that cost.
func (e *Engine) SSSP(ctx context.Context, source graph.Vertex, options ...Option) (*Tree, error) {
	return e.MultiSSSP(ctx, []graph.Vertex{source}, options...)
}

// MultiSSSP is SSSP from whichever of the sources is nearest to each vertex. It
// takes one search, however many there are.
func (e *Engine) MultiSSSP(ctx context.Context, sources []graph.Vertex, options ...Option) (*Tree, error) {
	c, err := e.begin(ctx, options)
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
	err = c.alone(ctx, algorithms.SSSP,
		func(task *algorithms.Task) { c.planner.Tree(task, t.sources) },
		func(o *protocol.Outcome) { t.adopt(o.Pages); o.Pages = nil })
	if err != nil {
		return nil, err
	}
	if len(t.sources) > 1 {
		t.findOrigins()
	}
	if t.overflows(t.layout.Profile.Weights.Max * float64(t.layout.Vertices)) {
		for v := range t.reached() {
			if t.overflows(t.distance(v)) {
				return nil, fmt.Errorf("to %q: %w", t.layout.ID(v), ErrOverflow)
			}
		}
	}
	return t, nil
}

// adopt takes over the shards' pages. On a tiny graph they are narrower than
// the tree's, and are copied into one.
func (t *Tree) adopt(pages []protocol.Page) {
	t.pages = make([]treePage, t.layout.Vertices/protocol.PageSize+1)
	for _, page := range pages {
		own := &t.pages[page.First/protocol.PageSize]
		if own.labels == nil {
			own.labels, own.parents, own.edges = page.Labels, page.Parents, page.Edges
			continue
		}
		from := page.First % protocol.PageSize
		copy(own.labels[from:from+page.Count], page.Labels[from:])
		if page.Parents != nil {
			copy(own.parents[from:from+page.Count], page.Parents[from:])
		}
		if page.Edges != nil {
			copy(own.edges[from:from+page.Count], page.Edges[from:])
		}
	}
}

func (t *Tree) page(v uint32) *treePage { return &t.pages[v/protocol.PageSize] }

// distance returns the label of v, which is final unless it is over the cap.
func (t *Tree) distance(v uint32) float64 {
	if labels := t.page(v).labels; labels != nil {
		return protocol.Distance(labels[uint8(v)])
	}
	return math.Inf(1)
}

func (t *Tree) parent(v uint32) uint32 { return t.page(v).parents[uint8(v)] }

// edge returns the id of the edge from v's parent.
func (t *Tree) edge(v uint32) uint32 {
	if edges := t.page(v).edges; edges != nil {
		return edges[uint8(v)]
	}
	return t.layout.EdgeFrom(t.parent(v), v, false)
}

func (t *Tree) holds(v uint32) bool {
	d := t.distance(v)
	return !math.IsInf(d, 1) && !t.overCap(d)
}

// reached yields the vertices that have a distance, by index.
func (t *Tree) reached() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range t.pages {
			for j := 0; t.pages[i].labels != nil && j < protocol.PageSize; j++ {
				if v := uint32(i*protocol.PageSize + j); t.holds(v) && !yield(v) {
					return
				}
			}
		}
	}
}

func (t *Tree) findOrigins() {
	for i := range t.pages {
		if t.pages[i].labels != nil {
			t.pages[i].origins = new([protocol.PageSize]uint32)
		}
	}
	origin := func(v uint32) *uint32 { return &t.page(v).origins[uint8(v)] }
	for _, v := range t.sources {
		*origin(index(v)) = index(v) + 1
	}
	for v := range t.reached() {
		known := v
		for *origin(known) == 0 {
			known = t.parent(known)
		}
		for ; v != known; v = t.parent(v) {
			*origin(v) = *origin(known)
		}
	}
}

// To returns the answer for one target. Its Source is the nearest source, or
// the first if none reaches the target.
func (t *Tree) To(target graph.Vertex) Result {
	p, v := Pair{t.sources[0], target}, index(target)
	switch {
	case !t.has(target):
		return failed(p, errForeign)
	case t.holds(v):
	case t.components[t.layout.Component(v)]:
		return t.result(p, math.Inf(1), nil)
	default:
		return unreachable(p)
	}
	if origins := t.page(v).origins; origins != nil {
		p.Source = t.vertex(origins[uint8(v)] - 1)
	}
	way := path{start: v}
	for at := v; t.paths && t.parent(at) != protocol.None; at = t.parent(at) {
		way.hops = append(way.hops, protocol.Hop{Vertex: t.parent(at), Edge: t.edge(at)})
	}
	return t.result(p, t.distance(v), &way)
}

// All yields the answer for every vertex that was reached, in the order of
// Graph.Vertices.
func (t *Tree) All() iter.Seq[Result] {
	return func(yield func(Result) bool) {
		positions := make([]uint64, t.layout.Vertices/64+1)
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
