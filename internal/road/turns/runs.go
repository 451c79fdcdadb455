package turns

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
)

// matcher finds the runs in a route, however they overlap. It is Aho and Corasick's
// automaton over vertices. What it remembers of a route is a prefix: the longest end
// of the route with which some run begins.
type matcher struct {
	prefixes []prefix
	byArc    map[[2]uint32]uint32 // the prefixes of two vertices
	moves    map[move]outcome
	endingAt map[uint32][]uint32 // the prefixes, by their last vertex
}

// noPrefix is the memory of a route that is in no run. It is prefix 0.
const noPrefix = 0

// prefix is two or more vertices with which a run begins, short of the whole run.
type prefix struct {
	from, vertex uint32 // the last two
	size         int
	parent       uint32 // without the last vertex
	suffix       uint32 // the longest other prefix that this one ends with
	mandates     int    // how many mandatory runs begin with it
}

// move is a prefix followed by one more vertex.
type move struct{ prefix, to uint32 }

// outcome is what the runs that begin with a move say of it.
type outcome struct {
	longer uint32  // the prefix that the move makes, if any
	cost   float64 // of the runs that it completes; +Inf if one is banned
	obeys  int     // how many mandatory runs it follows
	named  bool    // a run prices it or demands it
}

func newMatcher(runs []rules.Run) *matcher {
	m := &matcher{
		prefixes: make([]prefix, 1), byArc: map[[2]uint32]uint32{},
		moves: map[move]outcome{}, endingAt: map[uint32][]uint32{},
	}
	for _, run := range runs {
		m.add(run)
	}
	m.linkSuffixes()
	return m
}

func (m *matcher) add(run rules.Run) {
	first := [2]uint32(run.Vertices)
	if m.byArc[first] == noPrefix {
		m.byArc[first] = m.newPrefix(prefix{from: first[0], vertex: first[1], size: 2})
	}
	at := m.byArc[first]
	for i := 2; i < len(run.Vertices); i++ {
		to, isLast := run.Vertices[i], i == len(run.Vertices)-1
		o := m.moves[move{at, to}]
		switch {
		case run.Kind == rules.Mandatory:
			m.prefixes[at].mandates++
			o.obeys++
			o.named = true
		case isLast && run.Kind == rules.Priced:
			o.cost += run.Cost
			o.named = true
		case isLast:
			o.cost = math.Inf(1)
		}
		if !isLast && o.longer == noPrefix {
			o.longer = m.newPrefix(prefix{from: run.Vertices[i-1], vertex: to, size: i + 1, parent: at})
		}
		m.moves[move{at, to}] = o
		at = o.longer
	}
}

func (m *matcher) newPrefix(p prefix) uint32 {
	number := uint32(len(m.prefixes))
	m.prefixes = append(m.prefixes, p)
	m.endingAt[p.vertex] = append(m.endingAt[p.vertex], number)
	return number
}

// linkSuffixes takes the shortest prefixes first, since each link is found by the earlier ones.
func (m *matcher) linkSuffixes() {
	var long []*prefix
	for i := range m.prefixes {
		if m.prefixes[i].parent != noPrefix {
			long = append(long, &m.prefixes[i])
		}
	}
	slices.SortFunc(long, func(a, b *prefix) int { return cmp.Compare(a.size, b.size) })
	for _, p := range long {
		p.suffix = m.step(m.prefixes[p.parent].suffix, p.from, p.vertex).longer
	}
}

// step returns what happens to a route with some memory that takes an arc. The
// outcome's longer is the route's new memory.
func (m *matcher) step(memory, tail, head uint32) outcome {
	var sum outcome
	for p := memory; p != noPrefix; p = m.prefixes[p].suffix {
		o := m.moves[move{p, head}]
		if o.obeys < m.prefixes[p].mandates {
			sum.cost = math.Inf(1)
		}
		sum.cost += o.cost
		sum.named = sum.named || o.named
		sum.longer = cmp.Or(sum.longer, o.longer)
	}
	if sum.longer == noPrefix {
		sum.longer = m.byArc[[2]uint32{tail, head}]
	}
	return sum
}

// A Place is an end of a route: a vertex, or a point along an edge.
type Place struct {
	layout.Ref
	// visit is 0, or one more than the memory with which a trip stops here.
	visit uint32
}

func (p Place) memory() uint32 { return max(p.visit, 1) - 1 }

// admits reports whether a route with some memory may end at p.
func (p Place) admits(memory uint32) bool { return p.visit == 0 || p.memory() == memory }

// Visits returns the different ways in which a trip can stop at a place on its way.
// A route to one of them, followed by a route from the same one, breaks no run. In
// all else a stop is an end: a trip may turn round there, or use a local edge.
func (n *Network) Visits(stop layout.Ref) []Place {
	if n.model == nil {
		return []Place{{Ref: stop}}
	}
	runs := n.model.runs
	candidates := runs.endingAt[stop.Index()]
	far := uint32(layout.None)
	if stop.Edge() != 0 {
		far, _ = n.Graph.FarEnd(stop)
		candidates = slices.Concat(candidates, runs.endingAt[far])
	}
	visits := []Place{{stop, 1 + noPrefix}}
	for _, number := range candidates {
		p := runs.prefixes[number]
		onEdge := p.from == far && p.vertex == stop.Index() || p.from == stop.Index() && p.vertex == far
		if stop.Edge() == 0 || onEdge {
			visits = append(visits, Place{stop, 1 + number})
		}
	}
	if len(visits) == 1 {
		return []Place{{Ref: stop}}
	}
	return visits
}
