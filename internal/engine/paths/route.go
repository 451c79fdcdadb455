// Package paths finds several routes between two places: the k shortest, or a few that
// differ enough to be worth offering.
//
// Both are loopless. Without turn rules, that means that no vertex comes twice. With
// them the shortest route may have to go round a block, so a loop is one that gains
// nothing: the route leaves a vertex by an arc that it could have taken on an earlier
// visit, for no more, and with the same restrictions ahead of it.
//
// Nothing here is shared between calls.
package paths

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// checkEvery is how many nodes are scanned between two looks for an interruption.
const checkEvery = 1 << 10

// Question is what both kinds of question need.
type Question struct {
	*turns.Choices
	// Limit is above the cost of every route that is wanted, or +Inf.
	Limit float64
	// Interrupted says why the work must stop, if it must.
	Interrupted func() error
}

// Route is a path from Start to Finish. Its node i is the tail of Steps[i].
type Route struct {
	Steps []turns.Step
	costs []float64 // up to each node, and last up to Finish
	// The nodes at each junction make a list, from the last one back. Node 0 is Start,
	// which ends every list, since a route may pass its source anywhere along a segment.
	lastAt map[uint32]int32
	before []int32
}

func newRoute(steps []turns.Step) *Route {
	r := &Route{Steps: steps, costs: make([]float64, len(steps)+1)}
	for i, step := range steps {
		r.costs[i+1] = r.costs[i] + step.Weight
	}
	return r
}

// Cost returns the sum of the route's weights.
func (r *Route) Cost() float64 { return r.costs[len(r.Steps)] }

// loopFinder tells which steps would make a loop.
type loopFinder struct {
	Question
	firstSteps      []turns.Step // from Start
	onward, earlier []turns.Step // scratch
}

func newLoopFinder(q Question) loopFinder {
	return loopFinder{Question: q, firstSteps: q.AppendSteps(nil, q.Start)}
}

func (f *loopFinder) node(r *Route, i int) uint32 {
	if i == 0 {
		return f.Start
	}
	return r.Steps[i-1].Head
}

// listVisits prepares a route for stepsAfter.
func (f *loopFinder) listVisits(r *Route) {
	r.lastAt = make(map[uint32]int32, len(r.Steps))
	r.before = make([]int32, len(r.Steps))
	for i := 1; i < len(r.Steps); i++ {
		junction := f.Junction(f.node(r, i))
		r.before[i] = r.lastAt[junction]
		r.lastAt[junction] = int32(i)
	}
}

// stepsAfter returns the steps from a node, reached at some cost, that make no loop
// with the first count nodes of a route. They are valid until the next call.
func (f *loopFinder) stepsAfter(r *Route, count int, node uint32, cost float64) []turns.Step {
	f.onward = f.AppendSteps(f.onward[:0], node)
	if node == f.Start {
		return f.onward
	}
	for i := int(r.lastAt[f.Junction(node)]); i > 0; i = int(r.before[i]) {
		if i >= count {
			continue
		}
		if f.node(r, i) == node {
			return nil
		}
		f.earlier = f.AppendSteps(f.earlier[:0], f.node(r, i))
		f.dropRepeats(f.earlier, r.costs[i], cost)
	}
	f.dropRepeats(f.firstSteps, 0, cost)
	return f.onward
}

// dropRepeats drops the onward steps that could have been taken earlier, for no more.
func (f *loopFinder) dropRepeats(earlier []turns.Step, costThen, costNow float64) {
	for _, then := range earlier {
		f.onward = slices.DeleteFunc(f.onward, func(now turns.Step) bool {
			return f.SameWay(then, now) && costThen+then.Weight <= costNow+now.Weight
		})
	}
}

// stepsAt is stepsAfter for a route's own node i.
func (f *loopFinder) stepsAt(r *Route, i int) []turns.Step {
	return f.stepsAfter(r, i, f.node(r, i), r.costs[i])
}

func (f *loopFinder) isLoopless(r *Route) bool {
	f.listVisits(r)
	for i, step := range r.Steps {
		if !slices.Contains(f.stepsAt(r, i), step) {
			return false
		}
	}
	return true
}
