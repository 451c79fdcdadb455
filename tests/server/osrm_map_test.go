package server

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/loader"
)

// villageMap has High Street from 1 east to 4, with a roundabout at its end. Mill Lane
// leaves it at 3 to the north, and Quay leaves the roundabout to the north.
const villageMap = `<osm>
<node id="1" lon="7.4000004" lat="43.7"/><node id="2" lon="7.4040004" lat="43.7"/><node id="3" lon="7.4080004" lat="43.7"/>
<node id="4" lon="7.412" lat="43.7"/><node id="5" lon="7.4123" lat="43.6998"/><node id="6" lon="7.4126" lat="43.7"/>
<node id="7" lon="7.4123" lat="43.7002"/><node id="8" lon="7.4123" lat="43.704"/><node id="9" lon="7.4080004" lat="43.704"/>
<node id="10" lon="7.4123" lat="43.698"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><tag k="highway" v="primary"/><tag k="name" v="High Street"/><tag k="ref" v="D 1"/></way>
<way id="2"><nd ref="4"/><nd ref="5"/><nd ref="6"/><nd ref="7"/><nd ref="4"/><tag k="highway" v="primary"/><tag k="junction" v="roundabout"/></way>
<way id="3"><nd ref="7"/><nd ref="8"/><tag k="highway" v="residential"/><tag k="name" v="Quay"/></way>
<way id="4"><nd ref="3"/><nd ref="9"/><tag k="highway" v="residential"/><tag k="name" v="Mill Lane"/></way>
<way id="5"><nd ref="5"/><nd ref="10"/><tag k="highway" v="residential"/><tag k="access" v="private"/></way>
</osm>`

// Points of the village: the two ends of High Street's first half, and the ends of Quay and Mill Lane.
const westEnd, midStreet, quayEnd, millEnd = "7.4000004,43.7", "7.4040004,43.7", "7.4123,43.704", "7.4080004,43.704"

func village(t *testing.T, options ...loader.Option) *graph.Graph {
	g, err := loader.Read(t.Context(), strings.NewReader(villageMap), options...)
	require.NoError(t, err)
	return g
}

type osrmLine struct{ Coordinates [][2]float64 }

type osrmStep struct {
	Name, Ref, Mode    string
	Distance, Duration float64
	Geometry           osrmLine
	Maneuver           struct {
		Type, Modifier string
		Exit           int
		Location       [2]float64
		Before         int `json:"bearing_before"`
		After          int `json:"bearing_after"`
	}
	Intersections []struct {
		Bearings []int
		Entry    []bool
		In, Out  int
	}
}

type osrmReply struct {
	Code, Message string
	Waypoints     []struct {
		Name     string
		Location [2]float64
		Distance float64
		Nodes    []int
	}
	Routes []struct {
		Distance, Duration float64
		Geometry           osrmLine
		Legs               []struct {
			Summary    string
			Steps      []osrmStep
			Annotation struct{ Nodes []int }
		}
	}
}

// osrmRoute asks for a route in GeoJSON through points, of which the last may have options after an &.
func (s *site) osrmRoute(points ...string) osrmReply {
	path, options, _ := strings.Cut(strings.Join(points, ";"), "&")
	return decode[osrmReply](s.T, s.send("/route/v1/driving/"+path+"?geometries=geojson&"+options, "").body)[0]
}

