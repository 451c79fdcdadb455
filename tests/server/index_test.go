package server

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
)

func TestARequestMayAskForTheIndexOrTheSearch(t *testing.T) {
	const matrix = `{"sources":["41","800","1500"],"index":`
	g := roads(t, 40)
	s := start(t, g, nil)
	described := func() api.Description { return decode[api.Description](t, s.ok("/v1/graph", ""))[0] }
	searched := s.ok("/v1/matrix", matrix+`"never"}`)
	assert.Empty(t, described().Index)
	s.await("ppsp_index_bytes 0")

	assert.Equal(t, searched, s.ok("/v1/matrix", matrix+`"always"}`))
	assert.Equal(t, "hierarchy", described().Index)
	assert.Positive(t, described().IndexBytes)
	assert.NotContains(t, s.ok("/metrics", ""), "\nppsp_index_seconds_total 0\n")

	refused := start(t, g, func(c *server.Config) { c.NoIndex = true }).send("/v1/matrix", matrix+`"always"}`)
	assert.Equal(t, http.StatusUnprocessableEntity, refused.status)
	assert.Contains(t, refused.body, "--index never")
}
