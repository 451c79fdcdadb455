package server

import (
	"net/http"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
)

func TestCatchmentsAndFlowsHaveTheDocumentedForm(t *testing.T) {
	s := start(t, town(t), nil)
	for _, c := range []struct{ path, request, want string }{
		{"/v1/catchments", `{"sources":["1","9"],"targets":["5","2","3"],"k":2}`, `{"results":[[
			{"index":1,"source":"1","target":"2","distance":10,"status":"ok"},
			{"index":2,"source":"1","target":"3","distance":20,"status":"ok"}],[]]}`},
		{"/v1/catchments", `{"sources":["3"],"targets":["4","5","2"],"max_cost":20,"reverse":true}`, `{"results":[[
			{"index":0,"source":"4","target":"3","distance":20,"status":"ok"},
			{"index":2,"source":"2","target":"3","distance":10,"status":"ok"}]]}`},
		{"/v1/nearest", `{"source":"3","targets":["5","2"],"reverse":true}`, `{"results":[{"source":"2","target":"3","distance":10,"status":"ok"}]}`},
		{"/v1/reachable", `{"sources":["8"],"reverse":true}`, `{"source":"8","target":"8","distance":0,"status":"ok"}`},
		{"/v1/flow", `{"trips":[{"source":"1","target":"3","count":2.5},{"source":"4","target":"3"},{"source":"3","target":"1"}],"close_vertices":["2"],"geometry":true}`,
			`{"routed":3.5,"unrouted":1,"edges":[
			{"edge":3,"source":"1","target":"4","flow":2.5,"geometry":{"type":"LineString","coordinates":[[7.4,43.7],[7.41,43.71]]}},
			{"edge":4,"source":"4","target":"3","flow":3.5,"geometry":{"type":"LineString","coordinates":[[7.41,43.71],[7.42,43.7]]}}]}`},
	} {
		assert.JSONEq(t, c.want, s.ok(c.path, c.request), c.request)
	}
}

func TestAnIsochroneIsGeoJSON(t *testing.T) {
	s := start(t, town(t), nil)
	areas := decode[struct {
		Features []struct {
			Properties struct{ Limit float64 }
			Geometry   struct{ Coordinates orb.MultiPolygon }
		}
	}](t, s.ok("/v1/isochrone", `{"sources":["3"],"at":[12,5],"reverse":true}`))[0]
	require.Len(t, areas.Features, 2)
	for i, limit := range []float64{12, 5} {
		area := areas.Features[i].Geometry.Coordinates
		assert.Equal(t, limit, areas.Features[i].Properties.Limit)
		assert.Equal(t, limit > 10, planar.MultiPolygonContains(area, orb.Point{7.41, 43.70}))
		assert.False(t, planar.MultiPolygonContains(area, orb.Point{7.42, 43.69}))
	}
}

func TestBadAndOversizedQuestionsAreRefused(t *testing.T) {
	s := start(t, town(t), func(c *server.Config) { c.MaxPairs = 3 })
	for _, c := range []struct {
		path, request string
		status        int
	}{
		{"/v1/isochrone", `{"sources":["3"],"at":[-1]}`, http.StatusUnprocessableEntity},
		{"/v1/isochrone", `{"sources":["3"],"at":[1],"max_cost":1}`, http.StatusUnprocessableEntity},
		{"/v1/flow", `{"trips":[{"source":"1","target":"7"}]}`, http.StatusUnprocessableEntity},
		{"/v1/flow", `{"trips":[{"source":"1","target":"2","count":-1}]}`, http.StatusUnprocessableEntity},
		{"/v1/catchments", `{"sources":["1","2"],"targets":["3","5"]}`, http.StatusRequestEntityTooLarge},
	} {
		assert.Equal(t, c.status, s.send(c.path, c.request).status, c.request)
	}
}
