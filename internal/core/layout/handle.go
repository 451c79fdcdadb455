package layout

import "errors"

// Errors that several public packages give.
var (
	// ErrNoGraph is for a nil or zero graph.Graph.
	ErrNoGraph = errors.New("there is no graph; get one from a Builder or a loader")
	// ErrBadOption is behind each package's error of that name.
	ErrBadOption = errors.New("bad option")
)

// Handle is the underlying type of graph.Graph. Converting to it is how the
// project's own packages reach the arrays, without graph exporting them.
type Handle struct{ graph *Graph }

// Wrap returns a Handle on g. Convert it to *graph.Graph.
func Wrap(g *Graph) *Handle { return &Handle{g} }

// Of returns the arrays behind a *graph.Graph, or nil if it is nil or zero.
func Of[G ~struct{ graph *Graph }](g *G) *Graph {
	if g == nil {
		return nil
	}
	return Handle(*g).graph
}

// Ref is the underlying type of graph.Vertex. It is a vertex, or a point along an
// edge: see Along. The zero Ref is in no graph.
type Ref struct {
	index, tag uint32
	edge       uint32 // 0 for a vertex
	along      uint32 // the share of the edge and the heading
}

// AnyRef is Ref or graph.Vertex, so that a path need not be copied to be read.
type AnyRef interface {
	~struct{ index, tag, edge, along uint32 }
}

// Ref returns the Ref of the vertex with index v. Convert it to graph.Vertex.
func (g *Graph) Ref(v uint32) Ref { return Ref{index: v, tag: g.tagOf(v)} }

// Resolve returns the index of r, and whether r is a vertex of g.
func (g *Graph) Resolve(r Ref) (uint32, bool) {
	ok := int64(r.index) < int64(g.Vertices) && r.tag == g.tagOf(r.index)
	if ok && r.edge != 0 {
		_, ok = g.FarEnd(r)
	}
	return r.index, ok
}

// Index returns the index of r, in whichever graph it is from.
func (r Ref) Index() uint32 { return r.index }
