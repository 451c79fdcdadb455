package snapshot

import (
	"encoding/binary"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// section ties a tag to the place of an array, for writing and for reading.
type section struct {
	tag string
	get func() ([]byte, column.Form)
	// set points the array at data, and reports whether data has a valid shape.
	set func(data []byte, form column.Form) bool
}

// array is a section that holds a slice as it lies in memory.
func array[E column.Element](tag string, s *[]E) section {
	return section{
		tag,
		func() ([]byte, column.Form) { return column.Recast[byte](*s), 0 },
		func(data []byte, _ column.Form) bool {
			*s = column.Recast[E](data)
			return len(column.Recast[byte](*s)) == len(data)
		},
	}
}

// numbers is a section that holds a column, in whichever form that has.
func numbers(tag string, c *column.Column) section {
	return section{
		tag,
		func() ([]byte, column.Form) {
			if *c == nil {
				return nil, 0
			}
			return columnForms[(*c).Form()].bytes(*c), (*c).Form()
		},
		func(data []byte, form column.Form) bool {
			*c = columnForms[form].view(data)
			return len(data)%form.Size() == 0
		},
	}
}

// columnForm converts between a column of one form and its bytes.
type columnForm struct {
	bytes func(column.Column) []byte
	view  func([]byte) column.Column
}

var columnForms = [...]columnForm{
	column.Uint8: formOf[uint8](), column.Uint16: formOf[uint16](), column.Uint32: formOf[uint32](),
	column.Float32: formOf[float32](), column.Float64: formOf[float64](),
}

func formOf[N column.Number]() columnForm {
	return columnForm{
		func(c column.Column) []byte { return column.Recast[byte](c.(column.Values[N])) },
		func(data []byte) column.Column { return column.Values[N](column.Recast[N](data)) },
	}
}

// record is a section of one struct of a fixed size. It is left out if that is zero.
func record[T comparable](tag string, value *T) section {
	return section{
		tag,
		func() ([]byte, column.Form) {
			var zero T
			if *value == zero {
				return nil, 0
			}
			data, _ := binary.Append(nil, binary.LittleEndian, value) // It fails only for a type of no fixed size.
			return data, 0
		},
		func(data []byte, _ column.Form) bool {
			_, err := binary.Decode(data, binary.LittleEndian, value)
			return err == nil
		},
	}
}
