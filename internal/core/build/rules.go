package build

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// completeRules adds the rules that follow from the graph's shape.
func completeRules(g *layout.Graph) {
	r := g.Rules
	if !r.BindRoutes() || g.Topology.Arcs() == 0 {
		return
	}
	isLocal := r.MarkLocal(g.Topology.LastEdge())
	if r.UTurnClearance > 0 {
		r.Runs = append(r.Runs, banCloseUTurns(g, isLocal)...)
	}
	if len(r.LocalEdges) > 0 {
		r.PocketEdges = findPockets(g, isLocal)
	}
}

// findPockets lists the edges that are not local, but touch an island of the graph without
// its local edges. If they were through edges, a public street behind a private gate could
// not be reached.
func findPockets(g *layout.Graph, isLocal []bool) []uint32 {
	out := &g.Topology.Out
	sizes := g.Topology.StrongSizes(func(arc uint32) bool { return !isLocal[out.Edges[arc]] })
	largest := int(slices.Max(sizes))
	var pockets []uint32
	for v := range uint32(g.Vertices) {
		for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
			smaller := min(sizes[v], sizes[out.Heads[arc]])
			if !isLocal[out.Edges[arc]] && topology.IsIsland(int(smaller), largest) {
				pockets = append(pockets, out.Edges[arc])
			}
		}
	}
	slices.Sort(pockets)
	return slices.Compact(pockets)
}
