// Package snap finds where a point joins a graph: at the nearest vertex, or at its
// foot on the nearest edge. Any goroutine may use a Locator.
package snap

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Errors, for errors.Is.
var (
	ErrNoCoordinates = errors.New("the graph has no coordinates")
	ErrTooFar        = errors.New("too far from the graph")
)

// What counts as near. A short way is shortArcs mean arcs, and on the Earth at least
// shortMetres. By default a point may move that far, or reachShare of the graph's extent.
const (
	shortArcs   = 5
	shortMetres = 2000
	reachShare  = 1.0 / 20
)

// Locator finds places near points on a graph and its versions. It indexes the vertices,
// or the edges, when it is first asked for one.
type Locator struct {
	graph    *layout.Graph
	vertices func() *vertexIndex
	edges    func() *edgeIndex
	short    func() float64
	extent   func() float64
	// added indexes what the last version that had more than graph has added to it.
	added atomic.Pointer[additions]
}

// Snap is a place near a point.
type Snap struct {
	Place layout.Ref
	// Distance is the straight line from the point: metres on the Earth, and
	// otherwise in the unit of the coordinates.
	Distance float64
}

// Query says what a point may snap to.
type Query struct {
	// Graph is the version whose edges count.
	Graph   *layout.Graph
	ToEdges bool
	// Limit is the farthest that the point may move, if Limited.
	Limit   float64
	Limited bool

	// Bearing applies only with ToEdges.
	Bearing *Bearing
	// Accept, if not nil, says which places will do, with ToEdges or for MainlandVertex.
	Accept func(layout.Ref) bool
}

// New returns a Locator for g and the versions that are made from it.
func New(g *layout.Graph) (*Locator, error) {
	if g.Part.Count > 0 && g.Geometry.Dims > 0 {
		return nil, fmt.Errorf("points cannot be snapped on %v; give vertex ids", g.Part)
	}
	if !slices.ContainsFunc(g.Geometry.Coords, func(x float64) bool { return !math.IsNaN(x) }) {
		return nil, ErrNoCoordinates
	}
	l := &Locator{graph: g}
	l.vertices = sync.OnceValue(func() *vertexIndex { return newVertexIndex(g, 0) })
	l.edges = sync.OnceValue(func() *edgeIndex { return newEdgeIndex(g, 0, 0) })
	l.extent = sync.OnceValue(func() float64 { return extent(g) })
	l.short = sync.OnceValue(l.measureShortWay)
	return l, nil
}

// additions indexes the vertices and edges that a version has beyond a Locator's graph.
type additions struct {
	version  *layout.Graph
	vertices func() *vertexIndex
	edges    func() *edgeIndex
}

// additionsOf returns nil if a version has added nothing.
func (l *Locator) additionsOf(version *layout.Graph) *additions {
	if version.Topology == l.graph.Topology {
		return nil
	}
	if a := l.added.Load(); a != nil && a.version.Topology == version.Topology {
		return a
	}
	first := uint32(l.graph.Vertices)
	a := &additions{version: version}
	a.vertices = sync.OnceValue(func() *vertexIndex { return newVertexIndex(version, first) })
	a.edges = sync.OnceValue(func() *edgeIndex { return newEdgeIndex(version, first, l.graph.Topology.LastEdge()+1) })
	l.added.Store(a)
	return a
}

// Prepare builds an index now, so that the first point need not wait for it.
func (l *Locator) Prepare(toEdges bool) {
	if toEdges && l.graph.Geometry.Dims == 2 {
		l.edges()
	} else {
		l.vertices()
	}
}

