package live

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// running is what a server holds of a graph.
type running struct {
	*live.Graph
	engine *pipeline.Engine
	stop   func()
}

// tryStart keeps no journal if the directory is "".
func tryStart(t *testing.T, g *graph.Graph, directory string) (*running, error) {
	engine, err := pipeline.New(g, pipeline.WithWorkers(2))
	require.NoError(t, err)
	var journal *live.Journal
	r := &running{engine: engine, stop: sync.OnceFunc(func() {
		assert.NoError(t, engine.Close())
		if journal != nil {
			assert.NoError(t, journal.Close())
		}
	})}
	t.Cleanup(r.stop)
	if directory != "" {
		journal, err = live.OpenJournal(directory)
	}
	if err == nil {
		r.Graph, err = live.New(t.Context(), engine, journal)
	}
	if err != nil {
		r.stop()
	}
	return r, err
}

func start(t *testing.T, g *graph.Graph, directory string) *running {
	r, err := tryStart(t, g, directory)
	require.NoError(t, err)
	return r
}

func (r *running) update(t *testing.T, changes ...graph.Change) live.Version {
	version, err := r.Update(t.Context(), func(d *live.Draft) error { return d.Apply(t.Context(), changes...) })
	require.NoError(t, err)
	return version
}

func throughSnapshot(t *testing.T, g *graph.Graph) *graph.Graph {
	var file bytes.Buffer
	require.NoError(t, loader.Write(t.Context(), &file, g, loader.WithFormat("snapshot")))
	back, err := loader.Read(t.Context(), &file)
	require.NoError(t, err)
	return back
}

func vertex(t *testing.T, g *graph.Graph, id string) graph.Vertex {
	v, err := g.Vertex(id)
	require.NoError(t, err)
	return v
}

// check compares the engine's answers, with and without the index, to Dijkstra's on a
// graph that is built afresh. The weights are multiples of 1/8, so sums are exact.
func (m *model) check(t *testing.T, r *rand.Rand, engine *pipeline.Engine) {
	fresh, err := m.build()
	require.NoError(t, err)
	g, source := engine.Graph(), r.IntN(len(m.points))
	want := dijkstra(fresh, source)
	pairs := make([]pipeline.Pair, len(want))
	for v := range pairs {
		pairs[v] = pipeline.Pair{Source: vertex(t, g, id(source)), Target: vertex(t, g, id(v))}
	}
	var both sync.WaitGroup
	for _, mode := range []pipeline.IndexMode{pipeline.IndexNever, pipeline.IndexAlways} {
		both.Go(func() {
			results, err := engine.Batch(t.Context(), pairs, pipeline.WithIndex(mode))
			got := make([]float64, len(results))
			for v := range results {
				got[v] = results[v].Distance
			}
			assert.NoError(t, err)
			assert.Equal(t, want, got, "index %v", mode)
		})
	}
	both.Wait()
	for range 3 {
		target := r.IntN(len(want))
		guided, err := engine.Route(t.Context(), pairs[target].Source, pairs[target].Target, pipeline.WithAlgorithm(algorithms.BiDAStar))
		require.NoError(t, err)
		require.Equal(t, want[target], guided.Distance)
	}
}

func (m *model) randomChanges(r *rand.Rand, g *graph.Graph) []graph.Change {
	var changes []graph.Change
	for count := 1 + r.IntN(1+r.IntN(60)); len(changes) < count; {
		if r.IntN(25) == 0 {
			changes = append(changes, m.grow(r)...)
		} else if change, ok := m.edit(r, g); ok {
			changes = append(changes, change)
		}
	}
	return changes
}

func TestRandomChangesAndRestartsGiveWhatAFreshGraphGives(t *testing.T) {
	const updates = 100 // of 16 changes on average
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 0))
			m := newModel(r, 9, seed%2 == 0)
			loaded, err := m.build()
			require.NoError(t, err)
			if seed >= 2 {
				loaded, err = pipeline.AddLandmarks(t.Context(), loaded, 3)
				require.NoError(t, err)
			}
			directory := t.TempDir()
			server, number := start(t, loaded, directory), uint64(0)
			for range updates {
				last := server.update(t, m.randomChanges(r, server.Current().Graph)...)
				number++
				switch r.IntN(20) {
				case 0, 1, 2:
					server.stop()
					server = start(t, throughSnapshot(t, loaded), directory)
					require.Equal(t, last.Graph.Differences(), server.Current().Graph.Differences())
				case 3:
					// The saved graph has the changes in force, and takes a new state.
					server.stop()
					loaded, directory = throughSnapshot(t, last.Graph), t.TempDir()
					server, number = start(t, loaded, directory), 0
				}
				require.Equal(t, number, server.Current().Number)
				m.check(t, r, server.engine)
			}
		})
	}
}

