package osrm

import (
	"context"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/steps"
)

type waypoint struct {
	Name     string    `json:"name" doc:"The street, if the graph is a map"`
	Location orb.Point `json:"location"`
	Distance float64   `json:"distance"`
	Nodes    []int64   `json:"nodes,omitempty" doc:"From nearest: the ends of the edge, if their ids are numbers"`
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
	snaps, err := q.Near(q.snapping(0), q.number, q.points[0][:]...)
	if err != nil {
		return nil, noSegment(0, err)
	}
	if q.skipWaypoints {
		return &nearestResponse{}, nil
	}
	waypoints := make([]waypoint, len(snaps))
	for i, snap := range snaps {
		waypoints[i] = q.waypoint(snap)
		waypoints[i].Nodes, _ = q.nodes(q.segmentAt(snap.Vertex)) // left out if the ids are text
	}
	return &nearestResponse{Waypoints: waypoints}, nil
}

// segmentAt returns the ends of the edge that a place lies on, or a vertex and a neighbour.
func (q *request) segmentAt(v graph.Vertex) []graph.Vertex {
	g := layout.Of(q.Graph)
	if far, isPoint := g.FarEnd(layout.Ref(v)); isPoint {
		return []graph.Vertex{v, graph.Vertex(g.Ref(far))}
	}
	for arc := range q.Graph.Arcs(v) {
		return []graph.Vertex{v, arc.Head}
	}
	return []graph.Vertex{v, v}
}

func noSegment(i int, cause error) error {
	return failf("NoSegment", "Could not find a matching segment for coordinate %d: %v", i, cause)
}

// snapping returns the rules for point i. On a map it may be any distance away, as in
// OSRM, unless the request or the server sets a limit.
func (q *request) snapping(i int) service.Snapping {
	how := q.Query.Snapping
	if how.MaxSnap == nil && layout.Of(q.Graph).Origin.Profile != "" {
		how.MaxSnap = new(math.Inf(1))
	}
	if q.radiuses != nil && q.radiuses[i] != nil && (how.MaxSnap == nil || *q.radiuses[i] < *how.MaxSnap) {
		how.MaxSnap = q.radiuses[i]
	}
	if q.bearings != nil && q.bearings[i] != nil {
		how.Bearing = q.bearings[i]
		how.SnapTo = service.SnapToEdge // A vertex has no direction.
	}
	return how
}

// snap finds the places for the points with the given indexes. A question may yet move
// one off an island, as far as its radius allows.
func (q *request) snap(indexes []int) ([]service.Place, error) {
	places := make([]service.Place, len(indexes))
	for n, i := range indexes {
		var err error
		places[n], err = q.SnapWith(q.snapping(i), "", q.points[i][:]...)
		if err != nil {
			return nil, noSegment(i, err)
		}
		if q.snapAnywhere {
			places[n].Island = nil
		}
	}
	return places, nil
}

func (q *request) waypointsOf(places []service.Place) []waypoint {
	waypoints := make([]waypoint, len(places))
	for i, place := range places {
		waypoints[i] = q.waypoint(place)
	}
	return waypoints
}

func (q *request) waypoint(snap service.Place) waypoint {
	return waypoint{Name: q.streetAt(snap.Vertex), Location: q.location(snap.Vertex), Distance: snap.Snap}
}

// streetAt returns the name of the street that a place is on. At a junction that is any with a name.
func (q *request) streetAt(v graph.Vertex) string {
	g, place := layout.Of(q.Graph), layout.Ref(v)
	if place.Edge() != 0 || g.Ways.Len() == 0 {
		return g.Ways.Of(place.Edge()).Name
	}
	for _, branch := range steps.Branches(g, place.Index()) {
		if name := g.Ways.Of(branch.Edge).Name; name != "" {
			return name
		}
	}
	return ""
}

// nodes returns ids as numbers, which is how OSRM gives them. A vertex that was added to a
// map under a name is 0, as no node is, so that an update cannot break a client.
func (q *request) nodes(path []graph.Vertex) ([]int64, error) {
	nodes := make([]int64, len(path))
	for i, v := range path {
		var err error
		nodes[i], err = strconv.ParseInt(q.Graph.ID(v), 10, 64)
		if err != nil && layout.Of(q.Graph).Origin.Profile == "" {
			return nil, failf("InvalidOptions", "annotations=nodes is not supported on this graph: the id %q is not a number", q.Graph.ID(v))
		}
	}
	return nodes, nil
}
