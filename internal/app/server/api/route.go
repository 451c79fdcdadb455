package api

import (
	"cmp"
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// RouteRequest asks for a path through two or more places.
type RouteRequest struct {
	Source Place   `json:"source"`
	Via    []Place `json:"via,omitempty" doc:"Stops on the way, in order. max_cost applies to each leg."`
	Target Place   `json:"target"`
	Conditions
	Detail
	Choice
}

// Route is the total and, if there were stops on the way, the legs.
type Route struct {
	Answer
	Legs []Answer `json:"legs,omitempty" doc:"With via: an answer for each leg, which holds its path"`
}

type routeParameters struct {
	Source string `query:"source" required:"true" doc:"A vertex id"`
	Target string `query:"target" required:"true" doc:"A vertex id"`
	Paths  bool   `query:"paths" doc:"Add path and edges"`
}

func (s *service) routeByID(ctx context.Context, in *routeParameters) (*body[Route], error) {
	q := s.begin(Conditions{}, Detail{Paths: in.Paths}, Choice{})
	return s.visit(ctx, q, []end{q.end("query.source", Place{id: &in.Source}), q.end("query.target", Place{id: &in.Target})})
}

func (s *service) route(ctx context.Context, in *body[RouteRequest]) (*body[Route], error) {
	r := &in.Body
	if err := s.CheckPaths(len(r.Via)+1, "legs"); err != nil {
		return nil, err
	}
	q := s.begin(r.Conditions, r.Detail, r.Choice)
	return s.visit(ctx, q,
		slices.Concat([]end{q.end("body.source", r.Source)}, q.ends("body.via", r.Via), []end{q.end("body.target", r.Target)}))
}

func (s *service) visit(ctx context.Context, q *query, stops []end) (*body[Route], error) {
	if q.err != nil {
		return nil, q.err
	}
	trip, err := s.Trip(ctx, vertices(stops), q.options...)
	if err != nil {
		return nil, err
	}
	legs, length := make([]Answer, len(trip.Legs)), 0.0
	for i, leg := range trip.Legs {
		legs[i], length = q.answer(leg, stops[i], stops[i+1]), length+leg.Length
	}
	if len(legs) == 1 {
		return &body[Route]{Route{Answer: legs[0]}}, nil
	}
	first, last := stops[0], stops[len(legs)]
	total := q.answer(pipeline.Result{Source: first.vertex, Target: last.vertex, Distance: trip.Distance, Status: trip.Status}, first, last)
	if trip.Status == pipeline.OK && legs[0].Length != nil {
		total.Length = &length
	}
	return &body[Route]{Route{total, legs}}, nil
}

// NearestRequest asks which of some targets are closest.
type NearestRequest struct {
	Source  Place   `json:"source"`
	Targets []Place `json:"targets" minItems:"1" nullable:"false"`
	K       int     `json:"k,omitempty" minimum:"1" default:"1" doc:"How many to return"`
	Conditions
	Detail
}

// Nearest is the closest targets.
type Nearest struct {
	Results []Answer `json:"results" nullable:"false" doc:"Nearest first; fewer than k if fewer can be reached"`
}

func (s *service) nearest(ctx context.Context, in *body[NearestRequest]) (*body[Nearest], error) {
	r := &in.Body
	if err := cmp.Or(s.CheckPairs(int64(len(r.Targets)), "targets"), s.CheckPaths(min(r.K, len(r.Targets)), "results")); err != nil {
		return nil, err
	}
	q := s.begin(r.Conditions, r.Detail, Choice{})
	source, targets := q.end("body.source", r.Source), q.ends("body.targets", r.Targets)
	if q.err != nil {
		return nil, q.err
	}
	results, err := s.Engine.Nearest(ctx, source.vertex, vertices(targets), r.K, q.options...)
	if err != nil {
		return nil, err
	}
	answers, target := make([]Answer, len(results)), byVertex(targets)
	for i, result := range results {
		answers[i] = q.answer(result, source, target[result.Target])
	}
	return &body[Nearest]{Nearest{answers}}, nil
}
