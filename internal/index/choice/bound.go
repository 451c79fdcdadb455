package choice

import (
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

// exactBound is a hierarchy as a heuristic. Its distances are lower bounds on any
// version in which edges are closed or dearer, and so tight that A* scans little
// more than the path (Strasser and Zeitz, CH-potentials).
type exactBound struct{ *built }

// Toward is the form in which algorithms.Potential takes many bounds at once.
func (e exactBound) Toward(end solver.End, backward bool) (fill func(vertices []uint32, out []float64), release func()) {
	bound, idle := e.idleBounds.Get().(*hierarchy.Bound)
	if !idle {
		bound = e.hierarchy.NewBound()
	}
	bound.Reset(end, !backward) // A forward search needs the distances to its end.
	return bound.Fill, func() { e.idleBounds.Put(bound) }
}

// LowerBound implements algorithms.Heuristic.
func (e exactBound) LowerBound(from, to graph.Vertex) float64 {
	fill, release := e.Toward(solver.End{{Vertex: layout.Ref(to).Index()}}, false)
	defer release()
	distance := make([]float64, 1)
	fill([]uint32{layout.Ref(from).Index()}, distance)
	return distance[0]
}
