package graph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
)

// Errors of a Locator, for errors.Is.
var (
	// ErrNoCoordinates means that no vertex of the graph has coordinates.
	ErrNoCoordinates = errors.New("the graph has no coordinates")
	// ErrTooFar means a point that is not near any vertex.
	ErrTooFar = errors.New("too far from the graph")
)

// What counts as near, and as tiny. See Locator.
const (
	nearArcs     = 5
	nearMetres   = 2000
	reachShare   = 1.0 / 20
	islandAtMost = 1000
)

// Locator finds the vertices near a point. A point has as many numbers as the
// graph's coordinates; a geographic one is longitude, then latitude. Any number
// of goroutines may use a Locator, and its vertices serve for every version of
// its graph. It knows nothing of later closures.
//
// Five times the mean straight length of an arc, and on the Earth at least
// 2 km, is a short way. A point is too far when the nearest vertex is beyond
// both a short way and a twentieth of the graph's extent.
type Locator struct {
	dims          int
	geographic    bool
	short, reach  float64
	main, islands vertexSet
}

// Snap is a vertex near a point.
type Snap struct {
	Vertex Vertex
	// Distance is the straight line from the point: metres on a geographic
	// graph, and otherwise in the unit of the coordinates.
	Distance float64
}

// vertexSet is a spatial index of some vertices.
type vertexSet struct {
	vertices []Vertex
	tree     *spatial.Tree
}

// NewLocator indexes the vertices of g that have coordinates, in time
// O(n log n + m). The error is ErrNoCoordinates.
func NewLocator(g *Graph) (*Locator, error) {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	if arrays == nil {
		return nil, layout.ErrNoGraph
	}
	geometry := &arrays.Geometry
	if geometry.Dims == 0 {
		return nil, ErrNoCoordinates
	}
	if arrays.Part.Count > 0 { // Islands are found by their arcs.
		return nil, fmt.Errorf("points cannot be snapped on %v; give vertex ids", arrays.Part)
	}
	l := &Locator{dims: geometry.Dims, geographic: geometry.Metric == geo.GreatCircle}
	sizes := arrays.StrongSizes()
	var largest uint32
	for _, size := range sizes {
		largest = max(largest, size)
	}
	var main, islands []float64
	for v := range uint32(arrays.Vertices) {
		if math.IsNaN(geometry.Point(v)[0]) {
			continue
		}
		set, coords := &l.main, &main
		if sizes[v] <= min(islandAtMost, largest/2) {
			set, coords = &l.islands, &islands
		}
		set.vertices, *coords = append(set.vertices, Vertex(arrays.Ref(v))), l.embed(*coords, geometry.Point(v))
	}
	if len(main)+len(islands) == 0 {
		return nil, ErrNoCoordinates
	}
	space := len(l.embed(nil, make([]float64, l.dims)))
	l.main.tree, l.islands.tree = spatial.New(main, space), spatial.New(islands, space)

	size := extent(space, main, islands)
	if l.short = nearArcs * meanLine(arrays); l.short == 0 {
		l.short = size
	}
	if l.geographic {
		l.short = max(l.short, nearMetres)
	}
	l.reach = max(l.short, reachShare*size)
	return l, nil
}

// Snap returns the vertex at which to start or end a route for a point. That
// is the nearest one, unless it lies on an island and the rest of the graph is
// only a short way farther. An island is a strongly connected component with at
// most 1,000 vertices and at most half as many as the largest, such as a car
// park with no way out. For a point that is too far the error wraps ErrTooFar,
// and says if its coordinates look swapped.
func (l *Locator) Snap(point ...float64) (Snap, error) {
	nearest, err := l.Nearest(1, point...)
	if err != nil {
		return Snap{}, err
	}
	if main := l.search(point, 1, l.main); len(main) > 0 && main[0].Distance <= nearest[0].Distance+l.short {
		return main[0], nil
	}
	return nearest[0], nil
}

