package hierarchy_test

import (
	"flag"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
	"github.com/ppsp-pipe/ppsp/internal/tools/gen"
	"github.com/ppsp-pipe/ppsp/loader"
)

var graphFile = flag.String("graph", "", "the file that the benchmarks run on; a generated road graph if empty")

// bench is what a benchmark works on. Its team has the size that -cpu gives.
type bench struct {
	*rand.Rand
	graph *layout.Graph
	team  pool.Team
}

func newBench(b *testing.B) *bench {
	s := &bench{Rand: rand.New(rand.NewPCG(1, 2)), team: newTeam(b, runtime.GOMAXPROCS(0))}
	if *graphFile == "" {
		s.graph = finish(b, gen.Road(200, 1))
		return s
	}
	g, err := loader.Open(b.Context(), *graphFile)
	require.NoError(b, err)
	s.graph = layout.Of(g)
	return s
}

func (s *bench) vertices(count int) *solver.Ends {
	ends := solver.NewEnds(count)
	for range count {
		ends.Add(solver.Seed{Vertex: uint32(s.IntN(s.graph.Vertices))})
	}
	return ends
}

func reportEach(b *testing.B, count int, unit string) {
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), unit)
}

func BenchmarkBuild(b *testing.B) {
	s := newBench(b)
	var x *hierarchy.Index
	for b.Loop() {
		x = buildIndex(b, s.graph, s.team)
	}
	n := float64(s.graph.Vertices)
	b.ReportMetric(float64(x.Bytes())/n, "B/vertex")
	b.ReportMetric(float64(len(x.Shape().Heads))/n, "shortcuts/vertex")
	b.ReportMetric(float64(x.Shape().Triangles)/n, "triangles/vertex")
	b.ReportMetric(x.Shape().MeanDepth, "depth")
}

// BenchmarkBuildAndPairs includes making the transit labels, as a first batch does.
func BenchmarkBuildAndPairs(b *testing.B) {
	s := newBench(b)
	const count = 10000
	sources, targets, out := s.vertices(count), s.vertices(count), solver.NewAnswers(count, everyDetail[0])
	for b.Loop() {
		require.NoError(b, buildIndex(b, s.graph, s.team).Solver(s.team, everyDetail[0]).Pairs(b.Context(), sources, targets, out, nil))
	}
}

var detailNames = []string{"distances", "lengths", "paths"}

func BenchmarkPairs(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	const count = 10000
	sources, targets := s.vertices(count), s.vertices(count)
	for i, name := range detailNames {
		b.Run(name, func(b *testing.B) {
			out, team := solver.NewAnswers(count, everyDetail[i]), newTeam(b, runtime.GOMAXPROCS(0))
			for b.Loop() {
				require.NoError(b, x.Solver(team, everyDetail[i]).Pairs(b.Context(), sources, targets, out, nil))
			}
			reportEach(b, count, "ns/pair")
		})
	}
}

func BenchmarkTable(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	for _, shape := range []struct {
		name                string
		rows, columns, band int
		options             solver.Options
	}{
		{"1000x1000", 1000, 1000, 1000, everyDetail[0]},
		{"1000x1000_lengths", 1000, 1000, 1000, everyDetail[1]},
		{"10000x10000", 10000, 10000, 100, everyDetail[0]},
		{"5x200000", 5, 200000, 5, everyDetail[0]},
		{"200000x5", 200000, 5, 200000, everyDetail[0]},
	} {
		b.Run(shape.name, func(b *testing.B) {
			targets, team := s.vertices(shape.columns), newTeam(b, runtime.GOMAXPROCS(0))
			var bands []*solver.Ends
			for range shape.rows / shape.band {
				bands = append(bands, s.vertices(shape.band))
			}
			out := solver.NewAnswers(shape.band*shape.columns, shape.options)
			for b.Loop() {
				table, err := x.Solver(team, shape.options).Table(b.Context(), targets)
				require.NoError(b, err)
				for _, band := range bands {
					require.NoError(b, table.Rows(b.Context(), band, out))
				}
			}
			reportEach(b, shape.rows*shape.columns, "ns/cell")
		})
	}
}

func BenchmarkTree(b *testing.B) {
	s := newBench(b)
	trees := buildIndex(b, s.graph, s.team).Solver(s.team, everyDetail[0])
	for b.Loop() {
		_, err := trees.Tree(b.Context(), s.vertices(1).At(0), false)
		require.NoError(b, err)
	}
}

