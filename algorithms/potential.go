package algorithms

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Heuristic guides A* and BiD-A*.
type Heuristic interface {
	// LowerBound returns at most the distance between two vertices, and at
	// least 0; +Inf if there is no path. It must be consistent: moving either
	// end along an arc lowers it by no more than the arc's weight. It must be
	// safe for concurrent use.
	LowerBound(from, to graph.Vertex) float64
}

// bulkHeuristic is a Heuristic that bounds many vertices faster than one by one,
// as an index does. A* uses it; BiD-A* has no need of a bound so tight.
type bulkHeuristic interface {
	// Toward returns a function that bounds the way from each of some vertices to
	// an end, or with backward the way from the end, and one that frees its memory.
	Toward(end []Seed, backward bool) (bound func(vertices []uint32, out []float64), release func())
}

// Errors, for errors.Is.
var (
	// ErrNoHeuristic means that A* was asked for, with nothing to guide it.
	ErrNoHeuristic = errors.New("A* needs coordinates, landmarks or a heuristic") //nolint:staticcheck // A* is a name.
	// ErrBadHeuristic means that a Heuristic gave NaN or a negative number.
	ErrBadHeuristic = errors.New("the heuristic is not a lower bound")
)

// Potential is what a guided search adds to a label to get its key. For A* it
// is the bound to the target, or to the nearest of several. For BiD-A* it is
// the paper's average (h_t - h_s)/2, which the backward search negates, so that
// both sides see the same reduced weights.
type Potential struct {
	graph  *layout.Graph
	task   *Task
	search *Search

	terms        []term    // the landmark terms of each leg that has been evaluated
	spare, other []float64 // scratch, by vertex in a call

	bulk        func(vertices []uint32, out []float64) // nil without a bulkHeuristic
	releaseBulk func()
}

// leg is one call of a bound: for each vertex v, it computes the bound from v
// to ahead, and for a balanced search averages that with minus the bound from
// behind to v. For a backward search, "from" and "to" change places.
type leg struct {
	number             int // among the legs of the search, in the order of first use
	ahead, behind      uint32
	balanced, backward bool
}

// Start readies the potential for one guided search of a task.
func (p *Potential) Start(g *graph.Graph, task *Task, search int) {
	p.Clear()
	p.graph = layout.Of(g)
	p.task = task
	p.search = &task.Searches[search]
	p.terms = p.terms[:0]
	if bulk, ok := task.heuristic.(bulkHeuristic); ok && p.search.Potential == TargetPotential {
		p.bulk, p.releaseBulk = bulk.Toward(p.search.Targets, p.search.Backward)
	}
}

// Clear lets go of the graph and the task.
func (p *Potential) Clear() {
	if p.releaseBulk != nil {
		p.releaseBulk()
	}
	*p = Potential{terms: p.terms, spare: p.spare, other: p.other}
}

// Evaluate sets out[i] to the potential of the vertex that a shard numbers
// vertices[i].
func (p *Potential) Evaluate(vertices []uint32, out []float64) error {
	s := p.search
	out = out[:len(vertices)]
	onward := leg{behind: s.Roots[0].Vertex, backward: s.Backward}
	switch {
	case len(vertices) == 0:
		return nil
	case p.bulk != nil:
		p.bulk(vertices, out)
		return nil
	case isVertex(s.Targets) && isVertex(s.Roots): // The usual case takes one pass.
		onward.ahead = s.Targets[0].Vertex
		onward.balanced = s.Potential == BalancedPotential
		return p.evaluate(onward, vertices, out)
	}
	if err := p.boundToEnd(s.Targets, onward, vertices, out); err != nil || s.Potential == TargetPotential {
		return err
	}
	// This is the other side's onward bound, so the two potentials cancel exactly.
	back := leg{number: len(s.Targets), behind: s.Targets[0].Vertex, backward: !s.Backward}
	p.other = resize(p.other, len(out))
	err := p.boundToEnd(s.Roots, back, vertices, p.other)
	for i, behind := range p.other {
		if !math.IsInf(out[i], 1) {
			out[i] = (out[i] - behind) / 2
		}
	}
	return err
}

func isVertex(end []Seed) bool { return len(end) == 1 && end[0].Cost == 0 }

func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

// boundToEnd bounds the way to the nearest seed of an end, that seed's cost
// included. It evaluates one leg like l for each seed.
func (p *Potential) boundToEnd(end []Seed, l leg, vertices []uint32, out []float64) error {
	p.spare = resize(p.spare, len(out))
	for i := range out {
		out[i] = math.Inf(1)
	}
	for _, seed := range end {
		l.ahead = seed.Vertex
		if err := p.evaluate(l, vertices, p.spare); err != nil {
			return err
		}
		for i, bound := range p.spare {
			out[i] = min(out[i], bound+seed.Cost)
		}
		l.number++
	}
	return nil
}

func (p *Potential) evaluate(l leg, vertices []uint32, out []float64) error {
	switch p.task.Bound {
	case LineBound:
		lineBound(&p.graph.Geometry, l, vertices, out)
	case LandmarkBound:
		landmarkBound(&p.graph.Landmarks, p.termsFor(l), l, vertices, out)
	default:
		return p.customBound(l, vertices, out)
	}
	return nil
}

func (p *Potential) customBound(l leg, vertices []uint32, out []float64) (err error) {
	g := p.graph
	bound := func(from, to uint32) float64 {
		if l.backward {
			from, to = to, from
		}
		h := p.task.heuristic.LowerBound(graph.Vertex(g.Ref(from)), graph.Vertex(g.Ref(to)))
		if !(h >= 0) {
			err = fmt.Errorf("%w: it gave %v from %q to %q", ErrBadHeuristic, h, g.ID(from), g.ID(to))
			return 0
		}
		return h
	}
	for i, v := range vertices {
		out[i] = bound(v, l.ahead)
		if l.balanced && !math.IsInf(out[i], 1) {
			out[i] = (out[i] - bound(l.behind, v)) / 2
		}
	}
	return err
}
