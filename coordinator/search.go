package coordinator

import (
	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// search is what the coordinator knows of one search.
type search struct {
	last messages.Progress // the last round's, summed over the shards

	// Every key below radius has been scanned, and its messages applied.
	radius float64
	// level is how far the shards have scanned. Messages may still be behind it.
	level float64
	// floor is the last radius at which few arcs were deferred; see messages.Step.
	floor float64

	// stop is the radius at which all its open questions would be final.
	stop float64
	// likelyStop is what stop will be once the other searches' radii have caught up
	// with their levels. A round does not scan past it.
	likelyStop float64
	muMax      float64

	open       int // questions that are not final
	walks      int // paths that are being followed through its labels
	work       int // scans and relaxations so far
	denseSteps int
	pace       algorithms.Pace
}

func (s *search) addProgress(p *messages.Progress) {
	sum := &s.last
	sum.Least = min(sum.Least, p.Least)
	sum.SentAt = min(sum.SentAt, p.SentAt)
	sum.Reached = max(sum.Reached, p.Reached)
	if p.Queued > 0 {
		sum.RhoKey = min(sum.RhoKey, p.RhoKey)
	}
	sum.Queued += p.Queued
	sum.Deferred += p.Deferred
	sum.Scanned += p.Scanned
	sum.Relaxed += p.Relaxed
	sum.Sent += p.Sent
	sum.Late += p.Late
	sum.Cut = sum.Cut || p.Cut
}

// pending returns the least key that the search has not dealt with. A message
// in flight counts at the key at which it was sent, not at its own: the meeting
// that it may bring is still unknown.
func (s *search) pending() float64 { return min(s.last.Least, s.last.SentAt) }

func (s *search) canGrow() bool { return s.pending() < s.stop }

// verticesPerFloorArc sets the floor. The arcs deferred below it must be relaxed
// before a dense step, and one for every four vertices is small beside that step.
const verticesPerFloorArc = 4

// advance updates the search after a round in which it took the given action.
func (s *search) advance(action messages.Action, vertices int) {
	last := &s.last
	s.work += last.Scanned + last.Relaxed
	if action == messages.Publish {
		return // The queues are empty, but their arcs have yet to be pulled.
	}
	// Keys from stop up were never queued, so an empty queue says nothing of them.
	pending := min(s.pending(), s.stop)
	s.radius = max(s.radius, pending)
	if verticesPerFloorArc*last.Deferred < vertices {
		s.floor = s.radius
	}
	if action != messages.Grow {
		s.level = max(s.level, pending)
		return
	}
	s.level = pending
	if !last.Cut {
		s.level = max(last.Reached, pending)
	}
	s.pace.Observe(algorithms.Round{
		Cut:     last.Cut,
		Held:    last.Queued > 0,
		Scanned: last.Scanned,
		Relaxed: last.Relaxed,
		Late:    last.Late,
	})
}
