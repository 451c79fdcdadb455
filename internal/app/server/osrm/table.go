package osrm

import (
	"context"
	"math"

	"github.com/paulmach/orb"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

// tableResponse has Durations and Distances only for the OpenAPI document. Their
// cells are in durations and distances, which are nil unless they were asked for.
type tableResponse struct {
	Outcome
	Durations          [][]*float64 `json:"durations,omitempty" doc:"Seconds; null where there is no route"`
	Distances          [][]*float64 `json:"distances,omitempty" doc:"Metres along the fastest route"`
	Sources            []waypoint   `json:"sources,omitempty"`
	Destinations       []waypoint   `json:"destinations,omitempty"`
	FallbackSpeedCells [][2]int     `json:"fallback_speed_cells,omitzero" required:"false"`

	durations, distances *results.JSONTable
}

// addCells completes the response's encoded object.
func (t *tableResponse) addCells(object []byte) []byte {
	if t.durations != nil {
		object = t.durations.AddTo(object, "durations")
	}
	if t.distances != nil {
		object = t.distances.AddTo(object, "distances")
	}
	return object
}

// table is a request of the table service, on its way to a response.
type table struct {
	*request
	tableResponse
	// from and to are the points between which a fallback is measured.
	from, to        []orb.Point
	seconds, metres []float64 // of one row
}

func answerTable(ctx context.Context, q *request) (response, error) {
	rows, columns := q.orAll(q.sources), q.orAll(q.destinations)
	if err := q.CheckPairs(int64(len(rows))*int64(len(columns)), "cells"); err != nil {
		return nil, err
	}
	t := &table{request: q}
	if err := t.choose(len(columns)); err != nil {
		return nil, err
	}
	sources, err := q.snap(rows)
	if err != nil {
		return nil, err
	}
	targets, err := q.snap(columns)
	if err != nil {
		return nil, err
	}
	sources, targets = q.Connect(sources, targets)
	from, to := q.waypointsOf(sources), q.waypointsOf(targets)
	if !q.skipWaypoints {
		t.Sources, t.Destinations = from, to
	}
	t.from, t.to = q.fallbackPoints(rows, from), q.fallbackPoints(columns, to)
	for band, err := range q.Matrix(ctx, sources, targets) {
		if err != nil {
			return nil, err
		}
		for i := range band.Sources {
			if err := t.addRow(band, i); err != nil {
				return nil, err
			}
		}
	}
	return &t.tableResponse, nil
}

// choose starts the tables that were asked for, and asks the engine for what
// they need.
func (t *table) choose(columns int) error {
	if t.annotations["duration"] || len(t.annotations) == 0 {
		if !t.Timed() {
			return failf("NotImplemented", "the graph's weights are metres, so it has no durations; ask for annotations=distance")
		}
		t.durations = &results.JSONTable{Columns: columns}
	}
	if t.annotations["distance"] {
		t.distances = &results.JSONTable{Columns: columns}
		t.Lengths = t.Timed() && t.LengthsAreMetres()
		t.Paths = t.Timed() && !t.Lengths // Then only its vertices tell how long a path is.
	}
	if t.fallbackSpeed > 0 {
		t.FallbackSpeedCells = [][2]int{}
	}
	return nil
}

func (q *request) fallbackPoints(indexes []int, snapped []waypoint) []orb.Point {
	points := make([]orb.Point, len(indexes))
	for n, i := range indexes {
		points[n] = q.points[i]
		if q.fallbackSnapped {
			points[n] = snapped[n].Location
		}
	}
	return points
}

func (t *table) addRow(band *service.Band, i int) error {
	t.seconds = append(t.seconds[:0], band.Distances(i)...)
	t.metres = append(t.metres[:0], t.seconds...)
	if t.Lengths {
		t.metres = band.AppendLengths(t.metres[:0], i)
	}
	for j, seconds := range t.seconds {
		metres := t.metres[j]
		found := !math.IsInf(seconds, 1)
		switch {
		case found && t.Paths:
			metres = t.Metres(new(band.At(i, j)))
		case !found && t.fallbackSpeed > 0:
			row, column := band.Top+i, band.Left+j
			metres = geo.Haversine(t.from[row].Lon(), t.from[row].Lat(), t.to[column].Lon(), t.to[column].Lat())
			seconds = metres / t.fallbackSpeed
			t.FallbackSpeedCells = append(t.FallbackSpeedCells, [2]int{row, column})
		}
		t.seconds[j], t.metres[j] = tenths(seconds*t.scale), tenths(metres)
		if math.IsInf(t.seconds[j], 1) && (found || t.fallbackSpeed > 0) && t.durations != nil {
			return failf("InvalidValue", "scale_factor or fallback_speed makes a duration overflow to +Inf")
		}
	}
	if t.durations != nil {
		t.durations.Add(t.seconds)
	}
	if t.distances != nil {
		t.distances.Add(t.metres)
	}
	return nil
}
