package turns

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// position is where a place lies on one arc. A place in a two-way street has two.
type position struct {
	arc    uint32
	behind layout.Offset // the share of the arc that comes before the place
	// mirrored means against the course of an undirected self-loop, which has one arc for both ways.
	mirrored bool
}

// noArc is the arc of the position of an end that is itself a routing vertex.
const noArc = layout.None

// seed is one way between a place and the routing graph.
type seed struct {
	position
	routing uint32
	cost    Cost
}

// usualSeeds is room for the positions or seeds of nearly any place, without the heap.
const usualSeeds = 8

// appendPoint appends the positions of a point along an edge.
func (n *Network) appendPoint(dst []position, point layout.Ref) []position {
	away, toward := n.Graph.ArcsThrough(point)
	if away != noArc && point.Heading() != layout.Toward {
		dst = append(dst, position{arc: away, behind: point.Offset()})
	}
	if toward != noArc && point.Heading() != layout.Away {
		dst = append(dst, position{arc: toward, behind: layout.WholeEdge - point.Offset(), mirrored: toward == away})
	}
	return dst
}

// appendDepartures appends the positions from which a route may leave a place. A
// vertex of a graph without rules needs none.
func (n *Network) appendDepartures(dst []position, source Place) []position {
	if source.Edge() != 0 {
		return n.appendPoint(dst, source.Ref)
	}
	if n.model != nil {
		out, v := n.model.segments.out, source.Index()
		for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
			dst = append(dst, position{arc: arc})
			if out.Heads[arc] == v && !n.Graph.Directed {
				dst = append(dst, position{arc: arc, mirrored: true})
			}
		}
	}
	return dst
}

// appendApproaches appends the positions at which a route may reach a place that lies
// within a segment. A junction has none.
func (n *Network) appendApproaches(dst []position, target Place) []position {
	if target.Edge() != 0 {
		return n.appendPoint(dst, target.Ref)
	}
	if v := target.Index(); n.model != nil && !n.model.segments.junction[v] {
		offsets := n.model.segments.out.Offsets
		for arc := offsets[v]; arc < offsets[v+1]; arc++ {
			before, _ := n.around(arc)
			dst = append(dst, position{arc: before[len(before)-1], behind: layout.WholeEdge})
		}
	}
	return dst
}

// around returns the arcs of a segment that come before one of them, and those after it.
func (n *Network) around(arc uint32) (before, after []uint32) {
	if n.model == nil {
		return nil, nil
	}
	return n.model.segments.around(arc)
}

// segmentOf returns the segment of an arc. Without rules, each arc is one.
func (n *Network) segmentOf(arc uint32) uint32 {
	if n.model == nil {
		return arc
	}
	return n.model.segments.of[arc]
}

// depart returns what the runs charge a route for leaving a place from a position,
// and how it arrives at the end of that segment.
func (m *model) depart(source Place, from position) (toll float64, a arrival) {
	segment, memory := m.segments.of[from.arc], source.memory()
	if source.Edge() == 0 {
		o, a := m.enter(memory, segment)
		return o.cost, a
	}
	if memory != noPrefix && m.runs.prefixes[memory].vertex == m.segments.out.Heads[from.arc] {
		return 0, m.arrivalInRun(memory)
	}
	return 0, m.arrivals[segment]
}

// memoryOn returns the memory of a route on an arc, from its arrival at the end of the segment.
func (m *model) memoryOn(arc, atEnd uint32) uint32 {
	if _, after := m.segments.around(arc); len(after) > 0 {
		return noPrefix
	}
	return atEnd
}

// startAt returns a routing vertex that has exactly the ways out of a place, if there
// is one. A search is faster from one seed than from several.
func (n *Network) startAt(source Place) (uint32, bool) {
	m, v := n.model, source.Index()
	if m == nil || source.Edge() != 0 {
		return v, source.Edge() == 0
	}
	if source.memory() != noPrefix || m.junctions.marks[v]&isBarrier != 0 {
		return layout.None, false
	}
	for _, s := range m.states[m.firstState[v]:m.firstState[v+1]] {
		if s.from == layout.None && (s.phase == leaving || s.phase == travelling && m.junctions.leavesBy(v, through)) {
			return s.routing, true
		}
	}
	return layout.None, false
}

