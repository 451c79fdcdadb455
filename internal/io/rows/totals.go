package rows

import "bytes"

var totalLabels = [][]byte{[]byte("total"), []byte("totals"), []byte("grand total"), []byte("sum")}

// LooksLikeTotals reports whether the current row starts as a spreadsheet's row
// of totals does. That means little unless it is the last row.
func (t *Table) LooksLikeTotals() bool {
	if t.Kind != "" {
		return false
	}
	label := t.Cell(t.First)
	if len(label) == 0 || label[0] <= '9' {
		return false
	}
	label = bytes.TrimSuffix(label, []byte(":"))
	for _, known := range totalLabels {
		if len(label) == len(known) && bytes.EqualFold(label, known) {
			return true
		}
	}
	return false
}
