package graph

import (
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Difference is one way in which a version differs from the graph as loaded.
type Difference struct {
	Kind DifferenceKind
	// Source and Target are the ids of an edge's ends. A vertex is in Source.
	Source, Target string
	Edge           int       // the edge's id
	Weight         float64   // of an added or reweighted edge
	Length         float64   // of an added edge, on a graph with lengths
	Coordinates    []float64 // of an added vertex; nil if it has none
}

// DifferenceKind says what a Difference is.
type DifferenceKind uint8

// The kinds of Difference.
const (
	VertexAdded DifferenceKind = iota
	EdgeAdded
	VertexClosed
	EdgeClosed
	// EdgeReweighted is also an edge that was opened again at a closed vertex.
	EdgeReweighted
)

// Differences lists the changes in force. Those that were undone or overridden are
// left out. Making them in order on the graph as loaded gives this version.
func (g *Graph) Differences() []Difference {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	changes := l.Changes()
	differences := make([]Difference, len(changes))
	for i, c := range changes {
		differences[i] = differenceOf(l, c)
	}
	return differences
}

func differenceOf(l *layout.Graph, c layout.Change) Difference {
	d := Difference{Source: l.ID(c.Tail), Edge: int(c.Edge)}
	if c.Head != layout.None {
		d.Target = l.ID(c.Head)
	}
	switch {
	case c.Add != nil && c.Add.IsEdge:
		d.Kind, d.Weight = EdgeAdded, c.Weight
		if c.Add.Length != nil {
			d.Length = *c.Add.Length
		}
	case c.Add != nil:
		d.Kind, d.Coordinates = VertexAdded, c.Add.Coordinates
	case c.Head == layout.None:
		d.Kind = VertexClosed
	case math.IsInf(c.Weight, 1):
		d.Kind = EdgeClosed
	default:
		d.Kind, d.Weight = EdgeReweighted, c.Weight
	}
	return d
}