// Nearest returns up to k vertices, nearest first, on islands or not. It
// refuses the points that Snap refuses.
func (l *Locator) Nearest(k int, point ...float64) ([]Snap, error) {
	if k < 1 {
		return nil, fmt.Errorf("cannot list %d nearest vertices; ask for at least 1", k)
	}
	if len(point) != l.dims {
		return nil, fmt.Errorf("point %v has %d coordinates, but the graph's vertices have %d", point, len(point), l.dims)
	}
	if slices.ContainsFunc(point, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return nil, fmt.Errorf("point %v is not finite", point)
	}
	found := l.search(point, k, l.main, l.islands)
	if !l.reaches(found) {
		return nil, l.tooFar(point, found)
	}
	return found, nil
}

func (l *Locator) reaches(found []Snap) bool { return len(found) > 0 && found[0].Distance <= l.reach }

func (l *Locator) tooFar(point []float64, found []Snap) error {
	cause, unit, hint := "it is not a longitude and a latitude", "", "x and y look swapped"
	if l.geographic {
		unit, hint = " m", "latitude and longitude look swapped; a point is longitude, then latitude"
	}
	if len(found) > 0 {
		cause = fmt.Sprintf("the nearest vertex is %.8g%s away, and the limit is %.8g%[2]s",
			l.rounded(found[0].Distance), unit, l.rounded(l.reach))
	}
	if l.dims == 2 && l.reaches(l.search([]float64{point[1], point[0]}, 1, l.main, l.islands)) {
		cause += "; " + hint
	}
	return fmt.Errorf("point %v is %w: %s", point, ErrTooFar, cause)
}

func (l *Locator) rounded(distance float64) float64 {
	if l.geographic {
		return math.Round(distance)
	}
	return distance
}

// search returns the k nearest vertices of the sets; none for a point that is
// not on the Earth.
func (l *Locator) search(point []float64, k int, sets ...vertexSet) []Snap {
	if l.geographic && (math.Abs(point[0]) > 180 || math.Abs(point[1]) > 90) {
		return nil
	}
	var found []Snap
	query := l.embed(nil, point)
	for _, set := range sets {
		for _, near := range set.tree.Nearest(query, k) {
			if l.geographic {
				near.Distance = 2 * geo.EarthRadius * math.Asin(min(1, near.Distance/(2*geo.EarthRadius)))
			}
			found = append(found, Snap{set.vertices[near.Point], near.Distance})
		}
	}
	slices.SortStableFunc(found, func(a, b Snap) int { return cmp.Compare(a.Distance, b.Distance) })
	return found[:min(k, len(found))]
}

// embed appends the point in a space where nearness is Euclidean.
func (l *Locator) embed(dst, point []float64) []float64 {
	if l.geographic {
		return spatial.AppendOnSphere(dst, point[0], point[1], geo.EarthRadius)
	}
	return append(dst, point...)
}

// extent returns the diagonal of the box around some lists of points.
func extent(dims int, lists ...[]float64) float64 {
	low, high := slices.Repeat([]float64{math.Inf(1)}, dims), slices.Repeat([]float64{math.Inf(-1)}, dims)
	for _, coords := range lists {
		for point := range slices.Chunk(coords, dims) {
			for axis, x := range point {
				low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
			}
		}
	}
	return geo.EuclideanLength(low, high)
}

// meanLine returns the mean straight length of the arcs of a sample of vertices.
func meanLine(g *layout.Graph) float64 {
	var sum, count float64
	for v := 0; v < g.Vertices; v += g.Vertices>>16 + 1 {
		row := g.Out.Row(uint32(v))
		for _, head := range row.Heads[row.Start:row.End] {
			if line := g.Geometry.Line(uint32(v), head); line > 0 { // not NaN
				sum, count = sum+line, count+1
			}
		}
	}
	return sum / max(count, 1)
}
