package service

import (
	"io"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

// Apply makes changes for this query alone: all of them, or none. The error is a
// *graph.ChangeError.
func (q *Query) Apply(changes ...graph.Change) error {
	if len(changes) == 0 {
		return nil
	}
	changed, err := q.Graph.Apply(changes...)
	if err == nil {
		q.Graph = changed
	}
	return err
}

// ChangeReader reads one kind of list of changes, as lists.Closures does.
type ChangeReader func(io.Reader, *graph.Graph, lists.Options) (lists.Changes, error)

// ApplyList is Apply for the changes in a list. The error names the line.
func (q *Query) ApplyList(in io.Reader, read ChangeReader, options lists.Options) error {
	list, err := read(in, q.Graph, options)
	if err != nil {
		return err
	}
	changed, err := list.Apply(q.Graph)
	if err == nil {
		q.Graph = changed
	}
	return err
}

// Cut returns the changes that close every open edge between two vertices, in
// both directions.
func (q *Query) Cut(a, b graph.Vertex) []graph.Change {
	var changes []graph.Change
	if q.joins(a, b) {
		changes = append(changes, graph.CloseEdge(a, b))
	}
	if q.joins(b, a) {
		changes = append(changes, graph.CloseEdge(b, a))
	}
	return changes
}

func (q *Query) joins(tail, head graph.Vertex) bool {
	for arc := range q.Graph.Arcs(tail) {
		if arc.Head == head {
			return true
		}
	}
	return false
}
