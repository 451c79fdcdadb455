package turns

import (
	"iter"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Tree is the shortest routes from the nearest of some places, its roots, to every
// place, or if it is backward from every place to the nearest root. Those routes form
// a tree only in the routing graph: in the user's they may pass a vertex twice.
type Tree struct {
	network  *Network
	roots    []Place
	backward bool
	streets  *Streets
	seeds    map[uint32]rootSeed // by routing vertex
	end      solver.End

	tree      solver.Tree
	summaries *solver.Summaries // nil unless there are lengths or several roots
}

// rootSeed is a seed of the solver's root, and the place that it belongs to.
type rootSeed struct {
	root int
	seed solver.Seed
}

// NewTree returns a tree with one or more distinct roots. It answers once it has
// adopted the solver's tree from End.
func (n *Network) NewTree(roots []Place, backward bool) *Tree {
	t := &Tree{network: n, roots: roots, backward: backward, streets: n.NewStreets(roots, backward)}
	t.seeds = make(map[uint32]rootSeed, len(roots))
	var end solver.End
	for i, root := range roots {
		end = n.appendSide(end[:0], root, backward)
		for _, seed := range end {
			known, isKnown := t.seeds[seed.Vertex]
			if !isKnown {
				t.end = append(t.end, seed)
			}
			if !isKnown || seed.Cost < known.seed.Cost {
				t.seeds[seed.Vertex] = rootSeed{i, seed}
			}
		}
	}
	for i, seed := range t.end {
		t.end[i] = t.seeds[seed.Vertex].seed
	}
	return t
}

func (n *Network) appendSide(dst solver.End, place Place, isTarget bool) solver.End {
	if isTarget {
		return n.AppendTarget(dst, place)
	}
	return n.AppendSource(dst, place)
}

// End returns the root for the solver.
func (t *Tree) End() solver.End { return t.end }

// Adopt takes the solver's tree. From then on any goroutine may use t.
func (t *Tree) Adopt(tree solver.Tree, withLengths bool) {
	t.tree = tree
	if (len(t.roots) == 1 || len(t.end) == 1) && !withLengths { // With one seed, the tree may have no parents.
		return
	}
	t.summaries = solver.NewSummaries(tree, t.network.Routing)
	for v := range tree.Reached() {
		t.summaries.Of(v)
	}
}

// Branch is the route between a place and the nearest root.
type Branch struct {
	Root Place
	// Cost has an infinite weight if there is no route. Its length holds only if the
	// tree was adopted with lengths.
	Cost
	place Place
	leaf  uint32 // where the route leaves the solver's tree, or layout.None if it is direct
}

// Branch returns the route between a place and the nearest root.
func (t *Tree) Branch(place Place) Branch {
	best := Branch{Root: t.roots[0], Cost: Cost{Weight: math.Inf(1)}, place: place, leaf: layout.None}
	var near []int
	if t.network.model != nil || place.Edge() != 0 { // Any other place is a vertex of the solver's tree.
		near = t.streets.AppendNear(make([]int, 0, usualSeeds), place)
	}
	for _, i := range near {
		if cost := t.network.Direct(t.inOrder(t.roots[i], place)); cost.Weight < best.Weight {
			best.Root = t.roots[i]
			best.Cost = cost
		}
	}
	for _, seed := range t.network.appendSide(make(solver.End, 0, usualSeeds), place, !t.backward) {
		if weight := t.tree.Distance(seed.Vertex) + seed.Cost; weight < best.Weight {
			best.Cost = Cost{weight, seed.Length}
			best.leaf = seed.Vertex
		}
	}
	if best.leaf != layout.None && t.summaries == nil && len(t.roots) > 1 {
		best.Root = t.roots[t.seeds[t.end[0].Vertex].root]
	}
	if best.leaf != layout.None && t.summaries != nil {
		summary := t.summaries.Of(best.leaf)
		origin := t.seeds[summary.Origin]
		best.Root = t.roots[origin.root]
		best.Length += summary.Length + origin.seed.Length
	}
	return best
}

func (t *Tree) inOrder(root, place Place) (source, target Place) {
	if t.backward {
		return place, root
	}
	return root, place
}

// Walk returns the route of a branch that has one, in the order of travel. The
// solver's tree must have been made with paths.
func (t *Tree) Walk(b Branch) Walk {
	source, target := t.inOrder(b.Root, b.place)
	if b.leaf == layout.None {
		return t.network.Walk(source, target, nil)
	}
	path := &solver.Path{Start: b.leaf}
	for step, ok := t.tree.Parent(b.leaf); ok; step, ok = t.tree.Parent(step.Vertex) {
		path.Hops = append(path.Hops, step)
	}
	if !t.backward {
		path = path.Reversed()
	}
	return t.network.Walk(source, target, path)
}

// Candidates yields every vertex of the user's graph that has a route, and some
// that lie next to those. It may repeat a vertex.
func (t *Tree) Candidates() iter.Seq[uint32] {
	n := t.network
	if n.model == nil {
		return t.tree.Reached()
	}
	return func(yield func(uint32) bool) {
		seen := make([]bool, n.Graph.Vertices)
		var pending []uint32
		for v := range t.tree.Reached() {
			pending = append(pending, n.VertexOf(v))
		}
		for _, root := range t.roots {
			pending = append(pending, root.Index())
			if far, isPoint := n.Graph.FarEnd(root.Ref); isPoint {
				pending = append(pending, far)
			}
		}
		// A route ends on a segment next to the last junction that it passes, or next to its root.
		rows := &n.Graph.Topology.Out
		if t.backward {
			rows = &n.Graph.Topology.In
		}
		for len(pending) > 0 {
			v := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if seen[v] {
				continue
			}
			seen[v] = true
			if !yield(v) {
				return
			}
			for _, next := range rows.Neighbours(v) {
				if !n.model.segments.junction[next] {
					pending = append(pending, next)
				} else if !yield(next) {
					return
				}
			}
		}
	}
}
