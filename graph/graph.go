// Package graph holds the immutable graph that queries run on, and the builder
// that makes one. To read a graph from a file, see package loader.
//
// An edge is a row of the user's input; an arc is one direction of it. Weights
// are finite and at least 0. Self-loops and parallel edges are legal.
//
// A Graph never changes, so any number of goroutines may use it. Graph.Apply
// returns a new version that shares the memory of the old one.
package graph

import (
	"fmt"
	"iter"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Errors, for errors.Is.
var (
	// ErrUnknownVertex means an id, or a Vertex, that is not in the graph.
	ErrUnknownVertex = layout.ErrNoVertex
	// ErrUnknownEdge means a change to an edge that is not in the graph.
	ErrUnknownEdge = layout.ErrNoEdge
	// ErrBadWeight means a weight that is negative, NaN or infinite.
	ErrBadWeight = layout.ErrBadWeight
)

// Graph is a weighted graph, directed or not. Make one with a Builder or with
// package loader.
type Graph layout.Handle

// Vertex is a vertex of a Graph and of all its versions. One that a Change added
// is only in the versions made from that one. Vertices are comparable. The zero
// Vertex is in no graph.
//
// A Vertex from Locator.SnapToEdge may be a point along an edge. Every query takes
// such a point as an end, and Graph.Coordinates gives its place. To all other methods
// it stands for the nearer end of its edge.
type Vertex layout.Ref

// Vertex returns the vertex with the given id, spelled as in the input. The
// error wraps ErrUnknownVertex.
func (g *Graph) Vertex(id string) (Vertex, error) {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	v, ok := l.Find(id)
	if !ok {
		return Vertex{}, fmt.Errorf("%w %q", ErrUnknownVertex, id)
	}
	return Vertex(l.Ref(v)), nil
}

// ID returns the id of v, or "" if v is not in the graph.
func (g *Graph) ID(v Vertex) string {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	if index, ok := l.Resolve(layout.Ref(v)); ok {
		return l.ID(index)
	}
	return ""
}

// Coordinates returns the coordinates of v, or nil if it has none. Geographic
// coordinates are longitude, then latitude.
func (g *Graph) Coordinates(v Vertex) []float64 {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	if _, ok := l.Resolve(layout.Ref(v)); !ok {
		return nil
	}
	return l.Locate(layout.Ref(v))
}

// NumVertices returns the number of vertices.
func (g *Graph) NumVertices() int { return layout.Of(g).Vertices }

// NumEdges returns the number of edges, closed ones included.
func (g *Graph) NumEdges() int { return layout.Of(g).Edges }

// Directed reports whether edges run one way.
func (g *Graph) Directed() bool { return layout.Of(g).Directed }

// Vertices yields the vertices in the order of their ids: by value if every id
// is a whole number, and by bytes otherwise.
func (g *Graph) Vertices() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		l := layout.Of(g)
		for _, v := range l.Index {
			if !yield(Vertex(l.Ref(v))) {
				return
			}
		}
	}
}

// Arc is one direction of an edge.
type Arc struct {
	Head   Vertex
	Weight float64
	Edge   int // the edge's id: its position in the input, from 1
}

// Arcs yields the open arcs that leave v, lightest first.
func (g *Graph) Arcs(v Vertex) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		defer runtime.KeepAlive(g)
		l := layout.Of(g)
		index, ok := l.Resolve(layout.Ref(v))
		if !ok {
			return
		}
		row := l.Out.Row(index)
		for i := row.Start; i < row.End; i++ {
			w := row.Weights.At(i)
			if math.IsInf(w, 1) || !yield(Arc{Vertex(l.Ref(row.Heads[i])), w, int(row.Edges[i])}) {
				return
			}
		}
	}
}

// EdgeName returns the file's own id of an edge, if the graph was read with
// loader.WithEdgeIDColumn, and else the edge's id as text.
func (g *Graph) EdgeName(edge int) string {
	defer runtime.KeepAlive(g)
	return string(layout.Of(g).AppendEdgeName(nil, uint32(edge)))
}
