package topology

import "math"

// islandAtMost is the most vertices of an island: more than a car park, fewer than a town.
const islandAtMost = 1000

// IsIsland reports whether a strong component with some vertices is tiny, beside the largest.
func IsIsland(size, largest int) bool { return size <= min(islandAtMost, largest/2) }

// StrongComponents returns each vertex's strongly connected component over the arcs that
// count, and how many there are. No arc leads to a component with a greater number. It is
// Tarjan's algorithm with its own stack, since a road can be millions of vertices long.
func (t *Topology) StrongComponents(counts func(arc uint32) bool) (components []uint32, count int) {
	const unknown = math.MaxUint32
	type frame struct{ v, visit, arc uint32 }
	components = make([]uint32, t.Vertices)
	low := make([]uint32, t.Vertices) // the earliest open visit that v reaches; 0 if unvisited
	var path []frame
	var open []uint32
	var visits uint32
	enter := func(v uint32) {
		visits++
		low[v] = visits
		components[v] = unknown
		path = append(path, frame{v, visits, t.Out.Offsets[v]})
		open = append(open, v)
	}
	for root := range uint32(t.Vertices) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			if f.arc < t.Out.Offsets[f.v+1] {
				head := t.Out.Heads[f.arc]
				switch {
				case !counts(f.arc):
				case low[head] == 0:
					enter(head) // The arc is looked at again on the way back.
					continue
				case components[head] == unknown:
					low[f.v] = min(low[f.v], low[head])
				}
				f.arc++
				continue
			}
			path = path[:len(path)-1]
			if low[f.v] != f.visit {
				continue
			}
			for components[f.v] == unknown {
				components[open[len(open)-1]] = uint32(count)
				open = open[:len(open)-1]
			}
			count++
		}
	}
	return components, count
}

// StrongSizes returns the size of each vertex's strong component over the arcs that count.
func (t *Topology) StrongSizes(counts func(arc uint32) bool) []uint32 {
	components, count := t.StrongComponents(counts)
	sizes := make([]uint32, count)
	for _, c := range components {
		sizes[c]++
	}
	for v, c := range components {
		components[v] = sizes[c]
	}
	return components
}
