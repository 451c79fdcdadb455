package rows

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// Number is a cell of a source that has types. The zero Number is none.
type Number struct {
	isWhole, isReal bool
	bits            uint64
}

// Whole returns a Number of an integer type.
func Whole(n int64) Number { return Number{isWhole: true, bits: uint64(n)} }

// Real returns a Number of a floating type. NaN gives none, as it stands for null.
func Real(x float64) Number { return Number{isReal: !math.IsNaN(x), bits: math.Float64bits(x)} }

func (n Number) float() (float64, bool) {
	if n.isWhole {
		return float64(int64(n.bits)), true
	}
	return math.Float64frombits(n.bits), n.isReal
}

// integer also takes a float that holds a whole number exactly.
func (n Number) integer() (int64, bool) {
	if n.isWhole {
		return int64(n.bits), true
	}
	x := math.Float64frombits(n.bits)
	return int64(x), n.isReal && x == math.Trunc(x) && math.Abs(x) < 1<<53
}

func (n Number) append(dst []byte) []byte {
	if whole, ok := n.integer(); ok {
		return strconv.AppendInt(dst, whole, 10)
	}
	if x, ok := n.float(); ok {
		return text.AppendNumber(dst, x)
	}
	return dst
}

// Reset makes the row one of a source with types, at the given line, and empties its cells.
func (r *Row) Reset(line, width int) {
	if len(r.Numbers) != width {
		r.Cells, r.Numbers = make([][]byte, width), make([]Number, width)
	}
	clear(r.Cells)
	clear(r.Numbers)
	r.Line, r.Fault = line, nil
}

// FromSource returns the table of a source that names its own columns, as layout
// gives them. It reads the sample, so it waits for the first rows.
func FromSource(source Source, layout Layout) *Table {
	t := Unsampled(source, layout)
	var pending []Row
	for size := 0; len(pending) < sampleRows && size < sampleBytes && t.Next(); {
		kept := Row{Line: t.row.Line, Numbers: slices.Clone(t.row.Numbers), Fault: t.row.Fault}
		cells := make([]string, len(t.row.Cells))
		for i, cell := range t.row.Cells {
			kept.Cells = append(kept.Cells, bytes.Clone(cell))
			cells[i] = sampled(t.Cell(i))
			size += len(cell)
		}
		pending = append(pending, kept)
		t.Sample = append(t.Sample, cells)
	}
	t.pending = pending
	return t
}

// Unsampled is FromSource for columns whose names leave nothing to guess.
func Unsampled(source Source, layout Layout) *Table {
	layout.Width = len(layout.Header)
	return &Table{Layout: layout, source: source, dialect: Dialect{Decimal: '.', RawIDs: true}, decimal: decimal{mark: '.'}}
}

// number returns the current row's typed number in a column, or none.
func (t *Table) number(column int) Number {
	if uint(column) < uint(len(t.row.Numbers)) {
		return t.row.Numbers[column]
	}
	return Number{}
}
