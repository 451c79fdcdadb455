package graph

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// Change closes, reweights, restores or adds to a graph. Make one with CloseEdge,
// CloseVertex, SetWeight, RestoreEdge, RestoreVertex, AddEdge or AddVertex.
type Change layout.Edit

// CloseEdge closes every edge from source to target. An undirected edge closes
// both ways, even in a graph that also has directed ones.
func CloseEdge(source, target Vertex) Change {
	return Change(layout.EditEdges(layout.Close, layout.Ref(source), layout.Ref(target), 0))
}

// CloseVertex closes every edge into and out of v. A later change to one of those
// edges wins over the closure.
func CloseVertex(v Vertex) Change {
	return Change(layout.EditVertex(layout.Close, layout.Ref(v)))
}

// SetWeight gives a new weight to every edge from source to target, and opens
// those that were closed.
func SetWeight(source, target Vertex, weight float64) Change {
	return Change(layout.EditEdges(layout.Reweight, layout.Ref(source), layout.Ref(target), weight))
}

// RestoreEdge gives every edge from source to target the weight that it was loaded
// or added with, and opens those that were closed.
func RestoreEdge(source, target Vertex) Change {
	return Change(layout.EditEdges(layout.Restore, layout.Ref(source), layout.Ref(target), 0))
}

// RestoreVertex undoes CloseVertex: each edge at v gets back the weight that it had
// before. An edge stays closed if it has a closure of its own, or its other end is closed.
func RestoreVertex(v Vertex) Change {
	return Change(layout.EditVertex(layout.Restore, layout.Ref(v)))
}

// AddEdge adds an edge between the vertices with the given ids, and adds those
// vertices if they are new. The edge gets the next free id. On a directed graph it
// runs one way. Look a new vertex up in the version that Apply returns.
func AddEdge(source, target string, weight float64) Change {
	return Change(layout.EditAdding(layout.Addition{IsEdge: true, Source: source, Target: target}, weight))
}

// AddVertex adds a vertex if it is new, with its coordinates if any are given. A
// vertex that is already there cannot be moved. While some vertex has no coordinates,
// A* has no straight-line bound.
func AddVertex(id string, coordinates ...float64) Change {
	return Change(layout.EditAdding(layout.Addition{Source: id, Coordinates: slices.Clone(coordinates)}, 0))
}

// OnlyEdge narrows a change to the one of several parallel edges that has the
// given id. An id of 0 leaves it covering them all.
func (c Change) OnlyEdge(id int) Change { return Change(layout.Edit(c).OnlyEdge(id)) }

// WithLength gives the edge of an AddEdge its second quantity, on a graph that has
// one. Without it, an edge on a map is as long as the straight line, and any other
// has length 0.
func (c Change) WithLength(length float64) Change { return Change(layout.Edit(c).WithLength(length)) }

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
	resolve := func(i int) (layout.Change, error) { return (*layout.Edit)(&changes[i]).Resolve(l) }
	if next, ok := l.ApplyInBulk(ctx, len(changes), resolve); ok { // This spares a list of them all.
		return (*Graph)(layout.Wrap(next)), nil
	}
	resolved := make([]layout.Change, len(changes))
	for i := range changes {
		var err error
		resolved[i], err = resolve(i)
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
