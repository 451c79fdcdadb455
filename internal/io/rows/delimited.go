// Package rows reads tables: it finds the header, keeps a sample of the first
// rows, and gives cells as ids and numbers. A Table belongs to one goroutine.
package rows

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Limits of a row. One that spans lines is kept short, so that a stray quote
// cannot swallow a file.
const (
	maxCells     = 1 << 16
	maxRowLines  = 1000
	maxRowLength = 1 << 20
)

var (
	errOpenQuote = errors.New("a quote opens here and is not closed")
	errTooWide   = fmt.Errorf("the row has more than the limit of %d cells", maxCells)
)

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
}

// Table reads the rows of a table. It skips titles, the header, comments and
// empty rows, and does not allocate for a row. Its fields are not to be changed.
type Table struct {
	Delimiter  byte
	Header     []string // nil if there is none
	HeaderLine int
	// Guessed means that the header's names are not known ones.
	Guessed bool
	// DoubtfulTitle is the first line that was skipped as a title but might be a
	// bad row, or 0.
	DoubtfulTitle int
	// The table fills the columns from First up to Width, counted from 0.
	First, Width int
	// Sample holds the first rows of data, which Next also returns.
	Sample [][]string

	config    Config
	lastTitle int
	lines     *text.Lines // nil to read pending alone
	pending   []line      // read from lines, and not yet used
	line      int
	cells     [][]byte
	fault     error
	comment   line // the last one skipped

	unquoted, decoded, digits []byte // scratch
	decimal                   decimal
}

type line struct {
	data   []byte
	number int
}

// Next moves to the next row, and returns false at the end or after an error
// in reading: see Err. The row may be malformed: see Fault.
func (r *Table) Next() bool {
	for {
		l, ok := r.nextLine()
		if !ok {
			return false
		}
		r.line = l.number
		marked := len(l.data) > 0 && (l.data[0] == '#' || l.data[0] == '%' || l.data[0] <= ' ')
		if marked && r.isComment(l.data) {
			r.comment = l
			continue
		}
		if r.fault = r.split(l.data); r.fault != nil {
			if errors.Is(r.fault, errOpenQuote) {
				r.fault = r.splitLines(l.data)
			}
			if r.fault != nil {
				r.cells = r.cells[:0]
				return true
			}
		}
		if r.Filled() > 0 && !r.repeatsHeader() {
			return true
		}
	}
}

func (r *Table) nextLine() (line, bool) {
	if len(r.pending) > 0 {
		l := r.pending[0]
		r.pending = r.pending[1:]
		return l, true
	}
	if r.lines == nil {
		return line{}, false
	}
	data, ok := r.lines.Next()
	return line{data, r.lines.Number()}, ok
}

// isComment tells a comment from a row whose first id starts with # or %.
func (r *Table) isComment(data []byte) bool {
	data = bytes.TrimLeft(data, " ")
	if r.Delimiter != '\t' {
		data = trim(data)
	}
	if len(data) == 0 || data[0] != '#' && data[0] != '%' {
		return false
	}
	if r.split(data) != nil || len(r.cells) == 0 {
		return true
	}
	first := string(r.cells[0])
	switch {
	case r.isKnown(first), isSpreadsheetError(first):
		return false
	case r.Delimiter == ' ' || len(r.cells) < max(r.Width, 2) || first == "" || data[1] == ' ' || data[1] == data[0]:
		return true
	}
	// A row that was commented out.
	return r.isKnown(first[1:]) || isPlainNumber(first[1:]) && isPlainNumber(string(r.cells[1]))
}

// repeatsHeader finds the seams of files that were joined end to end.
func (r *Table) repeatsHeader() bool {
	return len(r.Header) > 1 && !r.Guessed && r.config.Header == nil &&
		slices.EqualFunc(r.cells, r.Header, func(cell []byte, name string) bool { return string(cell) == name })
}

// splitLines reads a row with a line break inside quotes. If the quotes never
// close, the lines after the first are left to be rows of their own.
func (r *Table) splitLines(first []byte) error {
	data := bytes.Clone(first)
	var taken []line
	for len(taken) < maxRowLines && len(data) < maxRowLength {
		l, ok := r.nextLine()
		if !ok {
			break
		}
		taken = append(taken, line{bytes.Clone(l.data), l.number})
		data = append(append(data, '\n'), l.data...)
		if bytes.IndexByte(l.data, '"') < 0 {
			continue
		}
		if err := r.split(data); err == nil {
			return nil
		} else if !errors.Is(err, errOpenQuote) {
			break
		}
	}
	r.pending = append(taken, r.pending...)
	return errOpenQuote
}

