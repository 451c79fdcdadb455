package snap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const spread = 0.02 // degrees, about 2 km

func randomPoint(random *rand.Rand, centre [2]float64) []float64 {
	return []float64{geo.WrapLongitude(centre[0] + spread*(random.Float64()-0.5)), centre[1] + spread*(random.Float64()-0.5)}
}

// tangle is random edges near a centre, some of them bent, with edge i between vertices 2i and 2i+1.
func tangle(t *testing.T, random *rand.Rand, metric geo.Metric, centre [2]float64, edges int) *layout.Graph {
	d := build.Draft{Directed: true, Metric: metric}
	var details layout.EdgeDetails
	for i := range edges {
		tail, head := d.Names.NumberSlot(int64(2*i)), d.Names.NumberSlot(int64(2*i+1))
		from, to := randomPoint(random, centre), randomPoint(random, centre)
		d.SetCoords(tail, from...)
		d.SetCoords(head, to...)
		d.Add(tail, head, 1)
		if i%3 == 0 && centre[0] != 180 {
			details.Shapes.Put(i, slices.Concat(from, randomPoint(random, centre), randomPoint(random, centre), to))
		}
	}
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	g.Details = details
	return g
}

// bySampling returns the least distance from a point to many places along each open edge.
func bySampling(g *layout.Graph, point []float64) float64 {
	const samples = 200
	best := math.Inf(1)
	for _, e := range g.EdgeList() {
		course := g.AppendCourse(nil, e.ID, e.Tail, e.Head)
		for at := 0; at+2 < len(course); at += 2 {
			for i := range samples + 1 {
				place := g.Geometry.Between(course[at:], course[at+2:], float64(i)/samples)
				best = min(best, g.Geometry.Gap(point, place[:]))
			}
		}
	}
	return best
}

func TestNoOpenEdgeIsNearerThanTheFoot(t *testing.T) {
	for name, c := range map[string]struct {
		metric geo.Metric
		centre [2]float64
		slack  float64
	}{
		"on a plane":           {geo.Euclidean, [2]float64{5, 5}, 1e-9},
		"far north":            {geo.GreatCircle, [2]float64{20, 70}, 0.1},
		"across the date line": {geo.GreatCircle, [2]float64{180, -17}, 0.1},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			g := tangle(t, random, c.metric, c.centre, 90)
			l, err := New(g)
			require.NoError(t, err)
			var closures []layout.Change
			for _, e := range g.EdgeList()[:30] {
				closures = append(closures, layout.Change{Tail: e.Tail, Head: e.Head, Weight: math.Inf(1)})
			}
			g, err = g.Apply(t.Context(), closures)
			require.NoError(t, err)
			for range 40 {
				point := randomPoint(random, c.centre)
				found, err := l.Nearest(point, 3, Query{Graph: g, ToEdges: true})
				require.NoError(t, err)
				require.Len(t, found, 3)
				assert.LessOrEqual(t, found[0].Distance, bySampling(g, point)+c.slack)
				for i, s := range found {
					assert.InDelta(t, g.Geometry.Gap(point, g.Locate(s.Place)), s.Distance, c.slack)
					assert.LessOrEqual(t, found[max(i-1, 0)].Distance, s.Distance+c.slack)
					assert.False(t, s.Place.Edge() >= 1 && s.Place.Edge() <= 30, "the edge is closed")
				}
			}
		})
	}
}

// crossroads has a two-way street from west to east, and a one-way street northwards at x = 10.
func crossroads(t *testing.T) (*layout.Graph, *Locator) {
	d := build.Draft{Directed: true}
	for i, point := range [][]float64{{0, 0}, {10, 0}, {10, 10}} {
		d.SetCoords(d.Names.NumberSlot(int64(i)), point...)
	}
	d.AddEdge(0, 1, 10, 1)
	d.AddEdge(1, 0, 10, 1)
	d.AddEdge(1, 2, 10, 2)
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	l, err := New(g)
	require.NoError(t, err)
	return g, l
}

