package oracle

import (
	"container/heap"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// roadSearch is Dijkstra's search for a graph with rules, or for ends that are points.
// It labels each history with which a route can enter an arc.
type roadSearch struct {
	*laws
	source layout.Ref
	start  standing
	begun  []begun
	labels []label
	first  []uint32 // by arc: one more than the number of its first label, or 0
	queue  queue
}

// standing is a route that has come to a place.
type standing struct {
	history
	cost float64
}

// label is a route at the start of an arc, with the turn onto it paid for.
type label struct {
	standing
	next uint32 // like roadSearch.first, for the arc's next label
}

// spot is a share of the way along an arc. An undirected loop has one arc for both ways.
type spot struct {
	arc, tail uint32
	share     layout.Offset
	backward  bool
}

// begun is a route that begins part of the way along an arc.
type begun struct {
	history
	at spot
}

func newRoadSearch(g *layout.Graph) *roadSearch {
	return &roadSearch{laws: newLaws(g), first: make([]uint32, g.Topology.Arcs())}
}

// spots returns where a point lies, or for a vertex the ends of the arcs that lead to
// it, or with leaving the starts of those that leave it.
func (s *roadSearch) spots(place layout.Ref, leaving bool) []spot {
	g, v := s.graph, place.Index()
	var spots []spot
	if far, isPoint := g.FarEnd(place); isPoint {
		away, toward := g.ArcsThrough(place)
		if away != layout.None && place.Heading() != layout.Toward {
			spots = append(spots, spot{away, v, place.Offset(), false})
		}
		if toward != layout.None && place.Heading() != layout.Away {
			spots = append(spots, spot{toward, far, layout.WholeEdge - place.Offset(), away == toward})
		}
		return spots
	}
	tails, share := g.Topology.In.Neighbours(v), layout.WholeEdge
	if leaving {
		tails, share = []uint32{v}, 0
	}
	for _, tail := range tails {
		for arc := g.Topology.Out.Offsets[tail]; arc < g.Topology.Out.Offsets[tail+1]; arc++ {
			if leaving || s.head(arc) == v {
				spots = append(spots, spot{arc: arc, tail: tail, share: share})
			}
		}
	}
	return spots
}

// setOff returns the history of a route that stands at a place and leaves it from a
// spot, and what that costs.
func (s *roadSearch) setOff(h history, place layout.Ref, from spot) (history, float64) {
	if place.Edge() == 0 {
		return s.take(h, from.tail, from.arc, true)
	}
	next := history{arc: from.arc, tail: from.tail}
	if h != unmoved && h.tail == from.tail {
		next.run, next.matched = h.run, h.matched
	}
	s.use(&next)
	return next, 0
}

// restart begins a search from a route that stands at a place.
func (s *roadSearch) restart(source layout.Ref, h history) {
	for _, l := range s.labels {
		s.first[l.arc] = 0
	}
	s.source, s.start = source, standing{history: h}
	s.begun = nil
	s.labels = s.labels[:0]
	s.queue = s.queue[:0]
	for _, from := range s.spots(source, true) {
		next, cost := s.setOff(h, source, from)
		if source.Edge() == 0 {
			s.enter(next, cost)
			continue
		}
		s.begun = append(s.begun, begun{next, from})
		s.leave(next, (layout.WholeEdge - from.share).Of(s.graph.Metric.Weight(from.arc)))
	}
}

func (s *roadSearch) enter(h history, cost float64) {
	if math.IsInf(cost, 1) {
		return
	}
	at := s.first[h.arc]
	for at != 0 && s.labels[at-1].history != h {
		at = s.labels[at-1].next
	}
	if at == 0 {
		s.labels = append(s.labels, label{standing{h, math.Inf(1)}, s.first[h.arc]})
		at = uint32(len(s.labels))
		s.first[h.arc] = at
	}
	if cost < s.labels[at-1].cost {
		s.labels[at-1].cost = cost
		heap.Push(&s.queue, item{at - 1, cost})
	}
}

// leave tries every turn at the end of the arc that a route is on.
func (s *roadSearch) leave(h history, cost float64) {
	v, offsets := s.head(h.arc), s.graph.Topology.Out.Offsets
	for arc := offsets[v]; arc < offsets[v+1]; arc++ {
		next, turn := s.take(h, v, arc, false)
		s.enter(next, cost+turn)
	}
}

// advance scans one label.
func (s *roadSearch) advance() {
	next := heap.Pop(&s.queue).(item)
	if l := s.labels[next.number]; next.distance == l.cost {
		s.leave(l.history, l.cost+s.graph.Metric.Weight(l.arc))
	}
}

// arrivals returns the routes to a place that have been found so far.
func (s *roadSearch) arrivals(target layout.Ref) []standing {
	var found []standing
	if target == s.source {
		found = append(found, s.start)
	}
	for _, to := range s.spots(target, false) {
		weight := s.graph.Metric.Weight(to.arc)
		for at := s.first[to.arc]; at != 0; at = s.labels[at-1].next {
			l := s.labels[at-1]
			found = append(found, standing{l.history, l.cost + to.share.Of(weight)})
		}
		for _, b := range s.begun {
			sameWay := b.at.backward == to.backward || target.Edge() == 0
			if b.at.arc == to.arc && sameWay && b.at.share <= to.share {
				found = append(found, standing{b.history, (to.share - b.at.share).Of(weight)})
			}
		}
	}
	return found
}

func cheapest(routes []standing) float64 {
	best := math.Inf(1)
	for _, route := range routes {
		best = min(best, route.cost)
	}
	return best
}

// distance resumes the search from the last source, if it is the same, as far as it must.
func (s *roadSearch) distance(source, target layout.Ref) float64 {
	// Looking at the target costs as much as many scans.
	const scansPerLook = 64
	if source != s.source || s.start.history != unmoved {
		s.restart(source, unmoved)
	}
	for {
		best := cheapest(s.arrivals(target))
		if len(s.queue) == 0 || s.queue[0].distance >= best {
			return best
		}
		for i := 0; i < scansPerLook && len(s.queue) > 0; i++ {
			s.advance()
		}
	}
}

// trip returns the least cost of a trip in which no leg is over maxCost.
func (s *roadSearch) trip(stops [][]graph.Vertex, maxCost float64) float64 {
	type visit struct {
		place layout.Ref
		history
	}
	totals := map[visit]float64{}
	for _, v := range stops[0] {
		totals[visit{layout.Ref(v), unmoved}] = 0
	}
	for _, stop := range stops[1:] {
		next := map[visit]float64{}
		for from, total := range totals {
			s.restart(from.place, from.history)
			for len(s.queue) > 0 {
				s.advance()
			}
			for _, v := range stop {
				for _, route := range s.arrivals(layout.Ref(v)) {
					route.hasTravelled, route.hasArrived = false, false
					to := visit{layout.Ref(v), route.history}
					known, isKnown := next[to]
					if route.cost <= maxCost && (!isKnown || total+route.cost < known) {
						next[to] = total + route.cost
					}
				}
			}
		}
		totals = next
	}
	best := math.Inf(1)
	for _, total := range totals {
		best = min(best, total)
	}
	return best
}

// replay returns the history after a result's path, for a route that came to its source
// with h, and the path's cost. That is +Inf if it is illegal, or is no path.
func (s *roadSearch) replay(h history, r *pipeline.Result) (history, float64) {
	var total float64
	for i, edge := range r.Edges {
		source, target := layout.Ref(r.Path[i]), layout.Ref(r.Path[i+1])
		from, weight := s.hop(source, uint32(edge), target)
		if math.IsInf(weight, 1) || i > 0 && source.Edge() != 0 {
			return h, math.Inf(1)
		}
		var turn float64
		if i == 0 {
			h, turn = s.setOff(h, source, from)
		} else {
			h, turn = s.take(h, from.tail, from.arc, false)
		}
		total += turn + weight
	}
	return h, total
}

// hop returns the cheapest way along an edge from one place to the next, and its weight.
func (s *roadSearch) hop(source layout.Ref, edge uint32, target layout.Ref) (best spot, weight float64) {
	weight = math.Inf(1)
	otherEdge := func(at spot) bool { return s.graph.Topology.Out.Edges[at.arc] != edge }
	for _, from := range slices.DeleteFunc(s.spots(source, true), otherEdge) {
		ends := []spot{{arc: from.arc, share: layout.WholeEdge, backward: from.backward}}
		if target.Edge() != 0 {
			ends = s.spots(target, false)
		} else if s.head(from.arc) != target.Index() {
			continue
		}
		for _, to := range ends {
			sameWay := from.backward == to.backward || source.Edge() == 0
			if from.arc != to.arc || !sameWay || from.share > to.share {
				continue
			}
			if part := (to.share - from.share).Of(s.graph.Metric.Weight(from.arc)); part < weight {
				best, weight = from, part
			}
		}
	}
	return best, weight
}
