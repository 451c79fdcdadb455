package cluster

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// fixture is a graph, with its files and Dijkstra's answers.
type fixture struct {
	t            *testing.T
	graph        *graph.Graph
	vertices     []graph.Vertex
	oracle       *oracle.Oracle
	whole, index string
	parts        []string
}

// fixtureOf returns a fixture without files.
func fixtureOf(t *testing.T, g *graph.Graph) *fixture {
	return &fixture{t: t, graph: g, vertices: slices.Collect(g.Vertices()), oracle: oracle.New(g)}
}

// in returns the fixture for a subtest.
func (f fixture) in(t *testing.T) *fixture {
	f.t = t
	return &f
}

func newFixture(t *testing.T, g *graph.Graph, parts int) *fixture {
	f, folder := fixtureOf(t, g), t.TempDir()
	f.whole = filepath.Join(folder, "whole.ppsp")
	f.index = filepath.Join(folder, "cut.ppsp")
	require.NoError(t, loader.Save(t.Context(), f.whole, g))
	require.NoError(t, cluster.WriteParts(t.Context(), f.index, g, parts))
	for number := 1; number <= parts; number++ {
		f.parts = append(f.parts, cluster.PartPath(f.index, number))
	}
	return f
}

func built(t *testing.T, d *build.Draft) *graph.Graph {
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return (*graph.Graph)(layout.Wrap(g))
}

// town is a small road graph in three parts. Its edge ids have gaps, as after skipped rows.
func town(t *testing.T) *fixture {
	d := gen.Road(40, 1)
	for i := range d.Tails {
		d.EdgeIDs = append(d.EdgeIDs, uint32(2*i+1))
	}
	return newFixture(t, built(t, d), 3)
}

func (f *fixture) pick(r *rand.Rand) graph.Vertex { return f.vertices[r.IntN(len(f.vertices))] }

// list writes pairs that have no end in common, so each is a group of its own.
// The file holds their distances too, as the command must print them.
func (f *fixture) list(pairs int) (path, text string) {
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(f.vertices))
	text = "source,target,distance\n"
	for ends := range slices.Chunk(order[:2*pairs], 2) {
		source, target := f.vertices[ends[0]], f.vertices[ends[1]]
		text += fmt.Sprintf("%s,%s,%.0f\n", f.graph.ID(source), f.graph.ID(target), f.oracle.Distance(source, target))
	}
	text = strings.ReplaceAll(text, "+Inf", "inf")
	return write(f.t, []byte(text)), text
}

// serve starts a worker in this process, where the race detector sees it.
func (f *fixture) serve(g *graph.Graph, url string) {
	w, err := cluster.StartWorker(f.t.Context(), cluster.WorkerConfig{Config: cluster.Config{URL: url, Timeout: patience}}, g)
	require.NoError(f.t, err)
	f.t.Cleanup(w.Close)
}

// partWorkers starts a process for each part.
func (f *fixture) partWorkers(url string) (workers []*process) {
	for _, part := range f.parts {
		workers = append(workers, worker(f.t, part, "--nats", url))
	}
	return workers
}

