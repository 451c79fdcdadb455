package shard

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

// search is one shard's part of one search. While two sides run at the same time,
// each writes only to its own search and runner, and to the sharedRound.
type search struct {
	algorithms.Search
	number uint32
	shard  *Shard
	runner *searchRunner

	arcs    *layout.Arcs // the arcs that it follows
	reverse *layout.Arcs
	loops   arcLoops

	// The round: what the coordinator ordered, and what it will be told.
	step     messages.Step
	progress messages.Progress

	labels labels.Table
	queue  frontier.Queue
	tuner  frontier.Tuner

	// Meetings; see meet.go.
	partners    []partner
	linkedPages int                   // how many of its pages have been given their peers
	postponed   []messages.Relaxation // new labels that wait for their meeting check

	// Lazy arcs; see lazy.go.
	maxShortRow  uint32 // a vertex with more arcs than this is scanned arc by arc
	deferredArcs int    // arcs that wait in the queue
	exactTurns   int    // how many more deferred entries take only the arcs that are due

	hopByHop  bool // Bellman-Ford: a round scans only what was queued when it began
	mayPull   bool // see pullsFirst
	pulling   bool
	memoize   bool
	potential algorithms.Potential
	filter    senderFilter

	_ cacheLine // The other side's search may be next in memory.
}

// potentialNarrowing divides the first bucket width of a search with a potential,
// since a good bound takes most of each weight away from the keys.
const potentialNarrowing = 4

func (s *search) start(g *graph.Graph, number int) {
	task, config := s.shard.task, s.shard.config
	arrays := s.shard.graph
	enabled := func(feature algorithms.Features) bool { return task.Off&feature == 0 }

	s.Search = task.Searches[number]
	s.number = uint32(number)
	s.arcs = arrays.Arcs(s.Backward)
	s.reverse = arrays.Arcs(!s.Backward)
	s.loops = loopsByForm[s.arcs.Weights.Form()]
	s.labels.Start(&s.runner.pages, arrays.Vertices, config.Partition.pageBits, task.Parents)
	s.partners = s.partners[:0]
	s.linkedPages = 0
	s.filter.start(arrays.Profile.Hubs && enabled(algorithms.SenderFilter))

	// Among hubs, even a vertex with few arcs may lead to one with very many.
	s.maxShortRow = maxShortRow
	if s.Lazy > 0 && arrays.Profile.Hubs {
		s.maxShortRow = 0
	}
	s.deferredArcs = 0
	s.exactTurns = int(task.VertexLimit)/config.Partition.shards + minExactTurns

	s.hopByHop = task.Stepper == algorithms.BellmanFord
	s.mayPull = s.hopByHop && arrays.Symmetric && enabled(algorithms.PullFirst)
	s.pulling = false
	// In bucket order a label seldom falls twice, and a built-in bound costs less
	// than the cache miss that would recall it.
	worthKeeping := s.hopByHop || task.Bound == algorithms.CustomBound || !enabled(algorithms.FreshBounds)
	s.memoize = worthKeeping && enabled(algorithms.Memoization)
	if s.hasPotential() {
		s.potential.Start(g, task, number)
	}
	s.startQueue(task)
}

func (s *search) startQueue(task *algorithms.Task) {
	width, maxWidth := task.InitialBucketWidth, frontier.MaxWidth
	if s.hasPotential() {
		width /= potentialNarrowing
	}
	if task.Delta > 0 {
		width = min(width, task.Delta)
		maxWidth = task.Delta
	}
	if s.maxShortRow == 0 {
		maxWidth = 0 // Among hubs a wider bucket would bring many more arcs due.
	}
	if s.hopByHop {
		width = frontier.MaxWidth
	}
	s.queue.Start(&s.runner.chunks, width)
	s.tuner.Start(maxWidth)
}

// clear frees the search's memory, and lets go of the graph and the task.
func (s *search) clear() {
	s.labels.Clear()
	s.queue.Clear(nil)
	s.potential.Clear()
	s.postponed = s.postponed[:0]
	s.arcs = nil
	s.reverse = nil
}

// exportLabels gives the search's pages away.
func (s *search) exportLabels(pages []messages.Page) []messages.Page {
	s.linkedPages = 0
	return s.labels.Export(pages, s.number)
}

// act carries out the search's step, and notes what is left in its queue.
func (s *search) act(p *pass) {
	switch s.step.Action {
	case messages.Grow:
		s.grow(p)
	case messages.Publish:
		s.publish(p)
	case messages.Pull:
		s.pull(p)
	}
	s.progress.Least = s.queue.Least()
	s.progress.Queued = s.queue.Len()
	s.progress.Deferred = s.deferredArcs
	if s.step.Rho > 0 {
		s.progress.RhoKey = s.queue.KeyAtRank(s.step.Rho)
	}
}

// grow scans the queue a chunk at a time, until it gets to θ or has done its quota.
func (s *search) grow(p *pass) {
	progress, theta := &s.progress, s.step.Theta
	least := s.queue.Least()
	if least > theta {
		return
	}
	s.tuner.Rewind(&s.queue, least)
	for {
		theta = s.shard.meetings.capTheta(theta)
		chunk := s.queue.Next(theta)
		if chunk == nil {
			break
		}
		scans, rescans := s.scan(p, chunk)
		late := s.tuner.Record(s.queue.Top(), scans, rescans)
		if late {
			progress.Late += rescans
		}
		progress.Reached = max(progress.Reached, s.queue.Top())
		if !s.hopByHop {
			s.tuner.Tune(&s.queue)
		}
		progress.Cut = s.endRound()
		hopDone := s.hopByHop && s.queue.BucketDone()
		if progress.Cut || hopDone {
			break
		}
	}
	progress.Reached = min(progress.Reached, theta)
	if progress.Sent > 0 {
		progress.SentAt = least
	}
}

// endRound reports whether the search has worked enough for this round. With
// several shards a side cannot save its core any time by stopping the other, since
// the round lasts until every shard is done.
func (s *search) endRound() bool {
	work, quota := s.progress.Scanned+s.progress.Relaxed, s.step.Quota
	if !s.shard.concurrentSides || s.shard.config.Partition.shards > 1 {
		return work >= quota
	}
	ended := &s.shard.shared.ended
	if work >= quota {
		ended.Store(true)
		return true
	}
	// Do half the quota before yielding: if the sides run in turn, the second would
	// otherwise starve.
	return 2*work >= quota && ended.Load()
}
