package api

import (
	"context"
	"errors"

	"github.com/ppsp-pipe/ppsp/internal/app/server/backend"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// MatrixRequest asks for every pair of a source and a target.
type MatrixRequest struct {
	Sources []Place `json:"sources" minItems:"1" nullable:"false"`
	Targets []Place `json:"targets,omitempty" minItems:"1" doc:"The default is the sources"`
	Lengths bool    `json:"lengths,omitempty" doc:"Add the graph's second quantity, summed along each shortest path"`
	Conditions
}

// Matrix has a row for each source and a column for each target.
type Matrix struct {
	Sources   []Stop       `json:"sources" nullable:"false"`
	Targets   []Stop       `json:"targets" nullable:"false"`
	Distances [][]*float64 `json:"distances" nullable:"false" doc:"Null where there is no path, or none within max_cost"`
	Lengths   [][]*float64 `json:"lengths,omitempty"`
}

// Stop is the vertex that a place stood for.
type Stop struct {
	ID   string   `json:"id"`
	Snap *float64 `json:"snap,omitempty" doc:"How far the place, if a point, was from the vertex"`
}

func (s *service) matrix(ctx context.Context, in *body[MatrixRequest]) (*body[Matrix], error) {
	r := &in.Body
	if r.Targets == nil {
		r.Targets = r.Sources
	}
	if err := s.CheckPairs(int64(len(r.Sources))*int64(len(r.Targets)), "cells"); err != nil {
		return nil, err
	}
	q := s.begin(r.Conditions, Detail{}, Choice{})
	sources, targets := q.ends("body.sources", r.Sources), q.ends("body.targets", r.Targets)
	if q.err != nil {
		return nil, q.err
	}
	m := Matrix{Sources: q.stops(sources), Targets: q.stops(targets), Distances: backend.NewTable(len(sources), len(targets))}
	if r.Lengths {
		if !q.hasLengths() {
			return nil, invalid("body.lengths", errors.New("the graph has no second quantity; see --length"))
		}
		m.Lengths = backend.NewTable(len(sources), len(targets))
	}
	err := s.Cells(ctx, vertices(sources), vertices(targets), r.Lengths, func(i, j int, cell pipeline.Result) {
		if m.Distances[i][j] = finite(cell.Distance); r.Lengths && cell.Status == pipeline.OK {
			m.Lengths[i][j] = finite(cell.Length)
		}
	}, q.options...)
	return &body[Matrix]{m}, err
}

func (q *query) stops(ends []end) []Stop {
	stops := make([]Stop, len(ends))
	for i, e := range ends {
		stops[i] = Stop{q.graph.ID(e.vertex), e.snap}
	}
	return stops
}
