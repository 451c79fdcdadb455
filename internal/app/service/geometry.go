package service

import (
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Dimensions returns how many numbers a point has: 0 without coordinates.
func (q *Query) Dimensions() int { return layout.Of(q.Graph).Geometry.Dims }

// OnEarth reports whether coordinates are longitudes and latitudes.
func (q *Query) OnEarth() bool {
	return q.Dimensions() > 0 && layout.Of(q.Graph).Geometry.Metric == geo.GreatCircle
}

// Timed reports whether weights count as seconds, as they do unless the graph
// says that they are metres.
func (q *Query) Timed() bool { return layout.Of(q.Graph).Origin.WeightUnit != "m" }

// LengthsAreMetres reports whether the graph has a second quantity, in metres.
func (q *Query) LengthsAreMetres() bool {
	return q.HasLengths() && layout.Of(q.Graph).Origin.LengthUnit == "m"
}

// Position returns where a vertex lies, or nil if it has no coordinates.
func (q *Query) Position(v graph.Vertex) []float64 { return q.Graph.Coordinates(v) }

// Line returns where a path runs, with the bends of its edges, and without the
// vertices that have no coordinates. It is empty, or has the two or more
// positions that GeoJSON wants of a line.
func (q *Query) Line(r *pipeline.Result) [][]float64 {
	defer runtime.KeepAlive(q.Graph)
	g := layout.Of(q.Graph)
	hasBends := len(g.Details.Shapes.Ends) > 0 && g.Geometry.Dims == 2
	line := make([][]float64, 0, len(r.Path))
	for i, v := range r.Path {
		line = q.appendPosition(line, v)
		if i < len(r.Edges) && hasBends {
			line = slices.AppendSeq(line, slices.Chunk(q.bends(r, i), 2))
		}
	}
	if len(line) == 1 {
		return append(line, line[0])
	}
	return line
}

// bends returns the x and y of the bends on step i of a path. A step between two
// vertices needs no arc, which the client of a graph in parts does not have.
func (q *Query) bends(r *pipeline.Result, i int) []float64 {
	g := layout.Of(q.Graph)
	from, to := layout.Ref(r.Path[i]), layout.Ref(r.Path[i+1])
	if from.Edge() == 0 && to.Edge() == 0 {
		return g.AppendBends(nil, uint32(r.Edges[i]), from.Index())
	}
	return g.AppendBendsOf(nil, q.Hop(r, i))
}

func (q *Query) appendPosition(line [][]float64, v graph.Vertex) [][]float64 {
	if position := q.Position(v); position != nil {
		return append(line, position)
	}
	return line
}

// Hop returns the arc, or the part of one, that step i of a path travels.
func (q *Query) Hop(r *pipeline.Result, i int) layout.Hop {
	defer runtime.KeepAlive(q.Graph)
	return layout.Of(q.Graph).Hop(layout.Ref(r.Path[i]), uint32(r.Edges[i]), layout.Ref(r.Path[i+1]))
}

// Segment returns the weight and the metres of step i of a path on the Earth, without
// the cost of any turn. Where the graph does not know the metres, they are those of
// a straight line.
func (q *Query) Segment(r *pipeline.Result, i int) (weight, metres float64) {
	defer runtime.KeepAlive(q.Graph)
	g := layout.Of(q.Graph)
	hop := q.Hop(r, i)
	weight = hop.Share() * g.Metric.Weight(hop.Arc)
	switch {
	case q.LengthsAreMetres():
		return weight, hop.Share() * g.Lengths.At(r.Edges[i]-1)
	case !q.Timed():
		return weight, weight
	}
	metres = g.Geometry.Gap(g.Geometry.Point(hop.Tail), g.Geometry.Point(hop.Head))
	if math.IsNaN(metres) {
		return weight, 0 // An end has no coordinates.
	}
	return weight, hop.Share() * metres
}

// Metres adds up the segments of a path.
func (q *Query) Metres(r *pipeline.Result) (total float64) {
	for i := range r.Edges {
		_, metres := q.Segment(r, i)
		total += metres
	}
	return total
}
