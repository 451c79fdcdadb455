package turns

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// access is the part that an edge may play in a route.
type access uint8

const (
	through access = iota
	local
	pocket
)

// phase is how far a route has come. It leaves by local edges, travels on through
// edges and arrives by local edges, and any of the three may be empty.
type phase uint8

const (
	leaving phase = iota
	travelling
	arriving
	phases
	// trespassing is the phase of a route that has cut through local edges.
	trespassing = phases
)

// phaseAfter is the phase that follows another on an edge with some access.
var phaseAfter = [...][phases]phase{
	through: {travelling, travelling, trespassing},
	local:   {leaving, arriving, arriving},
	pocket:  {leaving, travelling, arriving},
}

// marks says which rules hold at a vertex.
type marks uint8

const (
	isBarrier marks = 1 << iota
	isVia
	hasDelay
)

// junctions knows the rules that hold at each vertex, apart from runs.
type junctions struct {
	rules    *rules.Rules
	topology *topology.Topology
	geometry *geo.Geometry
	marks    []marks  // by vertex
	access   []access // by edge id; later edges are through edges
	delays   map[[2]uint32]float64
}

func newJunctions(g *layout.Graph) *junctions {
	r := g.Rules
	j := &junctions{rules: r, topology: g.Topology, geometry: &g.Geometry, marks: make([]marks, g.Vertices)}
	for _, v := range r.Barriers {
		j.marks[v] |= isBarrier
	}
	for _, run := range r.Runs {
		for _, v := range run.Vertices[1 : len(run.Vertices)-1] {
			j.marks[v] |= isVia
		}
	}
	j.delays = make(map[[2]uint32]float64, len(r.Delays))
	for _, delay := range r.Delays {
		j.marks[delay.Vertex] |= hasDelay
		j.delays[[2]uint32{delay.From, delay.Vertex}] += delay.Cost
	}
	if len(r.LocalEdges) > 0 {
		j.access = make([]access, slices.Max(slices.Concat(r.LocalEdges, r.PocketEdges))+1)
		for _, edge := range r.PocketEdges {
			j.access[edge] = pocket
		}
		for _, edge := range r.LocalEdges {
			j.access[edge] = local
		}
	}
	return j
}

// grown returns the junctions of a graph that has added to j's. No rule is about what is new.
func (j *junctions) grown(g *layout.Graph) *junctions {
	next := *j
	next.topology, next.geometry = g.Topology, &g.Geometry
	next.marks = make([]marks, g.Vertices)
	copy(next.marks, j.marks)
	return &next
}

func (j *junctions) accessOf(edge uint32) access {
	if int(edge) >= len(j.access) {
		return through
	}
	return j.access[edge]
}

// firstPhase is the phase of a route that has not moved. Without local edges, one
// phase serves for all.
func (j *junctions) firstPhase() phase {
	if j.access == nil {
		return travelling
	}
	return leaving
}

// find marks the vertices at which a segment must end.
func (j *junctions) find() []bool {
	found := make([]bool, j.topology.Vertices)
	parallel.For(len(found), func(from, to int) {
		for v := uint32(from); v < uint32(to); v++ {
			found[v] = j.marks[v] != 0 || !isMidChain(j.topology, v) || j.accessChanges(v)
		}
	})
	return found
}

// accessChanges needs a v with an arc that leaves it.
func (j *junctions) accessChanges(v uint32) bool {
	out := &j.topology.Out
	first := j.accessOf(out.Edges[out.Offsets[v]])
	return !j.allHave(out, v, first) || !j.allHave(&j.topology.In, v, first)
}

// leavesBy reports whether every edge that leaves v has some access.
func (j *junctions) leavesBy(v uint32, a access) bool { return j.allHave(&j.topology.Out, v, a) }

func (j *junctions) allHave(rows *topology.Rows, v uint32, a access) bool {
	for _, edge := range rows.Edges[rows.Offsets[v]:rows.Offsets[v+1]] {
		if j.accessOf(edge) != a {
			return false
		}
	}
	return true
}

// The shapes of a vertex, by the number of vertices that it is joined to.
const (
	midStreet = 2
	crossing  = 3 // or more
)

// shape counts the vertices that v is joined to either way, up to crossing.
func (j *junctions) shape(v uint32) int {
	neighbours := make([]uint32, 0, crossing)
	for _, row := range [...][]uint32{j.topology.Out.Neighbours(v), j.topology.In.Neighbours(v)} {
		for _, w := range row {
			if !slices.Contains(neighbours, w) {
				neighbours = append(neighbours, w)
			}
			if len(neighbours) == crossing {
				return crossing
			}
		}
	}
	return len(neighbours)
}

// mindsArrival reports whether the turns at v depend on where a route comes from,
// even if it is in no run.
func (j *junctions) mindsArrival(v uint32) bool {
	if j.marks[v]&isBarrier != 0 {
		return false
	}
	pricesTurns := len(j.rules.AngleDelays) > 0 || j.rules.UTurnDelay > 0
	return pricesTurns || j.marks[v]&hasDelay != 0 || j.shape(v) == midStreet
}

// turnCost returns the cost of going from one neighbour of v to another, or +Inf.
// If named, a run asks for this very turn.
func (j *junctions) turnCost(from, v, to uint32, named bool) float64 {
	var cost float64
	if j.marks[v]&hasDelay != 0 {
		cost = j.delays[[2]uint32{rules.Anywhere, v}] + j.delays[[2]uint32{from, v}]
	}
	if to == from {
		hasWayOn := slices.ContainsFunc(j.topology.Out.Neighbours(v), func(w uint32) bool { return w != from })
		if hasWayOn && !named && j.shape(v) == midStreet {
			return math.Inf(1)
		}
		return cost + j.rules.UTurnDelay
	}
	if len(j.rules.AngleDelays) > 0 && j.shape(v) == crossing {
		cost += j.angleDelay(from, v, to)
	}
	return cost
}

func (j *junctions) angleDelay(from, v, to uint32) float64 {
	if j.geometry.Dims != 2 {
		return 0
	}
	at := j.geometry.Point(v)
	backX, backY := j.geometry.Toward(at, j.geometry.Point(from))
	onX, onY := j.geometry.Toward(at, j.geometry.Point(to))
	// The angle is positive to the right, from the cross and dot products of the two directions.
	angle := math.Atan2(backX*onY-backY*onX, -backX*onX-backY*onY)
	hasDirection := (backX != 0 || backY != 0) && (onX != 0 || onY != 0)
	if !hasDirection || math.IsNaN(angle) {
		angle = 0
	}
	const rounding = 1e-9 // which could give a full turn either sign
	if angle > math.Pi-rounding {
		angle = -math.Pi
	}
	table := j.rules.AngleDelays
	place := (angle/math.Pi + 1) / 2 * float64(len(table)-1)
	below := min(int(place), len(table)-2)
	return table[below] + (table[below+1]-table[below])*(place-float64(below))
}
