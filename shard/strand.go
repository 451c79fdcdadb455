package shard

import (
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/messages"
)

const (
	// maxStrands is the most entries in a chunk for which the loops cost more than
	// they save: with so few there are no cache misses to overlap.
	maxStrands = 4
	// maxStrandHops bounds one call of followStrand.
	maxStrandHops = 1024
)

// thin reports whether the chunk is worth following strand by strand. A search
// that has only begun has a small frontier too, but will not keep it.
func (q *search) thin(entries []entry) bool {
	return len(entries) <= maxStrands && q.tuner.origin < inf && q.Potential == algorithms.NoPotential && q.arcs.Patch == nil
}

// followStrand scans along a path for as long as each vertex improves just one
// neighbour, which is in the open bucket and needs no more than its label
// written. It returns the entry at which the loops must take over.
func (loops[W]) followStrand(q *search, e entry) entry {
	offsets, heads, weights := q.arcs.Offsets, q.arcs.Heads, q.arcs.Weights.(column.Values[W])
	top := min(q.queue.top, q.step.Stop)
	here := q.page(e.vertex)
	if e.resume != 0 || e.key >= top || here.labels[uint8(e.vertex)] != math.Float64bits(e.key) {
		return e
	}
	for range maxStrandHops {
		start, end := offsets[e.vertex], offsets[e.vertex+1]
		if end-start > maxShortRow {
			return e
		}
		var next entry
		var there *page
		for at := start; at < end; at++ {
			v, d := heads[at], e.key+float64(weights[at])
			p := q.page(v)
			if p == nil {
				return e
			}
			if d < messages.Distance(p.labels[uint8(v)]) {
				if there != nil || d >= top || p.watched != 0 || p.labels[uint8(v)] != unreached[0] {
					return e
				}
				next, there = entry{vertex: v, key: d}, p
			}
		}
		if there == nil {
			return e
		}
		here.labels[uint8(e.vertex)] |= messages.Scanned
		if there.labels[uint8(next.vertex)] = math.Float64bits(next.key); there.parents != nil {
			there.parents[uint8(next.vertex)] = e.vertex
		}
		if len(q.written) < maxWritten {
			q.written = append(q.written, next.vertex)
		}
		q.progress.Scanned++
		q.progress.Relaxed += int(end - start)
		e, here = next, there
	}
	return e
}
