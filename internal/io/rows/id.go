package rows

import (
	"bytes"
	"slices"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// ID returns the vertex id in a cell of the current row, valid until Next. It
// undoes what AppendID does. What names the cell in the error.
func (r *Table) ID(column int, what string) ([]byte, error) {
	id := r.Cell(column)
	if len(id) == 0 {
		return nil, r.Errorf("the %s is missing", what)
	}
	if id[0] == '#' && !r.config.RawIDs && isSpreadsheetError(string(id)) {
		return nil, r.Errorf("%s %s is a spreadsheet's error; WithRawIDs takes it for an id", what, text.Quote(id))
	}
	if id = r.Unescape(id); len(id) > text.MaxID {
		return nil, r.Errorf("%s %s is longer than the limit of %d bytes", what, text.Quote(id), text.MaxID)
	}
	return id, nil
}

// isSpreadsheetError reports whether a cell is what a failed formula leaves.
func isSpreadsheetError(cell string) bool {
	return slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"}, cell)
}

func (r *Table) Unescape(id []byte) []byte {
	if len(id) > 1 && id[0] == '\'' && !r.config.RawIDs && needsApostrophe(id) {
		return id[1:]
	}
	return id
}

// AppendID appends an id as a cell of a CSV file, quoted if need be. Unless raw
// is set, an id that a spreadsheet would run as a formula gets a leading
// apostrophe.
func AppendID(dst, id []byte, raw bool) []byte {
	if len(id) > 0 && allDigits(id) {
		return append(dst, id...)
	}
	quoted := len(id) == 0 || id[0] == '#' || id[0] == '%' || len(trim(id)) < len(id) ||
		bytes.ContainsAny(id, ",;|\t\"\r\n\x1a\ufeff")
	if quoted {
		dst = append(dst, '"')
	}
	if !raw && needsApostrophe(id) {
		dst = append(dst, '\'')
	}
	for _, c := range id {
		if dst = append(dst, c); c == '"' {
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
	if isSpreadsheetError(string(id)) {
		return true
	}
	if len(id) == 0 || strings.IndexByte("=+-@\t\r\n", id[0]) < 0 {
		return false
	}
	return id[0] != '-' || !isPlainNumber(string(id))
}

// IsMissing knows the ways in which R and databases write an empty cell.
func IsMissing(cell []byte) bool {
	if len(cell) > 0 && cell[0] <= '9' {
		return false
	}
	switch string(cell) {
	case "", "NA", "N/A", "n/a", "NULL", "null", `\N`:
		return true
	}
	return false
}
