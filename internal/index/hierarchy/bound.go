package hierarchy

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Bound gives the distances between one end and the vertices that a search asks
// for, at a cost that follows their number (Strasser and Zeitz, CH-potentials, 2021).
// They are exact on the index's version, and so a lower bound for A* on any version
// with no lighter arc. A Bound takes 8 bytes a vertex, and is meant to be reused.
type Bound struct{ lowerBound }

// lowerBound is a lazyField, whichever its lanes.
type lowerBound interface {
	// Reset aims the bound at an end. Its distances are then those from the end, or
	// with backward those to it, and include the costs of the seeds.
	Reset(end solver.End, backward bool)
	// Fill writes the distance of vertices[i] to out[i]. It is +Inf if there is no path.
	Fill(vertices []uint32, out []float64)
}

// NewBound returns a Bound, which needs a Reset before it is used.
func (x *Index) NewBound() *Bound { return &Bound{x.metric.bound()} }

// unknown marks a distance that has not been asked for.
const unknown = -1

// lazyField is a sweep that descends only to the vertices that are asked for. Every
// ancestor of a known vertex is known.
type lazyField[W lane] struct {
	*metric[W]
	field
	side  *side[W]
	known []uint32
	seeds []uint32
}

func (m *metric[W]) bound() lowerBound { return newLazyField(m) }

func newLazyField[W lane](m *metric[W]) *lazyField[W] {
	return &lazyField[W]{metric: m, field: field{distances: slices.Repeat([]float64{unknown}, m.Vertices())}}
}

func (f *lazyField[W]) Reset(end solver.End, backward bool) {
	for _, r := range f.known {
		f.distances[r] = unknown
	}
	f.side = f.sides[leaving(backward).opposite()]
	f.seeds = f.sortedRanks(f.seeds[:0], end)
	f.known = f.AppendAncestors(f.known[:0], f.seeds, none)
	for _, r := range f.known {
		f.distances[r] = math.Inf(1)
	}
	f.rise(end, leaving(backward), &f.field, f.known)
	f.descend(f.known, f.side, f.distances)
}

func (f *lazyField[W]) Fill(vertices []uint32, out []float64) {
	for i, v := range vertices {
		out[i] = f.at(f.Rank[v])
	}
}

func (f *lazyField[W]) at(r uint32) float64 {
	if f.distances[r] == unknown {
		f.learn(r)
	}
	return f.distances[r]
}

// learn descends to r from its lowest ancestor that is known.
func (f *lazyField[W]) learn(r uint32) {
	start := len(f.known)
	for ; r != none && f.distances[r] == unknown; r = f.Parent[r] {
		f.distances[r] = math.Inf(1)
		f.known = append(f.known, r)
	}
	f.descend(f.known[start:], f.side, f.distances)
}
