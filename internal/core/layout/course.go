package layout

import (
	"math"
	"slices"
)

// AppendCourse appends the x and y of every point along an edge, from one of its
// ends to the other. The graph must have two dimensions.
func (g *Graph) AppendCourse(dst []float64, edge, from, to uint32) []float64 {
	dst = append(dst, g.Geometry.Point(from)...)
	dst = g.AppendBends(dst, edge, from)
	return append(dst, g.Geometry.Point(to)...)
}

// Locate returns the coordinates of a vertex or of a point along an edge, or nil if
// it has none.
func (g *Graph) Locate(r Ref) []float64 {
	far, isPoint := g.FarEnd(r)
	if !isPoint || r.Offset() == 0 || g.Geometry.Dims != 2 {
		return g.Coordinates(r.index)
	}
	point, _ := g.Geometry.Travel(g.AppendCourse(nil, r.edge, r.index, far), r.Share())
	return point[:]
}

// Hop is one step of a path: all of an arc, or part of it if an end is a point.
type Hop struct {
	Arc, Tail, Head uint32
	Start, End      Offset // along the arc
	// reversed means against the course of a self-loop.
	reversed bool
}

// Share returns how much of its arc the hop travels.
func (h Hop) Share() float64 { return (h.End - h.Start).Of(1) }

// Hop returns the step of a path from a vertex or a point, along an edge, to another. On
// a self-loop that may be travelled either way, it is the lighter.
func (g *Graph) Hop(from Ref, edge uint32, to Ref) Hop {
	best, least := Hop{Arc: None}, math.Inf(1)
	for _, hop := range g.hopsThrough(from, edge, to) {
		weight := (hop.End - hop.Start).Of(g.Metric.Weight(hop.Arc))
		if hop.Start <= hop.End && (best.Arc == None || weight < least) {
			best, least = hop, weight
		}
	}
	return best
}

// hopsThrough returns a hop for each arc of an edge that both ends may use.
func (g *Graph) hopsThrough(from Ref, edge uint32, to Ref) []Hop {
	near := from.index
	far, _ := g.FarEnd(Ref{index: near, edge: edge})
	forward := Hop{Arc: g.arcOf(near, edge, 0), Tail: near, Head: far, End: WholeEdge}
	backward := Hop{Arc: g.arcOf(far, edge, 0), Tail: far, Head: near, End: WholeEdge, reversed: near == far}
	if near == far && g.Directed {
		backward.Arc = g.arcOf(far, edge, forward.Arc+1)
	}
	var hops []Hop
	for _, hop := range [...]Hop{forward, backward} {
		canLeave := hop.place(from, hop.Tail, &hop.Start)
		canArrive := hop.place(to, hop.Head, &hop.End)
		if hop.Arc != None && canLeave && canArrive {
			hops = append(hops, hop)
		}
	}
	return hops
}

// place sets how far along the hop's arc a point lies, and reports whether the hop may
// have it as an end. A vertex must be the given end of the arc.
func (h *Hop) place(r Ref, end uint32, at *Offset) bool {
	if r.edge == 0 {
		return r.index == end
	}
	if r.index == h.Tail && !h.reversed {
		*at = r.Offset()
		return r.Heading() != Toward
	}
	*at = WholeEdge - r.Offset()
	return r.Heading() != Away
}

// AppendBendsOf appends the x and y of the bends that a hop passes.
func (g *Graph) AppendBendsOf(dst []float64, hop Hop) []float64 {
	course := g.AppendCourse(nil, g.Topology.Out.Edges[hop.Arc], hop.Tail, hop.Head)
	points := slices.Collect(slices.Chunk(course, 2))
	if hop.reversed {
		slices.Reverse(points)
		course = slices.Concat(points...)
	}
	_, first := g.Geometry.Travel(course, hop.Start.Of(1))
	_, last := g.Geometry.Travel(course, hop.End.Of(1))
	return append(dst, course[2*first+2:2*last+2]...)
}

// ArcsThrough returns the arcs on which a point along an edge lies, whatever its heading:
// the one that leads away from its vertex, and the one toward it. Either may be None.
// Many files give a two-way street as two edges, so a point on a one-way edge also lies
// on an edge that takes the same course the other way.
func (g *Graph) ArcsThrough(r Ref) (away, toward uint32) {
	far, isPoint := g.FarEnd(r)
	if !isPoint {
		return None, None
	}
	away = g.arcOf(r.index, r.edge, 0)
	if far == r.index && g.Directed {
		return away, g.arcOf(far, r.edge, away+1)
	}
	toward = g.arcOf(far, r.edge, 0)
	if away == None {
		away = g.twinOf(r.edge, r.index, far)
	}
	if toward == None {
		toward = g.twinOf(r.edge, far, r.index)
	}
	return away, toward
}

// arcOf returns the first arc, numbered least or more, by which an edge leaves a vertex.
func (g *Graph) arcOf(tail, edge, least uint32) uint32 {
	out := &g.Topology.Out
	for arc := max(out.Offsets[tail], least); arc < out.Offsets[tail+1]; arc++ {
		if out.Edges[arc] == edge {
			return arc
		}
	}
	return None
}

// twinOf returns the first arc from tail to head that has the bends of an edge.
func (g *Graph) twinOf(edge, tail, head uint32) uint32 {
	out := &g.Topology.Out
	for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
		if out.Heads[arc] == head && slices.Equal(g.AppendBends(nil, edge, tail), g.AppendBends(nil, out.Edges[arc], tail)) {
			return arc
		}
	}
	return None
}
