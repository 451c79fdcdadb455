package layout

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// Heading is the way in which a traveller may move at a point along an edge.
type Heading uint32

// The headings.
const (
	EitherWay Heading = iota
	Away              // from the point's vertex, so that its share grows
	Toward            // the point's vertex
)

const (
	// wholeEdge is the number of parts in an edge. A power of ten keeps a round
	// share of a round weight round.
	wholeEdge   = 1_000_000_000
	headingBits = 2
)

// Along returns the point that lies a share of the way along an edge, from the end
// from to the end to. The heading Away leads to the end to. The Ref has the index of
// the nearer end, and its share and heading are counted from there. A point at an
// end is that vertex, unless it has a heading.
func (g *Graph) Along(from, to, edge uint32, share float64, heading Heading) Ref {
	parts := uint32(math.Round(share * wholeEdge))
	nearerIsTo := 2*parts > wholeEdge || 2*parts == wholeEdge && g.Position[to] < g.Position[from]
	if nearerIsTo && from != to {
		from = to
		parts = wholeEdge - parts
		heading = heading.Reversed()
	}
	if heading == EitherWay && parts%wholeEdge == 0 {
		return g.Ref(from)
	}
	return Ref{index: from, tag: g.tagOf(from), edge: edge, along: parts<<headingBits | uint32(heading)}
}

// Reversed returns the opposite heading.
func (h Heading) Reversed() Heading { return [...]Heading{EitherWay, Toward, Away}[h] }

// Edge returns the id of the edge that r lies along, or 0 if r is a vertex.
func (r Ref) Edge() uint32 { return r.edge }

// Share returns how much of its edge lies between r and its vertex. That is at most
// a half, but on a self-loop it is counted from the start of the loop.
func (r Ref) Share() float64 { return r.Offset().Of(1) }

// Offset returns Share as an exact number.
func (r Ref) Offset() Offset { return Offset(r.along >> headingBits) }

// Heading returns the way in which a route may leave r or arrive at it.
func (r Ref) Heading() Heading { return Heading(r.along % (1 << headingBits)) }

// Headed returns the point r with another heading. It leaves a vertex as it is.
func (r Ref) Headed(heading Heading) Ref {
	if r.edge != 0 {
		r.along = r.along>>headingBits<<headingBits | uint32(heading)
	}
	return r
}

// Offset is an exact share of an edge, from 0 to WholeEdge.
type Offset uint32

// WholeEdge is the Offset of the far end of an edge.
const WholeEdge Offset = wholeEdge

// Of returns the share of a weight or a length. No share of a closed edge is open.
func (o Offset) Of(whole float64) float64 {
	if o == WholeEdge || math.IsInf(whole, 1) {
		return whole
	}
	return whole * float64(o) / wholeEdge
}

// FarEnd returns the end of r's edge that is not r's vertex, and whether r is a point
// on an edge of this version of the graph.
func (g *Graph) FarEnd(r Ref) (uint32, bool) {
	if r.edge == 0 {
		return None, false
	}
	for _, rows := range [...]*topology.Rows{&g.Topology.Out, &g.Topology.In} {
		for arc := rows.Offsets[r.index]; arc < rows.Offsets[r.index+1]; arc++ {
			if rows.Edges[arc] == r.edge {
				return rows.Heads[arc], true
			}
		}
	}
	return None, false
}

// MindsTurns reports whether a route depends on how it comes to a vertex. That is so with
// any rule that binds routes, and on every map for driving, where a car that sets off from a
// point with a heading may not turn round in mid-street.
func (g *Graph) MindsTurns() bool {
	return g.Rules.BindRoutes() || g.Rules != nil && g.Origin.Mode == "driving"
}
