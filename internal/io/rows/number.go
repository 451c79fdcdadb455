package rows

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// longestNumber is more than the digits of any float, written in full.
const longestNumber = 1200

// decimal is what is known of a table's decimal mark. A number such as 1,234
// does not show it: that is read as a fraction for now, and stays in doubt until
// another number bears it out.
type decimal struct {
	mark                   byte // 0 while unknown
	doubt                  byte // the mark assumed, or 0
	doubtText              string
	doubtLine, doubtColumn int
	padded                 bool // a number in doubt in that column ends with a 0
}

// Number returns the number in a cell of the current row, which may be NaN or
// infinite. It takes either decimal mark, and digits in groups. What names the
// cell in the error. After the last row, check Err.
func (t *Table) Number(column int, what string) (float64, error) {
	if x, ok := t.PlainNumber(column); ok {
		return x, nil
	}
	cell := trim(t.Cell(column))
	if len(cell) == 0 {
		return 0, t.Errorf("the %s is missing", what)
	}
	if t.decimal.mark == 0 {
		if err := t.learnMark(column, cell); err != nil {
			return 0, err
		}
	}
	mark := max(t.decimal.mark, t.decimal.doubt)
	if x, ok := t.parse(cell, mark); ok {
		return x, nil
	}
	if _, ok := t.parse(cell, otherMark(mark)); ok && t.Kind == "" {
		return 0, t.Errorf("%s %s does not fit the decimal mark %q of this file; write all numbers alike, or give WithDecimal",
			what, text.Quote(cell), mark)
	}
	return 0, t.Errorf("%s %s is not a number", what, text.Quote(cell))
}

// PlainNumber is the short way through Number, for a typed number or a few digits
// whose decimal mark is not in doubt.
func (t *Table) PlainNumber(column int) (float64, bool) {
	if x, ok := t.number(column).float(); ok {
		return x, true
	}
	cell := t.Cell(column)
	if t.decimal.mark != '.' && bytes.IndexByte(cell, '.') >= 0 {
		return 0, false
	}
	return text.ParseShort(cell)
}

// Coordinate is Number for a finite number that is unlikely to have its digits
// in groups: a lone point or comma is its decimal mark, without any doubt.
func (t *Table) Coordinate(column int, what string) (float64, error) {
	if x, ok := t.number(column).float(); ok && !math.IsInf(x, 0) {
		return x, nil
	}
	cell := trim(t.Cell(column))
	mark := t.dialect.Decimal
	if mark == 0 {
		mark, _ = markOf(cell)
	}
	x, ok := t.parse(cell, mark)
	switch {
	case len(cell) == 0:
		return 0, t.Errorf("the %s is missing", what)
	case !ok || math.IsNaN(x) || math.IsInf(x, 0):
		return 0, t.Errorf("%s %s is not a finite number", what, text.Quote(cell))
	}
	return x, nil
}

func (t *Table) learnMark(column int, cell []byte) error {
	d := &t.decimal
	mark, sure := markOf(cell)
	if _, ok := t.parse(cell, mark); !ok || mark == 0 {
		return nil
	}
	if !sure && d.doubt == 0 {
		for _, cells := range t.Sample {
			if m, ok := markOf([]byte(CellAt(cells, column))); ok && IsNumber(cells[column]) {
				d.mark = m
				return nil
			}
		}
		*d = decimal{doubt: mark, doubtText: string(cell), doubtLine: t.row.Line, doubtColumn: column}
	}
	if d.doubt != 0 && d.doubt != mark {
		return d.err()
	}
	if sure {
		*d = decimal{mark: mark}
	} else if column == d.doubtColumn && cell[len(cell)-1] == '0' {
		d.padded = true
	}
	return nil
}

// checkDecimals returns an error if the numbers read never showed whether 1,234
// is a fraction or a thousand. The like with a point is a fraction, except
// between semicolons, which go with decimal commas, and in a column such as
// 1.500 and 20: what pads one fraction with zeros would have written 20.000.
func (t *Table) checkDecimals() error {
	d := &t.decimal
	if d.doubt == ',' || d.doubt == '.' && (t.Delimiter == ';' || d.padded && t.hasWholeNumber(d.doubtColumn)) {
		return d.err()
	}
	return nil
}

// hasWholeNumber reports whether the sample has digits alone, other than 0, in
// a column.
func (t *Table) hasWholeNumber(column int) bool {
	return slices.ContainsFunc(t.Sample, func(cells []string) bool {
		cell := CellAt(cells, column)
		return cell != "" && cell != "0" && allDigits([]byte(cell))
	})
}

func (d *decimal) err() error {
	return text.Errorf(d.doubtLine, "%s could be a fraction or a number of thousands; give the decimal mark with WithDecimal('.') or WithDecimal(',')",
		text.Quote(d.doubtText))
}

func otherMark(mark byte) byte {
	if mark == ',' {
		return '.'
	}
	return ','
}

// markOf returns the decimal mark that a number suggests, or 0, and whether it
// can be read in no other way.
func markOf(number []byte) (mark byte, sure bool) {
	last := bytes.LastIndexAny(number, ".,")
	if last < 0 {
		return 0, false
	}
	mark = number[last]
	before, after := bytes.TrimLeft(number[:last], "+-"), number[last+1:]
	if bytes.IndexByte(before, mark) >= 0 {
		return otherMark(mark), true
	}
	grouped := len(after) == 3 && allDigits(after) && len(before) > 0 && len(before) <= 3 && allDigits(before) && before[0] != '0'
	return mark, !grouped
}

func allDigits(data []byte) bool {
	return !bytes.ContainsFunc(data, func(c rune) bool { return c < '0' || c > '9' })
}

func (t *Table) parse(number []byte, mark byte) (float64, bool) {
	if mark != ',' {
		if x, ok := text.ParseShort(number); ok {
			return x, true
		}
	}
	if len(number) > longestNumber {
		return 0, false
	}
	var ok bool
	t.digits, ok = appendPlain(t.digits[:0], number, mark)
	if !ok {
		return 0, false
	}
	return text.ParseFloat(t.digits)
}

// appendPlain appends a number as a program would write it. It fails unless
// each group separator follows a digit and comes before exactly three.
func appendPlain(dst, number []byte, mark byte) ([]byte, bool) {
	fraction := false
	for len(number) > 0 {
		c, size := utf8.DecodeRune(number)
		number = number[size:]
		switch {
		case c >= '0' && c <= '9':
		case c == rune(mark) || mark == 0 && c == '.':
			c, fraction = '.', true
		case c == '−':
			c = '-'
		case strings.ContainsRune(".,'’ \u00a0\u2009\u202f", c):
			whole := bytes.TrimLeft(dst, "+-")
			if fraction || len(whole) == 0 || whole[0] == '0' || !allDigits(whole[len(whole)-1:]) ||
				len(number) < 3 || !allDigits(number[:3]) || len(number) > 3 && allDigits(number[3:4]) {
				return dst, false
			}
			continue
		}
		dst = utf8.AppendRune(dst, c)
	}
	return dst, true
}

// IsNumber reports whether a cell is a number in digits, with either decimal
// mark.
func IsNumber(cell string) bool {
	mark, _ := markOf([]byte(cell))
	plain, ok := appendPlain(nil, []byte(cell), mark)
	return ok && isPlainNumber(string(plain))
}

// isPlainNumber leaves out "nan" and "inf", which may be names.
func isPlainNumber(cell string) bool {
	_, ok := text.ParseFloat([]byte(cell))
	return ok && strings.ContainsAny(cell, "0123456789")
}
