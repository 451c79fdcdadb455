package loader

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func littleEndian[N uint8 | int32 | int64](values ...N) []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // The types have a fixed size.
	return data
}

// Three vertices, with the arcs 0>1, 0>2 and 2>1; the last file has the edges 0-1 and 0-2.
var (
	directedWSG = slices.Concat([]byte{1}, littleEndian[int64](3, 3),
		littleEndian[int64](0, 2, 2, 3), littleEndian[int32](1, 9, 2, 4, 1, 3),
		littleEndian[int64](0, 0, 2, 3), littleEndian[int32](0, 9, 2, 3, 0, 4))
	directedGBBS = slices.Concat(littleEndian[int64](3, 3, 68), littleEndian[int64](0, 2, 2, 3), littleEndian[int32](1, 2, 1))
	undirectedSG = slices.Concat([]byte{0}, littleEndian[int64](4, 3), littleEndian[int64](0, 2, 3, 4), littleEndian[int32](1, 2, 0, 0))
)

func TestGAPFilesReadAndWriteByteForByte(t *testing.T) {
	g := mustFromBytes(t, directedWSG)
	assert.Equal(t, []string{"0>1 9", "0>2 4", "2>1 3"}, arcTexts(g))
	assert.Equal(t, directedWSG, toBytes(t, g, "wsg"))

	g = mustFromBytes(t, undirectedSG)
	assert.Equal(t, []string{"0>1 1", "0>2 1", "1>0 1", "2>0 1"}, arcTexts(g))
	assert.Equal(t, 2, g.NumEdges())
	assert.Equal(t, undirectedSG, toBytes(t, g, "sg"))
	assert.Equal(t, arcTexts(g), arcTexts(mustFromBytes(t, undirectedSG, WithDirected(true))))
}

func TestWSGKeepsSmallNumbersAsIDs(t *testing.T) {
	want := handleOf(builtFrom(t, gen.RMAT(6, 4, 1))) // from 1, with self-loops and parallel edges
	path := filepath.Join(t.TempDir(), "g.wsg")
	require.NoError(t, Save(t.Context(), path, want))
	got, err := Open(t.Context(), path)
	require.NoError(t, err)
	assert.Equal(t, arcTexts(want), arcTexts(got))
	assert.False(t, got.Directed())
}

func TestWSGSaysWhatItCannotHold(t *testing.T) {
	edge := func(weight float64) *graph.Graph {
		var b graph.Builder
		b.AddEdge("b", "a", weight)
		g, err := b.Build()
		require.NoError(t, err)
		return g
	}
	var warnings []string
	assert.Equal(t, []string{"1>0 7"}, arcTexts(mustFromBytes(t, toBytes(t, edge(7), "wsg", warningsInto(&warnings)))))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "renumbered")
	for _, weight := range []float64{0.5, 1 << 31} {
		path := filepath.Join(t.TempDir(), "g.wsg")
		require.ErrorContains(t, Save(t.Context(), path, edge(weight)), "does not fit")
		_, err := os.Stat(path)
		assert.ErrorIs(t, err, os.ErrNotExist)
	}
}

func TestGBBSReadsWithOrWithoutTheReverse(t *testing.T) {
	reverse := slices.Concat(littleEndian[int64](3, 3, 68), littleEndian[int64](0, 0, 2, 3), littleEndian[int32](0, 2, 0))
	for _, data := range [][]byte{directedGBBS, slices.Concat(directedGBBS, reverse)} {
		assert.Equal(t, []string{"0>1 1", "0>2 1", "2>1 1"}, arcTexts(mustFromBytes(t, data)))
	}
}

func TestBinaryRowsRefuseCutsAndFalseClaims(t *testing.T) {
	requireCutsRefused(t, directedWSG, WithName("g.wsg"))
	requireCutsRefused(t, undirectedSG, WithName("g.sg"))
	requireCutsRefused(t, directedGBBS, WithName("g.bin"))
	patched := func(data []byte, at int, with []byte) []byte {
		data = slices.Clone(data)
		copy(data[at:], with)
		return data
	}
	for want, data := range map[string][]byte{
		"claims 1000000000000 vertices": patched(directedWSG, 9, littleEndian[int64](1e12)),
		"is it cut off":                 patched(directedWSG, 9, littleEndian[int64](1e9)),
		"out of order":                  patched(directedWSG, 25, littleEndian[int64](3)),
		"leads to 3":                    patched(directedWSG, 49, littleEndian[int32](3)),
		"is negative":                   patched(directedWSG, 53, littleEndian[int32](-9)),
		"no twin":                       patched(undirectedSG, 61, littleEndian[int32](1)),
	} {
		_, err := fromBytes(data, WithFormat("sg"))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzGAP(f *testing.F) { fuzzSound(f, []Option{WithFormat("sg")}, directedWSG, undirectedSG) }

func FuzzGBBS(f *testing.F) { fuzzSound(f, []Option{WithFormat("gbbs")}, directedGBBS) }
