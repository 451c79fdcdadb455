package turns

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// model is the states and turns of one topology. It does not depend on weights.
type model struct {
	junctions *junctions
	segments  *segments
	runs      *matcher

	states []state
	turns  []turn
	// firstState numbers the states junction by junction, so that the routing graph
	// keeps the locality of the user's. Those of v end at firstState[v+1].
	firstState []uint32
	// byArrival holds each arrival's state in each phase, or layout.None.
	byArrival [][phases]uint32
	// arrivals holds, by segment, the arrival of a route that was in no run before it.
	arrivals []arrival
	// vertexOf holds the junction of each routing vertex.
	vertexOf []uint32
	// patched counts the edges and vertices that were added since the model was derived.
	patched int
}

// state is a junction, and all that the rest of a route depends on.
type state struct {
	vertex  uint32
	from    uint32 // the vertex before, or layout.None if it does not matter
	memory  uint32 // of the matcher
	phase   phase
	routing uint32 // its index in the routing graph
	// Its legal turns are firstTurn up to endTurn, in the order of their segments.
	firstTurn, endTurn uint32
}

// turn leads from a state along a segment to the next state.
type turn struct {
	segment, next uint32
	cost          float64 // without the segment's weight
}

// An arrival is a class of the routes that come to a junction and have the same
// turns there. It is a prefix, for those that are in a run; a segment, if the junction
// minds where a route comes from; and otherwise the junction, for all of them.
type arrival struct{ number, vertex, from, memory uint32 }

func newModel(g *layout.Graph) *model {
	m := &model{junctions: newJunctions(g), runs: newMatcher(g.Rules.Runs)}
	m.segments = newSegments(g.Topology, m.junctions.find())
	m.classifyArrivals()

	// A route may begin on any segment, and the leg of a trip in the middle of any run.
	first := m.junctions.firstPhase()
	for segment, a := range m.arrivals {
		m.stateOf(a, m.phaseAfter(first, uint32(segment)))
	}
	for memory := 1; memory < len(m.runs.prefixes); memory++ {
		if m.runs.prefixes[memory].parent != noPrefix {
			m.stateOf(m.arrivalInRun(uint32(memory)), first)
			m.stateOf(m.arrivalInRun(uint32(memory)), travelling)
		}
	}
	for s := 0; s < len(m.states); s++ {
		m.addTurns(s)
	}
	m.sortStates(g.Vertices)
	return m
}

func (m *model) classifyArrivals() {
	m.byArrival = make([][phases]uint32, 0, len(m.runs.prefixes)+m.segments.count())
	for range m.runs.prefixes {
		m.newArrival()
	}
	shared := make([]uint32, len(m.segments.junction))
	m.arrivals = make([]arrival, m.segments.count())
	for segment := range m.arrivals {
		from, v := m.segments.lastArc(uint32(segment))
		m.arrivals[segment] = m.classify(from, v, &shared[v])
	}
	// These are about the sizes on a map, where a state has between two and three turns.
	m.states = make([]state, 0, 2*len(m.byArrival))
	m.turns = make([]turn, 0, 4*len(m.byArrival))
}

// classify returns the arrival at v from a neighbour, of a route that was in no run before.
// If v does not mind where routes come from, shared keeps the number of its one arrival.
func (m *model) classify(from, v uint32, shared *uint32) arrival {
	memory := uint32(noPrefix)
	if m.junctions.marks[v]&isVia != 0 {
		memory = m.runs.step(noPrefix, from, v).longer
	}
	switch {
	case memory != noPrefix:
		return m.arrivalInRun(memory)
	case *shared != 0:
	case m.junctions.mindsArrival(v):
		return arrival{number: m.newArrival(), vertex: v, from: from}
	default:
		*shared = m.newArrival()
	}
	return arrival{number: *shared, vertex: v, from: layout.None}
}

// newArrival returns the number of a further arrival, which has no states yet.
func (m *model) newArrival() uint32 {
	m.byArrival = append(m.byArrival, [phases]uint32{layout.None, layout.None, layout.None})
	return uint32(len(m.byArrival) - 1)
}

