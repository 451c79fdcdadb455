package turns

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// A few added edges change the turns at a few junctions, so the network of a grown graph
// is a copy of the earlier one with those junctions done again. No state or turn is ever
// removed: the routing graph gets further vertices and arcs, and closes the arcs of the
// turns that were replaced.

// mostPatched is how many edges and vertices may be added before the network is derived
// afresh, which sheds the replaced turns.
const mostPatched = 1000

// canGrowTo reports whether grown should make the network of g, which has added to n's graph.
func (n *Network) canGrowTo(g *layout.Graph) bool {
	return n.model != nil && n.model.patched+addedSince(n.Graph, g) <= mostPatched
}

func addedSince(old, g *layout.Graph) int { return g.Edges - old.Edges + g.Vertices - old.Vertices }

// grown returns the network of g, which has added to n's graph. Both have their weights as loaded.
func (n *Network) grown(g *layout.Graph) (*Network, error) {
	old := n.model
	newArcs := g.ArcsAddedSince(n.Graph)
	m := &model{runs: old.runs, junctions: old.junctions.grown(g), patched: old.patched + addedSince(n.Graph, g)}
	parallel.Do(true,
		func() { m.segments = old.segments.renumbered(g.Topology, newArcs) },
		func() {
			m.states, m.turns = withRoom(old.states), withRoom(old.turns)
			m.byArrival, m.arrivals = withRoom(old.byArrival), withRoom(old.arrivals)
		})

	ends := m.addSegments(newArcs)
	replaced := m.redo(m.reclassifyAt(ends), old)
	m.vertexOf = withRoom(old.vertexOf)
	for s := len(old.states); s < len(m.states); s++ {
		m.addTurns(s)
		m.states[s].routing = uint32(s)
		m.vertexOf = append(m.vertexOf, m.states[s].vertex)
	}

	next := &Network{Graph: g, model: m}
	changes := next.additionsTo(n)
	var err error
	parallel.Do(true,
		func() { next.Routing, err = n.routingWith(replaced, changes) },
		func() { m.sortStates(g.Vertices) })
	if err != nil {
		return nil, err
	}
	next.catchUp(nil, layout.Landmarks{})
	return next, nil
}

// withRoom returns a copy of a list, to which a usual addition appends without another.
func withRoom[T any](list []T) []T {
	const room = 1 << 10
	return append(make([]T, 0, len(list)+room), list...)
}

// addSegments makes a junction of each end of the new arcs, and a segment of each arc.
// It returns those ends.
func (m *model) addSegments(newArcs []uint32) (ends []uint32) {
	s, t := m.segments, m.junctions.topology
	for _, arc := range newArcs {
		ends = append(ends, t.Tail(arc), t.Out.Heads[arc])
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	for _, v := range ends {
		for arc := t.Out.Offsets[v]; arc < t.Out.Offsets[v+1]; arc++ {
			if _, isNew := slices.BinarySearch(newArcs, arc); !isNew && !s.junction[v] {
				// The part from v on still ends where the whole did.
				m.arrivals = append(m.arrivals, m.arrivals[s.of[arc]])
				s.split(v, arc)
			}
		}
		s.junction[v] = true
	}
	for _, arc := range newArcs {
		s.add(t.Tail(arc), arc)
		m.arrivals = append(m.arrivals, arrival{})
	}
	return ends
}

// reclassifyAt gives new arrivals to the segments that end at some junctions. It returns
// the junctions whose turns are then out of date: those, and where the segments begin.
func (m *model) reclassifyAt(ends []uint32) (stale []uint32) {
	t := m.junctions.topology
	stale = slices.Clone(ends)
	for _, v := range ends {
		var shared uint32
		for _, tail := range slices.Compact(slices.Sorted(slices.Values(t.In.Neighbours(v)))) {
			for arc := t.Out.Offsets[tail]; arc < t.Out.Offsets[tail+1]; arc++ {
				if t.Out.Heads[arc] != v {
					continue
				}
				segment := m.segments.of[arc]
				m.arrivals[segment] = m.classify(tail, v, &shared)
				m.stateOf(m.arrivals[segment], m.phaseAfter(m.junctions.firstPhase(), segment))
				stale = append(stale, m.segments.tails[segment])
			}
		}
	}
	slices.Sort(stale)
	return slices.Compact(stale)
}

// redo gives new turns to the states that the old model has at some junctions, and
// returns the routing vertices of those.
func (m *model) redo(junctions []uint32, old *model) (replaced []uint32) {
	for _, v := range junctions {
		if int(v)+1 >= len(old.firstState) {
			continue
		}
		for s := old.firstState[v]; s < old.firstState[v+1]; s++ {
			m.addTurns(int(s))
			replaced = append(replaced, m.states[s].routing)
		}
	}
	return replaced
}

// additionsTo returns the changes that add n's further states and turns to the routing
// graph of an earlier network. State s has the id s when it is added, and turn t becomes
// the edge with the id t+1.
func (n *Network) additionsTo(old *Network) []layout.Change {
	m, firstState, firstTurn := n.model, len(old.model.states), uint32(len(old.model.turns))
	id := func(s uint32) string {
		if int(s) < firstState {
			return old.Routing.ID(m.states[s].routing)
		}
		return strconv.Itoa(int(s))
	}
	vertices := make([]layout.Change, len(m.states)-firstState)
	edges := make([]layout.Change, len(m.turns)-int(firstTurn))
	for s := range uint32(len(m.states)) {
		at := &m.states[s]
		if int(s) >= firstState {
			vertices[int(s)-firstState].Add = &layout.Addition{Source: id(s), Coordinates: n.Graph.Coordinates(at.vertex)}
		}
		for t := max(at.firstTurn, firstTurn); t < at.endTurn; t++ {
			turn := m.turns[t]
			cost := n.measure(m.segments.arcsOf(turn.segment))
			add := &layout.Addition{IsEdge: true, Source: id(s), Target: id(turn.next), Length: &cost.Length}
			edges[t-firstTurn] = layout.Change{Add: add, Weight: turn.cost + cost.Weight}
		}
	}
	return append(vertices, edges...)
}

// routingWith returns n's routing graph with the arcs that leave some vertices closed,
// and then the additions made.
func (n *Network) routingWith(replaced []uint32, additions []layout.Change) (*layout.Graph, error) {
	routing := *n.Routing
	routing.Landmarks = layout.Landmarks{} // They are taken from the user's graph again.
	slices.Sort(replaced)
	var closures []metric.Entry
	offsets := routing.Topology.Out.Offsets
	for _, v := range replaced {
		for arc := offsets[v]; arc < offsets[v+1]; arc++ {
			closures = append(closures, metric.Entry{Key: arc, Value: math.Inf(1)})
		}
	}
	return routing.Reweighted(closures).Apply(context.Background(), additions)
}
