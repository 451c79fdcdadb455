package hierarchy_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

var infinity = math.Inf(1)

var samples = flag.Int("samples", 42, "how many random graphs each property is tried on")

func newTeam(t testing.TB, size int) pool.Team {
	workers, err := pool.New(size)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, workers.Close()) })
	return workers.Team(size)
}

func finish(t testing.TB, d *build.Draft) *layout.Graph {
	g, err := d.Build(t.Context())
	require.NoError(t, err)
	return g
}

func buildIndex(t testing.TB, g *layout.Graph, team pool.Team) *hierarchy.Index {
	x, err := hierarchy.Build(t.Context(), g, team, index.Budget{})
	require.NoError(t, err)
	return x
}

// weighings are the kinds of weights that have each broken some index.
var weighings = []struct {
	name string
	draw func(*rand.Rand) float64
}{
	{"whole", func(r *rand.Rand) float64 { return float64(1 + r.IntN(1000)) }},
	{"ties and zeros", func(r *rand.Rand) float64 { return float64(r.IntN(3)) }},
	{"all zero", func(*rand.Rand) float64 { return 0 }},
	{"beyond 32 bits", func(r *rand.Rand) float64 { return float64(r.IntN(4) << 29) }},
	{"huge beside small", func(r *rand.Rand) float64 { return float64(r.IntN(2)<<44 + r.IntN(3)) }},
	{"real", func(r *rand.Rand) float64 { return r.Float64() }},
	{"tenths and zeros", func(r *rand.Rand) float64 { return float64(r.IntN(4)) / 10 }},
}

// sample is a random graph, and the source of the questions on it.
type sample struct {
	*rand.Rand
	name   string
	graph  *layout.Graph
	weight func(*rand.Rand) float64
}

// newSample returns a ragged grid of up to side × side vertices, with some far edges,
// loops and parallel edges. The seed picks the weights, the direction and whether
// there are lengths, so that 42 seeds in a row have every combination.
func newSample(t testing.TB, seed, side int) *sample {
	weighing := weighings[seed%len(weighings)]
	s := &sample{Rand: rand.New(rand.NewPCG(uint64(seed), 7)), name: weighing.name, weight: weighing.draw}
	twinned := seed%3 == 2
	width := 1 + s.IntN(side)
	n := width * (1 + s.IntN(side))
	d := &build.Draft{Directed: seed%3 > 0}
	d.Names.Declare(0, n)
	link := func(u, v int) {
		weight := s.weight(s.Rand)
		if s.IntN(2) == 0 {
			u, v = v, u
		}
		d.Add(uint32(u), uint32(v), weight)
		if twinned {
			d.Add(uint32(v), uint32(u), weight)
		} else if s.IntN(3) > 0 && d.Directed {
			d.Add(uint32(v), uint32(u), s.weight(s.Rand))
		}
	}
	kept := 0.5 + s.Float64()/2
	link(0, 0)
	for v := range n {
		for _, u := range []int{v + 1, v + width} {
			for chance := kept; u < n && s.Float64() < chance; chance = 0.05 {
				link(v, u)
			}
		}
		if s.IntN(50) == 0 {
			link(v, s.IntN(n))
		}
	}
	if seed%2 == 1 {
		for range d.Tails {
			d.Lengths = append(d.Lengths, float64(s.IntN(20))/4)
		}
	}
	s.graph = finish(t, d)
	return s
}

// ends returns mostly plain vertices, and some ends with no seed or several.
func (s *sample) ends(count int) *solver.Ends {
	ends := solver.NewEnds(count)
	for range count {
		switch {
		case s.IntN(3) > 0:
			ends.Add(solver.Seed{Vertex: uint32(s.IntN(s.graph.Vertices))})
		case s.IntN(2) == 0:
			ends.Add(s.street()...)
		default:
			ends.Add(s.set(s.IntN(4))...)
		}
	}
	return ends
}

// street returns an end with a seed at each end of an arc.
func (s *sample) street() solver.End {
	end, arc := s.set(2), uint32(s.IntN(s.graph.Topology.Arcs()))
	tail, head := s.graph.Topology.Tail(arc), s.graph.Topology.Out.Heads[arc]
	if tail != head {
		end[0].Vertex, end[1].Vertex = tail, head
	}
	return end
}

// set returns an end of up to so many seeds, with costs that need not be whole.
func (s *sample) set(seeds int) (end solver.End) {
	for _, v := range s.Perm(s.graph.Vertices)[:min(seeds, s.graph.Vertices)] {
		end = append(end, solver.Seed{Vertex: uint32(v), Cost: float64(s.IntN(8)) / 4, Length: float64(s.IntN(3))})
	}
	return end
}

// changed returns the version in which some random edges are closed, restored or reweighted.
func (s *sample) changed(t testing.TB, count int) *layout.Graph {
	var changes []layout.Change
	for range count {
		arc := uint32(s.IntN(s.graph.Topology.Arcs()))
		out := s.graph.Topology.Out
		c := layout.Change{Tail: s.graph.Topology.Tail(arc), Head: out.Heads[arc], Edge: out.Edges[arc], Weight: s.weight(s.Rand)}
		switch s.IntN(5) {
		case 0, 1:
			c.Weight = infinity
		case 2:
			c.Restore = true
		}
		changes = append(changes, c)
	}
	next, err := s.graph.Apply(t.Context(), changes)
	require.NoError(t, err)
	return next
}

// way is the weight and the length of a path.
type way struct{ weight, length float64 }

