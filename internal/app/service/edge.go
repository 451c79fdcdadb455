package service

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
// points that Snap refuses. It looks at every arc, since the nearest edge may be
// a long one whose ends are both far away.
func (q *Query) NearestEdge(point []float64) (Edge, error) {
	_, err := q.Snap(point...)
	if err != nil {
		return Edge{}, err
	}
	loaded := q.snapper.graph // The query's own changes must not move a point.
	defer runtime.KeepAlive(loaded)
	g := layout.Of(loaded)
	offset := offsetFrom(point, g.Geometry.Metric)
	best := Edge{Snap: math.Inf(1)}
	from, to := make([]float64, len(point)), make([]float64, len(point))
	for tail := range uint32(g.Vertices) {
		offset(from, g.Geometry.Point(tail))
		row := g.Out.Row(tail)
		for _, head := range row.Heads[row.Start:row.End] {
			offset(to, g.Geometry.Point(head))
			gap := originToSegment(from, to) // NaN without coordinates
			if gap < best.Snap && head != tail {
				best = Edge{graph.Vertex(g.Ref(tail)), graph.Vertex(g.Ref(head)), gap}
			}
		}
	}
	if math.IsInf(best.Snap, 1) {
		return Edge{}, errors.New("no edge has coordinates at both ends")
	}
	return best, nil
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
	const radians = math.Pi / 180
	const north = geo.EarthRadius * radians // metres in a degree
	east := north * math.Cos(origin[1]*radians)
	return func(dst, point []float64) {
		turn := point[0] - origin[0]
		dst[0] = east * (turn - 360*math.Round(turn/360))
		dst[1] = north * (point[1] - origin[1])
	}
}

func originToSegment(from, to []float64) float64 {
	var along, span, gap float64
	for axis := range from {
		step := to[axis] - from[axis]
		along -= from[axis] * step
		span += step * step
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