func TestOSRMStepsDescribeEachManeuverAndAddUp(t *testing.T) {
	route := start(t, village(t, loader.WithProfile("drive")), nil).osrmRoute(westEnd, millEnd, quayEnd+"&steps=true&alternatives=true&waypoints=0;2").Routes[0]
	var said []string
	var metres, seconds float64
	for _, step := range route.Legs[0].Steps {
		m := step.Maneuver
		said = append(said, fmt.Sprintf("%s/%s/%d %d>%d %s %s", m.Type, m.Modifier, m.Exit, m.Before, m.After, step.Mode, step.Name))
		assert.Equal(t, m.Location, step.Geometry.Coordinates[0])
		metres += step.Distance
		seconds += step.Duration
	}
	assert.Equal(t, []string{
		"depart//0 0>90 driving High Street",
		"turn/left/0 90>0 driving Mill Lane",
		"continue/uturn/0 0>180 driving Mill Lane",
		"end of road/left/0 180>90 driving High Street",
		"roundabout/left/2 90>133 driving Quay",
		"arrive//0 0>0 driving Quay",
	}, said)
	assert.InDelta(t, route.Distance, metres, 0.3)
	assert.InDelta(t, route.Duration, seconds, 0.3)
	assert.Equal(t, "High Street, Mill Lane", route.Legs[0].Summary)
	assert.Equal(t, "{[0 90 270] [true true false] 2 0}", fmt.Sprint(route.Legs[0].Steps[1].Intersections[0]))
}

// onHighStreet is 80 m east of its west end, and 11 m north of the street.
const onHighStreet = "7.401,43.7001"

func TestOSRMWaypointsLieOnTheirStreet(t *testing.T) {
	s := start(t, village(t), nil)
	reply := s.osrmRoute(onHighStreet, "7.4123,43.702&annotations=nodes")
	assert.Equal(t, [2]float64{7.401, 43.7}, reply.Waypoints[0].Location)
	assert.Equal(t, []string{"High Street", "Quay"}, []string{reply.Waypoints[0].Name, reply.Waypoints[1].Name})
	assert.Equal(t, []int{1, 2, 3, 4, 5, 6, 7, 8}, reply.Routes[0].Legs[0].Annotation.Nodes)
	assert.Equal(t, "Mill Lane", decode[osrmReply](t, s.ok("/nearest/v1/car/"+millEnd, ""))[0].Waypoints[0].Name)
}

func TestOSRMRadiusesAreUnlimitedUnlessGiven(t *testing.T) {
	s := start(t, village(t), nil)
	for options, want := range map[string]string{
		"": "Ok", "radiuses=;": "Ok", "radiuses=12;unlimited": "Ok", "radiuses=10;": "NoSegment", "radiuses=;1000": "NoSegment",
	} {
		assert.Equal(t, want, s.osrmRoute(onHighStreet, "9,45&"+options).Code, options)
	}
}

func TestOSRMBearingsChooseTheStreetAndTheWayAlongIt(t *testing.T) {
	s := start(t, village(t), nil)
	metres := func(bearings string) float64 {
		return s.osrmRoute(onHighStreet, midStreet+"&bearings="+bearings).Routes[0].Distance
	}
	assert.InDelta(t, 241, metres("90,30;"), 1)
	assert.InDelta(t, 241+2*80.4, metres("270,30;"), 1, "it turns round at the end of the street")
	assert.Equal(t, "Mill Lane", s.osrmRoute(onHighStreet, quayEnd+"&bearings=0,10;").Waypoints[0].Name)
	assert.Equal(t, "NoSegment", s.osrmRoute(onHighStreet, quayEnd+"&bearings=0,10;&radiuses=100;").Code)
}

func TestOSRMContinueStraightTurnsRoundOnlyAtAJunction(t *testing.T) {
	s := start(t, village(t), nil)
	for via, turning := range map[string]float64{onHighStreet: 2 * 80.4, midStreet: 2 * 321.5} {
		metres := func(straight string) float64 {
			return s.osrmRoute(westEnd, via, westEnd+"&steps=true&continue_straight="+straight).Routes[0].Distance
		}
		assert.InDelta(t, turning, metres("false"), 1)
		assert.InDelta(t, 2*643.1, metres("true"), 1, "to Mill Lane and back, via %s", via)
	}
}

