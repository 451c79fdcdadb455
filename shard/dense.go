package shard

// When the frontier holds most of the graph's arcs, offering along them is wasted:
// few heads are still unsettled. A dense step turns that round, and takes two
// rounds. In the first, every shard publishes its labels in memory that all share.
// In the second, each unsettled vertex pulls the best offer from its neighbours'
// published labels, which relaxes every arc that was waiting in the queues.

import (
	"iter"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/prefetch"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/messages"
)

// ownPages yields, a page at a time, the vertices that this shard owns and the task
// can reach. It stops early if the task is abandoned.
func (s *Shard) ownPages() iter.Seq2[uint32, uint32] {
	return func(yield func(first, end uint32) bool) {
		partition := s.config.Partition
		block := uint64(1) << partition.blockBits
		page := uint64(1) << partition.pageBits
		limit := uint64(s.task.VertexLimit)
		stride := uint64(partition.shards) * block
		for start := uint64(s.config.Number) * block; start < limit && !s.abandoned(); start += stride {
			for first := start; first < min(start+block, limit); first += page {
				if !yield(uint32(first), uint32(min(first+page, limit))) {
					return
				}
			}
		}
	}
}

// publish is the first round of a dense step.
func (s *search) publish(p *pass) {
	s.offerBelowFloor(p)
	s.queue.Clear(nil)
	s.deferredArcs = 0
	published := s.shard.local.DenseLabels
	for first, end := range s.shard.ownPages() {
		s.labels.CopyDistances(published[first:end], first)
	}
}

// offerBelowFloor relaxes the deferred arcs of the vertices whose labels are below
// the floor, which are few. No arc that still waits then comes from below the floor,
// so a vertex that pulls can stop at its first arc of weight label - floor. Among
// hubs most labels are just above the floor, and most arcs are never read.
func (s *search) offerBelowFloor(p *pass) {
	var low []frontier.Entry
	s.queue.Clear(func(chunk []frontier.Entry) {
		for _, e := range chunk {
			if e.IsDeferred() && s.labels.Distance(e.Vertex) < s.step.Floor {
				low = append(low, e)
			}
		}
	})
	for _, e := range low {
		row, label := s.arcs.Row(e.Vertex), s.labels.Distance(e.Vertex)
		for at := row.Start + e.Skip(); at < row.End; at++ {
			if distance := label + row.Weights.At(at); distance < s.step.MuMax {
				s.offer(p, row.Heads[at], e.Vertex, distance)
				s.progress.Relaxed++
			}
		}
	}
	s.flush(p)
}

// pull is the second round of a dense step.
func (s *search) pull(p *pass) {
	for first, end := range s.shard.ownPages() {
		s.loops.pullPage(s, p, first, end)
		s.flush(p)
	}
}

func (loops[W]) pullPage(s *search, p *pass, first, end uint32) {
	arcs, published := s.reverse, s.shard.local.DenseLabels
	weights := arcs.Weights.(column.Values[W])
	radius, floor := s.step.Radius, s.step.Floor
	prefetch.Each(arcs.Heads, arcs.Offsets[first:end])
	prefetch.Each(weights, arcs.Offsets[first:end])
	for v := first; v < end; v++ {
		label := published[v]
		if label <= radius {
			continue
		}
		var best messages.Relaxation
		var read int
		if row := arcs.Patch.Row(v); row != nil {
			changed := row.Weights.(column.Values[float64])
			best, read = pullRow(row.Heads[row.Start:row.End], changed[row.Start:row.End], published, label, radius, floor)
		} else {
			start, stop := arcs.Offsets[v], arcs.Offsets[v+1]
			best, read = pullRow(arcs.Heads[start:stop], weights[start:stop], published, label, radius, floor)
		}
		s.progress.Relaxed += read
		if best.Distance < label {
			s.offer(p, v, best.Parent, best.Distance)
		}
	}
}

// pullRow returns the best offer below label along a vertex's reversed arcs, and
// how many it read. It stops at an arc too heavy to help, or once the offer is
// down to the radius, below which no unsettled vertex lies.
func pullRow[W column.Number](heads []uint32, weights []W, published []float64, label, radius, floor float64) (messages.Relaxation, int) {
	best := messages.Relaxation{Distance: label}
	for i, neighbour := range heads {
		weight := float64(weights[i])
		if floor+weight >= best.Distance || best.Distance <= radius {
			return best, i
		}
		if distance := published[neighbour] + weight; distance < best.Distance {
			best.Parent = neighbour
			best.Distance = distance
		}
	}
	return best, len(heads)
}
