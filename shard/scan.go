package shard

// A chunk of the queue goes through short loops, one after another: claim the
// live entries, turn their arcs into offers, relax the offers, queue those that
// won. The loops avoid branches that depend on the data, so the processor keeps
// many cache misses in flight and seldom mispredicts. A policy is a loop that
// is run or skipped for the whole chunk.

import (
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/messages"
)

const (
	// maxShortRow is the most arcs at a vertex for which deferring does not pay.
	maxShortRow = 16
	// offerRoom is the most offers that are relaxed together.
	offerRoom = chunkSize * maxShortRow
	// maxTurn is the most arcs that a lazy vertex relaxes before it queues again.
	maxTurn = 1024
)

// scratch is the buffers between the loops.
type scratch struct {
	offers  int
	offered [offerRoom + layout.Pad]messages.Relaxation
	strays  int
	stray   [offerRoom]messages.Relaxation
	// Claimed vertices, with their labels as keys: those whose arcs are offered
	// all at once, and the others.
	short, long [chunkSize]entry
	longs       int
	rescans     int

	vertices   [offerRoom]uint32
	potentials [offerRoom]float64
}

// arcLoops is the loops that read weights, compiled once for each form.
type arcLoops interface {
	offerShort(s *lane, q *search, claimed []entry)
	offerRow(s *lane, q *search, e entry, row layout.Row)
	followStrand(q *search, e entry) entry
	pullNeighbours(s *lane, q *search, entries []entry)
	pullPage(s *lane, q *search, first, end uint32)
}

type loops[W column.Number] struct{}

var loopsByForm = [...]arcLoops{
	column.Uint8: loops[uint8]{}, column.Uint16: loops[uint16]{}, column.Uint32: loops[uint32]{},
	column.Float32: loops[float32]{}, column.Float64: loops[float64]{},
}

// scan relaxes the due arcs of a chunk, and returns how many scanned vertices
// that improved.
func (s *lane) scan(q *search, entries []entry) (rescans int) {
	if q.pullsFirst() {
		s.loops.pullNeighbours(s, q, entries)
	}
	if q.thin(entries) {
		for i, e := range entries {
			entries[i] = s.loops.followStrand(q, e)
		}
	}
	for i := range entries {
		s.vertices[i%chunkSize] = entries[i].vertex
	}
	prefetch.Each(q.arcs.Offsets, s.vertices[:len(entries)])
	claimed := s.claim(q, entries)
	q.progress.Scanned += len(claimed)
	if s.longs > 0 {
		s.checkResumed(q)
	}
	if q.arcs.Patch != nil {
		claimed = s.divertPatched(q.arcs.Patch, claimed)
	}
	s.rescans = 0
	s.loops.offerShort(s, q, claimed)
	q.progress.Relaxed += s.offers
	for _, e := range s.long[:s.longs] {
		if row := q.arcs.Patch.Row(e.vertex); row != nil {
			loops[float64]{}.offerRow(s, q, e, *row)
		} else {
			s.loops.offerRow(s, q, e, q.arcs.StoredRow(e.vertex))
		}
	}
	s.flush(q)
	return s.rescans
}

// claim marks the chunk's vertices as scanned, and returns those that were not.
// It sets resumed entries aside in long. This is where the paper's Prune stops
// a search: Stop is μ, μ/2, μmax/2 or μ less the other side's radius.
func (s *lane) claim(q *search, entries []entry) []entry {
	pages, shift, stop := q.pages, q.pageBits&31, q.step.Stop
	var n, longs uint
	for _, e := range entries {
		if e.resume != 0 {
			s.long[longs%chunkSize] = e
			longs++
			continue
		}
		if e.key >= stop {
			continue
		}
		label := &pages[e.vertex>>shift].labels[uint8(e.vertex)]
		s.short[n%chunkSize] = entry{vertex: e.vertex, key: messages.Distance(*label)}
		n += uint(^*label >> 63)
		*label |= messages.Scanned
	}
	s.longs = int(longs)
	return s.short[:n]
}

