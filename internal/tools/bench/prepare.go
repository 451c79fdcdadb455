package bench

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

type weighting struct {
	name   string
	weight func(u float64) float64 // from a number that is uniform in [0, 1)
}

var weightings = []weighting{
	{"file", nil},
	{"uniform", func(u float64) float64 { return 1 + math.Floor(u*(1<<18)) }},
	{"unit", func(float64) float64 { return 1 }},
	// Pareto, with shape 1/2: half are below 4, and one in a thousand above a million.
	{"skewed", func(u float64) float64 { return math.Floor(min(1/((1-u)*(1-u)), 1<<24)) }},
}

// Weightings returns the values for Config.Weights.
func Weightings() (names []string) {
	for _, w := range weightings {
		names = append(names, w.name)
	}
	return names
}

// prepare symmetrizes and reweights a graph, as far as the run asks. It drops any turn
// rules, which no peer obeys, and makes a snapshot's changes part of the graph.
func (s *runner) prepare(ctx context.Context, given *layout.Graph) (*layout.Graph, error) {
	g := given.Folded()
	g.Rules = nil
	g.Origin.Mixed = false // A peer changes one arc of a directed graph, and never its twin.
	weight := weightings[slices.Index(Weightings(), s.Weights)].weight
	symmetrize := s.Symmetrize && g.Directed
	if weight == nil && !symmetrize {
		return g, nil
	}
	ends := func(e layout.Edge) uint64 {
		u, v := g.Position[e.Tail], g.Position[e.Head]
		return uint64(min(u, v))<<32 | uint64(max(u, v))
	}
	edges := g.EdgeList()
	if symmetrize { // Of the arcs between two vertices, the lightest becomes the edge.
		slices.SortFunc(edges, func(a, b layout.Edge) int {
			return cmp.Or(cmp.Compare(ends(a), ends(b)), cmp.Compare(a.Weight, b.Weight))
		})
		edges = slices.CompactFunc(edges, func(a, b layout.Edge) bool { return ends(a) == ends(b) })
	}
	if weight != nil { // A weight depends only on the ends, so twin arcs stay twins.
		var source rand.PCG
		r := rand.New(&source)
		for i := range edges {
			source.Seed(ends(edges[i]), s.Seed)
			r.Uint64() // The first number is too like its neighbour's.
			edges[i].Weight = weight(r.Float64())
		}
	}
	return rebuild(ctx, g, g.Index, edges, g.Directed && !symmetrize)
}

// rebuild returns the graph of some vertices of g, by index, and of those edges
// that join them.
func rebuild(ctx context.Context, g *layout.Graph, vertices []uint32, edges []layout.Edge, directed bool) (*layout.Graph, error) {
	d := &build.Draft{Directed: directed, Metric: g.Geometry.Metric}
	slots := slices.Repeat([]uint32{layout.None}, g.Vertices)
	var id []byte
	for _, v := range vertices {
		id = g.AppendID(id[:0], v)
		slots[v] = d.Names.Slot(id)
		if g.Geometry.Dims > 0 {
			d.SetCoords(slots[v], g.Geometry.Point(v)...)
		}
	}
	for _, e := range edges {
		if slots[e.Tail] != layout.None && slots[e.Head] != layout.None {
			d.Add(slots[e.Tail], slots[e.Head], e.Weight)
		}
	}
	return d.Build(ctx)
}

// around returns an arena on the n vertices that are nearest to the tree's source.
func (s *runner) around(ctx context.Context, t *tree, n int) (*arena, error) {
	g := s.main.full
	vertices := slices.Clone(t.order[:min(max(n, 2), len(t.order))])
	for i, position := range vertices {
		vertices[i] = g.Index[position]
	}
	part, err := rebuild(ctx, g, vertices, g.EdgeList(), g.Directed)
	if err != nil {
		return nil, err
	}
	return s.newArena(part)
}

// partOfMain returns the arena for suites that run hundreds of long searches:
// the user's graph, or a region of it if it is large. A graph with hubs has no
// regions.
func (s *runner) partOfMain(ctx context.Context) (*arena, error) {
	if g := s.main.bare; s.Part == 0 || g.ComponentSize(0) <= s.Part || g.Profile.Hubs {
		return s.main, nil
	}
	if s.part == nil {
		trees, err := s.main.sources(ctx)
		if err != nil {
			return nil, err
		}
		s.part, err = s.around(ctx, &trees[0], s.Part)
		if err != nil {
			return nil, err
		}
	}
	s.note("this ran on the %d vertices around the first source; --part 0 takes the whole graph", s.part.bare.Vertices)
	return s.part, nil
}
