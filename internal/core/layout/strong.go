package layout

import "math"

// StrongSizes returns, by index, the size of each vertex's strongly connected
// component over the open arcs.
func (g *Graph) StrongSizes() []uint32 {
	return g.Topology.StrongSizes(func(arc uint32) bool { return !math.IsInf(g.Metric.Weight(arc), 1) })
}
