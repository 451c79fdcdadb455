package verify_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/internal/tools/verify"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func TestRightDistancesThatAreNotTheBestAreCaught(t *testing.T) {
	var builder graph.Builder
	builder.AddEdge("a", "b", 1)
	builder.AddEdge("b", "c", 2)
	g, err := builder.Build()
	require.NoError(t, err)
	var v []graph.Vertex
	for vertex := range g.Vertices() {
		v = append(v, vertex)
	}
	answer := func(from, to int, distance float64) pipeline.Result {
		return pipeline.Result{Source: v[from], Target: v[to], Distance: distance, Status: pipeline.OK}
	}
	trip := func(leg pipeline.Result) pipeline.Trip {
		return pipeline.Trip{Distance: leg.Distance, Legs: []pipeline.Result{leg}}
	}
	tree := func(last pipeline.Result) func(graph.Vertex) pipeline.Result {
		answers := map[graph.Vertex]pipeline.Result{v[0]: answer(0, 0, 0), v[1]: answer(1, 1, 0), v[2]: last}
		return func(target graph.Vertex) pipeline.Result { return answers[target] }
	}
	c, stops := verify.New(g, math.Inf(1)), [][]graph.Vertex{v[:1], v[1:]}

	assert.NoError(t, c.Trip(stops, trip(answer(0, 1, 1))))
	assert.ErrorIs(t, c.Trip(stops, trip(answer(0, 1, 0.5))), oracle.ErrMismatch)
	assert.ErrorIs(t, c.Trip(stops, trip(answer(0, 2, 3))), oracle.ErrMismatch)

	assert.NoError(t, c.Nearest(v[0], v[1:], 1, []pipeline.Result{answer(0, 1, 1)}))
	assert.ErrorIs(t, c.Nearest(v[0], v[1:], 1, []pipeline.Result{answer(0, 2, 3)}), oracle.ErrMismatch)
	assert.ErrorIs(t, c.Nearest(v[0], v[1:], 2, []pipeline.Result{answer(0, 1, 1)}), oracle.ErrMismatch)

	assert.NoError(t, c.Tree(t.Context(), v[:2], tree(answer(1, 2, 2))))
	assert.ErrorIs(t, c.Tree(t.Context(), v[:2], tree(answer(0, 2, 3))), oracle.ErrMismatch)
	missing := pipeline.Result{Source: v[0], Target: v[2], Distance: math.Inf(1), Status: pipeline.OverMaxCost}
	assert.ErrorIs(t, c.Tree(t.Context(), v[:2], tree(missing)), oracle.ErrMismatch)
	assert.NoError(t, verify.New(g, 1.5).Tree(t.Context(), v[:2], tree(missing)))
}
