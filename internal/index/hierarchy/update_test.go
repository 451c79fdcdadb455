package hierarchy_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func TestEveryVersionKeepsItsOwnAnswers(t *testing.T) {
	repairs := 0
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		versions := []*hierarchy.Index{x}
		for _, changes := range []int{1, 1, 2, 5, 1, 300, 3, 1} {
			s.graph = s.changed(t, changes)
			// Any older version will do, and others may have come from it before.
			base := versions[max(len(versions)-1-s.IntN(2), 0)]
			if _, ok := base.Repair(t.Context(), s.graph); ok {
				repairs++
			}
			next, err := base.Update(t.Context(), s.graph, team)
			require.NoError(t, err)
			versions = append(versions, next)
			checkPairs(t, next, team, s.ends(2), s.ends(8))
			checkPairs(t, base, team, s.ends(1), s.ends(8))
		}
		checkTree(t, versions[len(versions)-1], team, s.set(1), true)
	})
	assert.Greater(t, repairs, 4**samples, "most small changes are repaired")
}

func TestQueriesRunOnWhileLaterVersionsAreMade(t *testing.T) {
	s, team := newSample(t, 21, 70), newTeam(t, 4)
	x := buildIndex(t, s.graph, team)
	var queries errgroup.Group
	for range 12 {
		version, source, targets := x, s.set(1), s.ends(50)
		out := solver.NewAnswers(targets.Len(), everyDetail[3])
		queries.Go(func() error {
			return version.Solver(team, everyDetail[3]).Nearest(t.Context(), source, targets, targets.Len(), out)
		})
		defer func() {
			ways := dijkstra(version.Graph(), source, false)
			for i := range targets.Len() {
				checkAnswer(t, version.Graph(), source, targets.At(i), arrive(ways, targets.At(i)), out, i)
			}
		}()
		s.graph = s.changed(t, 2)
		var err error
		x, err = x.Update(t.Context(), s.graph, team)
		require.NoError(t, err)
	}
	require.NoError(t, queries.Wait())
}

func TestWeightsThatOutgrowNarrowLanesStayExact(t *testing.T) {
	g := finish(t, gen.HardGraphs()[0].Make(200, 1)) // A path, so no way leads round the change.
	x := buildIndex(t, g, pool.Team{})
	require.True(t, x.Narrow())
	s := newSample(t, 0, 1)
	for _, weight := range []float64{0.25, 1<<31 - 2, 1 << 32, 1 << 50} {
		next, err := g.Apply(t.Context(), []layout.Change{{Tail: g.Index[99], Head: g.Index[100], Weight: weight}})
		require.NoError(t, err)
		wide, err := x.Update(t.Context(), next, pool.Team{})
		require.NoError(t, err)
		assert.False(t, wide.Narrow())
		s.graph = next
		checkPairs(t, wide, pool.Team{}, s.ends(10), s.ends(10))
	}
}

func TestAnIndexIsNotUpdatedToAnotherGraph(t *testing.T) {
	x := buildIndex(t, newSample(t, 0, 9).graph, pool.Team{})
	_, err := x.Update(t.Context(), newSample(t, 0, 9).graph, pool.Team{})
	assert.ErrorIs(t, err, hierarchy.ErrOtherTopology)
}
