package graph

import (
	"fmt"
	"runtime"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/snap"
)

// Errors of a Locator, for errors.Is.
var (
	// ErrNoCoordinates means that no vertex of the graph has coordinates.
	ErrNoCoordinates = snap.ErrNoCoordinates
	// ErrTooFar means a point that is not near the graph.
	ErrTooFar = snap.ErrTooFar
)

// Locator finds the vertices and edges near a point. A point has as many numbers as
// the graph's coordinates; a geographic one is longitude, then latitude. Any number
// of goroutines may use a Locator, and its vertices serve for every version of its
// graph. Snap and Nearest know nothing of later changes.
//
// Below, "a short way" is five times the mean straight length of an arc, and on the
// Earth at least 2 km. A point is too far from the graph if its distance is over both
// a short way and a twentieth of the graph's extent.
type Locator struct {
	graph *layout.Graph
	index *snap.Locator
}

// Snap is a vertex near a point.
type Snap struct {
	Vertex Vertex
	// Distance is the straight line from the point: metres on a geographic
	// graph, and otherwise in the unit of the coordinates.
	Distance float64
}

// NewLocator returns a Locator for g. The first point takes time O(n log n + m), to
// index the graph. The error is ErrNoCoordinates.
func NewLocator(g *Graph) (*Locator, error) {
	defer runtime.KeepAlive(g)
	arrays := layout.Of(g)
	if arrays == nil {
		return nil, layout.ErrNoGraph
	}
	index, err := snap.New(arrays)
	if err != nil {
		return nil, err
	}
	return &Locator{arrays, index}, nil
}

// Snap returns the vertex at which to start or end a route for a point. That
// is the nearest one, unless it lies on an island and the rest of the graph is
// only a short way farther. An island is a strongly connected component with at
// most 1,000 vertices and at most half as many as the largest, such as a car
// park with no way out. For a point that is too far the error wraps ErrTooFar,
// and says if its coordinates look swapped.
func (l *Locator) Snap(point ...float64) (Snap, error) {
	defer runtime.KeepAlive(l)
	nearest, err := l.index.Nearest(point, 1, snap.Query{Graph: l.graph})
	if err != nil {
		return Snap{}, err
	}
	if mainland, isNear := l.index.MainlandVertex(point, nearest[0], snap.Query{Graph: l.graph}); isNear {
		return public(mainland), nil
	}
	return public(nearest[0]), nil
}

// Nearest returns up to k vertices, nearest first, on islands or not. It
// refuses the points that Snap refuses.
func (l *Locator) Nearest(k int, point ...float64) ([]Snap, error) {
	defer runtime.KeepAlive(l)
	nearest, err := l.index.Nearest(point, k, snap.Query{Graph: l.graph})
	if err != nil {
		return nil, err
	}
	found := make([]Snap, len(nearest))
	for i, s := range nearest {
		found[i] = public(s)
	}
	return found, nil
}

// SnapToEdge returns the place nearest to a point on any edge that is open in a version
// of the Locator's graph, on an island or not. The Vertex is a point along that edge,
// unless the place is one of its ends. On a map, a motorway, tunnel or ferry gives way to
// an ordinary road that is about as near. The graph must have two dimensions.
func (l *Locator) SnapToEdge(version *Graph, point ...float64) (Snap, error) {
	defer runtime.KeepAlive(l)
	defer runtime.KeepAlive(version)
	arrays := layout.Of(version)
	if arrays == nil || arrays.Tag != l.graph.Tag {
		return Snap{}, fmt.Errorf("%w: SnapToEdge needs a version of the locator's graph", layout.ErrBadOption)
	}
	nearest, err := l.index.Nearest(point, 1, snap.Query{Graph: arrays, ToEdges: true})
	if err != nil {
		return Snap{}, err
	}
	return public(nearest[0]), nil
}

func public(s snap.Snap) Snap { return Snap{Vertex(s.Place), s.Distance} }
