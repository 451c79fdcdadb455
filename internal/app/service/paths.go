package service

import (
	"context"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// ShortestPaths returns a row for each of the k shortest loopless paths, or one that says
// why there is none.
func (q *Query) ShortestPaths(ctx context.Context, source, target Place, k int) ([]Row, error) {
	return q.severalRoutes(source, target, func(from, to graph.Vertex) ([]pipeline.Result, error) {
		return q.Engine.ShortestPaths(ctx, from, to, k, q.options()...)
	})
}

// Alternatives returns a row for the best route, and one for each of up to count others.
func (q *Query) Alternatives(ctx context.Context, source, target Place, count int) ([]Row, error) {
	return q.severalRoutes(source, target, func(from, to graph.Vertex) ([]pipeline.Result, error) {
		return q.Engine.Alternatives(ctx, from, to, count, q.options()...)
	})
}

func (q *Query) severalRoutes(source, target Place, find func(from, to graph.Vertex) ([]pipeline.Result, error)) ([]Row, error) {
	ends := []Place{source, target}
	q.connectStops(Stops(ends))
	found, err := find(ends[0].Vertex, ends[1].Vertex)
	rows := make([]Row, len(found))
	for i := range found {
		q.shape(&rows[i], &found[i], &ends[0], &ends[1])
	}
	return rows, err
}
