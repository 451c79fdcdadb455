package tour

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The search is iterated local search (Martin, Otto and Felten, 1991) on a cycle, in which
// stop 0 stands for the first stop when it is left and for the last when it is reached. It
// improves the cycle by two kinds of move until neither helps, kicks it, and improves it
// again. A result that is a little worse is kept too, by a margin that shrinks to nothing.

// MaxStops is the most stops that Search takes, the last not counted.
const MaxStops = 1000

const (
	// Costs become whole numbers up to fullScale, so that a gain is never a rounding error.
	fullScale = 1 << 40
	// missingLeg is dearer than all the legs of a trip, and MaxStops of them fit in an int64.
	missingLeg = fullScale << 10

	// neighbours is how many of the cheapest legs from a stop a move may bring in.
	neighbours = 10
	// The number of kicks grows with the stops, up to about a second's work.
	kicksPerStop = 100
	maxKicks     = 20_000
	// maxKickedRun is the most stops in each of the three runs that a kick moves.
	maxKickedRun = 30
	// firstMargin is how much worse than the current cycle the next may be at first, in mean legs.
	firstMargin = 1.0
)

// Search returns a good order. It has as few missing legs as the search can make it.
func (t *Table) Search(interrupted func() error) ([]int, error) {
	costs := t.byStop()
	c := newCycle(wholeCosts(costs), firstOrder(costs))
	c.improve(c.order...)
	best, current := slices.Clone(c.order), slices.Clone(c.order)
	bestCost, currentCost := c.cost(), c.cost()
	meanLeg := float64(c.cost()%missingLeg) / float64(len(best))

	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // The same table must give the same order.
	kicks := min(kicksPerStop*len(best), maxKicks)
	for kick := 0; kick < kicks && len(best) > kickedRuns; kick++ {
		if err := interrupted(); err != nil {
			return nil, err
		}
		c.kick(random)
		margin := int64(firstMargin * meanLeg * float64(kicks-kick) / float64(kicks))
		if c.cost() > currentCost+margin {
			c.set(current)
			continue
		}
		copy(current, c.order)
		currentCost = c.cost()
		if currentCost < bestCost {
			copy(best, current)
			bestCost = currentCost
		}
	}
	first := slices.Index(best, 0)
	return slices.Concat(best[first:], best[:first], []int{len(best)}), nil
}

// wholeCosts returns the costs of the cycle's legs.
func wholeCosts(costs [][]float64) [][]int64 {
	dearest := math.SmallestNonzeroFloat64
	for _, row := range costs {
		for _, cost := range row {
			if !math.IsInf(cost, 1) {
				dearest = max(dearest, cost)
			}
		}
	}
	last := len(costs) - 1
	whole := make([][]int64, last)
	for from := range whole {
		whole[from] = make([]int64, last)
		for to := range whole[from] {
			cost := costs[from][cmp.Or(to, last)]
			whole[from][to] = missingLeg
			if !math.IsInf(cost, 1) {
				whole[from][to] = int64(cost / dearest * fullScale)
			}
		}
	}
	return whole
}

// firstOrder goes each time to the nearest of the stops that have the fewest missing legs
// onward. So it takes no one-way road before it has been to all that lie behind it.
func firstOrder(costs [][]float64) []int {
	order := make([]int, len(costs)-1)
	missing := make([]int, len(order))
	for stop := range order {
		order[stop] = stop
		for _, cost := range costs[stop] {
			if math.IsInf(cost, 1) {
				missing[stop]++
			}
		}
	}
	for i := 1; i < len(order); i++ {
		from := costs[order[i-1]]
		next := slices.MinFunc(order[i:], func(a, b int) int {
			return cmp.Or(cmp.Compare(missing[a], missing[b]), cmp.Compare(from[a], from[b]))
		})
		order[slices.Index(order, next)] = order[i]
		order[i] = next
	}
	return order
}
