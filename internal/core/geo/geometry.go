// Package geo holds the coordinates of vertices, and measures straight lines
// between them. Any goroutine may read a Geometry.
package geo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// EarthRadius is the mean radius of the Earth in metres.
const EarthRadius = 6371008.8

// Metric is a way to measure the straight line between two points.
type Metric uint8

// The metrics. Snapshots store these numbers.
const (
	Euclidean   Metric = iota
	GreatCircle        // longitude and latitude in degrees; lengths in metres
	Octile             // a grid with diagonal steps of √2
)

// String returns the metric's name.
func (m Metric) String() string { return [...]string{"euclidean", "great-circle", "octile"}[m] }

// Geometry is the vertices' coordinates, and the lower bound that they give.
type Geometry struct {
	Metric Metric
	Dims   int       // 0 without coordinates
	Coords []float64 // Dims for each index; NaN where a vertex has none
	// Scale × Line(u, v) is a consistent lower bound on the distance: Scale is
	// the least weight ÷ line of any arc, less a margin for rounding.
	Scale float64
	// Stretch is the total weight ÷ the total line of the arcs.
	Stretch float64
}

// ScaleMargin outweighs the rounding in Line, which is below 1e-13 of it.
const ScaleMargin = 1 - 1e-12

// Point returns the coordinates of v.
func (g *Geometry) Point(v uint32) []float64 {
	return g.Coords[int(v)*g.Dims : (int(v)+1)*g.Dims]
}

// CheckPoint says what keeps a point from being the coordinates of a vertex, if anything.
func (g *Geometry) CheckPoint(point []float64) error {
	switch {
	case g.Dims == 0:
		return errors.New("it has coordinates, but the graph has none")
	case len(point) != g.Dims:
		return fmt.Errorf("it has %d coordinates, but the graph's vertices have %d", len(point), g.Dims)
	case !Complete(point):
		return fmt.Errorf("the coordinates %v are not finite, or too large", point)
	case g.Metric == GreatCircle && (math.Abs(point[0]) > 180 || math.Abs(point[1]) > 90):
		return fmt.Errorf("%v, %v is not a longitude and a latitude", point[0], point[1])
	}
	return nil
}

// Grown returns the geometry with further vertices at the given points. A nil
// point is a vertex without coordinates, which leaves the graph with no bound.
func (g Geometry) Grown(points [][]float64) Geometry {
	if g.Dims == 0 {
		return g
	}
	coords := column.Large[float64](len(g.Coords) + len(points)*g.Dims)[:0]
	coords = append(coords, g.Coords...)
	for _, point := range points {
		if point == nil {
			point = slices.Repeat([]float64{math.NaN()}, g.Dims)
			g.Scale = 0
		}
		coords = append(coords, point...)
	}
	g.Coords = coords
	return g
}

// Quality is the share of the arcs' weight that the bound accounts for: 1 if
// it is exact along arcs, 0 if it is useless.
func (g *Geometry) Quality() float64 {
	if g.Scale == 0 {
		return 0
	}
	return g.Scale / g.Stretch
}

// Line returns the straight line between two vertices. It obeys the triangle
// inequality.
func (g *Geometry) Line(u, v uint32) float64 {
	p, q := g.Point(u), g.Point(v)
	switch g.Metric {
	case GreatCircle:
		return OnSphere(p[0], p[1]).Arc(OnSphere(q[0], q[1]))
	case Octile:
		return OctileLength(p[0]-q[0], p[1]-q[1])
	}
	return EuclideanLength(p, q)
}

// EuclideanLength returns the distance between two points.
func EuclideanLength(p, q []float64) float64 {
	var sum float64
	for i, x := range p {
		sum += (x - q[i]) * (x - q[i])
	}
	return math.Sqrt(sum)
}

// OctileLength returns the length of a walk on an open grid.
func OctileLength(dx, dy float64) float64 {
	dx, dy = math.Abs(dx), math.Abs(dy)
	return math.Sqrt2/2*(dx+dy) + (1-math.Sqrt2/2)*math.Abs(dx-dy)
}

// Haversine returns the metres between two points on the Earth.
func Haversine(lon1, lat1, lon2, lat2 float64) float64 {
	const radians = math.Pi / 180
	a, b := math.Sin((lat2-lat1)*radians/2), math.Sin((lon2-lon1)*radians/2)
	return 2 * EarthRadius * math.Asin(min(1, math.Sqrt(a*a+math.Cos(lat1*radians)*math.Cos(lat2*radians)*b*b)))
}

// Direction is a point on the unit sphere.
type Direction struct{ x, y, z float64 }

// OnSphere returns the point at a longitude and latitude.
func OnSphere(lon, lat float64) Direction {
	sin, cos := sincos(lon * (math.Pi / 360))
	z, ring := sincos(lat * (math.Pi / 180))
	return Direction{ring * (cos*cos - sin*sin), ring * 2 * sin * cos, z}
}

// sincos is math.Sincos without branches, good to 1e-13 between ±π/2. It sums the Taylor
// series, whose divisors are factorials, in groups that the processor can overlap.
func sincos(x float64) (sin, cos float64) {
	a := x * x
	b := a * a
	c := b * b
	sin = x * ((1 - a*(1.0/6)) + b*(1.0/120-a*(1.0/5040)) +
		c*((1.0/362880-a*(1.0/39916800))+b*(1.0/6227020800-a*(1.0/1307674368000))+c*(1.0/355687428096000)))
	cos = (1 - a*(1.0/2)) + b*(1.0/24-a*(1.0/720)) +
		c*((1.0/40320-a*(1.0/3628800))+b*(1.0/479001600-a*(1.0/87178291200))+c*(1.0/20922789888000-a*(1.0/6402373705728000)))
	return sin, cos
}

// Arc returns the great-circle metres from p to q, from below: it keeps two
// terms of the arcsine, which is short by 3 parts in a million at 1,000 km.
// What is kept is concave in the angle, so it is still a metric.
func (p Direction) Arc(q Direction) float64 {
	x, y, z := p.x-q.x, p.y-q.y, p.z-q.z
	chord2 := x*x + y*y + z*z
	return math.Sqrt(chord2) * (EarthRadius + EarthRadius/24*chord2)
}

// MaxCoordinate is small enough to square.
const MaxCoordinate = 1e150

// Complete reports whether every coordinate is there, and is within MaxCoordinate.
func Complete(coords []float64) bool {
	return !slices.ContainsFunc(coords, func(x float64) bool { return !(math.Abs(x) < MaxCoordinate) })
}
