package service

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
	"github.com/ppsp-pipe/ppsp/loader"
)

// edits is what a query knows of its own changes.
type edits struct {
	// draft takes the changes if the query is an update.
	draft *live.Draft
	// before is the version that the query's closures were made on, or nil.
	before   *graph.Graph
	warnings []string
}

// Apply makes changes to the query's graph: all of them, or none. The error is a
// *graph.ChangeError, or that of ctx.
func (q *Query) Apply(ctx context.Context, changes ...graph.Change) error {
	if len(changes) == 0 {
		return nil
	}
	next, err := q.changed(ctx, changes)
	if err != nil {
		return err
	}
	switch {
	case layout.Of(next).Topology != layout.Of(q.Graph).Topology:
		q.locators = q.grown(next)
		q.edits.before = next
	case q.edits.before == nil:
		q.edits.before = q.Graph
	}
	q.Graph = next
	return nil
}

func (q *Query) changed(ctx context.Context, changes []graph.Change) (*graph.Graph, error) {
	draft := q.edits.draft
	if draft == nil {
		return q.Graph.ApplyContext(ctx, changes...)
	}
	err := draft.Apply(ctx, changes...)
	return draft.Graph, err
}

// applyFrom is Apply for changes that each stem from an item of some list. The index
// in the error is that of the item.
func (q *Query) applyFrom(ctx context.Context, changes []graph.Change, items []int) error {
	err := q.Apply(ctx, changes...)
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		return &graph.ChangeError{Index: items[failed.Index], Err: failed.Err}
	}
	return err
}

// atLine turns the index in a *graph.ChangeError into a line of a file.
func atLine(err error, file string, line func(index int) int) error {
	if failed, ok := errors.AsType[*graph.ChangeError](err); ok {
		return &loader.ParseError{File: file, Line: line(failed.Index), Err: failed.Err}
	}
	return err
}

// ChangeWarnings returns what the user should know of the changes. Call it after the
// last, since one may complete another.
func (q *Query) ChangeWarnings(ctx context.Context) []string {
	if q.edits.before == nil {
		return q.edits.warnings
	}
	divided := q.finder.OpenCarriageways(ctx, layout.Of(q.edits.before), layout.Of(q.Graph))
	return append(divided, q.edits.warnings...)
}

// CloseList closes the edges and vertices in a list. Like each method for a list, it
// names the line in its error.
func (q *Query) CloseList(ctx context.Context, in io.Reader, options lists.Options) error {
	list, err := lists.Closures(in, q.Graph, options)
	if err != nil {
		return err
	}
	return q.applyList(ctx, list)
}

// RestoreList restores what CloseList would close.
func (q *Query) RestoreList(ctx context.Context, in io.Reader, options lists.Options) error {
	list, err := lists.Closures(in, q.Graph, options)
	if err != nil {
		return err
	}
	for i, c := range list.Changes {
		list.Changes[i] = graph.Change(layout.Edit(c).Undoing())
	}
	return q.applyList(ctx, list)
}

// ReweightList sets the weights in a list.
func (q *Query) ReweightList(ctx context.Context, in io.Reader, options lists.Options) error {
	list, err := lists.Weights(in, q.Graph, options)
	if err != nil {
		return err
	}
	return q.applyList(ctx, list)
}

func (q *Query) applyList(ctx context.Context, list lists.Changes) error {
	return atLine(q.Apply(ctx, list.Changes...), list.File, func(i int) int { return list.Lines[i] })
}

// EdgeCalled returns the id of the edge between two vertices, open or closed, to which
// the graph's file gives a name.
func (q *Query) EdgeCalled(name string, source, target graph.Vertex) (int, error) {
	defer runtime.KeepAlive(q.Graph)
	out, tail := &layout.Of(q.Graph).Topology.Out, layout.Ref(source).Index()
	var found []int
	for i, head := range out.Neighbours(tail) {
		edge := int(out.Edges[int(out.Offsets[tail])+i])
		if head == layout.Ref(target).Index() && q.Graph.EdgeName(edge) == name && !slices.Contains(found, edge) {
			found = append(found, edge)
		}
	}
	if len(found) != 1 {
		return 0, fmt.Errorf("%w: %d edges from %s to %s have the id %s",
			graph.ErrUnknownEdge, len(found), text.Quote(q.Graph.ID(source)), text.Quote(q.Graph.ID(target)), text.Quote(name))
	}
	return found[0], nil
}
