// Package rules holds what a road network says beyond its edges: which turns are
// banned or cost time, what may not be passed through, and where a point should
// not be snapped. It is plain data; package turns makes routes obey it.
//
// A reader names vertices by their slots in the draft, and Build renumbers them
// to indexes. Edges are named by id. The rules of a built graph never change, so
// any goroutine may read them.
package rules

import (
	"math"
	"slices"
)

// Rules is the rules of one graph. No list needs to be in order. A nil *Rules has
// none.
type Rules struct {
	Runs []Run
	// Barriers are vertices at which a route may begin or end, and that it may not
	// pass through, such as a bollard or the centroid of a zone.
	Barriers []uint32
	// LocalEdges may begin or end a route, and never lie between two through edges.
	LocalEdges []uint32
	// PocketEdges are neither local nor through edges: public streets that lie behind
	// local ones. Build finds them.
	PocketEdges []uint32

	Delays []Delay
	// AngleDelays is the cost of passing a junction, at evenly spaced angles from a
	// full turn to the left (first) through straight on to a full turn to the right
	// (last). It is empty, or has at least two entries. Angles between are interpolated.
	// A turn back onto an edge that overlaps the last one counts as a full turn to the left.
	AngleDelays []float64
	// UTurnDelay is the cost of turning round, in place of an angle's delay.
	UTurnDelay float64
	// UTurnClearance makes Build ban U-turns at the junctions that are this near a run.
	UTurnClearance float64

	// SnapToEdges makes points snap along edges by default, as on a map.
	SnapToEdges bool
	// ShunnedEdges get a point only if no other edge is about as near: motorways,
	// tunnels and ferries.
	ShunnedEdges []uint32

	Restrictions Counts
}

// MarkLocal returns whether each edge is local, by id, up to lastEdge at least.
func (r *Rules) MarkLocal(lastEdge uint32) []bool {
	for _, edge := range r.LocalEdges {
		lastEdge = max(lastEdge, edge)
	}
	isLocal := make([]bool, int(lastEdge)+1)
	for _, edge := range r.LocalEdges {
		isLocal[edge] = true
	}
	return isLocal
}

// Run is a rule about three or more vertices in a row, each joined to the next by
// an arc: from, via and to. A restriction via ways lists every vertex on the way.
type Run struct {
	Vertices []uint32
	Kind     Kind
	Cost     float64 // of a Priced run; finite and at least 0
}

// Kind says what a Run demands. Snapshots store these numbers.
type Kind uint8

// The kinds of run.
const (
	// Banned means that no route holds the run.
	Banned Kind = iota
	// Mandatory means that a route that takes the run's first arc follows the run
	// until one of them ends.
	Mandatory
	// Priced means that a route pays Cost each time that it holds the run.
	Priced
)

// Delay is the cost of passing through a vertex, such as one with traffic signals.
type Delay struct {
	Vertex uint32
	From   uint32 // the neighbour that a route must come from to pay, or Anywhere
	Cost   float64
}

// Anywhere is the From of a Delay that every route pays.
const Anywhere = math.MaxUint32

// Counts says what became of the turn restrictions in a file.
type Counts struct {
	Applied     int
	Malformed   int // left out because their members do not make a turn
	Conditional int // left out because they hold only at times
}

// BindRoutes reports whether any rule can change a route or its cost.
func (r *Rules) BindRoutes() bool {
	if r == nil {
		return false
	}
	lists := len(r.Runs) + len(r.Barriers) + len(r.LocalEdges) + len(r.Delays) + len(r.AngleDelays)
	return lists > 0 || r.UTurnDelay > 0
}

// Renumbered returns a copy of the rules in which each vertex v is index[v].
func (r *Rules) Renumbered(index []uint32) *Rules {
	if r == nil {
		return nil
	}
	renumber := func(vertices []uint32) []uint32 {
		vertices = slices.Clone(vertices)
		for i, v := range vertices {
			vertices[i] = index[v]
		}
		return vertices
	}
	next := *r
	next.Barriers = renumber(r.Barriers)
	next.Runs = slices.Clone(r.Runs)
	for i, run := range r.Runs {
		next.Runs[i].Vertices = renumber(run.Vertices)
	}
	next.Delays = slices.Clone(r.Delays)
	for i, delay := range r.Delays {
		next.Delays[i].Vertex = index[delay.Vertex]
		if delay.From != Anywhere {
			next.Delays[i].From = index[delay.From]
		}
	}
	return &next
}
