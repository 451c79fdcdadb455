package layout

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/trie"
)

// ErrNoEdge is the error for a change to an edge that is not in the graph.
var ErrNoEdge = errors.New("no such edge")

// Change is one step of Apply. It gives a new weight to the edges from Tail to
// Head, or to only the one with id Edge if that is not 0. An infinite weight
// closes them. If Head is None, the change closes the vertex Tail.
type Change struct {
	Tail, Head, Edge uint32
	// Restore gives the edges their weights as loaded, or opens the vertex.
	Restore bool
	// Standstill says that an infinite weight is a speed of 0, and so no closure of the road.
	Standstill bool
	Weight     float64
	// Add, if not nil, makes the change an addition, of which only Weight counts.
	Add *Addition
}

// ChangeError says which change of a set failed.
type ChangeError struct {
	Index int
	Err   error
}

func (e *ChangeError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *ChangeError) Unwrap() error { return e.Err }

// closures is the closed vertices of a version. Closing a vertex hides the weights
// of its arcs, and opening it brings them back. A later change to one of those arcs
// wins over the closure.
type closures struct {
	vertices trie.Map
	hidden   trie.Map // by arc: the weight that it has once both its ends are open
	// standstills is the arcs that only a speed of 0 has closed.
	standstills trie.Map
}

// TakesSpeed reports whether traffic may set the weight of an arc. It may end its own
// standstill, but must not open a road that somebody has closed.
func (g *Graph) TakesSpeed(tail, arc uint32) bool {
	if !math.IsInf(g.Metric.Weight(arc), 1) {
		return true
	}
	c := &g.closures
	return c.standstills.Has(arc) && !c.vertices.Has(tail) && !c.vertices.Has(g.Topology.Out.Heads[arc])
}

// never is the step at which something did not happen. Steps count the changes
// of one Apply from 0.
const never = -1

// Apply returns a version of g with the changes made, in order. It takes time for
// the changes and for the arcs at their ends, each of which it visits once. Only
// an addition, or changes to a large share of the graph, copy its arrays.
//
// The error is a *ChangeError, or that of ctx.
func (g *Graph) Apply(ctx context.Context, changes []Change) (*Graph, error) {
	if next, ok := g.ApplyInBulk(ctx, len(changes), func(i int) (Change, error) { return changes[i], nil }); ok {
		return next, nil
	}
	g, addedAt, err := g.grow(changes)
	if err != nil {
		return nil, err
	}
	a := applier{graph: g, changes: changes, addedAt: addedAt}
	matches, err := a.match(ctx)
	if err != nil {
		return nil, err
	}
	closed, weights := a.settle(matches)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	next := g.derive(weights)
	next.closures = closed
	return next, nil
}

// applier is the state of one Apply. It does not make the changes one by one, as
// many may cover the same arcs. It finds the last that covers each arc.
type applier struct {
	graph   *Graph // with the additions made
	changes []Change

	addedAt  map[uint32]int32 // the step of each added edge, by id
	closedAt map[uint32]int32 // the last step that closed each vertex
	isClosed map[uint32]bool  // how each changed vertex ends up
}

func stepOf(steps map[uint32]int32, key uint32) int32 {
	if step, ok := steps[key]; ok {
		return step
	}
	return never
}

// settle works out the closed vertices, and the new weight of each matched arc.
func (a *applier) settle(matches []match) (closures, reweighting) {
	g := a.graph
	next := closures{vertices: g.closures.vertices.With(a.vertexEntries())}
	r := newReweighting(len(matches))
	var hiddenEntries, standstills []trie.Entry
	for _, m := range matches {
		old := g.Metric.Weight(m.arc)
		oldHidden := g.closures.hidden.Get(m.arc)

		weight, hide := old, false
		switch {
		case m.step != never && a.changes[m.step].Restore:
			weight = g.Metric.Loaded(m.arc)
		case m.step != never:
			weight = a.changes[m.step].Weight + 0 // -0 + 0 is 0.
		case oldHidden != trie.Absent:
			weight, hide = oldHidden, true
		}
		head := g.Topology.Out.Heads[m.arc]
		hide = hide || max(stepOf(a.closedAt, m.tail), stepOf(a.closedAt, head)) > m.step
		hide = hide && (next.vertices.Has(m.tail) || next.vertices.Has(head))

		hidden := float64(trie.Absent)
		if hide && !math.IsInf(weight, 1) {
			hidden, weight = weight, math.Inf(1)
		}
		if hidden != oldHidden {
			hiddenEntries = append(hiddenEntries, trie.Entry{Key: m.arc, Value: hidden})
		}
		if m.step != never && a.changes[m.step].Standstill != g.closures.standstills.Has(m.arc) {
			standstills = append(standstills, membership(m.arc, a.changes[m.step].Standstill))
		}
		if weight != old {
			r.add(g.Topology, m.arc, m.tail, weight)
		}
	}
	next.hidden = g.closures.hidden.With(hiddenEntries)
	next.standstills = g.closures.standstills.With(standstills)
	return next, r
}

// membership returns the entry that puts a key in a set, or takes it out.
func membership(key uint32, isMember bool) trie.Entry {
	if isMember {
		return trie.Entry{Key: key}
	}
	return trie.Entry{Key: key, Value: trie.Absent}
}

func (a *applier) vertexEntries() []trie.Entry {
	var entries []trie.Entry
	for v, closed := range a.isClosed {
		entries = append(entries, membership(v, closed))
	}
	slices.SortFunc(entries, byKey)
	return entries
}

func byKey(a, b trie.Entry) int { return cmp.Compare(a.Key, b.Key) }
