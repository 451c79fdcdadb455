package service

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/loader"
)

// BenchmarkSnap snaps points that lie about 30 m from a node of Delaware, as addresses do.
func BenchmarkSnap(b *testing.B) {
	path := filepath.Join(os.Getenv("PPSP_TEST_DATA"), "osm", "delaware-latest.osm.pbf")
	g, err := loader.Open(b.Context(), path)
	if err != nil {
		b.Skip("PPSP_TEST_DATA has no osm/delaware-latest.osm.pbf")
	}
	const jitter = 0.0003 // degrees
	q := NewQuery(g)
	require.NoError(b, q.prepareSnapping())
	vertices, random := slices.Collect(g.Vertices()), rand.New(rand.NewPCG(1, 2))
	for b.Loop() {
		near := g.Coordinates(vertices[random.IntN(len(vertices))])
		if _, err := q.Snap(near[0]+jitter*random.NormFloat64(), near[1]+jitter*random.NormFloat64()); err != nil {
			b.Fatal(err)
		}
	}
}
