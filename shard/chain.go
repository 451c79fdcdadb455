package shard

// On a long road with no junction, the frontier is one vertex, and each hop would
// pay for a whole pass through the queue and the loops. followChain walks such a
// road directly. It makes SSSP on a path four times as fast, and a pair three times
// (BenchmarkSSSP/path). In a maze it gains a few percent, and on a road map nothing.

import (
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
)

const (
	// maxChains is the most entries in a chunk for which the loops cost more than
	// they save: with so few, there are no cache misses to overlap.
	maxChains = 4
	// maxChainHops bounds one walk, so that a round still ends near its quota.
	maxChainHops = 1024
)

// followsChains reports whether to try followChain on a chunk. A search that has
// only begun has a small frontier too, but will not keep it.
func (s *search) followsChains(chunk []frontier.Entry) bool {
	return len(chunk) <= maxChains && s.tuner.Warm() && !s.hasPotential() && s.arcs.Patch == nil
}

// followChain scans vertex after vertex, for as long as each improves exactly one
// neighbour that needs nothing but its label written: it is new, in the open bucket,
// and in a page that exists and is not watched. It returns the entry of the first
// vertex that it did not scan.
func (loops[W]) followChain(s *search, e frontier.Entry) frontier.Entry {
	offsets, heads := s.arcs.Offsets, s.arcs.Heads
	weights := s.arcs.Weights.(column.Values[W])
	top := min(s.queue.Top(), s.step.Stop)
	page := s.labels.Page(e.Vertex)
	stale := page.Labels[uint8(e.Vertex)] != labels.Of(e.Key)
	if e.IsDeferred() || stale || e.Key >= top {
		return e
	}
	for range maxChainHops {
		start, end := offsets[e.Vertex], offsets[e.Vertex+1]
		if end-start > maxShortRow {
			return e
		}
		var next frontier.Entry
		var nextPage *labels.Page
		for at := start; at < end; at++ {
			head, distance := heads[at], e.Key+float64(weights[at])
			headPage := s.labels.Page(head)
			if headPage == nil {
				return e
			}
			label := headPage.Labels[uint8(head)]
			if distance >= label.Distance() {
				continue
			}
			if nextPage != nil || label != labels.Unreached || distance >= top || headPage.Watch != 0 {
				return e
			}
			next = frontier.Entry{Vertex: head, Key: distance}
			nextPage = headPage
		}
		if nextPage == nil {
			return e
		}
		page.Labels[uint8(e.Vertex)] |= labels.Scanned
		s.labels.Write(nextPage, next.Vertex, e.Vertex, next.Key)
		s.progress.Scanned++
		s.progress.Relaxed += int(end - start)
		e = next
		page = nextPage
	}
	return e
}
