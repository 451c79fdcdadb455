package gen

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestHardGraphsAreConnectedAndAboutTheSizeAskedFor(t *testing.T) {
	for _, h := range HardGraphs() {
		g, err := h.Make(5000, 1).Build(t.Context())
		require.NoError(t, err)
		assert.InEpsilon(t, 5000, g.Vertices, 0.03, h.Name)
		assert.Equal(t, g.Vertices, g.ComponentSize(0), h.Name)
	}
}

func TestShortcutsMakeBellmanFordQuadratic(t *testing.T) {
	const n = 200
	d, lowered := shortcutPath(n, 1), 0
	labels := slices.Repeat([]float64{math.Inf(1)}, n)
	labels[0] = 0
	for range n {
		before := slices.Clone(labels)
		for i, tail := range d.Tails {
			if key := before[tail] + d.Weights[i]; key < labels[d.Heads[i]] {
				labels[d.Heads[i]], lowered = key, lowered+1
			}
		}
	}
	assert.InEpsilon(t, n*n/2, lowered, 0.02)
}
