package graph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Change closes, reweights, restores or adds to a graph. Make one with CloseEdge,
// CloseVertex, SetWeight, RestoreEdge, RestoreVertex, AddEdge or AddVertex.
type Change struct {
	source, target Vertex
	edge           int
	weight         float64
	addition       *layout.Addition
	action         action
	ofVertex       bool
	strayLength    bool // WithLength was called on a change that has no use for it
}

type action uint8

const (
	reweighting action = iota
	closing
	restoring
	adding
)

// CloseEdge closes every edge from source to target. An undirected edge closes
// both ways, even in a graph that also has directed ones.
func CloseEdge(source, target Vertex) Change {
	return Change{action: closing, source: source, target: target}
}

// CloseVertex closes every edge into and out of v. A later change to one of those
// edges wins over the closure.
func CloseVertex(v Vertex) Change {
	return Change{action: closing, ofVertex: true, source: v, target: v}
}

// SetWeight gives a new weight to every edge from source to target, and opens
// those that were closed.
func SetWeight(source, target Vertex, weight float64) Change {
	return Change{action: reweighting, source: source, target: target, weight: weight}
}

// RestoreEdge gives every edge from source to target the weight that it was loaded
// or added with, and opens those that were closed.
func RestoreEdge(source, target Vertex) Change {
	return Change{action: restoring, source: source, target: target}
}

// RestoreVertex undoes CloseVertex: each edge at v gets back the weight that it had
// before. An edge stays closed if it was closed by itself, or while its other end is.
func RestoreVertex(v Vertex) Change {
	return Change{action: restoring, ofVertex: true, source: v, target: v}
}

// AddEdge adds an edge between the vertices with the given ids, and adds those
// vertices if they are new. The edge gets the next free id. On a directed graph it
// runs one way. Look a new vertex up in the version that Apply returns.
func AddEdge(source, target string, weight float64) Change {
	return Change{action: adding, weight: weight, addition: &layout.Addition{IsEdge: true, Source: source, Target: target}}
}

// AddVertex adds a vertex if it is new, with its coordinates if any are given. A
// vertex that is already there cannot be moved. While some vertex has no coordinates,
// A* has no straight-line bound.
func AddVertex(id string, coordinates ...float64) Change {
	return Change{action: adding, ofVertex: true, addition: &layout.Addition{Source: id, Coordinates: slices.Clone(coordinates)}}
}

// OnlyEdge narrows a change to the one of several parallel edges that has the
// given id. An id of 0 leaves it covering them all.
func (c Change) OnlyEdge(id int) Change {
	c.edge = id
	return c
}

// WithLength gives the edge of an AddEdge its second quantity, on a graph that has
// one. Without it, an edge on a map is as long as the straight line, and any other
// has length 0.
func (c Change) WithLength(length float64) Change {
	if c.action != adding || c.ofVertex {
		c.strayLength = true
		return c
	}
	addition := *c.addition
	addition.Length = &length
	c.addition = &addition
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
// leaves g as it is. The error is a *ChangeError.
//
// It takes time for the changes and the edges at their ends, not for the whole
// graph. A call that adds anything copies the graph's arrays once, so add many
// edges in one call.
//
// Coordinates and landmarks stay valid. Their bounds shrink as far as a light edge
// requires, and recover when its weight does.
func (g *Graph) Apply(changes ...Change) (*Graph, error) {
	return g.ApplyContext(context.Background(), changes...)
}

// ApplyContext is Apply, but gives up with the error of ctx once that is done.
func (g *Graph) ApplyContext(ctx context.Context, changes ...Change) (*Graph, error) {
	defer runtime.KeepAlive(g)
	l := layout.Of(g)
	if l == nil {
		return nil, layout.ErrNoGraph
	}
	resolved := make([]layout.Change, len(changes))
	for i := range changes {
		var err error
		resolved[i], err = changes[i].resolve(l)
		if err != nil {
			return nil, &ChangeError{i, err}
		}
	}
	next, err := l.Apply(ctx, resolved)
	if failed, ok := errors.AsType[*layout.ChangeError](err); ok {
		return nil, &ChangeError{failed.Index, failed.Err}
	}
	if err != nil {
		return nil, err
	}
	return (*Graph)(layout.Wrap(next)), nil
}

func (c *Change) resolve(l *layout.Graph) (layout.Change, error) {
	if err := c.check(); err != nil {
		return layout.Change{}, err
	}
	if c.action == adding {
		return layout.Change{Add: c.addition, Weight: c.weight}, nil
	}
	tail, tailOK := l.Resolve(layout.Ref(c.source))
	head, headOK := l.Resolve(layout.Ref(c.target))
	if !tailOK || !headOK {
		return layout.Change{}, fmt.Errorf("%w: it is not from this graph, or was added to another version", ErrUnknownVertex)
	}
	resolved := layout.Change{Tail: tail, Head: head, Edge: uint32(c.edge), Weight: c.weight, Restore: c.action == restoring}
	if c.ofVertex {
		resolved.Head = layout.None
	}
	if c.action == closing {
		resolved.Weight = math.Inf(1)
	}
	return resolved, nil
}

// check finds the mistakes that need no graph to be seen.
func (c *Change) check() error {
	switch {
	case uint64(c.edge) > math.MaxUint32:
		return fmt.Errorf("%w: %d is not an edge id", ErrUnknownEdge, c.edge)
	case c.edge != 0 && c.action == adding:
		return errors.New("OnlyEdge cannot narrow an addition")
	case c.edge != 0 && c.ofVertex && c.action == closing:
		return errors.New("OnlyEdge cannot narrow CloseVertex; use CloseEdge")
	case c.edge != 0 && c.ofVertex:
		return errors.New("OnlyEdge cannot narrow RestoreVertex; use RestoreEdge")
	case c.strayLength:
		return errors.New("WithLength is only for AddEdge")
	}
	if c.addition != nil && c.addition.Length != nil && layout.CheckWeight(*c.addition.Length, "") != nil {
		return fmt.Errorf("length %v is not a finite number ≥ 0", *c.addition.Length)
	}
	return layout.CheckWeight(c.weight, "")
}
