package layout

import "math"

// StrongSizes returns, by index, the size of each vertex's strongly connected
// component over the open arcs. It is Tarjan's algorithm with its own stack,
// since a road can be millions of vertices long.
func (g *Graph) StrongSizes() []uint32 {
	type frame struct{ v, visit, next uint32 }
	sizes := make([]uint32, g.Vertices) // 0 until the component is complete
	low := make([]uint32, g.Vertices)   // the earliest open visit that v reaches; 0 if unvisited
	var path []frame
	var open []uint32
	var visits uint32
	enter := func(v uint32) {
		visits++
		low[v], path, open = visits, append(path, frame{v, visits, 0}), append(open, v)
	}
	for root := range uint32(g.Vertices) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			row := g.Out.Row(f.v)
			if i := row.Start + int(f.next); i < row.End && !math.IsInf(row.Weights.At(i), 1) {
				if head := row.Heads[i]; low[head] == 0 {
					enter(head) // The arc is looked at again on the way back.
				} else if f.next++; sizes[head] == 0 {
					low[f.v] = min(low[f.v], low[head])
				}
				continue
			}
			if path = path[:len(path)-1]; low[f.v] == f.visit {
				first := len(open) - 1
				for open[first] != f.v {
					first--
				}
				for _, v := range open[first:] {
					sizes[v] = uint32(len(open) - first)
				}
				open = open[:first]
			}
		}
	}
	return sizes
}
