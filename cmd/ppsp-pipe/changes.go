package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
)

// changeFlags change the graph for one call.
type changeFlags struct {
	closures, weights files
	closeAt           points
}

// add defines the flags, and marks each as a change.
func (f *changeFlags) add(flags *pflag.FlagSet) {
	change := func(value pflag.Value, name, usage string) {
		flags.VarPF(value, name, "", usage+"; may be repeated").Annotations = map[string][]string{changeKey: nil}
	}
	change(&f.closures, "close", "close the edges (source,target) or vertices in `FILE`")
	change(&f.closeAt, "close-at", "close the edge nearest to a point, LON,LAT or X,Y, both ways")
	change(&f.weights, "reweight", "change the weights (source,target,weight) in `FILE`")
}

// changeFlagNames returns those of a command's flags that change the graph.
func changeFlagNames(flags *pflag.FlagSet) (names []string) {
	flags.VisitAll(func(f *pflag.Flag) {
		if _, changes := f.Annotations[changeKey]; changes {
			names = append(names, f.Name)
		}
	})
	return names
}

// applyChanges makes the query's own version of the graph. A new weight opens an
// edge, so closures come last.
func (q *query) applyChanges(ctx context.Context) error {
	for _, path := range q.changes.weights {
		if err := q.applyList(ctx, path, lists.Weights); err != nil {
			return err
		}
	}
	for _, path := range q.changes.closures {
		if err := q.applyList(ctx, path, lists.Closures); err != nil {
			return err
		}
	}
	for _, point := range q.changes.closeAt {
		if err := q.closeAt(point); err != nil {
			return fmt.Errorf("--close-at: %w", err)
		}
	}
	return nil
}

func (q *query) applyList(ctx context.Context, path string, read service.ChangeReader) error {
	in, err := q.open(ctx, path)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // It was only read.
	return q.ApplyList(in, read, q.listOptions(path))
}

func (q *query) closeAt(point []float64) error {
	edge, err := q.NearestEdge(point)
	if err != nil {
		return err
	}
	q.say(fmt.Sprintf("closed the edge between %q and %q, %s from the point",
		q.Graph.ID(edge.Tail), q.Graph.ID(edge.Head), q.snapText(edge.Snap)))
	return q.Apply(q.Cut(edge.Tail, edge.Head)...)
}
