package hierarchy_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

// obstructed returns the version in which some edges of a path are closed or dearer.
func (s *sample) obstructed(t *testing.T, path *solver.Path) *layout.Graph {
	var changes []layout.Change
	from := path.Start
	for _, hop := range path.Hops {
		c := layout.Change{Tail: from, Head: hop.Vertex, Edge: hop.Edge, Weight: infinity}
		if s.IntN(2) == 0 {
			c.Weight = step(t, s.graph, way{}, from, hop, false).weight + s.weight(s.Rand)
		}
		if s.IntN(len(path.Hops)) < 4 {
			changes = append(changes, c)
		}
		from = hop.Vertex
	}
	next, err := s.graph.Apply(t.Context(), changes)
	require.NoError(t, err)
	return next
}

func TestADetourIsTheShortestWayRoundDearerEdges(t *testing.T) {
	detours := 0
	eachSample(t, 35, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		s.graph = s.changed(t, s.IntN(3))
		x, err := x.Update(t.Context(), s.graph, team)
		require.NoError(t, err)
		options := everyDetail[3]
		for range 20 {
			sources, targets, out := s.ends(1), s.ends(1), solver.NewAnswers(1, options)
			require.NoError(t, x.Solver(team, options).Pairs(t.Context(), sources, targets, out, nil))
			g := s.graph
			if out.Paths[0] != nil {
				g = s.obstructed(t, out.Paths[0])
			}
			_, err := x.Detour(t.Context(), g, sources.At(0), targets.At(0), options, out)
			if errors.Is(err, hierarchy.ErrNoDetour) { // The weights have outgrown the lanes.
				continue
			}
			require.NoError(t, err)
			detours++
			same(t, arrive(dijkstra(g, sources.At(0), false), targets.At(0)).weight, out.Distances[0], "the distance")
			require.Equal(t, out.Distances[0] == infinity, out.Paths[0] == nil)
			if out.Paths[0] != nil {
				got := follow(t, g, sources.At(0), targets.At(0), out.Paths[0])
				same(t, got.weight, out.Distances[0], "the distance beside the path")
				same(t, got.length, out.Lengths[0], "the length beside the path")
			}
		}
	})
	assert.Greater(t, detours, 18**samples)
}

func TestADetourRefusesAVersionWithACheaperEdge(t *testing.T) {
	s := newSample(t, 0, 20)
	x, out := buildIndex(t, s.graph, pool.Team{}), s.graph.Topology.Out
	cheaper, err := s.graph.Apply(t.Context(), []layout.Change{{Tail: s.graph.Topology.Tail(0), Head: out.Heads[0]}})
	require.NoError(t, err)
	_, err = x.Detour(t.Context(), cheaper, s.set(1), s.set(1), everyDetail[0], solver.NewAnswers(1, everyDetail[0]))
	assert.ErrorIs(t, err, hierarchy.ErrNoDetour)
}
