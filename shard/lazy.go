package shard

// Lazy arcs. A search that ends early never needs the heavy arcs of a hub, so a
// long row is relaxed a part at a time. Rows are sorted by weight: the vertex
// offers the arcs that are due in the open bucket, and goes back in the queue as a
// deferred entry, under the key at which its next arc is due.
//
// A one-sided search needs an arc at label + weight. Two sides must relax it
// sooner, at label + weight/2: every arc of a shortest path has its midpoint
// within one of their two radii, so they still meet.

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
)

const (
	// maxTurn is the most arcs that a lazy vertex offers before it queues again, so
	// that a round can end in the middle of a very long row.
	maxTurn = 1024
	// A search takes only the arcs that are due for minExactTurns turns, plus one for
	// each vertex of the shard. One that lasts longer will need most arcs, so each
	// turn then takes as many as all the vertex's turns before it. Without that, SSSP
	// on RMAT is over six times slower wherever it cannot take dense steps.
	minExactTurns = 1024
)

// due returns the key at which an arc must be relaxed. The conversion forbids a
// fused multiply-add, so that every caller gets the same bits.
func (s *search) due(label, weight float64) float64 { return label + float64(s.Lazy*weight) }

// claimDeferred does for the deferred entries in p.long what claim does for the
// others. An entry is stale if its vertex has a better label by now, for the
// vertex then starts again from its first arc.
func (s *search) claimDeferred(p *pass) {
	live := p.long[:0]
	for _, e := range p.long[:p.longCount] {
		row := s.arcs.Row(e.Vertex)
		next := row.Start + e.Skip()
		s.deferredArcs -= row.End - next
		label := s.labels.Distance(e.Vertex)
		if e.Key < s.step.Stop && e.Key == s.due(label, row.Weights.At(next)) {
			e.Key = label
			live = append(live, e)
		}
	}
	p.longCount = len(live)
}

// offerLongRow offers the arcs of one claimed vertex that are due, and defers the rest.
func (loops[W]) offerLongRow(s *search, p *pass, e frontier.Entry, row layout.Row) {
	heads := row.Heads[:row.End]
	weights := row.Weights.(column.Values[W])[:row.End]
	label, top := e.Key, s.queue.Top()
	start := row.Start + e.Skip()
	if e.IsDeferred() {
		// This turn takes at least one arc, even if rounding puts it past the bucket's top.
		last := start
		s.exactTurns--
		if s.exactTurns < 0 {
			last = min(start+e.Skip()+maxShortRow+1, len(heads)-1)
		}
		lastWeight := min(float64(weights[last]), layout.MaxWeight) // A closed arc is never due.
		top = max(top, nextUp(s.due(label, lastWeight)))
	}
	at := start
	for ; at < len(heads); at++ {
		weight := float64(weights[at])
		if label+weight >= s.step.MuMax {
			break // The rest are no lighter. Closed arcs end here too.
		}
		key := s.due(label, weight)
		if s.Lazy > 0 && (key >= top || at-start == maxTurn) {
			if key < s.step.Stop {
				s.queue.Push(frontier.Deferred(e.Vertex, at-row.Start, key))
				s.deferredArcs += len(heads) - at
			}
			break
		}
		s.offer(p, heads[at], e.Vertex, label+weight)
	}
	s.progress.Relaxed += at - start
}

// nextUp returns the least float above a finite x ≥ 0. Unlike math.Nextafter, it is inlined.
func nextUp(x float64) float64 { return math.Float64frombits(math.Float64bits(x) + 1) }