func write(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

func open(t *testing.T, path string) *graph.Graph {
	g, err := loader.Open(t.Context(), path, format.WithParts)
	require.NoError(t, err)
	return g
}

// remote is an engine in this process whose queries run on workers.
type remote struct {
	*pipeline.Engine
	fixture *fixture
	client  *cluster.Client
}

// dial connects to the workers of a fixture's whole graph or index.
func (f *fixture) dial(g *graph.Graph, config cluster.Config) (*remote, error) {
	client, err := cluster.Dial(f.t.Context(), config, g)
	if err != nil {
		return nil, err
	}
	engine, err := pipeline.New(g, pipeline.WithPaths(), client.Option())
	require.NoError(f.t, err)
	return &remote{engine, f, client}, nil
}

// withoutPaths stops the queries from asking for paths.
func (r *remote) withoutPaths() {
	require.NoError(r.fixture.t, r.Close())
	r.Engine = must(pipeline.New(r.Graph(), r.client.Option()))
}

func (f *fixture) connect(path, url string) *remote { return f.connectTo(open(f.t, path), url) }

// connectTo is dial for a client that lasts as long as the test.
func (f *fixture) connectTo(g *graph.Graph, url string) *remote {
	r, err := f.dial(g, cluster.Config{URL: url, Timeout: patience})
	require.NoError(f.t, err)
	f.t.Cleanup(func() { assert.NoError(f.t, r.client.Close(true)); assert.NoError(f.t, r.Close()) })
	return r
}

func (r *remote) context() context.Context { return r.fixture.t.Context() }

// pick returns a vertex of the client's graph.
func (r *remote) pick(random *rand.Rand) graph.Vertex {
	return r.carry(r.fixture.pick(random), r.fixture.graph, r.Graph())
}

// pairs returns random pairs among a few ends, so that searches are shared.
func (r *remote) pairs(random *rand.Rand, count, ends int) (pairs []pipeline.Pair) {
	among := make([]graph.Vertex, ends)
	for i := range among {
		among[i] = r.pick(random)
	}
	for range count {
		pairs = append(pairs, pipeline.Pair{Source: among[random.IntN(ends)], Target: among[random.IntN(ends)]})
	}
	return pairs
}

func (r *remote) carry(v graph.Vertex, from, to *graph.Graph) graph.Vertex {
	same, err := to.Vertex(from.ID(v))
	require.NoError(r.fixture.t, err)
	return same
}

// check compares results, and their paths, with Dijkstra's on the whole graph.
func (r *remote) check(maxCost float64, results ...pipeline.Result) {
	f := r.fixture
	f.t.Helper()
	for _, result := range results {
		require.NotEqual(f.t, pipeline.Failed, result.Status)
		require.Equal(f.t, result.Status == pipeline.OK, result.Path != nil)
		result.Source, result.Target = r.carry(result.Source, r.Graph(), f.graph), r.carry(result.Target, r.Graph(), f.graph)
		result.Path = slices.Clone(result.Path)
		for i, v := range result.Path {
			result.Path[i] = r.carry(v, r.Graph(), f.graph)
		}
		require.NoError(f.t, f.oracle.Check(result, maxCost))
	}
}

// batch answers pairs, and checks the answers if there are any.
func (r *remote) batch(pairs []pipeline.Pair, options ...pipeline.Option) error {
	r.fixture.t.Helper()
	results, err := r.Batch(r.context(), pairs, options...)
	for i, result := range results {
		require.Equal(r.fixture.t, pairs[i], pipeline.Pair{Source: result.Source, Target: result.Target})
	}
	r.check(math.Inf(1), results...)
	return err
}

// natsServer runs an ordinary server on loopback, and returns its URL.
func natsServer(t *testing.T, options server.Options) string {
	options.Host, options.Port, options.NoSigs, options.StoreDir = "127.0.0.1", server.RANDOM_PORT, true, t.TempDir()
	s, err := server.NewServer(&options)
	require.NoError(t, err)
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	require.True(t, s.ReadyForConnections(patience))
	return s.ClientURL()
}

func jetStreamServer(t *testing.T) string { return natsServer(t, server.Options{JetStream: true}) }

// smallPayload is a server's limit at which most messages take several frames.
const smallPayload = 640

func connect(t *testing.T, url string) (*nats.Conn, jetstream.JetStream) {
	conn, err := nats.Connect(url, nats.Timeout(patience), nats.NoReconnect())
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(patience))
	require.NoError(t, err)
	return conn, js
}

// leavesNothing checks that the server holds only empty work queues.
func leavesNothing(t *testing.T, url string) {
	t.Helper()
	_, js := connect(t, url)
	assert.EventuallyWithT(t, func(c *assert.CollectT) {
		streams := js.ListStreams(t.Context())
		for info := range streams.Info() {
			assert.Regexp(c, "^PPSP_WORK_", info.Config.Name)
			assert.Zero(c, info.State.Msgs, info.Config.Name)
		}
		assert.NoError(c, streams.Err())
	}, patience, 10*time.Millisecond)
}
