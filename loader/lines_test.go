package loader

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite" // for GeoPackage

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// testdata/layers holds one layer as GeoPandas writes it, in degrees and in UTM. Its
// lines have heights, Oak has two parts, Ash is one-way, and Yew has no geometry.
func TestALayerReadsAlikeInEachFormat(t *testing.T) {
	paths, err := filepath.Glob("testdata/layers/[dp]*")
	require.NoError(t, err)
	require.Len(t, paths, 8)
	for _, path := range paths {
		var warnings []string
		g, err := Open(t.Context(), path, WithWeight("minutes"), WithEdgeIDColumn("name"), warningsInto(&warnings))
		require.NoError(t, err, path)
		assert.Equal(t, "1>2 2, 1>3 9, 2>1 2, 2>4 1.5, 3>4 1.5, 4>2 1.5, 4>3 1.5", outline(g), path)
		assert.Equal(t, []string{path + ": skipped 1 row without a line"}, warnings)

		g = mustFromBytes(t, toBytes(t, g, "snapshot"))
		assert.Equal(t, []string{"Elm", "Oak", "Oak", "Ash"}, []string{g.EdgeName(1), g.EdgeName(2), g.EdgeName(3), g.EdgeName(4)})
		arrays := layout.Of(g)
		assert.Len(t, arrays.AppendBends(nil, 1, arrays.Index[0]), 2)
		assert.InEpsilon(t, 749, arrays.Lengths.At(0), 0.003, path)
		assert.Equal(t, strings.Contains(path, "degrees"), g.Info().Metric == "great-circle", path)
		if strings.Contains(path, "projected") && !strings.HasSuffix(path, ".csv") {
			assert.Equal(t, "EPSG:32632", arrays.Origin.Projection, path)
		}
	}
}

func TestLinesJoinWhereTheirEndsMeet(t *testing.T) {
	const elm, oak = `"LINESTRING (0 0,3 4)"`, `"LINESTRING (3 9,3 4)"`
	for text, want := range map[string]string{
		"WKT\n" + elm + "\n" + oak:                                "1>2 5, 2>1 5, 2>3 5, 3>2 5",
		"x1;y1;x2;y2;lanes\n0;0;3;4;2":                            "1>2 5, 2>1 5",
		"geom,cost\n" + elm + ",7":                                "1>2 7, 2>1 7",
		"geom,cost,reverse_cost\n" + elm + ",-1,2":                "2>1 2",
		"geom,oneway\n" + elm + ",FT\n" + oak + ",N":              "1>2 5, 3",
		"geom,oneway\n" + elm + ",T\n" + oak + ",B":               "2>1 5, 2>3 5, 3>2 5",
		"geom,name_1,name_2\n" + elm + ",p,q\n" + oak + ",p,q":    "1>2 5, 2>1 5, 2>3 5, 3>2 5",
		"a,b,geom\n7,8," + elm + "\n9,8," + oak:                   "7>8 5, 9>8 5",
		"source,target,geom\nx,y," + elm:                          "x>y 5",
		"source,target,weight,geom\nx,y,1," + elm + "\ny,z,2,odd": "x>y 1, y>z 2",
		"w,geom\n1,\"MULTILINESTRING ((0 0,0 1),(5 5,5 8))\"":     "1>2 1, 2>1 1, 3>4 3, 4>3 3",
	} {
		g, err := fromBytes(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, want, outline(g), text)
		}
	}
	assert.Equal(t, "1>2 5, 2>1 5", outline(mustFromBytes(t, "geom,cost\n"+elm+",7", WithWeight("geom"))))
	g := mustFromBytes(t, "from,to,geom\nx,y,"+elm+"\nx,y,"+oak, WithEndpoints("none", ""), WithDirected(true))
	assert.Equal(t, "1>2 5, 3>2 5", outline(g))
}

func TestTheLinesShowWhetherTwoColumnsAreIDs(t *testing.T) {
	const elm, oak, nearOak = `"LINESTRING (0 0,3 4)"`, `"LINESTRING (3 4,3 9)"`, `"LINESTRING (3 4.01,3 9)"`
	const joined = "1>2 5, 2>1 5, 2>3 5, 3>2 5"
	for text, want := range map[string]string{
		"from_addr,to_addr,geom\n1,9," + elm + "\n11,19," + oak:           joined,
		"name,lanes,geom\nElm,2," + elm + "\nOak,2," + oak:                joined,
		"source,target,geom\n,," + elm + "\n,," + oak:                     joined,
		"from_stop,to_stop,geom\np,q," + elm + "\nq,r," + oak:             "p>q 5, q>r 5",
		"von,nach,length,geom\n7,8,1," + elm + "\n8,9,2," + nearOak:       "7>8 1, 8>9 2",
		"a,b,length,geom\n7,8,1," + elm + "\n9,8,2," + oak:                "7>8 1, 9>8 2",
		"source,target,effort,geom\n7,8,1," + elm + "\n8,9,2," + oak:      "7>8 1, 8>9 2",
		"WKT\nLINESTRING (0 0,3 4)\nLINESTRING (3 4,3 9)\n":               joined,
		"LINESTRING(0 0, 3 4)\nLINESTRING(3 4, 3 9)\n":                    joined,
		"geom;name\nLINESTRING (0 0,3 4);Elm\nLINESTRING (3 4,3 9);Oak\n": joined,
	} {
		g, err := fromBytes(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, want, outline(g), text)
		}
	}
}