// split cuts text into r.cells. This loop takes the rows of plain ASCII, and
// leaves the rest to splitCarefully.
func (r *Table) split(data []byte) error {
	if len(data) >= maxCells {
		return r.splitCarefully(data)
	}
	cells, delimiter, start := r.cells[:0], r.Delimiter, 0
	blanks := delimiter == ' '
	for i, c := range data {
		switch {
		case c-'$' < 0x80-'$' && c != delimiter: // neither blank, quote, # nor beyond ASCII
		case c == delimiter || blanks && c == '\t':
			if i > start || !blanks {
				cells = append(cells, data[start:i])
			}
			start = i + 1
		default:
			return r.splitCarefully(data)
		}
	}
	if len(data) > start || !blanks {
		cells = append(cells, data[start:])
	}
	r.cells = cells
	return nil
}

func (r *Table) splitCarefully(data []byte) (err error) {
	if !utf8.Valid(data) {
		r.decoded = r.decoded[:0]
		for _, c := range data {
			r.decoded = utf8.AppendRune(r.decoded, charmap.Windows1252.DecodeByte(c))
		}
		data = r.decoded
	}
	data = bytes.TrimSuffix(bytes.TrimPrefix(data, []byte(text.ByteOrderMark)), []byte("\x1a"))
	r.cells, r.unquoted = r.cells[:0], r.unquoted[:0]
	for len(r.cells) < maxCells {
		data = r.skipPadding(data)
		if r.Delimiter == ' ' && (len(data) == 0 || len(r.cells) > 0 && bytes.HasPrefix(data, []byte("# "))) {
			return nil
		}
		var cell []byte
		if cell, data, err = r.cutCell(data); err != nil {
			return err
		}
		if r.cells = append(r.cells, cell); len(data) == 0 {
			return nil
		}
		data = data[1:]
	}
	return errTooWide
}

func (r *Table) skipPadding(data []byte) []byte {
	for len(data) > 0 && (data[0] == ' ' || data[0] == '\t' && r.Delimiter != '\t') {
		data = data[1:]
	}
	return data
}

// cutCell returns the first cell, and the rest from its delimiter on. Quotes
// that enclose only a part of a cell are ordinary text.
func (r *Table) cutCell(data []byte) (cell, rest []byte, err error) {
	if len(data) > 0 && data[0] == '"' {
		cell, rest, closed := r.unquote(data[1:])
		if !closed {
			return nil, nil, errOpenQuote
		}
		if r.Delimiter != ' ' {
			rest = r.skipPadding(rest)
		}
		if len(rest) == 0 || r.isDelimiter(rest[0]) {
			return cell, rest, nil
		}
		if bytes.IndexByte(cell, '\n') >= 0 {
			return nil, nil, errors.New("text follows a closing quote")
		}
	}
	end := 0
	for end < len(data) && !r.isDelimiter(data[end]) {
		end++
	}
	return trim(data[:end]), data[end:], nil
}

func (r *Table) isDelimiter(c byte) bool { return c == r.Delimiter || c == '\t' && r.Delimiter == ' ' }

// unquote reads up to the closing quote.
func (r *Table) unquote(data []byte) (cell, rest []byte, closed bool) {
	start := len(r.unquoted)
	for {
		part, after, found := bytes.Cut(data, []byte{'"'})
		if !found {
			return nil, nil, false
		}
		if r.unquoted = append(r.unquoted, part...); len(after) == 0 || after[0] != '"' {
			return r.unquoted[start:], after, true
		}
		r.unquoted, data = append(r.unquoted, '"'), after[1:]
	}
}

// trim takes off white space, the no-break space of spreadsheets included.
func trim(cell []byte) []byte { return bytes.TrimSpace(cell) }

// Err returns the error that ended the rows, if it was not their end.
func (r *Table) Err() error { return r.lines.Err() }

// Fault returns what is wrong with the current row as a whole, if anything.
// Such a row has no cells, and reading can go on.
func (r *Table) Fault() error {
	if r.fault == nil {
		return nil
	}
	return &text.Error{Line: r.line, Err: r.fault}
}

// Line returns the line on which the current row starts.
func (r *Table) Line() int { return r.line }

// Errorf returns an *Error at the current row.
func (r *Table) Errorf(format string, args ...any) error { return text.Errorf(r.line, format, args...) }

// Cell returns a cell of the current row, valid until Next. It is empty if the
// row has no such column.
func (r *Table) Cell(column int) []byte {
	if uint(column) < uint(len(r.cells)) {
		return r.cells[column]
	}
	return nil
}

// Filled returns the number of cells up to the last one that is not empty.
func (r *Table) Filled() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1]) == 0 {
		n--
	}
	return n
}

// CheckRow returns the row's Fault, or an error if it is wider than the table:
// its cells may then have slipped out of their columns.
func (r *Table) CheckRow() error {
	if r.fault == nil && (len(r.cells) <= r.Width || r.Filled() <= r.Width) {
		return nil
	}
	advice := "quote a cell that holds a " + delimiterName(r.Delimiter)
	if len(r.Sample) > 1 && r.HidesRowNames() {
		advice += "; " + RowNamesAdvice
	}
	return cmp.Or(r.Fault(), r.Errorf("the row has %d cells but the table has %d columns; %s", r.Filled(), r.Width, advice))
}
