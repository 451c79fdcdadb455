package turns

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Loads adds up the trips along each arc of the user's graph. A trip that travels
// part of an arc counts for that share of it.
type Loads struct {
	network *Network
	// Arcs holds the loads by the number of the arc.
	Arcs []float64
}

// NewLoads returns an empty count.
func (n *Network) NewLoads() *Loads { return &Loads{n, make([]float64, n.Graph.Topology.Arcs())} }

// TripEnds is where a trip starts and finishes on the arcs of the user's graph.
type TripEnds struct{ first, last position }

// EndsOf returns the ends that a solver's trip between two places has taken, if it has a route.
func (n *Network) EndsOf(source, target Place, trip solver.Trip) TripEnds {
	if math.IsInf(trip.Distance, 1) {
		return TripEnds{position{arc: noArc}, position{arc: noArc}}
	}
	return TripEnds{
		first: seedAt(n.appendSourceSeeds(make([]seed, 0, usualSeeds), source), trip.Start).position,
		last:  seedAt(n.appendTargetSeeds(make([]seed, 0, usualSeeds), target), trip.Finish).position,
	}
}

// AddEnds adds the parts of some trips that lie before and after the solver's route.
func (l *Loads) AddEnds(ends TripEnds, count float64) {
	if first := ends.first; first.arc != noArc {
		_, after := l.network.around(first.arc)
		l.Arcs[first.arc] += (layout.WholeEdge - first.behind).Of(count)
		l.add(after, count)
	}
	if last := ends.last; last.arc != noArc {
		before, _ := l.network.around(last.arc)
		l.add(before, count)
		l.Arcs[last.arc] += last.behind.Of(count)
	}
}

// AddDirect adds some trips that take the route of Direct.
func (l *Loads) AddDirect(source, target Place, count float64) {
	switch s := l.network.direct(source, target); s.from.arc {
	case noArc:
	case s.to.arc:
		l.Arcs[s.to.arc] += (s.to.behind - s.from.behind).Of(count)
	default:
		l.Arcs[s.from.arc] += (layout.WholeEdge - s.from.behind).Of(count)
		l.add(l.network.between(s.from.arc, s.to.arc), count)
		l.Arcs[s.to.arc] += s.to.behind.Of(count)
	}
}

// AddRouting adds the loads on the arcs of the routing graph.
func (l *Loads) AddRouting(loads solver.ArcLoads) {
	m, routing := l.network.model, l.network.Routing
	out := &routing.Topology.Out
	for tail := range uint32(routing.Vertices) {
		for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
			load := *loads.At(tail, solver.Hop{Vertex: out.Heads[arc], Edge: out.Edges[arc]})
			if m == nil {
				l.Arcs[arc] += load
			} else if load > 0 {
				l.add(m.segments.arcsOf(m.turns[out.Edges[arc]-1].segment), load)
			}
		}
	}
}

func (l *Loads) add(arcs []uint32, count float64) {
	for _, arc := range arcs {
		l.Arcs[arc] += count
	}
}
