package driver

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// maxBlock is the most cells of a table that are planned together. A plan takes
// several times the memory of its answers.
const maxBlock = 1 << 18

// table has nothing to prepare: the planner decides from which side to search
// only when it sees the rows.
type table struct {
	search  *Search
	targets *solver.Ends
}

// Table implements solver.Solver.
func (s *Search) Table(_ context.Context, targets *solver.Ends) (solver.Table, error) {
	return table{s, targets}, nil
}

// Rows cuts the table into blocks across its shorter side, since that is where
// the searches start.
func (t table) Rows(ctx context.Context, sources *solver.Ends, out *solver.Answers) error {
	rows, columns := sources.Len(), t.targets.Len()
	if rows == 0 || columns == 0 {
		return nil
	}
	height, width := rows, columns
	if rows <= columns {
		height = max(maxBlock/columns, 1)
	} else {
		width = max(maxBlock/rows, 1)
	}
	for top := 0; top < rows; top += height {
		for left := 0; left < columns; left += width {
			across := min(width, columns-left)
			cellAt := func(i int) (source, target solver.End, place int) {
				row, column := top+i/across, left+i%across
				return sources.At(row), t.targets.At(column), row*columns + column
			}
			if err := t.search.batch(ctx, min(height, rows-top)*across, cellAt, out, nil); err != nil {
				return err
			}
		}
	}
	return nil
}
