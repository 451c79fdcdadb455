// Package service turns places into answers, once, for the command line, both
// HTTP APIs and the page. A front end reads a request, fills in a Query, asks it
// one question and writes the rows.
//
// Each question is a file: route.go, batch.go, matrix.go, nearest.go, tree.go and so on.
// They share place.go (ids and lists), snap.go (points), changes.go and
// geometry.go (where a path runs).
//
// A Service is safe for concurrent use. So is a Query, once it is set up.
package service

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Place is an end of a path, and how the user gave it.
type Place = results.Place

// Row is an answer with its places.
type Row = results.Row

// ErrNoLengths means that a query asks for a quantity that the graph lacks.
var ErrNoLengths = errors.New("the graph's edges carry no second quantity; name its column with --length")

// Detail is what a row holds besides the distance.
type Detail struct {
	Paths   bool // the vertices, the edges and the length
	Lengths bool // the length alone, which needs no path in memory
	Steps   bool // directions; see WantSteps
	Lines   bool // where the path runs
	Dots    bool // where the target lies, as a line of one position
}

// Query is one call: its version of the graph, and what it wants to know.
type Query struct {
	// Graph has the call's changes, once they are applied.
	Graph *graph.Graph
	// Version is the number of updates that a Service had made when the call began.
	Version uint64
	// Engine may be left nil until the first question.
	Engine *pipeline.Engine
	Detail
	// Options go to the engine with each question.
	Options []pipeline.Option
	// PlanPairs has even a lone pair planned as a batch, so that a batch method
	// or an explanation applies to it.
	PlanPairs bool
	// Reverse has travel lead to the sources of a tree, a catchment or an isochrone.
	Reverse bool
	// KeepFailedCells has a matrix go on after a cell that fails.
	KeepFailedCells bool
	Snapping
	// Warner, if not nil, hears of the points that are far away or cut off.
	Warner *Warner

	*locators
	edits edits
}

// NewQuery returns a query on a graph that no Service holds.
func NewQuery(g *graph.Graph) *Query { return &Query{Graph: g, locators: newLocators(g)} }

// HasLengths reports whether the graph's edges carry a second quantity.
func (q *Query) HasLengths() bool { return layout.Of(q.Graph).Lengths != nil }

// WantSteps asks for directions, or says why the graph cannot give any.
func (q *Query) WantSteps() error {
	_, err := pipeline.Steps(q.Graph, pipeline.Result{Status: pipeline.Unreachable})
	q.Steps = err == nil
	return err
}

func (q *Query) keepsPaths() bool { return q.Paths || q.Lines || q.Steps }

// options returns all that the engine needs to know of the query.
func (q *Query) options() []pipeline.Option {
	options := append(slices.Clip(q.Options), pipeline.WithGraph(q.Graph))
	if q.Reverse {
		options = append(options, pipeline.WithReverse())
	}
	if q.keepsPaths() {
		options = append(options, pipeline.WithPaths())
	} else if q.Lengths {
		options = append(options, pipeline.WithLengths())
	}
	return options
}

// shape makes a row of the engine's result for two places. It fills in *row, so
// that a loop over millions of results can use one.
func (q *Query) shape(row *Row, r *pipeline.Result, from, to *Place) {
	row.Result = *r
	row.From, row.To = *from, *to
	row.Line = nil
	if q.Steps {
		row.Steps, _ = pipeline.Steps(q.Graph, *r) // WantSteps has checked the graph, and the path is its own.
	}
	switch {
	case r.Status == pipeline.Failed:
		row.Source, row.Target = from.Vertex, to.Vertex
		row.Err = cmp.Or(from.Err, to.Err, r.Err) // The user's mistake says the most.
	case q.Lines:
		row.Line = q.Line(r)
	case q.Dots:
		_, other := q.Given(r)
		row.Line = q.appendPosition(nil, other)
	}
}

// isPairError reports whether err is about one pair, so that the others stand.
func isPairError(err error) bool {
	_, ok := errors.AsType[*pipeline.PairError](err)
	return ok
}

// PairError returns the error of a row that failed, with its pair named.
func (q *Query) PairError(row *Row) error {
	return fmt.Errorf("from %q to %q: %w", q.Graph.ID(row.Source), q.Graph.ID(row.Target), row.Err)
}

// Results returns the engine's answer in each row.
func Results(rows []Row) []pipeline.Result {
	found := make([]pipeline.Result, len(rows))
	for i := range rows {
		found[i] = rows[i].Result
	}
	return found
}
