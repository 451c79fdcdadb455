package hierarchy_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy"
)

func TestClosestFindsTheNearestTargetsWithinTheLimit(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		sources, targets := s.ends(8), s.ends(300)
		for trial, k := range []int{1, 3, 20, 1000, 1000} {
			options, backward := everyDetail[1], s.IntN(2) == 0
			if trial%2 == 1 {
				options.Limit = 4*s.weight(s.Rand) + 0.0123 // No distance is within rounding of it.
			}
			closest, err := x.Solver(team, options).Closest(t.Context(), targets, k, backward)
			require.NoError(t, err)
			rows, err := closest.Rows(t.Context(), sources)
			require.NoError(t, err)
			for i, row := range rows {
				ways := dijkstra(s.graph, sources.At(i), backward)
				var within []float64
				for j := range targets.Len() {
					if w := arrive(ways, targets.At(j)); w.weight < options.Limit {
						within = append(within, w.weight)
					}
				}
				slices.Sort(within)
				require.Len(t, row, min(k, len(within)))
				seen := make(map[int]bool)
				for place, match := range row {
					want := arrive(ways, targets.At(match.Target))
					same(t, within[place], match.Distance, "the next distance")
					same(t, want.weight, match.Distance, "the distance")
					same(t, want.length, match.Length, "the length")
					require.False(t, seen[match.Target], "a target twice")
					seen[match.Target] = true
				}
			}
		}
	})
}

func TestLoadsAreConservedAndWeighWhatTheTripsDo(t *testing.T) {
	eachSample(t, 30, func(t *testing.T, s *sample, x *hierarchy.Index, team pool.Team) {
		loads := x.Solver(team, everyDetail[0]).Loads()
		surplus := make([]float64, s.graph.Vertices)
		var want, got way
		for range 2 {
			const count = 15
			sources, targets, counts := s.ends(count), s.ends(count), make([]float64, count)
			for i := range counts {
				counts[i] = float64(s.IntN(4))
			}
			trips, err := loads.Add(t.Context(), sources, targets, counts)
			require.NoError(t, err)
			for i, trip := range trips {
				best := arrive(dijkstra(s.graph, sources.At(i), false), targets.At(i))
				same(t, best.weight, trip.Distance, "the distance")
				if best.weight != infinity {
					start, finish := seedAt(t, sources.At(i), trip.Start), seedAt(t, targets.At(i), trip.Finish)
					want.weight += counts[i] * (best.weight - start.weight - finish.weight)
					want.length += counts[i] * (best.length - start.length - finish.length)
					surplus[trip.Start] += counts[i]
					surplus[trip.Finish] -= counts[i]
				}
			}
		}
		require.NoError(t, loads.Finish(t.Context(), func(tail uint32, arc solver.Hop, load float64) {
			one := step(t, s.graph, way{}, tail, arc, false)
			got = way{got.weight + load*one.weight, got.length + load*one.length}
			surplus[tail] -= load
			surplus[arc.Vertex] += load
		}))
		require.InDelta(t, want.weight, got.weight, 1e-12*(1+want.weight))
		same(t, want.length, got.length, "the total length")
		require.Equal(t, make([]float64, len(surplus)), surplus)
	})
}
