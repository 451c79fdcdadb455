package page

import (
	"encoding/binary"
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const (
	// The most that a browser is asked to hold.
	maxVertices = 5 << 20
	maxEdges    = 16 << 20
	// grid is the side of the square on which points are placed. Whole numbers up
	// to it are exact in a float32.
	grid = 1 << 22
	// Roads at least this fast, in metres a second, are drawn to stand out.
	mainRoad, highway = 14, 20
)

// draw returns the graph as assets/drawing.js reads it, or nil if it has no
// plane to lie in or is too large. The form is varints:
//
//	the number of vertices, then of segments
//	for each vertex, by index:
//	  x and y, as signed steps from the vertex before; (0, 0) is nowhere
//	  the number of its segments, to neighbours with higher indexes
//	  for each, 4 × the step to the neighbour's index + a rank from 0 to 2
//
// Close vertices have close indexes, so a road takes about 6 bytes a vertex.
func draw(g *graph.Graph) []byte {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	if arrays.Geometry.Dims < 2 || arrays.Vertices > maxVertices || arrays.Edges > maxEdges {
		return nil
	}
	place := placer(arrays)
	var body []byte
	var last [2]int64
	var links []uint64
	var segments uint64
	for v := range uint32(arrays.Vertices) {
		at := place(v)
		body, last = binary.AppendVarint(binary.AppendVarint(body, at[0]-last[0]), at[1]-last[1]), at
		links = appendLinks(appendLinks(links[:0], arrays, v, arrays.Out.Row(v)), arrays, v, arrays.In.Row(v))
		slices.Sort(links)
		links = slices.CompactFunc(links, func(a, b uint64) bool { return a/4 == b/4 })
		body, segments = binary.AppendUvarint(body, uint64(len(links))), segments+uint64(len(links))
		for _, link := range links {
			body = binary.AppendUvarint(body, link)
		}
	}
	return append(binary.AppendUvarint(binary.AppendUvarint(nil, uint64(arrays.Vertices)), segments), body...)
}

// appendLinks appends the segments for the open arcs of a row of v.
func appendLinks(links []uint64, g *layout.Graph, v uint32, row layout.Row) []uint64 {
	for i := row.Start; i < row.End; i++ {
		head, weight := row.Heads[i], row.Weights.At(i)
		if head <= v || math.IsInf(weight, 1) || math.IsNaN(g.Geometry.Point(v)[0]+g.Geometry.Point(head)[0]) {
			continue
		}
		link := 4 * uint64(head-v)
		if g.Origin.WeightUnit == "s" && g.Geometry.Metric == geo.GreatCircle {
			if speed := g.Geometry.Line(v, head) / weight; speed >= highway {
				link += 2
			} else if speed >= mainRoad {
				link++
			}
		}
		links = append(links, link)
	}
	return links
}

// placer returns a function that puts each vertex on the grid, from 1, with y
// running down the screen.
func placer(g *layout.Graph) func(v uint32) [2]int64 {
	project := func(v uint32) [2]float64 {
		p := g.Geometry.Point(v)
		switch g.Geometry.Metric {
		case geo.GreatCircle: // Mercator
			return [2]float64{p[0] * math.Pi / 180, -math.Asinh(math.Tan(min(max(p[1], -85), 85) * math.Pi / 180))}
		case geo.Octile: // rows of a map file
			return [2]float64{p[0], p[1]}
		}
		return [2]float64{p[0], -p[1]}
	}
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for v := range uint32(g.Vertices) {
		if p := project(v); !math.IsNaN(p[0]) {
			low, high = [2]float64{min(low[0], p[0]), min(low[1], p[1])}, [2]float64{max(high[0], p[0]), max(high[1], p[1])}
		}
	}
	side := max(high[0]-low[0], high[1]-low[1], math.SmallestNonzeroFloat64)
	return func(v uint32) [2]int64 {
		p := project(v)
		if math.IsNaN(p[0]) {
			return [2]int64{}
		}
		return [2]int64{1 + int64((p[0]-low[0])/side*grid), 1 + int64((p[1]-low[1])/side*grid)}
	}
}
