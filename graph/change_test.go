package graph_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
)

// street returns the undirected path 1 - 2 - 30, on the Earth, and its vertices.
func street(t *testing.T) (*graph.Graph, []graph.Vertex) {
	b := graph.Builder{Undirected: true, Geographic: true}
	b.AddVertex("1", 7.41, 43.73)
	b.AddVertex("2", 7.42, 43.73)
	b.AddVertex("30", 7.43, 43.73)
	b.AddEdge("1", "2", 10)
	b.AddEdge("2", "30", 20)
	g := build(t, &b)
	return g, slices.Collect(g.Vertices())
}

func changed(t *testing.T, g *graph.Graph, changes ...graph.Change) *graph.Graph {
	t.Helper()
	next, err := g.Apply(changes...)
	require.NoError(t, err)
	return next
}

func weightsAt(g *graph.Graph, v graph.Vertex) []float64 {
	var weights []float64
	for arc := range g.Arcs(v) {
		weights = append(weights, arc.Weight)
	}
	return weights
}

func TestOpeningAVertexUndoesOnlyItsOwnClosure(t *testing.T) {
	g, v := street(t)
	g = changed(t, g, graph.SetWeight(v[0], v[1], 15), graph.CloseVertex(v[1]), graph.CloseVertex(v[2]))
	assert.Empty(t, weightsAt(g, v[1]))

	g = changed(t, g, graph.RestoreVertex(v[1]))
	assert.Equal(t, []float64{15}, weightsAt(g, v[1]))
	assert.Equal(t, []graph.Difference{
		{Kind: graph.VertexClosed, Source: "30"},
		{Kind: graph.EdgeReweighted, Source: "1", Target: "2", Edge: 1, Weight: 15},
	}, g.Differences())

	g = changed(t, g, graph.RestoreVertex(v[2]), graph.RestoreEdge(v[1], v[0]))
	assert.Equal(t, []float64{10, 20}, weightsAt(g, v[1]))
	assert.Empty(t, g.Differences())
}

func TestAChangeCoversOnlyTheEdgesAddedBeforeIt(t *testing.T) {
	g, v := street(t)
	next := changed(t, g, graph.AddEdge("1", "2", 3), graph.CloseEdge(v[0], v[1]), graph.AddEdge("2", "1", 4))
	assert.Equal(t, []float64{4}, weightsAt(next, v[0]))
	assert.Equal(t, []float64{3, 4, 10}, weightsAt(changed(t, next, graph.RestoreEdge(v[0], v[1])), v[0]))

	_, err := g.Apply(graph.CloseEdge(v[0], v[2]), graph.AddEdge("1", "30", 1))
	require.ErrorIs(t, err, graph.ErrUnknownEdge)
}

func TestAddedVerticesTakeTheirPlaceAmongTheIDs(t *testing.T) {
	g, _ := street(t)
	for _, step := range []struct{ added, want []string }{
		{[]string{"4", "-1"}, []string{"-1", "1", "2", "4", "30"}},
		{[]string{"pier", "100"}, []string{"-1", "1", "100", "2", "30", "4", "pier"}},
		{[]string{"3"}, []string{"-1", "1", "100", "2", "3", "30", "4", "pier"}},
	} {
		var changes []graph.Change
		for _, id := range step.added {
			changes = append(changes, graph.AddVertex(id, 7.4, 43.7))
		}
		g = changed(t, g, changes...)
		var got []string
		for v := range g.Vertices() {
			found, err := g.Vertex(g.ID(v))
			require.NoError(t, err)
			require.Equal(t, v, found)
			got = append(got, g.ID(v))
		}
		assert.Equal(t, step.want, got)
		assert.Equal(t, len(got)-2, g.Info().Components)
	}
}

func TestABadAdditionNamesItsCause(t *testing.T) {
	g, v := street(t)
	for want, change := range map[string]graph.Change{
		"is negative":                       graph.AddEdge("1", "new", -1),
		"id is empty":                       graph.AddEdge("1", "", 1),
		"cannot be moved":                   graph.AddVertex("1", 7, 43),
		"has 3 coordinates":                 graph.AddVertex("new", 1, 2, 3),
		"is not a longitude and a latitude": graph.AddVertex("new", 7, 100),
		"are not finite":                    graph.AddVertex("new", 7, math.NaN()),
		"length -2":                         graph.AddEdge("1", "2", 1).WithLength(-2),
		"only for AddEdge":                  graph.SetWeight(v[0], v[1], 1).WithLength(2),
		"cannot narrow an addition":         graph.AddEdge("1", "2", 1).OnlyEdge(1),
	} {
		_, err := g.Apply(graph.AddVertex("1", 7.41, 43.73), change)
		require.ErrorContains(t, err, "change 2: ")
		require.ErrorContains(t, err, want)
	}
}
