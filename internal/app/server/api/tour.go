package api

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// Ordering asks for the stops of a route to be put in order.
type Ordering struct {
	Optimize  bool `json:"optimize,omitempty" doc:"Reorder the stops. The source stays first, and the target stays last unless the trip is round."`
	RoundTrip bool `json:"round_trip,omitempty" doc:"End with a leg back to the source"`
}

// Ordered is what a route tells of the order that it found.
type Ordered struct {
	Order  []int `json:"order,omitempty" doc:"With optimize: each stop as it is visited, where 0 is the source, then come via and the target"`
	Exact  *bool `json:"exact,omitempty" doc:"With optimize: whether no order is shorter, which is known for up to 12 stops"`
	CutOff []int `json:"cut_off,omitempty" doc:"With optimize: the stops that keep the status from being ok, numbered as in order"`
}

// visitAs answers a request for one route.
func (q *query) visitAs(ctx context.Context, how Ordering, places []service.Place) (*body[Route], error) {
	if q.err != nil {
		return nil, q.err
	}
	stops := service.Stops(places)
	if how.RoundTrip {
		stops, _ = service.RoundTrip(stops) // No stop has alternatives.
	}
	if !how.Optimize {
		route, err := q.Route(ctx, stops)
		if err != nil {
			return nil, err
		}
		return q.routeBody(route), nil
	}
	tour, err := q.Tour(ctx, stops)
	if err != nil {
		return nil, err
	}
	answer := q.routeBody(tour.Route)
	answer.Body.Ordered = Ordered{Order: tour.Order[:len(places)], Exact: &tour.Exact}
	for _, stop := range tour.CutOff {
		answer.Body.CutOff = append(answer.Body.CutOff, stop%len(places)) // The end of a round trip is its source.
	}
	return answer, nil
}
