package layout

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Folded returns a graph that has this version's weights as if it were loaded
// with them: it has no patch, closed arcs are gone, and landmarks that a light arc
// has weakened are dropped. It shares the arrays that need no change.
func (g *Graph) Folded() *Graph {
	next := *g
	if g.Landmarks.Scale < 1 {
		next.Landmarks = Landmarks{}
	}
	if g.Metric.Changed() == 0 {
		return &next
	}
	form := g.Profile.Weights.Form()
	next.Out = g.Out.folded(form)
	next.In = next.Out
	if g.Directed {
		next.In = g.In.folded(form)
	}
	edges := slices.Clone(next.Out.Edges)
	slices.Sort(edges)
	next.Edges = len(slices.Compact(edges))
	next.Seal()
	return &next
}

// Reversed returns a graph whose arcs are the open ones of g, turned round. It
// has no landmarks.
func (g *Graph) Reversed() *Graph {
	next := g.Folded()
	next.Out, next.In = next.In, next.Out
	next.Landmarks = Landmarks{}
	next.Seal()
	return next
}

func (a *Arcs) folded(form column.Form) Arcs {
	openArcs := func(v int) Row {
		row := a.Row(uint32(v))
		for row.closes() {
			row.End--
		}
		return row
	}
	n := len(a.Offsets) - 1
	offsets := column.Large[uint32](n + 1)
	for v := range n {
		row := openArcs(v)
		offsets[v+1] = offsets[v] + uint32(row.End-row.Start)
	}
	next := makeArcs(offsets, form)
	parallel.For(n, func(from, to int) {
		var arcs []Arc
		for v := from; v < to; v++ {
			row := openArcs(v)
			arcs = row.appendTo(arcs[:0])
			next.Store(int(offsets[v]), arcs)
		}
	})
	return next
}
