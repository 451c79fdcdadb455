package loader

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

// harbour uses every section but that of sparse ids. It is testdata/v1.ppsp.
func harbour(t testing.TB) *layout.Graph {
	d := &build.Draft{
		Directed: true, Metric: geo.GreatCircle, Lengths: []float64{120, 130, 300, 75},
		Origin: layout.Origin{Format: "csv", Notes: []string{"weight: time"}, WeightUnit: "s", LengthUnit: "m"},
	}
	for i, id := range []string{"quay", "007", "café", "rock"} {
		d.SetCoords(d.Names.Slot([]byte(id)), 7.42+float64(i)/1000, 43.73)
	}
	d.Add(0, 1, 10.5)
	d.Add(1, 2, 11)
	d.Add(0, 2, 30)
	d.Add(2, 1, 8.25)
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	distances := make([]float64, 8) // from and to the café
	for p, pair := range [][]float64{{8.25, 11}, {0, 0}, {8.25, 21.5}, {8.25, 21.5}} {
		copy(distances[2*g.Index[p]:], pair)
	}
	g.Landmarks = layout.Landmarks{Count: 1, Width: 2, Scale: 1, Distances: column.Narrow(distances)}
	return g
}

func handleOf(g *layout.Graph) *graph.Graph { return (*graph.Graph)(layout.Wrap(g)) }

