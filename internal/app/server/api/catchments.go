package api

import (
	"cmp"
	"context"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// CatchmentsRequest asks which targets are close to each of many sources.
type CatchmentsRequest struct {
	Sources []Place `json:"sources" minItems:"1" nullable:"false"`
	Targets []Place `json:"targets" minItems:"1" nullable:"false"`
	K       int     `json:"k,omitempty" minimum:"1" doc:"How many to return for each source, nearest first. Without it, all that can be reached within max_cost come in their own order."`
	Direction
	Conditions
	Detail
}

// Catchments is the targets that are close to each source.
type Catchments struct {
	Results [][]Match `json:"results" nullable:"false" doc:"A list for each source, in their order"`
	Stamp
}

// Match is the answer for a source and one of the targets.
type Match struct {
	Index int `json:"index" doc:"The place among the request's targets, from 0"`
	Answer
}

func (s *handlers) catchments(ctx context.Context, in *body[CatchmentsRequest]) (*body[Catchments], error) {
	r := &in.Body
	if err := cmp.Or(s.CheckPairs(int64(len(r.Sources)), "sources"), s.CheckPairs(int64(len(r.Targets)), "targets")); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, r.Detail, Choice{})
	q.Reverse = r.Reverse
	sources := q.places("body.sources", r.Sources)
	targets := q.places("body.targets", r.Targets)
	if q.err != nil {
		return nil, q.err
	}
	if r.Paths || r.Geometry { // The paths would be found before they could be counted.
		if err := s.CheckPaths(len(sources)*min(cmp.Or(r.K, len(targets)), len(targets)), "paths at most"); err != nil {
			return nil, err
		}
	}
	sources, targets = q.ConnectGiven(sources, targets)
	answer := Catchments{Stamp: q.stamp}
	var count int64
	var row service.Row
	for some, err := range q.Catchments(ctx, sources, targets, r.K) {
		if err != nil {
			return nil, err
		}
		count += int64(some.Rows)
		if err := s.CheckPairs(count, "results or more"); err != nil {
			return nil, err
		}
		for _, c := range some.List {
			matches := make([]Match, len(c.Targets))
			for i, target := range c.Targets {
				some.Row(&c, i, &row)
				matches[i] = Match{target, q.answer(&row)}
			}
			answer.Results = append(answer.Results, matches)
		}
	}
	return &body[Catchments]{answer}, nil
}
