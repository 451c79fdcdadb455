package osm

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"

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
		m.field, m.rest, m.number, m.bytes = field, m.rest[size:], 0, nil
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

// columns is the lists of a Node, DenseNodes or Way message, by field number.
type columns [11][]byte

func (c *columns) read(data []byte, fields ...protowire.Number) error {
	for _, field := range fields {
		c[field] = c[field][:0]
	}
	m := message{rest: data}
	for m.next() {
		if slices.Contains(fields, m.field) {
			c[m.field] = append(c[m.field], m.bytes...)
		}
	}
	return m.err
}

// block decodes one PrimitiveBlock. Field numbers are those of osmformat.proto.
type block struct {
	*Extract
	grid
	strings []string

	// Scratch space.
	lists columns
	tags  Tags
	nodes []int64
}

func (e *Extract) addBlock(data []byte) error {
	b := block{Extract: e, grid: grid{unit: 100}, tags: Tags{}}
	var err error
	m := message{rest: data}
	for err == nil && m.next() {
		switch m.field {
		case 1:
			err = b.addStrings(m.bytes)
		case 17:
			b.unit = int64(m.number)
		case 19:
			b.latOffset = int64(m.number)
		case 20:
			b.lonOffset = int64(m.number)
		}
	}
	err = cmp.Or(err, m.err)
	for m = (message{rest: data}); err == nil && m.next(); {
		if m.field == 2 {
			err = b.addGroup(m.bytes)
		}
	}
	return err
}

func (b *block) addStrings(table []byte) error {
	text := string(table) // One copy serves all the strings.
	m := message{rest: table}
	for m.next() {
		if end := len(table) - len(m.rest); m.field == 1 {
			b.strings = append(b.strings, text[end-len(m.bytes):end])
		}
	}
	return m.err
}

func (b *block) addGroup(group []byte) error {
	var err error
	m := message{rest: group}
	for err == nil && m.next() {
		switch m.field {
		case 1:
			err = b.addNode(m.bytes)
		case 2:
			var dense columns
			err = dense.read(m.bytes, 1, 8, 9)
			b.runs = append(b.runs, nodeRun{ids: dense[1], lats: dense[8], lons: dense[9], grid: b.grid})
		case 3:
			err = b.addWay(m.bytes)
		}
	}
	return cmp.Or(err, m.err)
}

func (b *block) addNode(node []byte) error {
	err := b.lists.read(node, 1, 8, 9)
	id, lat, lon := deltas{rest: b.lists[1]}, deltas{rest: b.lists[8]}, deltas{rest: b.lists[9]}
	if err != nil || !id.next() || !lat.next() || !lon.next() {
		return errMalformed
	}
	b.add(id.value, b.lonOffset+b.unit*lon.value, b.latOffset+b.unit*lat.value)
	return nil
}

func (b *block) addWay(way []byte) error {
	if err := b.lists.read(way, 2, 3, 8, 9, 10); err != nil {
		return err
	}
	clear(b.tags)
	for keys, values := b.lists[2], b.lists[3]; len(keys)+len(values) > 0; {
		key, keySize := binary.Uvarint(keys)
		value, valueSize := binary.Uvarint(values)
		if keySize <= 0 || valueSize <= 0 || max(key, value) >= uint64(len(b.strings)) {
			return errors.New("a tag of a way is not in the table of strings")
		}
		b.tags[b.strings[key]], keys, values = b.strings[value], keys[keySize:], values[valueSize:]
	}
	b.nodes = b.nodes[:0]
	for refs := (deltas{rest: b.lists[8]}); len(refs.rest) > 0; {
		if !refs.next() {
			return errMalformed
		}
		b.nodes = append(b.nodes, refs.value)
	}
	if b.AddWay(b.nodes, b.tags) && len(b.lists[9]) > 0 { // The way carries the places of its nodes.
		b.runs = append(b.runs, nodeRun{slices.Clone(b.lists[8]), slices.Clone(b.lists[10]), slices.Clone(b.lists[9]), b.grid, true})
	}
	return nil
}
