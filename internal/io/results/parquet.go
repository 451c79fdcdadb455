package results

import (
	"context"
	"io"
	"math"
	"os"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/budget"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/source/geojson"
	"github.com/ppsp-pipe/ppsp/internal/io/source/parquet"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// AsParquet has write produce answers as CSV with raw ids, or as GeoJSON, and writes
// them to w as Parquet or GeoParquet. So every table of answers has one definition.
// The text waits in a temporary file, since a column's type may depend on its last row.
func AsParquet(ctx context.Context, w io.Writer, write func(io.Writer) (Table, error)) error {
	spool, err := os.CreateTemp("", "ppsp-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(spool.Name()) //nolint:errcheck // It is only a copy.
	defer spool.Close()           //nolint:errcheck // Likewise.
	table, err := write(spool)
	if err != nil {
		return err
	}
	open := func() (*rows.Table, error) {
		content := io.NewSectionReader(spool, 0, math.MaxInt64)
		if table.Format == GeoJSON {
			return geojson.Open(&rows.File{Context: ctx, Budget: &budget.Budget{Limit: math.MaxInt64}, Content: content})
		}
		return rows.FromText(text.NewLines(content), rows.Config{Dialect: rows.Dialect{Delimiter: ',', Header: new(true), RawIDs: true}})
	}
	arrays := layout.Of(table.Graph)
	degrees := arrays.Geometry.Metric == geo.GreatCircle
	return parquet.Write(w, open, table.typeOf, degrees)
}

// Table says what answers were written.
type Table struct {
	Format string
	Graph  *graph.Graph
	Wide   bool // a matrix, with a column for each target
}

func (t Table) typeOf(column int, name string) parquet.Type {
	arrays := layout.Of(t.Graph)
	numbered := !arrays.IDs.HasText()
	switch {
	case t.Wide && column == 0:
		return parquet.Unknown
	case t.Wide, slices.Contains([]string{"distance", "length", "flow", "limit", "source_snap", "target_snap"}, name):
		return parquet.Real
	case name == "geometry":
		return parquet.Geometry
	case (name == "source" || name == "target") && numbered:
		return parquet.Whole
	case name == "source" || name == "target":
		return parquet.Text
	case name == "path" && numbered, name == "edges" && !arrays.HasEdgeNames():
		return parquet.WholeList
	case name == "path" || name == "edges":
		return parquet.TextList
	}
	return parquet.Unknown
}
