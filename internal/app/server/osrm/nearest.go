package osrm

import (
	"context"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

type waypoint struct {
	Name     string    `json:"name" doc:"Empty: the graph keeps no street names"`
	Location orb.Point `json:"location"`
	Distance float64   `json:"distance"`
	Nodes    []int64   `json:"nodes,omitempty" doc:"From nearest: the vertex and a neighbour, if their ids are numbers"`
}

type nearestResponse struct {
	Outcome
	Waypoints []waypoint `json:"waypoints,omitempty"`
}

func answerNearest(_ context.Context, q *request) (response, error) {
	if len(q.points) != 1 {
		return nil, failf("InvalidOptions", "the nearest service takes one coordinate, not %d", len(q.points))
	}
	if err := q.CheckPaths(q.number, "results"); err != nil {
		return nil, err
	}
	snaps, err := q.near(0, q.number)
	if err != nil || q.skipWaypoints {
		return &nearestResponse{}, err
	}
	waypoints := make([]waypoint, len(snaps))
	for i, snap := range snaps {
		segment := []graph.Vertex{snap.Vertex, snap.Vertex}
		for arc := range q.Graph.Arcs(snap.Vertex) {
			segment[1] = arc.Head
			break
		}
		waypoints[i] = q.waypoint(snap)
		waypoints[i].Nodes, _ = q.nodes(segment) // left out if the ids are text
	}
	return &nearestResponse{Waypoints: waypoints}, nil
}

// near returns from 1 to k vertices within the radius of point i.
func (q *request) near(i, k int) ([]service.Place, error) {
	snaps, err := q.Near(k, q.points[i][:]...)
	if err != nil {
		return nil, failf("NoSegment", "Could not find a matching segment for coordinate %d: %v", i, err)
	}
	for len(snaps) > 0 && snaps[len(snaps)-1].Snap > q.radius(i) {
		snaps = snaps[:len(snaps)-1]
	}
	if len(snaps) == 0 {
		return nil, failf("NoSegment", "Could not find a matching segment for coordinate %d: no vertex is within %g m", i, q.radius(i))
	}
	return snaps, nil
}

func (q *request) radius(i int) float64 {
	if q.radiuses == nil {
		return math.Inf(1)
	}
	return q.radiuses[i]
}

// snap finds the places for the points with the given indexes. It avoids
// islands, as far as the radiuses allow.
func (q *request) snap(indexes []int) ([]service.Place, []waypoint, error) {
	places, waypoints := make([]service.Place, len(indexes)), make([]waypoint, len(indexes))
	for n, i := range indexes {
		snap, err := q.Snap(q.points[i][:]...)
		if err != nil || q.snapAnywhere || snap.Snap > q.radius(i) {
			nearest, err := q.near(i, 1)
			if err != nil {
				return nil, nil, err
			}
			snap = nearest[0]
		}
		places[n], waypoints[n] = snap, q.waypoint(snap)
	}
	return places, waypoints, nil
}

func (q *request) waypoint(snap service.Place) waypoint {
	return waypoint{Location: q.location(snap.Vertex), Distance: snap.Snap}
}

// nodes returns ids as numbers, which is how OSRM gives them.
func (q *request) nodes(path []graph.Vertex) ([]int64, error) {
	nodes := make([]int64, len(path))
	for i, v := range path {
		var err error
		nodes[i], err = strconv.ParseInt(q.Graph.ID(v), 10, 64)
		if err != nil {
			return nil, failf("InvalidOptions", "annotations=nodes is not supported on this graph: the id %q is not a number", q.Graph.ID(v))
		}
	}
	return nodes, nil
}
