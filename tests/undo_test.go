package tests

import (
	"context"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func applied(t *testing.T, g *graph.Graph, changes ...graph.Change) *graph.Graph {
	t.Helper()
	next, err := g.Apply(changes...)
	require.NoError(t, err)
	return next
}

func vertexOf(t *testing.T, g *graph.Graph, id string) graph.Vertex {
	t.Helper()
	v, err := g.Vertex(id)
	require.NoError(t, err)
	return v
}

// streets returns a square grid of two-way streets that are 10 long and weigh 10.
func streets(t *testing.T, side int) *graph.Graph {
	b := graph.Builder{Undirected: true}
	for v := range side * side {
		b.AddVertex(strconv.Itoa(v), float64(10*(v%side)), float64(10*(v/side)))
		if v%side > 0 {
			b.AddEdge(strconv.Itoa(v-1), strconv.Itoa(v), 10)
		}
		if v >= side {
			b.AddEdge(strconv.Itoa(v-side), strconv.Itoa(v), 10)
		}
	}
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

func engineOn(t *testing.T, g *graph.Graph, options ...pipeline.Option) *pipeline.Engine {
	e, err := pipeline.New(g, options...)
	require.NoError(t, err)
	t.Cleanup(func() { closeEngine(t, e) })
	return e
}

func TestAStarRecoversWhenAZeroWeightIsUndone(t *testing.T) {
	plain := streets(t, 60)
	withLandmarks, err := pipeline.AddLandmarks(t.Context(), plain, 4)
	require.NoError(t, err)
	for _, g := range []*graph.Graph{plain, withLandmarks} {
		e := engineOn(t, g, pipeline.WithAlgorithm(algorithms.AStar), pipeline.WithWorkers(1))
		scanned := func() int64 {
			var stats pipeline.Stats
			_, err := e.Route(t.Context(), vertexOf(t, g, "1800"), vertexOf(t, g, "1859"), pipeline.WithStats(&stats))
			require.NoError(t, err)
			return stats.VerticesScanned
		}
		u, v := vertexOf(t, g, "0"), vertexOf(t, g, "1")
		before := scanned()
		for _, undo := range []graph.Change{graph.SetWeight(u, v, 10), graph.RestoreEdge(u, v)} {
			require.NoError(t, e.Update(graph.SetWeight(u, v, 0)))
			assert.Greater(t, scanned(), 3*before)
			require.NoError(t, e.Update(undo))
			assert.Equal(t, before, scanned())
			assert.Equal(t, g.Info(), e.Graph().Info())
		}
	}
}

func TestAHeuristicIsUsedAgainOnceAClosureIsUndone(t *testing.T) {
	s := sample{n: 3, directed: true, edges: []edge{{0, 1, 2}, {1, 2, 1}, {0, 2, 10}}}.built(t)
	e := engineOn(t, s.graph, pipeline.WithHeuristic(newExactBound(s)), pipeline.WithAlgorithm(algorithms.AStar))
	u, v := s.vertices[0], s.vertices[1]
	for _, step := range []struct {
		change    graph.Change
		algorithm string
	}{
		{graph.CloseEdge(u, v), "astar"},
		{graph.SetWeight(u, v, 2), "astar"},
		{graph.SetWeight(u, v, 1), "et"},
		{graph.RestoreEdge(u, v), "astar"},
		{graph.AddEdge(s.graph.ID(u), s.graph.ID(v), 0), "et"},
	} {
		require.NoError(t, e.Update(step.change))
		var stats pipeline.Stats
		_, err := e.Route(t.Context(), u, s.vertices[2], pipeline.WithStats(&stats))
		require.NoError(t, err)
		assert.Equal(t, step.algorithm, stats.Algorithm)
	}
}

func TestAnAddedVertexIsOnlyInTheVersionsMadeFromItsOwn(t *testing.T) {
	old := streets(t, 3)
	pier, sibling := applied(t, old, graph.AddEdge("0", "pier", 5)), applied(t, old, graph.AddEdge("0", "tower", 7))
	e := engineOn(t, old)
	from, to := vertexOf(t, old, "1"), vertexOf(t, pier, "pier")
	r, err := e.Route(t.Context(), from, to, pipeline.WithGraph(applied(t, pier, graph.AddVertex("buoy"))))
	require.NoError(t, err)
	assert.Equal(t, 15.0, r.Distance)
	for _, other := range []*graph.Graph{old, sibling} {
		_, err = e.Route(t.Context(), from, to, pipeline.WithGraph(other))
		require.ErrorIs(t, err, graph.ErrUnknownVertex)
		_, err = other.Apply(graph.CloseVertex(to))
		require.ErrorContains(t, err, "added to another version")
		_, err = other.Vertex("pier")
		require.ErrorIs(t, err, graph.ErrUnknownVertex)
		assert.Empty(t, other.ID(to))
	}
}

func TestAnEngineFollowsAGraphThatGrowsManyTimesOver(t *testing.T) {
	const added = 40_000
	g := streets(t, 3)
	e := engineOn(t, g, pipeline.WithShards(2))
	start := vertexOf(t, g, "0")
	_, err := e.SSSP(t.Context(), start)
	require.NoError(t, err)
	var road []graph.Change
	for v := 8; v < 8+added; v++ {
		road = append(road, graph.AddEdge(strconv.Itoa(v), strconv.Itoa(v+1), 1))
	}
	require.NoError(t, e.Update(road...))
	end := vertexOf(t, e.Graph(), strconv.Itoa(8+added))
	tree, err := e.SSSP(t.Context(), start)
	require.NoError(t, err)
	assert.Equal(t, 40.0+added, tree.To(end).Distance)
	r, err := e.Route(t.Context(), end, start)
	require.NoError(t, err)
	assert.Equal(t, 40.0+added, r.Distance)
}

// Made one by one, these changes would touch an arc over a billion times.
func TestRepeatedChangesAtAHubVisitEachArcOnce(t *testing.T) {
	const parallel, repeats = 80_000, 20_000
	var b graph.Builder
	for range parallel {
		b.AddEdge("hub", "rim", 1)
	}
	g, err := b.Build()
	require.NoError(t, err)
	hub, rim := vertexOf(t, g, "hub"), vertexOf(t, g, "rim")
	var changes []graph.Change
	for i := range repeats {
		changes = append(changes, graph.CloseVertex(hub), graph.CloseEdge(hub, rim), graph.SetWeight(hub, rim, 3).OnlyEdge(i+1))
	}
	var open []graph.Arc
	for arc := range applied(t, g, changes...).Arcs(hub) {
		open = append(open, arc)
	}
	assert.Equal(t, []graph.Arc{{Head: rim, Weight: 3, Edge: repeats}}, open)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = g.ApplyContext(ctx, changes...)
	require.ErrorIs(t, err, context.Canceled)
}
