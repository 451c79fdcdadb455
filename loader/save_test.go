package loader

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
)

// exactArcs leaves out loops of weight 0, which CSV adds for lone vertices.
func exactArcs(g *graph.Graph) (texts []string) {
	for v := range g.Vertices() {
		texts = append(texts, g.ID(v))
		for arc := range g.Arcs(v) {
			if arc.Head != v || arc.Weight != 0 {
				texts = append(texts, fmt.Sprintf("%q %q %v", g.ID(v), g.ID(arc.Head), arc.Weight))
			}
		}
	}
	slices.Sort(texts)
	return texts
}

func TestWrittenTextReadsBackAsTheSameGraph(t *testing.T) {
	awkward := []string{"007", "7", "-5", "=1+1", "'=x", "'", "#N/A", "#1", "% x", " a ", "a,b", "a;b", "a\tb", `"`, "a\nb", "é",
		"source", "target", "weight", "NaN", "null", `\N`, "1,5", "sep=;", "p sp 1 1", "\ufeffx"}
	property.Check(t, func(r *rapid.T) {
		id := rapid.SampledFrom([]*rapid.Generator[string]{
			rapid.SampledFrom(awkward), rapid.StringMatching(`[0-3]`), rapid.StringMatching(`[1-3]`), rapid.StringMatching(`[ -~]{1,4}`),
			rapid.SampledFrom([]string{"1", "-2", "NA", "nan", "1.0", "-2e+00"}),
		}).Draw(r, "ids")
		weight := rapid.OneOf(rapid.Float64Range(0, 1e30), rapid.SampledFrom([]float64{0, 1, 1.234, 1e-9, 1e15}))
		b := graph.Builder{Undirected: rapid.Bool().Draw(r, "undirected")}
		b.AddVertex(id.Draw(r, "lone"))
		for range rapid.IntRange(0, 6).Draw(r, "edges") {
			b.AddEdge(id.Draw(r, "source"), id.Draw(r, "target"), weight.Draw(r, "weight"))
		}
		g, err := b.Build()
		require.NoError(r, err)
		for _, format := range []string{"dimacs", "mtx", "csv"} {
			var warnings []string
			var options []Option
			text := toBytes(t, g, format, warningsInto(&warnings))
			if strings.Contains(strings.Join(warnings, ""), "WithRawIDs") {
				options = append(options, WithRawIDs())
			}
			back, err := fromBytes(text, options...)
			require.NoError(r, err, "%s", text)
			require.Equal(r, exactArcs(g), exactArcs(back), "%s", text)
		}
	})
}

func TestAnIDThatLooksMissingIsWrittenInQuotes(t *testing.T) {
	const plain, quoted = "source,target,weight\n7,NaN,2\n", "source,target,weight\n7,\"NaN\",2\n"
	assert.Equal(t, quoted, string(toBytes(t, mustFromBytes(t, plain, WithRawIDs()), "csv")))
	assert.Equal(t, []string{"7>NaN 2"}, arcTexts(mustFromBytes(t, quoted)))
	allQuoted := "source,target,weight\n\"7\",\"NaN\",\"2\"\n"
	for _, text := range []string{plain, allQuoted, quoted + "7,NaN,3\n"} {
		_, err := fromBytes([]byte(text))
		assert.ErrorContains(t, err, "without WithRawIDs NaN stands for an empty id", text)
	}
}

func TestIDsThatReadingWouldMergeGetAWarning(t *testing.T) {
	for text, wanted := range map[string]int{"1,1.0,5\n": 1, "1,2,5\n": 0, "a,1.0,5\n": 0} {
		var warnings []string
		g := mustFromBytes(t, "source,target,weight\n"+text, WithRawIDs())
		assert.Equal(t, 2, g.NumVertices(), text)
		toBytes(t, g, "csv", warningsInto(&warnings))
		assert.Len(t, warnings, wanted, text)
	}
}

