package rows

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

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

// delimited is the Source of a table in text. It skips titles, the header,
// comments and empty rows, and does not allocate for a row.
type delimited struct {
	Layout
	config    Config
	lastTitle int
	isTrial   bool
	lines     *text.Lines // nil to read pending alone
	pending   []line      // read from lines, and not yet used
	comment   line        // the last one skipped

	cells    [][]byte // of the current row
	unquoted []byte   // holds those that were in quotes
	quoted   uint64   // see Row.Quoted
}

type line struct {
	data   []byte
	number int
}

func (r *delimited) Read(row *Row) bool {
	for {
		l, ok := r.nextLine()
		if !ok {
			return false
		}
		marked := len(l.data) > 0 && (l.data[0] == '#' || l.data[0] == '%' || l.data[0] <= ' ')
		if marked && r.isComment(l.data) {
			r.comment = l
			continue
		}
		row.Line = l.number
		row.Fault = r.split(l.data)
		if row.Fault != nil && errors.Is(row.Fault, errOpenQuote) {
			row.Fault = r.splitLines(l.data)
		}
		if row.Fault != nil {
			row.Cells = nil
			return true
		}
		row.Cells, row.Quoted = r.cells, r.quoted
		if filled(r.cells) > 0 && !r.repeatsHeader() {
			return true
		}
	}
}

func (r *delimited) Err() error { return r.lines.Err() }

func (r *delimited) Close() error { return nil }

func (r *delimited) nextLine() (line, bool) {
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
func (r *delimited) isComment(data []byte) bool {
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
	first := sampled(r.cells[0])
	switch {
	case r.isKnown(first), isSpreadsheetError(first):
		return false
	case r.Delimiter == ' ' || len(r.cells) < max(r.Width, 2) || first == "" || data[1] == ' ' || data[1] == data[0]:
		return true
	}
	// A row that was commented out.
	return r.isKnown(first[1:]) || isPlainNumber(first[1:]) && isPlainNumber(sampled(r.cells[1]))
}

// repeatsHeader finds the seams of files that were joined end to end.
func (r *delimited) repeatsHeader() bool {
	return len(r.Header) > 1 && !r.Guessed && r.config.Header == nil &&
		slices.EqualFunc(r.cells, r.Header, func(cell []byte, name string) bool { return string(cell) == name })
}

// splitLines reads a row with a line break inside quotes. If the quotes never
// close, the lines after the first are left to be rows of their own.
func (r *delimited) splitLines(first []byte) error {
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
func (r *delimited) split(data []byte) error {
	if len(data) >= maxCells {
		return r.splitCarefully(data)
	}
	cells, start := r.cells[:0], 0
	delimiter := r.Delimiter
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
	r.cells, r.quoted = cells, 0
	return nil
}

func (r *delimited) splitCarefully(data []byte) (err error) {
	data = bytes.TrimSuffix(bytes.TrimPrefix(data, []byte(text.ByteOrderMark)), []byte("\x1a"))
	r.cells, r.unquoted = r.cells[:0], r.unquoted[:0]
	r.quoted = 0
	for len(r.cells) < maxCells {
		data = r.skipPadding(data)
		if r.Delimiter == ' ' && (len(data) == 0 || len(r.cells) > 0 && bytes.HasPrefix(data, []byte("# "))) {
			return nil
		}
		var cell []byte
		cell, data, err = r.cutCell(data)
		if err != nil {
			return err
		}
		r.cells = append(r.cells, cell)
		if len(data) == 0 {
			return nil
		}
		data = data[1:]
	}
	return errTooWide
}

func (r *delimited) skipPadding(data []byte) []byte {
	for len(data) > 0 && (data[0] == ' ' || data[0] == '\t' && r.Delimiter != '\t') {
		data = data[1:]
	}
	return data
}

// cutCell returns the first cell, and the rest from its delimiter on. Quotes
// that enclose only a part of a cell are ordinary text.
func (r *delimited) cutCell(data []byte) (cell, rest []byte, err error) {
	if len(data) > 0 && data[0] == '"' {
		cell, rest, closed := r.unquote(data[1:])
		if !closed {
			return nil, nil, errOpenQuote
		}
		if r.Delimiter != ' ' {
			rest = r.skipPadding(rest)
		}
		if len(rest) == 0 || r.isDelimiter(rest[0]) {
			r.quoted |= 1 << len(r.cells)
			return r.decode(cell), rest, nil
		}
		if bytes.IndexByte(cell, '\n') >= 0 {
			return nil, nil, errors.New("text follows a closing quote")
		}
	}
	end := 0
	for end < len(data) && !r.isDelimiter(data[end]) {
		end++
	}
	return trim(r.decode(data[:end])), data[end:], nil
}

// decode returns a cell as UTF-8. A trial of a delimiter needs only its start.
func (r *delimited) decode(cell []byte) []byte {
	if r.isTrial {
		cell = cell[:min(len(cell), maxRowLength)]
	}
	return text.AsUTF8(cell)
}

func (r *delimited) isDelimiter(c byte) bool {
	return c == r.Delimiter || c == '\t' && r.Delimiter == ' '
}

// unquote reads up to the closing quote.
func (r *delimited) unquote(data []byte) (cell, rest []byte, closed bool) {
	start := len(r.unquoted)
	for {
		part, after, found := bytes.Cut(data, []byte{'"'})
		if !found {
			return nil, nil, false
		}
		r.unquoted = append(r.unquoted, part...)
		if len(after) == 0 || after[0] != '"' {
			return r.unquoted[start:], after, true
		}
		r.unquoted, data = append(r.unquoted, '"'), after[1:]
	}
}

// trim takes off white space, the no-break space of spreadsheets included.
func trim(cell []byte) []byte { return bytes.TrimSpace(cell) }
