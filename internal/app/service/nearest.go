package service

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
)

// Nearest returns a row for each of the k vertices among the targets that are
// closest to the source, nearest first.
func (q *Query) Nearest(ctx context.Context, source Place, targets []Place, k int) ([]Row, error) {
	sources, targets := q.Connect([]Place{source}, targets)
	source = sources[0]
	found, err := q.Engine.Nearest(ctx, source.Vertex, Vertices(targets), k, q.options()...)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(found))
	target := firstAt(targets)
	for i := range found {
		q.shape(&rows[i], &found[i], &source, target[found[i].Target])
	}
	return rows, nil
}

// RowPerPlace repeats each row for all the targets at its vertex. Points that
// snap to one vertex stay apart, and a repeated id counts once.
func RowPerPlace(rows []Row, targets []Place) []Row {
	at := make(map[graph.Vertex][]Place, len(targets))
	for _, p := range targets {
		if p.IsPoint || !slices.Contains(at[p.Vertex], p) {
			at[p.Vertex] = append(at[p.Vertex], p)
		}
	}
	var all []Row
	for _, row := range rows {
		for _, target := range at[row.Target] {
			row.To = target
			all = append(all, row)
		}
	}
	return all
}
