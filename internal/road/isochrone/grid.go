package isochrone

import (
	"math"
	"slices"
)

// far is the distance of a node that nothing is near.
const far = math.MaxFloat32

// grid is an area, as the nodes that lie inside it. The node in column x lies at
// (left + x + ½) × cell, so that grids with one cell share their nodes, and the
// antimeridian runs between two columns.
type grid struct {
	cell          float64
	left, bottom  int
	width, height int
	inside        []bool // row by row, from the bottom
}

// newGrid returns an empty grid over a box, with a margin of some cells.
func newGrid(b box, cell float64, margin int) *grid {
	g := &grid{cell: cell, left: int(math.Floor(b.low[0]/cell)) - margin, bottom: int(math.Floor(b.low[1]/cell)) - margin}
	g.width = int(math.Ceil(b.high[0]/cell)) + margin - g.left
	g.height = int(math.Ceil(b.high[1]/cell)) + margin - g.bottom
	g.inside = make([]bool, g.width*g.height)
	return g
}

// part returns a square of the grid from a column and a row, as far as it lies in the
// grid. It has no nodes yet.
func (g *grid) part(x, y, side int) *grid {
	left, bottom := max(x, 0), max(y, 0)
	return &grid{
		cell: g.cell, left: g.left + left, bottom: g.bottom + bottom,
		width: min(x+side, g.width) - left, height: min(y+side, g.height) - bottom,
	}
}

// locate returns a point in columns and rows.
func (g *grid) locate(p Point) (x, y float64) {
	return p[0]/g.cell - 0.5 - float64(g.left), p[1]/g.cell - 0.5 - float64(g.bottom)
}

// point undoes locate.
func (g *grid) point(x, y float64) Point {
	return Point{(x + 0.5 + float64(g.left)) * g.cell, (y + 0.5 + float64(g.bottom)) * g.cell}
}

// interior returns the box in which a point has nodes all around it.
func (g *grid) interior() box {
	return box{g.point(0.5, 0.5), g.point(float64(g.width)-1.5, float64(g.height)-1.5)}
}

// along visits the points of a segment in the interior, under a cell apart.
func (g *grid) along(s segment, visit func(x, y float64)) {
	const pointsPerCell = 1.5
	steps := math.Ceil(pointsPerCell * s.length() / g.cell)
	for step := 0.0; step <= steps; step++ {
		visit(g.locate(s.at(step / max(steps, 1))))
	}
}

// fillAround takes in every cell that comes within some cells of a point.
func (g *grid) fillAround(x, y, cells float64) {
	for row := max(int(math.Floor(y-cells)), 0); row <= min(int(y+cells)+1, g.height-1); row++ {
		for column := max(int(math.Floor(x-cells)), 0); column <= min(int(x+cells)+1, g.width-1); column++ {
			g.inside[row*g.width+column] = true
		}
	}
}

// touches reports whether some of the area lies in the cell of a point.
func (g *grid) touches(p Point) bool {
	x, y := g.locate(p)
	if !(x >= 0 && y >= 0 && x < float64(g.width-1) && y < float64(g.height-1)) {
		return false
	}
	corner := int(y)*g.width + int(x)
	return g.inside[corner] || g.inside[corner+1] || g.inside[corner+g.width] || g.inside[corner+g.width+1]
}

// cover takes in the area of a grid whose cell divides that of g. It makes room as needed.
func (g *grid) cover(inner *grid) {
	bounds := g.interior()
	bounds.add(inner.interior().low)
	bounds.add(inner.interior().high)
	const margin = 3
	both := newGrid(bounds, g.cell, margin)
	for _, part := range []*grid{g, inner} {
		for i, isInside := range part.inside {
			if !isInside {
				continue
			}
			x, y := both.locate(part.point(float64(i%part.width), float64(i/part.width)))
			if part.cell == both.cell {
				both.inside[int(y+0.5)*both.width+int(x+0.5)] = true
			} else {
				both.fillAround(x, y, part.cell/both.cell) // An outline stays within a cell of its nodes.
			}
		}
	}
	*g = *both
}

// newDistances returns a distance in cells for each node.
func (g *grid) newDistances() []float32 { return slices.Repeat([]float32{far}, len(g.inside)) }

// plant gives the four nodes around a point their distances from it.
func (g *grid) plant(distances []float32, x, y float64) {
	for row := int(y); row <= int(y)+1; row++ {
		for column := int(x); column <= int(x)+1; column++ {
			dx, dy := x-float64(column), y-float64(row)
			node := &distances[row*g.width+column]
			*node = min(*node, float32(math.Sqrt(dx*dx+dy*dy)))
		}
	}
}

// spread gives every node its distance from the planted ones, to within 3%. It is a
// chamfer transform: one sweep up the rows and one down, with the moves of a king and a knight.
func (g *grid) spread(distances []float32) {
	const knight = 2.236068 // √5
	moves := [...]struct {
		right, rows int
		length      float32
	}{{0, 1, 1}, {-1, 1, math.Sqrt2}, {1, 1, math.Sqrt2}, {-2, 1, knight}, {2, 1, knight}, {-1, 2, knight}, {1, 2, knight}}
	rowAt := func(y int) []float32 { return distances[y*g.width : (y+1)*g.width] }
	for range 2 {
		for y := range g.height {
			row := rowAt(y)
			for _, move := range moves {
				if y >= move.rows {
					lower(row[max(move.right, 0):], rowAt(y - move.rows)[max(-move.right, 0):], move.length)
				}
			}
			lower(row[1:], row, 1)
		}
		slices.Reverse(distances) // which turns the grid round for the sweep back
	}
}

// lower gives each node the distance of another plus a step, if that is less.
func lower(nodes, others []float32, step float32) {
	for i, other := range others[:min(len(nodes), len(others))] {
		if other+step < nodes[i] {
			nodes[i] = other + step
		}
	}
}
