package layout

import (
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// Part says which piece of a partitioned graph a Graph is. The zero Part is a
// whole graph. Snapshots store the fields in this order.
type Part struct {
	Fingerprint uint64 // of the whole graph
	Arcs        uint64 // of the whole graph, in one direction
	// Number is from 1 to Count for a worker's part, which has the rows of its
	// own vertices and no ids. It is 0 for the index, which has ids and no rows.
	Number, Count uint32
	Block         uint32 // vertices are dealt to the parts in blocks of this size
}

func (p Part) String() string {
	if p.Number == 0 {
		return fmt.Sprintf("the index of a graph in %d parts", p.Count)
	}
	return fmt.Sprintf("part %d of %d", p.Number, p.Count)
}

// WholeArcs returns the arcs in one direction, those of other parts included.
func (g *Graph) WholeArcs() int { return max(g.Out.Count(), int(g.Part.Arcs)) }

// Cut returns a piece of a whole graph that has no patches. It has the rows of
// the vertices that owns accepts. No piece has lower bounds.
func (g *Graph) Cut(part Part, owns func(v uint32) bool) *Graph {
	piece := &Graph{
		Tag: NewTag(), Vertices: g.Vertices, Edges: g.Edges, Directed: g.Directed, Symmetric: g.Symmetric,
		Profile: g.Profile, Part: part, Origin: g.Origin, Keep: g.Keep, Out: g.Out.cut(owns),
	}
	piece.In = piece.Out
	if g.Directed {
		piece.In = g.In.cut(owns)
	}
	if part.Number == 0 {
		piece.IDs, piece.Components = g.IDs, g.Components
		piece.Position, piece.Index = g.Position, g.Index
		piece.Geometry, piece.Lengths = g.Geometry, g.Lengths
		piece.Geometry.Scale = 0
		piece.Details = g.Details
	}
	piece.Seal()
	return piece
}

func (a *Arcs) cut(owns func(v uint32) bool) Arcs {
	offsets := column.Large[uint32](len(a.Offsets))
	n := uint32(len(offsets) - 1)
	for v := range n {
		offsets[v+1] = offsets[v]
		if owns(v) {
			offsets[v+1] += a.Degree(v)
		}
	}
	next := makeArcs(offsets, a.Weights.Form())
	for v := range n {
		if owns(v) {
			next.copyFrom(int(offsets[v]), a, int(a.Offsets[v]), int(a.Offsets[v+1]))
		}
	}
	return next
}

func (g *Graph) checkPart() error {
	p := g.Part
	return need(p == Part{} || p.Count > 0 && p.Number <= p.Count && p.Block > 0 && p.Arcs <= MaxArcs,
		"the description of the part is out of range")
}
