// Package wire turns what the processes of a cluster send each other into bytes.
package wire

import (
	"encoding/binary"
	"errors"
	"math"
)

// Version is that of the wire form, and of what its fields mean. Processes with
// different versions refuse each other.
const Version = 2

// ErrMalformed means bytes that are not in the wire form.
var ErrMalformed = errors.New("malformed message")

// Coder writes values in the wire form, or reads them. One method names a
// type's fields for both directions, so the two cannot drift apart. Once
// reading has failed, the remaining calls do nothing.
type Coder struct {
	data            []byte
	reading, failed bool
}

// Encode returns the wire form of what code names. It changes nothing.
func Encode(code func(*Coder)) []byte {
	var c Coder
	code(&c)
	return c.data
}

// Decode reads all of data into what code names, which must be zero. It takes
// memory in proportion to the data, whatever counts they claim.
func Decode(data []byte, code func(*Coder)) error {
	c := Coder{data: data, reading: true}
	if code(&c); c.failed || len(c.data) > 0 {
		return ErrMalformed
	}
	return nil
}

func (c *Coder) fail() { c.data, c.failed = nil, true }

// number writes x, or returns what it reads, in 7-bit groups.
func (c *Coder) number(x uint64) uint64 {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, x)
		return x
	}
	x, n := binary.Uvarint(c.data)
	if n <= 0 {
		c.fail()
		return 0
	}
	c.data = c.data[n:]
	return x
}

// Whole codes a number that is not negative.
func Whole[N ~uint8 | ~uint32 | ~uint64 | ~int | ~int64](c *Coder, p *N) {
	if x := c.number(uint64(*p)); c.reading {
		if *p = N(x); *p < 0 || uint64(*p) != x {
			c.fail()
		}
	}
}

// Uint32 is Whole, in the shape that List takes.
func Uint32(p *uint32, c *Coder) { Whole(c, p) }

// near codes a vertex as its offset from another. Near vertices have near
// indexes.
func (c *Coder) near(p *uint32, base uint32) {
	offset := int32(*p - base)
	x := uint32(offset<<1 ^ offset>>31)
	if Whole(c, &x); c.reading {
		*p = base + (x>>1 ^ -(x & 1))
	}
}

// Bool codes a truth value.
func (c *Coder) Bool(p *bool) {
	var x uint64
	if *p {
		x = 1
	}
	if x = c.number(x); x > 1 {
		c.fail()
	} else if c.reading {
		*p = x == 1
	}
}

// A real number starts with one of these, or with firstWhole plus its value.
const (
	infinite = iota
	eightBytes
	firstWhole
)

// Real codes a number exactly. NaN is malformed.
func (c *Coder) Real(p *float64) {
	if c.reading {
		*p = c.readReal()
		return
	}
	switch x := *p; {
	case x >= 0 && x < 1<<53 && x == math.Trunc(x):
		c.number(firstWhole + uint64(x))
	case math.IsInf(x, 1):
		c.number(infinite)
	default:
		c.number(eightBytes)
		c.data = binary.LittleEndian.AppendUint64(c.data, math.Float64bits(x))
	}
}

func (c *Coder) readReal() float64 {
	switch tag := c.number(0); {
	case tag >= firstWhole:
		return float64(tag - firstWhole)
	case tag == infinite:
		return math.Inf(1)
	case len(c.data) >= 8:
		x := math.Float64frombits(binary.LittleEndian.Uint64(c.data))
		if c.data = c.data[8:]; !math.IsNaN(x) {
			return x + 0 // Labels are compared by their bits, so -0 must become 0.
		}
	}
	c.fail()
	return 0
}

// Text codes a string.
func (c *Coder) Text(p *string) {
	switch n := c.number(uint64(len(*p))); {
	case !c.reading:
		c.data = append(c.data, *p...)
	case n > uint64(len(c.data)):
		c.fail()
	default:
		*p, c.data = string(c.data[:n]), c.data[n:]
	}
}

// List codes a slice. Each element must take at least one byte.
func List[T any](c *Coder, p *[]T, code func(*T, *Coder)) {
	if n := c.number(uint64(len(*p))); n > uint64(len(c.data)) && c.reading {
		c.fail()
	} else if n > 0 && c.reading {
		*p = make([]T, n)
	}
	for i := 0; i < len(*p) && !c.failed; i++ {
		code(&(*p)[i], c)
	}
}

// Optional codes whether *p is there, and reports it. In reading, it makes one.
func Optional[T any](c *Coder, p **T) bool {
	there := *p != nil
	if c.Bool(&there); there && c.reading {
		*p = new(T)
	}
	return there
}
