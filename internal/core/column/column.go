// Package column stores numbers in the narrowest type that loses nothing. Any
// goroutine may read a column that is no longer written.
package column

import (
	"math"
	"unsafe"
)

// Number is a form in which a Column stores its values.
type Number interface {
	uint8 | uint16 | uint32 | float32 | float64
}

// Column is a sequence of non-negative numbers. Its dynamic type is a Values;
// hot loops switch on that once and then read the slice.
type Column interface {
	Len() int
	At(i int) float64
	// Set stores x, which the column's form must be able to hold.
	Set(i int, x float64)
	Form() Form
}

// Values is a Column in one Form.
type Values[N Number] []N

// Len returns the number of values.
func (c Values[N]) Len() int { return len(c) }

// At returns value i.
func (c Values[N]) At(i int) float64 { return float64(c[i]) }

// Set stores value i.
func (c Values[N]) Set(i int, x float64) { c[i] = N(x) }

// Form returns the form that N stands for.
func (c Values[N]) Form() Form {
	half := 0.5
	switch size := unsafe.Sizeof(N(0)); {
	case size == 1:
		return Uint8
	case size == 2:
		return Uint16
	case size == 8:
		return Float64
	case N(half) == 0:
		return Uint32
	}
	return Float32
}

// Form names a Number.
type Form uint8

// The forms, narrowest first. Snapshots store these numbers.
const (
	Uint8 Form = iota
	Uint16
	Uint32
	Float32
	Float64
)

// Size returns the bytes that one value takes.
func (f Form) Size() int { return [...]int{1, 2, 4, 4, 8}[f] }

// Make returns a column of n zeros.
func (f Form) Make(n int) Column {
	switch f {
	case Uint8:
		return Values[uint8](Large[uint8](n))
	case Uint16:
		return Values[uint16](Large[uint16](n))
	case Uint32:
		return Values[uint32](Large[uint32](n))
	case Float32:
		return Values[float32](Large[float32](n))
	}
	return Values[float64](Large[float64](n))
}

// Range describes a set of values well enough to choose their Form. The zero
// Range is the empty set.
type Range struct {
	Max        float64
	Fractional bool // some value is not a whole number
	Wide       bool // some value does not fit a float32
}

// Add puts x in the set.
func (r *Range) Add(x float64) {
	if x > r.Max {
		r.Max = x
	}
	r.Fractional = r.Fractional || x != math.Floor(x)
	r.Wide = r.Wide || x != float64(float32(x))
}

// Union returns the range of the values of both sets.
func (r Range) Union(other Range) Range {
	return Range{max(r.Max, other.Max), r.Fractional || other.Fractional, r.Wide || other.Wide}
}

// Form returns the narrowest form that loses nothing.
func (r Range) Form() Form {
	switch {
	case !r.Fractional && r.Max <= math.MaxUint8:
		return Uint8
	case !r.Fractional && r.Max <= math.MaxUint16:
		return Uint16
	case !r.Fractional && r.Max <= math.MaxUint32:
		return Uint32
	case !r.Wide:
		return Float32
	}
	return Float64
}

// Narrow returns a copy of values in the narrowest form that loses nothing.
func Narrow(values []float64) Column {
	var r Range
	for _, x := range values {
		r.Add(x)
	}
	c := r.Form().Make(len(values))
	for i, x := range values {
		c.Set(i, x)
	}
	return c
}

// Copy copies the values of src from start up to end into dst, from place at.
func Copy(dst Column, at int, src Column, start, end int) {
	switch dst := dst.(type) {
	case Values[uint8]:
		copyValues(dst[at:], src, start, end)
	case Values[uint16]:
		copyValues(dst[at:], src, start, end)
	case Values[uint32]:
		copyValues(dst[at:], src, start, end)
	case Values[float32]:
		copyValues(dst[at:], src, start, end)
	case Values[float64]:
		copyValues(dst[at:], src, start, end)
	}
}

func copyValues[N Number](dst Values[N], src Column, start, end int) {
	if sameForm, ok := src.(Values[N]); ok {
		copy(dst, sameForm[start:end])
		return
	}
	for i := range end - start {
		dst[i] = N(src.At(start + i))
	}
}

// Extended returns a copy of c with further values, in a wider form if they need one.
func Extended(c Column, values []float64) Column {
	r := c.Form().widest()
	for _, x := range values {
		r.Add(x)
	}
	next := r.Form().Make(c.Len() + len(values))
	Copy(next, 0, c, 0, c.Len())
	Copy(next, c.Len(), Values[float64](values), 0, len(values))
	return next
}

// widest returns the range of all the values that a form can hold.
func (f Form) widest() Range {
	return [...]Range{
		Uint8:   {Max: math.MaxUint8},
		Uint16:  {Max: math.MaxUint16},
		Uint32:  {Max: math.MaxUint32, Wide: true},
		Float32: {Max: math.MaxFloat32, Fractional: true},
		Float64: {Max: math.MaxFloat64, Fractional: true, Wide: true},
	}[f]
}

// Bytes returns the size of c, which may be nil.
func Bytes(c Column) int {
	if c == nil {
		return 0
	}
	return c.Len() * c.Form().Size()
}
