package shard

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/messages"
)

// search is one shard's part of one search.
type search struct {
	algorithms.Search
	number   uint32
	arcs     *layout.Arcs // the arcs that it follows
	reverse  *layout.Arcs
	lane     *lane
	step     messages.Step
	progress messages.Progress

	pages    []*page // by slot, which is vertex >> pageBits; nil until reached, or if not owned
	pageBits uint8
	touched  []uint32 // the slots that have a page
	written  []uint32 // the vertices whose labels it wrote, until maxWritten
	partners []partner
	// While the two sides of a pair run apart, the pages from touched[linked] on
	// wait to be linked, and the writes in unchecked for their meeting check.
	linked    int
	unchecked []messages.Relaxation

	queue            queue
	deferred         int    // arcs that wait in the queue
	resumable        int    // how many more resumed rows it takes as they come due; see offerRow
	shortRow         uint32 // a vertex with more arcs than this is scanned arc by arc
	hopByHop         bool   // a round scans only what was queued when it began
	mayPull, pulling bool   // see pullsFirst
	potential        algorithms.Potential
	memoize          bool
	tuner            tuner
	filter           filter

	_ [64]byte // The other side's search may be next in memory.
}

// partner is the search at the other end of a pair.
type partner struct {
	search *search
	pair   uint32
}

func (q *search) start(s *lane, number uint32) {
	t, g := s.task, s.graph
	q.Search, q.number, q.lane = t.Searches[number], number, s
	q.arcs, q.reverse = g.Arcs(q.Backward), g.Arcs(!q.Backward)
	q.partners, q.deferred, q.linked = q.partners[:0], 0, 0
	if q.shortRow = maxShortRow; q.Lazy > 0 && g.Profile.Hubs {
		q.shortRow = 0
	}
	if q.filter = (filter{best: q.filter.best[:0]}); g.Profile.Hubs && t.Off&algorithms.SenderFilter == 0 {
		q.filter.wait = filterSize / 16
	}
	q.resumable = int(t.VertexLimit)/s.partition.shards + 1024
	width, most := t.InitialBucketWidth, widest
	if q.Potential != algorithms.NoPotential {
		width /= 4 // A good bound takes most of each weight away.
	}
	if t.Delta > 0 {
		width, most = min(width, t.Delta), t.Delta
	}
	if q.hopByHop = t.Stepper == algorithms.BellmanFord; q.hopByHop {
		width = widest
	}
	// In bucket order a label is seldom lowered twice, and the built-in bounds cost
	// less than the cache miss that would recall them.
	q.memoize = t.Off&algorithms.Memoization == 0 && (q.hopByHop || t.Bound == algorithms.CustomBound || t.Off&algorithms.FreshBounds != 0)
	q.mayPull, q.pulling = q.hopByHop && g.Symmetric && t.Off&algorithms.PullFirst == 0, false
	q.queue.start(width)
	q.tuner = tuner{widest: most, due: firstTuning, origin: inf}
}

// grow scans the queue in key order, a chunk at a time, up to θ or the quota.
func (s *lane) grow(q *search) {
	step, p, queue := &q.step, &q.progress, &q.queue
	least := queue.least()
	if least > step.Theta {
		return
	}
	q.tuner.rewind(queue, least)
	theta := step.Theta
	for {
		if s.board != nil && s.board.ShareMu {
			if enough := s.board.Mu.Load() - step.Opposite; enough < theta {
				theta = max(enough, step.Level)
			}
		}
		entries := queue.next(theta)
		if entries == nil {
			break
		}
		before := p.Scanned
		rescans := s.scan(q, entries)
		if q.tuner.note(queue.top, p.Scanned-before, rescans) {
			p.Late += rescans
		}
		if queue.top > p.Reached {
			p.Reached = queue.top
		}
		if s.spent(p.Scanned+p.Relaxed, step.Quota) {
			p.Cut = true
			break
		}
		if q.hopByHop {
			if queue.drained() {
				break
			}
		} else if q.tuner.scans >= q.tuner.due {
			q.tuner.tune(q)
		}
	}
	p.Reached = min(p.Reached, theta)
	if p.Sent > 0 {
		p.SentAt = least
	}
}

// spent reports whether a search has worked enough for this round.
func (s *lane) spent(work, quota int) bool {
	switch {
	case !s.apart || s.board == nil || s.partition.shards > 1:
	case work >= quota:
		s.board.Bell.Store(true)
	case 2*work >= quota: // Half is owed, as the sides may be running one after the other.
		return s.board.Bell.Load()
	}
	return work >= quota
}
