package shard

// When the frontier holds most of the graph's arcs, pushing along them is
// wasted: few heads are still unsettled. A dense step takes two rounds. In the
// first, every shard publishes its labels. In the second, each unsettled vertex
// pulls from what was published, which relaxes every arc that was pending.

import (
	"iter"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/messages"
)

// ownPages yields the ranges of vertices that this shard owns and the task can
// reach, until the query is abandoned.
func (s *Shard) ownPages() iter.Seq2[uint32, uint32] {
	return func(yield func(first, end uint32) bool) {
		p := s.partition
		block, size, span := uint64(1)<<p.blockBits, uint64(1)<<p.pageBits, uint64(s.task.VertexLimit)
		for start := uint64(s.number) * block; start < span; start += uint64(p.shards) * block {
			if s.abandoned() {
				return
			}
			for first := start; first < min(start+block, span); first += size {
				if !yield(uint32(first), uint32(min(first+size, span))) {
					return
				}
			}
		}
	}
}

// labelsOf returns the labels of the page that holds v, without making it.
func (q *search) labelsOf(v uint32) *[messages.PageSize]messages.Label {
	if p := q.page(v); p != nil {
		return &p.labels
	}
	return &unreached
}

func (s *lane) publish(q *search) {
	s.pushBelowFloor(q)
	for first, end := range s.ownPages() {
		labels, published := q.labelsOf(first), s.board.Labels[first:end]
		for i := range published {
			published[i] = messages.Distance(labels[uint8(first+uint32(i))])
		}
	}
	q.queue.empty(nil)
	q.deferred = 0
}

// pushBelowFloor relaxes the deferred arcs of the vertices below the floor. They
// are few, and a pull can then stop at the first arc of weight label - floor.
// Among hubs most labels are just above the floor, so that saves nearly all arcs.
func (s *lane) pushBelowFloor(q *search) {
	var low []entry
	q.queue.empty(func(entries []entry) {
		for _, e := range entries {
			if e.resume != 0 && q.label(e.vertex) < q.step.Floor {
				low = append(low, e)
			}
		}
	})
	for _, e := range low {
		row, label := q.arcs.Row(e.vertex), q.label(e.vertex)
		for at := row.Start + int(e.resume) - 1; at < row.End; at++ {
			if d := label + row.Weights.At(at); d < q.step.Bound {
				s.offer(q, row.Heads[at], e.vertex, d)
				q.progress.Relaxed++
			}
		}
	}
	s.flush(q)
}

func (s *lane) pull(q *search) {
	for first, end := range s.ownPages() {
		s.loops.pullPage(s, q, first, end)
		s.flush(q)
	}
}

func (loops[W]) pullPage(s *lane, q *search, first, end uint32) {
	a, published, radius, floor := q.reverse, s.board.Labels, q.step.Radius, q.step.Floor
	weights := a.Weights.(column.Values[W])
	prefetch.Each(a.Heads, a.Offsets[first:end])
	prefetch.Each(weights, a.Offsets[first:end])
	for v := first; v < end; v++ {
		label := published[v]
		if label <= radius {
			continue
		}
		var best messages.Relaxation
		var read int
		if row := a.Patch.Row(v); row != nil {
			best, read = pullRow(row.Heads[row.Start:row.End], row.Weights.(column.Values[float64])[row.Start:row.End], published, label, radius, floor)
		} else {
			start, stop := a.Offsets[v], a.Offsets[v+1]
			best, read = pullRow(a.Heads[start:stop], weights[start:stop], published, label, radius, floor)
		}
		q.progress.Relaxed += read
		if best.Distance < label {
			s.offer(q, v, best.Parent, best.Distance)
		}
	}
}

// pullRow returns the best offer below label along a vertex's reversed arcs,
// and how many it read. It stops at an arc too heavy to help, or once the offer
// is down to the radius, below which no unsettled vertex lies.
func pullRow[W column.Number](heads []uint32, weights []W, published []float64, label, radius, floor float64) (messages.Relaxation, int) {
	best := messages.Relaxation{Distance: label}
	for i, u := range heads {
		w := float64(weights[i])
		if floor+w >= best.Distance || best.Distance <= radius {
			return best, i
		}
		if d := published[u] + w; d < best.Distance {
			best.Parent, best.Distance = u, d
		}
	}
	return best, len(heads)
}
