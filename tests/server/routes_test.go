package server

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
)

// twoWayTown is the town with a way back from 5 to 1, and with 1 4 3 little longer than 1 2 3.
func twoWayTown(t *testing.T) *graph.Graph {
	g := town(t)
	g, err := g.Apply(graph.AddEdge("5", "1", 7), graph.SetWeight(vertex(t, g, "1"), vertex(t, g, "4"), 2))
	require.NoError(t, err)
	return g
}

func TestARouteGivesSeveralPaths(t *testing.T) {
	s := start(t, twoWayTown(t), nil)
	path := func(distance, edges, via string) string {
		return `"source":"1","target":"3","status":"ok","distance":` + distance + `,"edges":` + edges + `,"path":["1","` + via + `","3"]`
	}
	best := path("20", "[1,2]", "2") + `,"length":300`
	second := path("22", "[3,4]", "4") + `,"length":700`
	third := path("25", "[6,2]", "2") + `,"length":290`
	assert.JSONEq(t, `{`+best+`,"alternatives":[{`+second+`},{`+third+`}]}`, s.ok("/v1/route", `{"source":"1","target":"3","k":9,"paths":true}`))
	assert.JSONEq(t, `{`+best+`,"alternatives":[{`+second+`}]}`, s.ok("/v1/route", `{"source":"1","target":"3","alternatives":1,"paths":true}`))
	for fields, status := range map[string]int{
		`"k":2,"alternatives":1`: http.StatusUnprocessableEntity,
		`"k":2,"via":["2"]`:      http.StatusUnprocessableEntity,
		`"k":2,"optimize":true`:  http.StatusUnprocessableEntity,
		`"k":-1`:                 http.StatusUnprocessableEntity,
		`"k":1001`:               http.StatusRequestEntityTooLarge,
	} {
		assert.Equal(t, status, s.send("/v1/route", `{"source":"1","target":"3",`+fields+`}`).status, fields)
	}
}

func TestARoutePutsItsStopsInOrder(t *testing.T) {
	s := start(t, twoWayTown(t), nil)
	type tour struct {
		Distance float64
		Order    []int
		Exact    bool
		CutOff   []int `json:"cut_off"`
	}
	for request, want := range map[string]tour{
		`"via":["3","2"],"target":"5"`:                   {25, []int{0, 2, 1, 3}, true, nil},
		`"via":["5","3"],"target":"2","round_trip":true`: {32, []int{0, 3, 2, 1}, true, nil},
		`"via":["8"],"target":"5"`:                       {0, []int{0, 1, 2}, false, []int{1}},
	} {
		var got tour
		require.NoError(t, json.Unmarshal([]byte(s.ok("/v1/route", `{"source":"1","optimize":true,`+request+`}`)), &got))
		assert.Equal(t, want, got, request)
	}
}

func TestOSRMGivesAlternatives(t *testing.T) {
	s := start(t, twoWayTown(t), nil)
	var got struct{ Routes []struct{ Duration float64 } }
	require.NoError(t, json.Unmarshal([]byte(s.ok("/route/v1/car/"+at1+";"+at3+"?alternatives=true&steps=true", "")), &got))
	assert.Equal(t, []struct{ Duration float64 }{{20}, {22}}, got.Routes)
}

func TestOSRMTripsKeepTheEndsThatAreFixed(t *testing.T) {
	s := start(t, twoWayTown(t), nil)
	const at2 = "7.41,43.7"
	// The ring runs 1 2 3 5, in 10, 10, 5 and 7 seconds.
	url := "/trip/v1/car/" + strings.Join([]string{at1, at5, at3, at2}, ";")
	for options, want := range map[string]struct {
		duration float64
		legs     int
		places   []int
	}{
		"":                                  {32, 4, []int{0, 3, 2, 1}},
		"?destination=last":                 {32, 4, []int{2, 1, 0, 3}},
		"?source=first&roundtrip=false":     {25, 3, []int{0, 3, 2, 1}},
		"?destination=last&roundtrip=false": {22, 3, []int{2, 1, 0, 3}},
		"?source=first&destination=last":    {64, 4, []int{0, 2, 1, 3}},
		"?source=first&destination=last&roundtrip=false&steps=true": {42, 3, []int{0, 2, 1, 3}},
	} {
		var got struct {
			Trips []struct {
				Duration float64
				Legs     []struct{}
			}
			Waypoints []struct {
				Index    int `json:"waypoint_index"`
				Location []float64
			}
		}
		require.NoError(t, json.Unmarshal([]byte(s.ok(url+options, "")), &got))
		assert.Equal(t, want.duration, got.Trips[0].Duration, options)
		assert.Len(t, got.Trips[0].Legs, want.legs, options)
		assert.Equal(t, []float64{7.42, 43.69}, got.Waypoints[1].Location, options)
		for i, place := range want.places {
			assert.Equal(t, place, got.Waypoints[i].Index, options)
		}
	}
	assert.Contains(t, s.send(url+"?roundtrip=false", "").body, `"NotImplemented"`)
	assert.Regexp(t, `"NoTrips".*coordinate 4 is cut off`, s.send(url+";"+at8, "").body)
}
