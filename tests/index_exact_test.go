package tests

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

const maxExact = 1 << 52

// hugeSample has small whole weights among some that are too large for exact sums.
func hugeSample(t tester, r *rand.Rand) *sample {
	s := *randomSample(t, r, pick(r, []int{12, 40, 400}))
	huge := pick(r, []float64{1 << 30, 1 << 43, maxExact/2 - 2, 4 * maxExact, 1 << 60})
	for i := range s.edges {
		s.edges[i].weight = float64(r.IntN(7))
		if r.IntN(3) == 0 {
			s.edges[i].weight += huge
		}
	}
	return s.built(t)
}

// checkWhole is check for a query with a maximum cost, or +Inf, whose answer may overflow.
func (s *sample) checkWhole(t tester, p pipeline.Pair, r pipeline.Result, maxCost float64, about any) {
	t.Helper()
	switch want := s.dijkstra(s.numbers[p.Source])[s.numbers[p.Target]]; {
	case want > maxCost:
		require.Contains(t, []pipeline.Status{pipeline.OverMaxCost, pipeline.Unreachable}, r.Status, about)
	case want >= maxExact && want < inf:
		require.ErrorIs(t, r.Err, pipeline.ErrOverflow, about)
	default:
		s.check(t, p, r, true, about)
	}
}

func TestEveryIndexGivesWholeDistancesExactlyOrOverflows(t *testing.T) {
	for seed := range uint64(scaled(30)) {
		r := seeded(seed)
		s := hugeSample(t, r)
		marked, err := pipeline.AddLandmarks(t.Context(), s.graph, 4)
		require.NoError(t, err)
		withHubs := *layout.Of(s.graph)
		withHubs.Profile.Hubs = true // This makes labels the first choice.
		engines := []*pipeline.Engine{
			engineOn(t, s.graph, pipeline.WithIndex(pipeline.IndexNever)),
			engineOn(t, s.graph, pipeline.WithIndex(pipeline.IndexAlways)),
			engineOn(t, (*graph.Graph)(layout.Wrap(&withHubs)), pipeline.WithIndex(pipeline.IndexAlways)),
			engineOn(t, marked, pipeline.WithAlgorithm(pick(r, []algorithms.Algorithm{algorithms.AStar, algorithms.BiDAStar}))),
		}
		for range 6 {
			s.askWhole(t, r, engines)
		}
		assert.Equal(t, "hierarchy", engines[1].Index().Kind)
		assert.Equal(t, "labels", engines[2].Index().Kind)
	}
}

// askWhole asks each engine for the pairs from one source, maybe with a closure and a maximum cost.
func (s *sample) askWhole(t *testing.T, r *rand.Rand, engines []*pipeline.Engine) {
	options := []pipeline.Option{pipeline.WithPaths()}
	if len(s.edges) > 0 && r.IntN(2) == 0 {
		closed, id := *s, r.IntN(len(s.edges))
		closed.edges, closed.from = slices.Clone(s.edges), map[int][]float64{}
		closed.edges[id].weight = inf
		options = append(options, pipeline.WithChanges(graph.CloseEdge(s.vertices[s.edges[id].from], s.vertices[s.edges[id].to]).OnlyEdge(id+1)))
		s = &closed
	}
	source, maxCost := r.IntN(s.n), math.Inf(1)
	if some := pick(r, s.dijkstra(source)); some < maxExact && r.IntN(2) == 0 {
		maxCost = max(some-float64(r.IntN(2)), 0)
		options = append(options, pipeline.WithMaxCost(maxCost))
	}
	targets := make([]graph.Vertex, 12)
	for i := range targets {
		targets[i] = pick(r, s.vertices)
	}
	statuses := make([][]pipeline.Status, len(engines))
	for i, e := range engines {
		m, _ := e.Matrix(t.Context(), s.vertices[source:source+1], targets, options...) // Each cell has its own error.
		require.NotNil(t, m)
		for column, target := range targets {
			p := pipeline.Pair{Source: s.vertices[source], Target: target}
			route, _ := e.Route(t.Context(), p.Source, p.Target, options...)
			s.checkWhole(t, p, route, maxCost, i)
			s.checkWhole(t, p, m.At(0, column), maxCost, i)
			statuses[i] = append(statuses[i], route.Status, m.At(0, column).Status)
		}
		require.Equal(t, statuses[0], statuses[i])
	}
}
