package isochrone

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func ringOf(points []Point) (ring orb.Ring) {
	for _, p := range points {
		ring = append(ring, p)
	}
	return ring
}

func covers(polygons []Polygon, p Point) bool {
	count := 0
	for _, rings := range polygons {
		var polygon orb.Polygon
		for _, ring := range rings {
			polygon = append(polygon, ringOf(ring))
		}
		if planar.PolygonContains(polygon, p) {
			count++
		}
	}
	return count == 1
}

// touch reports whether two segments have a point in common.
func touch(a, b segment) bool {
	side := func(s segment, p Point) float64 {
		return (s.to[0]-s.from[0])*(p[1]-s.from[1]) - (s.to[1]-s.from[1])*(p[0]-s.from[0])
	}
	overlap := orb.MultiPoint{a.from, a.to}.Bound().Intersects(orb.MultiPoint{b.from, b.to}.Bound())
	return overlap && side(a, b.from)*side(a, b.to) <= 0 && side(b, a.from)*side(b, a.to) <= 0
}

// requireApart checks that rings are closed and wound as GeoJSON wants, and that no two sides meet
// but at the corner between them.
func requireApart(t *testing.T, polygons []Polygon) {
	var sides []segment
	for _, rings := range polygons {
		for i, ring := range rings {
			require.Equal(t, ring[0], ring[len(ring)-1])
			require.Equal(t, i == 0, ringOf(ring).Orientation() == orb.CCW)
			for j := range ring[1:] {
				sides = append(sides, segment{ring[j], ring[j+1]})
			}
		}
	}
	west := func(s segment) float64 { return min(s.from[0], s.to[0]) }
	slices.SortFunc(sides, func(a, b segment) int { return cmp.Compare(west(a), west(b)) })
	meetings := make([]int, len(sides))
	for i, a := range sides {
		for j := i + 1; j < len(sides) && west(sides[j]) <= max(a.from[0], a.to[0]); j++ {
			if touch(a, sides[j]) {
				meetings[i]++
				meetings[j]++
			}
		}
		require.Equal(t, 2, meetings[i], "the side %v", a)
	}
}

func TestOutlinesOfRandomGridsAreValidNestedAndHoldTheirNodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	scatter := func(cell, share float64) *grid {
		g := newGrid(box{Point{0, 0}, Point{12, 12}}, cell, 2)
		for i := range g.inside {
			x, y := i%g.width, i/g.width
			g.inside[i] = min(x, y, g.width-1-x, g.height-1-y) > 0 && random.Float64() < share
		}
		return g
	}
	for round := range 30 {
		inner, outer := scatter(1/math.Exp2(float64(round%2)), random.Float64()*0.7), scatter(1, 0.3)
		outer.cover(inner)
		small, large := inner.trace(0, inner.width, 0.45), outer.trace(0, outer.width, 0.55)
		requireApart(t, append(small, large...))
		for i, inside := range inner.inside {
			node := inner.point(float64(i%inner.width), float64(i/inner.width))
			require.Equal(t, inside, covers(small, node))
			require.True(t, !inside || covers(large, node))
		}
	}
}

// addCircle adds a ring road of short edges, along which the cost grows from 0 to 1.
func addCircle(n *Network, centre Point) {
	const radius, edges = 10, 60
	at := func(i int) Point {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / edges)
		return Point{centre[0] + radius*cos, centre[1] + radius*sin}
	}
	for i := range edges {
		cost := float64(i) / edges
		n.Places = append(n.Places, Place{at(i), cost})
		n.Roads = append(n.Roads, Road{[]Point{at(i), at(i + 1)}, []Front{{Cost: cost, Weight: 1.0 / edges}}})
	}
}

func TestRingRoadsGiveSeparatePartsWithHoles(t *testing.T) {
	var n Network
	addCircle(&n, Point{0, 0})
	addCircle(&n, Point{40, 0})
	areas, err := Draw(t.Context(), &n, []float64{0.5, 2})
	require.NoError(t, err)
	for i, rings := range []int{1, 2} {
		require.Len(t, areas[i], 2)
		assert.Len(t, areas[i][0], rings)
		assert.Len(t, areas[i][1], rings)
	}
	assert.True(t, covers(areas[0], Point{0, 10}))
	assert.False(t, covers(areas[0], Point{0, -10}))
}

func TestScatteredSourcesAreDrawnAsFinelyAsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var n Network
	for range 4 {
		// The circles of a pair may cross, come close or lie apart.
		centre := Point{1e6 * random.Float64(), 1e6 * random.Float64()}
		addCircle(&n, centre)
		addCircle(&n, Point{centre[0] + 15 + 15*random.Float64(), centre[1] + 5})
	}
	places, limits := slices.Clone(n.Places), []float64{0.31, 0.71}
	areas, err := Draw(t.Context(), &n, limits)
	require.NoError(t, err)
	requireApart(t, slices.Concat(areas...))
	for i, limit := range limits {
		inside, strays := 0, 0
		for _, p := range places {
			isCovered := covers(areas[i], p.Point)
			require.True(t, isCovered || p.Cost > limit)
			if isCovered {
				inside++
			}
			if isCovered && p.Cost > limit {
				strays++
			}
		}
		assert.LessOrEqual(t, 50*strays, inside)
	}
}

func TestAnAreaIsCutAtTheAntimeridian(t *testing.T) {
	n := Network{OnEarth: true, Places: []Place{{Point: Point{179.99, 10}}}}
	n.Roads = []Road{{[]Point{{179.99, 10}, {-179.97, 10}}, []Front{{Weight: 4}}}}
	areas, err := Draw(t.Context(), &n, []float64{2})
	require.NoError(t, err)
	requireApart(t, areas[0])
	require.Len(t, areas[0], 2)
	assert.Equal(t, 180.0, ringOf(areas[0][0][0]).Bound().Max[0])
	assert.Equal(t, -180.0, ringOf(areas[0][1][0]).Bound().Min[0])
	assert.InDelta(t, -179.99, ringOf(areas[0][1][0]).Bound().Max[0], 0.001)
}
