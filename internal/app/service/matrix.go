package service

import (
	"context"
	"iter"
	"math"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// pathCells is the most cells whose paths are held at once. A path takes
// kilobytes, and a server answers several requests at a time.
const pathCells = 1 << 13

// Band is some consecutive cells of a matrix: whole rows, or with paths perhaps
// a part of one row.
type Band struct {
	*pipeline.Matrix
	// Top and Left are where the band's first cell lies in the whole matrix.
	Top, Left        int
	Sources, Targets []Place
	// Failed is set if some cell has an error in place of an answer.
	Failed bool
	query  *Query
}

// Matrix yields the answers from each source to each target, in the order of the
// rows and in flat memory. An error is the last thing yielded.
func (q *Query) Matrix(ctx context.Context, sources, targets []Place) iter.Seq2[*Band, error] {
	return func(yield func(*Band, error) bool) {
		sources, targets := q.Connect(sources, targets)
		height, width := len(sources), len(targets)
		if q.keepsPaths() {
			width = min(width, pathCells)
			height = pathCells / width
		}
		for top := 0; top < len(sources); top += height {
			for left := 0; left < len(targets); left += width {
				part := Band{Top: top, Left: left, query: q}
				part.Sources = sources[top:min(top+height, len(sources))]
				part.Targets = targets[left:min(left+width, len(targets))]
				if !q.solvePart(ctx, part, yield) {
					return
				}
			}
		}
	}
}

// solvePart yields the bands of a part of a matrix, and reports whether to go on.
func (q *Query) solvePart(ctx context.Context, part Band, yield func(*Band, error) bool) bool {
	done := 0
	for m, err := range q.Engine.MatrixBands(ctx, Vertices(part.Sources), Vertices(part.Targets), q.options()...) {
		if err != nil && !isPairError(err) {
			yield(nil, err)
			return false
		}
		rows, _ := m.Size()
		band := part
		band.Matrix, band.Failed = m, err != nil
		band.Top += done
		band.Sources = part.Sources[done : done+rows]
		if band.Failed && !q.KeepFailedCells {
			yield(nil, band.firstError())
			return false
		}
		if !yield(&band, nil) {
			return false
		}
		done += rows
	}
	return true
}

// AppendLengths appends the lengths of a row, with NaN where there is no path.
// The query must ask for Lengths, and not for paths.
func (b *Band) AppendLengths(dst []float64, row int) []float64 {
	distances := b.Distances(row)
	for column, length := range b.Lengths(row) {
		if !(distances[column] <= math.MaxFloat64) {
			length = math.NaN()
		}
		dst = append(dst, length)
	}
	return dst
}

// Len returns the number of cells.
func (b *Band) Len() int { return len(b.Sources) * len(b.Targets) }

// Row fills in the answer for a cell, counted row by row.
func (b *Band) Row(cell int, row *Row) {
	i, j := cell/len(b.Targets), cell%len(b.Targets)
	r := b.At(i, j)
	b.query.shape(row, &r, &b.Sources[i], &b.Targets[j])
}

// Failures yields the cells that have an error. A row is valid until the next.
func (b *Band) Failures() iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		var row Row
		for i := 0; b.Failed && i < len(b.Sources); i++ {
			for j, distance := range b.Distances(i) {
				if !math.IsNaN(distance) {
					continue
				}
				b.Row(i*len(b.Targets)+j, &row)
				if !yield(&row) {
					return
				}
			}
		}
	}
}

// firstError returns the error of the first cell that failed, or nil.
func (b *Band) firstError() error {
	for row := range b.Failures() {
		return b.query.PairError(row)
	}
	return nil
}
