package live

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

func FuzzARecordReplaysOrIsRefused(f *testing.F) {
	var b graph.Builder
	b.AddEdge("a", "b", 1)
	g, err := b.Build()
	require.NoError(f, err)
	f.Add(encodeSteps(layout.Of(g), []layout.Change{
		{Tail: 0, Head: 1, Weight: 2},
		{Tail: 1, Head: layout.None},
		{Add: &layout.Addition{Source: "b", Target: "c", IsEdge: true}, Weight: 3},
	}))
	f.Fuzz(func(t *testing.T, body []byte) {
		// With a right checksum, the damage reaches the decoder.
		steps, err := appendSteps(nil, binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, castagnoli)))
		if err != nil {
			require.ErrorIs(t, err, errDamaged)
			return
		}
		if next, err := replay(t.Context(), g, steps); err == nil {
			require.GreaterOrEqual(t, next.NumVertices(), g.NumVertices())
		}
	})
}
