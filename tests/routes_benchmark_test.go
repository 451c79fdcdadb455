package tests

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// BenchmarkSeveralRoutes crosses Delaware, beside a tree from the same source.
func BenchmarkSeveralRoutes(b *testing.B) {
	data := os.Getenv("PPSP_TEST_DATA")
	if data == "" {
		b.Skip("PPSP_TEST_DATA is not set")
	}
	ctx := b.Context()
	for _, profile := range []string{"car", "drive"} {
		g, err := loader.Open(ctx, filepath.Join(data, "osm", "delaware-latest.osm.pbf"), loader.WithProfile(profile))
		require.NoError(b, err)
		g, err = pipeline.AddIndex(ctx, g, pipeline.WithIndex(pipeline.IndexAlways))
		require.NoError(b, err)
		locator, err := graph.NewLocator(g)
		require.NoError(b, err)
		wilmington, err := locator.SnapToEdge(g, -75.5466, 39.7459)
		require.NoError(b, err)
		selbyville, err := locator.SnapToEdge(g, -75.2207, 38.4604)
		require.NoError(b, err)
		for _, mode := range []pipeline.IndexMode{pipeline.IndexAuto, pipeline.IndexNever} {
			engine, err := pipeline.New(g, pipeline.WithIndex(mode))
			require.NoError(b, err)
			run := func(name string, ask func() error) {
				b.Run(profile+"/"+mode.String()+"/"+name, func(b *testing.B) {
					for b.Loop() {
						require.NoError(b, ask())
					}
				})
			}
			run("SSSP", func() error {
				_, err := engine.SSSP(ctx, wilmington.Vertex)
				return err
			})
			run("TenPaths", func() error {
				_, err := engine.ShortestPaths(ctx, wilmington.Vertex, selbyville.Vertex, 10)
				return err
			})
			run("ThreeAlternatives", func() error {
				_, err := engine.Alternatives(ctx, wilmington.Vertex, selbyville.Vertex, 3)
				return err
			})
			require.NoError(b, engine.Close())
		}
	}
}
