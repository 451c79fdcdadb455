package loader

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
)

func publicPath(t *testing.T, name string) string {
	folder := os.Getenv("PPSP_TEST_DATA")
	if folder == "" {
		t.Skip("PPSP_TEST_DATA is not set")
	}
	return filepath.Join(folder, name)
}

func TestPublicMapsAndPointsMatchTheirAnswersFromASnapshot(t *testing.T) {
	for name, option := range map[string]Option{
		"graphml/osmnx-trafficsim.graphml": WithWeight("length"), "points/usa13509.tsp": WithKNN(5),
		"osm/andorra.osm.pbf": WithProfile("all"), "osm/krems.osm.gz": WithProfile("all"),
	} {
		t.Run(name, func(t *testing.T) {
			g, err := Open(t.Context(), publicPath(t, name), option)
			require.NoError(t, err)
			g = mustFromBytes(t, toBytes(t, g, "snapshot"))
			text, err := os.ReadFile(publicPath(t, "answers/"+strings.ReplaceAll(name, "/", "-")+".csv"))
			require.NoError(t, err)
			rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
			require.NoError(t, err)
			require.Len(t, rows, 101)
			dijkstra := oracle.New(g)
			for _, row := range rows[1:] {
				source, err := g.Vertex(row[0])
				require.NoError(t, err)
				target, err := g.Vertex(row[1])
				require.NoError(t, err)
				want, err := strconv.ParseFloat(row[2], 64)
				require.NoError(t, err)
				got := dijkstra.Distance(source, target)
				assert.True(t, dijkstra.Agree(want, got), "%v: got %v", row, got)
			}
		})
	}
}

func TestPublicPointsWithALabelAndDuplicatesBuild(t *testing.T) {
	g, err := Open(t.Context(), publicPath(t, "points/Skin_NonSkin.txt"), WithKNN(3))
	require.NoError(t, err)
	assert.Equal(t, 245057, g.NumVertices())
	assert.Equal(t, []float64{74, 85, 123}, placeOf(t, g, "1"))
}