// checkResumed gives the resumed entries their labels as keys. It drops those
// whose vertex has improved since, as that vertex starts again from its first
// arc.
func (s *lane) checkResumed(q *search) {
	live := s.long[:0]
	for _, e := range s.long[:s.longs] {
		row, label := q.arcs.Row(e.vertex), q.label(e.vertex)
		at := row.Start + int(e.resume) - 1
		q.deferred -= row.End - at
		if e.key < q.step.Stop && e.key == q.due(label, row.Weights.At(at)) {
			live = append(live, entry{e.vertex, e.resume, label})
		}
	}
	s.longs = len(live)
}

// due returns the key at which an arc must be relaxed. The conversion forbids a
// fused multiply-add, so that every caller gets the same bits.
func (q *search) due(label, weight float64) float64 { return label + float64(q.Lazy*weight) }

// divertPatched moves to long the vertices that have changed arcs.
func (s *lane) divertPatched(patch *layout.Patch, claimed []entry) []entry {
	n := 0
	for _, e := range claimed {
		if patch.Has(e.vertex) {
			s.long[s.longs] = e
			s.longs++
		} else {
			claimed[n] = e
			n++
		}
	}
	return claimed[:n]
}

// offerShort offers every arc of the claimed vertices that have few, and moves
// the others to long. It writes layout.Pad offers at a time whatever the degree,
// and counts only the real ones: a loop over the degree would mispredict once a
// vertex.
func (loops[W]) offerShort(s *lane, q *search, claimed []entry) {
	offsets, heads, weights := q.arcs.Offsets, q.arcs.Heads, q.arcs.Weights.(column.Values[W])
	weights = weights[:len(heads):len(heads)]
	heads = heads[:len(heads):len(heads)]
	starts := s.vertices[:len(claimed)]
	for i := range starts {
		starts[i] = offsets[claimed[i].vertex]
	}
	prefetch.Each(heads, starts)
	prefetch.Each(weights, starts)
	var n uint
	for _, e := range claimed {
		v, d := e.vertex, e.key
		end := uint(offsets[uint(v)+1])
		at := uint(offsets[v])
		if end-at > uint(q.shortRow) {
			s.long[s.longs%chunkSize] = e
			s.longs++
			continue
		}
		for {
			h, w := heads[at:at+layout.Pad:at+layout.Pad], weights[at:at+layout.Pad:at+layout.Pad]
			o := s.offered[n%offerRoom:][:layout.Pad]
			o[0] = messages.Relaxation{Vertex: h[0], Parent: v, Distance: d + float64(w[0])}
			o[1] = messages.Relaxation{Vertex: h[1], Parent: v, Distance: d + float64(w[1])}
			o[2] = messages.Relaxation{Vertex: h[2], Parent: v, Distance: d + float64(w[2])}
			o[3] = messages.Relaxation{Vertex: h[3], Parent: v, Distance: d + float64(w[3])}
			if end-at <= layout.Pad {
				n += end - at
				break
			}
			at, n = at+layout.Pad, n+layout.Pad
		}
	}
	s.offers = int(n)
}

// offerRow offers the arcs of one vertex that are due in the open bucket, and
// queues the rest under the key of the first. Arcs are sorted by weight. Every
// arc of a shortest path has its midpoint within one of the two radii, so two
// searches still meet if each waits until d(u) + w/2.
func (loops[W]) offerRow(s *lane, q *search, e entry, row layout.Row) {
	heads, weights := row.Heads[:row.End], row.Weights.(column.Values[W])[:row.End]
	d, top := e.key, q.queue.top
	start := row.Start + int(max(e.resume, 1)) - 1
	if e.resume != 0 {
		// Its first arc is due, even if rounding puts that past top. A search that has
		// gone on this long will need most arcs, so it takes them in doubling turns.
		last := start
		if q.resumable--; q.resumable < 0 {
			last = min(start+int(e.resume)+maxShortRow, len(heads)-1)
		}
		top = max(top, nextUp(q.due(d, min(float64(weights[last]), layout.MaxWeight))))
	}
	at := start
	for ; at < len(heads); at++ {
		w := float64(weights[at])
		if d+w >= q.step.Bound { // So are the rest, closed arcs included.
			break
		}
		if q.Lazy > 0 {
			if key := q.due(d, w); key >= top || at-start == maxTurn {
				if key < q.step.Stop {
					q.queue.push(entry{e.vertex, uint32(at-row.Start) + 1, key})
					q.deferred += len(heads) - at
				}
				break
			}
		}
		s.offer(q, heads[at], e.vertex, d+w)
	}
	q.progress.Relaxed += at - start
}
