package bench

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/rules"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/peer"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
)

func small(suites ...string) Config {
	c := Defaults()
	c.Suites, c.Sources, c.Repeats, c.Workers, c.Peers = suites, 1, 1, 2, []string{"gonum"}
	c.Part, c.MatrixSize, c.ShortPairs, c.HardSize = 150, 5, 50, 100
	return c
}

func built(t *testing.T, d *build.Draft) *layout.Graph {
	t.Helper()
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

func directed(d *build.Draft) *build.Draft {
	d.Directed = true
	return d
}

func TestEverySuiteReportsOnEveryKindOfGraph(t *testing.T) {
	for name, draft := range map[string]*build.Draft{
		"road": gen.Road(18, 1), "directed": directed(gen.RMAT(7, 6, 1)), "real weights": gen.KNN(200, 3, 4, 1), "tiny": gen.KNN(2, 2, 1, 1),
	} {
		t.Run(name, func(t *testing.T) {
			config := small()
			config.Landmarks = 2
			var text strings.Builder
			r, err := Run(t.Context(), name, wrap(built(t, draft)), config, &text)
			require.NoError(t, err)
			require.Len(t, r.Suites, len(config.chosen()))
			assert.Contains(t, text.String(), runtime.Version())
			for _, s := range r.Suites {
				assert.Contains(t, text.String(), "== "+s.Name)
				assert.NotEmpty(t, s.Tables, s.Name)
				for _, table := range s.Tables {
					require.NotEmpty(t, table.Rows, table.Title)
					for _, row := range table.Rows {
						assert.Len(t, row.Values, len(table.Columns), table.Title)
					}
				}
				for _, f := range s.Figures {
					assert.True(t, f.Value > 0 && !math.IsInf(f.Value, 0), "%s is %v", f.Name, f.Value)
				}
			}

			folder := t.TempDir()
			require.NoError(t, r.Save(folder))
			read := func(name string) string {
				data, err := os.ReadFile(filepath.Join(folder, name))
				require.NoError(t, err)
				return string(data)
			}
			assert.Equal(t, text.String(), read("bench.txt"))
			var back report.Report
			require.NoError(t, json.Unmarshal([]byte(read("bench.json")), &back))
			assert.Equal(t, r.Suites[1].Figures, back.Suites[1].Figures)
			for _, plot := range []string{"ranks", "workers", "delta", "model"} {
				assert.Contains(t, read(plot+".svg"), "<svg")
			}
		})
	}
}

func TestAGraphWithTurnRulesAndChangesIsMeasuredAsItsPeersSeeIt(t *testing.T) {
	d := gen.Road(12, 1)
	d.Rules = &rules.Rules{Barriers: []uint32{26, 40, 54, 65, 66, 67, 78, 90}}
	g := built(t, d)
	var closures []layout.Change
	for _, e := range g.EdgeList()[:20] {
		closures = append(closures, layout.Change{Tail: e.Tail, Head: e.Head, Weight: math.Inf(1)})
	}
	g, err := g.Apply(t.Context(), closures)
	require.NoError(t, err)
	r, err := Run(t.Context(), "map", wrap(g), small("sssp", "pairs", "changes"), io.Discard)
	require.NoError(t, err)
	assert.Len(t, r.Suites, 3)
}

// The reference is given a graph that weighs a little more than the engine's.
func TestEverySuiteCatchesAWrongAnswer(t *testing.T) {
	heavier := func(g *layout.Graph) *peer.Graph {
		var changes []peer.Change
		for _, e := range g.EdgeList() {
			changes = append(changes, peer.Change{Tail: g.Position[e.Tail], Head: g.Position[e.Head], Weight: e.Weight + 1})
		}
		return peer.New(g).Changed(changes)
	}
	g := wrap(built(t, gen.Road(18, 1)))
	for _, suite := range new(Config).chosen() {
		name := suite.name
		s := &runner{Config: small(name), reference: heavier}
		r, err := s.run(t.Context(), "road", g, io.Discard)
		assert.ErrorIs(t, err, ErrWrongAnswer, name)
		assert.Empty(t, r.Suites, name)
	}
}

func TestOneWrongDistanceInATreeIsCaught(t *testing.T) {
	s := &runner{Config: small(), reference: peer.New}
	a, err := s.newArena(built(t, gen.KNN(50, 2, 4, 1)))
	require.NoError(t, err)
	defer a.close()
	tree := a.grow(0)
	for _, v := range tree.order[1:] {
		for factor, right := range map[float64]bool{1 + 1e-12: true, 1 + 1e-8: false, math.Inf(1): false, math.NaN(): false} {
			got := slices.Clone(tree.distances)
			got[v] *= factor
			assert.Equal(t, right, a.checkSlice(new(watch), &tree, got) == nil, "vertex %d × %v", v, factor)
		}
	}
}

func TestTargetsHaveTheRankAskedFor(t *testing.T) {
	s := &runner{Config: small(), reference: peer.New}
	a, err := s.newArena(built(t, gen.KNN(400, 2, 6, 1)))
	require.NoError(t, err)
	defer a.close()
	trees, err := a.sources(t.Context())
	require.NoError(t, err)
	list := a.atRank(trees, func(*tree) int { return 32 })[0]
	sources := map[uint32]bool{}
	for _, q := range list {
		sources[q.source] = true
		nearer := slices.DeleteFunc(a.grow(q.source).distances, func(d float64) bool { return d >= q.distance })
		assert.Len(t, nearer, 32)
	}
	assert.Greater(t, len(sources), 100)
}

func TestSymmetrizingKeepsTheLightestArc(t *testing.T) {
	d := &build.Draft{Directed: true, Tails: []uint32{0, 1, 1}, Heads: []uint32{1, 0, 2}, Weights: []float64{5, 3, 7}}
	d.Names.Declare(10, 3)
	s := &runner{Config: small()}
	s.Symmetrize = true
	g, err := s.prepare(t.Context(), built(t, d))
	require.NoError(t, err)
	assert.Equal(t, 2, g.Edges)
	assert.Equal(t, "12", g.ID(g.Index[2]))
	assert.Equal(t, 10.0, peer.NewDijkstra(peer.New(g)).OneWay(2, 0))
}

func TestNewWeightsHaveTheirDistribution(t *testing.T) {
	g := built(t, gen.Road(60, 1))
	for name, want := range map[string]struct{ median, most float64 }{"uniform": {1 << 17, 1 << 18}, "unit": {1, 1}, "skewed": {3.5, 1 << 24}} {
		s := &runner{Config: small()}
		s.Weights = name
		changed, err := s.prepare(t.Context(), g)
		require.NoError(t, err)
		var weights []float64
		for _, e := range changed.EdgeList() {
			weights = append(weights, e.Weight)
		}
		slices.Sort(weights)
		require.Len(t, weights, g.Edges)
		assert.InEpsilon(t, want.median, weights[len(weights)/2], 0.15, name)
		assert.GreaterOrEqual(t, weights[0], 1.0, name)
		assert.LessOrEqual(t, weights[len(weights)-1], want.most, name)
		assert.Greater(t, weights[len(weights)-1], want.most/100, name)
	}
}

func TestEveryOptimizationHasOneEntry(t *testing.T) {
	for i, f := range features {
		assert.Equal(t, algorithms.Features(1)<<i, f.bit, f.name)
	}
}

func TestBadChoicesNameTheirFlag(t *testing.T) {
	for want, change := range map[string]func(*Config){
		`--suite: "ssp"`:   func(c *Config) { c.Suites = []string{"ssp"} },
		`--peers: "boost"`: func(c *Config) { c.Peers = []string{"boost"} },
		"--repeats is 0":   func(c *Config) { c.Repeats = 0 },
		"--budget":         func(c *Config) { c.Budget = -1 },
		"needs a GRAPH":    func(c *Config) { c.Suites = nil },
	} {
		config := small("hard")
		change(&config)
		_, err := Run(t.Context(), "", nil, config, io.Discard)
		assert.ErrorContains(t, err, want)
	}
}

func TestAGraphWithNothingToSearchIsRefused(t *testing.T) {
	_, err := Run(t.Context(), "", wrap(built(t, gen.Road(1, 1))), small(), io.Discard)
	assert.ErrorContains(t, err, "nothing to measure")
}

func TestCancellingEndsEverySuite(t *testing.T) {
	g := wrap(built(t, gen.Road(18, 1)))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range Suites() {
		_, err := Run(ctx, "", g, small(name), io.Discard)
		assert.ErrorIs(t, err, context.Canceled, name)
	}
}
