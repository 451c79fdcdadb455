// Package turns makes routes obey a graph's rules, with solvers that know nothing
// of them. It derives a plain routing graph in which every path is a legal route,
// and translates questions to that graph and answers back.
//
// The user's graph is cut at its junctions into segments, each a chain of arcs. A
// vertex of the routing graph is a state: a junction, with as much of how a route
// came there as its onward turns depend on. An arc of the routing graph is a legal
// turn followed by one segment. Most junctions need one state, so the routing graph
// of a map is smaller than the map.
//
// A graph without rules is its own routing graph. Either way, an end of a route may
// be a vertex or a point along an edge.
//
// A Network is immutable, so any goroutine may use it.
package turns

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/radix"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// ErrInParts means that a graph with rules is, or is to be, cut into parts.
var ErrInParts = errors.New("a graph in parts cannot obey turn rules")

// Network is one version of a user's graph, and the routing graph for it.
type Network struct {
	Graph   *layout.Graph
	Routing *layout.Graph
	// model is nil if the graph has no rules. Versions with one topology share it.
	model  *model
	handle layout.Handle
}

// New returns the network of a version of a graph. The first version with its topology
// takes linear time. A graph as it was loaded always gives the same routing graph; one
// with additions may keep that of an earlier version, patched. Versions with one topology
// have routing graphs with one topology, so that an index can follow them.
func New(g *layout.Graph) (*Network, error) {
	if !g.MindsTurns() {
		return plain(g), nil
	}
	loaded, err := asLoaded(g)
	if err != nil {
		return nil, err
	}
	return loaded.Follow(g)
}

func plain(g *layout.Graph) *Network { return &Network{Graph: g, Routing: g, handle: *layout.Wrap(g)} }

// derivation is the network of a topology with some rules and the weights as loaded.
type derivation struct {
	network *Network
	err     error
}

func asLoaded(g *layout.Graph) (*Network, error) {
	d := topology.Derive(g.Topology, g.Rules, func() derivation {
		restored, work := g.Restored(), derive
		earlier, known := topology.Inherited[*rules.Rules, derivation](g.Topology, g.Rules)
		if known && earlier.err == nil && earlier.network.canGrowTo(g) {
			work = earlier.network.grown
		}
		network, err := work(restored)
		return derivation{network, err}
	})
	return d.network, d.err
}

func derive(g *layout.Graph) (*Network, error) {
	if !g.MindsTurns() {
		return plain(g), nil
	}
	if g.Part.Count > 0 {
		return nil, ErrInParts
	}
	m := newModel(g)
	// Every query on this topology waits for the result, so no one of them may cancel it.
	routing, err := m.draft(g).Build(context.Background())
	if err != nil {
		return nil, fmt.Errorf("applying the turn rules: %w", err)
	}
	m.renumber(routing)
	n := &Network{Graph: g, Routing: routing, model: m}
	n.catchUp(nil, layout.Landmarks{})
	return n, nil
}

// Follow is New, in time only for the arcs in which g differs from n's version if the
// two have one topology. n may be nil.
func (n *Network) Follow(g *layout.Graph) (*Network, error) {
	if n == nil || n.model == nil || g.Topology != n.Graph.Topology || g.Rules != n.Graph.Rules {
		return New(g)
	}
	if g == n.Graph {
		return n, nil
	}
	var changed []uint32
	for difference := range g.Metric.Diff(n.Graph.Metric) {
		changed = append(changed, n.model.segments.of[difference.Arc])
	}
	next := &Network{Graph: g, Routing: n.Routing, model: n.model}
	next.catchUp(changed, n.Graph.Landmarks)
	return next, nil
}

// Handle returns Routing in the form that converts to a *graph.Graph.
func (n *Network) Handle() *layout.Handle { return &n.handle }

// HasRules reports whether the routing graph differs from the user's.
func (n *Network) HasRules() bool { return n.model != nil }

// VertexOf returns the vertex of the user's graph at which a routing vertex lies.
func (n *Network) VertexOf(routing uint32) uint32 {
	if n.model == nil {
		return routing
	}
	return n.model.vertexOf[routing]
}

// catchUp makes the routing graph of an earlier version, which had some landmarks,
// into that of n.Graph, from which it differs in some segments.
func (n *Network) catchUp(segments []uint32, earlier layout.Landmarks) {
	n.reweigh(segments)
	routing := *n.Routing
	n.Routing = &routing
	routing.StoredIndex, routing.Keep = n.Graph.StoredIndex, n.Graph.Keep // A stored index is of the routing graph.
	n.shareLandmarks(earlier)
	n.handle = *layout.Wrap(n.Routing)
}

