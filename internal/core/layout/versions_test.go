package layout_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

// grow adds random vertices and edges to both the model and the graph.
func (m model) grow(t *rapid.T, g *layout.Graph, r *rand.Rand) (model, *layout.Graph) {
	var changes []layout.Change
	for range r.IntN(3) {
		add := &layout.Addition{Source: strconv.Itoa(m.n)}
		if g.Geometry.Dims > 0 {
			add.Coordinates = []float64{r.Float64(), r.Float64()}
		}
		changes = append(changes, layout.Change{Add: add})
		m.n++
	}
	m.edges = slices.Clone(m.edges)
	weight := weightKinds[r.IntN(len(weightKinds))]
	for range r.IntN(5) {
		e := layout.Edge{Tail: r.Uint32N(uint32(m.n)), Head: r.Uint32N(uint32(m.n)), ID: uint32(len(m.edges) + 1), Weight: weight(r)}
		add := &layout.Addition{IsEdge: true, Source: strconv.Itoa(int(e.Tail)), Target: strconv.Itoa(int(e.Head))}
		changes = append(changes, layout.Change{Add: add, Weight: e.Weight})
		m.edges = append(m.edges, e)
	}
	next, err := g.Apply(context.Background(), changes)
	require.NoError(t, err)
	return m, next
}

func weightsOf(g *layout.Graph) []float64 {
	weights := make([]float64, g.Topology.Arcs())
	g.Metric.Fill(weights)
	return weights
}

func TestAGrownGraphKeepsItsChangesAndPassesItsCheck(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 200)
		for range 3 {
			m, g = m.change(t, g, r, []int{0, 3, 300}[r.IntN(3)])
			grown, next := m.grow(t, g, r)
			grown.requireSame(t, next)
			m.requireSame(t, g)
			require.NoError(t, next.Restored().Check())
			m, g = grown, next
		}
		out := g.Topology.Out
		for arc, weight := range weightsOf(g) {
			require.Equal(t, m.edges[out.Edges[arc]-1].Weight, weight)
		}
	})
}

func TestAnyTwoVersionsAreComparedByTheirWeights(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, g, r := drawGraph(t, 100)
		m, common := m.change(t, g, r, r.IntN(50))
		_, a := m.change(t, common, r, r.IntN(3))
		_, b := m.change(t, common, r, r.IntN(3))
		require.Same(t, g.Topology, a.Topology)
		for _, old := range []*layout.Graph{g, common, b} {
			var want []metric.Difference
			atLeast, oldWeights := true, weightsOf(old)
			for arc, weight := range weightsOf(a) {
				if weight != oldWeights[arc] {
					want = append(want, metric.Difference{Arc: uint32(arc), Old: oldWeights[arc], New: weight})
				}
				atLeast = atLeast && weight >= oldWeights[arc]
			}
			require.Equal(t, want, slices.Collect(a.Metric.Diff(old.Metric)))
			require.Equal(t, atLeast, a.Metric.AtLeast(old.Metric))
			require.Equal(t, want == nil, a.Metric.Equal(old.Metric))
		}
	})
}

func TestAVersionDoesNotDependOnHowItCameAbout(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, loaded, r := drawGraph(t, 100)
		g := loaded
		for range 3 {
			m, g = m.change(t, g, r, []int{1, 5, 300}[r.IntN(3)])
		}
		direct, err := loaded.Apply(context.Background(), g.Changes())
		require.NoError(t, err)
		require.True(t, direct.Metric.Equal(g.Metric))
		require.Equal(t, g.Changes(), direct.Changes())
		require.Equal(t, g.Profile, direct.Profile)
		require.Equal(t, g.Geometry.Scale, direct.Geometry.Scale)
		require.Equal(t, g.Symmetric, direct.Symmetric)

		undo := g.Changes()
		for i := range undo {
			undo[i].Restore = true
		}
		undone, err := g.Apply(context.Background(), undo)
		require.NoError(t, err)
		require.Equal(t, loaded, undone)
	})
}

func TestAnUndoneChangeLeavesThePatch(t *testing.T) {
	g := built(t, gen.Road(30, 1))
	edges := g.EdgeList()
	kept, undone := edges[0], edges[500]
	g, err := g.Apply(t.Context(), []layout.Change{
		{Tail: kept.Tail, Head: kept.Head, Weight: math.Inf(1)},
		{Tail: undone.Tail, Head: undone.Head, Weight: 0.5},
	})
	require.NoError(t, err)
	require.True(t, g.Profile.Weights.Fractional)
	g, err = g.Apply(t.Context(), []layout.Change{{Tail: undone.Tail, Head: undone.Head, Weight: undone.Weight}})
	require.NoError(t, err)
	require.False(t, g.Profile.Weights.Fractional)
	require.Nil(t, g.Out.Patch.Row(undone.Tail))
	require.NotNil(t, g.Out.Patch.Row(kept.Tail))
}
