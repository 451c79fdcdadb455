package osrm

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/app/server/backend"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

type tableResponse struct {
	Outcome
	Durations          [][]*float64 `json:"durations,omitempty" doc:"Seconds; null where there is no route"`
	Distances          [][]*float64 `json:"distances,omitempty" doc:"Metres along the fastest route"`
	Sources            []waypoint   `json:"sources,omitempty"`
	Destinations       []waypoint   `json:"destinations,omitempty"`
	FallbackSpeedCells [][2]int     `json:"fallback_speed_cells,omitzero" required:"false"`
}

func answerTable(ctx context.Context, q *request) (response, error) {
	rows, columns := q.orAll(q.sources), q.orAll(q.destinations)
	if err := q.CheckPairs(int64(len(rows))*int64(len(columns)), "cells"); err != nil {
		return nil, err
	}
	t := &tableResponse{}
	if q.annotations["duration"] || len(q.annotations) == 0 {
		if !q.timed() {
			return nil, failf("NotImplemented", "the graph's weights are metres, so it has no durations; ask for annotations=distance")
		}
		t.Durations = backend.NewTable(len(rows), len(columns))
	}
	if q.annotations["distance"] {
		t.Distances = backend.NewTable(len(rows), len(columns))
	}
	if q.fallbackSpeed > 0 {
		t.FallbackSpeedCells = [][2]int{}
	}
	sources, from, err := q.snap(rows)
	if err != nil {
		return nil, err
	}
	targets, to, err := q.snap(columns)
	if err != nil {
		return nil, err
	}
	if !q.skipWaypoints {
		t.Sources, t.Destinations = from, to
	}

	paths := t.Distances != nil && q.timed()
	err = q.Cells(ctx, sources, targets, paths, func(i, j int, r pipeline.Result) {
		seconds, metres := r.Distance, r.Distance
		switch {
		case r.Status == pipeline.OK && paths:
			metres = q.metres(r)
		case r.Status == pipeline.OK:
		case q.fallbackSpeed == 0:
			return
		default:
			if metres = crow(q.points[rows[i]], q.points[columns[j]]); q.fallbackSnapped {
				metres = crow(from[i].Location, to[j].Location)
			}
			seconds, t.FallbackSpeedCells = metres/q.fallbackSpeed, append(t.FallbackSpeedCells, [2]int{i, j})
		}
		if t.Durations != nil {
			t.Durations[i][j] = new(tenths(seconds * q.scale))
		}
		if t.Distances != nil {
			t.Distances[i][j] = new(tenths(metres))
		}
	}, pipeline.WithGraph(q.graph))
	slices.SortFunc(t.FallbackSpeedCells, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return t, err
}
