package topology

import (
	"cmp"
	"slices"
)

// Components is the weakly connected components of a graph, numbered from the
// largest. Closing edges does not split them.
//
// Loading gives each component one range of vertices. An added vertex starts a
// range of its own, and an added edge may join ranges into one component.
type Components struct {
	Starts []uint32 // the first vertex of each range
	// Numbers holds the component of each range. It is nil if range i is component i.
	Numbers []uint32

	vertices    int
	sizes, ends []uint32 // by component; nil along with Numbers
}

// Measured returns the components of a graph with so many vertices, ready for use.
func (c Components) Measured(vertices int) Components {
	c.vertices = vertices
	if len(c.Numbers) == 0 {
		return c
	}
	count := slices.Max(c.Numbers) + 1
	c.sizes, c.ends = make([]uint32, count), make([]uint32, count)
	for i, number := range c.Numbers {
		c.sizes[number] += c.rangeEnd(i) - c.Starts[i]
		c.ends[number] = c.rangeEnd(i)
	}
	return c
}

func (c *Components) rangeEnd(i int) uint32 {
	if i+1 == len(c.Starts) {
		return uint32(c.vertices)
	}
	return c.Starts[i+1]
}

func (c *Components) number(i int) uint32 {
	if c.Numbers == nil {
		return uint32(i)
	}
	return c.Numbers[i]
}

// Count returns the number of components.
func (c *Components) Count() int {
	if c.Numbers == nil {
		return len(c.Starts)
	}
	return len(c.sizes)
}

// Of returns the component of v.
func (c *Components) Of(v uint32) int {
	if len(c.Starts) < 2 || v < c.Starts[1] {
		return int(c.number(0))
	}
	after, _ := slices.BinarySearch(c.Starts, v+1)
	return int(c.number(after - 1))
}

// Size returns the number of vertices in a component, or 0 if there is no such one.
func (c *Components) Size(component int) int {
	switch {
	case component >= c.Count():
		return 0
	case c.Numbers != nil:
		return int(c.sizes[component])
	}
	return int(c.rangeEnd(component) - c.Starts[component])
}

// First returns the first vertex of a component.
func (c *Components) First(component int) uint32 {
	if c.Numbers != nil {
		return c.Starts[slices.Index(c.Numbers, uint32(component))]
	}
	return c.Starts[component]
}

// End returns the index after the last vertex of a component.
func (c *Components) End(component int) uint32 {
	if c.Numbers != nil {
		return c.ends[component]
	}
	return c.rangeEnd(component)
}

// Limit returns an index beyond a component, such that no arc joins a vertex below it
// with one at or above it.
func (c *Components) Limit(component int) uint32 {
	if c.Numbers != nil { // An added edge may pass over any number of ranges.
		return uint32(c.vertices)
	}
	return c.End(component)
}

// Grown returns the components once the graph has so many vertices, and further
// edges from the tails to the heads.
func (c Components) Grown(vertices int, tails, heads []uint32) Components {
	apart := Components{Starts: slices.Clone(c.Starts)}
	for i := range c.Starts {
		apart.Numbers = append(apart.Numbers, c.number(i))
	}
	for v := c.vertices; v < vertices; v++ {
		apart.Starts = append(apart.Starts, uint32(v))
		apart.Numbers = append(apart.Numbers, uint32(c.Count()+v-c.vertices))
	}
	apart = apart.Measured(vertices)

	from, to := make([]uint32, len(tails)), make([]uint32, len(tails))
	for i := range tails {
		from[i], to[i] = uint32(apart.Of(tails[i])), uint32(apart.Of(heads[i]))
	}
	roots := Roots(apart.Count(), from, to)
	sizes := make([]uint32, len(roots))
	var bySize []uint32
	for component, root := range roots {
		sizes[root] += apart.sizes[component]
		if root == uint32(component) {
			bySize = append(bySize, root)
		}
	}
	slices.SortStableFunc(bySize, func(a, b uint32) int { return cmp.Compare(sizes[b], sizes[a]) })
	numbers := make([]uint32, len(roots))
	for number, root := range bySize {
		numbers[root] = uint32(number)
	}
	for i, component := range apart.Numbers {
		apart.Numbers[i] = numbers[roots[component]]
	}
	return apart.Measured(vertices)
}

// Roots returns, for each of n vertices, the least vertex that the edges from
// the tails to the heads connect it with. It is a union-find.
func Roots(n int, tails, heads []uint32) []uint32 {
	parent := make([]uint32, n)
	for v := range parent {
		parent[v] = uint32(v)
	}
	find := func(v uint32) uint32 {
		for parent[v] != v {
			parent[v] = parent[parent[v]]
			v = parent[v]
		}
		return v
	}
	for i, tail := range tails {
		a, b := find(tail), find(heads[i])
		parent[max(a, b)] = min(a, b)
	}
	// A parent is never above its child, so one pass upwards reaches every root.
	for v, p := range parent {
		parent[v] = parent[p]
	}
	return parent
}
