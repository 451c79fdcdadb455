package graph_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
)

// A thousandth of a degree of latitude.
const metresPerStep = 111.19508

// town is a two-way street running north from 7.4 E, 43.7 N, with a dead end
// that cannot be left, a pier 80 m to the east and an islet 8 km to the east.
func town(t *testing.T) (*graph.Graph, *graph.Locator) {
	b := graph.Builder{Geographic: true}
	for i := range 20 {
		b.AddVertex(fmt.Sprint(i), 7.4, 43.7+float64(i)/1000)
		if i > 0 {
			b.AddEdge(fmt.Sprint(i-1), fmt.Sprint(i), 1)
			b.AddEdge(fmt.Sprint(i), fmt.Sprint(i-1), 1)
		}
	}
	b.AddVertex("dead end", 7.399, 43.705)
	b.AddEdge("5", "dead end", 1)
	b.AddVertex("pier", 7.401, 43.71)
	b.AddVertex("islet", 7.5, 43.7)
	b.AddEdge("nowhere", "0", 1)
	return locate(t, &b)
}

func locate(t *testing.T, b *graph.Builder) (*graph.Graph, *graph.Locator) {
	g := build(t, b)
	l, err := graph.NewLocator(g)
	require.NoError(t, err)
	return g, l
}

func TestSnapPrefersTheMainComponentNearby(t *testing.T) {
	g, l := town(t)
	for want, point := range map[string][]float64{
		"3": {7.4, 43.7032}, "5": {7.399, 43.705}, "10": {7.401, 43.71}, "islet": {7.5001, 43.7},
	} {
		snap, err := l.Snap(point...)
		require.NoError(t, err)
		assert.Equal(t, want, g.ID(snap.Vertex))
	}
}

func TestNearestListsIslandsTooInMetres(t *testing.T) {
	g, l := town(t)
	found, err := l.Nearest(2, 7.401, 43.7101)
	require.NoError(t, err)
	assert.Equal(t, []string{"pier", "10"}, []string{g.ID(found[0].Vertex), g.ID(found[1].Vertex)})
	assert.InDelta(t, metresPerStep/10, found[0].Distance, 1e-4)

	found, err = l.Nearest(math.MaxInt, 7.4, 43.7)
	require.NoError(t, err)
	assert.Len(t, found, g.NumVertices()-1, "one vertex has no coordinates")
}

func TestSnapRefusesAFarPoint(t *testing.T) {
	_, l := town(t)
	_, err := l.Snap(7.4, 43.6)
	require.ErrorIs(t, err, graph.ErrTooFar)
	assert.EqualError(t, err, "point [7.4 43.6] is too far from the graph: the nearest vertex is 11120 m away, and the limit is 2000 m")
	_, err = l.Snap(43.7, 7.4)
	assert.ErrorContains(t, err, "look swapped")
	_, err = l.Snap(367.4, 43.7)
	assert.ErrorContains(t, err, "not a longitude and a latitude")
}

func TestSnapRefusesAMalformedPoint(t *testing.T) {
	_, l := town(t)
	for _, point := range [][]float64{{}, {7.4}, {7.4, 43.7, 0}, {math.NaN(), 43.7}, {7.4, math.Inf(1)}} {
		_, err := l.Snap(point...)
		assert.Error(t, err, point)
	}
	_, err := l.Nearest(0, 7.4, 43.7)
	assert.ErrorContains(t, err, "at least 1")
}

func TestSnapCrossesTheDateLine(t *testing.T) {
	b := graph.Builder{Geographic: true, Undirected: true}
	b.AddVertex("west", 179.99, -16.8)
	b.AddVertex("east", -179.9999, -16.8)
	b.AddEdge("west", "east", 1)
	g, l := locate(t, &b)
	snap, err := l.Snap(179.9999, -16.8)
	require.NoError(t, err)
	assert.Equal(t, "east", g.ID(snap.Vertex))
	_, err = l.Snap(-16.8, 179.99)
	assert.ErrorContains(t, err, "look swapped")
}

func TestSnapUsesTheUnitOfPlainCoordinates(t *testing.T) {
	var b graph.Builder
	b.AddVertex("a", 0, 0, 0)
	b.AddVertex("b", 100, 0, 0)
	b.AddEdge("a", "b", 1)
	g, l := locate(t, &b)
	snap, err := l.Snap(100, 3, 4)
	require.NoError(t, err)
	assert.Equal(t, "b", g.ID(snap.Vertex))
	assert.Equal(t, 5.0, snap.Distance)
	_, err = l.Snap(1e300, 0, 0)
	assert.ErrorIs(t, err, graph.ErrTooFar)
}

func TestLocatorNeedsCoordinates(t *testing.T) {
	var b graph.Builder
	b.AddEdge("a", "b", 1)
	_, err := graph.NewLocator(build(t, &b))
	assert.ErrorIs(t, err, graph.ErrNoCoordinates)
}

func TestSnapToEdgeFollowsClosuresAndAdditions(t *testing.T) {
	b := graph.Builder{Undirected: true}
	b.AddVertex("a", 0, 0)
	b.AddVertex("b", 10, 0)
	b.AddVertex("c", 10, 10)
	b.AddEdge("a", "b", 1)
	b.AddEdge("b", "c", 1)
	g, l := locate(t, &b)
	a, _ := g.Vertex("a")
	closed, err := g.Apply(graph.CloseVertex(a))
	require.NoError(t, err)
	grown, err := g.Apply(graph.AddVertex("d", 0, 3), graph.AddVertex("e", 8, 3), graph.AddEdge("d", "e", 1))
	require.NoError(t, err)

	for _, c := range []struct {
		version *graph.Graph
		nearer  string
		foot    []float64
	}{{g, "a", []float64{4, 0}}, {closed, "b", []float64{10, 2}}, {grown, "d", []float64{4, 3}}} {
		snap, err := l.SnapToEdge(c.version, 4, 2)
		require.NoError(t, err)
		assert.Equal(t, c.nearer, c.version.ID(snap.Vertex))
		assert.Equal(t, c.foot, c.version.Coordinates(snap.Vertex))
	}
	atVertex, err := l.SnapToEdge(g, -1, -1)
	require.NoError(t, err)
	assert.Equal(t, a, atVertex.Vertex)
	other, _ := town(t)
	_, err = l.SnapToEdge(other, 4, 2)
	assert.ErrorContains(t, err, "needs a version of the locator's graph")
}
