package api

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

const (
	// sampleReach is the most vertices that are visited from one source: enough for a
	// route worth looking at, and few enough to take about a millisecond.
	sampleReach = 4096
	// sampleTries is how many sources are tried. In a directed graph, many may lead nowhere.
	sampleTries = 64
)

// sampleIDs returns two ids from the largest component, with a route from the first to the second.
func sampleIDs(g *layout.Graph) []string {
	if g.Vertices == 0 {
		return []string{}
	}
	usable := func(uint32) bool { return true }
	if g.Rules != nil { // An arc may then lead where no legal route does.
		if islands, err := turns.IslandsOf(g); err == nil {
			usable = func(v uint32) bool { return !islands.Stranded(g.Ref(v), false) && !islands.Stranded(g.Ref(v), true) }
		}
	}
	first, end := g.Components.First(0), g.Components.End(0)
	best := []uint32{first}
	for v := first; v < end && len(best) < sampleReach/2; v += max(1, (end-first)/sampleTries) {
		if !usable(v) {
			continue
		}
		if reached := breadthFirst(g, v, usable); len(reached) > len(best) {
			best = reached
		}
	}
	return []string{g.ID(best[0]), g.ID(best[len(best)-1])}
}

// breadthFirst returns up to sampleReach vertices that open arcs lead to, the source first.
func breadthFirst(g *layout.Graph, source uint32, usable func(uint32) bool) []uint32 {
	order := []uint32{source}
	seen := map[uint32]bool{source: true}
	for next := 0; next < len(order); next++ {
		row := g.Out.Row(order[next])
		for i := row.Start; i < row.End && len(order) < sampleReach; i++ {
			head := row.Heads[i]
			if !seen[head] && !math.IsInf(row.Weights.At(i), 1) && usable(head) {
				seen[head] = true
				order = append(order, head)
			}
		}
	}
	return order
}
