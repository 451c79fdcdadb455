package loader

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const twoVertices = "p sp 2 1\na 1 2 5\n"

var coordinateFiles = []struct {
	text, metric string
	second       []float64
}{
	{"c x\np aux sp co 2\nv 1 -73530767 41085396\nv 2 -73530538 41086098\n", "great-circle", []float64{-73.530538, 41.086098}},
	{"p aux sp co 2\nv 1 0 0\nv 2 3 4\n", "euclidean", []float64{3, 4}},
	{"v 2 2000000 3000000\nv 1 0 0\n", "euclidean", []float64{2e6, 3e6}},
	{"v 1 8.5 47.25\nv 2 8.75 47.5\n", "great-circle", []float64{8.75, 47.5}},
	{"1 769.5 2982.25\n2 863.25 3005.5\n", "euclidean", []float64{863.25, 3005.5}},
	{"1 0 0 0\n2 1 2 3\n", "euclidean", []float64{1, 2, 3}},
	{"Latitude;Longitude;Node ID\n0,5;1,250;1\n1;2,125;2\n", "great-circle", []float64{2.125, 1}},
	{"stop_id,stop_name,stop_lat,stop_lon\n1,A,1,2\n2,B,3,4\n9,C,,\n", "great-circle", []float64{4, 3}},
	{"id,node_id,x,y\n1,2,3,4\n2,1,0,0\n", "euclidean", []float64{3, 4}},
	{"\"\",\"node\",\"x\",\"y\"\n\"1\",2,3,4\n\"2\",1,0,0\n", "euclidean", []float64{3, 4}},
	{",x,y,population\n1,0,0,2\n2,3,4,340\n", "euclidean", []float64{3, 4}},
	{"id,x,y,parent_node\n1,0,0,2\n2,3,4,1\n", "euclidean", []float64{3, 4}},
	{"id,y,x,elevation\n1,0,0,7\n2,3,4,7\n", "euclidean", []float64{4, 3}},
}

func TestCoordinatesAreReadInTheirOwnUnit(t *testing.T) {
	for _, c := range coordinateFiles {
		g := mustFromBytes(t, twoVertices, WithCoordinates(folderWith(t, "places", c.text)))
		assert.Equal(t, c.metric, g.Info().Metric, c.text)
		assert.Equal(t, c.second, placeOf(t, g, "2"), c.text)
	}
}

func TestTheWeightsTellAPlaneFromTheEarth(t *testing.T) {
	for metric, length := range map[string]func(p, q []float64) float64{
		"euclidean":    geo.EuclideanLength,
		"great-circle": func(p, q []float64) float64 { return geo.Haversine(p[0], p[1], q[0], q[1]) / 1609 },
	} {
		random := rand.New(rand.NewPCG(1, 2))
		var edges, nodes strings.Builder
		var last []float64
		for v := range 50 {
			point := []float64{10 + random.Float64(), 60 + random.Float64()}
			if fmt.Fprintln(&nodes, v, point[0], point[1]); v > 0 {
				fmt.Fprintln(&edges, v, v-1, v, length(last, point))
			}
			last = point
		}
		path := folderWith(t, "g.cedge", edges.String(), "g.cnode", nodes.String())
		g, err := Open(t.Context(), path)
		require.NoError(t, err)
		assert.Equal(t, metric, g.Info().Metric)
		assert.InDelta(t, 1, g.Info().BoundQuality, 1e-3)
		for _, asked := range []string{"euclidean", "great-circle"} {
			g, err = Open(t.Context(), path, WithMetric(asked))
			require.NoError(t, err)
			assert.Equal(t, asked, g.Info().Metric)
		}
	}
}

func TestCoordinatesBesideTheGraphAreFoundAndNoted(t *testing.T) {
	const co = "v 1 0 0\nv 2 3 4\n"
	for _, files := range [][]string{
		{"g.gr", twoVertices, "g.co", co},
		{"USA-road-t.NY.gr", twoVertices, "USA-road-d.NY.co", co},
		{"g.graph", "2 1\n2\n1\n", "g.xyz", "0 0\n3 4\n"},
	} {
		g, err := Open(t.Context(), folderWith(t, files...))
		require.NoError(t, err)
		assert.Equal(t, []float64{3, 4}, placeOf(t, g, "2"))
		assert.Contains(t, strings.Join(g.Info().Notes, "\n"), files[2])
	}
}

func TestBadCoordinatesFailOnlyIfTheyWereAskedFor(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"p aux sp co 2\nv 1 0 0\n", 1, "promises 2 vertices"},
		{"v 1 0 0\nv 3 0 0\n", 2, `"3" is not in the graph`},
		{"v 1 0 0\nv 1 0 1\n", 2, "earlier line"},
		{"v 1 0 0\nv 2 NaN 1\n", 2, "finite"},
		{"id,lat,lon\n1,120,40\n", 2, "swapped"},
		{"id,x,y\n", 0, "none of the graph's vertices"},
	} {
		path := folderWith(t, "g.gr", twoVertices, "g.co", c.text)
		co := filepath.Join(filepath.Dir(path), "g.co")
		_, err := Open(t.Context(), path, WithCoordinates(co))
		requireFault(t, err, c.line, c.cause)
		assert.ErrorContains(t, err, co)

		var warnings []string
		g, err := Open(t.Context(), path, warningsInto(&warnings))
		require.NoError(t, err)
		assert.Zero(t, g.Info().Dimensions)
		require.Len(t, warnings, 1)
		assert.Contains(t, warnings[0], c.cause)
	}
}

func TestAFileOfCoordinatesMayHaveMoreOrFewerVertices(t *testing.T) {
	var warnings []string
	places := folderWith(t, "nodes.csv", "id,code,east,north\n1,AAA,1,2\n2,CCC,3,4\n")
	g := mustFromBytes(t, "from,to\nAAA,BBB\n", WithCoordinates(places), WithPointColumns("east", "north"), warningsInto(&warnings))
	assert.Equal(t, "AAA>BBB 1, CCC", outline(g))
	assert.Equal(t, []float64{3, 4}, placeOf(t, g, "CCC"))
	assert.Nil(t, placeOf(t, g, "BBB"))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "1 of the 2 vertices")
}

func FuzzCoordinates(f *testing.F) {
	for _, c := range coordinateFiles {
		f.Add([]byte(c.text))
	}
	path := filepath.Join(f.TempDir(), "places")
	f.Fuzz(func(t *testing.T, data []byte) {
		require.NoError(t, os.WriteFile(path, data, 0o600))
		for _, text := range []string{twoVertices, "1 2\n"} {
			if g, err := fromBytes(text, WithCoordinates(path)); err == nil {
				require.NoError(t, layout.Of(g).Check())
				for _, x := range layout.Of(g).Geometry.Coords {
					require.False(t, math.IsInf(x, 0))
				}
			}
		}
	})
}