func builtFrom(t testing.TB, d *build.Draft) *layout.Graph {
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

func TestSnapshotHoldsTheWholeGraph(t *testing.T) {
	twoWay := &build.Draft{Directed: true}
	twoWay.Add(twoWay.Names.NumberSlot(-5), twoWay.Names.NumberSlot(1<<40), 0.1)
	twoWay.Add(1, 0, 0.1)
	for name, want := range map[string]*layout.Graph{
		"harbour": harbour(t), "directed and symmetric": builtFrom(t, twoWay),
		"several blocks": builtFrom(t, gen.Road(200, 1)), "hubs": builtFrom(t, gen.RMAT(10, 16, 1)),
		"five dimensions": builtFrom(t, gen.KNN(50, 5, 3, 1)),
	} {
		for _, file := range []string{"g.ppsp", "g.ppsp.zst"} {
			path := filepath.Join(t.TempDir(), file)
			require.NoError(t, Save(t.Context(), path, handleOf(want)))
			g, err := Open(t.Context(), path)
			require.NoError(t, err, name)
			got := *layout.Of(g)
			assert.NotEqual(t, want.Tag, got.Tag)
			assert.Subset(t, got.Origin.Notes, want.Origin.Notes)
			got.Tag, got.Keep, got.Origin.Format, got.Origin.Notes = want.Tag, nil, want.Origin.Format, want.Origin.Notes
			assert.True(t, assert.ObjectsAreEqual(*want, got), name)
			assert.Equal(t, want.Symmetric, &got.In.Heads[0] == &got.Out.Heads[0], name)
			runtime.KeepAlive(g)
		}
	}
}

func TestSnapshotHoldsAGraphWithoutEdges(t *testing.T) {
	for vertices := range 3 {
		d := new(build.Draft)
		d.Names.Declare(1, vertices)
		assert.Equal(t, vertices, mustFromBytes(t, toBytes(t, handleOf(builtFrom(t, d)), "snapshot")).NumVertices())
	}
}

func TestSnapshotVersion1StillOpens(t *testing.T) {
	g, err := Open(t.Context(), "testdata/v1.ppsp")
	require.NoError(t, err)
	assert.Equal(t, []string{"007>café 11", "café>007 8.25", "quay>007 10.5", "quay>café 30"}, arcTexts(g))
	assert.Equal(t, []float64{7.42, 43.73}, placeOf(t, g, "quay"))
	info := g.Info()
	assert.Equal(t, []string{"converted from: csv", "weight: time"}, info.Notes)
	assert.Equal(t, []int{4, 4, 2, 1}, []int{info.Vertices, info.Edges, info.Components, info.Landmarks})
	assert.Equal(t, "great-circle", info.Metric)
	assert.Equal(t, 300.0, layout.Of(g).Lengths.At(2))
	runtime.KeepAlive(g)
}

func TestSnapshotMappingLastsAsLongAsAnyVersion(t *testing.T) {
	g, err := Open(t.Context(), "testdata/v1.ppsp")
	require.NoError(t, err)
	quay, err := g.Vertex("quay")
	require.NoError(t, err)
	next, err := g.Apply(graph.CloseVertex(quay))
	require.NoError(t, err)
	runtime.GC()
	runtime.GC()
	assert.Equal(t, []string{"007>café 11", "café>007 8.25"}, arcTexts(next))
}

func TestSnapshotRefusesAnyChangedByteOrCut(t *testing.T) {
	data := toBytes(t, handleOf(harbour(t)), "snapshot")
	requireCutsRefused(t, data)
	for i := range data {
		for _, mask := range []byte{1, 0xff} {
			data[i] ^= mask
			_, err := fromBytes(data)
			require.ErrorContains(t, err, "snapshot", "byte %d", i)
			data[i] ^= mask
		}
	}
	_, err := fromBytes(append(data, 0))
	assert.ErrorContains(t, err, "damaged")

	data = toBytes(t, handleOf(builtFrom(t, gen.Road(250, 1))), "snapshot")
	for i := checksumBlock - 1; i < len(data); i += checksumBlock / 2 {
		data[i]++
		_, err := fromBytes(data)
		require.ErrorContains(t, err, "checksum", "byte %d", i)
		data[i]--
	}
}

func TestSnapshotKeepsChangesThatCanBeUndone(t *testing.T) {
	g := handleOf(harbour(t))
	vertex := func(id string) graph.Vertex {
		v, err := g.Vertex(id)
		require.NoError(t, err)
		return v
	}
	raised, err := g.Apply(graph.CloseEdge(vertex("quay"), vertex("007")), graph.SetWeight(vertex("007"), vertex("café"), 1e10+0.1))
	require.NoError(t, err)
	back := mustFromBytes(t, toBytes(t, raised, "snapshot"))
	assert.Equal(t, []string{"007>café 1e+10", "café>007 8.25", "quay>café 30"}, arcTexts(back))
	assert.Equal(t, raised.Differences(), back.Differences())
	assert.Equal(t, 1, back.Info().Landmarks)
	assert.Equal(t, arcTexts(g), arcTexts(handleOf(layout.Of(back).Restored())))

	lowered, err := g.Apply(graph.SetWeight(vertex("quay"), vertex("café"), 1))
	require.NoError(t, err)
	var warnings []string
	back = mustFromBytes(t, toBytes(t, lowered, "snapshot", warningsInto(&warnings)))
	assert.Equal(t, arcTexts(lowered), arcTexts(back))
	assert.Zero(t, back.Info().Landmarks)
	assert.Len(t, warnings, 1)
}

func TestSnapshotMayHoldOnlySomeRows(t *testing.T) {
	g := builtFrom(t, gen.Road(10, 1))
	a, kept := &g.Out, g.Out.Offsets[50]
	for v := 50; v < len(a.Offsets); v++ {
		a.Offsets[v] = kept
	}
	a.Heads, a.Edges = append(a.Heads[:kept], make([]uint32, layout.Pad)...), a.Edges[:kept]
	a.Weights = slices.Concat(a.Weights.(column.Values[uint16])[:kept], make([]uint16, layout.Pad))
	g.In = g.Out
	assert.Equal(t, arcTexts(handleOf(g)), arcTexts(mustFromBytes(t, toBytes(t, handleOf(g), "snapshot"))))
}

func TestSnapshotRefusesBadArraysUnderGoodChecksums(t *testing.T) {
	for name, spoil := range map[string]func(*layout.Graph){
		"head":            func(g *layout.Graph) { g.Out.Heads[0] = 4 },
		"reverse head":    func(g *layout.Graph) { g.In.Heads[3] = 1 << 31 },
		"padding":         func(g *layout.Graph) { g.Out.Heads[5] = 9 },
		"offset":          func(g *layout.Graph) { g.Out.Offsets[1] = 100 },
		"falling offset":  func(g *layout.Graph) { g.Out.Offsets[1], g.Out.Offsets[2] = 3, 2 },
		"short offsets":   func(g *layout.Graph) { g.In.Offsets = g.In.Offsets[:4] },
		"no weights":      func(g *layout.Graph) { g.In.Weights = nil },
		"NaN weight":      func(g *layout.Graph) { g.Out.Weights.Set(0, math.NaN()) },
		"negative weight": func(g *layout.Graph) { g.Out.Weights.Set(0, -1) },
		"unsorted row": func(g *layout.Graph) {
			quay, _ := g.Find("quay")
			g.Out.Weights.Set(int(g.Out.Offsets[quay])+1, 9)
		},
		"weight range":   func(g *layout.Graph) { g.Profile.Weights.Max = 29 },
		"fractions":      func(g *layout.Graph) { g.Profile.Weights.Fractional = false },
		"bucket width":   func(g *layout.Graph) { g.Profile.InitialBucketWidth = 0 },
		"edge id":        func(g *layout.Graph) { g.In.Edges[0] = 5 },
		"edge id 0":      func(g *layout.Graph) { g.Out.Edges[0] = 0 },
		"numbering":      func(g *layout.Graph) { g.Position[0] = g.Position[1] },
		"components":     func(g *layout.Graph) { g.Components.Starts[1] = 4 },
		"ids":            func(g *layout.Graph) { g.IDs.Ends[1] = 1000 },
		"vertices":       func(g *layout.Graph) { g.Vertices = 1 << 30 },
		"dimensions":     func(g *layout.Graph) { g.Geometry.Dims, g.Geometry.Coords = 1, g.Geometry.Coords[:4] },
		"coordinate":     func(g *layout.Graph) { g.Geometry.Coords[7] = math.Inf(1) },
		"metric":         func(g *layout.Graph) { g.Geometry.Metric = 3 },
		"landmark width": func(g *layout.Graph) { g.Landmarks.Width = 1 },
		"landmark":       func(g *layout.Graph) { g.Landmarks.Distances.Set(2, math.Inf(1)) },
	} {
		g := harbour(t)
		spoil(g)
		_, err := fromBytes(toBytes(t, handleOf(g), "snapshot"))
		assert.ErrorContains(t, err, "not valid", name)
	}
}

// checksumBlock is how many bytes of a snapshot each checksum covers.
const checksumBlock = 1 << 20

// withChecksums makes a snapshot of a body.
func withChecksums(body []byte) []byte {
	file := slices.Clone(body)
	for block := range slices.Chunk(body, checksumBlock) {
		file = binary.LittleEndian.AppendUint32(file, crc32.Checksum(block, crc32.MakeTable(crc32.Castagnoli)))
	}
	return file
}

func TestSnapshotSkipsOnlyOptionalUnknownSections(t *testing.T) {
	g := harbour(t)
	data := toBytes(t, handleOf(g), "snapshot")
	with := func(tag string) []byte {
		return withChecksums(bytes.Replace(data[:len(data)-4], []byte("LENG"), []byte(tag), 1))
	}
	assert.Equal(t, arcTexts(handleOf(g)), arcTexts(mustFromBytes(t, with("xtra"))))
	_, err := fromBytes(with("XTRA"))
	assert.ErrorContains(t, err, `section "XTRA" is unknown`)
	_, err = fromBytes(with("OHED"))
	assert.ErrorContains(t, err, "repeated")
}

func TestSnapshotSaysWhichOptionsComeTooLate(t *testing.T) {
	_, err := Open(t.Context(), "testdata/v1.ppsp", WithDirected(false))
	assert.ErrorContains(t, err, "direction cannot be changed")
	var warnings []string
	_, err = Open(t.Context(), "testdata/v1.ppsp", WithDirected(true), WithProfile("bike"), warningsInto(&warnings))
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "WithProfile has no effect")
}

// FuzzSnapshot mends the length and the checksums, to reach what lies behind them.
func FuzzSnapshot(f *testing.F) {
	data, err := os.ReadFile("testdata/v1.ppsp")
	require.NoError(f, err)
	f.Add(data[:len(data)-4])
	data = toBytes(f, handleOf(builtFrom(f, gen.Road(3, 1))), "snapshot")
	f.Add(data[:len(data)-4])
	f.Fuzz(func(t *testing.T, body []byte) {
		if body = slices.Clone(body); len(body) >= 24 {
			binary.LittleEndian.PutUint64(body[16:], uint64(len(body)))
		}
		g, err := fromBytes(withChecksums(body), WithFormat("snapshot"))
		if err != nil {
			return
		}
		l := layout.Of(g)
		require.Len(t, arcTexts(g), l.Out.Count())
		require.LessOrEqual(t, g.Info().LargestComponent, l.Vertices)
		for _, e := range l.EdgeList() {
			require.False(t, math.IsNaN(l.Landmarks.Bound(e.Tail, e.Head)))
			_, _ = l.In.Lightest(e.Head, e.Tail)
			_, _ = l.Apply(t.Context(), []layout.Change{{Tail: e.Tail, Head: e.Head}})
		}
	})
}
