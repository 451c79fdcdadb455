package api

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// RouteRequest asks for a path through two or more places.
type RouteRequest struct {
	Source Place   `json:"source"`
	Via    []Place `json:"via,omitempty" doc:"Stops on the way, in order. max_cost applies to each leg."`
	Target Place   `json:"target"`
	Steps  bool    `json:"steps,omitempty" doc:"Add directions, with street names"`
	Ordering
	Several
	Conditions
	Detail
	Choice
}

// Route is the total and, if there were stops on the way, the legs.
type Route struct {
	Answer
	Legs         []Answer `json:"legs,omitempty" doc:"With via: an answer for each leg, which holds its path"`
	Alternatives []Answer `json:"alternatives,omitempty" doc:"With k or alternatives: the further routes, shortest first"`
	Ordered
	Warnings []string `json:"warnings,omitempty" doc:"What may be amiss with the request's changes or points"`
}

type routeParameters struct {
	Source string `query:"source" required:"true" doc:"A vertex id"`
	Target string `query:"target" required:"true" doc:"A vertex id"`
	Paths  bool   `query:"paths" doc:"Add path and edges"`
	Steps  bool   `query:"steps" doc:"Add directions, with street names"`
}

func (s *handlers) routeByID(ctx context.Context, in *routeParameters) (*body[Route], error) {
	q := s.begin(ctx, Conditions{}, Detail{Paths: in.Paths}, Choice{})
	if in.Steps {
		q.complain("query.steps", q.WantSteps())
	}
	source := q.place("query.source", Place{id: &in.Source})
	target := q.place("query.target", Place{id: &in.Target})
	return q.visitAs(ctx, Ordering{}, []service.Place{source, target})
}

func (s *handlers) route(ctx context.Context, in *body[RouteRequest]) (*body[Route], error) {
	r := &in.Body
	if err := s.CheckPaths(len(r.Via)+1, "legs"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, r.Detail, r.Choice)
	if r.Steps {
		q.complain("body.steps", q.WantSteps())
	}
	stops := []service.Place{q.place("body.source", r.Source)}
	stops = append(stops, q.places("body.via", r.Via)...)
	stops = append(stops, q.place("body.target", r.Target))
	if r.Several != (Several{}) {
		return s.severalRoutes(ctx, q, r, stops)
	}
	return q.visitAs(ctx, r.Ordering, stops)
}

func (q *query) routeBody(route *service.Route) *body[Route] {
	legs := q.answers(route.Legs)
	if len(legs) == 1 {
		return &body[Route]{Route{Answer: legs[0], Warnings: q.stamp.Warnings}}
	}
	return &body[Route]{Route{Answer: q.answer(&route.Total), Legs: legs, Warnings: q.stamp.Warnings}}
}
