package pipeline

import (
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// network translates between one version of the user's graph and what a solver
// sees: vertices become ends, and a solver's paths and trees become the user's.
type network struct {
	graph  *graph.Graph
	layout *layout.Graph
}

func newNetwork(version *graph.Graph) network { return network{version, layout.Of(version)} }

// routingGraph returns the graph on which solvers work.
func (n *network) routingGraph() *graph.Graph { return n.graph }

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }

func (n *network) vertex(v uint32) graph.Vertex { return graph.Vertex(n.layout.Ref(v)) }

func (n *network) has(v graph.Vertex) bool {
	_, ok := n.layout.Resolve(layout.Ref(v))
	return ok
}

// connected reports whether two vertices of the graph are in one weak component.
func (n *network) connected(u, v graph.Vertex) bool {
	return n.layout.Component(index(u)) == n.layout.Component(index(v))
}

// addSource appends the end for leaving v. It is empty if v is not in the graph.
func (n *network) addSource(ends *solver.Ends, v graph.Vertex) {
	if n.has(v) {
		ends.Add(solver.Seed{Vertex: index(v)})
	} else {
		ends.Add()
	}
}

// addTarget is addSource for arriving at v.
func (n *network) addTarget(ends *solver.Ends, v graph.Vertex) { n.addSource(ends, v) }

func (n *network) sourceEnds(vertices []graph.Vertex) *solver.Ends {
	ends := solver.NewEnds(len(vertices))
	for _, v := range vertices {
		n.addSource(ends, v)
	}
	return ends
}

func (n *network) targetEnds(vertices []graph.Vertex) *solver.Ends {
	ends := solver.NewEnds(len(vertices))
	for _, v := range vertices {
		n.addTarget(ends, v)
	}
	return ends
}

// rootEnd returns one end for leaving whichever of some distinct vertices is best.
func (n *network) rootEnd(sources []graph.Vertex) solver.End {
	root := make(solver.End, len(sources))
	for i, v := range sources {
		root[i].Vertex = index(v)
	}
	return root
}

// addPath fills in a result's Path, Edges and Length.
func (n *network) addPath(r *Result, path *solver.Path) {
	r.Path = make([]graph.Vertex, len(path.Hops)+1)
	r.Edges = make([]int, len(path.Hops))
	r.Path[0] = n.vertex(path.Start)
	for i, hop := range path.Hops {
		r.Path[i+1] = n.vertex(hop.Vertex)
		r.Edges[i] = int(hop.Edge)
		r.Length += solver.EdgeLength(n.layout, hop.Edge)
	}
}
