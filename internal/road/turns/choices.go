package turns

import (
	"maps"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Choices is every legal route between two different places, as a graph in which each
// is exactly one path. A solver needs only the cheapest way between a place and each
// routing vertex; one who lists routes needs them all.
//
// Its nodes are the routing vertices, Start and Finish. No step passes the target
// where it could have stopped there.
type Choices struct {
	Start, Finish uint32

	network *Network
	ends    map[uint32][]Step // the steps from Start and those to Finish, by their tails
	parts   []part            // what each of those travels
}

// Step leads from one node to another, along all or part of one segment.
type Step struct {
	Weight float64
	Head   uint32
	// Segment is layout.None if the step only joins a place to the routing vertex at which it lies.
	Segment uint32
	// Edge is the id of the step's edge in the routing graph, or 0 if it has Start or Finish as an end.
	Edge uint32
	part uint32
}

// part is the arcs that a step travels to or from a place, the outer ones perhaps in part.
type part struct {
	arcs   []uint32
	length float64
}

// NewChoices returns the routes between two different places.
func (n *Network) NewChoices(source, target Place) *Choices {
	vertices := uint32(n.Routing.Vertices)
	c := &Choices{Start: vertices, Finish: vertices + 1, network: n, ends: map[uint32][]Step{}}
	approaches := n.appendApproaches(nil, target)
	for _, s := range n.appendSourceSeeds(nil, source) {
		c.addStart(s, approaches)
	}
	for _, s := range n.appendTargetSeeds(nil, target) {
		var arcs []uint32
		if s.arc != noArc {
			before, _ := n.around(s.arc)
			arcs = append(slices.Clone(before), s.arc)
		}
		c.addEnd(s.routing, c.Finish, arcs, s.cost)
	}
	return c
}

// addStart adds the step for a seed of the source. It ends at the target if that lies on its way.
func (c *Choices) addStart(s seed, approaches []position) {
	n := c.network
	if s.arc == noArc {
		c.addEnd(c.Start, s.routing, nil, s.cost)
		return
	}
	ahead := slices.IndexFunc(approaches, func(to position) bool { return n.leadsTo(s.position, to) })
	if ahead < 0 {
		_, after := n.around(s.arc)
		c.addEnd(c.Start, s.routing, append([]uint32{s.arc}, after...), s.cost)
		return
	}
	to, arcs := approaches[ahead], []uint32{s.arc}
	if s.arc != to.arc {
		arcs = slices.Concat(arcs, n.between(s.arc, to.arc), []uint32{to.arc})
	}
	c.addEnd(c.Start, c.Finish, arcs, n.measureBetween(s.position, to))
}

// addEnd adds a step from Start or to Finish, unless it is closed.
func (c *Choices) addEnd(tail, head uint32, arcs []uint32, cost Cost) {
	if math.IsInf(cost.Weight, 1) {
		return
	}
	step := Step{Weight: cost.Weight, Head: head, Segment: layout.None, part: uint32(len(c.parts))}
	if len(arcs) > 0 {
		step.Segment = c.segmentOf(arcs[0])
	}
	c.parts = append(c.parts, part{arcs, cost.Length})
	c.ends[tail] = c.keepLighter(c.ends[tail], 0, step)
}

// segmentOf gives both ways round a self-loop one segment, since a path cannot tell them apart.
func (c *Choices) segmentOf(arc uint32) uint32 {
	out := &c.network.Graph.Topology.Out
	if v := out.Heads[arc]; out.Offsets[v] <= arc && arc < out.Offsets[v+1] {
		arc = out.Offsets[v] + uint32(slices.Index(out.Edges[out.Offsets[v]:], out.Edges[arc]))
	}
	return c.network.segmentOf(arc)
}

// keepLighter appends a step, unless one from the place first on goes the same way. Then
// only the lighter of the two stays.
func (c *Choices) keepLighter(steps []Step, first int, step Step) []Step {
	twin := slices.IndexFunc(steps[first:], func(other Step) bool { return c.SameWay(step, other) })
	if twin < 0 {
		return append(steps, step)
	}
	if step.Weight < steps[first+twin].Weight {
		steps[first+twin] = step
	}
	return steps
}

// AppendSteps appends the open steps that leave a node other than Finish.
func (c *Choices) AppendSteps(dst []Step, node uint32) []Step {
	ends, first := c.ends[node], len(dst)
	dst = append(dst, ends...)
	if node == c.Start {
		return dst
	}
	dst = c.appendArcSteps(dst, node)
	if len(ends) == 0 {
		return dst
	}
	kept := slices.DeleteFunc(dst[first:], func(step Step) bool {
		return step.Head != c.Finish && slices.ContainsFunc(ends, func(end Step) bool {
			return end.Segment == step.Segment || end.Segment == layout.None
		})
	})
	return dst[:first+len(kept)]
}

// AppendTails appends every node from which a step leads to a node, and perhaps others.
func (c *Choices) AppendTails(dst []uint32, node uint32) []uint32 {
	if node == c.Finish {
		return slices.AppendSeq(dst, maps.Keys(c.ends))
	}
	return append(append(dst, c.Start), c.network.Routing.Topology.In.Neighbours(node)...)
}

func (c *Choices) appendArcSteps(dst []Step, v uint32) []Step {
	n, first := c.network, len(dst)
	out := &n.Routing.Topology.Out
	for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
		step := Step{Weight: n.Routing.Metric.Weight(arc), Head: out.Heads[arc], Segment: arc, Edge: out.Edges[arc]}
		if n.model != nil {
			step.Segment = n.model.turns[step.Edge-1].segment
		}
		switch {
		case math.IsInf(step.Weight, 1):
		case n.VertexOf(step.Head) != n.VertexOf(v):
			dst = append(dst, step)
		case n.model != nil: // Without rules, no route gains by a self-loop.
			step.Segment = c.segmentOf(n.model.segments.arcsOf(step.Segment)[0])
			dst = c.keepLighter(dst, first, step)
		}
	}
	return dst
}

