package turns

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// maxSegmentArcs bounds the work to weigh a segment, which every end in mid-street
// and every change pays. Fewer than 1% of a map's streets have more between junctions.
const maxSegmentArcs = 32

// segments is the arcs of a graph, as chains from one junction to the next. Here a
// junction is any vertex where a route has a choice or meets a rule. Until edges are
// added, the segments that leave one junction are numbered in the order of its arcs.
type segments struct {
	out      *topology.Rows
	junction []bool   // by vertex
	arcs     []uint32 // segment after segment
	starts   []uint32 // segment s is arcs[starts[s]:ends[s]]
	ends     []uint32
	tails    []uint32 // by segment: the junction that it leaves
	of       []uint32 // by arc: its segment
	step     []uint8  // by arc: how many arcs of its segment come before it
}

// newSegments takes over junction, which marks the vertices that a chain may not pass.
func newSegments(t *topology.Topology, junction []bool) *segments {
	s := &segments{
		out: &t.Out, junction: junction,
		arcs: make([]uint32, 0, t.Arcs()), of: make([]uint32, t.Arcs()), step: make([]uint8, t.Arcs()),
	}
	s.cutLongChains()
	count := 0
	for v := range uint32(t.Vertices) {
		if junction[v] {
			count += len(t.Out.Neighbours(v))
		}
	}
	s.tails, s.starts, s.ends = make([]uint32, 0, count), make([]uint32, 0, count), make([]uint32, 0, count)
	for v := range uint32(t.Vertices) {
		if !junction[v] {
			continue
		}
		for arc := t.Out.Offsets[v]; arc < t.Out.Offsets[v+1]; arc++ {
			s.add(v, arc)
		}
	}
	return s
}

// isMidChain reports whether all that a route can do at v is to carry on: v joins two
// other vertices, one way or both ways, with no parallel arcs.
func isMidChain(t *topology.Topology, v uint32) bool {
	heads, tails := t.Out.Neighbours(v), t.In.Neighbours(v)
	switch {
	case len(heads) == 1 && len(tails) == 1:
		return heads[0] != tails[0]
	case len(heads) == 2 && len(tails) == 2:
		sameNeighbours := slices.Contains(tails, heads[0]) && slices.Contains(tails, heads[1])
		return sameNeighbours && heads[0] != heads[1] && !slices.Contains(heads, v)
	}
	return false
}

// onward returns the arc that carries on from v, in mid-chain, for one who came from a neighbour.
func (s *segments) onward(from, v uint32) uint32 {
	arc := s.out.Offsets[v]
	if s.out.Heads[arc] == from {
		arc++
	}
	return arc
}

// cutLongChains adds junctions so that no chain is longer than maxSegmentArcs, and
// no ring is without one.
func (s *segments) cutLongChains() {
	seen := slices.Clone(s.junction)
	walkFrom := func(start uint32) {
		for _, v := range s.out.Neighbours(start) {
			from := start
			for steps := 1; !seen[v]; steps++ {
				seen[v] = true
				s.junction[v] = steps%maxSegmentArcs == 0
				from, v = v, s.out.Heads[s.onward(from, v)]
			}
		}
	}
	for v, isJunction := range slices.Clone(s.junction) {
		if isJunction {
			walkFrom(uint32(v))
		}
	}
	for v := range seen {
		if !seen[v] {
			seen[v] = true
			s.junction[v] = true
			walkFrom(uint32(v))
		}
	}
}

// add appends the segment that begins with an arc.
func (s *segments) add(tail, arc uint32) {
	segment := uint32(len(s.tails))
	s.tails = append(s.tails, tail)
	s.starts = append(s.starts, uint32(len(s.arcs)))
	for step := uint8(0); ; step++ {
		s.arcs = append(s.arcs, arc)
		s.of[arc] = segment
		s.step[arc] = step
		head := s.out.Heads[arc]
		if s.junction[head] {
			s.ends = append(s.ends, uint32(len(s.arcs)))
			return
		}
		arc = s.onward(tail, head)
		tail = head
	}
}

// renumbered returns a copy for a topology that has added some arcs, which ascend. They
// are in no segment yet, and every added vertex is a junction.
func (s *segments) renumbered(t *topology.Topology, newArcs []uint32) *segments {
	next := &segments{
		out: &t.Out, starts: withRoom(s.starts), ends: withRoom(s.ends), tails: withRoom(s.tails),
		junction: slices.Concat(s.junction, slices.Repeat([]bool{true}, t.Vertices-len(s.junction))),
		arcs:     make([]uint32, len(s.arcs), t.Arcs()), of: make([]uint32, t.Arcs()), step: make([]uint8, t.Arcs()),
	}
	numbers := make([]uint32, len(s.of))
	old := 0
	for added, gap := range append(slices.Clone(newArcs), uint32(t.Arcs())) {
		copy(next.of[old+added:gap], s.of[old:])
		copy(next.step[old+added:gap], s.step[old:])
		for ; old+added < int(gap); old++ {
			numbers[old] = uint32(old + added)
		}
	}
	for i, arc := range s.arcs {
		next.arcs[i] = numbers[arc]
	}
	return next
}

// split ends a segment at v, and makes a new one of the rest, which begins with an arc of v.
func (s *segments) split(v, arc uint32) {
	whole, rest := s.of[arc], uint32(s.count())
	cut := s.starts[whole] + uint32(s.step[arc])
	s.tails = append(s.tails, v)
	s.starts = append(s.starts, cut)
	s.ends = append(s.ends, s.ends[whole])
	s.ends[whole] = cut
	for step, arc := range s.arcsOf(rest) {
		s.of[arc], s.step[arc] = rest, uint8(step)
	}
}

func (s *segments) count() int { return len(s.tails) }

func (s *segments) arcsOf(segment uint32) []uint32 {
	return s.arcs[s.starts[segment]:s.ends[segment]]
}

// second returns the vertex that a segment comes to first.
func (s *segments) second(segment uint32) uint32 { return s.out.Heads[s.arcs[s.starts[segment]]] }

// lastArc returns the ends of a segment's last arc.
func (s *segments) lastArc(segment uint32) (tail, head uint32) {
	arcs := s.arcsOf(segment)
	head = s.out.Heads[arcs[len(arcs)-1]]
	if len(arcs) == 1 {
		return s.tails[segment], head
	}
	return s.out.Heads[arcs[len(arcs)-2]], head
}

// around returns the arcs of a segment that come before one of them, and those after it.
func (s *segments) around(arc uint32) (before, after []uint32) {
	arcs, step := s.arcsOf(s.of[arc]), s.step[arc]
	return arcs[:step], arcs[step+1:]
}
