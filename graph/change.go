package graph

import (
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Change closes or reweights edges. Make one with CloseEdge, CloseVertex or
// SetWeight.
type Change struct {
	source, target Vertex
	edge           int
	weight         float64
	closes, vertex bool
}

// CloseEdge closes every edge from source to target. An undirected edge closes
// both ways, even in a graph that also has directed ones.
func CloseEdge(source, target Vertex) Change {
	return Change{source: source, target: target, closes: true}
}

// CloseVertex closes every edge into and out of v.
func CloseVertex(v Vertex) Change { return Change{source: v, target: v, closes: true, vertex: true} }

// SetWeight gives a new weight to every edge from source to target, and opens
// those that were closed.
func SetWeight(source, target Vertex, weight float64) Change {
	return Change{source: source, target: target, weight: weight}
}

// OnlyEdge narrows a change to the one of several parallel edges that has the
// given id. An id of 0 leaves it covering them all.
func (c Change) OnlyEdge(id int) Change {
	c.edge = id
	return c
}

// ChangeError is the error for a change that cannot be made.
type ChangeError struct {
	Index int // the change's place among the arguments, from 0
	Err   error
}

func (e *ChangeError) Error() string { return fmt.Sprintf("change %d: %v", e.Index+1, e.Err) }

// Unwrap returns the cause.
func (e *ChangeError) Unwrap() error { return e.Err }

// Apply returns a version of the graph with the changes made, in order, and
// leaves g as it is. It takes time for the edges at the changed vertices, not
// for the whole graph. Coordinates and landmarks stay valid: their bounds
// shrink as far as a lowered weight requires. The error is a *ChangeError.
func (g *Graph) Apply(changes ...Change) (*Graph, error) {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	if l == nil {
		return nil, layout.ErrNoGraph
	}
	resolved := make([]layout.Change, len(changes))
	for i, c := range changes {
		var err error
		if resolved[i], err = c.resolve(l); err != nil {
			return nil, &ChangeError{i, err}
		}
	}
	next, err := l.Apply(resolved)
	if failed, ok := errors.AsType[*layout.ChangeError](err); ok {
		return nil, &ChangeError{failed.Index, failed.Err}
	}
	return (*Graph)(layout.Wrap(next)), nil
}

func (c Change) resolve(l *layout.Graph) (layout.Change, error) {
	tail, tailOK := l.Resolve(layout.Ref(c.source))
	head, headOK := l.Resolve(layout.Ref(c.target))
	if !tailOK || !headOK {
		return layout.Change{}, fmt.Errorf("%w: it is not from this graph", ErrUnknownVertex)
	}
	if uint64(c.edge) > math.MaxUint32 {
		return layout.Change{}, fmt.Errorf("%w: %d is not an edge id", ErrUnknownEdge, c.edge)
	}
	if c.vertex && c.edge != 0 {
		return layout.Change{}, errors.New("OnlyEdge cannot narrow CloseVertex; use CloseEdge")
	} else if c.vertex {
		head = layout.None
	}
	resolved := layout.Change{Tail: tail, Head: head, Edge: uint32(c.edge), Weight: c.weight}
	if c.closes {
		resolved.Weight = math.Inf(1)
	}
	return resolved, layout.CheckWeight(c.weight, "")
}
