// Package isochrone draws the areas that lie within some limits of cost, from the
// cost of reaching the roads of a network.
//
// A place belongs to the area if the road nearest to it is reached, and if reached
// roads lie around it or close by. That is worked out on a grid, whose outline is
// then traced. An outline crosses each side of a cell at most once, so the polygons
// are valid whatever the roads do. The grid is refined until few vertices that are over
// the limit lie inside, and every vertex within the limit always does.
//
// The package keeps no state, so any goroutine may use it.
package isochrone

import (
	"context"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
)

const (
	// firstCells is the cells along the longer side of an area, before any refining.
	firstCells = 256
	// One of many districts starts with fewer, so as to leave room for halving them twice.
	firstCoarseness = 4
	fewestCells     = 64
	// A grid may be refined to usualNodes. It may go on while an edge is under
	// cellsPerEdge long, as when sources are far apart, until all the grids have maxNodes.
	usualNodes   = 1 << 21
	maxNodes     = 1 << 27
	cellsPerEdge = 8
	// tileCells is the side of the part of a grid that is worked on at once.
	tileCells = 768
	// maxStrays is the share of the vertices in an area, or on its edge, that may be over the limit.
	maxStrays = 0.015
)

// Point is an x and a y, or a longitude and a latitude.
type Point = [2]float64

// Polygon is an outer ring, counterclockwise, and then its holes, clockwise. A ring
// ends with its first point.
type Polygon = [][]Point

// Network is the reached part of a graph, and what lies around it. The first of its
// places must be reached at no cost.
type Network struct {
	OnEarth bool
	Places  []Place // the sources and the vertices
	Roads   []Road
}

// Place is a point, and the cost of reaching it or +Inf.
type Place struct {
	Point
	Cost float64
}

// Road is the course of one or more edges, and the ways in which travel enters it.
type Road struct {
	Course []Point
	Fronts []Front
}

// Front is travel that spreads along a road.
type Front struct {
	Start  float64 // the share of the course that comes before the front's start
	Cost   float64 // at the start
	Weight float64 // of the whole course
	Back   bool    // toward the beginning of the course
}

// Draw returns the area within each of some limits, which must ascend. Each area lies
// inside the next. It uses up the network.
func Draw(ctx context.Context, n *Network, limits []float64) ([][]Polygon, error) {
	plane := n.project()
	districts := n.districts(limits[len(limits)-1], plane.unit)
	reached := 0
	for _, d := range districts {
		reached += d.reached
	}
	nodesPerPlace := max(maxNodes/float64(len(limits)+1), usualNodes) / float64(reached)
	areas := make([][]Polygon, len(limits))
	for _, d := range districts {
		parts, err := d.draw(ctx, plane, limits, nodesPerPlace*float64(d.reached))
		if err != nil {
			return nil, err
		}
		for i := range areas {
			areas[i] = append(areas[i], parts[i]...)
		}
	}
	return areas, nil
}

// draw is Draw for a network in the plane, with at most some nodes in a refined grid.
func (n *Network) draw(ctx context.Context, plane plane, limits []float64, mostNodes float64) ([][]Polygon, error) {
	grids := make([]*grid, len(limits))
	outerCell := math.Inf(1)
	for i, limit := range slices.Backward(limits) {
		var err error
		grids[i], err = n.reach(limit, plane.unit).refine(ctx, outerCell, mostNodes)
		if err != nil {
			return nil, err
		}
		outerCell = grids[i].cell
	}
	areas := make([][]Polygon, len(limits))
	for i := range grids {
		if i > 0 {
			grids[i].cover(grids[i-1])
		}
		// Where two areas end in the same cell, the larger ends a little further out.
		const nearest, spread = 0.4, 0.2
		areas[i] = plane.outline(grids[i], nearest+spread*float64(i+1)/float64(len(limits)+1))
	}
	return areas, ctx.Err()
}

// plane is the flat coordinates in which areas are drawn. On the Earth they are
// degrees of latitude, with x counted from the nearer side of the antimeridian.
type plane struct {
	onEarth bool
	origin  Point
	xScale  float64
	unit    float64 // the size of an area that is one point and has no road to go by
}

// project moves the network to the plane around its first place.
func (n *Network) project() plane {
	first := n.Places[0].Point
	p := plane{origin: first, xScale: 1, unit: 1}
	if n.OnEarth {
		const nearPole, tenMetres = 0.01, 10 / geo.MetresPerDegree
		p = plane{onEarth: true, origin: Point{math.Copysign(180, first[0]), 0}, unit: tenMetres}
		p.xScale = max(math.Cos(first[1]*math.Pi/180), nearPole)
	}
	move := func(point *Point) {
		if n.OnEarth {
			point[0] = first[0] + geo.WrapLongitude(point[0]-first[0])
		}
		*point = Point{(point[0] - p.origin[0]) * p.xScale, point[1] - p.origin[1]}
	}
	for i := range n.Places {
		move(&n.Places[i].Point)
	}
	for _, road := range n.Roads {
		for i := range road.Course {
			move(&road.Course[i])
		}
	}
	return p
}

// outline returns a grid's area in the network's own coordinates. On the Earth it is
// cut at the antimeridian, as RFC 7946 asks.
func (p plane) outline(g *grid, crossing float64) []Polygon {
	if !p.onEarth {
		return p.restore(g.trace(0, g.width, crossing), g.cell, p.origin[0])
	}
	cut := min(max(-g.left, 0), g.width)
	return append(p.restore(g.trace(0, cut, crossing), g.cell, 180), p.restore(g.trace(cut, g.width, crossing), g.cell, -180)...)
}

// restore undoes project, in place, and drops the digits that mean nothing.
func (p plane) restore(polygons []Polygon, cell, xOrigin float64) []Polygon {
	const digitsInCell = 4 // They keep the outlines of a hundred limits apart.
	scale := math.Pow(10, digitsInCell-math.Floor(math.Log10(cell)))
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i, point := range ring {
				ring[i] = Point{math.Round((point[0]/p.xScale+xOrigin)*scale) / scale, math.Round((point[1]+p.origin[1])*scale) / scale}
			}
		}
	}
	return polygons
}