// Junction returns the user's vertex at which a node other than Start and Finish lies.
func (c *Choices) Junction(node uint32) uint32 { return c.network.VertexOf(node) }

// SameWay reports whether two steps end on one segment, at the same point of any run.
// If a route could take both, whatever may follow the later may follow the earlier.
func (c *Choices) SameWay(a, b Step) bool {
	if a.Segment != b.Segment || a.Head == b.Head {
		return a.Segment == b.Segment
	}
	if a.Head == c.Finish || b.Head == c.Finish || c.network.model == nil {
		return false
	}
	return c.network.memoryAt(a.Head) == c.network.memoryAt(b.Head)
}

func (n *Network) memoryAt(routing uint32) uint32 {
	states := n.model.states[n.model.firstState[n.VertexOf(routing)]:]
	return states[slices.IndexFunc(states, func(s state) bool { return s.routing == routing })].memory
}

// Walk returns the route for a path from Start to Finish.
func (c *Choices) Walk(steps []Step) Walk {
	n := c.network
	walk := Walk{Hops: make([]solver.Hop, 0, usualSegmentArcs*len(steps))}
	for _, step := range steps {
		travelled := c.partOf(step)
		walk.Hops = n.appendHops(walk.Hops, travelled.arcs...)
		walk.Length += travelled.length
	}
	return walk
}

func (c *Choices) partOf(step Step) part {
	n := c.network
	switch {
	case step.Edge == 0:
		return c.parts[step.part]
	case n.model == nil:
		return part{[]uint32{step.Segment}, solver.EdgeLength(n.Routing, step.Edge)}
	}
	return part{n.model.segments.arcsOf(step.Segment), solver.EdgeLength(n.Routing, step.Edge)}
}
