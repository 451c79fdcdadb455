package server

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/loader"
)

func TestAnswersHaveTheDocumentedForm(t *testing.T) {
	s := start(t, town(t), nil)
	for _, c := range []struct{ path, request, want string }{
		{"/v1/route?source=1&target=3&paths=true", "",
			`{"source":"1","target":"3","distance":20,"status":"ok","length":300,"path":["1","2","3"],"edges":[1,2]}`},
		{"/v1/route", `{"source":"3","target":"1","paths":true}`, `{"source":"3","target":"1","distance":null,"status":"unreachable"}`},
		{"/v1/route", `{"source":"1","target":"3","max_cost":0}`, `{"source":"1","target":"3","distance":null,"status":"over_max_cost"}`},
		{"/v1/route", `{"source":"1","target":"1","paths":true,"geometry":true}`,
			`{"source":"1","target":"1","distance":0,"status":"ok","length":0,"path":["1"],"edges":[],
			"geometry":{"type":"LineString","coordinates":[[7.4,43.7],[7.4,43.7]]}}`},
		{"/v1/route", `{"source":[7.4,43.7],"target":"2"}`, `{"source":"1","target":"2","distance":10,"status":"ok","source_snap":0}`},
		{"/v1/route", `{"source":"1","target":"3","close":[{"source":"1","target":"2","edge":1}]}`,
			`{"source":"1","target":"3","distance":25,"status":"ok"}`},
		{"/v1/route", `{"source":"1","target":"3","close_vertices":["2"],"reweight":[{"source":"1","target":"2","weight":0}]}`,
			`{"source":"1","target":"3","distance":40,"status":"ok"}`},
		{"/v1/route", `{"source":"1","via":["4"],"target":"3","paths":true}`,
			`{"source":"1","target":"3","distance":40,"status":"ok","length":700,"legs":[
			{"source":"1","target":"4","distance":20,"status":"ok","length":300,"path":["1","4"],"edges":[3]},
			{"source":"4","target":"3","distance":20,"status":"ok","length":400,"path":["4","3"],"edges":[4]}]}`},
		{"/v1/matrix", `{"sources":["1",[7.42,43.7]],"lengths":true}`,
			`{"sources":[{"id":"1"},{"id":"3","snap":0}],"targets":[{"id":"1"},{"id":"3","snap":0}],
			"distances":[[0,20],[null,0]],"lengths":[[0,300],[null,0]]}`},
		{"/v1/nearest", `{"source":"1","targets":["5","9","2"]}`, `{"results":[{"source":"1","target":"2","distance":10,"status":"ok"}]}`},
		{"/v1/nearest", `{"source":"1","targets":["5","9","2"],"k":3,"max_cost":9}`, `{"results":[]}`},
	} {
		// This is the type that curl -d sends.
		assert.JSONEq(t, c.want, s.ok(c.path, c.request, "Content-Type", "application/x-www-form-urlencoded"), c.request)
	}
	assert.Equal(t, `{"source":"1","target":"1","distance":0,"status":"ok"}
{"source":"1","target":"2","distance":10,"status":"ok"}
{"source":"3","target":"3","distance":0,"status":"ok"}
{"source":"3","target":"5","distance":5,"status":"ok"}
`, s.ok("/v1/reachable", `{"sources":["1","3"],"max_cost":19}`))
}

func distanceOf(cell *float64) float64 {
	if cell == nil {
		return math.Inf(1)
	}
	return *cell
}

