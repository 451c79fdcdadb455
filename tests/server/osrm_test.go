package server

import (
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/loader"
)

// The vertices 1, 3, 5 and 8 of the town.
const at1, at3, at5, at8 = "7.4,43.7", "7.42,43.7", "7.42,43.69", "7.5,43.8"

func waypoint(location string) string {
	return `{"name":"","distance":0,"location":[` + location + `]}`
}

func TestOSRMAnswersHaveOSRMsForm(t *testing.T) {
	s := start(t, town(t), nil)
	for path, want := range map[string]string{
		"/route/v1/driving/" + at1 + ";" + at3 + ".json?geometries=geojson&overview=full&annotations=true&hints=;&radiuses=5;unlimited": `{
			"code":"Ok","waypoints":[` + waypoint(at1) + `,` + waypoint(at3) + `],"routes":[{
			"distance":300,"duration":20,"weight":20,"weight_name":"duration",
			"geometry":{"type":"LineString","coordinates":[[7.4,43.7],[7.41,43.7],[7.42,43.7]]},
			"legs":[{"distance":300,"duration":20,"weight":20,"summary":"","steps":[],"annotation":{
			"nodes":[1,2,3],"distance":[100,200],"duration":[10,10],"weight":[10,10],"speed":[10,20],"datasources":[0,0]}}]}]}`,
		// The simplified line has no vertex 2, and the two legs are one.
		"/route/v1/car/" + at1 + ";" + at3 + ";" + at5 + "?geometries=geojson&waypoints=0;2&skip_waypoints=true&steps=false&alternatives=false": `{
			"code":"Ok","routes":[{"distance":350,"duration":25,"weight":25,"weight_name":"duration",
			"geometry":{"type":"LineString","coordinates":[[7.4,43.7],[7.42,43.7],[7.42,43.69]]},
			"legs":[{"distance":350,"duration":25,"weight":25,"summary":"","steps":[]}]}]}`,
		"/table/v1/car/" + at1 + ";" + at3 + "?skip_waypoints=true": `{"code":"Ok","durations":[[0,20],[null,0]]}`,
		"/table/v1/car/" + at1 + ";" + at3 + ";" + at8 + "?sources=0;2&destinations=1&annotations=duration%2Cdistance&scale_factor=2": `{
			"code":"Ok","durations":[[40],[null]],"distances":[[300],[null]],
			"sources":[` + waypoint(at1) + `,` + waypoint(at8) + `],"destinations":[` + waypoint(at3) + `]}`,
		// A hundredth of a degree of latitude is 1,112 m.
		"/table/v1/car/" + at3 + ";" + at5 + "?fallback_speed=10&skip_waypoints=true&sources=all": `{
			"code":"Ok","durations":[[0,5],[111.2,0]],"fallback_speed_cells":[[1,0]]}`,
		"/nearest/v1/car/" + at3 + "?number=3&radiuses=10": `{
			"code":"Ok","waypoints":[{"name":"","distance":0,"location":[7.42,43.7],"nodes":[3,5]}]}`,
	} {
		assert.JSONEq(t, want, s.ok(path, ""), path)
	}
}

func TestOSRMReadsAndWritesThePublishedPolyline(t *testing.T) {
	const example = "_p~iF~ps|U_ulLnnqC_mqNvxq`@" // from the description of the format
	b := graph.Builder{Geographic: true}
	b.AddVertex("a", -120.2, 38.5)
	b.AddVertex("b", -120.95, 40.7)
	b.AddVertex("c", -126.453, 43.252)
	b.AddEdge("a", "b", 1)
	b.AddEdge("b", "c", 1)
	g, err := b.Build()
	require.NoError(t, err)
	s := start(t, g, nil)
	geometry := func(coordinates, options string) string {
		return decode[struct{ Routes []struct{ Geometry string } }](t, s.ok("/route/v1/car/"+url.PathEscape(coordinates)+options, ""))[0].Routes[0].Geometry
	}
	assert.Equal(t, example, geometry("polyline("+example+")", ""))
	finer := geometry("polyline("+example+")", "?geometries=polyline6")
	assert.NotEqual(t, example, finer)
	assert.Equal(t, example, geometry("polyline6("+finer+")", ""))
}

