package trie

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Dense returns a map of keys below n, in time for all of them. Its function sets
// the values of the keys from first on, each to a number or to Absent, and is called
// from several goroutines.
func Dense(n int, fill func(first uint32, values []float64)) Map {
	level := make([]*node, n/slots+1)
	parallel.For(n, func(from, to int) {
		var values [slots]float64
		for first := from; first < to; first += slots {
			some := values[:min(slots, to-first)]
			fill(uint32(first), some)
			level[first/slots] = leafOf(some)
		}
	})
	shift := 0
	for ; len(level) > 1; shift += levelBits {
		var parents []*node
		for children := range slices.Chunk(level, slots) {
			parents = append(parents, parentOf(children))
		}
		level = parents
	}
	return Map{level[0], shift}.lowered()
}

func leafOf(values []float64) *node {
	count := 0
	for _, value := range values {
		if value != Absent {
			count++
		}
	}
	if count == 0 {
		return nil
	}
	leaf := &node{values: make([]float64, 0, count), summary: summary{least: math.Inf(1)}}
	for slot, value := range values {
		leaf.addValue(slot, value)
	}
	return leaf
}

func parentOf(children []*node) *node {
	parent := &node{summary: summary{least: math.Inf(1)}}
	for slot, child := range children {
		parent.addChild(slot, child)
	}
	if parent.used == 0 {
		return nil
	}
	return parent
}

// Scatter writes each value at the place of its key, and leaves the other places alone.
func (m Map) Scatter(values []float64) { m.root.scatter(values, m.shift) }

func (n *node) scatter(values []float64, shift int) {
	for i, rest := 0, n.slotsInUse(); rest != 0; i, rest = i+1, rest&(rest-1) {
		slot := bits.TrailingZeros64(rest)
		if shift == 0 {
			values[slot] = n.values[i]
		} else {
			n.children[i].scatter(values[slot<<shift:], shift-levelBits)
		}
	}
}
