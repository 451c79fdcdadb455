package service_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// oneWayStreet returns a query on the vertices 0 to count-1, each with an edge of
// weight 1 and length 2.5 to the next, and their places.
func oneWayStreet(t *testing.T, count int, options ...pipeline.Option) (*service.Query, []service.Place) {
	d := &build.Draft{Directed: true}
	for v := range int64(count - 1) {
		d.Add(d.Names.NumberSlot(v), d.Names.NumberSlot(v+1), 1)
		d.Lengths = append(d.Lengths, 2.5)
	}
	arrays, err := d.Build(t.Context())
	require.NoError(t, err)
	q := service.NewQuery((*graph.Graph)(layout.Wrap(arrays)))
	q.Engine, err = pipeline.New(q.Graph, options...)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, q.Engine.Close()) })
	places := make([]service.Place, count)
	for v := range places {
		places[v], err = q.Find(strconv.Itoa(v))
		require.NoError(t, err)
	}
	return q, places
}

func TestAMatrixIsWrittenAsItsRowsWouldBeOneByOne(t *testing.T) {
	q, places := oneWayStreet(t, 130, pipeline.WithMaxCost(100))
	q.Lengths, q.KeepFailedCells = true, true
	places[3].IsPoint, places[3].Name = true, `a "point", named`
	places[7] = service.Place{Name: "nowhere", Err: errors.New("unknown")}
	for _, format := range []string{results.CSV, results.JSON} {
		var fast, plain bytes.Buffer
		options := results.Options{Format: format, Lengths: true}
		bands, rows := results.NewWriter(&fast, q.Graph, options), results.NewWriter(&plain, q.Graph, options)
		bands.ExpectPoints(true)
		rows.ExpectPoints(true)
		matrix := bands.Matrix(places, false)
		for band, err := range q.Matrix(t.Context(), places, places) {
			require.NoError(t, err)
			require.NoError(t, matrix.Band(t.Context(), band.Sources, band))
			var row service.Row
			for cell := range band.Len() {
				band.Row(cell, &row)
				require.NoError(t, rows.Row(&row))
			}
		}
		require.NoError(t, errors.Join(bands.Close(true), rows.Close(true)))
		assert.Greater(t, bytes.Count(fast.Bytes(), []byte("\n")), 130*130-1)
		assert.True(t, bytes.Equal(plain.Bytes(), fast.Bytes()), format)
	}
}

func TestALongRowOfPathsComesInPartsAndInOrder(t *testing.T) {
	q, places := oneWayStreet(t, 9000, pipeline.WithMaxCost(5))
	q.Paths = true
	table := results.JSONTable{Columns: len(places)}
	for band, err := range q.Matrix(t.Context(), places[8190:8192], places) {
		require.NoError(t, err)
		require.Len(t, band.Sources, 1)
		require.Less(t, band.Len(), len(places))
		table.Add(band.Distances(0))
	}
	var object struct{ Cells [][]*float64 }
	require.NoError(t, json.Unmarshal(table.AddTo([]byte(`{"a":1}`), "cells"), &object))
	require.Len(t, object.Cells, 2)
	for i, row := range object.Cells {
		require.Len(t, row, len(places))
		for j, cell := range row {
			if hops := j - 8190 - i; hops >= 0 && hops <= 5 {
				require.Equal(t, new(float64(hops)), cell)
			} else {
				require.Nil(t, cell)
			}
		}
	}
}

func TestLengthsToManyTargetsHoldNoPaths(t *testing.T) {
	const count = 20_000 // whose paths from the first have 200 million vertices
	q, places := oneWayStreet(t, count)
	q.Lengths = true
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var lengths []float64
	for band, err := range q.Matrix(t.Context(), places[1:2], places) {
		require.NoError(t, err)
		lengths = band.AppendLengths(lengths, 0)
	}
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64<<20))
	assert.True(t, math.IsNaN(lengths[0]))
	assert.Equal(t, 2.5*(count-2), lengths[count-1])
}
