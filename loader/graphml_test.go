package loader

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

const streetsGraphML = `<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d5" for="edge" attr.name="osmid" attr.type="string"/>
<key id="d4" for="edge" attr.name="travel_time" attr.type="string"/>
<key id="d3" for="edge" attr.name="length" attr.type="string"/>
<key id="d2" for="node" attr.name="x" attr.type="string"/>
<key id="d1" for="node" attr.name="y" attr.type="string"/>
<key id="d0" for="graph" attr.name="crs" attr.type="string"/>
<graph edgedefault="directed">
<node id="a&amp;b"><data key="d1">43.7</data><data key="d2">7.4</data></node>
<node id="007"><data key="d1">43.701</data><data key="d2">7.4</data></node>
<edge source="a&amp;b" target="007"><data key="d3">120.5</data><data key="d4">9</data></edge>
<edge source="007" target="a&amp;b"><data key="d3"> 130 </data></edge>
<data key="d0">epsg:4326</data>
</graph>
</graphml>`

const mixedGraphML = `<graphml>
<key id="i" for="edge" attr.name="weight" attr.type="long"><default>2</default></key>
<key id="f" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="undirected">
<edge source="a" target="b"/>
<node id="group"><graph edgedefault="directed"><edge source="b" target="c"><data key="f">0.5</data></edge></graph></node>
<edge source="c" target="d" directed="true"><data key="i">7</data></edge>
</graph></graphml>`

func TestGraphMLReadsOSMnxStreets(t *testing.T) {
	g := mustFromBytes(t, streetsGraphML)
	assert.Equal(t, []string{"007>a&b 130", "a&b>007 120.5"}, arcTexts(g))
	assert.Equal(t, []float64{7.4, 43.701}, placeOf(t, g, "007"))
	assert.Equal(t, "great-circle", g.Info().Metric)
	assert.Equal(t, "m", layout.Of(g).Origin.WeightUnit)

	projected := strings.NewReplacer("epsg:4326", "+proj=utm +zone=32", ">7.4<", ">371000<").Replace(streetsGraphML)
	assert.Equal(t, "euclidean", mustFromBytes(t, projected).Info().Metric)
}

func TestGraphMLTakesTheAttributesAskedFor(t *testing.T) {
	g := mustFromBytes(t, streetsGraphML, WithWeight("travel_time"), WithLength("length"), WithSkipUnweighted())
	assert.Equal(t, []string{"a&b>007 9"}, arcTexts(g))
	assert.Equal(t, 120.5, layout.Of(g).Lengths.At(0))
	assert.Equal(t, []string{"007>a&b 1", "a&b>007 1"}, arcTexts(mustFromBytes(t, streetsGraphML, WithWeight("none"))))
}

func TestGraphMLMixesDirectionsDefaultsAndNesting(t *testing.T) {
	g := mustFromBytes(t, mixedGraphML)
	assert.Equal(t, []string{"a>b 2", "b>a 2", "b>c 0.5", "c>d 7"}, arcTexts(g))
	assert.Equal(t, 3, g.NumEdges())
	assert.Len(t, arcTexts(mustFromBytes(t, mixedGraphML, WithDirected(false))), 6)
}

func TestGraphMLHonoursItsDeclaredEncoding(t *testing.T) {
	g := mustFromBytes(t, strings.NewReplacer("utf-8", "ISO-8859-1", "007", "caf\xe9").Replace(streetsGraphML))
	assert.NotNil(t, placeOf(t, g, "café"))
}

func TestGraphMLNamesTheLineAndTheCause(t *testing.T) {
	for want, change := range map[string][2]string{
		`input:12: weight "-1" is negative`:                              {"120.5", "-1"},
		`input:12: weight "12,5" is not a number`:                        {"120.5", "12,5"},
		`input:13: the edge from "007" to "a&b" has no "length"; give`:   {" 130 ", ""},
		`input:9: the weight could be any of "cost, length"; choose one`: {"travel_time", "cost"},
		`input:11: coordinate "north" is not a finite number`:            {"43.701", "north"},
		`node "007": 7.4, 143 is not a longitude`:                        {"43.701", "143"},
		`input:13: the source of <edge> is missing`:                      {`source="007"`, ""},
		`input:15: the XML is malformed`:                                 {"</graph>", "</node>"},
		`input:15: <graph> follows the first graph`:                      {"</graph>", "</graph><graph/>"},
		`input:15: hyperedges`:                                           {"</graph>", "<hyperedge/></graph>"},
		`input:15: elements are nested`:                                  {"</graph>", strings.Repeat("<a>", 1000)},
	} {
		_, err := fromBytes(strings.Replace(streetsGraphML, change[0], change[1], 1))
		assert.ErrorContains(t, err, want)
	}
	_, err := fromBytes(streetsGraphML, WithWeight("speed"))
	require.ErrorContains(t, err, `the choices are "osmid, travel_time, length"`)
	requireCutsRefused(t, []byte(streetsGraphML), WithName("g.graphml"))
}

func FuzzGraphML(f *testing.F) {
	fuzzSound(f, []Option{WithFormat("graphml"), WithSkipUnweighted()}, []byte(streetsGraphML), []byte(mixedGraphML))
}
