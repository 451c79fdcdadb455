package rows

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/shape"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Detection looks at a sample of the first lines.
const (
	sampleRows  = 200
	sampleBytes = 256 << 10
	maxPreamble = 16 << 20 // bytes of comments and blank lines above the table
	maxTitles   = 20
)

// delimiters is in order of preference: the earlier, the rarer inside a cell.
const delimiters = "\t;,| "

// FromText reads as many lines as it takes to tell the table's delimiter and find
// its first row. A table without rows is not an error.
func FromText(lines *text.Lines, config Config) (*Table, error) {
	config.Cells = max(config.Cells, 1)
	r := &delimited{config: config}
	if err := r.takeSample(lines); err != nil {
		return nil, err
	}
	r.detect()
	last := max(r.HeaderLine, r.lastTitle)
	r.pending = slices.DeleteFunc(r.pending, func(l line) bool { return l.number <= last })
	for range strings.Count(strings.Join(r.Header, ""), "\n") { // the rest of a header that spans lines
		r.nextLine()
	}
	r.lines = lines
	return &Table{Layout: r.Layout, source: r, dialect: config.Dialect, decimal: decimal{mark: config.Decimal}}, nil
}

// takeSample moves the first lines to pending.
func (r *delimited) takeSample(lines *text.Lines) error {
	const bytesPerLine = 64 // what keeping a line takes besides its text
	var taken, size, preamble int
	for taken < sampleRows && size < sampleBytes && preamble < maxPreamble {
		if r.config.Live && taken > 0 && !lines.Ready() && r.detect() {
			break
		}
		data, ok := lines.Next()
		if !ok {
			break
		}
		if bytes.IndexByte(data, 0) >= 0 {
			return text.Errorf(lines.Number(), "there is a zero byte, so this is neither text nor a known binary format; "+
				"if it is text, such as UTF-16 without a byte-order mark, save it as UTF-8")
		}
		if hint, ok := delimiterHint(data); ok && taken == 0 {
			r.config.Delimiter = cmp.Or(r.config.Delimiter, hint)
			continue
		}
		r.pending = append(r.pending, line{bytes.Clone(data), lines.Number()})
		if bare := trim(data); len(bare) == 0 || bytes.HasPrefix(bare, []byte("# ")) || bytes.HasPrefix(bare, []byte("% ")) {
			preamble += len(data) + bytesPerLine
		} else {
			taken++
			size += len(data)
		}
	}
	if taken == 0 {
		return lines.Err()
	}
	return nil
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

func (r *delimited) read(delimiter byte, lines []line) reading {
	trial := delimited{Layout: Layout{Delimiter: delimiter}, config: r.config, isTrial: true, pending: lines, unquoted: r.unquoted}
	result := reading{delimiter: delimiter}
	for next := new(Row); trial.Read(next); {
		if len(result.rows) == 0 {
			result.comment = trial.comment
		}
		cells := make([]string, len(next.Cells))
		for i, cell := range next.Cells {
			cells[i] = sampled(cell)
		}
		at, found := slices.BinarySearchFunc(lines, next.Line, func(l line, number int) int { return l.number - number })
		quoted := found && bytes.HasPrefix(lines[at].data, []byte{'"'})
		result.rows = append(result.rows, row{cells, filled(next.Cells), next.Line, quoted})
	}
	r.unquoted = trial.unquoted // One long line then takes its room only once.
	r.nameRowNames(result.rows)
	return result
}

// detect sets the reader's fields from the pending lines, and reports whether
// those were enough to be sure.
func (r *delimited) detect() (sure bool) {
	if r.config.Delimiter == 0 && slices.ContainsFunc(r.pending[:min(len(r.pending), 2)], isBareLine) {
		r.config.Delimiter = '\t' // The commas are those of the WKT.
	}
	candidates := delimiters
	if r.config.Delimiter != 0 {
		candidates = string(r.config.Delimiter)
	}
	var readings []reading
	for _, delimiter := range []byte(candidates) {
		readings = append(readings, r.read(delimiter, r.pending))
	}
	r.Layout, r.lastTitle = Layout{}, 0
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
		r.lastTitle = title.line
		if r.DoubtfulTitle == 0 && (!named || r.Guessed || title.filled == rows[0].filled) {
			r.DoubtfulTitle = title.line
		}
	}
	r.Delimiter = chosen.delimiter
	if named {
		r.Header, r.HeaderLine = rows[0].cells, rows[0].line
		rows = rows[1:]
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

// isBareLine reports whether a line of the file is one linestring in WKT, and nothing else.
func isBareLine(l line) bool {
	var s shape.Shape
	return shape.KindOf(sampled(l.data)) == shape.Line && s.Read(l.data) == nil
}

// findLandmark looks for the first row that is plainly a header or plainly
// data, since either shows the delimiter.
func (r *delimited) findLandmark(readings []reading) (chosen *reading, at int, named bool) {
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
			if chosen == nil || r.isBetter(t, j, chosen, at) {
				chosen, at = t, j
				named = isHeader
			}
			break
		}
	}
	return chosen, at, named
}

// isBetter compares row i of one reading with row j of an earlier one. The higher
// line wins. On one line the earlier delimiter does, unless it cuts nothing there.
func (r *delimited) isBetter(later *reading, i int, earlier *reading, j int) bool {
	a, b := later.rows[i], earlier.rows[j]
	if a.line != b.line {
		return a.line < b.line
	}
	cutsMore := len(a.cells) > 1 && later.delimiter != ' '
	return len(b.cells) == 1 && (cutsMore || count(later.rows, r.isData) > count(earlier.rows, r.isData))
}

func (r *delimited) isData(x row) bool {
	n := r.config.Cells
	return len(x.cells) >= n && !slices.ContainsFunc(x.cells[:n], func(cell string) bool {
		return !isPlainNumber(cell) && !r.isKnown(cell)
	})
}

func (r *delimited) isKnown(cell string) bool {
	return r.config.IsValue != nil && r.config.IsValue(string(r.config.unescape([]byte(cell))))
}

func (r *delimited) isValue(cell string) bool {
	return IsNumber(cell) || r.isKnown(cell) || shape.KindOf(cell) != shape.None
}

func (r *delimited) hasValue(x row) bool { return slices.ContainsFunc(x.cells, r.isValue) }

// vote picks the delimiter that cuts the most rows alike.
func (r *delimited) vote(readings []reading) *reading {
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
			counts[n]++
			if counts[n] >= most {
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

func count(rows []row, test func(row) bool) (n int) {
	for _, x := range rows {
		if test(x) {
			n++
		}
	}
	return n
}

// measure sets Sample, First and Width.
func (r *delimited) measure(rows []row) {
	r.Width = len(r.Header)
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

func delimiterName(delimiter byte) string {
	if i := strings.IndexByte(delimiters, delimiter); i >= 0 {
		return [...]string{"tab", "semicolon", "comma", "bar", "space"}[i]
	}
	return fmt.Sprintf("%q", delimiter)
}
