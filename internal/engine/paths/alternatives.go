package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// An alternative is a via route (Abraham, Delling, Goldberg and Werneck, 2013): the
// shortest way to some step, that step, and the shortest way on. Its plateau is the
// stretch that lies both on a shortest way from the source and on one to the target.
// Any part of the route that does not span the plateau is a shortest path, so a route
// with a long plateau has no small detour that a driver would laugh at.
//
// Plateaus are counted in whole steps, so a road that is one long edge has one too.

// What makes a route an alternative. Its detour is what it does not share with the best route.
const (
	// MaxStretch bounds its cost, in costs of the best route.
	MaxStretch = 1.25
	// maxSharing bounds what it shares with any other route on offer, in costs of the best.
	maxSharing = 0.7
	// maxDetourStretch bounds its detour, in costs of the part of the best route that it avoids.
	maxDetourStretch = 1.5
	// minPlateau is the least share of its detour that its plateau covers.
	minPlateau = 0.2
)

const (
	// maxTries bounds the via routes that are traced. A map has a few dozen with a
	// plateau long enough, but on a grid of equal weights every step has one.
	maxTries = 2000
	// rounding is more than the relative error of a sum of real weights.
	rounding = 1e-12
)

// via is a route by the first of its steps that is not in the tree from the source.
type via struct {
	tail          uint32
	step          turns.Step
	cost, plateau float64
}

// score is least for the most attractive route. It is the paper's, without the sharing.
func (v via) score() float64 { return 2*v.cost - v.plateau }

type chooser struct {
	loopFinder
	from, to  solver.Tree
	tolerance float64
	// plateauStarts holds, for a node, the cost at which the plateau that runs through it begins.
	plateauStarts table[knownCost]
	steps         []turns.Step // scratch
}

type knownCost struct {
	cost  float64
	known bool
}

// Alternatives returns the shortest route, which has some known cost, and up to count
// others, shortest first. The trees, from the source and to the target, must have
// parents and reach as far as q.Limit.
func Alternatives(q Question, count int, shortest float64, from, to solver.Tree) ([]*Route, error) {
	c := &chooser{
		loopFinder: newLoopFinder(q), from: from, to: to, tolerance: rounding * shortest,
		plateauStarts: newTable[knownCost](q.Finish),
	}
	arrivals, candidates, err := c.findVias(minPlateau * (1 - maxSharing) * shortest)
	if err != nil {
		return nil, err
	}
	best := c.traceBest(arrivals)
	routes, roads := []*Route{best}, []segmentSet{segmentsOf(best)}
	slices.SortStableFunc(candidates, func(a, b via) int { return cmp.Compare(a.score(), b.score()) })
	for _, v := range candidates[:min(len(candidates), maxTries)] {
		if len(routes) > count {
			break
		}
		if err := q.Interrupted(); err != nil {
			return nil, err
		}
		r := c.trace(v)
		if r != nil && isAlternative(r, v.plateau, shortest, roads) && c.isLoopless(r) {
			routes, roads = append(routes, r), append(roads, segmentsOf(r))
		}
	}
	sortByCost(routes[1:])
	return routes, nil
}

// findVias returns the via routes whose step ends at Finish, and those whose plateau is
// longer than some least.
func (c *chooser) findVias(least float64) (arrivals, candidates []via, err error) {
	scan := func(tail uint32) {
		c.steps = c.AppendSteps(c.steps[:0], tail)
		for _, step := range c.steps {
			v := via{tail: tail, step: step, cost: c.costFrom(tail) + step.Weight + c.costTo(step.Head)}
			if v.cost >= c.Limit {
				continue
			}
			if step.Head == c.Finish {
				arrivals = append(arrivals, v)
			} else if c.isInTree(tail, step) {
				continue
			}
			v.plateau = c.plateau(v)
			if v.plateau > least {
				candidates = append(candidates, v)
			}
		}
	}
	scan(c.Start)
	seen := 0
	for node := range c.from.Reached() {
		seen++
		if seen%checkEvery == 0 {
			if err := c.Interrupted(); err != nil {
				return nil, nil, err
			}
		}
		if c.costThrough(node) < c.Limit {
			scan(node)
		}
	}
	return arrivals, candidates, nil
}

func (c *chooser) costFrom(node uint32) float64 {
	if node == c.Start {
		return 0
	}
	return c.from.Distance(node)
}

