package service

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/internal/road/snap"
)

// What a point may snap to.
const (
	SnapToEdge   = "edge"
	SnapToVertex = "vertex"
)

const (
	// farMetres is a snap to an edge that earns a warning: few doors are as far from a road.
	farMetres = 250
	// farShare of a short way is one mean arc, which is far for any other snap.
	farShare = 0.2
)

// Snapping says how points are put on the graph. The zero Snapping is the defaults.
type Snapping struct {
	// SnapTo is SnapToEdge, SnapToVertex, or "" for what suits the graph.
	SnapTo string
	// MaxSnap, if not nil, is the farthest that a point may move.
	MaxSnap *float64
	// Bearing, if not nil, is the direction of travel at a point that snaps to an edge.
	Bearing *snap.Bearing
}

// snapper puts points on a graph and its versions. Every point that a user gives
// passes through this file.
type snapper struct {
	locator func() (*snap.Locator, error)
}

func newSnapper(g *layout.Graph) *snapper {
	return &snapper{sync.OnceValues(func() (*snap.Locator, error) {
		locator, err := snap.New(g)
		if errors.Is(err, graph.ErrNoCoordinates) {
			return nil, fmt.Errorf("cannot snap a point: %w; give them with --coords", err)
		}
		return locator, err
	})}
}

// SnapsToEdges reports whether points snap along edges.
func (q *Query) SnapsToEdges() bool { return q.toEdges(layout.Of(q.Graph)) }

func (how Snapping) toEdges(g *layout.Graph) bool {
	return how.SnapTo == SnapToEdge || how.SnapTo == "" && g.Rules != nil && g.Rules.SnapToEdges
}

func (how Snapping) query(g *layout.Graph) snap.Query {
	q := snap.Query{Graph: g, ToEdges: how.toEdges(g), Bearing: how.Bearing}
	if how.MaxSnap != nil {
		q.Limit, q.Limited = *how.MaxSnap, true
	}
	return q
}

// prepareSnapping builds now what the first point would wait for.
func (q *Query) prepareSnapping() error {
	locator, err := q.snapper.locator()
	if errors.Is(err, graph.ErrNoCoordinates) {
		return nil
	}
	if err != nil {
		return err
	}
	locator.Prepare(q.SnapsToEdges())
	_, err = q.islands()
	return err
}

// Snap returns the place for a point.
func (q *Query) Snap(point ...float64) (Place, error) { return q.SnapWith(q.Snapping, "", point...) }

// SnapWith is Snap for a point with rules of its own, and perhaps a name.
func (q *Query) SnapWith(how Snapping, name string, point ...float64) (Place, error) {
	defer runtime.KeepAlive(q.Graph)
	p, err := q.endAt(how, name, point)
	q.warnIfFar(how, &p, point)
	return p, err
}

// endAt is SnapWith without a warning.
func (q *Query) endAt(how Snapping, name string, point []float64) (Place, error) {
	p, err := q.nearestPlace(how, name, point)
	if err == nil {
		p.Island, err = q.islandOf(how, &p, point)
	}
	if canLand(&p) && q.alwaysLands(how) {
		goAshore(&p)
	}
	return p, err
}

// nearestPlace is endAt for a point that is no end of a route, so that islands do not matter.
func (q *Query) nearestPlace(how Snapping, name string, point []float64) (Place, error) {
	nearest, err := q.Near(how, 1, point...)
	if err != nil {
		return Place{Name: name, IsPoint: true}, err
	}
	p := nearest[0]
	p.Name = name
	return p, nil
}

func (q *Query) warnIfFar(how Snapping, p *Place, point []float64) {
	if q.Warner != nil && how.MaxSnap == nil && p.Snap > 0 && p.Snap > q.far(how) {
		q.Warner.far(fmt.Sprintf("%s is %s from the graph", pointName(p.Name, point), q.SnapText(p.Snap)))
	}
}

// PrepareSnaps indexes the edges of a map and finds its islands now, if points will
// snap to edges.
func (q *Query) PrepareSnaps() {
	if g := layout.Of(q.Graph); q.SnapsToEdges() && g.Vertices > 0 {
		_, _ = q.Near(q.Snapping, 1, g.Coordinates(0)...) // A point that needs either meets any error again.
		_, _ = q.islands()
	}
}

// Near returns up to k places for a point, best first, on islands or not.
func (q *Query) Near(how Snapping, k int, point ...float64) ([]Place, error) {
	defer runtime.KeepAlive(q.Graph)
	locator, err := q.snapper.locator()
	if err != nil {
		return nil, err
	}
	snaps, err := locator.Nearest(point, k, how.query(layout.Of(q.Graph)))
	places := make([]Place, len(snaps))
	for i, s := range snaps {
		places[i] = Place{Vertex: graph.Vertex(s.Place), IsPoint: true, Snap: s.Distance}
	}
	return places, err
}

// far returns the longest snap that needs no warning. The locator must have been made.
func (q *Query) far(how Snapping) float64 {
	if q.OnEarth() && how.toEdges(layout.Of(q.Graph)) {
		return farMetres
	}
	locator, _ := q.snapper.locator()
	return farShare * locator.ShortWay()
}

// SnapText words how far a point is from the graph.
func (q *Query) SnapText(distance float64) string {
	if q.OnEarth() {
		return fmt.Sprintf("%.0f m", math.Round(distance))
	}
	return fmt.Sprintf("%.3g", distance)
}

// pointName returns what a message calls a point.
func pointName(name string, point []float64) string {
	numbers := make([]string, len(point))
	for i, x := range point {
		numbers[i] = strconv.FormatFloat(x, 'f', -1, 64)
	}
	written := "@" + strings.Join(numbers, ",")
	if name == "" {
		return "point " + written
	}
	return fmt.Sprintf("point %s (%s)", text.Quote(name), written)
}

// Warner tells a user of the points that are far away, moved or cut off. It says each
// thing once, and only so many of a kind. Any goroutine may use it.
type Warner struct {
	say   func(string)
	mutex sync.Mutex
	kinds [2]warnings
}

// warnings is those of one kind.
type warnings struct {
	most    int
	summary string // a format for the number that were left out
	said    []string
	unsaid  int
}

// NewWarner returns a Warner that calls say.
func NewWarner(say func(string)) *Warner {
	// A list may have thousands of far points, and the answers show each one's snap.
	// Nothing else tells which end of a pair is cut off.
	const mostFar, mostCutOff = 10, 1000
	return &Warner{say: say, kinds: [...]warnings{
		{most: mostFar, summary: "%d more points moved far; see source_snap and target_snap, or set a limit with --max-snap"},
		{most: mostCutOff, summary: "points were cut off %d more times"},
	}}
}

func (w *Warner) far(message string)    { w.warn(&w.kinds[0], message) }
func (w *Warner) cutOff(message string) { w.warn(&w.kinds[1], message) }

func (w *Warner) warn(kind *warnings, message string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	switch {
	case slices.Contains(kind.said, message):
	case len(kind.said) == kind.most:
		kind.unsaid++
	default:
		kind.said = append(kind.said, message)
		w.say(message)
	}
}

// Finish counts the warnings that were left out.
func (w *Warner) Finish() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, kind := range w.kinds {
		if kind.unsaid > 0 {
			w.say(fmt.Sprintf(kind.summary, kind.unsaid))
		}
	}
}
