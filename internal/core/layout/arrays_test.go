package layout_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

func built(t *testing.T, d *build.Draft) *layout.Graph {
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

func TestAnyNumbersAreFoundAgain(t *testing.T) {
	number := rapid.OneOf(rapid.Int64(), rapid.Int64Range(-3, 20), rapid.Int64Range(1<<22-9, 1<<22+99), rapid.Just[int64](math.MinInt64))
	property.Check(t, func(rt *rapid.T) {
		var d build.Draft
		run := rapid.IntRange(0, 5).Draw(rt, "declared")
		d.Names.Declare(1, run)
		slots := map[int64]uint32{}
		for i := range run {
			slots[int64(i+1)] = uint32(i)
		}
		for _, n := range rapid.SliceOf(number).Draw(rt, "ids") {
			if _, seen := slots[n]; !seen {
				slots[n] = uint32(len(slots))
			}
			require.Equal(rt, slots[n], d.Names.NumberSlot(n))
		}
		g := built(t, &d)
		require.Equal(rt, len(slots), g.Vertices)
		for n := range slots {
			v, ok := g.Find(strconv.FormatInt(n, 10))
			require.True(rt, ok, n)
			require.Equal(rt, strconv.FormatInt(n, 10), g.ID(v))
		}
	})
}

func TestRenumberingKeepsMostArcsInsideABlock(t *testing.T) {
	crossing := func(adjust func(*build.Draft)) float64 {
		d := gen.Road(300, 1)
		adjust(d)
		g := built(t, d)
		var count float64
		for _, e := range g.EdgeList() {
			if e.Tail/256 != e.Head/256 {
				count++
			}
		}
		return count / float64(g.Edges)
	}
	assert.Greater(t, crossing(func(d *build.Draft) { d.KeepOrder = true }), 0.45)
	assert.Less(t, crossing(func(*build.Draft) {}), 0.1)
	assert.Less(t, crossing(func(d *build.Draft) { d.Dims, d.Coords = 0, nil }), 0.15)
}

func TestManyChangesAreAbsorbedIntoWiderArrays(t *testing.T) {
	g := built(t, gen.Road(30, 1))
	edges := g.EdgeList()
	changes := []layout.Change{{Tail: edges[0].Tail, Head: edges[0].Head, Weight: math.Inf(1)}}
	for _, e := range edges[1:] {
		changes = append(changes, layout.Change{Tail: e.Tail, Head: e.Head, Weight: e.Weight + 0.1})
	}
	next, err := g.Apply(t.Context(), changes)
	require.NoError(t, err)
	assert.Equal(t, column.Float64, next.Out.Weights.Form())
	assert.NotNil(t, next.Out.Patch.Row(edges[0].Tail), "a closed arc stays in the patch")
	assert.Nil(t, next.Out.Patch.Row(edges[500].Tail))
	assert.Equal(t, edges[500].Weight+0.1, next.EdgeList()[499].Weight)
	assert.True(t, next.Metric.AtLeast(g.Metric))
	assert.Equal(t, edges, g.EdgeList())
}

func TestCheckFindsAnUnsortedRowAnywhere(t *testing.T) {
	g := built(t, gen.Road(300, 1))
	require.NoError(t, g.Check())
	for _, v := range []int{0, 1<<16 - 4, 1 << 16, 80000} {
		for g.Out.Offsets[v+1]-g.Out.Offsets[v] < 2 {
			v++
		}
		last := int(g.Out.Offsets[v+1]) - 1
		old := g.Out.Weights.At(last)
		g.Out.Weights.Set(last, g.Out.Weights.At(last-1)-1)
		require.ErrorContains(t, g.Check(), "out of order")
		g.Out.Weights.Set(last, old)
	}
}