func TestOSRMTakesAPolylineWithAnUnescapedQuestionMark(t *testing.T) {
	const dueEast = "polyline(_dviG_idl@?_|B)" // from vertex 1 to vertex 3
	s := start(t, town(t), nil)
	for _, coordinates := range []string{dueEast, dueEast + ".json", url.PathEscape(dueEast)} {
		assert.JSONEq(t, `{"code":"Ok","durations":[[0,20],[null,0]]}`, s.ok("/table/v1/car/"+coordinates+"?skip_waypoints=true", ""))
	}
}

func TestOSRMSendsALargeTableWithItsLength(t *testing.T) {
	r := start(t, town(t), nil).send("/table/v1/car/"+strings.Repeat(at1+";", 99)+at3, "")
	assert.Greater(t, len(r.body), 20_000)
	assert.Equal(t, strconv.Itoa(len(r.body)), r.header.Get("Content-Length"))
}

func TestOSRMErrorsHaveACodeAndNameTheCause(t *testing.T) {
	const two = "/v1/car/" + at1 + ";" + at3
	s := start(t, town(t), func(c *server.Config) { c.MaxPairs = 4 })
	for path, want := range map[string][2]string{
		"/route/v1/car":                            {"InvalidUrl", "{coordinates}"},
		"/match" + two:                             {"InvalidService", "match"},
		"/rout" + two:                              {"InvalidService", "rout "},
		"/route/v2/car/" + at1:                     {"InvalidVersion", "v2"},
		"/route/v1/car/" + at1:                     {"InvalidOptions", "two coordinates"},
		"/route/v1/car/7.4;NaN,1":                  {"InvalidQuery", "coordinate 0"},
		"/route/v1/car/polyline(_p~iF~ps)":         {"InvalidQuery", "polyline"},
		"/route/v1/car/7.4,91;" + at1:              {"InvalidValue", "coordinate 0"},
		"/route/v1/car/" + at1 + ";43.7,7.4":       {"NoSegment", "swapped"},
		"/route/v1/car/" + at3 + ";" + at1:         {"NoRoute", "Impossible"},
		"/nearest/v1/car/7.401,43.7?radiuses=5":    {"NoSegment", "5 m"},
		"/nearest/v1/car/" + at1 + "?number=0":     {"InvalidOptions", "number"},
		"/nearest/v1/car/" + at1 + "?number=99999": {"TooBig", "99999"},
		"/nearest" + two:                           {"InvalidOptions", "one coordinate"},
		"/route" + two + ".flatbuffers":            {"InvalidOptions", "flatbuffers"},
		"/route" + two + "?steps=1":                {"InvalidQuery", "steps"},
		"/route" + two + "?alternatives=-2":        {"InvalidQuery", "alternatives"},
		"/route" + two + "?bearings=0,200;":        {"InvalidOptions", "bearings=0,200; is out of range"},
		"/route" + two + "?approaches=curb;":       {"InvalidOptions", "approaches=curb; is not supported"},
		"/route" + two + "?exclude=toll":           {"InvalidOptions", "exclude=toll is not supported"},
		"/route" + two + "?bearings=90;":           {"InvalidQuery", "bearings"},
		"/route" + two + "?overview=by_legs":       {"InvalidOptions", "overview=by_legs is not supported"},
		"/route" + two + "?radiuses=1":             {"InvalidOptions", "radiuses"},
		"/route" + two + "?waypoints=1":            {"InvalidValue", "waypoints"},
		"/route" + two + "?geometries=wkt":         {"InvalidQuery", "geometries"},
		"/route" + two + "?sources=0":              {"InvalidQuery", "sources"},
		"/table" + two + "?sources=0;2":            {"InvalidOptions", "sources"},
		"/table" + two + "?annotations=speed":      {"InvalidQuery", "annotations"},
		"/table" + two + "?scale_factor=1e308":     {"InvalidValue", "Inf"},
		"/table" + two + ";" + at5:                 {"TooBig", "9 cells"},
	} {
		r := s.send(path, "")
		got := decode[struct{ Code, Message string }](t, r.body)[0]
		assert.Equal(t, http.StatusBadRequest, r.status, path)
		assert.Equal(t, want[0], got.Code, path)
		assert.Contains(t, got.Message, want[1], path)
	}
	assert.Contains(t, s.send("/table/v1/car", "{}").body, "NotImplemented")
	assert.Contains(t, start(t, roads(t, 4), nil).send("/route"+two, "").body, "longitudes and latitudes")
}

