package loader

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
)

func publicRows(t *testing.T, name string) (rows [][]string) {
	text, err := os.ReadFile(publicPath(t, name))
	require.NoError(t, err)
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

func vertexOf(t *testing.T, g *graph.Graph, id string) graph.Vertex {
	v, err := g.Vertex(id)
	require.NoError(t, err)
	return v
}

func TestGraphalyticsExamplesMatchTheirPublishedDistances(t *testing.T) {
	for name, source := range map[string]string{"directed": "1", "undirected": "2"} {
		stem := "graphalytics/example-" + name
		g, err := Open(t.Context(), publicPath(t, stem+".e"), WithDirected(name == "directed"))
		require.NoError(t, err)
		dijkstra := oracle.New(g)
		rows := publicRows(t, stem+"-SSSP")
		require.Len(t, rows, g.NumVertices())
		for _, row := range rows {
			want, err := strconv.ParseFloat(row[1], 64)
			require.NoError(t, err)
			got := dijkstra.Distance(vertexOf(t, g, source), vertexOf(t, g, row[0]))
			assert.True(t, dijkstra.Agree(want, got), "%v: got %v", row, got)
		}
	}
}

func TestAMovingAIMapHasATightOctileBound(t *testing.T) {
	g, err := Open(t.Context(), publicPath(t, "movingai/maze512-4-0.map"))
	require.NoError(t, err)
	assert.Equal(t, "octile", g.Info().Metric)
	assert.InDelta(t, 1, g.Info().BoundQuality, 1e-9)
}

func TestAMatrixWithNegativeEntriesIsRefusedByLine(t *testing.T) {
	_, err := Open(t.Context(), publicPath(t, "mtx/LFAT5.mtx"))
	requireFault(t, err, 4, `weight "-94.2528" is negative`)
}
