package build

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// indexSlots chooses each slot's index, given the slots in the user's order.
// Neighbours get near indexes, so that a search reads few cache lines and a
// block of indexes is a compact region. Each weak component is one range, and
// the second result is where the ranges start.
func (d *Draft) indexSlots(byPosition []uint32) (index, components []uint32) {
	var order, roots []uint32
	parallel.Do(len(d.Tails) > parallel.Range,
		func() { order = d.orderSlots(byPosition) },
		func() { roots = topology.Roots(len(byPosition), d.Tails, d.Heads) })
	return groupByComponent(order, roots)
}

// orderSlots returns the slots with neighbours near each other.
func (d *Draft) orderSlots(byPosition []uint32) []uint32 {
	n := len(byPosition)
	degrees := make([]uint32, n)
	for i, tail := range d.Tails {
		degrees[tail]++
		degrees[d.Heads[i]]++
	}
	switch {
	case d.KeepOrder:
		return byPosition
	case hasHubs(n, func(v int) uint32 { return degrees[v] }):
		// There are no regions to find. Hubs go together and stay in cache.
		order := slices.Clone(byPosition)
		slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(degrees[b], degrees[a]) })
		return order
	case d.Dims == 2 && d.Coords != nil && geo.Complete(d.Coords):
		return spatial.HilbertOrder(d.Coords)
	}
	return clusterOrder(degrees, d.Tails, d.Heads)
}

// A graph has hubs if the end of a random arc has more than hubDegree arcs, which
// no road or mesh has, and over hubSkew times the mean, which no regular graph has.
const (
	hubDegree = 24
	hubSkew   = 2
)

// hasHubs reports whether the vertex at the end of a random arc has a far
// higher degree than the average vertex, as in social and web graphs. Degrees
// are capped, so that one vertex joined to all others does not decide it.
func hasHubs(n int, degree func(v int) uint32) bool {
	var sum, squares float64
	for v := range n {
		sum += float64(degree(v))
	}
	most := uint32(math.Sqrt(sum))
	for v := range n {
		x := float64(min(degree(v), most))
		squares += x * x
	}
	degreeAtArc := squares / sum
	meanDegree := sum / float64(n)
	return degreeAtArc > hubDegree && degreeAtArc > hubSkew*meanDegree
}

// groupByComponent numbers the vertices by component, largest first, and in
// the given order within each.
func groupByComponent(order, root []uint32) (index, starts []uint32) {
	next := make([]uint32, len(root))
	for v, r := range root {
		next[r]++
		if r == uint32(v) {
			starts = append(starts, r)
		}
	}
	slices.SortStableFunc(starts, func(a, b uint32) int { return cmp.Compare(next[b], next[a]) })
	var at uint32
	for c, r := range starts {
		size := next[r]
		starts[c], next[r] = at, at
		at += size
	}
	index = make([]uint32, len(root))
	for _, v := range order {
		index[v] = next[root[v]]
		next[root[v]]++
	}
	return index, starts
}
