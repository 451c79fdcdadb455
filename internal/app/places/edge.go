package places

import (
	"errors"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Edge is the straight line between two vertices that an arc joins.
type Edge struct {
	Tail, Head graph.Vertex
	Snap       float64 // from the point to the line
}

// NearestEdge returns the edge that passes closest to a point, and refuses the
// points that are refused as endpoints. It looks at every arc, since the nearest
// edge may be a long one whose ends are both far away.
func (r *Resolver) NearestEdge(point []float64) (Edge, error) {
	if _, err := r.snap(Place{}, point...); err != nil {
		return Edge{}, err
	}
	defer runtime.KeepAlive(r.graph)
	g := layout.Of(r.graph)
	offset := offsetFrom(point, g.Geometry.Metric)
	best, from, to := Edge{Snap: math.Inf(1)}, make([]float64, len(point)), make([]float64, len(point))
	for tail := range uint32(g.Vertices) {
		offset(from, g.Geometry.Point(tail))
		row := g.Out.Row(tail)
		for _, head := range row.Heads[row.Start:row.End] {
			offset(to, g.Geometry.Point(head))
			if gap := originToSegment(from, to); gap < best.Snap && head != tail { // NaN without coordinates
				best = Edge{graph.Vertex(g.Ref(tail)), graph.Vertex(g.Ref(head)), gap}
			}
		}
	}
	if math.IsInf(best.Snap, 1) {
		return Edge{}, errors.New("no edge has coordinates at both ends")
	}
	return best, nil
}

// Closures returns the changes that close all of g's edges between the two
// vertices, both ways.
func (e Edge) Closures(g *graph.Graph) []graph.Change {
	changes := []graph.Change{graph.CloseEdge(e.Tail, e.Head)}
	for arc := range g.Arcs(e.Head) {
		if arc.Head == e.Tail {
			return append(changes, graph.CloseEdge(e.Head, e.Tail))
		}
	}
	return changes
}

// offsetFrom returns a function that writes where a point lies as seen from the
// origin. On the Earth that is metres east and north, which is accurate nearby.
func offsetFrom(origin []float64, metric geo.Metric) func(dst, point []float64) {
	if metric != geo.GreatCircle {
		return func(dst, point []float64) {
			for axis := range dst {
				dst[axis] = point[axis] - origin[axis]
			}
		}
	}
	const radians, degree = math.Pi / 180, geo.EarthRadius * math.Pi / 180
	east := degree * math.Cos(origin[1]*radians)
	return func(dst, point []float64) {
		turn := point[0] - origin[0]
		dst[0], dst[1] = east*(turn-360*math.Round(turn/360)), degree*(point[1]-origin[1])
	}
}

func originToSegment(from, to []float64) float64 {
	var along, span, gap float64
	for axis := range from {
		step := to[axis] - from[axis]
		along, span = along-from[axis]*step, span+step*step
	}
	if span > 0 {
		along = max(0, min(1, along/span))
	}
	for axis := range from {
		x := from[axis] + along*(to[axis]-from[axis])
		gap += x * x
	}
	return math.Sqrt(gap)
}
