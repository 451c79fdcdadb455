package pipeline

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// The most cells in a band of MatrixBands. Searches are shared within a band, so
// theirs are large. An index's fit the cache. A cell with a path may take thousands
// of bytes.
const (
	searchBandCells = 1 << 22
	indexBandCells  = 1 << 19
	pathBandCells   = 1 << 15
)

// Matrix is the answers from each of some sources to each of some targets. It
// is safe for concurrent use.
type Matrix struct {
	answerer
	sources, targets []graph.Vertex
	cells            *solver.Answers // row by row
}

// Matrix answers every pair of a source and a target. With one source it is
// one-to-many, with one target many-to-one, and with the same vertices twice it
// is all the pairs among them. It takes 8 bytes a cell, without paths.
//
// If some cells fail, the others are still answered, and the error is a
// *PairError for the first, counted row by row. After any other error there is
// no matrix.
func (e *Engine) Matrix(ctx context.Context, sources, targets []graph.Vertex, options ...Option) (*Matrix, error) {
	c, table, err := e.beginTable(ctx, len(sources), targets, options)
	if err != nil {
		return nil, err
	}
	return c.band(ctx, table, slices.Clone(sources), slices.Clone(targets), 0)
}

// MatrixBands is Matrix in flat memory, for a table of any size. It yields the rows
// in order, as matrices of a few rows each, which the caller may keep.
//
// A band in which some cells fail comes with a *PairError for the first, counted
// from the start of the whole table, and the bands go on. Any other error is the
// last thing yielded.
func (e *Engine) MatrixBands(ctx context.Context, sources, targets []graph.Vertex, options ...Option) iter.Seq2[*Matrix, error] {
	sources, targets = slices.Clone(sources), slices.Clone(targets)
	return func(yield func(*Matrix, error) bool) {
		c, table, err := e.beginTable(ctx, len(sources), targets, options)
		if err != nil {
			yield(nil, err)
			return
		}
		for firstRow := 0; firstRow < len(sources); {
			end := min(firstRow+c.bandRows(len(targets)), len(sources))
			m, err := c.band(ctx, table, sources[firstRow:end], targets, firstRow)
			if !yield(m, err) || m == nil {
				return
			}
			firstRow = end
		}
	}
}

func (c *call) bandRows(columns int) int {
	cells := searchBandCells
	switch {
	case c.options.Paths:
		cells = pathBandCells
	case c.solver.Indexed():
		cells = indexBandCells
	}
	return max(cells/max(columns, 1), 1)
}

// table is the columns of a matrix, ready for any rows.
type table struct {
	solver.Table
	streets *turns.Streets
}

func (e *Engine) beginTable(ctx context.Context, rows int, targets []graph.Vertex, options []Option) (*call, table, error) {
	c, err := e.begin(ctx, options, workload{rows: rows})
	if err != nil {
		return nil, table{}, err
	}
	columns, err := c.solver.Table(ctx, c.targetEnds(targets))
	return c, table{columns, c.roads.NewStreets(places(targets), true)}, err
}

// band answers some rows of a table.
func (c *call) band(ctx context.Context, table table, sources, targets []graph.Vertex, firstRow int) (*Matrix, error) {
	m := &Matrix{answerer: c.answerer, sources: sources, targets: targets}
	m.cells = solver.NewAnswers(len(sources)*len(targets), c.options)
	if err := table.Rows(ctx, c.sourceEnds(sources), m.cells); err != nil {
		return nil, err
	}
	m.takeDirectRoutes(table.streets)
	if cell := m.settle(); cell >= 0 {
		return m, &PairError{firstRow*len(targets) + cell, m.At(cell/len(targets), cell%len(targets)).Err}
	}
	return m, nil
}

// takeDirectRoutes improves the cells whose ends lie on one street.
func (m *Matrix) takeDirectRoutes(streets *turns.Streets) {
	var columns []int
	for row, source := range m.sources {
		if !m.has(source) {
			continue
		}
		columns = streets.AppendNear(columns[:0], place(source))
		for _, column := range columns {
			cell := row*len(m.targets) + column
			direct := m.roads.Direct(place(source), place(m.targets[column]))
			if direct.Weight <= m.cells.Distances[cell] {
				m.cells.Distances[cell] = direct.Weight
				if m.cells.Lengths != nil {
					m.cells.Lengths[cell] = direct.Length
				}
			}
		}
	}
}

// settle makes the stored distances those that At gives. It returns the first cell
// that failed, or -1.
func (m *Matrix) settle() (firstFailed int) {
	if !m.capped && !m.mayOverflow() && m.checkVertices(m.sources...) == nil && m.checkVertices(m.targets...) == nil {
		return -1
	}
	for row, source := range m.sources {
		distances := m.Distances(row)
		for column, target := range m.targets {
			r, trivial := m.trivial(Pair{source, target})
			if !trivial {
				r = m.result(Pair{source, target}, distances[column])
			}
			distances[column] = r.Distance
		}
	}
	return slices.IndexFunc(m.cells.Distances, math.IsNaN)
}

// Size returns the numbers of sources and targets.
func (m *Matrix) Size() (rows, columns int) { return len(m.sources), len(m.targets) }

// At returns the answer from source number row to target number column. Like a
// slice, it panics if either is out of range.
func (m *Matrix) At(row, column int) Result {
	return m.answer(Pair{m.sources[row], m.targets[column]}, m.cells, row*len(m.targets)+column)
}

// Distances returns the Distance of each cell in a row, much faster than At. The
// caller must not change them.
func (m *Matrix) Distances(row int) []float64 { return m.row(m.cells.Distances, row) }

// Lengths is Distances for the second quantity. It is nil unless the matrix was
// made WithLengths and without WithPaths. The value of a cell without a path is undefined.
func (m *Matrix) Lengths(row int) []float64 {
	if m.cells.Lengths == nil {
		return nil
	}
	return m.row(m.cells.Lengths, row)
}

func (m *Matrix) row(cells []float64, row int) []float64 {
	columns := len(m.targets)
	return slices.Clip(cells[row*columns : (row+1)*columns])
}
