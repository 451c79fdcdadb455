package tour

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func never() error { return nil }

func tableOf(stops int, cost func(from, to int) float64) *Table {
	t := new(Table)
	for from := range stops {
		t.StopOf = append(t.StopOf, from)
		for to := range stops {
			t.Costs = append(t.Costs, cost(from, to))
		}
	}
	return t
}

// costOf checks that an order has every stop, and its ends in place.
func costOf(t *testing.T, table *Table, order []int) (cost float64) {
	require.Equal(t, table.StopOf, slices.Sorted(slices.Values(order)))
	require.Equal(t, []int{0, len(order) - 1}, []int{order[0], order[len(order)-1]})
	for i, to := range order[1:] {
		cost += table.row(order[i])[to]
	}
	return cost
}

func TestTheSearchFindsTheBestOrderOfAFewStopsWithAsymmetricCosts(t *testing.T) {
	for seed := range uint64(42) {
		random := rand.New(rand.NewPCG(seed, 1))
		table := tableOf(2+int(seed%14), func(int, int) float64 { return float64(random.IntN(100)) })
		best, err := table.Best(never)
		require.NoError(t, err)
		found, err := table.Search(never)
		require.NoError(t, err)
		assert.Equal(t, costOf(t, table, best), costOf(t, table, found), "seed %d", seed)
	}
}

// A round of a square grid takes one unit for each point.
func TestTheSearchComesCloseToAKnownOptimumAndRepeatsItself(t *testing.T) {
	const side = 10
	points := rand.New(rand.NewPCG(2, 2)).Perm(side * side)
	points = append(points, points[0])
	table := tableOf(len(points), func(from, to int) float64 {
		a, b := points[from], points[to]
		return math.Hypot(float64(a/side-b/side), float64(a%side-b%side))
	})
	found, err := table.Search(never)
	require.NoError(t, err)
	assert.InEpsilon(t, side*side, costOf(t, table, found), 0.01)
	again, err := table.Search(never)
	require.NoError(t, err)
	assert.Equal(t, found, again)
}

func TestTheSearchVisitsDistrictsInTheOnlyOrderThatOneWayRoadsAllow(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	district := make([]int, 60)
	for stop := 1; stop < len(district); stop++ {
		district[stop] = random.IntN(20)
	}
	district[len(district)-1] = 20
	table := tableOf(len(district), func(from, to int) float64 {
		if district[from] > district[to] {
			return math.Inf(1)
		}
		return random.Float64()
	})
	found, err := table.Search(never)
	require.NoError(t, err)
	assert.Less(t, costOf(t, table, found), math.Inf(1))
}

func TestCutOffBlamesTheStopThatIsAtFault(t *testing.T) {
	for name, c := range map[string]struct {
		missing func(from, to int) bool
		want    []int
	}{
		"none":           {func(int, int) bool { return false }, nil},
		"an island":      {func(from, to int) bool { return from == 2 || to == 2 }, []int{2}},
		"a trap":         {func(from, _ int) bool { return from == 3 }, []int{3}},
		"the first stop": {func(from, _ int) bool { return from == 0 }, []int{0}},
		"the last stop":  {func(_, to int) bool { return to == 4 }, []int{4}},
	} {
		table := tableOf(5, func(from, to int) float64 {
			if from != to && c.missing(from, to) {
				return math.Inf(1)
			}
			return 1
		})
		assert.Equal(t, c.want, table.CutOff(), name)
	}
}

func TestBothMethodsStopWhenInterrupted(t *testing.T) {
	table := tableOf(10, func(int, int) float64 { return 1 })
	cancelled := func() error { return context.Canceled }
	_, err := table.Best(cancelled)
	require.ErrorIs(t, err, context.Canceled)
	_, err = table.Search(cancelled)
	require.ErrorIs(t, err, context.Canceled)
}