// answerAfter updates an index and answers one pair from the result.
func (s *bench) answerAfter(b *testing.B, x *hierarchy.Index, g *layout.Graph) *hierarchy.Index {
	next, err := x.Update(b.Context(), g, s.team)
	require.NoError(b, err)
	out := solver.NewAnswers(1, everyDetail[0])
	require.NoError(b, next.Solver(s.team, everyDetail[0]).Pairs(b.Context(), s.vertices(1), s.vertices(1), out, nil))
	return next
}

// BenchmarkUpdateOneEdge triples one random weight after another, each until the next answer.
func BenchmarkUpdateOneEdge(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	for b.Loop() {
		g := x.Graph()
		arc := uint32(s.IntN(g.Topology.Arcs()))
		next, err := g.Apply(b.Context(), []layout.Change{{Tail: g.Topology.Tail(arc), Head: g.Topology.Out.Heads[arc], Weight: 3 * g.Metric.Loaded(arc)}})
		require.NoError(b, err)
		x = s.answerAfter(b, x, next)
	}
}

func BenchmarkUpdateEveryEdge(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	weights := make([]metric.Entry, s.graph.Topology.Arcs())
	for arc := range uint32(len(weights)) {
		weights[arc] = metric.Entry{Key: arc, Value: s.graph.Metric.Weight(arc) + float64(1+s.graph.Topology.Out.Edges[arc]%7)}
	}
	next := s.graph.Reweighted(weights)
	for b.Loop() {
		s.answerAfter(b, x, next)
	}
}

func BenchmarkClosest(b *testing.B) {
	s := newBench(b)
	nearby := buildIndex(b, s.graph, s.team).Solver(s.team, everyDetail[0])
	const sources, k = 20000, 3
	homes := s.vertices(sources)
	for _, count := range []int{60, 20000} {
		targets := s.vertices(count)
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			for b.Loop() {
				closest, err := nearby.Closest(b.Context(), targets, k, false)
				require.NoError(b, err)
				_, err = closest.Rows(b.Context(), homes)
				require.NoError(b, err)
			}
		})
	}
}

func BenchmarkLoads(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	const count = 50000
	sources, targets, counts := s.vertices(count), s.vertices(count), slices.Repeat([]float64{1}, count)
	for b.Loop() {
		loads := x.Solver(s.team, everyDetail[0]).Loads()
		_, err := loads.Add(b.Context(), sources, targets, counts)
		require.NoError(b, err)
		require.NoError(b, loads.Finish(b.Context(), func(uint32, solver.Hop, float64) {}))
	}
	reportEach(b, count, "ns/trip")
}

// BenchmarkDetour answers long pairs, each with ten edges of its own path closed.
func BenchmarkDetour(b *testing.B) {
	s := newBench(b)
	x := buildIndex(b, s.graph, s.team)
	const tried, kept, closed = 400, 16, 10
	sources, targets, out := s.vertices(tried), s.vertices(tried), solver.NewAnswers(tried, everyDetail[2])
	require.NoError(b, x.Solver(s.team, everyDetail[2]).Pairs(b.Context(), sources, targets, out, nil))
	paths := slices.DeleteFunc(out.Paths, func(p *solver.Path) bool { return p == nil })
	slices.SortFunc(paths, func(p, q *solver.Path) int { return len(q.Hops) - len(p.Hops) })
	var versions [kept]*layout.Graph
	var pairs [kept]solver.LonePair
	for i, path := range paths[:kept] {
		var changes []layout.Change
		for j := range closed {
			at := (j + 1) * len(path.Hops) / (closed + 1)
			changes = append(changes, layout.Change{Tail: path.Hops[at].Vertex, Head: path.Hops[at+1].Vertex, Weight: infinity})
		}
		var err error
		versions[i], err = s.graph.Apply(b.Context(), changes)
		require.NoError(b, err)
		pairs[i].Init(everyDetail[0])
		pairs[i].Source.Add(solver.Seed{Vertex: path.Start})
		pairs[i].Target.Add(solver.Seed{Vertex: path.Hops[len(path.Hops)-1].Vertex})
	}
	for i := 0; b.Loop(); i = (i + 1) % kept {
		_, err := x.Detour(b.Context(), versions[i], pairs[i].Source.At(0), pairs[i].Target.At(0), everyDetail[0], &pairs[i].Answer)
		require.NoError(b, err)
	}
}
