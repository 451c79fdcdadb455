package choice

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/index/labels"
)

// stored returns the index that came with g from a snapshot, or nil. One that fails
// its check counts as none, since the search or a new build gives the same answers.
func stored(ctx context.Context, g *layout.Graph, team pool.Team) *built {
	if x, _ := hierarchy.Stored(ctx, g, team); x != nil {
		return ofHierarchy(x)
	}
	if x, _ := labels.Stored(ctx, g, team); x != nil {
		return &built{kind: labelsKind, graph: g, labels: x}
	}
	return nil
}