func TestEveryRouteAgreesWithDijkstraOnAChangedGraph(t *testing.T) {
	d := gen.Road(24, 1)
	for _, w := range d.Weights {
		d.Lengths = append(d.Lengths, 2*w)
	}
	g := built(t, d)
	s, r := start(t, g, nil), rand.New(rand.NewPCG(1, 2))
	ids := make([]string, 70) // more than a block of a matrix
	for i := range ids {
		ids[i] = strconv.Itoa(1 + r.IntN(g.NumVertices()))
	}
	var changes api.Changes
	var applied []graph.Change
	for v := range g.Vertices() {
		for arc := range g.Arcs(v) {
			if r.IntN(40) == 0 {
				changes.Close = append(changes.Close, api.Edge{Source: g.ID(v), Target: g.ID(arc.Head)})
				applied = append(applied, graph.CloseEdge(v, arc.Head))
			}
		}
	}
	changed, err := g.Apply(applied...)
	require.NoError(t, err)
	dijkstra := oracle.New(changed)
	want := func(source, target string) float64 {
		return dijkstra.Distance(vertex(t, g, source), vertex(t, g, target))
	}
	ask := func(path, fields string) string { return s.ok(path, "{"+fields+","+encode(t, changes)[1:]) }
	check := func(answers []api.Answer, count int) {
		require.Len(t, answers, count)
		for _, a := range answers {
			assert.Equal(t, want(a.Source, a.Target), distanceOf(a.Distance), a)
		}
	}

	var pairs []string
	for i := range ids[1:] {
		ends := fmt.Sprintf(`"source":%q,"target":%q`, ids[i], ids[i+1])
		pairs = append(pairs, "{"+ends+"}")
		algorithm := []string{"auto", "sssp", "et", "astar", "bids", "bidastar"}[i%6]
		check(decode[api.Answer](t, ask("/v1/route", ends+`,"algorithm":"`+algorithm+`"`)), 1)
	}
	batch := decode[api.Answer](t, ask("/v1/batch", `"pairs":[`+strings.Join(pairs, ",")+"]"))
	check(batch, len(pairs))
	for i, a := range batch {
		assert.Equal(t, ids[i:i+2], []string{a.Source, a.Target})
	}
	m := decode[api.Matrix](t, ask("/v1/matrix", `"lengths":true,"sources":`+encode(t, ids)))[0]
	for i, source := range ids {
		for j, target := range ids {
			require.Equal(t, want(source, target), distanceOf(m.Distances[i][j]))
			require.Equal(t, 2*want(source, target), distanceOf(m.Lengths[i][j]))
		}
	}
	check(decode[api.Nearest](t, ask("/v1/nearest", `"source":"300","k":5,"targets":`+encode(t, ids)))[0].Results, 5)
	within := 0
	for v := range g.Vertices() {
		if want("300", g.ID(v)) <= 9000 {
			within++
		}
	}
	require.Greater(t, within, 20)
	check(decode[api.Answer](t, ask("/v1/reachable", `"sources":["300"],"max_cost":9000`)), within)
}

func TestABadPairGetsItsOwnLineAndTheBatchGoesOn(t *testing.T) {
	r := start(t, town(t), nil).send("/v1/batch",
		`{"pairs":[{"source":"1","target":"nowhere"},{"source":[0,0],"target":"2"},{"source":"1","target":"2"}]}`)
	assert.Equal(t, "application/x-ndjson", r.header.Get("Content-Type"))
	lines := decode[api.Answer](t, r.body)
	require.Len(t, lines, 3)
	assert.Equal(t, []string{"error", "error", "ok"}, []string{lines[0].Status, lines[1].Status, lines[2].Status})
	assert.Equal(t, "nowhere", lines[0].Target)
	assert.Contains(t, lines[1].Error, "body.pairs[1]: point [0 0] is too far")
}

