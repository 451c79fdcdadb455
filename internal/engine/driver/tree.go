package driver

import (
	"iter"
	"math"

	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/messages"
)

// tree is the labels that the shards handed over, as a solver.Tree.
type tree struct {
	graph    *layout.Graph
	backward bool
	pages    []treePage // by vertex ÷ messages.PageSize
}

type treePage struct {
	labels  *[messages.PageSize]messages.Label // nil if none was reached
	parents *[messages.PageSize]uint32
	edges   *[messages.PageSize]uint32 // from the parents; only from remote shards
}

// takeTree takes the pages out of an outcome. On a tiny graph they are narrower
// than the tree's, and are copied into one.
func takeTree(g *layout.Graph, o *coordinator.Outcome, backward bool) *tree {
	t := &tree{graph: g, backward: backward, pages: make([]treePage, g.Vertices/messages.PageSize+1)}
	for _, page := range o.Pages {
		own := t.page(page.First)
		if own.labels == nil {
			*own = treePage{page.Labels, page.Parents, page.Edges}
			continue
		}
		from := page.First % messages.PageSize
		to := from + page.Count
		copy(own.labels[from:to], page.Labels[from:])
		if page.Parents != nil {
			copy(own.parents[from:to], page.Parents[from:])
		}
		if page.Edges != nil {
			copy(own.edges[from:to], page.Edges[from:])
		}
	}
	o.Pages = nil
	return t
}

func (t *tree) page(v uint32) *treePage { return &t.pages[v/messages.PageSize] }

func (t *tree) Distance(v uint32) float64 {
	if labels := t.page(v).labels; labels != nil {
		return labels[v%messages.PageSize].Distance()
	}
	return math.Inf(1)
}

func (t *tree) Parent(v uint32) (solver.Hop, bool) {
	page := t.page(v)
	parent := page.parents[v%messages.PageSize]
	switch {
	case parent == messages.None:
		return solver.Hop{}, false
	case page.edges != nil:
		return solver.Hop{Vertex: parent, Edge: page.edges[v%messages.PageSize]}, true
	}
	return solver.Hop{Vertex: parent, Edge: t.graph.EdgeFrom(parent, v, t.backward)}, true
}

func (t *tree) Reached() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, page := range t.pages {
			if page.labels == nil {
				continue
			}
			for j, label := range page.labels {
				if !math.IsInf(label.Distance(), 1) && !yield(uint32(i*messages.PageSize+j)) {
					return
				}
			}
		}
	}
}
