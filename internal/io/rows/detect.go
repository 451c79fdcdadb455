package rows

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Detection looks at a sample of the first lines.
const (
	sampleLines = 200
	sampleBytes = 256 << 10
	maxPreamble = 16 << 20 // bytes of comments and blank lines above the table
	maxTitles   = 20
)

// delimiters is in order of preference: the earlier, the rarer inside a cell.
const delimiters = "\t;,| "

// FromText reads as many lines as it takes to tell the table's delimiter and
// find its first row. A table without rows is not an error.
func FromText(lines *text.Lines, config Config) (*Table, error) {
	config.Cells = max(config.Cells, 1)
	r := &Table{config: config, decimal: decimal{mark: config.Decimal}}
	var taken, size, preamble int
	for taken < sampleLines && size < sampleBytes && preamble < maxPreamble {
		if config.Live && taken > 0 && !lines.Ready() && r.detect() {
			break
		}
		data, ok := lines.Next()
		if !ok {
			break
		}
		if bytes.IndexByte(data, 0) >= 0 {
			return nil, text.Errorf(lines.Number(), "there is a zero byte, so this is neither text nor a known binary format")
		}
		if hint, ok := delimiterHint(data); ok && taken == 0 {
			if r.config.Delimiter == 0 {
				r.config.Delimiter = hint
			}
			continue
		}
		r.pending = append(r.pending, line{bytes.Clone(data), lines.Number()})
		if bare := trim(data); len(bare) == 0 || bytes.HasPrefix(bare, []byte("# ")) || bytes.HasPrefix(bare, []byte("% ")) {
			preamble += len(data) + 64
		} else {
			taken, size = taken+1, size+len(data)
		}
	}
	if err := lines.Err(); err != nil && taken == 0 {
		return nil, err
	}
	r.detect()
	last := max(r.HeaderLine, r.lastTitle)
	r.pending = slices.DeleteFunc(r.pending, func(l line) bool { return l.number <= last })
	for range strings.Count(strings.Join(r.Header, ""), "\n") { // the rest of a header that spans lines
		r.nextLine()
	}
	r.lines = lines
	return r, nil
}

// delimiterHint reads Excel's first line, such as "sep=;".
func delimiterHint(data []byte) (byte, bool) {
	rest, ok := strings.CutPrefix(strings.Trim(string(data[:min(len(data), 8)]), `"`), "sep=")
	if !ok || len(rest) != 1 || rest[0] > '~' {
		return 0, false
	}
	return rest[0], true
}

// reading is the sample as one delimiter cuts it.
type reading struct {
	delimiter byte
	rows      []row
	comment   line // the last one above the first row
}

type row struct {
	cells  []string
	filled int
	line   int
	quoted bool // its first cell
}

func (r *Table) read(delimiter byte, lines []line) reading {
	trial := Table{Delimiter: delimiter, config: r.config, pending: lines}
	result := reading{delimiter: delimiter}
	for trial.Next() {
		if len(result.rows) == 0 {
			result.comment = trial.comment
		}
		cells := make([]string, len(trial.cells))
		for i, cell := range trial.cells {
			cells[i] = string(cell)
		}
		at, found := slices.BinarySearchFunc(lines, trial.line, func(l line, number int) int { return l.number - number })
		result.rows = append(result.rows, row{cells, trial.Filled(), trial.line, found && bytes.HasPrefix(lines[at].data, []byte{'"'})})
	}
	r.nameRowNames(result.rows)
	return result
}

// detect sets the reader's fields from the pending lines, and reports whether
// those were enough to be sure.
func (r *Table) detect() (sure bool) {
	candidates := delimiters
	if r.config.Delimiter != 0 {
		candidates = string(r.config.Delimiter)
	}
	var readings []reading
	for _, delimiter := range []byte(candidates) {
		readings = append(readings, r.read(delimiter, r.pending))
	}
	r.Header, r.HeaderLine, r.Guessed, r.DoubtfulTitle, r.lastTitle = nil, 0, false, 0, 0
	chosen, at, named := r.findLandmark(readings)
	if chosen == nil {
		chosen = r.vote(readings)
	}
	if !named {
		at, named = r.findStart(chosen.rows)
		r.Guessed = named
	}
	rows := chosen.rows[at:]
	for _, title := range chosen.rows[:at] {
		if r.lastTitle = title.line; r.DoubtfulTitle == 0 && (!named || r.Guessed || title.filled == rows[0].filled) {
			r.DoubtfulTitle = title.line
		}
	}
	if r.Delimiter = chosen.delimiter; named {
		r.Header, r.HeaderLine, rows = rows[0].cells, rows[0].line, rows[1:]
	} else if blanks := readings[len(readings)-1]; r.Delimiter == '\t' && at == 0 && onlyNumbers(blanks.rows) {
		r.Delimiter, rows = blanks.delimiter, blanks.rows // Programs mix tabs and spaces.
	}
	r.measure(rows)
	if !named {
		r.adoptComment(chosen.comment)
	}
	if r.Width <= 1 && r.config.Delimiter == 0 && count(rows, func(x row) bool { return len(x.cells) > 1 }) == 0 {
		r.Delimiter = ','
	}
	return len(rows) > 0 && (named && !r.Guessed || slices.ContainsFunc(rows, r.hasValue))
}

