package rows

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Name returns a column's name for a message.
func (r *Table) Name(column int) string {
	if name := CellAt(r.Header, column); name != "" {
		return text.Quote(name)
	}
	return "column " + strconv.Itoa(column+1)
}

// Names lists the given columns for a message, or all if none is given.
func (r *Table) Names(columns ...int) string {
	const most = 30
	if columns == nil {
		for i := r.First; i < r.Width; i++ {
			columns = append(columns, i)
		}
	}
	var names []string
	for _, column := range columns[:min(len(columns), most)] {
		names = append(names, r.Name(column))
	}
	return strings.Join(names, ", ")
}

// Numeric reports whether most of a column's filled cells in the sample are
// numbers.
func (r *Table) Numeric(column int) bool {
	balance := 0
	for _, cells := range r.Sample {
		if cell := CellAt(cells, column); IsNumber(cell) {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance > 0
}

// Distinct returns how many different filled cells a column has in the sample.
func (r *Table) Distinct(column int) int {
	seen := map[string]bool{}
	for _, cells := range r.Sample {
		if cell := CellAt(cells, column); cell != "" {
			seen[cell] = true
		}
	}
	return len(seen)
}

// NearlyNumeric reports whether a column is not Numeric, although its cells in
// the sample are mostly numbers with something attached, such as 3 km or $5, or
// durations such as 00:05:00, or attributes such as {'weight': 7}.
func (r *Table) NearlyNumeric(column int) bool {
	near := 0
	for _, cells := range r.Sample {
		cell := strings.TrimLeft(CellAt(cells, column), "$€£¥ ")
		if duration.MatchString(cell) || strings.Contains(cell, "'weight':") ||
			IsNumber(strings.TrimRightFunc(cell, func(c rune) bool { return !unicode.IsDigit(c) })) {
			near++
		}
	}
	return 2*near > len(r.Sample) && !r.Numeric(column)
}

var duration = regexp.MustCompile(`^(\d+ days?,? )?\d+(:\d\d){1,2}([.,]\d+)?$`)

func (r *Table) CountCells(column int, test func(cell string) bool) (n int) {
	for _, cells := range r.Sample {
		if test(CellAt(cells, column)) {
			n++
		}
	}
	return n
}

func IsWhole(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
