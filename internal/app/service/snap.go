package service

import (
	"errors"
	"fmt"
	"sync"

	"github.com/ppsp-pipe/ppsp/graph"
)

// snapper puts points on a graph and its versions. Every point that a user gives
// passes through this file.
type snapper struct {
	graph *graph.Graph // as it was loaded
	// locator indexes the coordinates when it is first called.
	locator func() (*graph.Locator, error)
}

func newSnapper(g *graph.Graph) *snapper {
	return &snapper{graph: g, locator: sync.OnceValues(func() (*graph.Locator, error) {
		locator, err := graph.NewLocator(g)
		if errors.Is(err, graph.ErrNoCoordinates) {
			return nil, fmt.Errorf("cannot snap a point: %w; give them with --coords", err)
		}
		return locator, err
	})}
}

// Snap returns the place for a point, preferring the main network to an island.
func (q *Query) Snap(point ...float64) (Place, error) {
	locator, err := q.snapper.locator()
	if err != nil {
		return Place{IsPoint: true}, err
	}
	snap, err := locator.Snap(point...)
	return snapped(snap), err
}

// Near returns up to k places for a point, nearest first, on islands or not.
func (q *Query) Near(k int, point ...float64) ([]Place, error) {
	locator, err := q.snapper.locator()
	if err != nil {
		return nil, err
	}
	snaps, err := locator.Nearest(k, point...)
	places := make([]Place, len(snaps))
	for i, snap := range snaps {
		places[i] = snapped(snap)
	}
	return places, err
}

func snapped(snap graph.Snap) Place {
	return Place{Vertex: snap.Vertex, IsPoint: true, Snap: snap.Distance}
}
