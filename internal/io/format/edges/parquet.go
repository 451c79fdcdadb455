package edges

import (
	"math"
	"slices"

	"github.com/paulmach/orb/encoding/wkb"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/source/parquet"
)

// writeParquet writes the rows of writeCSV with their types. A graph with points on
// a map or a plane also gets each edge's line, as GeoParquet.
func writeParquet(out *format.Output, g *layout.Graph) error {
	table := rows.Layout{Header: []string{"source", "target", "weight"}}
	idType := parquet.Whole
	if g.IDs.HasText() {
		idType = parquet.Text
	}
	types := map[string]parquet.Type{
		"source": idType, "target": idType, "weight": parquet.Real, "length": parquet.Real, "type": parquet.Text, "geometry": parquet.Geometry,
	}
	for _, column := range []struct {
		name   string
		wanted bool
	}{{"length", g.Lengths != nil}, {"type", !g.Directed}, {"edge", g.HasEdgeNames()}, {"geometry", g.Geometry.Dims == 2}} {
		if column.wanted {
			table.Header = append(table.Header, column.name)
		}
	}
	if g.Geometry.Dims != 2 {
		out.WarnOfCoordinates(g)
	}
	edges := rowsToWrite(out, g)
	open := func() (*rows.Table, error) {
		return rows.Unsampled(&edgeRows{g: g, edges: edges, header: table.Header}, table), nil
	}
	degrees := g.Geometry.Metric == geo.GreatCircle
	return parquet.Write(out, open, func(_ int, name string) parquet.Type { return types[name] }, degrees)
}

// edgeRows is the rows.Source of a graph's edges.
type edgeRows struct {
	g      *layout.Graph
	edges  []layout.Edge // those that are left
	header []string
	line   shape.Shape
}

func (r *edgeRows) Read(row *rows.Row) bool {
	if len(r.edges) == 0 {
		return false
	}
	g, e := r.g, r.edges[0]
	r.edges = r.edges[1:]
	row.Reset(int(e.ID), len(r.header))
	for i, name := range r.header {
		switch name {
		case "source":
			row.Cells[i] = g.AppendID(nil, e.Tail)
		case "target":
			row.Cells[i] = g.AppendID(nil, e.Head)
		case "weight":
			row.Numbers[i] = rows.Real(e.Weight)
		case "length":
			row.Numbers[i] = rows.Real(lengthOf(g, e))
		case "type":
			row.Cells[i] = []byte("Undirected")
		case "edge":
			row.Cells[i] = g.AppendEdgeName(nil, e.ID)
		case "geometry":
			row.Cells[i], row.Fault = r.geometry(e)
		}
	}
	return true
}

func (r *edgeRows) geometry(e layout.Edge) ([]byte, error) {
	points := r.line.XY[:0]
	points = append(points, r.g.Geometry.Point(e.Tail)...)
	points = r.g.AppendBends(points, e.ID, e.Tail)
	points = append(points, r.g.Geometry.Point(e.Head)...)
	if slices.ContainsFunc(points, math.IsNaN) {
		return nil, nil
	}
	r.line = shape.Shape{Kind: shape.Line, XY: points, Ends: []int{len(points)}}
	return wkb.Marshal(r.line.Orb())
}

func (r *edgeRows) Err() error { return nil }

func (r *edgeRows) Close() error { return nil }
