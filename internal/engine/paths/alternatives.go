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
	// maxTries bounds the via routes that are traced. A map has a few hundred at most with a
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
	// The steps of the two trees that have been looked up, since via routes overlap.
	arrivingAt, leaving map[uint32]treeStep
}

// treeStep is a step of a tree, and its end that is nearer to the root.
type treeStep struct {
	turns.Step
	parent uint32
}

type knownCost struct {
	cost  float64
	known bool
}

// Alternatives returns the shortest route, if there is one, and up to count others,
// shortest first. The trees, from the source and to the target, must have parents and
// reach as far as q.Limit.
func Alternatives(q Question, count int, from, to solver.Tree) ([]*Route, error) {
	routes, err := Shortest(q, 1, to.Distance, math.MaxInt64)
	if len(routes) == 0 {
		return nil, err
	}
	shortest := routes[0].Cost()
	c := &chooser{
		loopFinder: newLoopFinder(q), from: from, to: to, tolerance: rounding * shortest,
		plateauStarts: newTable[knownCost](q.Finish), arrivingAt: map[uint32]treeStep{}, leaving: map[uint32]treeStep{},
	}
	candidates, err := c.findVias(shortest)
	if err != nil {
		return nil, err
	}
	roads := []segmentSet{segmentsOf(routes[0])}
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

// findVias returns the via routes whose plateau is long enough for the least detour that they can have.
func (c *chooser) findVias(shortest float64) (candidates []via, err error) {
	scan := func(tail uint32) {
		c.steps = c.AppendSteps(c.steps[:0], tail)
		for _, step := range c.steps {
			v := via{tail: tail, step: step, cost: c.costFrom(tail) + step.Weight + c.costTo(step.Head)}
			if v.cost >= c.Limit || step.Head != c.Finish && c.isInTree(tail, step) {
				continue
			}
			v.plateau = c.plateau(v)
			if v.plateau > minPlateau*(v.cost-maxSharing*shortest) {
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
				return nil, err
			}
		}
		if c.costThrough(node) < c.Limit {
			scan(node)
		}
	}
	return candidates, nil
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

// trace returns a via route, or nil if it passes the target on its way.
func (c *chooser) trace(v via) *Route {
	var steps []turns.Step
	for node := v.tail; node != c.Start; {
		step, known := c.arrivingAt[node]
		if !known {
			hop := parent(c.from, node, c.Start)
			step = treeStep{c.lightestStep(hop.Vertex, hop.Edge, node), hop.Vertex}
			c.arrivingAt[node] = step
		}
		steps = append(steps, step.Step)
		node = step.parent
	}
	slices.Reverse(steps)
	steps = append(steps, v.step)
	for node := v.step.Head; node != c.Finish; {
		step, known := c.leaving[node]
		if !known {
			hop := parent(c.to, node, c.Finish)
			step = treeStep{c.lightestStep(node, hop.Edge, hop.Vertex), hop.Vertex}
			c.leaving[node] = step
		}
		steps = append(steps, step.Step)
		node = step.parent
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
