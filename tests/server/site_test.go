package server

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// patience ends a test that hangs. It is far more than a busy machine needs.
const patience = 5 * time.Minute

// site is a server on loopback that lasts for one test.
type site struct {
	*testing.T
	url    string
	server *server.Server
	client *http.Client
	// stop begins the shutdown, and returns what Serve does.
	stop func() error
}

func start(t *testing.T, g *graph.Graph, configure func(*server.Config), options ...pipeline.Option) *site {
	t.Helper()
	engine, err := pipeline.New(g, options...)
	require.NoError(t, err)
	config := server.DefaultConfig()
	config.Timeout = patience
	if configure != nil {
		configure(&config)
	}
	s := &site{T: t, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 100}}}
	s.server, err = server.New(t.Context(), engine, config)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- s.server.Serve(ctx, listener) }()
	s.url, s.stop = "http://"+listener.Addr().String(), sync.OnceValue(func() error { cancel(); return <-served })
	t.Cleanup(func() {
		s.client.CloseIdleConnections()
		require.NoError(t, s.stop())
		require.NoError(t, engine.Close())
	})
	return s
}

type reply struct {
	status int
	header http.Header
	body   string
	err    error
}

// try sends a request, which is a POST if it has a body. Headers come as name,
// value. Any goroutine may call it.
func (s *site) try(ctx context.Context, path, body string, headers ...string) reply {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, strings.NewReader(body))
	if err != nil {
		return reply{err: err}
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := s.client.Do(request)
	if err != nil {
		return reply{err: err}
	}
	defer response.Body.Close() //nolint:errcheck // It was only read.
	content, err := io.ReadAll(response.Body)
	return reply{response.StatusCode, response.Header, string(content), err}
}

func (s *site) send(path, body string, headers ...string) reply {
	s.Helper()
	r := s.try(s.Context(), path, body, headers...)
	require.NoError(s, r.err)
	return r
}

func (s *site) ok(path, body string, headers ...string) string {
	s.Helper()
	r := s.send(path, body, headers...)
	require.Equal(s, http.StatusOK, r.status, r.body)
	return r.body
}

// decode returns each JSON value in the text.
func decode[T any](t *testing.T, text string) (values []T) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value T
		require.NoError(t, decoder.Decode(&value), text)
		values = append(values, value)
	}
	return values
}

func encode[T any](t *testing.T, value T) string {
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func built(t *testing.T, d *build.Draft) *graph.Graph {
	arrays, err := d.Build(t.Context())
	require.NoError(t, err)
	return (*graph.Graph)(layout.Wrap(arrays))
}

func roads(t *testing.T, side int) *graph.Graph { return built(t, gen.Road(side, 1)) }

func vertex(t *testing.T, g *graph.Graph, id string) graph.Vertex {
	v, err := g.Vertex(id)
	require.NoError(t, err)
	return v
}

// town is a directed graph in seconds and metres, whose edges have the ids 1 to 7.
// Nothing leads back to 1, and 8 and 9 are an island.
//
//	1 →(10, or 15) 2 →(10) 3 →(5) 5      8 →(1) 9
//	1 →(20) 4 →(20) 3
func town(t *testing.T) *graph.Graph {
	d := &build.Draft{Directed: true, Metric: geo.GreatCircle, Origin: layout.Origin{WeightUnit: "s", LengthUnit: "m"}}
	for id, p := range map[int64][2]float64{
		1: {7.40, 43.70}, 2: {7.41, 43.70}, 3: {7.42, 43.70}, 4: {7.41, 43.71}, 5: {7.42, 43.69}, 8: {7.50, 43.80}, 9: {7.51, 43.80},
	} {
		d.SetCoords(d.Names.NumberSlot(id), p[:]...)
	}
	for _, e := range [][4]int64{{1, 2, 10, 100}, {2, 3, 10, 200}, {1, 4, 20, 300}, {4, 3, 20, 400}, {3, 5, 5, 50}, {1, 2, 15, 90}, {8, 9, 1, 10}} {
		d.Add(d.Names.NumberSlot(e[0]), d.Names.NumberSlot(e[1]), float64(e[2]))
		d.Lengths = append(d.Lengths, float64(e[3]))
	}
	return built(t, d)
}

// chain has no coordinates, and an edge of weight 1 from each id to the next.
func chain(t *testing.T, ids ...string) *graph.Graph {
	var b graph.Builder
	for i := range ids[1:] {
		b.AddEdge(ids[i], ids[i+1], 1)
	}
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

// need skips a test whose tool is missing, except in CI, where that is a failure.
func need(t *testing.T, tool string, err error) {
	t.Helper()
	if err == nil {
		return
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing; .ci/browser-deps installs it: %v", tool, err)
	}
	t.Skipf("%s is missing; .ci/browser-deps installs it: %v", tool, err)
}
