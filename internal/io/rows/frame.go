package rows

import (
	"slices"
	"strconv"
	"strings"
)

// R and pandas write a data frame with a first column that names its rows. It
// has no name of its own, and its numbers look just like vertex ids.

func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// CountsRows reports whether a column of the sample counts up from 0 or 1.
func (t *Table) CountsRows(column int) bool {
	for _, first := range []int{0, 1} {
		counts := len(t.Sample) > 0
		for i, cells := range t.Sample {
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
func (t *Table) HidesRowNames() bool {
	return t.Header != nil && t.CountsRows(0) &&
		!slices.ContainsFunc(t.Sample, func(cells []string) bool { return len(cells) != len(t.Header)+1 || cells[len(t.Header)] == "" })
}

// RowNamesAdvice is what to tell of a table that HidesRowNames.
const RowNamesAdvice = "if the first cell is the row's number, name that column, or save with row.names=FALSE"

// StartsWithColumnNumbers reports whether the first row of data is 0,1 or 0,1,2,
// as pandas heads columns without names, and no other row is whole numbers alone.
func (t *Table) StartsWithColumnNumbers() bool {
	rows := t.Sample
	return t.Header == nil && len(rows) > 1 && t.Delimiter != ' ' && countsUp(rows[0]) &&
		!slices.ContainsFunc(rows[1:], func(cells []string) bool { return IsWhole(strings.Join(cells, "")) })
}
