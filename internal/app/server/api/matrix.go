package api

import (
	"context"
	"encoding/json"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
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
	MatrixStops
	Distances [][]*float64 `json:"distances" nullable:"false" doc:"Null where there is no path, or none within max_cost"`
	Lengths   [][]*float64 `json:"lengths,omitempty"`
}

// MatrixStops is the vertices of a matrix.
type MatrixStops struct {
	Sources []Stop `json:"sources" nullable:"false"`
	Targets []Stop `json:"targets" nullable:"false"`
	Stamp
}

// Stop is the vertex that a place stood for.
type Stop struct {
	ID   string   `json:"id"`
	Snap *float64 `json:"snap,omitempty" doc:"How far the place, if a point, was from the vertex"`
}

func (s *handlers) matrix(ctx context.Context, in *body[MatrixRequest]) (*encodedBody, error) {
	r := &in.Body
	if r.Targets == nil {
		r.Targets = r.Sources
	}
	if err := s.CheckPairs(int64(len(r.Sources))*int64(len(r.Targets)), "cells"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, Detail{}, Choice{})
	sources := q.places("body.sources", r.Sources)
	targets := q.places("body.targets", r.Targets)
	q.Lengths = r.Lengths
	if q.Lengths && !q.HasLengths() {
		q.complain("body.lengths", service.ErrNoLengths)
	}
	if q.err != nil {
		return nil, q.err
	}

	sources, targets = q.Connect(sources, targets)
	distances := results.JSONTable{Columns: len(targets)}
	lengths := results.JSONTable{Columns: len(targets)}
	var row []float64
	for band, err := range q.Matrix(ctx, sources, targets) {
		if err != nil {
			return nil, err
		}
		for i := range band.Sources {
			distances.Add(band.Distances(i))
			if q.Lengths {
				row = band.AppendLengths(row[:0], i)
				lengths.Add(row)
			}
		}
	}
	object, err := json.Marshal(MatrixStops{q.stops(sources), q.stops(targets), q.stamp})
	if err != nil {
		return nil, err
	}
	object = distances.AddTo(object, "distances")
	if q.Lengths {
		object = lengths.AddTo(object, "lengths")
	}
	return &encodedBody{ContentType: jsonType, Body: append(object, '\n')}, nil
}

func (q *query) stops(places []service.Place) []Stop {
	stops := make([]Stop, len(places))
	for i := range places {
		stops[i] = Stop{q.id(&places[i]), snapOf(&places[i])}
	}
	return stops
}