// beats is the order of paths: by weight but for rounding, then by length. It relies
// on the samples' real weights being small, and their huge ones whole.
func (a way) beats(b way) bool {
	if math.Abs(a.weight-b.weight) < 1e-11 {
		return a.length < b.length
	}
	return a.weight < b.weight
}

func lengthOf(g *layout.Graph, edge uint32) float64 {
	if g.Lengths == nil {
		return 0
	}
	return g.Lengths.At(int(edge) - 1)
}

// dijkstra returns the best way between an end and every vertex.
func dijkstra(g *layout.Graph, root solver.End, backward bool) []way {
	best := slices.Repeat([]way{{weight: infinity}}, g.Vertices)
	var open []uint32
	reach := func(v uint32, w way) {
		if !w.beats(best[v]) {
			return
		}
		if best[v].weight == infinity {
			open = append(open, v)
		}
		best[v] = w
	}
	for _, seed := range root {
		reach(seed.Vertex, way{seed.Cost, seed.Length})
	}
	for len(open) > 0 {
		next := 0
		for i, v := range open {
			if best[v].beats(best[open[next]]) {
				next = i
			}
		}
		v := open[next]
		open = slices.Delete(open, next, next+1)
		row := g.Arcs(backward).Row(v)
		for i := row.Start; i < row.End; i++ {
			reach(row.Heads[i], way{best[v].weight + row.Weights.At(i), best[v].length + lengthOf(g, row.Edges[i])})
		}
	}
	return best
}

// arrive returns the best way to an end, given the ways to every vertex.
func arrive(ways []way, end solver.End) way {
	best := way{weight: infinity}
	for _, seed := range end {
		if w := (way{ways[seed.Vertex].weight + seed.Cost, ways[seed.Vertex].length + seed.Length}); w.beats(best) {
			best = w
		}
	}
	return best
}

// same allows a rounding error too small to hide a difference between whole numbers.
func same(t testing.TB, want, got float64, what string) {
	if want != got && !(math.Abs(want-got) <= 1e-11) {
		t.Helper()
		t.Fatalf("%s is %v, not %v", what, got, want)
	}
}

// checkAnswer holds answer i against the best way between two ends.
func checkAnswer(t testing.TB, g *layout.Graph, source, target solver.End, want way, out *solver.Answers, i int) {
	same(t, want.weight, out.Distances[i], "the distance")
	if want.weight == infinity {
		require.True(t, out.Paths == nil || out.Paths[i] == nil, "a path to an unreachable end")
		return
	}
	if out.Lengths != nil {
		same(t, want.length, out.Lengths[i], "the length")
	}
	if out.Paths != nil {
		got := follow(t, g, source, target, out.Paths[i])
		same(t, want.weight, got.weight, "the weight of the path")
		same(t, want.length, got.length, "the length of the path")
	}
}

func seedAt(t testing.TB, end solver.End, v uint32) way {
	i := slices.IndexFunc(end, func(seed solver.Seed) bool { return seed.Vertex == v })
	if i < 0 {
		t.Fatalf("a path ends at vertex %d, which is no seed", v)
	}
	return way{end[i].Cost, end[i].Length}
}

// step returns w after one more arc.
func step(t testing.TB, g *layout.Graph, w way, from uint32, hop solver.Hop, backward bool) way {
	row := g.Arcs(backward).Row(from)
	for i := row.Start; i < row.End; i++ {
		if row.Heads[i] == hop.Vertex && row.Edges[i] == hop.Edge {
			return way{w.weight + row.Weights.At(i), w.length + lengthOf(g, hop.Edge)}
		}
	}
	t.Fatalf("edge %d does not lead from %d to %d", hop.Edge, from, hop.Vertex)
	return w
}

// follow adds up a path, which must have no vertex twice.
func follow(t testing.TB, g *layout.Graph, source, target solver.End, path *solver.Path) way {
	at := path.Start
	sum, seen := seedAt(t, source, at), map[uint32]bool{at: true}
	for _, hop := range path.Hops {
		if seen[hop.Vertex] {
			t.Fatalf("the path has vertex %d twice", hop.Vertex)
		}
		sum = step(t, g, sum, at, hop, false)
		at, seen[hop.Vertex] = hop.Vertex, true
	}
	last := seedAt(t, target, at)
	return way{sum.weight + last.weight, sum.length + last.length}
}

var everyDetail = []solver.Options{
	{Limit: infinity},
	{Limit: infinity, Lengths: true},
	{Limit: infinity, Paths: true},
	{Limit: infinity, Lengths: true, Paths: true},
}

// checkPairs asks for each source with each target, as pairs.
func checkPairs(t testing.TB, x *hierarchy.Index, team pool.Team, sources, targets *solver.Ends) {
	var from, to solver.Ends
	var want []way
	for i := range sources.Len() {
		ways := dijkstra(x.Graph(), sources.At(i), false)
		for j := range targets.Len() {
			from.Add(sources.At(i)...)
			to.Add(targets.At(j)...)
			want = append(want, arrive(ways, targets.At(j)))
		}
	}
	for _, options := range everyDetail {
		out := solver.NewAnswers(len(want), options)
		require.NoError(t, x.Solver(team, options).Pairs(t.Context(), &from, &to, out, nil))
		for i := range want {
			checkAnswer(t, x.Graph(), from.At(i), to.At(i), want[i], out, i)
		}
	}
}

// eachSample runs a test on graphs of every kind.
func eachSample(t *testing.T, side int, test func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team)) {
	team := newTeam(t, 3)
	for seed := range *samples {
		s := newSample(t, seed, side)
		t.Run(s.name, func(t *testing.T) { test(t, s, buildIndex(t, s.graph, team), team) })
	}
}
