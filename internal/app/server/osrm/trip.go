package osrm

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

type tripResponse struct {
	Outcome
	Trips     []route        `json:"trips"`
	Waypoints []tripWaypoint `json:"waypoints,omitempty" doc:"In the order of the coordinates"`
}

// Waypoint is waypoint under a name that a response can embed.
type Waypoint = waypoint

type tripWaypoint struct {
	Waypoint
	TripsIndex    int `json:"trips_index" doc:"Always 0"`
	WaypointIndex int `json:"waypoint_index" doc:"Its place in the trip"`
}

// tripShape is what the options say of a trip's ends. The zero tripShape is OSRM's default.
type tripShape struct {
	oneWay, fixedSource, fixedDestination bool
}

var tripOptions = slices.Concat(pathOptions, []option{
	choice("roundtrip", "true false", "", func(q *request, v string) { q.trip.oneWay = v == "false" }),
	choice("source", "any first", "", func(q *request, v string) { q.trip.fixedSource = v == "first" }),
	choice("destination", "any last", "", func(q *request, v string) { q.trip.fixedDestination = v == "last" }),
})

func answerTrip(ctx context.Context, q *request) (response, error) {
	if len(q.points) < 2 {
		return nil, failf("InvalidOptions", "a trip needs at least two coordinates")
	}
	if q.trip == (tripShape{oneWay: true}) {
		return nil, failf("NotImplemented", "roundtrip=false needs source=first or destination=last")
	}
	if err := q.CheckPaths(len(q.points), "coordinates"); err != nil {
		return nil, err
	}
	places, err := q.snap(q.orAll(nil))
	if err != nil {
		return nil, err
	}
	order, err := q.orderOf(ctx, places)
	if err != nil {
		return nil, err
	}
	var stops []service.Place
	for _, i := range order {
		stops = append(stops, places[i])
	}
	if !q.trip.oneWay {
		stops = append(stops, stops[0])
	}
	q.Paths = true
	found, err := q.Route(ctx, service.Stops(stops))
	if err != nil {
		return nil, err
	}
	if found.Trip.Status != pipeline.OK {
		return nil, failf("NoTrips", "No trip visiting all destinations possible.")
	}
	trip, err := q.route(found.Trip.Legs, upTo(len(stops)))
	answer := &tripResponse{Trips: []route{trip}}
	for i := 0; i < len(places) && !q.skipWaypoints; i++ {
		at := slices.Index(order, i)
		answer.Waypoints = append(answer.Waypoints, tripWaypoint{Waypoint: q.waypoint(stops[at]), WaypointIndex: at})
	}
	return answer, err
}

// orderOf returns the numbers of the places, each once, as the trip visits them.
func (q *request) orderOf(ctx context.Context, places []service.Place) ([]int, error) {
	// A tour has both ends fixed. So an end that is free gets a stop of its own, which is
	// any of the places on a one-way trip, and the other end on a round one.
	stops, last := service.Stops(places), len(places)-1
	beforeFirst := 0
	switch shape := q.trip; {
	case shape.fixedSource && shape.fixedDestination:
	case shape.fixedDestination && shape.oneWay:
		stops, beforeFirst = slices.Insert(stops, 0, places), 1
	case shape.fixedDestination:
		stops, beforeFirst = slices.Insert(stops, 0, stops[last]), 1
	case shape.oneWay:
		stops = append(stops, places)
	default:
		stops = append(stops, stops[0])
	}
	tour, err := q.Tour(ctx, stops)
	if err != nil {
		return nil, err
	}
	if len(tour.CutOff) > 0 {
		return nil, failf("NoTrips", "No trip visiting all destinations possible: coordinate %d is cut off",
			max(tour.CutOff[0]-beforeFirst, 0)%len(places))
	}
	order := tour.Order[beforeFirst:][:len(places)]
	for i := range order {
		order[i] -= beforeFirst
	}
	return order, nil
}
