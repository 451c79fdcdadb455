package tests

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// randomRoads adds edges at junctions, in mid-street and to new vertices, one way or both.
func randomRoads(random *rand.Rand, g *graph.Graph) []graph.Change {
	vertices := slices.Collect(g.Vertices())
	var changes []graph.Change
	end := func() string {
		if random.IntN(4) > 0 {
			return g.ID(vertices[random.IntN(min(len(vertices), 10+random.IntN(40)))])
		}
		id := fmt.Sprint(-1 - len(vertices) - len(changes) - 100*g.NumEdges())
		changes = append(changes, graph.AddVertex(id, random.Float64(), random.Float64()))
		return id
	}
	for range 1 + random.IntN(3) {
		from, to := end(), end()
		changes = append(changes, graph.AddEdge(from, to, float64(random.IntN(20))).WithLength(random.Float64()))
		if random.IntN(2) == 0 {
			changes = append(changes, graph.AddEdge(to, from, float64(random.IntN(20))))
		}
	}
	return changes
}

func TestAGrowingGraphStillObeysItsRules(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 15))
			g := randomTown(t, random)
			if seed%3 == 0 {
				var err error
				g, err = pipeline.AddLandmarks(t.Context(), g, 2)
				require.NoError(t, err)
			}
			engine := engineOn(t, g, pipeline.WithIndex([]pipeline.IndexMode{pipeline.IndexNever, pipeline.IndexAlways}[seed%2]))
			for range 4 {
				for range 1 + random.IntN(2) {
					require.NoError(t, engine.Update(randomRoads(random, engine.Graph())...))
				}
				require.NoError(t, engine.Update(randomRoadworks(random, engine.Graph())...))
				askEverything(t, engine, random)
			}
		})
	}
}

func TestABridgePatchesTheRoutingGraphAndEndsAnIsland(t *testing.T) {
	const mainland, island = 50, 2
	d := build.Draft{Rules: &rules.Rules{UTurnDelay: 1}}
	d.Names.Declare(0, mainland+island)
	for v := range uint32(mainland) {
		d.Add(v, (v+1)%mainland, 1)
	}
	d.Add(mainland, mainland+1, 1)
	loaded, err := d.Build(t.Context())
	require.NoError(t, err)
	g := (*graph.Graph)(layout.Wrap(loaded))
	isStranded := func(g *graph.Graph) bool {
		islands, err := turns.IslandsOf(layout.Of(g))
		require.NoError(t, err)
		place := layout.Ref(vertexOf(t, g, "51"))
		require.Equal(t, islands.Stranded(place, true), islands.Stranded(place, false))
		return islands.Stranded(place, true)
	}
	require.True(t, isStranded(g))
	bridged := applied(t, g, graph.AddEdge("7", "50", 1))
	assert.False(t, isStranded(bridged))
	network, err := turns.New(layout.Of(bridged))
	require.NoError(t, err)
	assert.Positive(t, network.Routing.Metric.Changed(), "a patched graph has closed the turns that it replaced")
	assert.True(t, isStranded(g))
}
