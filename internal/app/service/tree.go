package service

import (
	"context"
	"iter"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Tree is the shortest paths to every vertex, each from its nearest source.
type Tree struct {
	*pipeline.Tree
	query   *Query
	sources []Place
}

// Tree searches from all the sources at once. It may move one off an island, in place.
func (q *Query) Tree(ctx context.Context, sources []Place) (*Tree, error) {
	q.connectRoots(sources)
	tree, err := q.Engine.MultiSSSP(ctx, Vertices(sources), q.options()...)
	if err != nil {
		return nil, err
	}
	return &Tree{Tree: tree, query: q, sources: sources}, nil
}

// Rows yields a row for each vertex that was reached, in the order of their ids.
// A row is valid until the next.
func (t *Tree) Rows() iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		source := firstAt(t.sources)
		var row Row
		for r := range t.All() {
			given, other := t.query.Given(&r)
			t.query.shapeGiven(&row, &r, source[given], &Place{Vertex: other})
			if !yield(&row) {
				return
			}
		}
	}
}
