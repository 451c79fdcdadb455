package hierarchy_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

func TestPairsMatchDijkstra(t *testing.T) {
	eachSample(t, 40, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		checkPairs(t, x, team, s.ends(10), s.ends(20))
	})
}

func TestLargeSetsMatchDijkstra(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		var sources, targets solver.Ends
		sources.Add(s.set(30)...)
		targets.Add(s.set(40)...)
		checkPairs(t, x, team, &sources, &targets)
	})
}

func TestEveryMethodFillsATableAlike(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		sources, targets := s.ends(6), s.ends(s.IntN(50))
		if s.IntN(3) == 0 { // Plain vertices have a loop of their own, and these fill two blocks.
			targets = &solver.Ends{}
			for range 1100 {
				targets.Add(solver.Seed{Vertex: uint32(s.IntN(s.graph.Vertices))})
			}
		}
		var ways [][]way
		for i := range sources.Len() {
			ways = append(ways, dijkstra(s.graph, sources.At(i), false))
		}
		for _, options := range everyDetail[:3] {
			table, err := x.Solver(team, options).Table(t.Context(), targets)
			require.NoError(t, err)
			for method := -1; method < hierarchy.TableMethods && (method < 0 || !options.Paths); method++ {
				out := solver.NewAnswers(sources.Len()*targets.Len(), options)
				if method < 0 {
					require.NoError(t, table.Rows(t.Context(), sources, out))
				} else {
					require.NoError(t, hierarchy.RowsBy(t.Context(), table, method, sources, out))
				}
				for cell := range out.Distances {
					i, target := cell/targets.Len(), targets.At(cell%targets.Len())
					checkAnswer(t, s.graph, sources.At(i), target, arrive(ways[i], target), out, cell)
				}
			}
		}
	})
}

func TestNearestHasAtLeastTheNearestTargets(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		const k = 3
		source, targets := s.set(2), s.ends(20)
		ways := dijkstra(s.graph, source, false)
		var distances []float64
		for i := range targets.Len() {
			distances = append(distances, arrive(ways, targets.At(i)).weight)
		}
		slices.Sort(distances)
		for _, options := range everyDetail {
			out := solver.NewAnswers(targets.Len(), options)
			require.NoError(t, x.Solver(team, options).Nearest(t.Context(), source, targets, k, out))
			for i, distance := range out.Distances {
				if distance != infinity {
					checkAnswer(t, s.graph, source, targets.At(i), arrive(ways, targets.At(i)), out, i)
				}
			}
			for i, distance := range slices.Sorted(slices.Values(out.Distances))[:k] {
				same(t, distances[i], distance, "a nearest distance")
			}
		}
	})
}

func checkTree(t *testing.T, x *hierarchy.Index, team pool.Team, root solver.End, backward bool) {
	g := x.Graph()
	want := dijkstra(g, root, backward)
	for _, options := range []solver.Options{everyDetail[0], everyDetail[3]} {
		tree, err := x.Solver(team, options).Tree(t.Context(), root, backward)
		require.NoError(t, err)
		var reached []uint32
		for v := range uint32(g.Vertices) {
			same(t, want[v].weight, tree.Distance(v), "the distance")
			if want[v].weight != infinity {
				reached = append(reached, v)
			}
		}
		require.Equal(t, reached, slices.Sorted(tree.Reached()))
		if !options.Paths && len(root) < 2 {
			continue
		}
		for _, v := range reached {
			hop, ok := tree.Parent(v)
			var got way
			if ok {
				got = step(t, g, want[hop.Vertex], hop.Vertex, solver.Hop{Vertex: v, Edge: hop.Edge}, backward)
			} else {
				got = seedAt(t, root, v)
			}
			same(t, want[v].weight, got.weight, "the weight by the parent")
			if options.Lengths {
				same(t, want[v].length, got.length, "the length by the parent")
			}
			for hops := 0; ok; hops++ {
				if hops > g.Vertices {
					t.Fatalf("the parents of %d make a cycle", v)
				}
				hop, ok = tree.Parent(hop.Vertex)
			}
		}
	}
}

func TestTreesMatchDijkstra(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		for seeds := range 4 {
			checkTree(t, x, team, s.set(seeds), s.IntN(2) == 0)
		}
	})
}

func TestABoundIsExactAfterEveryReset(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, _ pool.Team) {
		bound := x.NewBound()
		for seeds := range 5 {
			end, backward := s.set(seeds), s.IntN(2) == 0
			want := dijkstra(s.graph, end, backward)
			bound.Reset(end, backward)
			for range 20 {
				vertices := []uint32{uint32(s.IntN(len(want))), uint32(s.IntN(len(want)))}
				got := make([]float64, len(vertices))
				bound.Fill(vertices, got)
				for i, v := range vertices {
					same(t, want[v].weight, got[i], "the bound")
				}
			}
		}
	})
}

func TestReadyCountsOnlyWrittenAnswers(t *testing.T) {
	s, team := newSample(t, 0, 30), newTeam(t, 3)
	const count = 1000
	options := everyDetail[0]
	out := &solver.Answers{Distances: slices.Repeat([]float64{-1}, count)}
	last := 0
	err := buildIndex(t, s.graph, team).Solver(team, options).Pairs(t.Context(), s.ends(count), s.ends(count), out, func(ready int) {
		assert.Greater(t, ready, last)
		assert.NotContains(t, out.Distances[:ready], -1.0)
		last = ready
	})
	require.NoError(t, err)
	assert.Equal(t, count, last)
}
