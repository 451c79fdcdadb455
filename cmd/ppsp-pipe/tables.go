package main

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
)

// The tables that convert can write in place of a graph.
const (
	edgesTable    = "edges"
	verticesTable = "vertices"
)

// tableFormat returns the format of the table that convert writes to path.
func tableFormat(path string) (string, error) {
	_, extension, _ := format.SplitName(path)
	named, known := outputFormats[extension]
	if !known && path != "-" {
		return "", wrongCallf("--table needs an OUT that ends with one of %s", strings.Join(slices.Sorted(maps.Keys(outputFormats)), ", "))
	}
	return cmp.Or(named, results.CSV), nil
}

// writeTable writes the edges or the vertices of the query's graph to its output.
func writeTable(ctx context.Context, q *query, table string) error {
	if strings.Contains(q.outputPath, ".parquet") && q.Dimensions() == 2 {
		q.output.Format = results.GeoJSON // Parquet has a type for geometry.
	}
	return q.toOutput(ctx, false, func() error {
		q.output.RawIDs, q.output.OnEarth = q.reading.rawIDs || q.rawOutput, q.OnEarth()
		if err := q.checkDrawable(); err != nil {
			return err
		}
		return writeWhole(q, func(w *results.Writer) error {
			if table == verticesTable {
				return w.Vertices(ctx)
			}
			return w.Edges(ctx)
		})
	})
}

// writeWhole makes a writer on the query's output, and closes it once write has run.
func writeWhole(q *query, write func(*results.Writer) error) error {
	w := results.NewWriter(q.stdout, q.Graph, q.output)
	err := write(w)
	return cmp.Or(err, w.Close(err == nil))
}