// appendSourceSeeds appends the ways from a place to the end of each segment that it is on.
func (n *Network) appendSourceSeeds(dst []seed, source Place) []seed {
	m := n.model
	if start, ok := n.startAt(source); ok {
		return append(dst, seed{position: position{arc: noArc}, routing: start})
	}
	for _, from := range n.appendDepartures(make([]position, 0, usualSeeds), source) {
		_, after := n.around(from.arc)
		s := seed{position: from, routing: n.Graph.Topology.Out.Heads[from.arc]}
		s.cost = n.measurePart(from.arc, layout.WholeEdge-from.behind).plus(n.measure(after))
		if m != nil {
			toll, a := m.depart(source, from)
			p := m.phaseOn(m.junctions.firstPhase(), from.arc)
			s.routing = m.states[m.byArrival[a.number][p]].routing
			s.cost.Weight += toll
		}
		dst = append(dst, s)
	}
	return dst
}

// appendTargetSeeds appends the ways to a place from the states at which it, or its segment, begins.
func (n *Network) appendTargetSeeds(dst []seed, target Place) []seed {
	m, v := n.model, target.Index()
	if m == nil && target.Edge() == 0 {
		return append(dst, seed{position: position{arc: noArc}, routing: v})
	}
	if target.Edge() == 0 && m.segments.junction[v] {
		for _, s := range m.states[m.firstState[v]:m.firstState[v+1]] {
			if target.admits(s.memory) {
				dst = append(dst, seed{position: position{arc: noArc}, routing: s.routing})
			}
		}
		return dst
	}
	for _, to := range n.appendApproaches(make([]position, 0, usualSeeds), target) {
		before, _ := n.around(to.arc)
		cost := n.measure(before).plus(n.measurePart(to.arc, to.behind))
		if m == nil {
			dst = append(dst, seed{to, n.Graph.Topology.Tail(to.arc), cost})
			continue
		}
		for s, t := range m.turnsOnto(m.segments.of[to.arc]) {
			turn := m.turns[t]
			if target.visit == 0 || target.admits(m.memoryOn(to.arc, m.states[turn.next].memory)) {
				dst = append(dst, seed{to, m.states[s].routing, cost.plus(Cost{Weight: turn.cost})})
			}
		}
	}
	return dst
}

// AppendSource appends the seeds from which a solver starts a route from a place.
func (n *Network) AppendSource(dst solver.End, source Place) solver.End {
	if start, ok := n.startAt(source); ok {
		return append(dst, solver.Seed{Vertex: start})
	}
	return appendEnd(dst, n.appendSourceSeeds(make([]seed, 0, usualSeeds), source))
}

// AppendTarget appends the seeds at which a solver finishes a route to a place.
func (n *Network) AppendTarget(dst solver.End, target Place) solver.End {
	if n.model == nil && target.Edge() == 0 {
		return append(dst, solver.Seed{Vertex: target.Index()})
	}
	return appendEnd(dst, n.appendTargetSeeds(make([]seed, 0, usualSeeds), target))
}

func appendEnd(dst solver.End, seeds []seed) solver.End {
	for _, s := range cheapest(seeds) {
		dst = append(dst, solver.Seed{Vertex: s.routing, Cost: s.cost.Weight, Length: s.cost.Length})
	}
	return dst
}

// cheapest keeps the cheapest open seed at each routing vertex, in place.
func cheapest(seeds []seed) []seed {
	seeds = slices.DeleteFunc(seeds, func(s seed) bool { return math.IsInf(s.cost.Weight, 1) })
	slices.SortStableFunc(seeds, func(a, b seed) int {
		return cmp.Or(cmp.Compare(a.routing, b.routing), cmp.Compare(a.cost.Weight, b.cost.Weight))
	})
	return slices.CompactFunc(seeds, func(a, b seed) bool { return a.routing == b.routing })
}

// seedAt returns the one of some seeds that a solver took, if its path ends at a routing vertex.
func seedAt(seeds []seed, routing uint32) seed {
	seeds = cheapest(seeds)
	return seeds[slices.IndexFunc(seeds, func(s seed) bool { return s.routing == routing })]
}
