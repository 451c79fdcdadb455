package pipeline

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// flowBlock is how many demands are routed together: enough to show whether an index
// pays, in a few tens of megabytes.
const flowBlock = 1 << 18

// errPartOnly is the error of a question that reads the arcs in this process.
var errPartOnly = fmt.Errorf("%w: this question needs the whole graph, not the index of its parts", ErrBadOption)

// Demand is a number of trips from Source to Target. It need not be a whole number.
type Demand struct {
	Source, Target graph.Vertex
	Count          float64
}

// Flow is the load that some trips put on a graph.
type Flow struct {
	// Edges has an entry for each direction of an edge that carries some load, in the
	// order of the edges' ids.
	Edges []EdgeFlow
	// Routed is the number of trips that were loaded. Unrouted is the number that have
	// no route, or none within WithMaxCost.
	Routed, Unrouted float64
}

// EdgeFlow is the number of trips along an edge, from its end Source to its end Target.
// A trip that starts or ends along the edge counts for the share that it travels.
type EdgeFlow struct {
	Edge           int
	Source, Target graph.Vertex
	Flow           float64
}

// Flow sends all the trips of each demand along one shortest path, and adds them up
// edge by edge. It keeps no path, so any number of demands take flat memory.
//
// A demand whose vertex is not in the graph, or whose count is negative or not finite,
// ends it with a *PairError.
func (e *Engine) Flow(ctx context.Context, demands iter.Seq[Demand], options ...Option) (*Flow, error) {
	c, err := e.begin(ctx, append(slices.Clip(options), WithPaths()), workload{})
	if err != nil {
		return nil, err
	}
	if c.layout.Part.Count > 0 {
		return nil, errPartOnly
	}
	a := &assignment{call: c, routing: c.solver.Loads(), loads: c.roads.NewLoads()}
	var block []Demand
	for d := range demands {
		if err := c.checkDemand(d); err != nil {
			return nil, &PairError{a.done + len(block), err}
		}
		block = append(block, d)
		if len(block) < flowBlock {
			continue
		}
		if err := a.add(ctx, block); err != nil {
			return nil, err
		}
		block = block[:0]
	}
	if err := a.add(ctx, block); err != nil {
		return nil, err
	}
	return a.finish(ctx)
}

func (c *call) checkDemand(d Demand) error {
	if !(d.Count >= 0 && d.Count <= layout.MaxWeight) {
		return fmt.Errorf("%w: the number of trips is %v; it must be from 0 to %v", ErrBadOption, d.Count, layout.MaxWeight)
	}
	return c.checkVertices(d.Source, d.Target)
}

// assignment is a call of Flow.
type assignment struct {
	*call
	routing *choice.Loads // on the routing graph
	loads   *turns.Loads  // on the user's graph

	routed, unrouted float64 // trips
	done             int     // demands
}

func (a *assignment) add(ctx context.Context, block []Demand) error {
	// Where a route within one street competes with the solver's, the solver is first
	// asked with no trips, and then again if its route has won.
	direct := make([]float64, len(block))
	counts := make([]float64, len(block))
	err := a.eachChunk(ctx, len(block), func(_, from, to int) {
		for i := from; i < to; i++ {
			direct[i] = a.roads.Direct(place(block[i].Source), place(block[i].Target)).Weight
			if math.IsInf(direct[i], 1) {
				counts[i] = block[i].Count
			}
		}
	})
	if err != nil {
		return err
	}
	trips, err := a.load(ctx, block, counts)
	if err != nil {
		return err
	}
	var again []Demand
	counts = counts[:0]
	for i, d := range block {
		distance := min(direct[i], trips[i].Distance)
		switch {
		case distance >= a.options.Limit:
			a.unrouted += d.Count
			continue
		case a.overflows(distance):
			return &PairError{a.done + i, ErrOverflow}
		case distance == direct[i]:
			a.loads.AddDirect(place(d.Source), place(d.Target), d.Count)
		case !math.IsInf(direct[i], 1):
			again = append(again, d)
			counts = append(counts, d.Count)
		}
		a.routed += d.Count
	}
	a.done += len(block)
	_, err = a.load(ctx, again, counts)
	return err
}

// load adds counts[i] trips along the solver's route for each demand.
func (a *assignment) load(ctx context.Context, block []Demand, counts []float64) ([]solver.Trip, error) {
	if len(block) == 0 {
		return nil, nil
	}
	pairs := make([]Pair, len(block))
	for i, d := range block {
		pairs[i] = Pair{d.Source, d.Target}
	}
	sources, targets, err := a.pairEnds(ctx, pairs)
	if err != nil {
		return nil, err
	}
	trips, err := a.routing.Add(ctx, sources, targets, counts)
	if err != nil {
		return nil, err
	}
	ends := make([]turns.TripEnds, len(pairs))
	err = a.eachChunk(ctx, len(pairs), func(_, from, to int) {
		for i := from; i < to; i++ {
			ends[i] = a.roads.EndsOf(place(pairs[i].Source), place(pairs[i].Target), trips[i])
		}
	})
	if err != nil {
		return nil, err
	}
	for i := range ends { // Adding in order gives the same rounding with any number of workers.
		a.loads.AddEnds(ends[i], counts[i])
	}
	return trips, nil
}

func (a *assignment) finish(ctx context.Context) (*Flow, error) {
	routing, err := a.routing.Finish(ctx)
	if err != nil {
		return nil, err
	}
	a.loads.AddRouting(routing)
	return &Flow{Edges: a.loadedEdges(), Routed: a.routed, Unrouted: a.unrouted}, nil
}

// loadedEdges sorts the arcs with a load by counting: by edge, and then by the id of the tail.
func (a *assignment) loadedEdges() []EdgeFlow {
	out := &a.layout.Topology.Out
	next := make([]uint32, int(a.layout.Topology.LastEdge())+2) // by edge, the place of its next arc
	for arc, load := range a.loads.Arcs {
		if load > 0 {
			next[out.Edges[arc]+1]++
		}
	}
	for edge := range next[1:] {
		next[edge+1] += next[edge]
	}
	edges := make([]EdgeFlow, next[len(next)-1])
	for _, tail := range a.layout.Index {
		for arc := out.Offsets[tail]; arc < out.Offsets[tail+1]; arc++ {
			if edge := out.Edges[arc]; a.loads.Arcs[arc] > 0 {
				edges[next[edge]] = EdgeFlow{int(edge), a.vertex(tail), a.vertex(out.Heads[arc]), a.loads.Arcs[arc]}
				next[edge]++
			}
		}
	}
	return edges
}
