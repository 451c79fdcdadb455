package index

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// ErrDamaged is wrapped by the error of a stored index that breaks its own rules.
var ErrDamaged = errors.New("the stored index is not valid")

// Sections is an index as arrays of bytes, for layout.Graph.StoredIndex. A tag has
// four lower-case letters: x, one for the kind of index, and two for the array.
type Sections = map[string][]byte

// Put stores an array under a tag, without copying it.
func Put[E column.Element](sections Sections, tag string, array []E) {
	sections[tag] = column.Recast[byte](array)
}

// Get returns the array under a tag, without copying it, or nil if there is none.
func Get[E column.Element](sections Sections, tag string) []E {
	return column.Recast[E](sections[tag])
}

// HashArcs identifies the topology of g, so that a stored index can tell its own graph.
func HashArcs(g *layout.Graph) uint64 {
	digest, out := xxhash.New(), g.Topology.Out
	for _, array := range [][]uint32{out.Offsets, out.Heads, out.Edges} {
		_, _ = digest.Write(column.Recast[byte](array)) // A digest takes everything.
	}
	return digest.Sum64()
}

// HashWeights identifies the weights and the lengths of one version.
func HashWeights(g *layout.Graph) uint64 {
	digest, buffer := xxhash.New(), make([]byte, 0, 4096)
	add := func(value float64) {
		if len(buffer) == cap(buffer) {
			_, _ = digest.Write(buffer)
			buffer = buffer[:0]
		}
		buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(value))
	}
	for arc := range uint32(g.Topology.Arcs()) {
		add(g.Metric.Weight(arc))
	}
	if g.Lengths != nil {
		for i := range g.Lengths.Len() {
			add(g.Lengths.At(i))
		}
	}
	_, _ = digest.Write(buffer)
	return digest.Sum64()
}
