package hierarchy

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/chordal"
)

// TableMethods is the number of ways to fill a table.
const TableMethods = int(byTargetSweeps) + 1

// RowsBy is Rows by a given method, which a small graph would never choose.
func RowsBy(ctx context.Context, t solver.Table, number int, sources *solver.Ends, out *solver.Answers) error {
	return t.(interface {
		rowsBy(context.Context, method, *solver.Ends, *solver.Answers) error
	}).rowsBy(ctx, method(number), sources, out)
}

// Narrow reports whether the index has 32-bit lanes.
func (x *Index) Narrow() bool {
	_, narrow := x.metric.(*metric[uint32])
	return narrow
}

// Shape returns the contracted graph.
func (x *Index) Shape() *chordal.Graph { return x.shape.Graph }

// TransitVertices returns how many vertices have their labels kept.
func (x *Index) TransitVertices() int { return x.shape.transitVertices() }
