package tour

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// kickedRuns is the number of runs of stops that a kick moves.
const kickedRuns = 3

// cycle is an order of stops that leads back to its first.
type cycle struct {
	costs [][]int64
	// The stops with the cheapest legs from each stop, and to it, cheapest first.
	nearFrom, nearTo [][]int

	order []int
	place []int // by stop
	// The legs, and what each would cost more if it were travelled backward, by the place of its start.
	legs, reversals []int64

	pending   []int // the stops at which a move may gain
	isPending []bool
	moved     []int // scratch
}

func newCycle(costs [][]int64, order []int) *cycle {
	n := len(order)
	c := &cycle{
		costs: costs, order: make([]int, n), place: make([]int, n),
		legs: make([]int64, n), reversals: make([]int64, n), isPending: make([]bool, n),
	}
	for stop := range n {
		c.nearFrom = append(c.nearFrom, nearest(n, stop, func(other int) int64 { return costs[stop][other] }))
		c.nearTo = append(c.nearTo, nearest(n, stop, func(other int) int64 { return costs[other][stop] }))
	}
	c.write(0, order)
	return c
}

func nearest(stops, to int, cost func(other int) int64) []int {
	near := make([]int, 0, neighbours+1)
	// Each stop starts after itself, so that many at one address do not all pick the same few.
	for i := 1; i < stops; i++ {
		other := (to + i) % stops
		if len(near) == neighbours && cost(other) >= cost(near[neighbours-1]) {
			continue
		}
		near = append(near, other)
		slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(cost(a), cost(b)) })
		near = near[:min(len(near), neighbours)]
	}
	return near
}

func (c *cycle) cost() int64 { return sum(c.legs) }

func sum(numbers []int64) (total int64) {
	for _, x := range numbers {
		total += x
	}
	return total
}

// wrap returns a place, given one that is less than a lap out of range.
func (c *cycle) wrap(place int) int {
	switch {
	case place < 0:
		return place + len(c.order)
	case place >= len(c.order):
		return place - len(c.order)
	}
	return place
}

// after returns the stop that comes some places after another, or before it.
func (c *cycle) after(stop, places int) int { return c.order[c.wrap(c.place[stop]+places)] }

// ahead returns how many places one stop is ahead of another.
func (c *cycle) ahead(from, to int) int { return c.wrap(c.place[to] - c.place[from]) }

// write puts some stops in a row, from a place on.
func (c *cycle) write(place int, stops []int) {
	for i, stop := range stops {
		at := c.wrap(place + i)
		c.order[at] = stop
		c.place[stop] = at
	}
	for i := -1; i < len(stops); i++ {
		at := c.wrap(place + i)
		from, to := c.order[at], c.order[c.wrap(at+1)]
		c.legs[at] = c.costs[from][to]
		c.reversals[at] = c.costs[to][from] - c.legs[at]
	}
}

// set goes back to an earlier order, which most often differs in a few places.
func (c *cycle) set(order []int) {
	for start := 0; start < len(order); start++ {
		end := start
		for end < len(order) && order[end] != c.order[end] {
			end++
		}
		if end > start {
			c.write(start, order[start:end])
			start = end
		}
	}
}

// take appends to moved the stops from first to last.
func (c *cycle) take(first, last int) {
	for i := range c.ahead(first, last) + 1 {
		c.moved = append(c.moved, c.after(first, i))
	}
}

// replace writes the stops that were taken, from the place of one of them on.
func (c *cycle) replace(first int) {
	c.write(c.place[first], c.moved)
	c.moved = c.moved[:0]
}

// improve makes moves until none gains, starting at some stops.
func (c *cycle) improve(stops ...int) {
	c.lookAt(stops...)
	for len(c.pending) > 0 {
		stop := c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		c.isPending[stop] = false
		if !c.tryReversal(stop) {
			c.trySwap(stop)
		}
	}
}

func (c *cycle) lookAt(stops ...int) {
	for _, stop := range stops {
		if !c.isPending[stop] {
			c.isPending[stop] = true
			c.pending = append(c.pending, stop)
		}
	}
}

