package shard

import (
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/messages"
)

// pullsFirst reports whether to call pullNeighbours. It about doubles the cost of
// a scan, so it starts once most scans prove to be too early, which happens only
// under Bellman-Ford.
func (q *search) pullsFirst() bool {
	q.pulling = q.pulling || q.mayPull && 5*q.tuner.rescans > 3*q.tuner.scans
	return q.pulling
}

// pullNeighbours is the paper's bidirectional relaxation: before a vertex
// pushes its label, it takes a better one from a neighbour if it can.
func (loops[W]) pullNeighbours(s *lane, q *search, entries []entry) {
	offsets, heads, weights := q.reverse.Offsets, q.reverse.Heads, q.reverse.Weights.(column.Values[W])
	for _, e := range entries {
		label := q.page(e.vertex).labels[uint8(e.vertex)]
		if e.key >= q.step.Stop || label&messages.Scanned != 0 || q.reverse.Patch.Row(e.vertex) != nil {
			continue
		}
		best, parent := messages.Distance(label), uint32(messages.None)
		for at := offsets[e.vertex]; at < offsets[e.vertex+1] && float64(weights[at]) < best; at++ {
			if d := q.label(heads[at]) + float64(weights[at]); d < best {
				best, parent = d, heads[at]
			}
		}
		if parent != messages.None {
			s.offer(q, e.vertex, parent, best)
		}
	}
	s.flush(q)
}
