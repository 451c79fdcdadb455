package loader

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
)

func benchmarkOpen(b *testing.B, path string, options ...Option) {
	b.ReportAllocs()
	for b.Loop() {
		_, err := Open(b.Context(), path, options...)
		require.NoError(b, err)
	}
}

// BenchmarkTenMillionEdges loads one table from each of two formats.
func BenchmarkTenMillionEdges(b *testing.B) {
	const side = 1582
	var grid build.Draft
	grid.Directed = true
	grid.Names.Declare(0, side*side)
	for v := range uint32(side * side) {
		for i, step := range []uint32{1, side*side - 1, side, side*side - side} {
			grid.Add(v, (v+step)%(side*side), float64((v*31+uint32(i)*7)%9973)/100)
		}
	}
	g := handleOf(builtFrom(b, &grid))
	for _, name := range []string{"edges.csv", "edges.parquet"} {
		path := filepath.Join(b.TempDir(), name)
		require.NoError(b, Save(b.Context(), path, g))
		b.Run(name, func(b *testing.B) { benchmarkOpen(b, path) })
	}
}

// BenchmarkLines loads a square grid of bent lines, at two sizes.
func BenchmarkLines(b *testing.B) {
	for _, count := range []int{50_000, 500_000} {
		side := int(math.Sqrt(float64(count / 2)))
		var lines []string
		for i := range count {
			x, y := float64(i/2%side), float64(i/2/side)
			dx, dy := float64(i%2), float64(1-i%2)
			lines = append(lines, lineOf(fmt.Sprintf("[%.3f,%.3f],[%.4f,%.4f],[%.3f,%.3f]",
				8+x/1000, 50+y/1000, 8+(x+0.4)/1000, 50+(y+0.4)/1000, 8+(x+dx)/1000, 50+(y+dy)/1000)))
		}
		path := filepath.Join(b.TempDir(), "lines.geojson")
		require.NoError(b, os.WriteFile(path, []byte(geoJSONOf("", lines...)), 0o600))
		b.Run(strconv.Itoa(count), func(b *testing.B) { benchmarkOpen(b, path) })
	}
}
