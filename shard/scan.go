package shard

// The scan loop. A textbook search takes one vertex from its queue and relaxes its
// arcs one by one, waiting for memory and mispredicting a branch at each. Here a
// chunk of up to 128 entries goes through a few short loops, one after another:
//
//	claim     drop the stale and pruned entries, and mark the other vertices scanned
//	offer     write an offer (head, parent, label + weight) for each arc that is due
//	relax     keep the offers that lower a label; send away those for other shards
//	meet      see if a new label completes a path
//	push      turn the new labels into keys, and queue them
//
// The first two are in this file, and flush in relax.go does the rest. The loops
// avoid branches that depend on the data, so that many cache misses are in flight
// at once. What differs between algorithms is run or skipped for a whole chunk.
//
// In these loops, an index is often taken modulo the size of its buffer. That
// never changes it, but lets the compiler drop the bounds check.

import (
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

const (
	chunkSize = frontier.ChunkSize
	// maxShortRow is the most arcs that a vertex offers all at once. With so few,
	// deferring some costs more than it saves.
	maxShortRow = 16
	// maxOffers is the most offers that are relaxed together: a chunk of short rows.
	maxOffers = chunkSize * maxShortRow
)

// pass is the buffers that carry one chunk from loop to loop. Nothing in it
// outlives the chunk, so the searches of a runner all use the same one.
type pass struct {
	// The claimed vertices. In these entries, Key is the vertex's label. Those in
	// long have their arcs offered one by one: they have many, or changed ones, or
	// are the rest of a row that was deferred.
	claimed   [chunkSize]frontier.Entry
	long      [chunkSize]frontier.Entry
	longCount int

	offerCount int
	offers     [maxOffers + layout.Pad]messages.Relaxation
	// Offers to vertices that have no page: not reached yet, or another shard's.
	unpagedCount int
	unpaged      [maxOffers]messages.Relaxation
	// rescans counts the scanned vertices whose labels have fallen again.
	rescans int

	// Arguments and results for prefetching and for the potential.
	indexes    [maxOffers]uint32
	potentials [maxOffers]float64
}

func (p *pass) addLong(e frontier.Entry) {
	p.long[uint(p.longCount)%chunkSize] = e
	p.longCount++
}

// arcLoops is the loops that read weights. They are compiled once for each type
// that weights are stored in, so the choice costs one call for each chunk.
type arcLoops interface {
	offerShortRows(s *search, p *pass, claimed []frontier.Entry)
	offerLongRow(s *search, p *pass, e frontier.Entry, row layout.Row)
	followChain(s *search, e frontier.Entry) frontier.Entry
	pullNeighbours(s *search, p *pass, chunk []frontier.Entry)
	pullPage(s *search, p *pass, first, end uint32)
}

type loops[W column.Number] struct{}

var loopsByForm = [...]arcLoops{
	column.Uint8:   loops[uint8]{},
	column.Uint16:  loops[uint16]{},
	column.Uint32:  loops[uint32]{},
	column.Float32: loops[float32]{},
	column.Float64: loops[float64]{},
}

// scan takes one chunk through the loops. It returns how many vertices it scanned,
// and how many that had been scanned it improved, which must be scanned again.
func (s *search) scan(p *pass, chunk []frontier.Entry) (scans, rescans int) {
	scannedBefore := s.progress.Scanned
	if s.pullsFirst() {
		s.loops.pullNeighbours(s, p, chunk)
	}
	if s.followsChains(chunk) {
		for i, e := range chunk {
			chunk[i] = s.loops.followChain(s, e)
		}
	}
	p.rescans = 0

	s.prefetchOffsets(p, chunk)
	claimed := s.claim(p, chunk)
	s.progress.Scanned += len(claimed)
	if p.longCount > 0 {
		s.claimDeferred(p)
	}
	if s.arcs.Patch != nil {
		claimed = p.setAsideChanged(claimed, s.arcs.Patch)
	}

	s.loops.offerShortRows(s, p, claimed)
	s.progress.Relaxed += p.offerCount
	for _, e := range p.long[:p.longCount] {
		if changed := s.arcs.Patch.Row(e.Vertex); changed != nil {
			loops[float64]{}.offerLongRow(s, p, e, *changed)
		} else {
			s.loops.offerLongRow(s, p, e, s.arcs.StoredRow(e.Vertex))
		}
	}

	s.flush(p)
	return s.progress.Scanned - scannedBefore, p.rescans
}

func (s *search) prefetchOffsets(p *pass, chunk []frontier.Entry) {
	vertices := p.indexes[:len(chunk)]
	for i := range chunk {
		vertices[i] = chunk[i].Vertex
	}
	prefetch.Each(s.arcs.Offsets, vertices)
}

// claim marks the chunk's vertices as scanned, and returns those that were not
// marked before. An entry whose vertex is already marked is stale: the vertex was
// queued twice. Deferred entries go to p.long.
//
// This is the paper's Prune: no key from Stop up is scanned. Stop is μ, μ/2,
// μmax/2, or μ less the other side's radius.
func (s *search) claim(p *pass, chunk []frontier.Entry) []frontier.Entry {
	index, stop := s.labels.Index(), s.step.Stop
	var count, deferred uint
	for _, e := range chunk {
		if e.IsDeferred() {
			p.long[deferred%chunkSize] = e
			deferred++
			continue
		}
		if e.Key >= stop {
			continue
		}
		// Every entry is written, but only one that is not yet marked is counted.
		label := &index.Page(e.Vertex).Labels[uint8(e.Vertex)]
		p.claimed[count%chunkSize] = frontier.Entry{Vertex: e.Vertex, Key: label.Distance()}
		count += uint(^*label / labels.Scanned)
		*label |= labels.Scanned
	}
	p.longCount = int(deferred)
	return p.claimed[:count]
}

// setAsideChanged moves to p.long the vertices whose rows differ from the stored
// ones, and returns the others.
func (p *pass) setAsideChanged(claimed []frontier.Entry, patch *layout.Patch) []frontier.Entry {
	unchanged := claimed[:0]
	for _, e := range claimed {
		if patch.Has(e.Vertex) {
			p.addLong(e)
		} else {
			unchanged = append(unchanged, e)
		}
	}
	return unchanged
}

// offerShortRows offers every arc of the claimed vertices that have few, and moves
// the others to p.long. It writes layout.Pad offers at a time, whatever the degree,
// and counts only the real ones; the next vertex overwrites the rest. A loop over
// the degree would mispredict once for each vertex.
func (loops[W]) offerShortRows(s *search, p *pass, claimed []frontier.Entry) {
	offsets, heads := s.arcs.Offsets, s.arcs.Heads
	weights := s.arcs.Weights.(column.Values[W])
	// With equal lengths, one bounds check serves both arrays.
	weights = weights[:len(heads):len(heads)]
	heads = heads[:len(heads):len(heads)]

	rowStarts := p.indexes[:len(claimed)]
	for i := range rowStarts {
		rowStarts[i] = offsets[claimed[i].Vertex]
	}
	prefetch.Each(heads, rowStarts)
	prefetch.Each(weights, rowStarts)

	var count uint
	for _, e := range claimed {
		v, label := e.Vertex, e.Key
		end := uint(offsets[uint(v)+1])
		at := uint(offsets[v])
		if end-at > uint(s.maxShortRow) {
			p.addLong(e)
			continue
		}
		for {
			h := heads[at : at+layout.Pad : at+layout.Pad]
			w := weights[at : at+layout.Pad : at+layout.Pad]
			offers := p.offers[count%maxOffers:][:layout.Pad]
			offers[0] = messages.Relaxation{Vertex: h[0], Parent: v, Distance: label + float64(w[0])}
			offers[1] = messages.Relaxation{Vertex: h[1], Parent: v, Distance: label + float64(w[1])}
			offers[2] = messages.Relaxation{Vertex: h[2], Parent: v, Distance: label + float64(w[2])}
			offers[3] = messages.Relaxation{Vertex: h[3], Parent: v, Distance: label + float64(w[3])}
			if end-at <= layout.Pad {
				count += end - at
				break
			}
			at += layout.Pad
			count += layout.Pad
		}
	}
	p.offerCount = int(count)
}