func TestOSRMNeverPassesMetresOffAsSeconds(t *testing.T) {
	g := town(t)
	layout.Of(g).Origin, layout.Of(g).Lengths = layout.Origin{WeightUnit: "m"}, nil
	s, two := start(t, g, nil), "/v1/car/"+at1+";"+at3+"?skip_waypoints=true"
	assert.Contains(t, s.ok("/route"+two, ""), `"distance":20,"duration":null,"weight":20,"weight_name":"distance"`)
	assert.Contains(t, s.send("/table"+two, "").body, "NotImplemented")
	assert.JSONEq(t, `{"code":"Ok","distances":[[0,20],[null,0]]}`, s.ok("/table"+two+"&annotations=distance", ""))
}

func TestARealOSRMClientGetsRoutesAndTablesForMonaco(t *testing.T) {
	data := os.Getenv("PPSP_TEST_DATA")
	if data == "" {
		t.Skip("PPSP_TEST_DATA does not name the folder of public graphs")
	}
	node, err := exec.LookPath("node")
	need(t, "Node.js", err)
	_, err = os.Stat("osrm-client/node_modules/@routingjs/osrm")
	need(t, "the OSRM client", err)
	g, err := loader.Open(t.Context(), filepath.Join(data, "osm", "monaco.osm.pbf"))
	require.NoError(t, err)
	locator, err := graph.NewLocator(g)
	require.NoError(t, err)

	places := [][2]float64{{43.7311, 7.4197}, {43.7394, 7.4279}, {43.7485, 7.4360}} // the client puts latitude first
	var stops []graph.Vertex
	for _, p := range places {
		snap, err := locator.SnapToEdge(g, p[1], p[0])
		require.NoError(t, err)
		stops = append(stops, snap.Vertex)
	}
	output, err := exec.CommandContext(t.Context(), node, "osrm-client/ask.js", start(t, g, nil).url, encode(t, places)).CombinedOutput()
	require.NoError(t, err, string(output))
	got := decode[struct {
		Duration, Distance float64
		Line, Whole, Part  [][]float64
		Refused            struct{ ErrorCode, ErrorMessage string }
	}](t, string(output))[0]

	dijkstra := oracle.New(g)
	for i, source := range stops {
		for j, target := range stops {
			assert.InDelta(t, dijkstra.Distance(source, target), got.Whole[i][j], 0.051)
		}
	}
	assert.Equal(t, [][]float64{{got.Whole[0][1]}, {got.Whole[2][1]}}, got.Part)
	assert.InDelta(t, dijkstra.Distance(stops[0], stops[1])+dijkstra.Distance(stops[1], stops[2]), got.Duration, 0.56)

	metres := 0.0
	for i, p := range got.Line[1:] {
		metres += geo.Haversine(got.Line[i][1], got.Line[i][0], p[1], p[0])
	}
	assert.InEpsilon(t, got.Distance, metres, 0.02)
	for stop, p := range map[graph.Vertex][]float64{stops[0]: got.Line[0], stops[2]: got.Line[len(got.Line)-1]} {
		slices.Reverse(p)
		assert.InDeltaSlice(t, g.Coordinates(stop), p, 1e-5)
	}
	assert.Equal(t, "InvalidOptions", got.Refused.ErrorCode)
	assert.Contains(t, got.Refused.ErrorMessage, "radiuses")
}
