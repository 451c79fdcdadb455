package solver

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

// ArcLoads holds a load for each direction of each edge. It finds an arc by its edge
// and its ends, as a path gives them, without a look at the rows of the graph.
type ArcLoads []float64

// NewArcLoads returns no load for the arcs of g.
func NewArcLoads(g *layout.Graph) ArcLoads { return make(ArcLoads, 2*(int(g.Topology.LastEdge())+1)) }

// At returns the load of the arc that leaves tail.
func (l ArcLoads) At(tail uint32, arc Hop) *float64 {
	if tail > arc.Vertex {
		return &l[2*int(arc.Edge)+1]
	}
	return &l[2*int(arc.Edge)]
}
