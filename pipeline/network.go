package pipeline

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// usualSeeds is room on the stack for the seeds of nearly any end.
const usualSeeds = 8

// network translates between one version of the user's graph and what a solver
// sees: vertices become ends, and a solver's paths become the user's.
type network struct {
	layout *layout.Graph
	roads  *turns.Network
}

func newNetwork(roads *turns.Network) network { return network{roads.Graph, roads} }

// routingGraph returns the graph on which solvers work.
func (n *network) routingGraph() *graph.Graph { return (*graph.Graph)(n.roads.Handle()) }

func index(v graph.Vertex) uint32 { return layout.Ref(v).Index() }

func place(v graph.Vertex) turns.Place { return turns.Place{Ref: layout.Ref(v)} }

func places(vertices []graph.Vertex) []turns.Place {
	list := make([]turns.Place, len(vertices))
	for i, v := range vertices {
		list[i] = place(v)
	}
	return list
}

func (n *network) vertex(v uint32) graph.Vertex { return graph.Vertex(n.layout.Ref(v)) }

func (n *network) has(v graph.Vertex) bool {
	_, ok := n.layout.Resolve(layout.Ref(v))
	return ok
}

// connected reports whether two vertices of the graph are in one weak component.
func (n *network) connected(u, v graph.Vertex) bool {
	return n.layout.Component(index(u)) == n.layout.Component(index(v))
}

// addSource appends the end for leaving a place. It is empty if that is not in the graph.
func (n *network) addSource(ends *solver.Ends, source turns.Place) {
	end := make(solver.End, 0, usualSeeds)
	if n.has(graph.Vertex(source.Ref)) {
		end = n.roads.AppendSource(end, source)
	}
	ends.Add(end...)
}

// addTarget is addSource for arriving at a place.
func (n *network) addTarget(ends *solver.Ends, target turns.Place) {
	end := make(solver.End, 0, usualSeeds)
	if n.has(graph.Vertex(target.Ref)) {
		end = n.roads.AppendTarget(end, target)
	}
	ends.Add(end...)
}

func (n *network) sourceEnds(vertices []graph.Vertex) *solver.Ends {
	ends := solver.NewEnds(len(vertices))
	for _, v := range vertices {
		n.addSource(ends, place(v))
	}
	return ends
}

func (n *network) targetEnds(vertices []graph.Vertex) *solver.Ends {
	ends := solver.NewEnds(len(vertices))
	for _, v := range vertices {
		n.addTarget(ends, place(v))
	}
	return ends
}

// addPath fills in a result's Path, Edges and Length.
func (n *network) addPath(r *Result, walk turns.Walk) {
	r.Path = make([]graph.Vertex, len(walk.Hops)+1)
	r.Edges = make([]int, len(walk.Hops))
	for i, hop := range walk.Hops {
		r.Path[i+1] = n.vertex(hop.Vertex)
		r.Edges[i] = int(hop.Edge)
	}
	r.Path[0] = r.Source
	r.Path[len(walk.Hops)] = r.Target
	r.Length = walk.Length
}

// routingHeuristic returns a user's heuristic, or nil, as one on the routing graph.
func (n *network) routingHeuristic(h algorithms.Heuristic) algorithms.Heuristic {
	if h == nil || !n.roads.HasRules() {
		return h
	}
	return junctionHeuristic{*n, h}
}

// junctionHeuristic bounds the way between two routing vertices by that between
// their junctions. Rules only lengthen a route, so it is still consistent.
type junctionHeuristic struct {
	network
	users algorithms.Heuristic
}

// LowerBound implements algorithms.Heuristic.
func (h junctionHeuristic) LowerBound(from, to graph.Vertex) float64 {
	return h.users.LowerBound(h.vertex(h.roads.VertexOf(index(from))), h.vertex(h.roads.VertexOf(index(to))))
}
