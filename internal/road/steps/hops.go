package steps

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Hop is the part of a path that lies along one edge. The first and last may cover
// only some of theirs.
type Hop struct {
	Tail, Head uint32 // the ends of the whole edge, in the order of travel
	Edge       uint32
	// Weight includes the delay of passing Head, so that the hops add up to the path's distance.
	Weight float64
	// Length is in metres on the Earth. Elsewhere it is in the unit of the coordinates.
	Length float64
}

// Tolls says what a route pays at each of its vertices, for signals and turns.
type Tolls interface {
	Along(vertices []uint32) []float64
}

// Trace returns the hops of a path that costs distance, and has one more place than it
// has edges. It reports false if that is not a path of g.
func Trace[V layout.AnyRef](g *layout.Graph, tolls Tolls, path []V, edges []int, distance float64) ([]Hop, bool) {
	isForeign := func(place V) bool {
		_, ok := g.Resolve(layout.Ref(place))
		return !ok
	}
	if len(path) != len(edges)+1 || slices.ContainsFunc(path, isForeign) {
		return nil, false
	}
	hops := make([]Hop, len(edges))
	vertices := make([]uint32, len(path))
	for i, edge := range edges {
		from, to := layout.Ref(path[i]), layout.Ref(path[i+1])
		if !touches(g, from.Index(), uint32(edge)) {
			return nil, false
		}
		part := g.Hop(from, uint32(edge), to)
		if part.Arc == layout.None || math.IsInf(g.Metric.Weight(part.Arc), 1) {
			return nil, false
		}
		hop, weight := Hop{Tail: part.Tail, Head: part.Head, Edge: uint32(edge)}, g.Metric.Weight(part.Arc)
		hop.Weight = part.Share() * weight
		hop.Length = part.Share() * edgeLength(g, hop, weight)
		hops[i] = hop
		vertices[i], vertices[i+1] = hop.Tail, hop.Head
	}
	for i, toll := range tolls.Along(vertices)[1:] {
		hops[i].Weight += toll
	}
	chargeStop(hops, distance)
	return hops, true
}

// chargeStop gives the first hop what the path alone does not explain: in a trip, the
// cost of a turn that began before the stop.
func chargeStop(hops []Hop, distance float64) {
	const rounding = 1e-9 // as a share of the distance
	unexplained := distance
	for _, hop := range hops {
		unexplained -= hop.Weight
	}
	if len(hops) > 0 && unexplained > rounding*distance {
		hops[0].Weight += unexplained
	}
}

// touches reports whether a vertex is an end of an edge.
func touches(g *layout.Graph, v, edge uint32) bool {
	out, in := g.Out.Row(v), g.In.Row(v)
	return slices.Contains(out.Edges[out.Start:out.End], edge) || slices.Contains(in.Edges[in.Start:in.End], edge)
}

func edgeLength(g *layout.Graph, hop Hop, weight float64) float64 {
	switch {
	case g.Lengths != nil && g.Origin.LengthUnit == "m" && int(hop.Edge) <= g.Lengths.Len():
		return g.Lengths.At(int(hop.Edge) - 1)
	case g.Origin.WeightUnit == "m":
		return weight
	}
	return line(g, hop.Tail, hop.Head)
}

// line returns the straight line between two vertices, or 0 if one has no coordinates.
func line(g *layout.Graph, u, v uint32) float64 {
	length := g.Geometry.Gap(g.Geometry.Point(u), g.Geometry.Point(v))
	if math.IsNaN(length) {
		return 0
	}
	return length
}