// findLandmark looks for the first row that is plainly a header or plainly
// data, since either shows the delimiter.
func (r *Table) findLandmark(readings []reading) (chosen *reading, at int, named bool) {
	for i := range readings {
		t := &readings[i]
		if t.delimiter == ',' && slices.ContainsFunc(readings[:i], isGridOfNumbers) {
			continue // The commas are decimal marks, as in 7,42;43,73.
		}
		for j := range min(len(t.rows), maxTitles) {
			isHeader := r.namesColumns(t, j)
			if !isHeader && !r.isData(t.rows[j]) {
				continue
			}
			// On one line, the first delimiter wins unless it cuts nothing there.
			if chosen == nil || t.rows[j].line < chosen.rows[at].line || t.rows[j].line == chosen.rows[at].line &&
				len(chosen.rows[at].cells) == 1 && (len(t.rows[j].cells) > 1 && t.delimiter != ' ' ||
				count(t.rows, r.isData) > count(chosen.rows, r.isData)) {
				chosen, at, named = t, j, isHeader
			}
			break
		}
	}
	return chosen, at, named
}

// namesColumns reports whether row i has known names, and only titles above it.
func (r *Table) namesColumns(t *reading, i int) bool {
	header, forced := t.rows[i], r.config.Header
	if r.config.IsHeader == nil || forced != nil && !*forced || !r.config.IsHeader(header.cells) {
		return false
	}
	numbersBelow := false
	if i+1 < len(t.rows) {
		next := t.rows[i+1]
		if t.delimiter == ' ' && next.filled < header.filled { // a sentence
			return false
		}
		numbersBelow = r.hasValue(next)
	}
	if forced == nil && slices.ContainsFunc(header.cells, isPlainNumber) {
		return false
	}
	apart := numbersBelow || i > 0 && t.rows[i-1].line+1 < header.line
	return !slices.ContainsFunc(t.rows[:i], func(above row) bool { // it could be a row of the table
		return above.filled == header.filled && (!apart || above.filled > 2 && r.hasValue(above))
	})
}

func (r *Table) isData(x row) bool {
	n := r.config.Cells
	return len(x.cells) >= n && !slices.ContainsFunc(x.cells[:n], func(cell string) bool {
		return !isPlainNumber(cell) && !r.isKnown(cell)
	})
}

func (r *Table) isKnown(cell string) bool {
	return r.config.IsValue != nil && r.config.IsValue(string(r.Unescape([]byte(cell))))
}

func (r *Table) isValue(cell string) bool { return IsNumber(cell) || r.isKnown(cell) }

func (r *Table) hasValue(x row) bool { return slices.ContainsFunc(x.cells, r.isValue) }

// vote picks the delimiter that cuts the most rows alike.
func (r *Table) vote(readings []reading) *reading {
	best, most := &readings[0], 0
	for i := range readings {
		t := &readings[i]
		_, votes := commonWidth(t.rows, max(r.config.Cells, 2))
		switch {
		case t.delimiter == ' ' && r.config.Cells == 1 && !onlyNumbers(t.rows): // names of several words
		case t.delimiter == ' ' && best.delimiter == ',' && onlyDecimalCommas(t.rows),
			votes > most && (t.delimiter != ' ' || most*2 < votes):
			best, most = t, votes
		}
	}
	return best
}

// commonWidth returns the most frequent number of cells, among rows with at
// least the given number, and its frequency. A tie goes to the later rows.
func commonWidth(rows []row, least int) (width, most int) {
	counts := map[int]int{}
	for _, x := range rows {
		if n := len(x.cells); n >= least {
			if counts[n]++; counts[n] >= most {
				width, most = n, counts[n]
			}
		}
	}
	return width, most
}