func TestABearingPicksTheEdgeAndTheWayAlongIt(t *testing.T) {
	g, l := crossroads(t)
	west, corner, north := g.Index[0], g.Index[1], g.Index[2]
	for bearing, want := range map[Bearing]layout.Ref{
		{90, 10}:  g.Along(west, corner, 1, 0.7, layout.Away),
		{265, 10}: g.Along(west, corner, 1, 0.7, layout.Toward),
		{0, 180}:  g.Along(west, corner, 1, 0.7, layout.EitherWay),
		{355, 10}: g.Along(corner, north, 2, 0.1, layout.Away),
	} {
		found, err := l.Nearest([]float64{7, 1}, 1, Query{Graph: g, ToEdges: true, Bearing: &bearing})
		require.NoError(t, err)
		assert.Equal(t, want, found[0].Place, bearing)
	}
	_, err := l.Nearest([]float64{7, 1}, 1, Query{Graph: g, ToEdges: true, Bearing: &Bearing{180, 10}})
	assert.ErrorIs(t, err, ErrTooFar, "the street runs only north")
}

func TestAHopHasOnlyTheBendsThatItPasses(t *testing.T) {
	g, _ := crossroads(t)
	west, corner := g.Index[0], g.Index[1]
	g.Details.Shapes.Put(0, []float64{0, 0, 0, -5, 10, -5, 10, 0})
	middle := g.Along(west, corner, 1, 0.4, layout.EitherWay)
	assert.InDeltaSlice(t, []float64{3, -5}, g.Locate(middle), 1e-9)
	assert.Equal(t, []float64{10, -5}, g.AppendBendsOf(nil, g.Hop(middle, 1, g.Ref(corner))))
	assert.Equal(t, []float64{0, -5}, g.AppendBendsOf(nil, g.Hop(middle, 1, g.Ref(west))))
	assert.Equal(t, []float64{10, -5, 0, -5}, g.AppendBendsOf(nil, g.Hop(g.Ref(corner), 1, g.Ref(west))))
}

// Edges that are drawn in opposite directions round differently, and one that was added
// is in an index of its own.
func TestOfEdgesThatOverlapAPointTakesTheLightestAndThenTheFirst(t *testing.T) {
	const edges = 40
	random := rand.New(rand.NewPCG(3, 4))
	for _, metric := range []geo.Metric{geo.Euclidean, geo.GreatCircle} {
		loaded := tangle(t, random, metric, [2]float64{7, 43}, edges)
		var straight []layout.Edge
		var additions []layout.Change
		var best []uint32
		for _, e := range loaded.EdgeList() {
			if len(loaded.AppendBends(nil, e.ID, e.Tail)) > 0 {
				continue
			}
			straight = append(straight, e)
			tail, head := loaded.ID(e.Tail), loaded.ID(e.Head)
			if e.ID%2 == 0 {
				additions = append(additions, layout.Change{Add: &layout.Addition{Source: head, Target: tail, IsEdge: true}, Weight: e.Weight})
				best = append(best, e.ID)
			} else {
				additions = append(additions, layout.Change{Add: &layout.Addition{Source: tail, Target: head, IsEdge: true}, Weight: e.Weight / 2})
				best = append(best, uint32(edges+len(additions)))
			}
		}
		grown, err := loaded.Apply(t.Context(), additions)
		require.NoError(t, err)
		for _, indexed := range []*layout.Graph{loaded, grown} {
			l, err := New(indexed)
			require.NoError(t, err)
			for i, e := range straight {
				point := grown.Geometry.Between(grown.Geometry.Point(e.Tail), grown.Geometry.Point(e.Head), 0.1+0.8*random.Float64())
				found, err := l.Nearest(point[:], 1, Query{Graph: grown, ToEdges: true})
				require.NoError(t, err)
				assert.Equal(t, best[i], found[0].Place.Edge())
			}
		}
	}
}
