package results_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/internal/tools/property"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// chain returns a graph that is one path through the ids, and the row for it.
func chain(t require.TestingT, ids []string, distance float64) (*graph.Graph, *results.Row) {
	var b graph.Builder
	for i := 1; i < len(ids); i++ {
		b.AddEdge(ids[i-1], ids[i], 1)
	}
	g, err := b.Build()
	require.NoError(t, err)
	r := pipeline.Result{Distance: distance, Status: pipeline.OK}
	for _, id := range ids {
		r.Target, err = g.Vertex(id)
		require.NoError(t, err)
		r.Path = append(r.Path, r.Target)
	}
	r.Source = r.Path[0]
	return g, &results.Row{Result: r}
}

func TestAnyPathAndDistanceReadBack(t *testing.T) {
	id := rapid.StringOfN(rapid.RuneFrom([]rune("a1 ,;\"'\\=-#\n\té<")), 1, 4, -1)
	property.Check(t, func(t *rapid.T) {
		ids := rapid.SliceOfNDistinct(id, 2, 5, rapid.ID).Draw(t, "ids")
		distance := rapid.Float64Range(0, 1e300).Draw(t, "distance")
		g, row := chain(t, ids, distance)
		written := func(format string) io.Reader {
			var out bytes.Buffer
			w := results.NewWriter(&out, g, results.Options{Format: format, Paths: true, RawIDs: true})
			require.NoError(t, w.Row(row))
			require.NoError(t, w.Close(true))
			return &out
		}

		var object struct {
			Distance float64
			Path     []string
		}
		require.NoError(t, json.NewDecoder(written(results.JSON)).Decode(&object))
		assert.Equal(t, ids, object.Path)
		assert.Equal(t, distance, object.Distance)

		records, err := csv.NewReader(written(results.CSV)).ReadAll()
		require.NoError(t, err)
		assert.Equal(t, []string{ids[0], ids[len(ids)-1]}, records[1][:2])
		number, err := strconv.ParseFloat(records[1][2], 64)
		require.NoError(t, err)
		assert.Equal(t, distance, number)
		cell := csv.NewReader(strings.NewReader(records[1][3]))
		cell.Comma = ' '
		path, err := cell.Read()
		require.NoError(t, err)
		assert.Equal(t, ids, path)
	})
}

func TestARowAllocatesNothing(t *testing.T) {
	g, row := chain(t, []string{"first", "12", "last"}, 2.5)
	for _, format := range []string{results.CSV, results.JSON} {
		w := results.NewWriter(io.Discard, g, results.Options{Format: format, Paths: true})
		var err error
		assert.Zero(t, testing.AllocsPerRun(10000, func() { err = w.Row(row) }), format)
		require.NoError(t, err)
		require.NoError(t, w.Close(true))
	}
}
