package layout

import (
	"errors"
	"fmt"
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
)

// ErrNoEdge is the error for a change to an edge that is not in the graph.
var ErrNoEdge = errors.New("no such edge")

// Change gives a new weight to the edges from Tail to Head, or to only the one
// with id Edge if that is not 0. An infinite weight closes them. If Head is
// None, the change covers every edge at Tail.
type Change struct {
	Tail, Head, Edge uint32
	Weight           float64
}

// ChangeError says which change of a set failed.
type ChangeError struct {
	Index int
	Err   error
}

func (e *ChangeError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *ChangeError) Unwrap() error { return e.Err }

// Apply returns a version of g with the changes made, in order. It copies only
// the rows that change, unless those are a large share of the graph. The bounds
// from coordinates and landmarks are scaled down as far as a lowered weight
// requires.
func (g *Graph) Apply(changes []Change) (*Graph, error) {
	next := *g
	out := newEditor(&g.Out, 2*len(changes))
	in := out
	if g.Directed {
		in = newEditor(&g.In, len(changes))
	}
	for i, c := range changes {
		if i%lookAhead == 0 {
			warmEnds(out, in, changes[i:min(i+lookAhead, len(changes))])
		}
		if c.Head == None {
			next.changeVertex(out, in, c)
		} else if !next.changeEdge(out, in, c) {
			return nil, &ChangeError{i, g.noEdge(c)}
		}
	}
	next.History = g.History.then(out.lowered)
	next.Out = out.finish()
	if next.In = next.Out; g.Directed {
		next.In = in.finish()
		next.Symmetric = g.Symmetric && len(changes) == 0
	}
	if 4*max(len(out.rows), len(in.rows)) > g.manyRows() { // A few changes never pay for those before them.
		return next.Compacted(), nil
	}
	return &next, nil
}

// lookAhead is how many changes have their rows fetched together. Changes are
// scattered, so one at a time each would wait for eight cache misses.
const lookAhead = 32

func warmEnds(out, in *editor, changes []Change) {
	var tails, heads [lookAhead]uint32
	for i, c := range changes {
		if tails[i], heads[i] = c.Tail, c.Head; c.Head == None {
			heads[i] = c.Tail
		}
	}
	out.warm(tails[:len(changes)])
	in.warm(heads[:len(changes)])
}

func (g *Graph) noEdge(c Change) error {
	if c.Edge != 0 {
		return fmt.Errorf("%w: edge %d does not run from %q to %q", ErrNoEdge, c.Edge, g.ID(c.Tail), g.ID(c.Head))
	}
	return fmt.Errorf("%w: none runs from %q to %q", ErrNoEdge, g.ID(c.Tail), g.ID(c.Head))
}

func (g *Graph) changeVertex(out, in *editor, c Change) {
	for head := range out.neighbours(c.Tail) {
		g.changeEdge(out, in, Change{c.Tail, head, 0, c.Weight})
	}
	for tail := range in.neighbours(c.Tail) {
		g.changeEdge(out, in, Change{tail, c.Tail, 0, c.Weight})
	}
}

// changeEdge makes one change to the version under construction, and reports
// whether the edge exists.
func (g *Graph) changeEdge(out, in *editor, c Change) bool {
	if !g.changeArcs(out, in, c) {
		return false
	}
	if !g.Origin.Mixed {
		return true
	}
	for _, x := range out.arcsTo(c.Tail, c.Head) {
		if c.Edge == 0 || x.Edge == c.Edge {
			g.changeArcs(out, in, Change{c.Head, c.Tail, x.Edge, c.Weight}) // A directed edge has no such arc.
		}
	}
	return true
}

// changeArcs changes the arcs from Tail to Head and their reversed copies, and
// reports whether there are any.
func (g *Graph) changeArcs(out, in *editor, c Change) bool {
	if !out.set(c.Tail, c.Head, c.Edge, c.Weight) {
		return false
	}
	in.set(c.Head, c.Tail, c.Edge, c.Weight)
	g.admit(c, out.lowered)
	return true
}

// admit makes the profile and the bounds hold for a changed arc.
func (g *Graph) admit(c Change, lowered bool) {
	if math.IsInf(c.Weight, 1) {
		return
	}
	g.Profile.Weights.Add(c.Weight)
	g.Profile.MinWeight = min(g.Profile.MinWeight, c.Weight)
	if !lowered {
		return
	}
	if points := &g.Geometry; points.Scale > 0 {
		if line := points.Line(c.Tail, c.Head); points.Scale*line > c.Weight {
			points.Scale = c.Weight / line * geo.ScaleMargin
		}
	}
	if marks := &g.Landmarks; marks.Count > 0 {
		if bound := marks.Bound(c.Tail, c.Head); marks.Scale*bound > c.Weight {
			marks.Scale = c.Weight / bound * geo.ScaleMargin
		}
	}
}
