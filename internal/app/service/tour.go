package service

import (
	"context"
	"errors"
	"slices"
)

// Tour is a route whose stops have been put in order.
type Tour struct {
	*Route
	// Order, Exact and CutOff are those of pipeline.Tour.
	Order  []int
	Exact  bool
	CutOff []int
	// Stops is the stops in that order.
	Stops [][]Place
}

// Tour visits the stops in the best order that keeps the first and the last in their
// places. It may move a place off an island, in place.
func (q *Query) Tour(ctx context.Context, stops [][]Place) (*Tour, error) {
	q.connectStops(stops)
	found, err := q.Engine.Tour(ctx, StopVertices(stops), q.options()...)
	if err != nil {
		return nil, err
	}
	tour := &Tour{Order: found.Order, Exact: found.Exact, CutOff: found.CutOff}
	for _, stop := range found.Order {
		tour.Stops = append(tour.Stops, stops[stop])
	}
	tour.Route = q.routeOf(found.Trip, tour.Stops)
	return tour, nil
}

// RoundTrip returns the stops with the first again at the end, unless it is there already.
func RoundTrip(stops [][]Place) ([][]Place, error) {
	first, last := stops[0], stops[len(stops)-1]
	switch {
	case len(first) > 1:
		return nil, errors.New("a round trip starts and ends at one place, so its first stop cannot have alternatives")
	case len(stops) > 1 && len(last) == 1 && last[0].Vertex == first[0].Vertex && last[0].Name == first[0].Name:
		return stops, nil
	}
	return append(slices.Clip(stops), first), nil
}
