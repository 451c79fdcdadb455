package algorithms

// Costs are in units of one search over the whole graph, for pairs placed at
// random. Shorter pairs shrink every method about alike, so the ranking holds.

import (
	"fmt"
	"math"
	"strings"
)

// maxGuidedGoals is the most goals that a guided search heads for. It bounds each.
const maxGuidedGoals = 8

// These are fitted to the batches suite of the benchmark, on road and RMAT graphs.
const (
	// One side of a pair costs roadSideCost, and roadSideGrowth more each time that
	// its partners double.
	roadSideCost   = 0.17
	roadSideGrowth = 0.035
	// Among hubs it relaxes hubSideArcs times the square root of the arcs, and
	// hubSideGrowth of that more for each doubling.
	hubSideArcs   = 4
	hubSideGrowth = 0.3
	// A part that is split among tasks has its nodes searched at least leastSplitCost
	// times. A task of k searches holds about k²/splitRepeats pairs.
	leastSplitCost = 1.1
	splitRepeats   = 4
	// A guided star pays for the bound to each of its goals.
	guidedStarBase    = 0.8
	guidedStarPerGoal = 0.3
)

// maxExplained is the most parts whose estimates a plan lists.
const maxExplained = 10

// usage is what a plan gives to one method.
type usage struct{ parts, questions, groups int }

// choose returns the method that should be cheapest for a part, and its cover
// if the method needs one.
func (b *batch) choose(part []uint32) (Method, []uint32) {
	if len(part) == 2 {
		return PlainConcurrent, nil
	}
	var ends, busiest int
	var multi float64
	for _, n := range part {
		degree := len(b.at(n))
		ends += degree
		busiest = max(busiest, degree)
		multi += b.sideCost(degree)
	}
	edges := ends / 2
	if limit := b.multiLimit(); len(part) > limit { // A node is searched once in each task that it is in.
		multi *= max(leastSplitCost, splitRepeats*float64(edges)/float64(limit*len(part)))
	}
	plain := float64(edges) * 2 * b.sideCost(1) * min(b.guided, 1)

	// No cover has fewer nodes than this, so most sparse parts need none found.
	stars := float64((edges+busiest-1)/busiest) * b.bestStarCost(1)
	var cover []uint32
	if stars < min(plain, multi) || b.explain {
		cover = b.cover(part)
		stars = float64(len(cover)) * b.bestStarCost((edges+len(cover)-1)/len(cover))
	}
	method := PlainConcurrent
	switch {
	case stars < min(plain, multi):
		method = CoverSSSP
	case multi < plain:
		method = MultiBiDS
	}
	if b.explain && len(b.plan.Reasons) < maxExplained {
		b.plan.Reasons = append(b.plan.Reasons, fmt.Sprintf(
			"a part with %d pairs among %d ends: %v, as the estimated work in whole-graph searches is "+
				"%.3g pair by pair, %.3g for multi, and %.3g from a cover of %d",
			edges, len(part), method, plain, multi, stars, len(cover)))
	}
	return method, cover
}

// sideCost is the cost of one two-sided search that has the given pairs. It must
// get halfway to the furthest of its partners. Among hubs, two searches meet
// after about the square root of the arcs.
func (p *Planner) sideCost(pairs int) float64 {
	growth := math.Log2(float64(pairs))
	if p.graph.Profile.Hubs {
		return hubSideArcs * (1 + hubSideGrowth*growth) / math.Sqrt(float64(p.policy.Arcs))
	}
	return roadSideCost + roadSideGrowth*growth
}

// starCost is the cost of one search that must reach the given goals.
func (p *Planner) starCost(goals int) float64 { return float64(goals) / float64(goals+1) }

// guidedStarCost is starCost for a search that is guided to its nearest goal.
func (p *Planner) guidedStarCost(goals int) float64 {
	if goals > maxGuidedGoals {
		return math.Inf(1)
	}
	return p.starCost(goals) * p.guided * (guidedStarBase + guidedStarPerGoal*float64(goals))
}

func (p *Planner) bestStarCost(goals int) float64 {
	return min(p.starCost(goals), p.guidedStarCost(goals))
}

// describe names the methods in use and, if asked, says what each was given.
func (b *batch) describe() {
	var names, summary []string
	for m, u := range b.tally {
		if u.parts == 0 {
			continue
		}
		name := Method(m).String()
		if Method(m) == Plain || Method(m) == PlainConcurrent {
			name = b.algorithm.String()
		}
		names = append(names, name)
		if b.explain {
			summary = append(summary, fmt.Sprintf("%v: %d pairs in %d parts, as %d tasks of %s",
				Method(m), u.questions, u.parts, u.groups, name))
		}
	}
	b.plan.Algorithm = strings.Join(names, "+")
	if b.explain {
		head := fmt.Sprintf("%d pairs, of which %d distinct ones need a search", len(b.plan.cells), len(b.edges))
		b.plan.Reasons = append(append([]string{head}, summary...), b.plan.Reasons...)
	}
}
