package peer_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
)

const vertices = 40

// awkward has zero weights, ties, self-loops, parallel edges and unreachable
// vertices. The seed decides whether it is directed, and its weights whole.
func awkward(t *testing.T, seed uint64) *layout.Graph {
	t.Helper()
	r, d := rand.New(rand.NewPCG(seed, 0)), &build.Draft{Directed: seed%2 == 1}
	d.Names.Declare(1, vertices)
	for i := range 90 {
		tail, head := r.Uint32N(vertices-2), r.Uint32N(vertices-2)
		for range 1 + min(i%5, 1) {
			d.Add(tail, head, float64(r.IntN(9))*[]float64{1, 0.1}[seed/2%2])
		}
	}
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

func public(g *layout.Graph) *graph.Graph { return (*graph.Graph)(layout.Wrap(g)) }

// agrees holds sssp and each of pairs to the oracle's answers on g.
func agrees(t *testing.T, g *graph.Graph, sssp func(uint32) []float64, pairs ...func(source, target uint32) float64) {
	t.Helper()
	o, all := oracle.New(g), slices.Collect(g.Vertices())
	for source := range uint32(vertices) {
		for target, got := range sssp(source) {
			want := o.Distance(all[source], all[target])
			require.True(t, o.Agree(got, want), "SSSP from %d to %d: %v, not %v", source, target, got, want)
			for i, pair := range pairs {
				got := pair(source, uint32(target))
				require.True(t, o.Agree(got, want), "search %d from %d to %d: %v, not %v", i, source, target, got, want)
			}
		}
	}
}

func heapAgrees(t *testing.T, g *graph.Graph, p *peer.Graph) {
	t.Helper()
	d := peer.NewDijkstra(p)
	agrees(t, g, func(source uint32) (all []float64) {
		d.SSSP(source, func(distances []float64) { all = slices.Clone(distances) })
		return all
	}, d.OneWay, d.Bidirectional)
}

func libraryAgrees(t *testing.T, g *layout.Graph, l peer.Library) {
	t.Helper()
	agrees(t, public(g), func(source uint32) []float64 {
		all, _, err := l.SSSP(source)
		require.NoError(t, err)
		require.Len(t, all, vertices)
		return all
	}, func(source, target uint32) float64 {
		distance, _, err := l.Pair(source, target)
		require.NoError(t, err)
		return distance
	})
}

func TestHeapDijkstraAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(24) {
		g := awkward(t, seed)
		heapAgrees(t, public(g), peer.New(g))
	}
}

func TestChangesMatchThoseOfTheGraph(t *testing.T) {
	for seed := range uint64(8) {
		g := awkward(t, seed)
		var theirs []graph.Change
		var ours []peer.Change
		for i, e := range g.EdgeList()[:40] {
			tail, head := graph.Vertex(g.Ref(e.Tail)), graph.Vertex(g.Ref(e.Head))
			change, weight := graph.CloseEdge(tail, head), math.Inf(1)
			if i%3 > 0 {
				change, weight = graph.SetWeight(tail, head, e.Weight+3), e.Weight+3
			}
			theirs, ours = append(theirs, change), append(ours, peer.Change{Tail: g.Position[e.Tail], Head: g.Position[e.Head], Weight: weight})
		}
		changed, err := public(g).Apply(theirs...)
		require.NoError(t, err)
		heapAgrees(t, changed, peer.New(g).Changed(ours))
	}
}

func TestArcsAreInTheOrderOfTheFile(t *testing.T) {
	d := &build.Draft{Tails: []uint32{2, 2, 2}, Heads: []uint32{3, 0, 1}, Weights: []float64{5, 9, 1}}
	d.Names.Declare(1, 4)
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []uint32{3, 0, 1}, peer.New(g).Heads(2))
}

func TestAWarmSearchAllocatesNothing(t *testing.T) {
	d := peer.NewDijkstra(peer.New(awkward(t, 0)))
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		d.SSSP(0, func([]float64) {})
		d.OneWay(1, 30)
		d.Bidirectional(2, 31)
	}))
}

func TestGonumAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(4) {
		g := awkward(t, seed)
		libraryAgrees(t, g, peer.Gonum(peer.New(g)))
	}
}

func TestPythonLibrariesAgreeWithTheOracle(t *testing.T) {
	for _, library := range []string{"scipy", "igraph"} {
		t.Run(library, func(t *testing.T) {
			g := awkward(t, 3)
			p, err := peer.StartPython(t.Context(), []string{"/usr/bin/python3", "python3"}, library, peer.New(g))
			if errors.Is(err, peer.ErrNotInstalled) {
				t.Skip(err)
			}
			require.NoError(t, err)
			defer p.Close()
			libraryAgrees(t, g, p)
			_, _, err = p.SSSP(vertices)
			assert.ErrorContains(t, err, "Error", "the library's own words come back")
		})
	}
}
