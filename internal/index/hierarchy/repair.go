package hierarchy

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/minplus"
)

// A repair gives up once it has taken a share of the time of a customization. It
// counts its work in steps of a few nanoseconds.
const (
	repairShare  = 0.25
	nanosPerStep = 3
	stepsPerRow  = 200
	// leastSteps lets a small graph be repaired too.
	leastSteps = 1 << 15
	// patchShare is the share of the shortcuts that may be in a patch. Beyond it a
	// customization wins back the memory and the speed of flat arrays.
	patchShare = 0.5
)

// repair makes a metric from an older one. It visits the rows that may have changed
// in rising order of rank, weighs their doubtful shortcuts again, and for each that
// did change casts doubt on the shortcuts above it.
type repair[W lane] struct {
	old, next *metric[W]
	doubts    map[uint32][]doubt // by tail, then by place
	tails     queue              // the keys of doubts
	changed   [2][]uint32        // by direction, the tails of the replaced rows
	stepsLeft int
}

// doubt has a bit for each direction in which a shortcut must be weighed again.
type doubt uint8

func (m *metric[W]) repaired(ctx context.Context, g *layout.Graph) (anyMetric, bool) {
	next := *m
	next.graph = g
	r := repair[W]{old: m, next: &next, doubts: make(map[uint32][]doubt)}
	r.stepsLeft = max(int(repairShare*float64(m.costs().Customize)/nanosPerStep), leastSteps)
	for d, old := range m.sides {
		forked := *old
		forked.patch = old.patch.fork(m.Vertices())
		next.sides[d] = &forked
	}
	if directions(g) == 1 && m.sides[up] == m.sides[down] {
		next.sides[down] = next.sides[up]
	}
	if !r.doubtChangedArcs() {
		return nil, false
	}
	for len(r.tails) > 0 {
		if r.stepsLeft < 0 || ctx.Err() != nil {
			return nil, false
		}
		r.mendRow(r.tails.pop().number)
	}
	for d, side := range next.distinctSides() {
		if side.patch.shortcuts > max(int(patchShare*float64(len(m.Heads))), leastSteps) {
			return nil, false
		}
		if len(r.changed[d]) > 0 {
			side.id = lastSideID.Add(1)
			side.transit = side.transit.without(m.shape, r.changed[d])
		}
	}
	return &next, true
}

// doubtChangedArcs starts from the arcs that differ. It reports false if they are too
// many, or if their weights need another arithmetic.
func (r *repair[W]) doubtChangedArcs() bool {
	m, topology := r.next, r.next.graph.Topology
	var arcs []uint32
	for difference := range m.graph.Metric.Diff(r.old.graph.Metric) {
		// An arc changes a few rows at the least.
		const leastRowsPerArc = 4
		if len(arcs)*leastRowsPerArc*stepsPerRow > r.stepsLeft {
			return false
		}
		m.numbers.change(difference.Old, difference.New)
		arcs = append(arcs, difference.Arc)
	}
	if !m.suits(m.numbers) {
		return false
	}
	for _, arc := range arcs {
		from, to := m.Rank[topology.Tail(arc)], m.Rank[topology.Out.Heads[arc]]
		if from == to {
			continue
		}
		tail, head, d := shortcutBetween(from, to)
		place, _ := m.Place(tail, head)
		r.doubt(tail, place, d)
	}
	return true
}

// shortcutBetween returns the shortcut that leads from one rank to another.
func shortcutBetween(from, to uint32) (tail, head uint32, d direction) {
	if from > to {
		d = down
	}
	return min(from, to), max(from, to), d
}

func (r *repair[W]) doubt(tail uint32, place int, d direction) {
	doubts, ok := r.doubts[tail]
	if !ok {
		doubts = make([]doubt, len(r.next.HeadsOf(tail)))
		r.doubts[tail] = doubts
		r.tails.push(tail, float64(tail))
	}
	doubts[place] |= 1 << d
}