func TestABadRequestIsToldWhereAndWhy(t *testing.T) {
	mapped := start(t, town(t), func(c *server.Config) { c.MaxPairs, c.MaxBody = 3, 500 })
	bare := start(t, chain(t, "a", "b"), nil)
	for _, c := range []struct {
		site          *site
		path, request string
		status        int
		says          string
	}{
		{mapped, "/v1/route", `{"source":"1","target":"77"}`, 422, `body.target: unknown vertex`},
		{mapped, "/v1/route", `{"source":1,"target":"2"}`, 422, `body.source: give an id as a string`},
		{mapped, "/v1/route", `{"source":null,"target":"2"}`, 422, `body.source`},
		{mapped, "/v1/route", `{"source":"1","via":["2",[7.4,null]],"target":"2"}`, 422, `body.via[1]: give an id`},
		{mapped, "/v1/route", `{"source":[43.7,7.4],"target":"2"}`, 422, `look swapped`},
		{mapped, "/v1/route", `{"source":"1"}`, 422, `target`},
		{mapped, "/v1/route", `{"source":"1","target":"2","maxcost":1}`, 422, `body.maxcost`},
		{mapped, "/v1/route", `{"source":"1","target":"2","algorithm":"magic"}`, 422, `body.algorithm`},
		{mapped, "/v1/route", `{"source":"1","target":"2","reweight":[{"source":"1","target":"2","weight":-1}]}`, 422, `body.reweight[0].weight`},
		{mapped, "/v1/route", `{"source":"1","target":"2","reweight":[{"source":"1","target":"2","weight":1}],
			"close":[{"source":"1","target":"5"}]}`, 422, `body.close[0]: no such edge`},
		{mapped, "/v1/route", `{"source":"1","target":"2","close_vertices":["1","x"]}`, 422, `body.close_vertices[1]: unknown vertex`},
		{mapped, "/v1/route", `{"source":`, 400, `JSON`},
		{mapped, "/v1/route?source=1&target=2&max_cost=1", "", 422, `max_cost`},
		{mapped, "/v1/route", `{"source":"` + strings.Repeat("x", 500) + `"}`, 413, `500`},
		{mapped, "/v1/matrix", `{"sources":["1","2"]}`, 413, `4 cells, and the limit (--max-pairs) is 3`},
		{mapped, "/v1/matrix", `{"sources":[]}`, 422, `body.sources`},
		{mapped, "/v1/matrix", `{"sources":null}`, 422, `body.sources`},
		{mapped, "/v1/matrix", `{"sources":["1"],"targets":[]}`, 422, `body.targets`},
		{mapped, "/v1/batch", `{"pairs":[` + strings.Repeat(`{"source":"1","target":"2"},`, 3) + `{"source":"1","target":"2"}]}`, 413, `4 pairs`},
		{mapped, "/v1/nearest", `{"source":"1","targets":["1","2","3","4"]}`, 413, `4 targets`},
		{mapped, "/v1/nearest", `{"source":"1","targets":["2"],"k":0}`, 422, `body.k`},
		{mapped, "/page/explore", `{"stops":["1","99"]}`, 422, `body.stops[1]`},
		{mapped, "/page/vertices", `{"indexes":[0,99]}`, 422, `body.indexes[1]`},
		{bare, "/v1/route", `{"source":[1,2],"target":"b"}`, 422, `no coordinates`},
		{bare, "/v1/route", `{"source":"a","target":"b","geometry":true}`, 422, `body.geometry`},
		{bare, "/v1/matrix", `{"sources":["a"],"lengths":true}`, 422, `body.lengths`},
		{bare, "/v1/batch", `{"pairs":[{"source":"a","target":"b"}],"algorithm":"astar"}`, 422, `A* needs`},
	} {
		r := c.site.send(c.path, c.request)
		assert.Equal(t, c.status, r.status, c.request)
		assert.Equal(t, "application/problem+json", r.header.Get("Content-Type"), c.request)
		assert.Contains(t, r.body, c.says, c.request)
	}
}

func TestAWrongPathOrMethodGetsAProblemToo(t *testing.T) {
	s := start(t, town(t), nil)
	for path, want := range map[string]struct {
		status        int
		allow, detail string
	}{
		"/v1/routes": {http.StatusNotFound, "", "/openapi.json"},
		"/v1/matrix": {http.StatusMethodNotAllowed, "POST", "/v1/matrix takes POST, not GET"},
	} {
		r := s.send(path, "")
		assert.Equal(t, want.status, r.status)
		assert.Equal(t, want.allow, r.header.Get("Allow"))
		assert.Equal(t, "application/problem+json", r.header.Get("Content-Type"))
		assert.Contains(t, decode[struct{ Detail string }](t, r.body)[0].Detail, want.detail)
	}
}

func TestAnErrorStaysShortHoweverManyMistakesThereAre(t *testing.T) {
	r := start(t, town(t), nil).send("/v1/batch", `{"path":true,"pairs":[`+strings.Repeat(`["1","2"],`, 5000)+`[]]}`)
	assert.Contains(t, r.body, `"detail":"body.pairs[0]: expected object"`)
	assert.Less(t, len(r.body), 2000)
}

const closeBridge = `{"close":[{"source":"2","target":"3"}]}`

// acrossTown returns the distance from 1 to 3.
func (s *site) acrossTown() float64 {
	return distanceOf(decode[api.Answer](s.T, s.ok("/v1/route?source=1&target=3", ""))[0].Distance)
}

