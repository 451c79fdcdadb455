package api

import (
	"context"
	"errors"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// Several asks for more than one route between two places.
type Several struct {
	K            int `json:"k,omitempty" minimum:"1" doc:"Give this many shortest loopless paths, all but the first as alternatives"`
	Alternatives int `json:"alternatives,omitempty" minimum:"0" doc:"Add up to this many routes that a driver would call different"`
}

func (s *handlers) severalRoutes(ctx context.Context, q *query, r *RouteRequest, ends []service.Place) (*body[Route], error) {
	field, ask, count := "body.k", q.ShortestPaths, r.K
	if r.Alternatives > 0 {
		field, ask, count = "body.alternatives", q.Alternatives, r.Alternatives
	}
	switch {
	case r.K > 0 && r.Alternatives > 0:
		q.complain(field, errors.New("give k or alternatives, not both"))
	case len(r.Via) > 0 || r.Ordering != Ordering{}:
		q.complain(field, errors.New("several routes are given only between two places; leave out via, optimize and round_trip"))
	}
	if q.err != nil {
		return nil, q.err
	}
	if err := s.CheckPaths(count, "routes"); err != nil {
		return nil, err
	}
	rows, err := ask(ctx, ends[0], ends[1], count)
	if err != nil {
		return nil, err
	}
	answers := q.answers(rows)
	return &body[Route]{Route{Answer: answers[0], Alternatives: answers[1:], Warnings: q.stamp.Warnings}}, nil
}
