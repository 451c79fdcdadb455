package osm

import (
	"encoding/binary"
	"errors"

	"google.golang.org/protobuf/encoding/protowire"
)

var errMalformed = errors.New("it is not valid PBF data")

// message walks the fields of a protocol buffer.
type message struct {
	rest   []byte
	err    error
	field  protowire.Number
	number uint64
	// bytes is the content of a string, message or packed field. For a varint it
	// is the encoding, so that appending joins packed and unpacked lists alike.
	bytes []byte
}

func (m *message) next() bool {
	if len(m.rest) == 0 {
		return false
	}
	field, kind, size := protowire.ConsumeTag(m.rest)
	if size > 0 {
		*m = message{rest: m.rest[size:], field: field}
		switch kind {
		case protowire.VarintType:
			m.number, size = protowire.ConsumeVarint(m.rest)
			m.bytes = m.rest[:max(size, 0)]
		case protowire.BytesType:
			m.bytes, size = protowire.ConsumeBytes(m.rest)
		default:
			size = protowire.ConsumeFieldValue(field, kind, m.rest)
		}
	}
	if size < 0 {
		m.rest, m.err = nil, errMalformed
		return false
	}
	m.rest = m.rest[size:]
	return true
}

// fields holds the content of a message's fields, by number. The messages that it
// is used for have only numbers and lists.
type fields [11][]byte

// read replaces the content by that of a message.
func (f *fields) read(data []byte) error {
	for i := range f {
		f[i] = f[i][:0]
	}
	m := message{rest: data}
	for m.next() {
		if int(m.field) < len(f) {
			f[m.field] = append(f[m.field], m.bytes...)
		}
	}
	return m.err
}

// varints reads a list of unsigned numbers.
type varints struct {
	rest  []byte
	value uint64
}

func (v *varints) next() bool {
	value, size := binary.Uvarint(v.rest)
	if size <= 0 {
		return false
	}
	v.rest = v.rest[size:]
	v.value = value
	return true
}

// deltas reads a list of signed numbers, each stored as its difference from the last.
type deltas struct {
	rest  []byte
	value int64
}

func (d *deltas) next() bool {
	delta, size := binary.Uvarint(d.rest)
	if size <= 0 {
		return false
	}
	d.rest = d.rest[size:]
	d.value += protowire.DecodeZigZag(delta)
	return true
}

// countNumbers returns the length of a list. Only the last byte of a number has its top bit clear.
func countNumbers(list []byte) (count int) {
	for _, b := range list {
		count += int(^b >> 7)
	}
	return count
}
