package turns

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Islands knows which places are stranded: no legal route joins them with the mainland,
// which is every strong component that is not tiny. It goes by the graph as loaded, since
// whoever closes a road wants to see what that cuts off.
type Islands struct {
	network *Network
	// By routing vertex: whether a path leads from it to the mainland, and to it from there.
	leaves, isReached []bool
	// ashore marks, by id, edges on which no point is stranded, to spare most points the
	// making of their seeds. Edges that it leaves out may be ashore too.
	ashore []bool
}

type islandsKey struct{ rules *rules.Rules }

// IslandsOf returns the islands of a graph. They are found once for each topology.
func IslandsOf(g *layout.Graph) (*Islands, error) {
	n, err := asLoaded(g)
	if err != nil {
		return nil, err
	}
	key := islandsKey{g.Rules}
	return topology.Derive(g.Topology, key, func() *Islands {
		earlier, known := topology.Inherited[islandsKey, *Islands](g.Topology, key)
		if known && n.model != nil && n.model.patched > 0 {
			return earlier.grown(n)
		}
		return n.findIslands()
	}), nil
}

// grown returns the islands of a network that has patched x's. The mainland is still
// that of x, and the added arcs may join more to it.
func (x *Islands) grown(n *Network) *Islands {
	t := n.Routing.Topology
	next := &Islands{network: n, ashore: x.ashore, leaves: make([]bool, t.Vertices), isReached: make([]bool, t.Vertices)}
	copy(next.leaves, x.leaves)
	copy(next.isReached, x.isReached)
	var leaving, reached []uint32
	for _, arc := range n.Routing.ArcsAddedSince(x.network.Routing) {
		tail, head := t.Tail(arc), t.Out.Heads[arc]
		if next.leaves[head] {
			leaving = append(leaving, head)
		}
		if next.isReached[tail] {
			reached = append(reached, tail)
		}
	}
	spread(&t.In, leaving, next.leaves)
	spread(&t.Out, reached, next.isReached)
	return next
}

func (n *Network) findIslands() *Islands {
	t := n.Routing.Topology
	components, count := t.StrongComponents(func(uint32) bool { return true })
	sizes := n.componentSizes(components, count)
	largest := slices.Max(append(sizes, 0))
	var mainland []uint32
	for v, c := range components {
		if !topology.IsIsland(sizes[c], largest) {
			mainland = append(mainland, uint32(v))
		}
	}
	x := &Islands{network: n, leaves: markReached(&t.In, mainland), isReached: markReached(&t.Out, mainland)}
	x.markAshore()
	return x
}

// markAshore marks the edges of each routing arc that lies between the mainland and the mainland.
func (x *Islands) markAshore() {
	n := x.network
	edges, routing := n.Graph.Topology.Out.Edges, &n.Routing.Topology.Out
	if len(edges) == 0 {
		return
	}
	x.ashore = make([]bool, int(n.Graph.Topology.LastEdge())+1)
	for v, isReached := range x.isReached {
		for arc := routing.Offsets[v]; isReached && arc < routing.Offsets[v+1]; arc++ {
			switch {
			case !x.leaves[routing.Heads[arc]]:
			case n.model == nil:
				x.ashore[routing.Edges[arc]] = true
			default:
				// A route that sets off on the segment may do all that one which turns onto it may.
				for _, along := range n.model.segments.arcsOf(n.model.turns[routing.Edges[arc]-1].segment) {
					x.ashore[edges[along]] = true
				}
			}
		}
	}
}

// componentSizes returns about how many of the user's vertices each strong component has.
func (n *Network) componentSizes(components []uint32, count int) []int {
	sizes := make([]int, count)
	m := n.model
	if m == nil {
		for _, c := range components {
			sizes[c]++
		}
		return sizes
	}
	counted := make([]bool, m.segments.count())
	for _, s := range m.states {
		for _, t := range m.turns[s.firstTurn:s.endTurn] {
			if c := components[s.routing]; c == components[m.states[t.next].routing] && !counted[t.segment] {
				counted[t.segment] = true
				sizes[c] += len(m.segments.arcsOf(t.segment))
			}
		}
	}
	for c, arcs := range sizes {
		sizes[c] = arcs/2 + 1 // as in a two-way street
	}
	return sizes
}

func markReached(rows *topology.Rows, from []uint32) []bool {
	reached := make([]bool, len(rows.Offsets)-1)
	for _, v := range from {
		reached[v] = true
	}
	spread(rows, from, reached)
	return reached
}

// spread marks all that paths lead to from some marked vertices.
func spread(rows *topology.Rows, from []uint32, reached []bool) {
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		for _, next := range rows.Neighbours(queue[0]) {
			if !reached[next] {
				reached[next] = true
				queue = append(queue, next)
			}
		}
	}
}

// Stranded reports whether no route leads from a place to the mainland, or for a target
// from the mainland to the place.
func (x *Islands) Stranded(place layout.Ref, isTarget bool) bool {
	if edge := int(place.Edge()); edge != 0 && edge < len(x.ashore) && x.ashore[edge] && place.Heading() == layout.EitherWay {
		return false
	}
	joined := x.leaves
	if isTarget {
		joined = x.isReached
	}
	for _, seed := range x.network.appendSide(make(solver.End, 0, usualSeeds), Place{Ref: place}, isTarget) {
		if joined[seed.Vertex] {
			return false
		}
	}
	return true
}

// Others is the places on one side of a question, for stranded ones on the other to look for.
type Others struct {
	network    *Network
	places     []Place
	areTargets bool
	streets    *Streets
	bySeed     map[uint32][]int
}

// Others indexes some sources, or some targets.
func (x *Islands) Others(places []Place, areTargets bool) *Others {
	n := x.network
	o := &Others{network: n, places: places, areTargets: areTargets, bySeed: map[uint32][]int{}}
	o.streets = n.NewStreets(places, areTargets)
	var end solver.End
	for i, place := range places {
		end = n.appendSide(end[:0], place, areTargets)
		for _, seed := range end {
			o.bySeed[seed.Vertex] = append(o.bySeed[seed.Vertex], i)
		}
	}
	return o
}

// Joins reports whether a route joins a stranded place with any of the others, itself
// apart. It takes time for the place's island.
func (o *Others) Joins(place Place) bool {
	n := o.network
	isOther := func(i int) bool { return o.places[i].Ref != place.Ref }
	for _, i := range o.streets.AppendNear(nil, place) {
		source, target := place, o.places[i]
		if !o.areTargets {
			source, target = target, source
		}
		if isOther(i) && !math.IsInf(n.Direct(source, target).Weight, 1) {
			return true
		}
	}
	rows := &n.Routing.Topology.In
	if o.areTargets {
		rows = &n.Routing.Topology.Out
	}
	var queue []uint32
	for _, seed := range n.appendSide(nil, place, !o.areTargets) {
		queue = append(queue, seed.Vertex)
	}
	for seen := map[uint32]bool{}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if seen[v] {
			continue
		}
		seen[v] = true
		if slices.ContainsFunc(o.bySeed[v], isOther) {
			return true
		}
		queue = append(queue, rows.Neighbours(v)...)
	}
	return false
}