// tryReversal is 2-opt: it looks for a cheaper leg from a stop, or to it, that turning a run round brings in.
func (c *cycle) tryReversal(stop int) bool {
	next, previous := c.after(stop, 1), c.after(stop, -1)
	for _, near := range c.nearFrom[stop] {
		if c.costs[stop][near] >= c.costs[stop][next] {
			break
		}
		if c.reverseIfCheaper(next, near) {
			return true
		}
	}
	for _, near := range c.nearTo[stop] {
		if c.costs[near][stop] >= c.costs[previous][stop] {
			break
		}
		if c.reverseIfCheaper(near, previous) {
			return true
		}
	}
	return false
}

// reverseIfCheaper turns round the run from first to last, if that gains at its ends and in all.
func (c *cycle) reverseIfCheaper(first, last int) bool {
	before, after := c.after(first, -1), c.after(last, 1)
	gain := c.costs[before][first] + c.costs[last][after] - c.costs[before][last] - c.costs[first][after]
	if gain <= 0 || gain <= c.reversalCost(c.place[first], c.place[last]) {
		return false
	}
	c.take(first, last)
	slices.Reverse(c.moved)
	c.replace(first)
	c.lookAt(before, first, last, after)
	return true
}

func (c *cycle) reversalCost(start, end int) int64 {
	if start <= end {
		return sum(c.reversals[start:end])
	}
	return sum(c.reversals[start:]) + sum(c.reversals[:end])
}

// trySwap is the 3-opt move that turns nothing round, and so suits one-way streets. The
// cycle a a'…b b'…c c' becomes a b'…c a'…b c'.
func (c *cycle) trySwap(a int) {
	afterA := c.after(a, 1)
	for _, afterB := range c.nearFrom[a] {
		firstGain := c.costs[a][afterA] - c.costs[a][afterB]
		if firstGain <= 0 {
			return
		}
		b := c.after(afterB, -1)
		for _, afterC := range c.nearFrom[b] {
			secondGain := firstGain + c.costs[b][afterB] - c.costs[b][afterC]
			if secondGain <= 0 {
				break
			}
			last := c.after(afterC, -1)
			inOrder := c.ahead(a, last) >= c.ahead(a, afterB)
			if inOrder && secondGain+c.costs[last][afterC] > c.costs[last][afterA] {
				c.swapRuns([...][2]int{{afterA, b}, {afterB, last}, {afterC, a}})
				c.lookAt(a, afterA, b, afterB, last, afterC)
				return
			}
		}
	}
}

// swapRuns takes the whole cycle as three runs, each by its first and last stop. Swapping
// any two gives the same cycle, so it leaves the longest where it is.
func (c *cycle) swapRuns(runs [3][2]int) {
	longest := 0
	for i, run := range runs {
		if c.ahead(run[0], run[1]) > c.ahead(runs[longest][0], runs[longest][1]) {
			longest = i
		}
	}
	first, second := runs[(longest+1)%len(runs)], runs[(longest+2)%len(runs)]
	c.take(second[0], second[1])
	c.take(first[0], first[1])
	c.replace(first[0])
}

// kick puts three short runs in the opposite order, a double bridge, which no one move
// undoes. Then it improves the cycle.
func (c *cycle) kick(random *rand.Rand) {
	longest := min(maxKickedRun, (len(c.order)-1)/kickedRuns)
	// Run i is after cuts[i], up to cuts[i+1].
	cuts := [kickedRuns + 1]int{random.IntN(len(c.order))}
	for i := range kickedRuns {
		cuts[i+1] = c.after(cuts[i], 1+random.IntN(longest))
	}
	for _, cut := range cuts {
		c.lookAt(cut, c.after(cut, 1))
	}
	for i := kickedRuns - 1; i >= 0; i-- {
		c.take(c.after(cuts[i], 1), cuts[i+1])
	}
	c.replace(c.after(cuts[0], 1))
	c.improve()
}
