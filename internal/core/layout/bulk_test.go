package layout_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// scatteredGraph returns a graph with coordinates and landmarks, loops and parallel edges.
func scatteredGraph(t *testing.T, r *rand.Rand, directed, mixed bool) *layout.Graph {
	const vertices = 5000 // more than one goroutine's range
	d := &build.Draft{Directed: directed, Origin: layout.Origin{Mixed: mixed}}
	for v := range vertices {
		d.SetCoords(d.Names.NumberSlot(int64(v)), r.Float64(), r.Float64())
	}
	for id := uint32(1); id <= 2*vertices; id++ {
		tail := r.Uint32N(vertices)
		head, weight := (tail+r.Uint32N(5))%vertices, float64(5+r.IntN(9))
		d.AddEdge(tail, head, weight, id)
		if mixed && tail != head && r.IntN(2) == 0 {
			d.AddEdge(head, tail, weight, id)
		}
	}
	g, err := d.Build(context.Background())
	require.NoError(t, err)
	distances := make([]float64, vertices)
	for v := range distances {
		distances[v] = float64(r.IntN(6)) // No two differ by more than an edge weighs.
	}
	g.Landmarks = layout.Landmarks{Count: 1, Width: 1, Scale: 1, Distances: column.Narrow(distances)}
	return g
}

func allRows(a *layout.Arcs) (arcs []layout.Arc) {
	for v := range uint32(len(a.Offsets) - 1) {
		row := a.Row(v)
		for i := row.Start; i < row.End; i++ {
			arcs = append(arcs, layout.Arc{Weight: row.Weights.At(i), Head: row.Heads[i], Edge: row.Edges[i]})
		}
	}
	return arcs
}

func TestManyChangesAtOnceEqualAFewAtATime(t *testing.T) {
	ctx, r := context.Background(), rand.New(rand.NewPCG(1, 0))
	for _, kind := range []struct{ directed, mixed bool }{{false, false}, {true, false}, {true, true}} {
		loaded := scatteredGraph(t, r, kind.directed, kind.mixed)
		atOnce, inSteps, edges := loaded, loaded, loaded.EdgeList()
		var changes []layout.Change
		for _, weight := range weightKinds[2:] {
			changes = nil
			for range len(edges) {
				e := edges[r.IntN(len(edges))]
				c := layout.Change{Tail: e.Tail, Head: e.Head, Edge: e.ID * r.Uint32N(2), Weight: weight(r), Restore: r.IntN(8) == 0}
				if r.IntN(8) == 0 {
					c.Weight = math.Inf(1)
				}
				changes = append(changes, c)
			}
			before := atOnce
			var err error
			atOnce, err = atOnce.Apply(ctx, changes)
			require.NoError(t, err)
			for few := range slices.Chunk(changes, 1000) { // too few for a pass over the graph
				inSteps, err = inSteps.Apply(ctx, few)
				require.NoError(t, err)
			}
			require.True(t, atOnce.Metric.Equal(inSteps.Metric))
			require.False(t, atOnce.Metric.Equal(before.Metric))
			require.Equal(t, inSteps.Metric.AtLeast(loaded.Metric), atOnce.Metric.AtLeast(loaded.Metric))
			require.True(t, slices.Equal(allRows(&inSteps.Out), allRows(&atOnce.Out)))
			require.True(t, slices.Equal(allRows(&inSteps.In), allRows(&atOnce.In)))
			require.Equal(t, inSteps.Profile, atOnce.Profile)
			require.Equal(t, inSteps.Geometry.Scale, atOnce.Geometry.Scale)
			require.Equal(t, inSteps.Landmarks.Scale, atOnce.Landmarks.Scale)
		}
		restored := atOnce.Restored()
		require.True(t, restored.Metric.Equal(loaded.Metric))
		require.Equal(t, loaded.Geometry.Scale, restored.Geometry.Scale)

		changes[6000].Edge, changes[9000].Edge = math.MaxUint32, math.MaxUint32
		_, err := atOnce.Apply(ctx, changes)
		var failed *layout.ChangeError
		require.ErrorAs(t, err, &failed)
		require.Equal(t, 6000, failed.Index)
	}
}

func TestManyChangesAtOnceTellAStandstillFromAClosure(t *testing.T) {
	g := scatteredGraph(t, rand.New(rand.NewPCG(2, 0)), true, false)
	edges := g.EdgeList()
	for _, standstill := range []bool{true, false} {
		var changes []layout.Change
		for _, e := range edges {
			changes = append(changes, layout.Change{Tail: e.Tail, Head: e.Head, Weight: math.Inf(1), Standstill: standstill})
		}
		var err error
		g, err = g.Apply(context.Background(), changes)
		require.NoError(t, err)
		require.Equal(t, standstill, g.TakesSpeed(g.Topology.Tail(0), 0))
	}
}