func (c *chooser) costTo(node uint32) float64 {
	if node == c.Finish {
		return 0
	}
	return c.to.Distance(node)
}

// costThrough needs a routing vertex.
func (c *chooser) costThrough(node uint32) float64 {
	return c.from.Distance(node) + c.to.Distance(node)
}

// parent returns the step of a tree from a routing vertex toward its root. The last
// leads to the end that is given, along no edge.
func parent(tree solver.Tree, node, end uint32) solver.Hop {
	hop, hasParent := tree.Parent(node)
	if !hasParent {
		return solver.Hop{Vertex: end}
	}
	return hop
}

func (c *chooser) isInTree(tail uint32, step turns.Step) bool {
	isTight := c.costFrom(tail)+step.Weight <= c.costFrom(step.Head)+c.tolerance
	return isTight && parent(c.from, step.Head, c.Start) == solver.Hop{Vertex: tail, Edge: step.Edge}
}

// plateau returns the cost of a route's via step, and of the steps before it from whose
// heads the route is a shortest way to the target.
func (c *chooser) plateau(v via) float64 {
	if v.tail == c.Start || v.cost > c.costThrough(v.tail)+c.tolerance {
		return v.step.Weight
	}
	return c.costFrom(v.tail) + v.step.Weight - c.plateauStart(v.tail)
}

func (c *chooser) plateauStart(node uint32) float64 {
	through := c.costThrough(node)
	onPlateau := func(n uint32) bool { return n != c.Start && c.costThrough(n) >= through-c.tolerance }
	first := node
	for onPlateau(first) && !c.plateauStarts.at(first).known {
		first = parent(c.from, first, c.Start).Vertex
	}
	start := c.costFrom(first)
	if onPlateau(first) {
		start = c.plateauStarts.at(first).cost
	}
	for ; node != first; node = parent(c.from, node, c.Start).Vertex {
		*c.plateauStarts.at(node) = knownCost{start, true}
	}
	return start
}

// traceBest returns the cheapest of the routes that follow the tree from the source all the way.
func (c *chooser) traceBest(arrivals []via) *Route {
	var best *Route
	for _, v := range arrivals {
		if r := c.trace(v); r != nil && (best == nil || r.Cost() < best.Cost()) {
			best = r
		}
	}
	return best
}

// trace returns a via route, or nil if it passes the target on its way.
func (c *chooser) trace(v via) *Route {
	var steps []turns.Step
	for node := v.tail; node != c.Start; {
		hop := parent(c.from, node, c.Start)
		steps = append(steps, c.lightestStep(hop.Vertex, hop.Edge, node))
		node = hop.Vertex
	}
	slices.Reverse(steps)
	steps = append(steps, v.step)
	for node := v.step.Head; node != c.Finish; {
		hop := parent(c.to, node, c.Finish)
		steps = append(steps, c.lightestStep(node, hop.Edge, hop.Vertex))
		node = hop.Vertex
	}
	r := newRoute(steps)
	if r.Cost() >= c.Limit {
		return nil
	}
	return r
}

// lightestStep returns a step of infinite weight if there is none.
func (c *chooser) lightestStep(tail, edge, head uint32) turns.Step {
	lightest := turns.Step{Weight: math.Inf(1)}
	c.steps = c.AppendSteps(c.steps[:0], tail)
	for _, step := range c.steps {
		if step.Head == head && step.Edge == edge && step.Weight < lightest.Weight {
			lightest = step
		}
	}
	return lightest
}

// segmentSet is the roads of a route.
type segmentSet map[uint32]bool

func segmentsOf(r *Route) segmentSet {
	set := make(segmentSet, len(r.Steps))
	for _, step := range r.Steps {
		set[step.Segment] = true
	}
	return set
}

// sharedBy returns the cost of a route's steps along these roads.
func (set segmentSet) sharedBy(r *Route) (cost float64) {
	for _, step := range r.Steps {
		if set[step.Segment] {
			cost += step.Weight
		}
	}
	return cost
}

// isAlternative judges a route beside those on offer, of which the best comes first.
func isAlternative(r *Route, plateau, shortest float64, offered []segmentSet) bool {
	if slices.ContainsFunc(offered, func(roads segmentSet) bool { return roads.sharedBy(r) > maxSharing*shortest }) {
		return false
	}
	shared := offered[0].sharedBy(r)
	detour, avoided := r.Cost()-shared, shortest-shared
	return detour <= maxDetourStretch*avoided && plateau >= minPlateau*detour
}
