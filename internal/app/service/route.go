package service

import (
	"context"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Route is a trip through some stops.
type Route struct {
	// Trip is the engine's answer.
	Trip pipeline.Trip
	Legs []Row
	// Total runs from the first stop to the last, and has no path.
	Total Row
}

// Route visits the stops in order. A stop is one place or several, of which the
// best for the whole trip is taken. It may move a place off an island, in place.
func (q *Query) Route(ctx context.Context, stops [][]Place) (*Route, error) {
	q.connectStops(stops)
	trip, err := q.trip(ctx, StopVertices(stops))
	if err != nil {
		return nil, err
	}
	return q.routeOf(trip, stops), nil
}

func (q *Query) routeOf(trip pipeline.Trip, stops [][]Place) *Route {
	route := &Route{Trip: trip, Legs: make([]Row, len(trip.Legs))}
	total := &route.Total
	for i := range trip.Legs {
		leg := &trip.Legs[i]
		q.shape(&route.Legs[i], leg, firstAt(stops[i])[leg.Source], firstAt(stops[i+1])[leg.Target])
		total.Length += leg.Length
	}
	total.From, total.To = route.Legs[0].From, route.Legs[len(route.Legs)-1].To
	total.Source, total.Target = total.From.Vertex, total.To.Vertex
	total.Distance, total.Status = trip.Distance, trip.Status
	return route
}

func (q *Query) trip(ctx context.Context, stops [][]graph.Vertex) (pipeline.Trip, error) {
	lonePair := len(stops) == 2 && len(stops[0]) == 1 && len(stops[1]) == 1
	if !lonePair || q.PlanPairs {
		return q.Engine.Trip(ctx, stops, q.options()...)
	}
	r, err := q.Engine.Route(ctx, stops[0][0], stops[1][0], q.options()...)
	return pipeline.Trip{Distance: r.Distance, Status: r.Status, Legs: []pipeline.Result{r}}, err
}

// Stops makes each place a stop without alternatives.
func Stops(places []Place) [][]Place {
	stops := make([][]Place, len(places))
	for i := range places {
		stops[i] = places[i : i+1]
	}
	return stops
}

// StopVertices returns the vertices of each stop.
func StopVertices(stops [][]Place) [][]graph.Vertex {
	vertices := make([][]graph.Vertex, len(stops))
	for i, stop := range stops {
		vertices[i] = Vertices(stop)
	}
	return vertices
}
