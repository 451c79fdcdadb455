// Package ways keeps, for each edge of a map, the way that it is a step of: its
// id, name, ref and class. A built Table is read-only, so any goroutine may read it.
package ways

import (
	"errors"
	"slices"
	"strings"
)

// Way describes one way of a map.
type Way struct {
	ID int64 // in OpenStreetMap
	// Class is the value of the highway tag, or else such as "ferry" or "pier".
	Class string
	Name  string
	Ref   string // the road's numbers, such as "A 7; E 45"
	Signs string // the places that a one-way road is signposted to
	Flags Flags
}

// Flags say what else a way is. Snapshots store these bits.
type Flags uint8

// The flags of a way.
const (
	Roundabout Flags = 1 << iota
	Ferry            // or a train that carries cars
	Tunnel
	Pushed // a bicycle is pushed along it
)

// Is reports whether the way has any of the flags.
func (w Way) Is(flags Flags) bool { return w.Flags&flags != 0 }

// IsRamp reports whether the way is a slip road between two others.
func (w Way) IsRamp() bool { return strings.HasSuffix(w.Class, "_link") }

// Rank orders roads by importance.
type Rank uint8

// The ranks, from the least important.
const (
	Path Rank = iota // and whatever else is not a road for cars
	Service
	Street
	Tertiary
	Secondary
	Primary
	Trunk
	Motorway
)

var ranks = map[string]Rank{
	"motorway": Motorway, "trunk": Trunk, "primary": Primary, "secondary": Secondary, "tertiary": Tertiary,
	"unclassified": Street, "residential": Street, "living_street": Street, "road": Street,
	"service": Service, "track": Service, "busway": Service,
}

// Rank returns the importance of the way. A ramp has that of the road that it serves.
func (w Way) Rank() Rank { return ranks[strings.TrimSuffix(w.Class, "_link")] }

// Table holds the ways of a graph, with an entry for each way in each of the
// first seven arrays. The edges of a way have consecutive ids. The zero Table is
// that of a graph that is not a map.
type Table struct {
	LastEdges []uint32 // the id of each way's last edge, ascending
	IDs       []int64
	Flags     []uint8
	// These number the texts, so that each distinct text is stored once.
	Classes, Names, Refs, Signs []uint32

	Text     []byte
	TextEnds []uint32
}

// Len returns the number of ways. A way whose two directions differ in access
// counts twice.
func (t *Table) Len() int { return len(t.LastEdges) }

// Find returns the number of the way that holds an edge. An edge that was added
// to the map has none.
func (t *Table) Find(edge uint32) (way int, ok bool) {
	way, _ = slices.BinarySearch(t.LastEdges, edge)
	return way, edge > 0 && way < t.Len()
}

// Of returns the way that holds an edge, or the zero Way.
func (t *Table) Of(edge uint32) Way {
	way, ok := t.Find(edge)
	if !ok {
		return Way{}
	}
	return t.At(way)
}

// At returns a way by its number, from 0 to Len() - 1.
func (t *Table) At(way int) Way {
	return Way{
		ID: t.IDs[way], Flags: Flags(t.Flags[way]), Class: t.text(t.Classes[way]),
		Name: t.text(t.Names[way]), Ref: t.text(t.Refs[way]), Signs: t.text(t.Signs[way]),
	}
}

// Edges returns the ids of the first and last edge of a way, by its number.
func (t *Table) Edges(way int) (first, last uint32) {
	if way > 0 {
		first = t.LastEdges[way-1]
	}
	return first + 1, t.LastEdges[way]
}

// text copies a text, as the table may lie in a file mapping that the caller outlives.
func (t *Table) text(number uint32) string {
	var start uint32
	if number > 0 {
		start = t.TextEnds[number-1]
	}
	return string(t.Text[start:t.TextEnds[number]])
}

// Bytes returns the size of the table's arrays.
func (t *Table) Bytes() int {
	const bytesPerWay = 4 + 8 + 1 + 4*4
	return bytesPerWay*t.Len() + len(t.Text) + 4*len(t.TextEnds)
}

// Check reports whether a table that was read from a file is safe to use.
func (t *Table) Check() error {
	sound := len(t.IDs) == t.Len() && len(t.Flags) == t.Len() && slices.IsSorted(t.LastEdges) && slices.IsSorted(t.TextEnds)
	if n := len(t.TextEnds); n > 0 {
		sound = sound && int(t.TextEnds[n-1]) == len(t.Text)
	}
	isUnknown := func(number uint32) bool { return int(number) >= len(t.TextEnds) }
	for _, numbers := range [][]uint32{t.Classes, t.Names, t.Refs, t.Signs} {
		sound = sound && len(numbers) == t.Len() && !slices.ContainsFunc(numbers, isUnknown)
	}
	if !sound {
		return errors.New("the table of ways is inconsistent")
	}
	return nil
}

// Builder fills a Table. The zero Builder is empty and ready.
type Builder struct {
	Table
	numbers map[string]uint32
}

// Add appends a way, whose edges are those after the last way's, up to lastEdge.
func (b *Builder) Add(way Way, lastEdge uint32) {
	b.LastEdges = append(b.LastEdges, lastEdge)
	b.IDs = append(b.IDs, way.ID)
	b.Flags = append(b.Flags, uint8(way.Flags))
	b.Classes = append(b.Classes, b.number(way.Class))
	b.Names = append(b.Names, b.number(way.Name))
	b.Refs = append(b.Refs, b.number(way.Ref))
	b.Signs = append(b.Signs, b.number(way.Signs))
}

func (b *Builder) number(text string) uint32 {
	if number, ok := b.numbers[text]; ok {
		return number
	}
	if b.numbers == nil {
		b.numbers = make(map[string]uint32)
	}
	number := uint32(len(b.TextEnds))
	b.numbers[text] = number
	b.Text = append(b.Text, text...)
	b.TextEnds = append(b.TextEnds, uint32(len(b.Text)))
	return number
}
