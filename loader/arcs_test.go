package loader

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

func fromBytes[S string | []byte](data S, opts ...Option) (*graph.Graph, error) {
	return Read(context.Background(), bytes.NewReader([]byte(data)), opts...)
}

func mustFromBytes[S string | []byte](t testing.TB, data S, opts ...Option) *graph.Graph {
	t.Helper()
	g, err := fromBytes(data, opts...)
	require.NoError(t, err)
	return g
}

func toBytes(t testing.TB, g *graph.Graph, format string, opts ...Option) []byte {
	t.Helper()
	var buffer bytes.Buffer
	require.NoError(t, Write(context.Background(), &buffer, g, append(opts, WithFormat(format))...))
	return buffer.Bytes()
}

// arcTexts returns the arcs as "tail>head weight", sorted.
func arcTexts(g *graph.Graph) []string {
	var texts []string
	for v := range g.Vertices() {
		for arc := range g.Arcs(v) {
			texts = append(texts, fmt.Sprintf("%s>%s %.6g", g.ID(v), g.ID(arc.Head), arc.Weight))
		}
	}
	slices.Sort(texts)
	return texts
}

func placeOf(t *testing.T, g *graph.Graph, id string) []float64 {
	t.Helper()
	v, err := g.Vertex(id)
	require.NoError(t, err)
	return g.Coordinates(v)
}

func warningsInto(list *[]string) Option {
	return WithWarnings(func(message string) { *list = append(*list, message) })
}

// requireCutsRefused tries every proper prefix of a file.
func requireCutsRefused(t *testing.T, data []byte, opts ...Option) {
	t.Helper()
	mustFromBytes(t, data, opts...)
	for size := range len(data) {
		_, err := fromBytes(data[:size], opts...)
		require.Error(t, err, "cut at %d of %d bytes", size, len(data))
	}
}

// fuzzSound holds that whatever a reader accepts is a sound graph.
func fuzzSound(f *testing.F, opts []Option, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if g, err := fromBytes(data, opts...); err == nil {
			require.NoError(t, layout.Of(g).Check())
			require.NoError(t, layout.Of(g).Details.Check())
		}
	})
}