func TestUpdatesAndSnapshotsNeedTheToken(t *testing.T) {
	off, on := start(t, town(t), nil), start(t, town(t), func(c *server.Config) { c.Token = "sesame" })
	for path, body := range map[string]string{"/v1/updates": closeBridge, "/v1/snapshot": ""} {
		for _, header := range []string{"", "Bearer", "Bearer sesam", "Basic sesame", "sesame"} {
			assert.Equal(t, http.StatusForbidden, off.send(path, body, "Authorization", header).status)
			assert.Equal(t, http.StatusUnauthorized, on.send(path, body, "Authorization", header).status)
		}
	}
	assert.Equal(t, []float64{20, 20}, []float64{off.acrossTown(), on.acrossTown()})
}

func TestAnUpdateIsWholeLastsAndIsInTheSnapshot(t *testing.T) {
	s, token := start(t, town(t), func(c *server.Config) { c.Token = "sesame" }), []string{"Authorization", "Bearer sesame"}
	drawing := s.ok("/page/geometry", "")
	half := s.send("/v1/updates", `{"close":[{"source":"2","target":"3"},{"source":"3","target":"2"}]}`, token...)
	assert.Contains(t, half.body, "body.close[1]: no such edge")
	assert.Equal(t, 20.0, s.acrossTown())

	assert.JSONEq(t, `{"applied":1,"version":1}`, s.ok("/v1/updates", closeBridge, token...))
	assert.Equal(t, 40.0, s.acrossTown())
	assert.Less(t, len(s.ok("/page/geometry", "")), len(drawing))
	saved, err := loader.Read(t.Context(), strings.NewReader(s.ok("/v1/snapshot", "", token...)))
	require.NoError(t, err)
	assert.Equal(t, 40.0, oracle.New(saved).Distance(vertex(t, saved, "1"), vertex(t, saved, "3")))

	s.ok("/v1/updates", `{"reweight":[{"source":"2","target":"3","weight":0.5}]}`, token...)
	assert.Equal(t, 10.5, s.acrossTown())
}

func TestOnlyListedHostsAndOriginsAreServed(t *testing.T) {
	const origin, allows = "https://maps.example", "Access-Control-Allow-Origin"
	closed := start(t, town(t), nil)
	open := start(t, town(t), func(c *server.Config) { c.Hosts, c.Origins = []string{"maps.example"}, []string{origin} })
	for host, want := range map[string][2]int{
		"localhost:1": {200, 200}, "[::1]:1": {200, 200}, "Maps.Example:1": {403, 200}, "localhost.example": {403, 403},
	} {
		assert.Equal(t, want, [2]int{closed.send("/v1/graph", "", "Host", host).status, open.send("/v1/graph", "", "Host", host).status}, host)
	}
	assert.Empty(t, closed.send("/v1/graph", "", "Origin", origin).header.Get(allows))
	assert.Empty(t, open.send("/v1/graph", "", "Origin", "https://other.example").header.Get(allows))
	assert.Equal(t, origin, open.send("/v1/graph", "", "Origin", origin).header.Get(allows))

	preflight, answer := httptest.NewRequest(http.MethodOptions, "/v1/route", nil), httptest.NewRecorder()
	preflight.Header.Set("Origin", origin)
	preflight.Header.Set("Access-Control-Request-Method", http.MethodPost)
	preflight.Header.Set("Access-Control-Request-Headers", "authorization,content-type")
	open.server.ServeHTTP(answer, preflight)
	assert.Equal(t, http.StatusNoContent, answer.Code)
	assert.Contains(t, answer.Header().Get("Access-Control-Allow-Headers"), "content-type")
}

func TestAnIDMatchesHoweverItsAccentsAreEncoded(t *testing.T) {
	const composed, decomposed = "Caf\u00e9", "Cafe\u0301"
	for stored, asked := range map[string]string{composed: decomposed, decomposed: composed} {
		s := start(t, chain(t, "a", stored, "c"), func(c *server.Config) { c.Token = "sesame" })
		id := encode(t, asked)
		assert.Contains(t, s.ok("/v1/route?source=a&target="+url.QueryEscape(asked), ""), `"distance":1`)
		assert.Contains(t, s.ok("/v1/batch", `{"pairs":[{"source":"a","target":`+id+`}]}`), `"distance":1`)
		assert.Contains(t, s.ok("/v1/matrix", `{"sources":["a",`+id+`]}`), `"distances":[[0,1],`)
		assert.Contains(t, s.ok("/v1/route", `{"source":"a","target":"c","close_vertices":[`+id+`]}`), "unreachable")
		s.ok("/v1/updates", `{"close":[{"source":"a","target":`+id+`}]}`, "Authorization", "Bearer sesame")
	}
}
