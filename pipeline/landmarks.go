package pipeline

import (
	"context"
	"fmt"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	indexes "github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/landmarks"
)

// maxLandmarks bounds AddLandmarks.
const maxLandmarks = 64

// AddLandmarks returns a version of g with count landmarks, from 1 to 64, which
// guide A* on graphs with no coordinates or a poor straight-line bound. Each
// takes one SSSP and up to 8 bytes a vertex; twice that on a directed graph.
// They stay valid when edges close or weights rise, and a snapshot stores them.
// Of the options, those that set resources apply.
func AddLandmarks(ctx context.Context, g *graph.Graph, count int, options ...Option) (*graph.Graph, error) {
	if count < 1 || count > maxLandmarks {
		return nil, fmt.Errorf("%w: %d landmarks; the range is 1 to %d", ErrBadOption, count, maxLandmarks)
	}
	var given settings
	given.apply(options)
	e, err := New(g, WithWorkers(given.workers), WithShards(given.shards), WithMaxMemory(given.maxMemory))
	if err != nil {
		return nil, err
	}
	defer e.Close() //nolint:errcheck // It fails only while a query is stuck, and none is running.
	next := *layout.Of(g)
	if next.Vertices == 0 {
		return g, nil
	}
	config := e.driver.Defaults(e.defaults.workers)
	config.Shards, config.StrictMemory = e.defaults.shards, e.defaults.strictMemory
	next.Landmarks, err = landmarks.Build(ctx, layout.Of(g), count, e.driver, config, indexes.Budget{})
	if err != nil {
		return nil, err
	}
	return (*graph.Graph)(layout.Wrap(&next)), nil
}
