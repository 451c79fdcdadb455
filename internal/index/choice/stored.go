package choice

import (
	"cmp"
	"context"
	"errors"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/index/labels"
)

var errOtherGraph = errors.New("it is of other edges or weights")

// stored returns the index that came with g from a snapshot, or nil if none did. The
// error says why one that did come cannot be used.
func stored(ctx context.Context, g *layout.Graph, team pool.Team) (*built, error) {
	if len(g.StoredIndex) == 0 {
		return nil, nil
	}
	contracted, hierarchyErr := hierarchy.Stored(ctx, g, team)
	if contracted != nil {
		return ofHierarchy(contracted), nil
	}
	labelled, labelsErr := labels.Stored(ctx, g, team)
	if labelled != nil {
		return &built{kind: labelsKind, graph: g, labels: labelled}, nil
	}
	return nil, cmp.Or(hierarchyErr, labelsErr, errOtherGraph)
}

// Sections returns an index of the engine's graph in the form that a snapshot
// stores, and builds it if need be. Under Auto it returns nil if no index suits the
// graph, or if the graph is so small that its searches are never worth sparing.
func (s *Solver) Sections(ctx context.Context) (index.Sections, error) {
	const longList = 100 // searches of the whole graph
	mode := s.config.Mode
	if mode == Never || mode == Auto && longList*treeCost(s.layout) < minSaving {
		return nil, nil
	}
	for !s.keeper.holding().answers(s.layout) {
		candidates, refusals := s.keeper.candidates(s.layout, s.buildBytes(), mode == Always)
		err := noIndex(refusals)
		if len(candidates) > 0 && candidates[0].kind != landmarksKind {
			err = s.place(ctx, s.order(candidates[0], s.layout, false))
		}
		if mode == Auto && errors.Is(err, ErrNoIndex) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
	}
	held := s.keeper.holding()
	if held.kind == labelsKind {
		return held.labels.Sections(), nil
	}
	return held.hierarchy.Sections(), nil
}
