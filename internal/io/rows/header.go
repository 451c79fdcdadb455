package rows

import (
	"bytes"
	"slices"
)

// namesColumns reports whether row i has known names, and only titles above it.
func (r *delimited) namesColumns(t *reading, i int) bool {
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

// findStart skips titles, and tells a header of unknown names by the values
// below it.
func (r *delimited) findStart(rows []row) (at int, named bool) {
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

// adoptComment takes the column names from a comment such as "# from to weight".
func (r *delimited) adoptComment(comment line) {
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

// nameRowNames gives the header of R's write.table the empty first cell that it
// leaves out. The quotes tell such rows from ones in which a cell has slipped.
func (r *delimited) nameRowNames(rows []row) {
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
