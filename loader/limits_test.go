package loader

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

// endless repeats a byte for ever.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte{byte(e)}, len(p))), nil
}

func packed(t *testing.T, extension string, content io.Reader) []byte {
	var buffer bytes.Buffer
	w, err := format.Packers[extension](&buffer)
	require.NoError(t, err)
	_, err = io.Copy(w, content)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return buffer.Bytes()
}

func TestAHeaderCannotClaimMemory(t *testing.T) {
	for text, cause := range map[string]string{
		"p sp 1000000000000 1\na 1 2 3\n": "the limit is",
		"p sp 2000000000 1\na 1 2 3\n":    "the limit for so few edges",
		"p sp 2 4000000000\na 1 2 3\n":    "cut off",
		"p tw 2000000000 1\n1 2\n":        "the limit for so few edges",
		"%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 1\n1 2\n": "the limit for so few edges",
		"% sym unweighted\n% 1 2000000000 2000000000\n1 2\n":                               "the limit for so few edges",
		"2000000000\n1\n0 1 1\n":                                     "the limit for so few edges",
		"AdjacencyGraph\n2000000000\n4000000000\n0\n":                "cut off",
		"# Nodes: 2 Edges: 99999999999999999999\n1 2\n":              "cut off",
		"type octile\nheight 2000000000\nwidth 2000000000\nmap\n.\n": "width",
		"2000000000 4000000000\n2\n1 3 4\n2 4\n2 3 5 6\n":            "cut off",
	} {
		path := folderWith(t, "claim", text)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Open(t.Context(), path)
		runtime.ReadMemStats(&after)
		assert.ErrorContains(t, err, cause, text)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(16<<20), text)
	}
}

func TestAnEndlessLineIsRefused(t *testing.T) {
	_, err := Read(t.Context(), io.MultiReader(strings.NewReader("1 2\n"), endless('7')))
	requireFault(t, err, 2, "longer than the limit")
}

func TestAnArchiveThatExpandsWithoutEndIsRefused(t *testing.T) {
	comments := packed(t, ".zst", strings.NewReader(strings.Repeat("c"+strings.Repeat(" ", 1<<16)+"\n", 64)))
	_, err := fromBytes(bytes.Repeat(comments, 1000), WithFormat("dimacs"))
	requireFault(t, err, 0, "expands more than")
}

func TestAnArchiveIsHeldToItsRatioOncePastTheFreeBytes(t *testing.T) {
	// These comments pack between 100 and 200 times, and are 80 MiB in all.
	var text []byte
	for i := range 64 {
		text = fmt.Appendf(text, "c %x%s\n", crc32.ChecksumIEEE([]byte{byte(i)}), strings.Repeat(" ", 2037))
	}
	archive := packed(t, ".gz", bytes.NewReader(text))
	require.InDelta(t, 150, len(text)/len(archive), 45)
	_, err := fromBytes(bytes.Repeat(archive, 640), WithFormat("dimacs"))
	requireFault(t, err, 0, "expands more than 100 times")
}

func TestEveryFormatKeepsToTheLimitForLoading(t *testing.T) {
	const n = 60000
	road := handleOf(builtFrom(t, gen.Road(200, 1)))
	for name, text := range map[string]string{
		"g.csv":   manyEdges("", "%d,%d,%d\n", n),
		"g.gr":    manyEdges("", "a %d %d %d\n", n),
		"g.graph": fmt.Sprintf("%d 0\n%s", n, strings.Repeat("\n", n)),
		"g.map":   "type octile\nheight 100\nwidth 100\nmap\n" + strings.Repeat(strings.Repeat(".", 100)+"\n", 100),
		"g.adj":   manyEdges("WeightedEdgeArray ", "%d %d %d ", n),
		"g.wsg":   string(toBytes(t, road, "wsg")),
		"ids.csv": manyEdges("", strings.Repeat("x", 3000)+"%[3]d,y,1\n", 500),
		"out.g":   fmt.Sprintf("%% sym unweighted\n%% 1 %d %[1]d\n1 2\n", n),
	} {
		_, err := Open(t.Context(), folderWith(t, name, text), WithLoadLimit(1<<20))
		assert.ErrorContains(t, err, "the limit of 1.0 MiB of memory; WithLoadLimit", name)
		_, err = fromBytes(text, WithName(name), WithLoadLimit(1<<20))
		assert.ErrorContains(t, err, "the limit of 1.0 MiB of memory; WithLoadLimit", name)
		mustFromBytes(t, text, WithName(name), WithLoadLimit(64<<20))
	}
}

func TestASmallFileCannotTakeMuchMemory(t *testing.T) {
	emptyLines := io.MultiReader(strings.NewReader("2000000000 0\n"), io.LimitReader(endless('\n'), 12_000_000))
	_, err := fromBytes(packed(t, ".gz", emptyLines), WithName("g.graph.gz"))
	assert.ErrorContains(t, err, "of memory for an input of its size; WithLoadLimit")
}

func TestASmallGridCannotTakeMuchMemory(t *testing.T) {
	const side = 4000
	grid := fmt.Sprintf("type octile\nheight %d\nwidth %[1]d\nmap\n", side) + strings.Repeat(strings.Repeat(".", side)+"\n", side)
	_, err := fromBytes(packed(t, ".zst", strings.NewReader(grid)))
	assert.ErrorContains(t, err, "of memory for an input of its size; WithLoadLimit")
}

