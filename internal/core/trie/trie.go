// Package trie is a persistent map from 32-bit keys to numbers. A change makes
// a new map that shares all but the changed paths with the old one, so two maps
// that descend from each other are compared in time for what differs.
//
// A Map is immutable, so any goroutine may read it.
package trie

import (
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// Each level of the trie takes six bits of the key, so one word marks which of
// a node's 64 slots are in use.
const (
	levelBits = 6
	slots     = 1 << levelBits
)

// Map holds numbers from 0 to +Inf. The zero Map is empty.
type Map struct {
	root *node
	// shift is the bits of a key below the root's level. The trie is only as high as
	// its greatest key needs.
	shift int
}

// Entry is a key and its value. A value of Absent removes the key.
type Entry struct {
	Key   uint32
	Value float64
}

// Absent is the value of a key that is not in a map.
const Absent = -1

// node has children or, on the last level, values: one for each bit of used.
// An empty node is nil.
type node struct {
	used     uint64
	children []*node
	values   []float64
	summary
}

// summary describes the values under a node, so that a map never scans for them.
type summary struct {
	count  int
	least  float64
	finite column.Range
}

// Len returns the number of keys.
func (m Map) Len() int {
	if m.root == nil {
		return 0
	}
	return m.root.count
}

// Min returns the least value, or +Inf if there is none.
func (m Map) Min() float64 {
	if m.root == nil {
		return math.Inf(1)
	}
	return m.root.least
}

// Range describes the finite values.
func (m Map) Range() column.Range {
	if m.root == nil {
		return column.Range{}
	}
	return m.root.finite
}

// Get returns the value of a key, or Absent.
func (m Map) Get(key uint32) float64 {
	if uint64(key)>>m.shift >= slots {
		return Absent
	}
	n := m.root
	for shift := m.shift; shift > 0 && n != nil; shift -= levelBits {
		n = n.child(slotOf(key, shift))
	}
	return n.value(slotOf(key, 0))
}

// Has reports whether the key is in the map.
func (m Map) Has(key uint32) bool { return m.Get(key) != Absent }

// With returns the map with the entries set. Their keys must ascend.
func (m Map) With(entries []Entry) Map {
	if len(entries) == 0 {
		return m
	}
	for uint64(entries[len(entries)-1].Key)>>m.shift >= slots {
		m = m.raised()
	}
	m.root = m.root.with(entries, m.shift)
	return m.lowered()
}

// lowered returns the same map, without the levels that its keys do not need.
func (m Map) lowered() Map {
	for m.shift > 0 && m.root.slotsInUse() <= 1 {
		m = Map{m.root.child(0), m.shift - levelBits}
	}
	return m
}

// raised returns the same map, one level higher.
func (m Map) raised() Map {
	if m.root == nil {
		return Map{shift: m.shift + levelBits}
	}
	return Map{&node{used: 1, children: []*node{m.root}, summary: m.root.summary}, m.shift + levelBits}
}

// All yields the keys and their values, in the order of the keys.
func (m Map) All() iter.Seq2[uint32, float64] {
	return func(yield func(uint32, float64) bool) {
		diff(nil, m.root, 0, m.shift, func(d Difference) bool { return yield(d.Key, d.New) })
	}
}

// Rekeyed returns the map with each key replaced. The function must keep their order.
func (m Map) Rekeyed(newKey func(uint32) uint32) Map {
	entries := make([]Entry, 0, m.Len())
	for key, value := range m.All() {
		entries = append(entries, Entry{newKey(key), value})
	}
	return Map{}.With(entries)
}

// Difference is a key whose value differs between two maps. One may be Absent.
type Difference struct {
	Key      uint32
	Old, New float64
}

// Diff yields the differences from old to m, in the order of the keys. It skips
// whatever the two share.
func (m Map) Diff(old Map) iter.Seq[Difference] {
	for old.shift < m.shift {
		old = old.raised()
	}
	for m.shift < old.shift {
		m = m.raised()
	}
	return func(yield func(Difference) bool) { diff(old.root, m.root, 0, m.shift, yield) }
}

func diff(old, next *node, prefix uint32, shift int, yield func(Difference) bool) bool {
	if old == next {
		return true
	}
	for rest := old.slotsInUse() | next.slotsInUse(); rest != 0; rest &= rest - 1 {
		slot := bits.TrailingZeros64(rest)
		key := prefix | uint32(slot)<<shift
		if shift > 0 {
			if !diff(old.child(slot), next.child(slot), key, shift-levelBits, yield) {
				return false
			}
			continue
		}
		d := Difference{key, old.value(slot), next.value(slot)}
		if d.Old != d.New && !yield(d) {
			return false
		}
	}
	return true
}

func slotOf(key uint32, shift int) int { return int(key >> shift % slots) }

func (n *node) slotsInUse() uint64 {
	if n == nil {
		return 0
	}
	return n.used
}

// rank returns how many slots below the given one are in use.
func (n *node) rank(slot int) int { return bits.OnesCount64(n.used & (1<<slot - 1)) }

func (n *node) child(slot int) *node {
	if n.slotsInUse()>>slot&1 == 0 {
		return nil
	}
	return n.children[n.rank(slot)]
}

func (n *node) value(slot int) float64 {
	if n.slotsInUse()>>slot&1 == 0 {
		return Absent
	}
	return n.values[n.rank(slot)]
}

// with returns a copy of n with the entries set. They all belong under n.
func (n *node) with(entries []Entry, shift int) *node {
	candidates := n.slotsInUse()
	for _, e := range entries {
		candidates |= 1 << slotOf(e.Key, shift)
	}
	next := &node{summary: summary{least: math.Inf(1)}}
	if shift == 0 {
		next.values = make([]float64, 0, bits.OnesCount64(candidates))
	} else {
		next.children = make([]*node, 0, bits.OnesCount64(candidates))
	}
	for ; candidates != 0; candidates &= candidates - 1 {
		slot := bits.TrailingZeros64(candidates)
		count := 0
		for count < len(entries) && slotOf(entries[count].Key, shift) == slot {
			count++
		}
		switch {
		case shift == 0 && count == 0:
			next.addValue(slot, n.value(slot))
		case shift == 0:
			next.addValue(slot, entries[count-1].Value)
		case count == 0:
			next.addChild(slot, n.child(slot))
		default:
			next.addChild(slot, n.child(slot).with(entries[:count], shift-levelBits))
		}
		entries = entries[count:]
	}
	if next.used == 0 {
		return nil
	}
	return next
}

func (n *node) addValue(slot int, value float64) {
	if value == Absent {
		return
	}
	n.used |= 1 << slot
	n.values = append(n.values, value)
	n.count++
	if value < n.least { // This is quicker than min, which minds NaN.
		n.least = value
	}
	if !math.IsInf(value, 1) {
		n.finite.Add(value)
	}
}

func (n *node) addChild(slot int, child *node) {
	if child == nil {
		return
	}
	n.used |= 1 << slot
	n.children = append(n.children, child)
	n.count += child.count
	n.least = min(n.least, child.least)
	n.finite = n.finite.Union(child.finite)
}
