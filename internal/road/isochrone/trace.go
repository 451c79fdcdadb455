package isochrone

import (
	"math"
	"slices"
)

// tracer follows the outlines in some columns of a grid: marching squares, in which
// two nodes that touch at a corner are joined.
type tracer struct {
	*grid
	first, end int     // columns
	crossing   float64 // how far an outline lies from an inside node, toward an outside one
	// owners holds the polygon of each crossing that has been traced between two
	// nodes of a row, by the node on its right.
	owners map[step]int
}

// step is a node's column and row, or the way from one node to the next.
type step struct{ x, y int }

func (s step) plus(t step) step { return step{s.x + t.x, s.y + t.y} }

// trace returns the polygons in the columns from first up to end.
func (g *grid) trace(first, end int, crossing float64) []Polygon {
	t := tracer{grid: g, first: first, end: end, crossing: crossing, owners: map[step]int{}}
	var polygons []Polygon
	for y := range g.height {
		// A ring is first met from outside it. So one that is met on entering the area is
		// a new polygon, and one that is met on leaving is a hole in the polygon last entered.
		var owner int
		for x := first; x <= end; x++ {
			left, right := step{x - 1, y}, step{x, y}
			if t.has(left) == t.has(right) {
				continue
			}
			known, isTraced := t.owners[right]
			switch {
			case isTraced:
				owner = known
			case t.has(right):
				owner = len(polygons)
				polygons = append(polygons, Polygon{t.ring(right, step{-1, 0}, owner)})
			default:
				polygons[owner] = append(polygons[owner], t.ring(left, step{1, 0}, owner))
			}
		}
	}
	return polygons
}

func (t *tracer) has(node step) bool {
	return node.x >= t.first && node.x < t.end && node.y >= 0 && node.y < t.height && t.inside[node.y*t.width+node.x]
}

// ring goes round with the area on its left, from an inside node and the way to an
// outside one.
func (t *tracer) ring(start, startOut step, owner int) []Point {
	var ring []Point
	for node, out := start, startOut; len(ring) == 0 || node != start || out != startOut; {
		if out.y == 0 {
			t.owners[step{node.x + max(out.x, 0), node.y}] = owner
		}
		ring = extend(ring, t.cross(node, out))
		ahead := step{-out.y, out.x}
		switch beside := node.plus(ahead); {
		case t.has(beside.plus(out)):
			node, out = beside.plus(out), step{-ahead.x, -ahead.y}
		case t.has(beside):
			node = beside
		default:
			out = ahead
		}
	}
	return slices.Clip(extend(ring, ring[0]))
}

// cross returns where the outline passes between a node and its neighbour.
func (t *tracer) cross(node, out step) Point {
	share := t.crossing
	if x := node.x + out.x; x < t.first || x >= t.end {
		share = 0.5 // The columns on the other side are traced up to the same line.
	}
	return t.point(float64(node.x)+share*float64(out.x), float64(node.y)+share*float64(out.y))
}

// extend adds a point to a line, in place of the last if the line runs straight on.
func extend(line []Point, next Point) []Point {
	const straight = 1e-5 // radians: more than rounding, and less than any turn
	if len(line) < 2 {
		return append(line, next)
	}
	before, last := segment{line[len(line)-2], line[len(line)-1]}, segment{line[len(line)-1], next}
	turn := (before.to[0]-before.from[0])*(last.to[1]-last.from[1]) - (before.to[1]-before.from[1])*(last.to[0]-last.from[0])
	if math.Abs(turn) < straight*before.length()*last.length() {
		line = line[:len(line)-1]
	}
	return append(line, next)
}