// ring returns a directed cycle, whose first edge has the given weight.
func ring(t *testing.T, first float64, ids ...string) *graph.Graph {
	var b graph.Builder
	b.AddEdge(ids[0], ids[1], first)
	for i := 1; i < len(ids); i++ {
		b.AddEdge(ids[i], ids[(i+1)%len(ids)], 10)
	}
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

func TestAStateThatIsInUseOrOfAnotherGraphIsRefused(t *testing.T) {
	directory := filepath.Join(t.TempDir(), "new", "state")
	g := ring(t, 10, "a", "b", "c")
	first := start(t, g, directory)
	_, err := tryStart(t, g, directory)
	require.ErrorIs(t, err, live.ErrInUse)
	first.update(t, graph.AddEdge("a", "c", 1))
	first.stop()

	for cause, other := range map[string]*graph.Graph{
		"that had 3 vertices and 3 arcs, and this has 4 and 4": ring(t, 10, "a", "b", "c", "d"),
		"other ids":     ring(t, 10, "a", "b", "z"),
		"other edges":   ring(t, 10, "a", "c", "b"),
		"other weights": ring(t, 11, "a", "b", "c"),
	} {
		_, err := tryStart(t, other, directory)
		require.ErrorIs(t, err, live.ErrOtherGraph)
		require.ErrorContains(t, err, cause)
	}
	assert.EqualValues(t, 1, start(t, g, directory).Current().Number)
}

func TestAFailedUpdateLeavesNothingInMemoryOrOnDisk(t *testing.T) {
	g, directory := ring(t, 10, "a", "b", "c"), t.TempDir()
	server := start(t, g, directory)
	_, err := server.Update(t.Context(), func(d *live.Draft) error {
		require.NoError(t, d.Apply(t.Context(), graph.AddEdge("a", "pier", 1)))
		return d.Apply(t.Context(), graph.CloseEdge(vertex(t, d.Graph, "pier"), vertex(t, d.Graph, "a")))
	})
	require.ErrorIs(t, err, graph.ErrUnknownEdge)
	assert.Equal(t, live.Version{Graph: g}, server.Current())
	server.stop()
	assert.Equal(t, live.Version{Graph: g}, start(t, g, directory).Current())
}

func TestARestartKeepsAStandstillApartFromAClosure(t *testing.T) {
	g, directory := ring(t, 10, "a", "b", "c", "d", "e"), t.TempDir()
	halt := func(tail, head string) graph.Change {
		return graph.Change(layout.EditEdges(layout.Halt, layout.Ref(vertex(t, g, tail)), layout.Ref(vertex(t, g, head)), 0))
	}
	server := start(t, g, directory)
	server.update(t, halt("a", "b"), halt("b", "c"), halt("c", "d"))
	server.update(t, graph.AddEdge("a", "c", 1), graph.CloseEdge(vertex(t, g, "b"), vertex(t, g, "c")), graph.CloseVertex(vertex(t, g, "d")))
	before := server.Current().Graph
	server.stop()

	after := start(t, g, directory).Current().Graph
	for _, version := range []*graph.Graph{before, after, throughSnapshot(t, after)} {
		l := layout.Of(version)
		var open []string
		for arc := range uint32(l.Topology.Arcs()) {
			if tail := l.Topology.Tail(arc); l.TakesSpeed(tail, arc) {
				open = append(open, l.ID(tail)+l.ID(l.Topology.Out.Heads[arc]))
			}
		}
		assert.ElementsMatch(t, []string{"ab", "ac", "ea"}, open)
	}
}

// sampleState copies a state that holds each kind of step. It is never written again:
// a new format gets a sample of its own.
func sampleState(t *testing.T) (g *graph.Graph, directory string) {
	directory = t.TempDir()
	require.NoError(t, os.CopyFS(directory, os.DirFS("testdata/state1")))
	g, err := loader.Open(t.Context(), "testdata/harbour.csv", loader.WithLength("metres"), loader.WithCoordinates("testdata/harbour-xy.csv"))
	require.NoError(t, err)
	return g, directory
}

func TestAStateOfFormat1StillOpens(t *testing.T) {
	g, directory := sampleState(t)
	version := start(t, g, directory).Current()
	assert.EqualValues(t, 3, version.Number)
	assert.ElementsMatch(t, []graph.Difference{
		{Kind: graph.VertexAdded, Source: "pier", Coordinates: []float64{5, 7.5}},
		{Kind: graph.EdgeAdded, Source: "quay", Target: "pier", Edge: 5, Weight: 4, Length: 60},
		{Kind: graph.EdgeAdded, Source: "pier", Target: "café", Edge: 6, Weight: 6},
		{Kind: graph.VertexClosed, Source: "mill"},
		{Kind: graph.EdgeReweighted, Source: "quay", Target: "café", Edge: 1, Weight: 2.5},
		{Kind: graph.EdgeClosed, Source: "quay", Target: "pier", Edge: 5},
	}, version.Graph.Differences())
}

func TestADamagedStateIsRefused(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"a changed record": func(file []byte) []byte { return bytes.ReplaceAll(file, []byte("pier"), []byte("peer")) },
		"a later format":   func(file []byte) []byte { return bytes.ReplaceAll(file, []byte(`"format":1`), []byte(`"format":2`)) },
		"another file":     func([]byte) []byte { return bytes.Repeat([]byte("text\n"), 9000) },
		"cut short":        func(file []byte) []byte { return file[:3*4096] },
		"wiped pages":      func(file []byte) []byte { return slices.Concat(file[:2*4096], make([]byte, len(file)-2*4096)) },
	} {
		g, directory := sampleState(t)
		path := filepath.Join(directory, "updates.db")
		file, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, damage(file), 0o600))
		_, err = tryStart(t, g, directory)
		require.ErrorContains(t, err, "cannot use the state in "+directory, name)
	}
}

