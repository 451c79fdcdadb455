package steps

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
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

// Trace returns the hops of a path, which has one more place than it has edges. It
// reports false if that is not a path of g.
func Trace[V layout.AnyRef](g *layout.Graph, path []V, edges []int) ([]Hop, bool) {
	isForeign := func(place V) bool {
		_, ok := g.Resolve(layout.Ref(place))
		return !ok
	}
	if len(path) != len(edges)+1 || slices.ContainsFunc(path, isForeign) {
		return nil, false
	}
	hops := make([]Hop, len(edges))
	for i, edge := range edges {
		hop, share := orient(g, layout.Ref(path[i]), layout.Ref(path[i+1]), uint32(edge))
		weight, ok := arcWeight(g, hop)
		if !ok {
			return nil, false
		}
		hop.Weight = share * weight
		hop.Length = share * edgeLength(g, hop, weight)
		hops[i] = hop
	}
	return hops, true
}

// orient finds which way a hop runs along its edge, and what share of it is covered.
func orient(g *layout.Graph, from, to layout.Ref, edge uint32) (hop Hop, share float64) {
	hop = Hop{Tail: from.Index(), Head: to.Index(), Edge: edge}
	point := from
	if point.Edge() != edge {
		point = to
	}
	if point.Edge() != edge {
		return hop, 1
	}
	hop.Tail = point.Index()
	hop.Head, _ = g.FarEnd(point)
	along := func(place layout.Ref) (share float64) {
		if place.Edge() == edge {
			share = place.Share()
		}
		if place.Index() != hop.Tail {
			return 1 - share
		}
		return share
	}
	share = along(to) - along(from)
	_, open := arcWeight(g, hop)
	if share < 0 || share == 0 && (!open || point.Heading() == layout.Toward) {
		hop.Tail, hop.Head = hop.Head, hop.Tail
	}
	return hop, math.Abs(share)
}

// arcWeight returns the weight of the whole of a hop's edge, and whether it is open that way.
func arcWeight(g *layout.Graph, hop Hop) (float64, bool) {
	if hop.Tail == layout.None {
		return 0, false
	}
	row := g.Out.Row(hop.Tail)
	for i := row.Start; i < row.End; i++ {
		if row.Edges[i] == hop.Edge && row.Heads[i] == hop.Head {
			weight := row.Weights.At(i)
			return weight, !math.IsInf(weight, 1)
		}
	}
	return 0, false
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
	p, q := g.Geometry.Point(u), g.Geometry.Point(v)
	length := geo.EuclideanLength(p, q)
	if g.Geometry.Metric == geo.GreatCircle {
		length = geo.Haversine(p[0], p[1], q[0], q[1])
	}
	if math.IsNaN(length) {
		return 0
	}
	return length
}
