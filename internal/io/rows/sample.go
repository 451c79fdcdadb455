package rows

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Name returns a column's name for a message.
func (t *Table) Name(column int) string {
	if name := CellAt(t.Header, column); name != "" {
		return text.Quote(name)
	}
	return "column " + strconv.Itoa(column+1)
}

// Names lists the given columns for a message, or all if none is given.
func (t *Table) Names(columns ...int) string {
	const most = 30
	if columns == nil {
		for i := t.First; i < t.Width; i++ {
			columns = append(columns, i)
		}
	}
	var names []string
	for _, column := range columns[:min(len(columns), most)] {
		names = append(names, t.Name(column))
	}
	return strings.Join(names, ", ")
}

// Numeric reports whether most of a column's filled cells in the sample are
// numbers.
func (t *Table) Numeric(column int) bool {
	balance := 0
	for _, cells := range t.Sample {
		if cell := CellAt(cells, column); IsNumber(cell) || text.IsInfinity([]byte(cell)) {
			balance++
		} else if !IsMissing([]byte(cell)) {
			balance--
		}
	}
	return balance > 0
}

// Distinct returns how many different filled cells a column has in the sample.
func (t *Table) Distinct(column int) int {
	seen := map[string]bool{}
	for _, cells := range t.Sample {
		if cell := CellAt(cells, column); cell != "" {
			seen[cell] = true
		}
	}
	return len(seen)
}

// NearlyNumeric reports whether a column is not Numeric, although its cells in
// the sample are mostly numbers with something attached, such as 3 km or $5, or
// durations such as 00:05:00, or attributes such as {'weight': 7}.
func (t *Table) NearlyNumeric(column int) bool {
	near := 0
	for _, cells := range t.Sample {
		cell := strings.TrimLeft(CellAt(cells, column), "$€£¥ ")
		if duration.MatchString(cell) || strings.Contains(cell, "'weight':") ||
			IsNumber(strings.TrimRightFunc(cell, func(c rune) bool { return !unicode.IsDigit(c) })) {
			near++
		}
	}
	return 2*near > len(t.Sample) && !t.Numeric(column)
}

var duration = regexp.MustCompile(`^(\d+ days?,? )?\d+(:\d\d){1,2}([.,]\d+)?$`)

// CountCells returns how many of a column's cells in the sample pass a test. It is
// given each as an id.
func (t *Table) CountCells(column int, test func(cell string) bool) (n int) {
	for _, cells := range t.Sample {
		if test(string(t.dialect.unescape([]byte(CellAt(cells, column))))) {
			n++
		}
	}
	return n
}

// IsWhole reports whether a cell is digits alone.
func IsWhole(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// AllCells reports whether there is a sample, and all its cells in a column pass a test.
func (t *Table) AllCells(column int, test func(cell string) bool) bool {
	return len(t.Sample) > 0 && t.CountCells(column, test) == len(t.Sample)
}

// Unique reports whether a column tells all the rows of the sample apart.
func (t *Table) Unique(column int) bool { return t.Distinct(column) == len(t.Sample) }

// Shapes returns the columns in which the sample has a shape of the given kind.
func (t *Table) Shapes(kind shape.Kind) (columns []int) {
	for column := t.First; column < t.Width; column++ {
		if t.CountCells(column, func(cell string) bool { return shape.KindOf(cell) == kind }) > 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// IsFraction reports whether a cell is a number, and not a whole one such as 7.0.
func IsFraction(cell string) bool {
	mark := strings.LastIndexAny(cell, ".,")
	return mark >= 0 && strings.Trim(cell[mark+1:], "0") != "" && IsNumber(cell)
}

// CellAt returns a cell of the header or the sample, or "" if there is none.
func CellAt(cells []string, column int) string {
	if uint(column) < uint(len(cells)) {
		return cells[column]
	}
	return ""
}

// sampled returns as much of a cell as it takes to tell what the cell is.
func sampled(cell []byte) string { return string(cell[:min(len(cell), text.MaxID+1)]) }
