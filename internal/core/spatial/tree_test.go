package spatial_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
)

// cloud draws each coordinate from so many values; few values give duplicates.
func cloud(n, dims, values int) []float64 {
	r := rand.New(rand.NewPCG(uint64(n), uint64(dims)))
	coords := make([]float64, n*dims)
	for i := range coords {
		coords[i] = float64(r.IntN(values))
	}
	return coords
}

func distances(coords, query []float64) []float64 {
	var all []float64
	for point := range slices.Chunk(coords, len(query)) {
		var sum float64
		for i, x := range point {
			sum += (x - query[i]) * (x - query[i])
		}
		all = append(all, math.Sqrt(sum))
	}
	return all
}

func TestNearestAgreesWithAFullScan(t *testing.T) {
	for _, n := range []int{0, 1, 12, 13, 24, 25, 49, 97, 500, 20000} {
		for _, dims := range []int{1, 2, 3, 9} {
			for _, values := range []int{1, 3, 100000} {
				coords := cloud(n, dims, values)
				tree := spatial.New(coords, dims)
				for query := range slices.Chunk(cloud(3, dims, values+2), dims) {
					all := distances(coords, query)
					sorted := slices.Sorted(slices.Values(all))
					for _, k := range []int{0, 1, 20} {
						found, seen := tree.Nearest(query, k), map[uint32]bool{}
						for i, x := range found {
							require.Equal(t, sorted[i], x.Distance)
							require.Equal(t, all[x.Point], x.Distance)
							seen[x.Point] = true
						}
						require.Len(t, seen, min(k, n))
					}
				}
			}
		}
	}
}

func TestLinkJoinsEachPointToItsNearestOnce(t *testing.T) {
	const n, dims, k = 600, 3, 4
	for _, values := range []int{1, 4, 100000} {
		coords := cloud(n, dims, values)
		edges, err := spatial.New(coords, dims).Link(t.Context(), k, false)
		require.NoError(t, err)
		lengths, seen := make([][]float64, n), map[[2]uint32]bool{}
		for i, tail := range edges.Tails {
			head := edges.Heads[i]
			require.NotEqual(t, tail, head)
			seen[[2]uint32{min(tail, head), max(tail, head)}] = true
			lengths[tail], lengths[head] = append(lengths[tail], edges.Lengths[i]), append(lengths[head], edges.Lengths[i])
		}
		require.Len(t, seen, len(edges.Tails))
		for v, got := range lengths {
			want := distances(coords, coords[v*dims:][:dims])
			slices.Sort(want)
			slices.Sort(got)
			require.Equal(t, want[1:k+1], got[:k])
		}
	}
}

// A search that looked at every duplicate would need 10^11 steps here.
func TestLinkCopesWithAMassOfDuplicates(t *testing.T) {
	coords := append(make([]float64, 2*300000), 3, 4)
	edges, err := spatial.New(coords, 2).Link(t.Context(), 2, false)
	require.NoError(t, err)
	require.Equal(t, []float64{0, 5, 5}, edges.Lengths[len(edges.Lengths)-3:])
}

func TestLinkStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := spatial.New(cloud(100, 2, 100), 2).Link(ctx, 3, false)
	require.ErrorIs(t, err, context.Canceled)
}
