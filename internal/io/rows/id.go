package rows

import (
	"bytes"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// ID returns the vertex id in a cell of the current row, valid until Next. It
// undoes what AppendID does. What names the cell in the error.
func (t *Table) ID(column int, what string) ([]byte, error) {
	id := t.Cell(column)
	if len(id) == 0 || string(id) == `\N` && !t.dialect.RawIDs {
		return nil, t.Errorf("the %s is missing", what)
	}
	if id[0] == '#' && !t.dialect.RawIDs && isSpreadsheetError(string(id)) {
		return nil, t.Errorf("%s %s is a spreadsheet's error; WithRawIDs takes it for an id", what, text.Quote(id))
	}
	id = t.dialect.unescape(id)
	if len(id) > text.MaxID {
		return nil, t.Errorf("%s %s is longer than the limit of %d bytes", what, text.Quote(id), text.MaxID)
	}
	return id, nil
}

// isSpreadsheetError reports whether a cell is what a failed formula leaves.
func isSpreadsheetError(cell string) bool {
	return slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"}, cell)
}

func (d Dialect) unescape(id []byte) []byte {
	if len(id) > 1 && id[0] == '\'' && !d.RawIDs && needsApostrophe(id) {
		return id[1:]
	}
	return id
}

// WholeID returns the id in a cell of the current row, if it is a whole number as
// usually written. It is the short way through most rows.
func (t *Table) WholeID(column int) (int64, bool) {
	if n, ok := t.number(column).integer(); ok {
		return n, true
	}
	return ids.Parse(t.Cell(column))
}

// FindVertex returns the vertex that a list means by an id. One that the graph lacks
// may still be there with its accents encoded the other way, which looks the same, or
// among whole numbers as 2 for 2.0.
func FindVertex(g *layout.Graph, id []byte) (uint32, bool) {
	v, ok := g.Find(string(id))
	if !ok && !g.IDs.HasText() {
		if number, whole := ids.ParseWhole(id); whole {
			v, ok = g.Find(strconv.FormatInt(number, 10))
		}
	}
	for _, form := range [...]norm.Form{norm.NFC, norm.NFD} {
		if !ok {
			v, ok = g.Find(string(form.Bytes(id)))
		}
	}
	return v, ok
}

// AppendID appends an id as a cell of a CSV file, quoted if need be. Unless raw
// is set, an id that a spreadsheet would run as a formula gets a leading
// apostrophe.
func AppendID(dst, id []byte, raw bool) []byte { return appendCell(dst, id, raw, false) }

// AppendEnd is AppendID for an end of an edge. It also quotes an id such as NA, so that
// it is not read back as a missing one; see Table.MarkedAsText.
func AppendEnd(dst, id []byte, raw bool) []byte { return appendCell(dst, id, raw, IsMissing(id)) }

func appendCell(dst, id []byte, raw, quoted bool) []byte {
	if len(id) > 0 && allDigits(id) {
		return append(dst, id...)
	}
	quoted = quoted || len(id) == 0 || id[0] == '#' || id[0] == '%' || len(trim(id)) < len(id) ||
		bytes.ContainsAny(id, ",;|\t\"\r\n\x1a\ufeff")
	if quoted {
		dst = append(dst, '"')
	}
	if !raw && needsApostrophe(id) {
		dst = append(dst, '\'')
	}
	for _, c := range id {
		dst = append(dst, c)
		if c == '"' {
			dst = append(dst, '"')
		}
	}
	if quoted {
		dst = append(dst, '"')
	}
	return dst
}

// needsApostrophe looks past the apostrophes that an id has already, so that
// such an id gains one more and comes back unchanged.
func needsApostrophe(id []byte) bool {
	id = bytes.TrimLeft(bytes.TrimLeft(id, "'"), " ")
	if isSpreadsheetError(string(id)) || string(id) == `\N` {
		return true
	}
	if len(id) == 0 || strings.IndexByte("=+-@\t\r\n", id[0]) < 0 {
		return false
	}
	return id[0] != '-' || !isPlainNumber(string(id))
}

// missingWords holds what pandas, R, Excel and SQL write for an empty cell.
var missingWords = []string{"na", "n/a", "#n/a", "#n/d", "#nv", "nan", "-nan", "<na>", "nat", "null", "(null)", "[null]", "none", `\n`}

// IsMissing reports whether a cell is empty, or is a word for that.
func IsMissing(cell []byte) bool {
	if len(cell) == 0 {
		return true
	}
	if cell[0]-'0' <= 9 {
		return false
	}
	return slices.ContainsFunc(missingWords, func(word string) bool {
		return len(word) == len(cell) && strings.EqualFold(word, string(cell))
	}) || cell[0] == '#' && isSpreadsheetError(string(cell))
}

// MarkedAsText reports whether a cell of the current row is in quotes while another is
// not. That is how R and PostgreSQL tell the text NA from a missing value.
func (t *Table) MarkedAsText(column int) bool {
	quoted := t.row.Quoted
	return quoted>>column&1 == 1 && bits.OnesCount64(quoted) < len(t.row.Cells)
}

// Missing is IsMissing for a cell of the current row.
func (t *Table) Missing(column int) bool {
	if _, ok := t.number(column).float(); ok {
		return false
	}
	return IsMissing(t.Cell(column))
}
