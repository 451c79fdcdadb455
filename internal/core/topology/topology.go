// Package topology holds what a change of weight leaves alone: which arcs there
// are, and which vertices they connect. The versions of a graph share one
// Topology until an edge or a vertex is added, so an index can key on the pointer.
//
// An arc's number is its place in the outgoing rows as loaded. It stays the same
// when the arc is reweighted or closed. An undirected edge is two arcs.
//
// A Topology is immutable, so any goroutine may read it. Its arrays may be
// mapped from a file, and last only while a version of their graph is reachable.
package topology

import (
	"slices"
	"sort"
	"sync"
)

// Topology is a graph without its weights.
type Topology struct {
	Vertices int
	Directed bool
	// In has the reversed arcs. On an undirected graph it is the same as Out.
	Out, In    Rows
	Components Components

	derived  derived
	lastEdge struct {
		sync.Once
		id uint32
	}
}

// Rows is one direction of the arcs, in compressed rows.
type Rows struct {
	Offsets []uint32 // the arcs of v are Offsets[v] up to Offsets[v+1]
	Heads   []uint32
	Edges   []uint32 // edge ids, from 1
}

// Neighbours returns the heads of the arcs of v.
func (r *Rows) Neighbours(v uint32) []uint32 { return r.Heads[r.Offsets[v]:r.Offsets[v+1]] }

// Arcs returns the number of arcs.
func (t *Topology) Arcs() int { return len(t.Out.Edges) }

// LastEdge returns the greatest edge id, or 0 if there are no arcs. It may be more than
// the number of edges, as rows that were skipped leave gaps in the ids.
func (t *Topology) LastEdge() uint32 {
	t.lastEdge.Do(func() {
		if t.Arcs() > 0 {
			t.lastEdge.id = slices.Max(t.Out.Edges)
		}
	})
	return t.lastEdge.id
}

// Tail returns the vertex that an arc leaves, in time O(log n).
func (t *Topology) Tail(arc uint32) uint32 { return t.TailFrom(0, arc) }

// TailFrom is Tail for an arc that leaves first or a later vertex. Its time is the
// logarithm of how much later, so it suits a walk over ascending arcs.
func (t *Topology) TailFrom(first, arc uint32) uint32 {
	ends := t.Out.Offsets[first+1:]
	reach := 1
	for reach < len(ends) && ends[reach-1] <= arc {
		reach *= 2
	}
	return first + uint32(sort.Search(min(reach, len(ends)), func(i int) bool { return ends[i] > arc }))
}
