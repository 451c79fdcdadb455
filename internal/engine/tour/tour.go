// Package tour puts the stops of a trip in a good order, from a table of the costs
// between them. The costs need not be the same both ways. The first stop stays first and
// the last stays last, so a round trip lists its start twice.
//
// The same table always gives the same order. Nothing here is shared between calls.
package tour

import (
	"math"
	"slices"
)

// Table is the costs of the legs between some stops. A stop may be made in several
// ways, its visits, of which a trip takes one.
type Table struct {
	// StopOf holds the stop of each visit. It rises from 0, in steps of 0 or 1.
	StopOf []int
	// Costs has a row and a column for each visit, and +Inf where there is no leg.
	Costs []float64
}

func (t *Table) stops() int { return t.StopOf[len(t.StopOf)-1] + 1 }

func (t *Table) row(visit int) []float64 {
	return t.Costs[visit*len(t.StopOf):][:len(t.StopOf)]
}

// byStop returns the least cost from each stop to each other, over their visits.
func (t *Table) byStop() [][]float64 {
	costs := make([][]float64, t.stops())
	for stop := range costs {
		costs[stop] = slices.Repeat([]float64{math.Inf(1)}, len(costs))
	}
	for visit, from := range t.StopOf {
		for other, cost := range t.row(visit) {
			least := &costs[from][t.StopOf[other]]
			*least = min(*least, cost)
		}
	}
	return costs
}

// CutOff returns the stops to blame if no order has a leg between every two stops in a
// row: the first if it leads nowhere, or else those to which no legs lead from the first,
// or from which none lead to the last. It may be none, as when two stops lie on different
// one-way branches.
func (t *Table) CutOff() []int {
	costs := t.byStop()
	last := len(costs) - 1
	reached := spread(len(costs), 0, func(a, b int) float64 { return costs[a][b] })
	returns := spread(len(costs), last, func(a, b int) float64 { return costs[b][a] })
	const fewestToBlameFirst = 2 // With one stop on the way, it may as well be that one.
	if between := reached[1:last]; len(between) >= fewestToBlameFirst && !slices.Contains(between, true) {
		return []int{0}
	}
	var cutOff []int
	for stop := 1; stop <= last; stop++ {
		if !reached[stop] || reached[last] && !returns[stop] {
			cutOff = append(cutOff, stop)
		}
	}
	return cutOff
}

// spread marks the stops to which some legs lead from one.
func spread(stops, from int, cost func(a, b int) float64) []bool {
	reached := make([]bool, stops)
	reached[from] = true
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		for next := range stops {
			if !reached[next] && !math.IsInf(cost(pending[0], next), 1) {
				reached[next] = true
				pending = append(pending, next)
			}
		}
	}
	return reached
}
