package selection

import (
	"errors"
	"iter"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
)

// appendLine appends the coordinates of each point along an arc, its ends included.
func (f *Finder) appendLine(line []float64, a Arc) []float64 {
	g := f.graph
	line = append(line, g.Geometry.Point(a.Tail)...)
	line = g.AppendBends(line, f.edge(a), a.Tail)
	return append(line, g.Geometry.Point(f.head(a))...)
}

// nearest returns all the arcs between the ends of the candidate that passes nearest
// to a point. It looks at each, since that may be a long one whose ends are far away.
func (f *Finder) nearest(point []float64, candidates iter.Seq[Arc]) ([]Arc, float64, error) {
	view, dims := f.viewFrom(point), len(point)
	var best Arc
	least := math.Inf(1)
	var line []float64
	for a := range candidates {
		line = view.offsets(f.appendLine(line[:0], a))
		for i := dims; i < len(line) && f.head(a) != a.Tail; i += dims {
			gap := gapTo(line[i-dims:i], line[i:i+dims]) // NaN without coordinates
			if gap < least {
				best, least = a, gap
			}
		}
	}
	if math.IsInf(least, 1) {
		return nil, 0, errors.New("no edge has coordinates at both ends")
	}
	arcs := f.AppendBetween(nil, best.Tail, f.head(best))
	return f.AppendBetween(arcs, f.head(best), best.Tail), least, nil
}

// AppendBetween appends the arcs from tail to head.
func (f *Finder) AppendBetween(arcs []Arc, tail, head uint32) []Arc {
	out := &f.graph.Topology.Out
	for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
		if out.Heads[arc] == head {
			arcs = append(arcs, Arc{arc, tail})
		}
	}
	return arcs
}

// view gives points as they are seen from an origin. On the Earth that is in metres
// east and north, which is accurate nearby.
type view struct {
	origin      []float64
	onEarth     bool
	east, north float64 // metres in a degree
}

func (f *Finder) viewFrom(origin []float64) view {
	if f.graph.Geometry.Metric != geo.GreatCircle {
		return view{origin: origin}
	}
	const radians = math.Pi / 180
	const north = geo.EarthRadius * radians
	return view{origin, true, north * math.Cos(origin[1]*radians), north}
}

// offsets rewrites the points of a line as offsets from the origin, and returns it.
func (v view) offsets(line []float64) []float64 {
	for i := 0; i < len(line); i += len(v.origin) {
		for axis, x := range v.origin {
			line[i+axis] -= x
		}
		if v.onEarth {
			line[i] = v.east * (line[i] - 360*math.RoundToEven(line[i]/360))
			line[i+1] *= v.north
		}
	}
	return line
}

// gapTo returns the distance from the origin to a straight segment.
func gapTo(from, to []float64) float64 {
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
