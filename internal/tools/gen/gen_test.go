package gen_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func TestTheSeedDecidesTheGraph(t *testing.T) {
	for name, generate := range map[string]func(uint64) *build.Draft{
		"road": func(seed uint64) *build.Draft { return gen.Road(30, seed) },
		"rmat": func(seed uint64) *build.Draft { return gen.RMAT(10, 16, seed) },
		"knn":  func(seed uint64) *build.Draft { return gen.KNN(2000, 3, 4, seed) },
	} {
		assert.Equal(t, generate(1), generate(1), name)
		assert.NotEqual(t, generate(1).Weights, generate(2).Weights, name)
	}
}

func TestRoadKeepsTwoThirdsOfAGrid(t *testing.T) {
	g, err := gen.Road(200, 1).Build(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 40000, g.Vertices)
	assert.InEpsilon(t, 0.66*2*200*199, g.Edges, 0.01)
	assert.Greater(t, g.ComponentSize(0), 38000)
	assert.False(t, g.Profile.Weights.Fractional)
	assert.InDelta(t, 1, g.Geometry.Scale, 0.001)
	assert.InDelta(t, 1.1, g.Geometry.Stretch, 0.005)
}

func TestRMATHasScatteredHubs(t *testing.T) {
	d := gen.RMAT(12, 16, 1)
	degrees := make([]int, 1<<12)
	for _, v := range slices.Concat(d.Tails, d.Heads) {
		degrees[v]++
	}
	assert.InEpsilon(t, 2*65536*0.0371, slices.Max(degrees), 0.05) // 0.76^12 of the ends
	assert.Less(t, degrees[0], slices.Max(degrees))
	assert.GreaterOrEqual(t, slices.Min(d.Weights), 1.0)
	assert.InDelta(t, 1<<18-50, slices.Max(d.Weights), 50)
}

func TestKNNGivesEachVertexAtLeastKArcs(t *testing.T) {
	g, err := gen.KNN(1000, 5, 3, 1).Build(t.Context())
	require.NoError(t, err)
	for v := range g.Vertices {
		require.GreaterOrEqual(t, g.Out.Offsets[v+1]-g.Out.Offsets[v], uint32(3))
	}
	assert.InDelta(t, 1, g.Geometry.Quality(), 1e-9)
}
