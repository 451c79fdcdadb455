package api

import (
	"cmp"
	"context"
)

// NearestRequest asks which of some targets are closest.
type NearestRequest struct {
	Source  Place   `json:"source"`
	Targets []Place `json:"targets" minItems:"1" nullable:"false"`
	K       int     `json:"k,omitempty" minimum:"1" default:"1" doc:"How many to return"`
	Direction
	Conditions
	Detail
}

// Nearest is the closest targets.
type Nearest struct {
	Results []Answer `json:"results" nullable:"false" doc:"Nearest first; fewer than k if fewer can be reached"`
	Stamp
}

func (s *handlers) nearest(ctx context.Context, in *body[NearestRequest]) (*body[Nearest], error) {
	r := &in.Body
	if err := cmp.Or(s.CheckPairs(int64(len(r.Targets)), "targets"), s.CheckPaths(min(r.K, len(r.Targets)), "results")); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, r.Detail, Choice{})
	q.Reverse = r.Reverse
	source := q.place("body.source", r.Source)
	targets := q.places("body.targets", r.Targets)
	if q.err != nil {
		return nil, q.err
	}
	rows, err := q.Nearest(ctx, source, targets, r.K)
	if err != nil {
		return nil, err
	}
	return &body[Nearest]{Nearest{q.answers(rows), q.stamp}}, nil
}
