package layout

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/metric"
)

// Changes returns the changes in force: a list that Apply turns the graph as
// loaded into this version with. It has the additions, then Reweightings.
func (g *Graph) Changes() []Change {
	var changes []Change
	for v := g.Vertices - len(g.additions.vertexTags); v < g.Vertices; v++ {
		add := &Addition{Source: g.ID(uint32(v)), Coordinates: g.Coordinates(uint32(v))}
		changes = append(changes, Change{Tail: uint32(v), Head: None, Add: add})
	}
	for _, e := range g.additions.edges {
		add := &Addition{Source: g.ID(e.Tail), Target: g.ID(e.Head), IsEdge: true}
		if g.Lengths != nil {
			add.Length = new(g.Lengths.At(int(e.ID) - 1))
		}
		changes = append(changes, Change{Tail: e.Tail, Head: e.Head, Edge: e.ID, Weight: e.Weight, Add: add})
	}
	return g.appendReweightings(changes)
}

// Reweightings returns the changes in force other than additions. Each names one
// edge or one vertex. The edges that a closed vertex hides come before the
// vertices, and the other edges after them, since the later change wins.
func (g *Graph) Reweightings() []Change { return g.appendReweightings(nil) }

func (g *Graph) appendReweightings(changes []Change) []Change {
	t := g.Topology
	changes = slices.Grow(changes, g.Metric.Changed())
	for arc, weight := range g.closures.hidden.All() {
		if weight != g.Metric.Loaded(arc) {
			changes = g.appendChange(changes, t.Tail(arc), arc, weight)
		}
	}
	for v := range g.closures.vertices.All() {
		changes = append(changes, Change{Tail: v, Head: None, Weight: math.Inf(1)})
	}
	var tail uint32
	for arc, weight := range g.Metric.Changes().All() {
		if !g.closures.hidden.Has(arc) {
			tail = t.TailFrom(tail, arc)
			changes = g.appendChange(changes, tail, arc, weight)
		}
	}
	for _, arc := range g.reopenedArcs() {
		changes = g.appendChange(changes, t.Tail(arc), arc, g.Metric.Loaded(arc))
	}
	return changes
}

// reopenedArcs returns the arcs that have their weights as loaded although an end
// is closed.
func (g *Graph) reopenedArcs() []uint32 {
	t := g.Topology
	var tails, arcs []uint32
	for v := range g.closures.vertices.All() {
		tails = append(tails, v)
		tails = append(tails, t.In.Neighbours(v)...)
	}
	slices.Sort(tails)
	for _, tail := range slices.Compact(tails) {
		for arc := t.Out.Offsets[tail]; arc < t.Out.Offsets[tail+1]; arc++ {
			atClosure := g.closures.vertices.Has(tail) || g.closures.vertices.Has(t.Out.Heads[arc])
			if atClosure && !g.Metric.Changes().Has(arc) {
				arcs = append(arcs, arc)
			}
		}
	}
	return arcs
}

// appendChange appends the change that gives an arc a weight. Of the two arcs of
// an undirected edge, only one gives a change.
func (g *Graph) appendChange(changes []Change, tail, arc uint32, weight float64) []Change {
	t := g.Topology
	head := t.Out.Heads[arc]
	if !g.Directed && g.Position[tail] > g.Position[head] {
		return changes
	}
	restore := weight == g.Metric.Loaded(arc)
	standstill := g.closures.standstills.Has(arc)
	return append(changes, Change{Tail: tail, Head: head, Edge: t.Out.Edges[arc], Restore: restore, Standstill: standstill, Weight: weight})
}

// Restored returns the version with the topology of g, in which every edge has its
// weight as loaded or added, and every vertex is open.
func (g *Graph) Restored() *Graph {
	weights := make([]metric.Entry, 0, g.Metric.Changed())
	for arc := range g.Metric.Changes().All() {
		weights = append(weights, metric.Entry{Key: arc, Value: g.Metric.Loaded(arc)})
	}
	next := *g
	if len(weights) > 0 {
		next = *g.Reweighted(weights)
	}
	next.closures = closures{}
	return &next
}

// Coordinates returns a copy of the coordinates of v, or nil if it has none.
func (g *Graph) Coordinates(v uint32) []float64 {
	if g.Geometry.Dims == 0 || math.IsNaN(g.Geometry.Point(v)[0]) {
		return nil
	}
	return slices.Clone(g.Geometry.Point(v))
}
