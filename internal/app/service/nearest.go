package service

import (
	"context"
)

// Nearest returns a row for each of the k vertices among the targets that are
// closest to the source, nearest first.
func (q *Query) Nearest(ctx context.Context, source Place, targets []Place, k int) ([]Row, error) {
	sources, targets := q.ConnectGiven([]Place{source}, targets)
	source = sources[0]
	found, err := q.Engine.Nearest(ctx, source.Vertex, Vertices(targets), k, q.options()...)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(found))
	target := firstAt(targets)
	for i := range found {
		_, other := q.Given(&found[i])
		q.shapeGiven(&rows[i], &found[i], &source, target[other])
	}
	return rows, nil
}
