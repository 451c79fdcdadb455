package driver

import (
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/messages"
)

// found is what the searches found for one question. All but the distance is
// there only if the call wants it.
type found struct {
	distance    float64
	length      float64 // of the edges, without the seeds
	first, last uint32  // the seeds that the path joins
	path        *solver.Path
}

var noPath = found{distance: math.Inf(1)}

// sameEnd returns the answer from an end to itself: out to its cheapest seed, and back.
func sameEnd(end solver.End, withPath bool) found {
	best := end[0]
	for _, seed := range end {
		if seed.Cost < best.Cost {
			best = seed
		}
	}
	f := found{distance: 2 * best.Cost, first: best.Vertex, last: best.Vertex}
	if withPath {
		f.path = &solver.Path{Start: best.Vertex}
	}
	return f
}

func (f found) reversed() found {
	f.first, f.last = f.last, f.first
	if f.path != nil {
		f.path = f.path.Reversed()
	}
	return f
}

// write makes f answer i, for the pair from source to target.
func (f found) write(out *solver.Answers, i int, source, target solver.End) {
	out.Distances[i] = f.distance
	if out.Paths != nil {
		out.Paths[i] = f.path
	}
	if out.Lengths != nil {
		out.Lengths[i] = 0
		if f.distance != noPath.distance {
			out.Lengths[i] = seedLength(source, f.first) + f.length + seedLength(target, f.last)
		}
	}
}

func seedLength(end solver.End, vertex uint32) float64 {
	return end[slices.IndexFunc(end, func(seed solver.Seed) bool { return seed.Vertex == vertex })].Length
}

// maxWalks is the most targets of one search whose paths are listed just to add up
// their lengths. The paths of more would take more memory than the labels.
const maxWalks = 16

// lengthsFromLabels reports whether a task has many targets, of whose paths only
// the lengths are wanted.
func (s *Search) lengthsFromLabels(task *algorithms.Task) bool {
	options := s.config.Options
	return options.Lengths && !options.Paths && task.Targets > maxWalks
}

// avoidWalks makes such a task hand over its labels in place of its paths.
func (s *Search) avoidWalks(task *algorithms.Task) {
	if s.lengthsFromLabels(task) {
		task.Paths = false
		task.KeepLabels = true
	}
}

// readAll yields the answer to each question of a task.
func (s *Search) readAll(task *algorithms.Task, o *coordinator.Outcome) iter.Seq2[int, found] {
	return func(yield func(int, found) bool) {
		var summaries *solver.Summaries
		if s.lengthsFromLabels(task) {
			summaries = solver.NewSummaries(takeTree(s.layout, o, task.Searches[0].Backward), s.layout)
		}
		for i := range o.Answers {
			a := &o.Answers[i]
			f := s.read(a)
			if summaries != nil && a.Meeting != messages.None {
				summary := summaries.Of(a.Meeting)
				f.first, f.length = summary.Origin, summary.Length
			}
			if !yield(i, f) {
				return
			}
		}
	}
}

// read joins the two walks of an answer.
func (s *Search) read(a *coordinator.Answer) found {
	if a.Meeting == messages.None {
		return noPath
	}
	f := found{distance: a.Distance}
	if options := s.config.Options; !options.Paths && !options.Lengths {
		return f
	}
	meeting, back, on := a.Meeting, a.Hops[0], a.Hops[1]
	// The walks can cross only around a cycle that weighs less than the rounding.
	const rounding = 1e-12
	if len(on) > 0 && s.layout.Profile.MinWeight <= a.Distance*rounding {
		meeting, back, on = dropLoop(meeting, back, on)
	}
	path := (&solver.Path{Start: meeting, Hops: back}).Reversed()
	path.Hops = append(path.Hops, on...)
	f.first, f.last = path.Start, path.Last()
	if s.config.Options.Lengths {
		for _, hop := range path.Hops {
			f.length += solver.EdgeLength(s.layout, hop.Edge)
		}
	}
	if s.config.Options.Paths {
		f.path = path
	}
	return f
}

// dropLoop moves a meeting to the last vertex that its two walks share.
func dropLoop(meeting uint32, back, on []solver.Hop) (uint32, []solver.Hop, []solver.Hop) {
	place := make(map[uint32]int, len(on))
	for i, hop := range on {
		place[hop.Vertex] = i
	}
	for i, hop := range slices.Backward(back) {
		if j, shared := place[hop.Vertex]; shared {
			return hop.Vertex, back[i+1:], on[j+1:]
		}
	}
	return meeting, back, on
}