// mendRow weighs the doubtful shortcuts at tail. Every lower row is final by now.
func (r *repair[W]) mendRow(tail uint32) {
	m := r.next
	r.stepsLeft -= stepsPerRow
	heads := m.HeadsOf(tail)
	var moved []int // the places whose weight or length has changed
	for place, doubt := range r.doubts[tail] {
		for d := range direction(len(m.distinctSides())) {
			if doubt&(1<<d) != 0 && r.set(tail, place, d, r.weigh(tail, heads[place], d)) {
				moved = append(moved, place)
			}
		}
	}
	if len(moved) == 0 {
		return
	}
	moved = slices.Compact(moved)
	for d := range direction(len(m.distinctSides())) {
		r.doubtAbove(tail, moved, d)
	}
}

// weigh customizes one shortcut. The number of the choice is its middle.
func (r *repair[W]) weigh(tail, head uint32, d direction) choice[W] {
	m := r.next
	best := m.bestArc(tail, head, d)
	best.number = none
	r.stepsLeft -= m.offerTriangles(&best, tail, head, d, tail)
	return best
}

// offerTriangles offers the lower triangles of a shortcut whose middles are in the
// subtree of root, which is tail or under it. It returns how many steps that took.
func (m *metric[W]) offerTriangles(best *choice[W], tail, head uint32, d direction, root uint32) (steps int) {
	middles, nearPlaces := m.Below(tail)
	others, farPlaces := m.Below(head)
	first, _ := slices.BinarySearch(middles, m.Lowest[root])
	firstOther, _ := slices.BinarySearch(others, m.Lowest[root])
	i, j := first, firstOther
	for ; i < len(middles) && middles[i] <= root; i++ {
		middle := middles[i]
		for others[j] < middle { // tail itself is among the others, which ends this.
			j++
		}
		if others[j] != middle {
			continue
		}
		near, far := int(nearPlaces[i]), int(farPlaces[j])
		weight := m.sides[d.opposite()].weights(middle)[near] + m.sides[d].weights(middle)[far]
		var length W
		if m.numbers.lengths && m.ties(weight, best.weight) {
			length = m.sides[d.opposite()].row(middle).Lengths[near] + m.sides[d].row(middle).Lengths[far]
		}
		m.offer(best, weight, length, middle)
	}
	return i - first + j - firstOther
}

// ties reports whether a path is finite, and no heavier than best but for rounding.
func (m *metric[W]) ties(weight, best W) bool {
	return float64(weight) <= float64(best)*float64(m.slack) && weight < minplus.Infinity[W]()
}

// set stores a shortcut, and reports whether its weight or its length has changed.
func (r *repair[W]) set(tail uint32, place int, d direction, best choice[W]) bool {
	side, base := r.next.sides[d], &r.old.sides[d].patch
	current := side.row(tail)
	moved := current.Weights[place] != best.weight || current.Length(place) != best.length
	if !moved && current.middles[place] == best.number {
		return false
	}
	if side.patch.row(tail) == base.row(tail) {
		current.Weights, current.Lengths = slices.Clone(current.Weights), slices.Clone(current.Lengths)
		current.middles = slices.Clone(current.middles)
		side.patch.set(base, tail, &row[W]{current.vector, current.middles})
		r.changed[d] = append(r.changed[d], tail)
	}
	current.Weights[place], current.middles[place] = best.weight, best.number
	if current.Lengths != nil {
		current.Lengths[place] = best.length
	}
	return moved
}

// doubtAbove looks at each triangle at middle that has a moved shortcut. Its upper
// side is in doubt if it went by way of middle, or if that way is now as good.
func (r *repair[W]) doubtAbove(middle uint32, moved []int, d direction) {
	m := r.next
	heads := m.HeadsOf(middle)
	nearNow, farNow := m.sides[d.opposite()].weights(middle), m.sides[d].weights(middle)
	for near := 0; len(moved) > 0; near++ {
		tail := heads[near]
		above, weights, middles := m.HeadsOf(tail), m.sides[d].weights(tail), m.sides[d].middles(tail)
		check := func(far, place int) {
			if middles[place] == middle || m.ties(nearNow[near]+farNow[far], weights[place]) {
				r.doubt(tail, place, d)
			}
		}
		if near < moved[0] {
			for _, far := range moved {
				place, _ := slices.BinarySearch(above, heads[far])
				check(far, place)
			}
			r.stepsLeft -= 4 * len(moved)
			continue
		}
		moved = moved[1:]
		place := 0
		for far := near + 1; far < len(heads); far++ {
			for above[place] < heads[far] {
				place++
			}
			check(far, place)
		}
		r.stepsLeft -= place
	}
}
