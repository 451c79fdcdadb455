// Package rows reads tables from any source: text, Parquet, a database or a
// layer of a map. A Source yields rows. A Table adds the names of the columns and
// a sample of the first rows, and gives cells as text, ids or numbers, whatever
// their type in the source. A Table belongs to one goroutine.
package rows

import (
	"cmp"
	"fmt"

	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Source yields the rows of a table.
type Source interface {
	// Read fills row, whose contents are valid until the next call. It returns
	// false at the end, or after an error.
	Read(row *Row) bool
	// Err returns the error that ended the rows, if it was not their end.
	Err() error
	Close() error
}

// A columnar Source saves work if it is told which columns are wanted.
type columnar interface{ Only(columns []int) }

// Row is one row of a Source. An empty cell stands for null.
type Row struct {
	Line  int // from 1; in a source that is not text, the row's number
	Cells [][]byte
	// Quoted has a bit for each of the first 64 cells that was in quotes.
	Quoted uint64
	// Numbers is nil in text. Otherwise it has an entry for each cell, and a cell
	// that has a number may be left empty.
	Numbers []Number
	// Fault is what is wrong with the row as a whole. Reading can go on after it.
	Fault error
}

// Layout is what is known of a table before its rows are read.
type Layout struct {
	Kind       string   // the name of the source's format, or "" for delimited text
	Delimiter  byte     // 0 unless it is delimited text
	Header     []string // nil if there is none
	HeaderLine int
	// Guessed means that the header's names are not known ones.
	Guessed bool
	// DoubtfulTitle is the first line that was skipped as a title but might be a
	// bad row, or 0.
	DoubtfulTitle int
	// The table fills the columns from First up to Width, counted from 0.
	First, Width int
	// Sample holds the first rows of data, which Next also returns. A cell that is
	// longer than any id is cut.
	Sample [][]string
	// Rows is the number of rows, if the source says, and else 0.
	Rows int64
	// System is that of the table's geometry, if the source says.
	System shape.System
}

// Dialect holds the user's choices. Whatever is left zero is detected.
type Dialect struct {
	Delimiter byte // ' ' stands for any run of spaces and tabs
	Decimal   byte // '.' or ','
	Header    *bool
	RawIDs    bool // leave the apostrophe before an id that looks like a formula
}

// Config says what a table is expected to hold.
type Config struct {
	Dialect
	// Cells is the least number of cells in a row.
	Cells int
	// IsHeader reports whether a row names the columns that the caller wants.
	// Without it, a header is known only as text above numbers.
	IsHeader func(cells []string) bool
	// IsValue, if not nil, reports whether a cell that is not a number is
	// certainly data, such as the id of a known vertex.
	IsValue func(cell string) bool
	// Live makes detection go by the lines that have arrived, and not wait for
	// a full sample.
	Live bool
	// Layer is the kind of shape that is wanted, from a file that has several layers.
	Layer shape.Kind
}

// Table reads the rows of a Source. Its Layout is not to be changed.
type Table struct {
	Layout
	source  Source
	dialect Dialect
	row     Row
	pending []Row // read for the sample, and not yet used
	decimal decimal

	spelled, digits []byte // scratch
}

// Next moves to the next row, and returns false at the end or after an error in
// reading: see Err. The row may be malformed: see Fault.
func (t *Table) Next() bool {
	t.spelled = t.spelled[:0]
	if len(t.pending) == 0 {
		return t.source.Read(&t.row)
	}
	t.row, t.pending = t.pending[0], t.pending[1:]
	return true
}

// Only says that no other columns will be asked for.
func (t *Table) Only(columns ...int) {
	if source, ok := t.source.(columnar); ok {
		source.Only(columns)
	}
}

// Err returns the error that ended the rows, or else any doubt that is left about
// the decimal mark of the numbers that were read.
func (t *Table) Err() error { return cmp.Or(t.source.Err(), t.checkDecimals()) }

// Close frees what the source holds.
func (t *Table) Close() { _ = t.source.Close() } // It was only read.

// Fault returns what is wrong with the current row as a whole, if anything. Such a
// row has no cells, and reading can go on.
func (t *Table) Fault() error {
	if t.row.Fault == nil {
		return nil
	}
	return &text.Error{Line: t.row.Line, Err: t.row.Fault}
}

// Line returns the line on which the current row starts.
func (t *Table) Line() int { return t.row.Line }

// Errorf returns a *text.Error at the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return text.Errorf(t.row.Line, format, args...)
}

// Cell returns a cell of the current row as text, valid until Next. It is empty
// if the row has no such column.
func (t *Table) Cell(column int) []byte {
	if uint(column) < uint(len(t.row.Cells)) && len(t.row.Cells[column]) > 0 {
		return t.row.Cells[column]
	}
	return t.spell(column)
}

// spell returns the text of a cell's typed number, if it has one.
func (t *Table) spell(column int) []byte {
	start := len(t.spelled)
	t.spelled = t.number(column).append(t.spelled)
	return t.spelled[start:]
}

// filled returns the number of cells up to the last one that is not empty.
func filled(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// Fits is the short way through CheckRow. It is true of nearly every good row.
func (t *Table) Fits() bool { return t.row.Fault == nil && len(t.row.Cells) <= t.Width }

// CheckRow returns the row's Fault, or an error if it is wider than the table:
// its cells may then have slipped out of their columns.
func (t *Table) CheckRow() error {
	if t.Fits() || t.row.Fault == nil && filled(t.row.Cells) <= t.Width {
		return nil
	}
	advice := "quote a cell that holds a " + delimiterName(t.Delimiter)
	if len(t.Sample) > 1 && t.HidesRowNames() {
		advice += "; " + RowNamesAdvice
	}
	return cmp.Or(t.Fault(), t.Errorf("the row has %d cells but the table has %d columns; %s", filled(t.row.Cells), t.Width, advice))
}

// Describe says how the table is read, such as "comma-separated, header on line 1".
func (t *Table) Describe() string {
	if t.Kind != "" {
		return t.Kind + ", " + text.Plural(t.Width, "column")
	}
	description := delimiterName(t.Delimiter) + "-separated, no header"
	if t.Header != nil {
		description = fmt.Sprintf("%s-separated, header on line %d", delimiterName(t.Delimiter), t.HeaderLine)
	}
	if t.decimal.mark == ',' {
		description += ", decimal commas"
	}
	return description
}
