package loader

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

// testdata/tables holds one list of edges as CSV, and as pyarrow, pandas and DuckDB
// write it: with several row groups and pages, each codec, dictionaries, decimals,
// 32-bit floats, ids as floats, an index, nulls, lists and structs.
func parquetFiles(t testing.TB) map[string][]byte {
	paths, err := filepath.Glob("testdata/tables/*.parquet")
	require.NoError(t, err)
	require.Len(t, paths, 10)
	files := map[string][]byte{}
	for _, path := range paths {
		files[filepath.Base(path)], err = os.ReadFile(path)
		require.NoError(t, err)
	}
	return files
}

func exactEdges(g *graph.Graph) (edges []string) {
	for v := range g.Vertices() {
		for arc := range g.Arcs(v) {
			edges = append(edges, fmt.Sprintln(arc.Edge, g.ID(v), g.ID(arc.Head), arc.Weight))
		}
	}
	slices.Sort(edges)
	return edges
}

func TestParquetGivesTheGraphOfItsCSV(t *testing.T) {
	want, err := Open(t.Context(), "testdata/tables/edges.csv")
	require.NoError(t, err)
	for name, data := range parquetFiles(t) {
		var warnings []string
		g, err := Open(t.Context(), "testdata/tables/"+name, warningsInto(&warnings))
		require.NoError(t, err, name)
		assert.Equal(t, exactEdges(want), exactEdges(g), name)
		assert.Equal(t, exactEdges(want), exactEdges(mustFromBytes(t, data)), name)
		assert.Empty(t, warnings, name)
	}
}

func TestAGraphReadsBackFromParquet(t *testing.T) {
	for _, want := range []*graph.Graph{
		handleOf(harbour(t)), handleOf(builtFrom(t, gen.Road(30, 1))), mustFromBytes(t, "from,to,type\n=a,007,undirected\n"),
	} {
		g := mustFromBytes(t, toBytes(t, want, "parquet"), WithWeight("weight"))
		assert.Subset(t, exactEdges(g), exactEdges(want))
		assert.Equal(t, want.NumVertices(), g.NumVertices())
		assert.Equal(t, want.Directed(), g.Directed())
		assert.Equal(t, want.Info().Metric, g.Info().Metric)
	}
}

func TestACutParquetFileIsRefused(t *testing.T) {
	data := parquetFiles(t)["duckdb.parquet"]
	for size := 5; size < len(data); size += 97 {
		_, err := fromBytes(data[:size])
		requireFault(t, err, 0, "cut off")
	}
}

func TestADamagedParquetFileTakesLittleMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	refused := 0
	for _, name := range []string{"pyarrow-lz4.parquet", "pyarrow-v2.parquet", "duckdb-v2.parquet"} {
		whole := parquetFiles(t)[name]
		for range 100 {
			data := slices.Clone(whole)
			at := 5 + random.IntN(len(data)-16)
			copy(data[at:], "\xfe\xff\xff\xff\x07") // a count of two billion
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := fromBytes(data)
			runtime.ReadMemStats(&after)
			require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64<<20), "%s at %d", name, at)
			if err != nil {
				refused++
			}
		}
	}
	assert.Greater(t, refused, 100)
}

func parquetOf[Row any](t testing.TB, rows []Row) []byte {
	var file bytes.Buffer
	require.NoError(t, parquet.Write(&file, rows, parquet.Compression(&parquet.Zstd)))
	return file.Bytes()
}

func TestParquetThatExpandsPastTheLimitIsRefused(t *testing.T) {
	type row struct{ Source, Target string }
	for _, rows := range [][]row{slices.Repeat([]row{{"a", "b"}}, 50000), {{strings.Repeat("a", 1<<20), "b"}}} {
		_, err := fromBytes(parquetOf(t, rows), WithLoadLimit(1<<20))
		assert.ErrorContains(t, err, "the limit of 1.0 MiB")
	}
}

func TestANullInParquetIsMissingButAWordIsNot(t *testing.T) {
	type row struct {
		Source, Target *string
		Weight         float64
	}
	namibia, angola := "NA", "AO"
	data := parquetOf(t, []row{{&namibia, &angola, 2}, {nil, &angola, 1}, {&angola, &namibia, math.NaN()}})
	_, err := fromBytes(data)
	requireFault(t, err, 2, "the source is missing")
	assert.Equal(t, "NA>AO 2", outline(mustFromBytes(t, data, WithSkipUnweighted())))
}

func FuzzParquet(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("parquet"), WithLoadLimit(64 << 20)}, slices.Collect(maps.Values(parquetFiles(f)))...)
}
