package hierarchy_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func sampleOf(g *layout.Graph) *sample {
	return &sample{Rand: rand.New(rand.NewPCG(3, 4)), graph: g}
}

func TestHardGraphsAreIndexed(t *testing.T) {
	team := newTeam(t, 2)
	for _, hard := range gen.HardGraphs() {
		t.Run(hard.Name, func(t *testing.T) {
			s := sampleOf(finish(t, hard.Make(1500, 1)))
			var sources, targets solver.Ends
			for range 4 {
				sources.Add(solver.Seed{Vertex: uint32(s.IntN(s.graph.Vertices))})
				targets.Add(solver.Seed{Vertex: uint32(s.IntN(s.graph.Vertices))})
			}
			checkPairs(t, buildIndex(t, s.graph, team), team, &sources, &targets)
		})
	}
}

func TestGraphsWithoutEdgesAreIndexed(t *testing.T) {
	for vertices := range 3 {
		d := &build.Draft{Directed: true}
		d.Names.Declare(0, vertices)
		s := sampleOf(finish(t, d))
		x := buildIndex(t, s.graph, pool.Team{})
		var ends solver.Ends
		ends.Add(s.set(1)...)
		ends.Add(s.set(2)...)
		checkPairs(t, x, pool.Team{}, &ends, &ends)
		checkTree(t, x, pool.Team{}, ends.At(0), false)
	}
}

func TestAGraphOfManyCellsGetsOneIndexFromAnyTeam(t *testing.T) {
	s, team := sampleOf(finish(t, gen.Road(150, 1))), newTeam(t, 4)
	x := buildIndex(t, s.graph, team)
	assert.True(t, assert.ObjectsAreEqual(buildIndex(t, s.graph, pool.Team{}).Sections(), x.Sections()))
	checkPairs(t, x, team, s.ends(3), s.ends(30))
	checkTree(t, x, team, s.set(2), false)
}

func randomGraph(vertices, edges int) *build.Draft {
	random := rand.New(rand.NewPCG(5, 6))
	d := &build.Draft{}
	d.Names.Declare(0, vertices)
	for range edges {
		d.Add(uint32(random.IntN(vertices)), uint32(random.IntN(vertices)), 1)
	}
	return d
}

func TestGraphsWithoutSmallSeparatorsAreRefused(t *testing.T) {
	for name, d := range map[string]*build.Draft{"hubs": gen.RMAT(15, 8, 1), "expander": randomGraph(20000, 60000)} {
		_, err := hierarchy.Build(t.Context(), finish(t, d), pool.Team{}, index.Budget{})
		assert.ErrorIs(t, err, index.ErrUnsuitable, name)
		assert.NotErrorIs(t, err, index.ErrTooSlow, name)
	}
}

func TestABuildKeepsToItsBudget(t *testing.T) {
	g := finish(t, gen.Road(100, 1))
	size := buildIndex(t, g, pool.Team{}).Bytes()
	_, err := hierarchy.Build(t.Context(), g, pool.Team{}, index.Budget{Bytes: size})
	assert.ErrorIs(t, err, index.ErrTooLarge)
	_, err = hierarchy.Build(t.Context(), g, pool.Team{}, index.Budget{Time: time.Nanosecond})
	assert.ErrorIs(t, err, index.ErrTooSlow)

	var reports []float64
	report := func(done float64) { reports = append(reports, done) }
	_, err = hierarchy.Build(t.Context(), g, pool.Team{}, index.Budget{Bytes: 2 * size, Time: time.Hour, Progress: report})
	require.NoError(t, err)
	assert.True(t, slices.IsSorted(reports))
	assert.Equal(t, 1.0, reports[len(reports)-1])
}

func TestABuildStopsAtAnyStepWhenCancelled(t *testing.T) {
	g := finish(t, gen.Road(60, 1))
	for _, share := range []float64{0, 0.4, 0.6} {
		ctx, cancel := context.WithCancel(t.Context())
		last := 0.0
		_, err := hierarchy.Build(ctx, g, pool.Team{}, index.Budget{Progress: func(done float64) {
			last = done
			if done > share {
				cancel()
			}
		}})
		cancel()
		assert.ErrorIs(t, err, context.Canceled)
		assert.Less(t, last, 1.0)
	}
}

func TestAMeshIsEstimatedDearerThanAPathOfItsSize(t *testing.T) {
	hard := gen.HardGraphs()
	path, grid := finish(t, hard[0].Make(10000, 1)), finish(t, hard[3].Make(10000, 1))
	assert.Greater(t, hierarchy.Estimate(grid), 2*hierarchy.Estimate(path))
	assert.Greater(t, buildIndex(t, grid, pool.Team{}).Costs().Pair, buildIndex(t, path, pool.Team{}).Costs().Pair)
}

func TestTheHierarchyOfALongPathIsLow(t *testing.T) {
	assert.Less(t, buildIndex(t, finish(t, gen.HardGraphs()[0].Make(30000, 1)), pool.Team{}).Shape().Height, 50)
}
