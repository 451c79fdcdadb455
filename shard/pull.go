package shard

import (
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

// pullPercent is the share of scans that must prove too early before a search pulls
// first, since pulling about doubles the cost of a scan. Only Bellman-Ford gets there.
const pullPercent = 60

// pullsFirst reports whether to call pullNeighbours. Once it has, it always does.
func (s *search) pullsFirst() bool {
	if s.mayPull && !s.pulling {
		scans, rescans := s.tuner.Sample()
		s.pulling = 100*rescans > pullPercent*scans
	}
	return s.pulling
}

// pullNeighbours is the paper's bidirectional relaxation: before a vertex offers
// its label to its neighbours, it takes a better one from them if it can.
func (loops[W]) pullNeighbours(s *search, p *pass, chunk []frontier.Entry) {
	offsets, heads := s.reverse.Offsets, s.reverse.Heads
	weights := s.reverse.Weights.(column.Values[W])
	for _, e := range chunk {
		label := s.labels.Page(e.Vertex).Labels[uint8(e.Vertex)]
		willBeScanned := e.Key < s.step.Stop && label&labels.Scanned == 0
		if !willBeScanned || s.reverse.Patch.Row(e.Vertex) != nil {
			continue
		}
		best, parent := label.Distance(), uint32(messages.None)
		for at := offsets[e.Vertex]; at < offsets[e.Vertex+1] && float64(weights[at]) < best; at++ {
			if distance := s.labels.Distance(heads[at]) + float64(weights[at]); distance < best {
				best = distance
				parent = heads[at]
			}
		}
		if parent != messages.None {
			s.offer(p, e.Vertex, parent, best)
		}
	}
	s.flush(p)
}