// reweigh gives the routing arcs along some segments the weights of n.Graph.
func (n *Network) reweigh(segments []uint32) {
	if len(segments) == 0 {
		return
	}
	segments = slices.Compact(inOrder(segments, segments))
	found := make([][]metric.Entry, len(segments)/parallel.Range+1)
	parallel.For(len(segments), func(from, to int) { found[from/parallel.Range] = n.weighTurns(segments[from:to]) })
	entries := slices.Concat(found...)
	arcs := make([]uint32, len(entries))
	for i, e := range entries {
		arcs[i] = e.Key
	}
	n.Routing = n.Routing.Reweighted(inOrder(entries, arcs))
}

// inOrder returns a copy of the items, sorted by their keys.
func inOrder[T any](items []T, keys []uint32) []T {
	sorted := make([]T, len(items))
	for to, from := range radix.Order(keys) {
		sorted[to] = items[from]
	}
	return sorted
}

// weighTurns returns the routing arcs along some segments, with the weights of n.Graph.
func (n *Network) weighTurns(segments []uint32) []metric.Entry {
	const usualTurns = 3 // onto a segment
	out := &n.Routing.Topology.Out
	entries := make([]metric.Entry, 0, usualTurns*len(segments))
	for _, segment := range segments {
		var weight float64
		for _, arc := range n.model.segments.arcsOf(segment) {
			weight += n.Graph.Metric.Weight(arc)
		}
		for s, t := range n.model.turnsOnto(segment) {
			tail := n.model.states[s].routing
			row := out.Edges[out.Offsets[tail]:out.Offsets[tail+1]]
			arc := out.Offsets[tail] + uint32(slices.Index(row, t+1))
			entries = append(entries, metric.Entry{Key: arc, Value: n.model.turns[t].cost + weight})
		}
	}
	return entries
}

// draft returns the routing graph for the weights as loaded. State s has the id s,
// and turn t is the edge with the id t+1.
func (m *model) draft(g *layout.Graph) *build.Draft {
	costs := make([]Cost, m.segments.count())
	parallel.For(len(costs), func(from, to int) {
		for segment := from; segment < to; segment++ {
			for _, arc := range m.segments.arcsOf(uint32(segment)) {
				costs[segment].Weight += g.Metric.Loaded(arc)
				costs[segment].Length += lengthOf(g, arc)
			}
		}
	})
	d := &build.Draft{Directed: true, KeepOrder: true, Origin: g.Origin, Metric: g.Geometry.Metric, Dims: g.Geometry.Dims}
	d.Origin.Mixed = false
	d.Names.Declare(0, len(m.states))
	d.Coords = make([]float64, 0, len(m.states)*d.Dims)
	d.Tails = make([]uint32, len(m.turns))
	d.Heads = make([]uint32, len(m.turns))
	d.Weights = make([]float64, len(m.turns))
	if g.Lengths != nil {
		d.Lengths = make([]float64, len(m.turns))
	}
	for s, state := range m.states {
		d.Coords = append(d.Coords, g.Geometry.Point(state.vertex)...)
		for t := state.firstTurn; t < state.endTurn; t++ {
			turn := m.turns[t]
			d.Tails[t] = uint32(s)
			d.Heads[t] = turn.next
			d.Weights[t] = turn.cost + costs[turn.segment].Weight
			if d.Lengths != nil {
				d.Lengths[t] = costs[turn.segment].Length
			}
		}
	}
	return d
}

// renumber records the index that building gave each state.
func (m *model) renumber(routing *layout.Graph) {
	m.vertexOf = make([]uint32, len(m.states))
	for s, v := range routing.Index {
		m.states[s].routing = v
		m.vertexOf[v] = m.states[s].vertex
	}
}

// Cost is the weight of a way, and its second quantity.
type Cost struct{ Weight, Length float64 }

func (c Cost) plus(other Cost) Cost { return Cost{c.Weight + other.Weight, c.Length + other.Length} }

// measure returns the cost of some whole arcs.
func (n *Network) measure(arcs []uint32) Cost {
	var sum Cost
	for _, arc := range arcs {
		sum.Weight += n.Graph.Metric.Weight(arc)
		sum.Length += lengthOf(n.Graph, arc)
	}
	return sum
}

// measurePart returns the cost of a share of one arc.
func (n *Network) measurePart(arc uint32, share layout.Offset) Cost {
	return Cost{share.Of(n.Graph.Metric.Weight(arc)), share.Of(lengthOf(n.Graph, arc))}
}

func lengthOf(g *layout.Graph, arc uint32) float64 {
	if g.Lengths == nil {
		return 0
	}
	return g.Lengths.At(int(g.Topology.Out.Edges[arc]) - 1)
}