func TestWrittenTextIsWhatOtherProgramsExpect(t *testing.T) {
	g := mustFromBytes(t, "p tw 3 1\n1 2\n")
	assert.Equal(t, "p sp 3 2\na 1 2 1\na 2 1 1\n", string(toBytes(t, g, "dimacs")))
	assert.Equal(t, "%%MatrixMarket matrix coordinate integer symmetric\n3 3 1\n2 1 1\n", string(toBytes(t, g, "mtx")))
	g = mustFromBytes(t, "from,to,weight,km\n=A1,-5,1000000,0.5\n", WithLength("km"))
	assert.Equal(t, "source,target,weight,length\n'=A1,-5,1000000,0.5\n", string(toBytes(t, g, "csv")))
	assert.Equal(t, "source\ttarget\tweight\tlength\n=A1\t-5\t1000000\t0.5\n", string(toBytes(t, g, "csv", WithRawIDs(), WithName("x.tsv"))))
}

func TestSaveKeepsCoordinatesBesideDIMACS(t *testing.T) {
	for name, c := range map[string]struct {
		geographic bool
		point      []float64
	}{
		"microdegrees.gr": {true, []float64{0.000012, -0.00005}}, "finer.gr.gz": {true, []float64{8.1234567, 47.5}},
		"plane.gr.xz": {false, []float64{8000000, 47000000}}, "space.gr.zst": {false, []float64{1, 2, 3.5}},
	} {
		b := graph.Builder{Geographic: c.geographic}
		b.AddVertex("b", c.point...)
		b.AddEdge("a", "b", 1)
		g, err := b.Build()
		require.NoError(t, err)
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, Save(t.Context(), path, g))
		back, err := Open(t.Context(), path)
		require.NoError(t, err)
		assert.Equal(t, g.Info().Metric, back.Info().Metric, name)
		assert.Equal(t, c.point, placeOf(t, back, "b"), name)
		assert.Nil(t, placeOf(t, back, "a"), name)
	}
}

func TestWhatAFormatCannotHoldGetsAWarning(t *testing.T) {
	places := folderWith(t, "nodes.csv", "id,x,y\na,0,0\nb,0,1\nc,1,1\n")
	g := mustFromBytes(t, "from,to,weight,km\na,b,,1\na,b,1.5,1\na,b,2,1\n", WithCoordinates(places), WithLength("km"), WithSkipUnweighted())
	for format, wants := range map[string][]string{
		"dimacs": {"numbered anew", "not whole numbers", "second quantity", "kept in comments", "coordinates are left out"},
		"mtx":    {"numbered anew", "coordinates are left out", "second quantity", "parallel edges", "kept in comments"},
		"csv":    {"numbered anew", "loop of weight 0", "coordinates are left out"},
	} {
		var warnings []string
		toBytes(t, g, format, warningsInto(&warnings))
		require.Len(t, warnings, len(wants))
		for i, want := range wants {
			assert.Contains(t, warnings[i], want)
		}
	}
	var warnings []string
	require.NoError(t, Save(t.Context(), folderWith(t, "g.gr", "", "g.co", ""), mustFromBytes(t, twoVertices), warningsInto(&warnings)))
	assert.Contains(t, strings.Join(warnings, ""), "will be read with it")
}

func TestAFailedSaveLeavesTheOldFileAlone(t *testing.T) {
	g, path := mustFromBytes(t, twoVertices), folderWith(t, "g.csv", "old")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, Save(ctx, path, g), context.Canceled)
	require.ErrorIs(t, Save(t.Context(), path+".bz2", g), ErrBadOption)
	require.ErrorIs(t, Save(t.Context(), path+".graph", g), ErrBadOption)
	require.ErrorIs(t, Save(t.Context(), filepath.Join(path+".d", "g.csv"), g), os.ErrNotExist)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "old", string(text))
	files, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, files, 1)
}