// Nearest returns from 1 to k places for a point, best first. For a point that is too
// far the error wraps ErrTooFar, and says if its coordinates look swapped.
func (l *Locator) Nearest(point []float64, k int, q Query) ([]Snap, error) {
	dims := l.graph.Geometry.Dims
	switch {
	case k < 1:
		return nil, fmt.Errorf("cannot list %d nearest vertices; ask for at least 1", k)
	case len(point) != dims:
		return nil, fmt.Errorf("point %v has %d coordinates, but the graph's vertices have %d", point, len(point), dims)
	case slices.ContainsFunc(point, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return nil, fmt.Errorf("point %v is not finite", point)
	case q.ToEdges && dims != 2:
		return nil, fmt.Errorf("points snap to edges only in two dimensions, and the graph has %d", dims)
	}
	found := l.search(point, k, q)
	if len(found) > 0 && l.reaches(found[0].Distance, q) {
		return found, nil
	}
	if q.ToEdges && q.Graph.Metric.Changed() > 0 {
		// If only closed edges are near, the point is no mistake: it has no route.
		q.Graph = q.Graph.Restored()
		return l.Nearest(point, k, q)
	}
	return nil, l.tooFar(point, q)
}

// Best returns the best place for a point that Nearest has accepted, if the query allows any.
func (l *Locator) Best(point []float64, q Query) (Snap, bool) {
	found := l.search(point, 1, q)
	if len(found) == 0 {
		return Snap{}, false
	}
	return found[0], true
}

// search returns up to k places within any limit of the query; none for a point that
// is not on the Earth.
func (l *Locator) search(point []float64, k int, q Query) []Snap {
	if !l.isValid(point) {
		return nil
	}
	added := l.additionsOf(q.Graph)
	if !q.ToEdges {
		found := l.vertices().search(point, k, q.Graph)
		if added != nil {
			found = nearestOf(k, append(found, added.vertices().search(point, k, q.Graph)...))
		}
		return slices.DeleteFunc(found, func(s Snap) bool { return q.Limited && s.Distance > q.Limit })
	}
	s := newEdgeSearch(point, k, q, l.edges().shunned)
	s.searchIndex(l.edges())
	if added != nil {
		s.searchIndex(added.edges())
	}
	return s.results()
}

func (l *Locator) onEarth() bool { return l.graph.Geometry.Metric == geo.GreatCircle }

func (l *Locator) isValid(point []float64) bool {
	return !l.onEarth() || math.Abs(point[0]) <= 180 && math.Abs(point[1]) <= 90
}

// reaches puts off measuring the graph until a point is not plainly near.
func (l *Locator) reaches(distance float64, q Query) bool {
	plainlyNear := !q.Limited && l.onEarth() && distance <= shortMetres
	return plainlyNear || distance <= l.limit(q)
}

func (l *Locator) limit(q Query) float64 {
	if q.Limited {
		return q.Limit
	}
	return max(l.ShortWay(), reachShare*l.extent())
}

// ShortWay returns a distance that is small beside the graph's arcs.
func (l *Locator) ShortWay() float64 { return l.short() }

func (l *Locator) measureShortWay() float64 {
	short := shortArcs * meanLine(l.graph)
	if short == 0 {
		short = l.extent()
	}
	if l.onEarth() {
		return max(short, shortMetres)
	}
	return short
}

func (l *Locator) tooFar(point []float64, q Query) error {
	kind, unit, swapped := "vertex", "", "x and y look swapped"
	if q.ToEdges {
		kind = "edge"
	}
	rounded := func(distance float64) float64 { return distance }
	if l.onEarth() {
		unit = " m"
		swapped = "latitude and longitude look swapped; a point is longitude, then latitude"
		rounded = math.Round
	}
	unlimited := q
	unlimited.Limited = false
	found := l.search(point, 1, unlimited)
	cause := "no edge runs in its direction"
	if !l.isValid(point) {
		cause = "it is not a longitude and a latitude"
	} else if len(found) > 0 {
		cause = fmt.Sprintf("the nearest %s is %.8g%s away, and the limit is %.8g%[3]s",
			kind, rounded(found[0].Distance), unit, rounded(l.limit(q)))
	}
	if len(point) == 2 {
		mirror := l.search([]float64{point[1], point[0]}, 1, q)
		if len(mirror) > 0 && l.reaches(mirror[0].Distance, q) {
			cause += "; " + swapped
		}
	}
	if system := l.graph.Origin.Projection; system != "" {
		cause += fmt.Sprintf("; the graph is projected, in %s: give points as x,y in that system", system)
	}
	return fmt.Errorf("point %v is %w: %s", point, ErrTooFar, cause)
}

// extent returns the diagonal of the box around the vertices.
func extent(g *layout.Graph) float64 {
	var low, high, point []float64
	for v := range uint32(g.Vertices) {
		if !hasPlace(g, v) {
			continue
		}
		point = embed(point[:0], g, g.Geometry.Point(v))
		if low == nil {
			low, high = slices.Clone(point), slices.Clone(point)
		}
		for axis, x := range point {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	return geo.EuclideanLength(low, high)
}

func hasPlace(g *layout.Graph, v uint32) bool { return !math.IsNaN(g.Geometry.Point(v)[0]) }

// meanLine returns the mean straight length of the arcs of a sample of vertices.
func meanLine(g *layout.Graph) float64 {
	const sampleBits = 16
	var sum, count float64
	for v := 0; v < g.Vertices; v += g.Vertices>>sampleBits + 1 {
		for _, head := range g.Topology.Out.Neighbours(uint32(v)) {
			if line := g.Geometry.Line(uint32(v), head); line > 0 { // not NaN
				sum += line
				count++
			}
		}
	}
	return sum / max(count, 1)
}
