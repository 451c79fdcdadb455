package server

import (
	"context"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

var sesame = []string{"Authorization", "Bearer sesame"}

func takeUpdates(c *server.Config) { c.Token = "sesame" }

func TestAnAdditionHoldsForOneRequestOrForAllLaterOnes(t *testing.T) {
	s := start(t, town(t), takeUpdates)
	const pier = `"add_vertices": [{"id": "pier", "point": [7.46, 43.75]}],
		"add": [{"source": [7.4201, 43.6901], "target": "pier", "weight": 3, "length": 70}, {"source": "pier", "target": "8", "weight": 4, "length": 5}]`
	assert.Contains(t, s.ok("/v1/route", `{"source": "1", "target": "9", "paths": true, `+pier+`}`), `"distance":33,"status":"ok","length":435,`)
	assert.Contains(t, s.ok("/v1/route", `{"source": "1", "target": [7.46, 43.75], `+pier+`}`), `"target":"pier","distance":28,`)
	assert.Equal(t, http.StatusUnprocessableEntity, s.send("/v1/route", `{"source": "1", "target": "pier"}`).status)

	assert.JSONEq(t, `{"applied": 3, "version": 1}`, s.ok("/v1/updates", "{"+pier+"}", sesame...))
	assert.Contains(t, s.ok("/v1/route", `{"source": "1", "target": [7.46, 43.75]}`), `"target":"pier","distance":28,`)
	for path, request := range map[string]string{
		"/v1/route": `{"source": "1", "target": "9"}`, "/v1/batch": `{"pairs": [{"source": "1", "target": "9"}]}`,
		"/v1/matrix": `{"sources": ["1"]}`, "/v1/nearest": `{"source": "9", "targets": ["1"]}`,
		"/v1/reachable": `{"sources": ["9"]}`, "/v1/graph": "",
	} {
		assert.Contains(t, s.ok(path, request), `"version":1`, path)
	}
	assert.Equal(t, "1", s.send("/route/v1/driving/7.40,43.70;7.42,43.70", "").header.Get("X-Graph-Version"))
}

func TestTheListOfChangesHasOnlyThoseInForce(t *testing.T) {
	s := start(t, town(t), takeUpdates)
	s.ok("/v1/updates", `{"add": [{"source": "5", "target": "1", "weight": 2, "length": 9}], "close_vertices": ["4", "9"],
		"reweight": [{"source": "1", "target": "2", "weight": 7}], "close": [{"source": "2", "target": "3"}, {"source": "5", "target": "1"}]}`, sesame...)
	s.ok("/v1/updates", `{"restore_vertices": ["4"], "restore": [{"source": "1", "target": "2", "edge": 6}, {"source": "2", "target": "3"}]}`, sesame...)
	assert.JSONEq(t, `{"version": 2, "add_vertices": [], "close_vertices": ["9"],
		"add": [{"source": "5", "target": "1", "edge": 8, "weight": 2, "length": 9}],
		"reweight": [{"source": "1", "target": "2", "edge": 1, "weight": 7}],
		"close": [{"source": "5", "target": "1", "edge": 8}]}`, s.ok("/v1/updates", "", sesame...))
	assert.Equal(t, http.StatusUnauthorized, s.send("/v1/updates", "").status)
}

// dividedRoad is a map on which High Street runs east from 1 to 3, and back by 4.
func dividedRoad(t *testing.T) *graph.Graph {
	g, err := loader.Read(t.Context(), strings.NewReader(`<osm version="0.6">
		<node id="1" lon="8" lat="50"/><node id="2" lon="8.005" lat="50"/><node id="3" lon="8.01" lat="50"/><node id="4" lon="8.005" lat="50.0004"/>
		<way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="oneway" v="yes"/><tag k="name" v="High Street"/></way>
		<way id="11"><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="primary"/><tag k="oneway" v="yes"/><tag k="name" v="High Street"/></way>
		</osm>`), loader.WithName("town.osm"))
	require.NoError(t, err)
	return g
}

func TestRoadsAreClosedSlowedAndRestoredAsPeopleNameThem(t *testing.T) {
	s := start(t, dividedRoad(t), takeUpdates)
	const east = `{"source": "1", "target": "3"}`
	for roads, divided := range map[string]bool{
		`{"way": 10}`: true, `{"point": [8.002, 50]}`: true, `{"street": "high street"}`: false,
		`{"street": "High Street", "polygon": [[8.002, 49.9], [8.003, 49.9], [8.003, 50.1]]}`: false,
	} {
		once := s.ok("/v1/route", `{"source": "1", "target": "3", "close_roads": [`+roads+`]}`)
		assert.Contains(t, once, "unreachable", roads)
		assert.Equal(t, divided, strings.Contains(once, "other carriageway"), roads)
		assert.Equal(t, divided, strings.Contains(s.ok("/v1/updates", `{"close_roads": [`+roads+`]}`, sesame...), "other carriageway"), roads)
		assert.Contains(t, s.ok("/v1/route", east), "unreachable", roads)
		s.ok("/v1/updates", `{"restore_roads": [`+roads+`]}`, sesame...)
		assert.Contains(t, s.ok("/v1/route", east), `"ok"`, roads)
	}

	// Each of the two steps is 357.4 m long.
	s.ok("/v1/updates", `{"speeds": [{"street": "High Street", "speed": 3.6}, {"way": 10, "speed": 36}]}`, sesame...)
	assert.Contains(t, s.ok("/v1/route", east), `"distance":71.4`)
	answer := s.ok("/v1/speeds", "1,2,18\n7,8,50\n", append([]string{"Content-Type", "text/csv"}, sesame...)...)
	assert.Contains(t, answer, `"applied":1,`)
	assert.Contains(t, answer, "skipped 1 of 2 rows")
	assert.Contains(t, s.ok("/v1/route", east), `"distance":107.2`)
	assert.Equal(t, http.StatusUnauthorized, s.send("/v1/speeds", "1,2,18\n").status)
}

func TestABadUpdateNamesItsItemAndChangesNothing(t *testing.T) {
	s := start(t, dividedRoad(t), takeUpdates)
	const good = `"reweight": [{"source": "1", "target": "2", "weight": 1}], `
	for request, want := range map[string]string{
		`"close_roads": [{"way": 10}, {"way": 12}]`:                                          "body.close_roads[1]: way 12 is not in the graph",
		`"close_roads": [{}]`:                                                                "give a way, a street, a polygon or a point",
		`"close_roads": [{"polygon": {"type": "Point"}}]`:                                    "has no inside",
		`"close_roads": [{"point": [50, 8]}]`:                                                "look swapped",
		`"restore": [{"source": "2", "target": "1"}]`:                                        "body.restore[0]: no such edge",
		`"add_vertices": [{"id": "1", "point": [8, 51]}]`:                                    "body.add_vertices[0]",
		`"add": [{"source": "1", "target": 2, "weight": 1}]`:                                 "body.add[0]: give an id as a string",
		`"add_vertices": [{"id": "x"}], "add": [{"source": "", "target": "x", "weight": 1}]`: "body.add[0]: a vertex id is empty",
	} {
		r := s.send("/v1/updates", "{"+good+request+"}", sesame...)
		assert.Equal(t, http.StatusUnprocessableEntity, r.status, request)
		assert.Contains(t, r.body, want)
	}
	r := s.send("/v1/speeds", "1,2,18\n2,3,fast\n", sesame...)
	assert.Equal(t, http.StatusUnprocessableEntity, r.status)
	assert.Contains(t, r.body, "body:2: ")
	assert.JSONEq(t, `{"version": 0, "add_vertices": [], "add": [], "reweight": [], "close": [], "close_vertices": []}`, s.ok("/v1/updates", "", sesame...))
}

// roadblock is a heuristic that holds every search until it is lifted.
type roadblock struct{ reached, lifted chan struct{} }

func (b roadblock) LowerBound(_, _ graph.Vertex) float64 {
	select {
	case b.reached <- struct{}{}:
	default:
	}
	<-b.lifted
	return 0
}

func TestAnUpdateDoesNotWaitBehindQueries(t *testing.T) {
	block := roadblock{make(chan struct{}, 1), make(chan struct{})}
	s := start(t, town(t), func(c *server.Config) {
		takeUpdates(c)
		c.MaxConcurrent, c.MaxQueue = 1, 0
	}, pipeline.WithHeuristic(block))
	const question = `{"source": "1", "target": "3", "algorithm": "astar"}`
	held := make(chan reply)
	go func() { held <- s.try(context.Background(), "/v1/route", question) }()
	<-block.reached
	assert.Equal(t, http.StatusTooManyRequests, s.send("/v1/route", question).status)
	assert.Equal(t, http.StatusOK, s.send("/v1/updates", `{"close_vertices": ["2"]}`, sesame...).status)
	close(block.lifted)
	assert.JSONEq(t, `{"source": "1", "target": "3", "distance": 20, "status": "ok"}`, (<-held).body, "it keeps its version")
}

func TestAChangeMayPickAnEdgeByTheFilesOwnID(t *testing.T) {
	g, err := loader.Read(t.Context(), strings.NewReader("id,source,target,weight\n2,a,b,1\n1,a,b,9\n"), loader.WithEdgeIDColumn("id"))
	require.NoError(t, err)
	s := start(t, g, takeUpdates)
	const route = `{"source": "a", "target": "b"}`
	s.ok("/v1/updates", `{"close": [{"source": "a", "target": "b", "edge_id": "2"}]}`, sesame...)
	assert.Contains(t, s.ok("/v1/route", route), `"distance":9,`)
	s.ok("/v1/updates", `{"reweight": [{"source": "a", "target": "b", "edge_id": "2", "weight": 4}]}`, sesame...)
	assert.Contains(t, s.ok("/v1/route", route), `"distance":4,`)
	refused := s.send("/v1/updates", `{"close": [{"source": "b", "target": "a", "edge_id": "2"}]}`, sesame...)
	assert.Equal(t, http.StatusUnprocessableEntity, refused.status)
	assert.Contains(t, refused.body, "body.close[0]")
}

func TestAPointLeavesItsIslandForWhatAnUpdateHasJoinedToTheRest(t *testing.T) {
	b := graph.Builder{Undirected: true}
	for i := range 30 {
		b.AddVertex(strconv.Itoa(i), float64(-i), 0)
		b.AddEdge(strconv.Itoa(i), strconv.Itoa((i+1)%30), 1)
	}
	b.AddVertex("joined", 3, 0)
	b.AddVertex("lone", 4, 0)
	g, err := b.Build()
	require.NoError(t, err)
	s := start(t, g, takeUpdates)
	const route = `{"source": "1", "target": [4, 0]}`
	assert.Contains(t, s.ok("/v1/route", route), `"target":"0"`)
	s.ok("/v1/updates", `{"add": [{"source": "0", "target": "joined", "weight": 3}]}`, sesame...)
	assert.Contains(t, s.ok("/v1/route", route), `"target":"joined"`)
	s.ok("/v1/updates", `{"add_vertices": [{"id": "new", "point": [4.5, 0]}], "add": [{"source": "0", "target": "new", "weight": 5}]}`, sesame...)
	assert.Contains(t, s.ok("/v1/route", route), `"target":"new"`)
}
