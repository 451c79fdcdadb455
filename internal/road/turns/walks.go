package turns

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// usualSegmentArcs is about the mean number of arcs in a segment of a map.
const usualSegmentArcs = 4

// stretch is a route that stays within one segment.
type stretch struct {
	from, to position
	cost     Cost
}

// Direct returns the cost of the best route that stays within one segment, or an
// infinite weight if there is none. No solver sees such a route, so the answer to
// a question is the better of this and the solver's.
func (n *Network) Direct(source, target Place) Cost { return n.direct(source, target).cost }

func (n *Network) direct(source, target Place) stretch {
	if source.Ref == target.Ref && target.admits(source.memory()) {
		return stretch{from: position{arc: noArc}}
	}
	best := stretch{cost: Cost{Weight: math.Inf(1)}}
	if n.model == nil && (source.Edge() == 0 || target.Edge() == 0) {
		return best
	}
	approaches := n.appendApproaches(make([]position, 0, usualSeeds), target)
	for _, from := range n.appendDepartures(make([]position, 0, usualSeeds), source) {
		for _, to := range approaches {
			if !n.leadsTo(from, to) {
				continue
			}
			cost := n.measureBetween(from, to)
			if n.model != nil {
				toll, a := n.model.depart(source, from)
				if !target.admits(n.model.memoryOn(to.arc, a.memory)) {
					continue
				}
				cost.Weight += toll
			}
			if cost.Weight < best.cost.Weight {
				best = stretch{from, to, cost}
			}
		}
	}
	return best
}

// leadsTo reports whether one position is at or before another on the same segment.
func (n *Network) leadsTo(from, to position) bool {
	if from.arc == to.arc {
		return from.mirrored == to.mirrored && from.behind <= to.behind
	}
	return n.segmentOf(from.arc) == n.segmentOf(to.arc) && n.model.segments.step[from.arc] < n.model.segments.step[to.arc]
}

// between returns the arcs after one arc and before a later one of the same segment.
func (n *Network) between(from, to uint32) []uint32 {
	before, _ := n.around(to)
	return before[n.model.segments.step[from]+1:]
}

func (n *Network) measureBetween(from, to position) Cost {
	if from.arc == to.arc {
		return n.measurePart(from.arc, to.behind-from.behind)
	}
	first := n.measurePart(from.arc, layout.WholeEdge-from.behind)
	return first.plus(n.measure(n.between(from.arc, to.arc))).plus(n.measurePart(to.arc, to.behind))
}

// Walk is a route in the user's graph. If it ends at a point, its last hop is cut
// short there, and that hop's Vertex is where it was heading.
type Walk struct {
	Hops   []solver.Hop // not to be changed
	Length float64
}

// Walk returns the route for a solver's path between the ends of two places, or with
// a nil path the route of Direct.
func (n *Network) Walk(source, target Place, path *solver.Path) Walk {
	if path == nil {
		return n.walkDirect(n.direct(source, target))
	}
	var length float64
	for _, hop := range path.Hops {
		length += solver.EdgeLength(n.Routing, hop.Edge)
	}
	if n.model == nil && source.Edge() == 0 && target.Edge() == 0 {
		return Walk{path.Hops, length}
	}
	hops := make([]solver.Hop, 0, usualSegmentArcs*(len(path.Hops)+2))
	first := seedAt(n.appendSourceSeeds(make([]seed, 0, usualSeeds), source), path.Start)
	if first.arc != noArc {
		_, after := n.around(first.arc)
		hops = n.appendHops(n.appendHops(hops, first.arc), after...)
	}
	for _, hop := range path.Hops {
		if n.model == nil {
			hops = append(hops, hop)
		} else {
			hops = n.appendHops(hops, n.model.segments.arcsOf(n.model.turns[hop.Edge-1].segment)...)
		}
	}
	last := seedAt(n.appendTargetSeeds(make([]seed, 0, usualSeeds), target), path.Last())
	if last.arc != noArc {
		before, _ := n.around(last.arc)
		hops = n.appendHops(n.appendHops(hops, before...), last.arc)
	}
	return Walk{hops, first.cost.Length + length + last.cost.Length}
}

func (n *Network) walkDirect(s stretch) Walk {
	if s.from.arc == noArc {
		return Walk{}
	}
	hops := n.appendHops(nil, s.from.arc)
	if s.from.arc != s.to.arc {
		hops = n.appendHops(n.appendHops(hops, n.between(s.from.arc, s.to.arc)...), s.to.arc)
	}
	return Walk{hops, s.cost.Length}
}

func (n *Network) appendHops(hops []solver.Hop, arcs ...uint32) []solver.Hop {
	out := &n.Graph.Topology.Out
	for _, arc := range arcs {
		hops = append(hops, solver.Hop{Vertex: out.Heads[arc], Edge: out.Edges[arc]})
	}
	return hops
}

// Streets finds the places of a list that lie on a segment with another place, so
// that a table need not try Direct for every cell.
type Streets struct {
	network    *Network
	areTargets bool
	bySegment  map[uint32][]int
	byPlace    map[layout.Ref][]int
}

// NewStreets indexes a list of sources, or of targets. It leaves out those of another graph.
func (n *Network) NewStreets(places []Place, areTargets bool) *Streets {
	s := &Streets{network: n, areTargets: areTargets, bySegment: map[uint32][]int{}, byPlace: map[layout.Ref][]int{}}
	var positions []position
	for i, place := range places {
		if _, known := n.Graph.Resolve(place.Ref); !known {
			continue
		}
		s.byPlace[place.Ref] = append(s.byPlace[place.Ref], i)
		positions = n.appendPositions(positions[:0], place, areTargets)
		for _, at := range positions {
			segment := n.segmentOf(at.arc)
			s.bySegment[segment] = append(s.bySegment[segment], i)
		}
	}
	return s
}

// AppendNear appends the number of every place that may have a direct route with
// one on the other side of the question. It may repeat some.
func (s *Streets) AppendNear(dst []int, other Place) []int {
	dst = append(dst, s.byPlace[other.Ref]...)
	for _, at := range s.network.appendPositions(make([]position, 0, usualSeeds), other, !s.areTargets) {
		dst = append(dst, s.bySegment[s.network.segmentOf(at.arc)]...)
	}
	return dst
}

func (n *Network) appendPositions(dst []position, place Place, isTarget bool) []position {
	if isTarget {
		return n.appendApproaches(dst, place)
	}
	return n.appendDepartures(dst, place)
}