func TestBendsComeInTheOrderOfTravel(t *testing.T) {
	g := layout.Of(mustFromBytes(t, "WKT\n\"LINESTRING (0 0,1 2,3 4,9 0)\""))
	assert.Equal(t, []float64{1, 2, 3, 4}, g.AppendBends(nil, 1, g.Index[0]))
	assert.Equal(t, []float64{3, 4, 1, 2}, g.AppendBends(nil, 1, g.Index[1]))
}

func geoJSONOf(members string, geometries ...string) string {
	return `{"type":"FeatureCollection","features":[{"type":"Feature","properties":null,"geometry":` +
		strings.Join(geometries, `},{"type":"Feature","geometry":`) + `}]` + members + `}`
}

func lineOf(points string) string { return `{"type":"LineString","coordinates":[` + points + `]}` }

func TestADoubtfulLayerGetsAWarning(t *testing.T) {
	for text, want := range map[string]string{
		geoJSONOf("", lineOf("[0,1],[2,1]"), lineOf("[1,0],[1,2]")):                                     "in 2 pieces",
		geoJSONOf("", lineOf("[500000,0],[500001,0]")):                                                  "taken as projected",
		geoJSONOf(`,"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}`, lineOf("[0,0],[9,0]")): "Web Mercator",
		"WKT\n\"LINESTRING (8.1 50,8.2 50)\"":                                                           "taken as longitude and latitude",
		"from,to,w,WKT\na,b,1,\"LINESTRING (200 0,201 0)\"\na,c,1,\"LINESTRING (700 0,701 0)\"":         "row 3 is far from others",
		"cost,WKT\n5 km,\"LINESTRING (200 0,201 0)\"":                                                   `the cells of "cost" are not plain numbers`,
		"A,B,WKT\n7,8,\"LINESTRING (200 0,201 0)\"":                                                     `if "A", "B" are their ids`,
		"from,to,WKT\na,b,\"LINESTRING (200 0,201 0)\"":                                                 "the length of each line",
		"TrafDir,WKT\nFT,\"LINESTRING (200 0,201 0)\"":                                                  `"TrafDir" is not applied`,
		"from,to,dir,WKT\n,,1,\"LINESTRING (200 0,201 0)\"":                                             `"dir" is not applied`,
		"dir,WKT\n1,\"LINESTRING (200 0,201 0)\"":                                                       `"dir" is not applied, so each row runs both ways`,
	} {
		var warnings []string
		mustFromBytes(t, text, warningsInto(&warnings))
		if assert.Len(t, warnings, 1, text) {
			assert.Contains(t, warnings[0], want)
		}
	}
}

func TestALayerThatIsNoNetworkIsRefused(t *testing.T) {
	line := lineOf("[0,0],[1,1]")
	for text, want := range map[string]string{
		geoJSONOf("", `{"type":"Point","coordinates":[1,2]}`):             "holds points, not lines; give WithKNN",
		geoJSONOf("", `{"type":"Polygon","coordinates":[[[0,0],[1,1]]]}`): "holds polygons",
		geoJSONOf("", line, lineOf(`[0,0],[1,"x"]`)):                      "input:2: the geometry is malformed",
		geoJSONOf("", line, line)[:200]:                                   "cut off after 1 feature",
		"\x00\x00\x27\x0a\x00":                                            "a shapefile; convert it",
		"ARROW1\x00\x00":                                                  "Feather",
	} {
		_, err := fromBytes(text)
		assert.ErrorContains(t, err, want, text)
	}
	requireCutsRefused(t, []byte(geoJSONOf("", line)), WithName("a.geojson"))
}

func TestAGeoPackageGivesTheLayerOrTheRowsAskedFor(t *testing.T) {
	const path = "testdata/layers/projected.gpkg.gz"
	g, err := Open(t.Context(), path, WithSQL("SELECT geom, minutes AS cost FROM roads WHERE name = 'Elm'"))
	require.NoError(t, err)
	assert.Equal(t, "1>2 2, 2>1 2", outline(g))
	g, err = Open(t.Context(), path, WithKNN(1))
	require.NoError(t, err)
	assert.Equal(t, 2, g.NumVertices())
	_, err = Open(t.Context(), path, WithSQL("DELETE FROM roads RETURNING *"))
	assert.ErrorContains(t, err, "readonly")

	packed, err := os.Open(path)
	require.NoError(t, err)
	defer packed.Close() //nolint:errcheck // It was only read.
	content, _, err := text.Decompress(packed)
	require.NoError(t, err)
	_, err = Read(t.Context(), io.LimitReader(content, 20000))
	assert.ErrorContains(t, err, "damaged")
}

func TestALayerOfPointsGivesCoordinates(t *testing.T) {
	g := mustFromBytes(t, "7.0 9.0 5\n", WithCoordinates("testdata/layers/shops.parquet"), WithIDColumn("shop_id"))
	assert.Equal(t, []float64{8.01, 50.01}, placeOf(t, g, "9"))
	assert.Equal(t, "great-circle", g.Info().Metric)
}

func FuzzGeoJSON(f *testing.F) {
	layer, err := os.ReadFile("testdata/layers/degrees.geojson")
	require.NoError(f, err)
	fuzzSound(f, []Option{WithFormat("geojson")}, layer, []byte(geoJSONOf("", lineOf("[0,0],[1,1]"))))
}

func FuzzLines(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("csv"), WithSkipUnweighted()},
		[]byte("geom,cost,oneway\n\"MULTILINESTRING ((0 0,0 1),(0 1,5 8,2 2))\",3,-1\n"),
		[]byte("source,target,geom\na,b,\"LINESTRING (0 0,1 1,3 4)\"\n"), []byte("x1,y1,x2,y2\n0,0,3,4\n"))
}