func onlyNumbers(rows []row) bool {
	return len(rows) > 0 && !slices.ContainsFunc(rows, func(x row) bool {
		return len(x.cells) != len(rows[0].cells) || slices.ContainsFunc(x.cells, func(cell string) bool { return !IsNumber(cell) })
	})
}

func isGridOfNumbers(t reading) bool { return onlyNumbers(t.rows) && len(t.rows[0].cells) > 1 }

// onlyDecimalCommas reports whether rows of two or more words have commas only
// inside numbers.
func onlyDecimalCommas(rows []row) bool {
	return !slices.ContainsFunc(rows, func(x row) bool {
		return len(x.cells) < 2 || len(x.cells) != len(rows[0].cells) || slices.ContainsFunc(x.cells, func(cell string) bool {
			return strings.Contains(cell, ",") && (!IsNumber(cell) || strings.Count(cell, ",") > 1)
		})
	})
}

// findStart skips titles, and tells a header of unknown names by the values
// below it.
func (r *Table) findStart(rows []row) (at int, named bool) {
	width, _ := commonWidth(rows, r.config.Cells)
	for ; width > 0 && at < min(len(rows)-1, maxTitles); at++ {
		x := rows[at]
		if x.filled == 0 || r.isValue(x.cells[0]) || len(x.cells) == width && x.filled >= r.config.Cells ||
			x.filled > 1 && r.isValue(x.cells[1]) {
			break
		}
	}
	rows = rows[at:]
	switch {
	case len(rows) == 0:
		return at, false
	case r.config.Header != nil:
		return at, *r.config.Header
	case numbersColumns(rows):
		return at, true
	}
	values := count(rows[1:], r.hasValue)
	return at, rows[0].filled > 0 && !r.hasValue(rows[0]) && 2*values >= len(rows)-1 && values > 0
}

func count(rows []row, test func(row) bool) (n int) {
	for _, x := range rows {
		if test(x) {
			n++
		}
	}
	return n
}

// measure sets Sample, First and Width.
func (r *Table) measure(rows []row) {
	r.Sample, r.First, r.Width = nil, 0, len(r.Header)
	for _, x := range rows {
		r.Sample = append(r.Sample, x.cells)
	}
	if r.Header == nil {
		r.Width, _ = commonWidth(rows, 1)
		if len(rows) > 0 && len(rows[0].cells) >= r.config.Cells {
			r.Width = len(rows[0].cells)
		}
	}
	unused := func(column int) bool {
		return CellAt(r.Header, column) == "" &&
			!slices.ContainsFunc(rows, func(x row) bool { return CellAt(x.cells, column) != "" })
	}
	for r.Width > r.config.Cells && unused(r.Width-1) {
		r.Width--
	}
	for len(rows) > 1 && r.Width-r.First > r.config.Cells && unused(r.First) {
		r.First++
	}
}

func CellAt(cells []string, column int) string {
	if column < len(cells) {
		return cells[column]
	}
	return ""
}

// adoptComment takes the column names from a comment such as "# from to weight".
func (r *Table) adoptComment(comment line) {
	if r.config.IsHeader == nil || r.config.Header != nil {
		return
	}
	comment.data = bytes.TrimLeft(comment.data, "#% \t")
	for _, delimiter := range []byte{r.Delimiter, ' '} {
		rows := r.read(delimiter, []line{comment}).rows
		if len(rows) == 1 && rows[0].filled == r.Width && r.config.IsHeader(rows[0].cells) {
			r.Header, r.HeaderLine = rows[0].cells, comment.number
			return
		}
	}
}

// Describe says how the table is read, such as "comma-separated, header on line 1".
func (r *Table) Describe() string {
	data := delimiterName(r.Delimiter) + "-separated, "
	if r.Header == nil {
		data += "no header"
	} else {
		data += fmt.Sprintf("header on line %d", r.HeaderLine)
	}
	if r.decimal.mark == ',' {
		data += ", decimal commas"
	}
	return data
}

func delimiterName(delimiter byte) string {
	if i := strings.IndexByte(delimiters, delimiter); i >= 0 {
		return [...]string{"tab", "semicolon", "comma", "bar", "space"}[i]
	}
	return fmt.Sprintf("%q", delimiter)
}
