package selection_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/road/selection"
)

// star returns a closed ring around the origin, whose corners lie between two radii.
func star(r *rand.Rand, corners int, least, most float64) orb.Ring {
	var ring orb.Ring
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		radius := least + (most-least)*r.Float64()
		ring = append(ring, orb.Point{radius * cos, radius * sin})
	}
	return append(ring, ring[0])
}

func TestAPolygonWithAHolePicksTheEdgesThatTouchIt(t *testing.T) {
	const edges, samples = 300, 100
	for seed := range uint64(10) {
		r := rand.New(rand.NewPCG(seed, 0))
		polygon := orb.Polygon{star(r, 6+r.IntN(100), 5, 10), star(r, 3+r.IntN(20), 2, 4)}
		d := build.Draft{Directed: true}
		d.Names.Declare(0, 2*edges)
		for i := range uint32(edges) {
			x, y := 24*r.Float64()-12, 24*r.Float64()-12
			d.SetCoords(2*i, x, y)
			d.SetCoords(2*i+1, x+2*r.NormFloat64(), y+2*r.NormFloat64())
			d.Add(2*i, 2*i+1, 1)
		}
		g, err := d.Build(t.Context())
		require.NoError(t, err)
		text, err := json.Marshal(map[string]any{"type": "MultiPolygon", "coordinates": orb.MultiPolygon{polygon}})
		require.NoError(t, err)
		area, err := selection.ParseArea(text)
		require.NoError(t, err)
		picked, _, err := selection.NewFinder(g).Find(selection.Roads{Polygon: area})
		require.NoError(t, err)

		for _, e := range g.EdgeList() {
			from, to := orb.Point(g.Coordinates(e.Tail)), orb.Point(g.Coordinates(e.Head))
			inside, gap := false, math.Inf(1)
			for i := range samples + 1 {
				share := float64(i) / samples
				p := orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
				inside = inside || planar.PolygonContains(polygon, p)
				gap = min(gap, planar.DistanceFrom(polygon, p))
			}
			// An edge may cut a corner between two samples.
			if inside || gap > planar.Distance(from, to)/samples {
				isPicked := slices.ContainsFunc(picked, func(a selection.Arc) bool { return a.Tail == e.Tail })
				require.Equal(t, inside, isPicked, "seed %d, from %v to %v", seed, from, to)
			}
		}
	}
}

func FuzzArea(f *testing.F) {
	f.Add([]byte(`[[0,0],[4,0],[4,4]]`))
	f.Add([]byte(`{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[4,0],[4,4],[0,0]]]]}}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		area, err := selection.ParseArea(text)
		require.Equal(t, err == nil, area != nil)
		require.True(t, err != nil || json.Valid(text))
	})
}