func TestOSRMSaysSoWhenAURLAsksForAnotherTraveller(t *testing.T) {
	var logged strings.Builder
	s := start(t, village(t), func(c *server.Config) { c.Log = log.New(&logged, "", 0) })
	for _, service := range []string{"route", "table"} {
		reply := decode[struct{ Message string }](t, s.ok("/"+service+"/v1/foot/"+westEnd+";"+quayEnd, ""))[0]
		assert.Contains(t, reply.Message, "not walking routes or times")
		assert.Contains(t, reply.Message, "--profile car")
	}
	for _, profile := range []string{"driving", "car", "mine"} {
		assert.NotContains(t, s.ok("/route/v1/"+profile+"/"+westEnd+";"+quayEnd, ""), "message")
	}
	require.NoError(t, s.stop())
	assert.Equal(t, 1, strings.Count(logged.String(), `asks for "foot"`), logged.String())
}

func needClient(t *testing.T, name string) {
	_, err := os.Stat("osrm-client/node_modules/" + name)
	need(t, name, err)
}

func TestLeafletRoutingMachineDrawsARouteAndItsDirections(t *testing.T) {
	needClient(t, "leaflet-routing-machine")
	pages := httptest.NewServer(http.FileServer(http.Dir("osrm-client")))
	t.Cleanup(pages.Close)
	s := start(t, village(t), func(c *server.Config) { c.Origins = []string{pages.URL} })
	p := browse(t, pages.URL+"/leaflet.html")
	type route struct {
		Name   string
		Metres float64
		Line   [][]float64
	}
	show := func(places string) route { return evaluate[route](p, fmt.Sprintf("showRoute(%q, %s)", s.url, places)) }
	const instructions = ".leaflet-routing-alt td:nth-child(2)"

	got := show("[[43.7, 7.4], [43.704, 7.4123]]")
	assert.Equal(t, "High Street, Quay", got.Name)
	assert.InDelta(t, 1485, got.Metres, 5)
	assert.Equal(t, []float64{43.704, 7.4123}, got.Line[len(got.Line)-1])
	assert.Equal(t, []string{
		"Head east on High Street (D 1)",
		"Enter the traffic circle and take the 2nd exit onto Quay",
		"You have arrived at your destination",
	}, p.texts(instructions))
	assert.Greater(t, evaluate[float64](p, `document.querySelector('path[stroke="red"]').getTotalLength()`), 100.0)

	show("[[43.7, 7.4], [43.7, 7.404], [43.704, 7.408]]")
	assert.Contains(t, p.texts(instructions), "You have arrived at your 1st destination")
	assert.Contains(t, p.texts(instructions), "Turn left onto Mill Lane")
}

func TestMapLibreDirectionsSplitsTheLineAtAViaPoint(t *testing.T) {
	needClient(t, "@maplibre/maplibre-gl-directions")
	node, err := exec.LookPath("node")
	need(t, "Node.js", err)
	s := start(t, village(t), nil)
	// The via point is on a straight street, where simplifying would drop it.
	places := "[[" + westEnd + "],[" + midStreet + "],[" + quayEnd + "]]"
	for _, geometries := range []string{"polyline", "polyline6", "geojson"} {
		output, err := exec.CommandContext(t.Context(), node, "osrm-client/maplibre.mjs", s.url, places, geometries).CombinedOutput()
		require.NoError(t, err, string(output))
		got := decode[struct {
			Stops [][]float64
			Legs  [][][]float64
		}](t, string(output))[0]
		require.Len(t, got.Legs, 2, geometries)
		assert.Equal(t, []float64{7.404, 43.7}, got.Stops[1])
		assert.Equal(t, [][]float64{{7.4, 43.7}, {7.404, 43.7}}, got.Legs[0], geometries)
	}
}

func TestOSRMAnnotatesARouteThroughAnAddedVertex(t *testing.T) {
	s := start(t, village(t), takeUpdates)
	s.ok("/v1/updates", `{"add_vertices": [{"id": "ford", "point": [7.404, 43.703]}],
		"add": [{"source": "1", "target": "ford", "weight": 1}, {"source": "ford", "target": "9", "weight": 1}]}`, sesame...)
	assert.Contains(t, s.ok("/route/v1/driving/"+westEnd+";"+millEnd+"?annotations=true", ""), `"nodes":[1,0,9]`)
}
