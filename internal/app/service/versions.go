package service

import (
	"context"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
	"github.com/ppsp-pipe/ppsp/internal/road/selection"
)

// locators find points, streets and areas in all the versions that have one topology.
// They see the graph as it was loaded and added to, so no closure moves a point.
type locators struct {
	topology *topology.Topology
	snapper  *snapper
	finder   *selection.Finder
}

func newLocators(g *graph.Graph) *locators {
	restored := layout.Of(g).Restored()
	return &locators{restored.Topology, newSnapper(restored), selection.NewFinder(restored)}
}

// grown returns the locators for a version that has added to the graph of l.
func (l *locators) grown(g *graph.Graph) *locators {
	grown := newLocators(g)
	grown.snapper = l.snapper // It indexes the additions by themselves.
	return grown
}

// Begin returns a query on the current version of the graph, which it keeps.
func (s *Service) Begin() *Query {
	s.following.Lock()
	defer s.following.Unlock()
	version := s.live.Current()
	if layout.Of(version.Graph).Topology != s.locators.topology {
		s.locators = s.locators.grown(version.Graph)
	}
	return &Query{Graph: version.Graph, Version: version.Number, Engine: s.Engine, Snapping: s.Snapping, locators: s.locators}
}

// Update makes the changes that edit applies to its query hold for all later queries,
// and returns the number of the version that has them. If edit fails, none does.
func (s *Service) Update(ctx context.Context, edit func(*Query) error) (version uint64, err error) {
	made, err := s.live.Update(ctx, func(draft *live.Draft) error {
		q := s.Begin()
		q.edits.draft = draft
		return edit(q)
	})
	return made.Number, err
}