// churn makes updates that each reweight or restore some random edges.
func churn(t *testing.T, server *running, m *model, updates, changesEach int) {
	r := rand.New(rand.NewPCG(server.Current().Number, 0))
	g := server.Current().Graph
	changes := make([]graph.Change, changesEach)
	for range updates {
		for i := range changes {
			e := m.edges[r.IntN(len(m.edges))]
			from, to := vertex(t, g, id(e.from)), vertex(t, g, id(e.to))
			changes[i] = []graph.Change{graph.SetWeight(from, to, randomWeight(r)), graph.CloseEdge(from, to), graph.RestoreEdge(from, to)}[r.IntN(3)]
		}
		server.update(t, changes...)
	}
}

func TestTheStateDoesNotGrowWithTheNumberOfUpdates(t *testing.T) {
	m, directory := newModel(rand.New(rand.NewPCG(1, 0)), 20, true), t.TempDir()
	g, err := m.build()
	require.NoError(t, err)
	server := start(t, g, directory)
	churn(t, server, m, 300, 500) // Their records come to 2 MB.
	last := server.Current()
	server.stop()
	file, err := os.Stat(filepath.Join(directory, "updates.db"))
	require.NoError(t, err)
	assert.LessOrEqual(t, file.Size(), int64(512<<10))
	resumed := start(t, g, directory).Current()
	assert.Equal(t, last.Number, resumed.Number)
	assert.Equal(t, last.Graph.Differences(), resumed.Graph.Differences())
}

func TestMemoryIsFlatOverManyUpdates(t *testing.T) {
	m := newModel(rand.New(rand.NewPCG(1, 0)), 15, true)
	g, err := m.build()
	require.NoError(t, err)
	server := start(t, g, "")
	heapAfter := func(updates int) float64 {
		churn(t, server, m, updates, 1)
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	settled := heapAfter(10_000)
	// Keeping four bytes of each update would reach this.
	assert.Less(t, heapAfter(90_000)-settled, 360_000.0)
}
