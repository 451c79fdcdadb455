package server

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/loader"
)

func TestARequestChoosesHowItsPointsSnap(t *testing.T) {
	g := village(t, loader.WithWeight("distance"))
	s := start(t, g, nil)
	const ends = `"source": [7.4010004, 43.7001], "target": [7.4030004, 43.7], "paths": true`
	route := func(s *site, more string) api.Route {
		return decode[api.Route](t, s.ok("/v1/route", "{"+ends+more+"}"))[0]
	}

	along := route(s, "")
	assert.InDelta(t, 160.8, *along.Distance, 0.1)
	assert.InDelta(t, 11.1, *along.SourceSnap, 0.1)
	assert.Equal(t, []string{"1", "2"}, along.Path)
	assert.Empty(t, along.Warnings)
	assert.InDelta(t, 321.6, *route(s, `, "snap": "vertex"`).Distance, 0.1)
	assert.Equal(t, http.StatusUnprocessableEntity, s.send("/v1/route", "{"+ends+`, "max_snap": 10}`).status)

	far := decode[api.Route](t, s.ok("/v1/route", `{"source": [7.402, 43.695], "target": "1"}`))[0]
	assert.Equal(t, []string{"point @7.402,43.695 is 556 m from the graph"}, far.Warnings)

	byVertex := start(t, g, func(c *server.Config) { c.Snapping.SnapTo = "vertex" })
	assert.InDelta(t, 321.6, *route(byVertex, "").Distance, 0.1)
	assert.InDelta(t, 160.8, *route(byVertex, `, "snap": "edge"`).Distance, 0.1)
}
