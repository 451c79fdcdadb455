package layout

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Folded returns a graph with the same answers and no patch: patched rows
// are in the arrays, closed arcs are gone, and landmarks that a lowered weight
// has weakened are dropped. It shares the arrays that need no change.
func (g *Graph) Folded() *Graph {
	next := *g
	if g.Landmarks.Scale < 1 {
		next.Landmarks = Landmarks{}
	}
	if g.Out.Patch == nil && g.In.Patch == nil {
		return &next
	}
	form := g.Profile.Weights.Form()
	next.Out = g.Out.folded(form)
	if next.In = next.Out; g.Directed {
		next.In = g.In.folded(form)
	}
	ids := slices.Clone(next.Out.Edges)
	slices.Sort(ids)
	next.Edges = len(slices.Compact(ids))
	return &next
}

func (a *Arcs) folded(form column.Form) Arcs {
	open := func(v int) Row {
		row := a.Row(uint32(v))
		for row.closes() {
			row.End--
		}
		return row
	}
	n := len(a.Offsets) - 1
	offsets := column.Large[uint32](n + 1)
	for v := range n {
		row := open(v)
		offsets[v+1] = offsets[v] + uint32(row.End-row.Start)
	}
	m := int(offsets[n])
	next := Arcs{Offsets: offsets, Heads: column.Large[uint32](m + Pad), Weights: form.Make(m + Pad), Edges: make([]uint32, m)}
	parallel.For(n, func(from, to int) {
		var arcs []Arc
		for v := from; v < to; v++ {
			arcs = open(v).appendTo(arcs[:0])
			next.Store(int(offsets[v]), arcs)
		}
	})
	return next
}