func TestOneLongGeometryIsRefusedBeforeItsPointsAreRead(t *testing.T) {
	const points = 1 << 20
	for name, text := range map[string]string{
		"g.csv":     "geom\n\"LINESTRING (" + strings.Repeat("0 0,1 1,", points/2) + "2 2)\"\n",
		"parts.csv": "geom\n\"MULTILINESTRING (" + strings.Repeat("(0 0,1 1),", points/2) + "(0 0,2 2))\"\n",
		"g.geojson": geoJSONOf("", lineOf(strings.Repeat("[0,0],[1,1],", points/2)+"[2,2]")),
	} {
		_, err := fromBytes(text, WithName(name), WithLoadLimit(32<<20))
		assert.ErrorContains(t, err, "the limit of 32 MiB of memory; WithLoadLimit", name)
		mustFromBytes(t, text, WithName(name))
	}
}

func TestAListOfTurnsKeepsToTheLimitForLoading(t *testing.T) {
	turns := folderWith(t, "turns.csv", strings.Repeat("1,2,3\n", 10000))
	_, err := fromBytes("1 2\n2 3\n", WithTurns(turns), WithLoadLimit(1<<20))
	assert.ErrorContains(t, err, "the limit of 1.0 MiB of memory; WithLoadLimit")
}

func TestAnArchiveCannotClaimMemory(t *testing.T) {
	archive := packed(t, ".xz", strings.NewReader("1 2\n"))
	block := archive[12 : 12+4*(int(archive[12])+1)]
	block[4] = 40 // a dictionary of 4 GiB
	binary.LittleEndian.PutUint32(block[len(block)-4:], crc32.ChecksumIEEE(block[:len(block)-4]))
	_, err := fromBytes(archive)
	requireFault(t, err, 0, "dictionary size")
	_, err = fromBytes("\x28\xb5\x2f\xfd\x00\xb0\x01\x00\x00") // zstd, with a window of 4 GiB
	requireFault(t, err, 0, "window size")
}

func TestCompressionIsKnownByContentAndMustBeWhole(t *testing.T) {
	const text = "1 2 3\n2 3 4\n"
	bzip2, err := hex.DecodeString("425a683931415926535971aca5b90000035800001040003c00200030c00861a0539d12fc2ee48a70a120e3594b72")
	require.NoError(t, err)
	archives := [][]byte{bzip2}
	for extension := range format.Packers {
		archives = append(archives, packed(t, extension, strings.NewReader(text)))
	}
	for _, archive := range archives {
		g, err := Read(t.Context(), iotest.OneByteReader(bytes.NewReader(archive)))
		require.NoError(t, err)
		assert.Equal(t, "1>2 3, 2>3 4", outline(g))
		assert.Equal(t, 4, mustFromBytes(t, bytes.Repeat(archive, 2)).NumEdges(), "streams joined end to end")
		for size := range len(archive) {
			_, err := fromBytes(archive[:size])
			require.Error(t, err, "%q cut at %d", archive[:3], size)
			_, err = fromBytes(slices.Concat(archive, archive[:size]))
			require.Equal(t, size > 0, err != nil, "the second %q cut at %d", archive[:3], size)
		}
	}
}

func manyEdges(start, row string, n int) string {
	text := []byte(start)
	for i := range n {
		text = fmt.Appendf(text, row, i%100+1, i%97+1, i%1000)
	}
	return string(text)
}

func TestAFailingReaderIsNotAShortFile(t *testing.T) {
	for _, text := range []string{"1", "1 2 3\n", manyEdges("", "%d %d %d\n", 20000), manyEdges("", "a %d %d %d\n", 20000)} {
		_, err := Read(t.Context(), io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe)))
		assert.ErrorIs(t, err, io.ErrClosedPipe)
	}
}

func TestReadingReportsProgressAndStopsWhenCancelled(t *testing.T) {
	text := manyEdges("", "%d,%d,%d\n", 150000)
	path := folderWith(t, "g.csv", text)
	var last, size int64
	g, err := Open(t.Context(), path, WithProgress(func(done, total int64) {
		assert.Greater(t, done, last)
		last, size = done, total
	}))
	require.NoError(t, err)
	assert.Equal(t, 150000, g.NumEdges())
	assert.EqualValues(t, len(text), last)
	assert.Equal(t, last, size)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = Open(ctx, path, WithProgress(func(done, _ int64) {
		if last = done; done > size/2 {
			cancel()
		}
	}))
	assert.Equal(t, context.Canceled, err)
	assert.Less(t, last, size)
}

func TestALineAllocatesNothing(t *testing.T) {
	for start, row := range map[string]string{
		"c\n": "a %d %d %d\n", "from,to,weight\n": "%d,%d,%d.25\n", "from;to;weight\n": "\"Straße %d\";n%d;%d,5\r\n",
	} {
		allocations := func(rows int) float64 {
			text := manyEdges(start, row, rows)
			return testing.AllocsPerRun(1, func() { mustFromBytes(t, text) })
		}
		assert.Less(t, allocations(40000)-allocations(20000), 200.0, row)
	}
}

func TestALongLineTakesAFewTimesItsSize(t *testing.T) {
	const size = 8 << 20
	text := strings.Repeat("a", size) + ",b,1\n"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Read(t.Context(), strings.NewReader(text))
	runtime.ReadMemStats(&after)
	requireFault(t, err, 1, "longer than the limit of 4096")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(5*size))
}