func (m *model) arrivalInRun(memory uint32) arrival {
	p := &m.runs.prefixes[memory]
	return arrival{number: memory, vertex: p.vertex, from: p.from, memory: memory}
}

// stateOf returns the state of an arrival in a phase, and adds it if it is new.
func (m *model) stateOf(a arrival, p phase) uint32 {
	known := &m.byArrival[a.number][p]
	if *known == layout.None {
		*known = uint32(len(m.states))
		m.states = append(m.states, state{vertex: a.vertex, from: a.from, memory: a.memory, phase: p})
	}
	return *known
}

func (m *model) phaseAfter(p phase, segment uint32) phase {
	return m.phaseOn(p, m.segments.arcsOf(segment)[0])
}

// phaseOn is phaseAfter for the segment of an arc, all of whose edges have one access.
func (m *model) phaseOn(p phase, arc uint32) phase {
	return phaseAfter[m.junctions.accessOf(m.segments.out.Edges[arc])][p]
}

// enter returns what the runs say of a route with some memory that takes a segment,
// and how it then arrives.
func (m *model) enter(memory, segment uint32) (outcome, arrival) {
	if memory == noPrefix {
		return outcome{}, m.arrivals[segment]
	}
	// Every via vertex is a junction, so a longer prefix means a segment of one arc.
	o := m.runs.step(memory, m.segments.tails[segment], m.segments.second(segment))
	if o.longer != noPrefix {
		return o, m.arrivalInRun(o.longer)
	}
	return o, m.arrivals[segment]
}

// addTurns finds the legal turns of a state, and the states that they lead to.
func (m *model) addTurns(s int) {
	at, out := m.states[s], m.segments.out
	m.states[s].firstTurn = uint32(len(m.turns))
	canPass := m.junctions.marks[at.vertex]&isBarrier == 0
	for arc := out.Offsets[at.vertex]; canPass && arc < out.Offsets[at.vertex+1]; arc++ {
		segment := m.segments.of[arc]
		nextPhase := m.phaseOn(at.phase, arc)
		o, next := m.enter(at.memory, segment)
		if at.from != layout.None {
			o.cost += m.junctions.turnCost(at.from, at.vertex, out.Heads[arc], o.named)
		}
		if nextPhase != trespassing && !math.IsInf(o.cost, 1) {
			m.turns = append(m.turns, turn{segment, m.stateOf(next, nextPhase), o.cost})
		}
	}
	m.states[s].endTurn = uint32(len(m.turns))
	if m.patched > 0 { // Added segments are not numbered in the order of the arcs.
		slices.SortFunc(m.turns[m.states[s].firstTurn:], func(a, b turn) int { return cmp.Compare(a.segment, b.segment) })
	}
}

// sortStates renumbers the states by junction, with a counting sort.
func (m *model) sortStates(vertices int) {
	first := make([]uint32, vertices+2)
	for i := range m.states {
		first[m.states[i].vertex+2]++
	}
	for v := 2; v < len(first); v++ {
		first[v] += first[v-1]
	}
	numbers := make([]uint32, len(m.states))
	sorted := make([]state, len(m.states))
	for i, s := range m.states {
		numbers[i] = first[s.vertex+1]
		first[s.vertex+1]++
		sorted[numbers[i]] = s
	}
	m.states = sorted
	m.firstState = first[:vertices+1]
	for t := range m.turns {
		m.turns[t].next = numbers[m.turns[t].next]
	}
	for a := range m.byArrival {
		for p, s := range m.byArrival[a] {
			if s != layout.None {
				m.byArrival[a][p] = numbers[s]
			}
		}
	}
}

// turnsOnto yields each state from which a segment may be taken, and that turn.
func (m *model) turnsOnto(segment uint32) iter.Seq2[uint32, uint32] {
	return func(yield func(state, turn uint32) bool) {
		v := m.segments.tails[segment]
		for s := m.firstState[v]; s < m.firstState[v+1]; s++ {
			at := &m.states[s]
			i, found := slices.BinarySearchFunc(m.turns[at.firstTurn:at.endTurn], segment,
				func(t turn, segment uint32) int { return cmp.Compare(t.segment, segment) })
			if found && !yield(s, at.firstTurn+uint32(i)) {
				return
			}
		}
	}
}
