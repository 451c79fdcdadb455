package build

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// findPockets lists the edges that are not local, but touch an island of the graph without
// its local edges. If they were through edges, a public street behind a private gate could
// not be reached.
func findPockets(g *layout.Graph) []uint32 {
	if g.Topology.Arcs() == 0 {
		return nil
	}
	out := &g.Topology.Out
	isLocal := make([]bool, max(slices.Max(out.Edges), slices.Max(g.Rules.LocalEdges))+1)
	for _, edge := range g.Rules.LocalEdges {
		isLocal[edge] = true
	}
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
