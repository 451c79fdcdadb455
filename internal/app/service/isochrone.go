package service

import (
	"context"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Isochrones returns the area within each limit of the nearest source. It may move a
// source off an island, in place.
func (q *Query) Isochrones(ctx context.Context, sources []Place, limits []float64) ([]pipeline.Isochrone, error) {
	q.connectRoots(sources)
	return q.Engine.Isochrones(ctx, Vertices(sources), limits, q.options()...)
}
