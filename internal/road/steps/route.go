package steps

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/ways"
)

// sight is how far along a road, in metres, its direction is judged. The first
// step out of a junction is often drawn askew.
const sight = 15

// route is a path with what is needed to judge its junctions. Place i is the start of hop i.
type route struct {
	g    *layout.Graph
	hops []Hop
	ways []ways.Way // by hop
	// metres holds the distance to each place. It is nil off the Earth, where nothing
	// says what is near.
	metres []float64
}

func newRoute(g *layout.Graph, hops []Hop) *route {
	r := &route{g: g, hops: hops, ways: make([]ways.Way, len(hops))}
	for i, hop := range hops {
		r.ways[i] = g.Ways.Of(hop.Edge)
	}
	if g.Geometry.Metric == geo.GreatCircle {
		r.metres = make([]float64, len(hops)+1)
		for i, hop := range hops {
			r.metres[i+1] = r.metres[i] + hop.Length
		}
	}
	return r
}

// within reports whether two places are no farther apart than some metres.
func (r *route) within(metres float64, from, to int) bool {
	return r.metres != nil && r.metres[to]-r.metres[from] <= metres
}

// endOfRamp returns the first way from a place on that is not a ramp, or the zero Way.
func (r *route) endOfRamp(at int) ways.Way {
	for _, way := range r.ways[at:] {
		if !way.IsRamp() {
			return way
		}
	}
	return ways.Way{}
}

// bearingOn returns the direction in which the path leaves a place.
func (r *route) bearingOn(at int) float64 {
	far := at
	for far+1 < len(r.hops) && r.within(sight, at, far+1) && !isJunction(r.g, r.hops[far].Head) {
		far++
	}
	return bearingAlong(r.g, r.hops[at].Tail, r.hops[at].Edge, r.hops[far].Head)
}

// bearingInto returns the direction in which the path comes to a place.
func (r *route) bearingInto(at int) float64 {
	far := at - 1
	for far > 0 && r.within(sight, far, at) && !isJunction(r.g, r.hops[far].Tail) {
		far--
	}
	return reverse(bearingAlong(r.g, r.hops[at-1].Head, r.hops[at-1].Edge, r.hops[far].Tail))
}

// Branch is one of the roads that meet at a vertex.
type Branch struct {
	Edge    uint32
	Head    uint32
	Bearing float64 // away from the vertex
	Open    bool    // it may be entered
}

// Branches returns the roads that meet at a vertex, clockwise from north.
func Branches(g *layout.Graph, v uint32) []Branch {
	branches := edgesAt(g, v)
	for i, b := range branches {
		branches[i].Bearing = bearingAlong(g, v, b.Edge, inSight(g, v, b))
	}
	slices.SortFunc(branches, func(a, b Branch) int { return cmp.Compare(a.Bearing, b.Bearing) })
	return branches
}

// edgesAt returns a branch, without its bearing, for each neighbour of a vertex.
func edgesAt(g *layout.Graph, v uint32) (branches []Branch) {
	for _, backward := range [...]bool{false, true} {
		row := g.Arcs(backward).Row(v)
		for i := row.Start; i < row.End; i++ {
			b := Branch{Edge: row.Edges[i], Head: row.Heads[i], Open: !backward && !math.IsInf(row.Weights.At(i), 1)}
			if !slices.ContainsFunc(branches, func(known Branch) bool { return known.Head == b.Head }) {
				branches = append(branches, b)
			}
			if len(branches) == maxBranches {
				return branches
			}
		}
	}
	return branches
}

// maxBranches is more than any junction of roads has. It bounds the work at a hub of another kind of graph.
const maxBranches = 16

func isJunction(g *layout.Graph, v uint32) bool { return len(edgesAt(g, v)) != 2 }

// inSight follows a branch until it is out of sight or comes to a junction.
func inSight(g *layout.Graph, v uint32, b Branch) uint32 {
	last, far := v, b.Head
	for g.Geometry.Metric == geo.GreatCircle && far != v && line(g, v, far) <= sight {
		onward := edgesAt(g, far)
		if len(onward) != 2 {
			break
		}
		next := onward[0].Head
		if next == last {
			next = onward[1].Head
		}
		last, far = far, next
	}
	return far
}

// bearingAlong returns the direction from a vertex to the first bend of an edge, or
// to the vertex far if the edge is straight.
func bearingAlong(g *layout.Graph, v, edge, far uint32) float64 {
	target := append(g.AppendBends(nil, edge, v), g.Geometry.Point(far)...)
	return Bearing(g, g.Geometry.Point(v), target[:2])
}

// Bearing returns the direction from p to q, in degrees clockwise from north, or
// from the y axis. It is 0 if a coordinate is missing.
func Bearing(g *layout.Graph, p, q []float64) float64 {
	degrees := math.Atan2(g.Geometry.Toward(p, q)) * 180 / math.Pi
	if math.IsNaN(degrees) {
		return 0
	}
	return math.Mod(degrees+360, 360)
}

func reverse(bearing float64) float64 { return math.Mod(bearing+180, 360) }

// TurnAngle returns the turn from one bearing to another, from -180° to 180°. Right is positive.
func TurnAngle(before, after float64) float64 { return math.Remainder(after-before, 360) }
