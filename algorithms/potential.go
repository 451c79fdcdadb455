package algorithms

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
)

// Heuristic guides A* and BiD-A*.
type Heuristic interface {
	// LowerBound returns at most the distance between two vertices, and at
	// least 0; +Inf if there is no path. It must be consistent: moving either
	// end along an arc lowers it by no more than the arc's weight. It must be
	// safe for concurrent use.
	LowerBound(from, to graph.Vertex) float64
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
	task   *protocol.Task
	search *protocol.Search
	spare  []float64
	terms  []term // the landmark terms in use, for each aim
}

// leg is one call of a bound: for each vertex v, it computes the bound from v
// to ahead, and for a balanced search averages that with minus the bound from
// behind to v. For a backward search, "from" and "to" change places.
type leg struct {
	ahead, behind      uint32
	balanced, backward bool
}

// Start readies the potential for one guided search of a task.
func (p *Potential) Start(g *graph.Graph, task *Task, search int) {
	p.graph, p.task = layout.Of(g), sealed.Open(task)
	p.search, p.terms = &p.task.Searches[search], p.terms[:0]
}

// Clear lets go of the graph and the task.
func (p *Potential) Clear() { p.graph, p.task, p.search = nil, nil, nil }

// Evaluate sets out[i] to the potential of the vertex that a shard numbers
// vertices[i].
func (p *Potential) Evaluate(vertices []uint32, out []float64) error {
	if len(vertices) == 0 {
		return nil
	}
	if err := p.evaluate(0, vertices, out); err != nil {
		return err
	}
	for aim := 1; aim < len(p.search.Aims); aim++ {
		p.spare = slices.Grow(p.spare[:0], len(out))[:len(out)]
		if err := p.evaluate(aim, vertices, p.spare); err != nil {
			return err
		}
		for i, h := range p.spare {
			out[i] = min(out[i], h)
		}
	}
	return nil
}

func (p *Potential) evaluate(aim int, vertices []uint32, out []float64) error {
	s := p.search
	l := leg{s.Aims[aim], s.Roots[0], s.Guide == protocol.Balanced, s.Backward}
	switch p.task.Bound {
	case protocol.LineBound:
		lineBound(&p.graph.Geometry, l, vertices, out)
	case protocol.LandmarkBound:
		landmarkBound(&p.graph.Landmarks, p.termsFor(aim, l), l, vertices, out)
	default:
		return p.customBound(l, vertices, out)
	}
	return nil
}

func (p *Potential) customBound(l leg, vertices []uint32, out []float64) (err error) {
	bound := func(from, to uint32) float64 {
		if l.backward {
			from, to = to, from
		}
		h := p.task.Custom(from, to)
		if !(h >= 0) {
			err = fmt.Errorf("%w: it gave %v from %q to %q", ErrBadHeuristic, h, p.graph.ID(from), p.graph.ID(to))
			return 0
		}
		return h
	}
	for i, v := range vertices {
		if out[i] = bound(v, l.ahead); l.balanced && !math.IsInf(out[i], 1) {
			out[i] = (out[i] - bound(l.behind, v)) / 2
		}
	}
	return err
}
