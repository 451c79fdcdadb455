package main

import (
	"context"
	"fmt"
	"io"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

// applyChanges makes the query's own version of the graph. A new weight opens an
// edge, so closures come last.
func (q *query) applyChanges(ctx context.Context) error {
	for _, path := range q.weights {
		if err := q.applyList(ctx, path, lists.Weights); err != nil {
			return err
		}
	}
	for _, path := range q.closures {
		if err := q.applyList(ctx, path, lists.Closures); err != nil {
			return err
		}
	}
	for _, point := range q.closeAt {
		edge, err := q.resolver.NearestEdge(point)
		if err == nil {
			q.graph, err = q.graph.Apply(edge.Closures(q.graph)...)
		}
		if err != nil {
			return fmt.Errorf("--close-at: %w", err)
		}
		q.say(fmt.Sprintf("closed the edge between %q and %q, %s from the point",
			q.graph.ID(edge.Tail), q.graph.ID(edge.Head), q.snapText(edge.Snap)))
	}
	return nil
}

func (q *query) applyList(ctx context.Context, path string, read func(io.Reader, *graph.Graph, lists.Options) (lists.Changes, error)) error {
	in, err := q.open(ctx, path)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	list, err := read(in, q.graph, q.listOptions(path))
	if err != nil {
		return err
	}
	q.graph, err = list.Apply(q.graph)
	return err
}
