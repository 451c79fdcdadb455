package tests

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// A landmark goes to the far end of the heaviest edge, from where the sums of
// the light ones round.
func TestAFarLandmarkHidesNoShortPath(t *testing.T) {
	for name, c := range map[string]struct{ unit, far float64 }{
		"real weights":      {0.1, 1e15},
		"real, at max cost": {0.1, 1e7},
	} {
		t.Run(name, func(t *testing.T) {
			const side = 6
			for seed := range uint64(4) {
				r := seeded(seed)
				s := &sample{n: side*side + 1, directed: seed%2 == 0}
				join := func(u, v int, weight float64) {
					s.edges = append(s.edges, edge{u, v, weight}, edge{v, u, 2 * weight})
				}
				join(0, side*side, c.far)
				for v := range side * side {
					for _, u := range []int{v + 1, v + side} {
						if u < side*side {
							join(v, u, c.unit*float64(1+r.IntN(20)))
						}
					}
				}
				s = s.built(t)
				var err error
				s.graph, err = pipeline.AddLandmarks(t.Context(), s.graph, 2)
				require.NoError(t, err)
				e := s.engine(t, pipeline.WithPaths())
				for range 100 {
					from, to := r.IntN(side*side), r.IntN(side*side)
					p, setup := s.pair(from, to), setup{algorithm: pick(r, allAlgorithms)}
					s.checkRoute(t.Context(), t, e, p, setup)
					capped, err := e.Route(t.Context(), p.Source, p.Target, setup.options(pipeline.WithMaxCost(s.dijkstra(from)[to]))...)
					require.NoError(t, err)
					s.check(t, p, capped, true, setup)
				}
				closeEngine(t, e)
			}
		})
	}
}

// Half of the least float is 0.
func TestWeightsTooSmallToHalve(t *testing.T) {
	s := sample{n: 5, edges: []edge{{0, 4, 5e-324}, {0, 1, 0}, {1, 2, 0}, {2, 3, 0}, {3, 4, 0}}}.built(t)
	e := s.engine(t)
	defer closeEngine(t, e)
	for setup := range everyPairSetup() {
		s.checkRoute(t.Context(), t, e, s.pair(0, 4), setup)
	}
}

// roundedBound is the true distance, made a few units in the last place too high,
// as any bound that is computed with floats may be.
type roundedBound struct{ *sample }

func (h roundedBound) LowerBound(from, to graph.Vertex) float64 {
	return h.dijkstra(h.numbers[from])[h.numbers[to]] * (1 + 0x1p-49)
}

// Whole distances below 2⁵² are exact. Near there, the rounding in a bound is more
// than the 1 by which these paths differ.
func TestARoundedBoundHidesNoPathThatIsShorterByOne(t *testing.T) {
	const n = 12
	for seed := range uint64(40) {
		r := seeded(seed)
		s := &sample{n: n, directed: seed%2 == 0}
		unit := (1<<52 - 1000 - r.IntN(1<<50)) / (n - 1)
		for v := range n {
			for u := v + 1; u < n; u++ {
				if u == v+1 || r.IntN(3) == 0 {
					s.edges = append(s.edges, edge{v, u, float64((u-v)*unit + r.IntN(3))})
				}
			}
		}
		s = s.built(t)
		e := s.engine(t, pipeline.WithHeuristic(roundedBound{s}))
		for _, algorithm := range []algorithms.Algorithm{algorithms.AStar, algorithms.BiDAStar} {
			got, err := e.Route(t.Context(), s.vertices[0], s.vertices[n-1], pipeline.WithAlgorithm(algorithm))
			require.NoError(t, err)
			require.Equal(t, s.dijkstra(0)[n-1], got.Distance, "seed %d, %v", seed, algorithm)
		}
		closeEngine(t, e)
	}
}
