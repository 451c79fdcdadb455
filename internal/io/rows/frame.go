package rows

import (
	"slices"
	"strconv"
	"strings"
)

// R and pandas write a data frame with a first column that names its rows. It
// has no name of its own, and its numbers look just like vertex ids.

// nameRowNames gives the header of R's write.table the empty first cell that it
// leaves out. The quotes tell such rows from ones in which a cell has slipped.
func (r *Table) nameRowNames(rows []row) {
	if len(rows) < 2 || !rows[0].quoted || r.hasValue(rows[0]) {
		return
	}
	header := &rows[0]
	if !slices.ContainsFunc(rows[1:], func(x row) bool {
		return !x.quoted || x.filled != header.filled+1 || !isPlainNumber(x.cells[0])
	}) {
		header.cells, header.filled = slices.Insert(header.cells, 0, ""), header.filled+1
	}
}

// numbersColumns reports whether the first row is ",0,1", which is how pandas
// heads an index and columns without names.
func numbersColumns(rows []row) bool {
	return len(rows) > 1 && rows[0].filled > 1 && rows[0].cells[0] == "" && CellAt(rows[1].cells, 0) != "" && countsUp(rows[0].cells[1:])
}

func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// CountsRows reports whether a column of the sample counts up from 0 or 1.
func (r *Table) CountsRows(column int) bool {
	for _, first := range []int{0, 1} {
		counts := len(r.Sample) > 0
		for i, cells := range r.Sample {
			counts = counts && CellAt(cells, column) == strconv.Itoa(first+i)
		}
		if counts {
			return true
		}
	}
	return false
}

// HidesRowNames reports whether the rows seem to start with their numbers, in a
// cell that the header lacks.
func (r *Table) HidesRowNames() bool {
	return r.Header != nil && r.CountsRows(0) &&
		!slices.ContainsFunc(r.Sample, func(cells []string) bool { return len(cells) != len(r.Header)+1 || cells[len(r.Header)] == "" })
}

// RowNamesAdvice is what to tell of a table that HidesRowNames.
const RowNamesAdvice = "if the first cell is the row's number, name that column, or save with row.names=FALSE"

// StartsWithColumnNumbers reports whether the first row of data is 0,1 or 0,1,2,
// as pandas heads columns without names, and no other row is whole numbers alone.
func (r *Table) StartsWithColumnNumbers() bool {
	rows := r.Sample
	return r.Header == nil && len(rows) > 1 && r.Delimiter != ' ' && countsUp(rows[0]) &&
		!slices.ContainsFunc(rows[1:], func(cells []string) bool { return IsWhole(strings.Join(cells, "")) })
}
