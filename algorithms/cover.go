package algorithms

import (
	"math/bits"
	"slices"
)

// maxExactCover is the most nodes for which an undirected cover is exact.
const maxExactCover = 32

// coverer finds vertex covers of the parts of a query graph: sets of nodes
// that touch every edge, so that one search from each answers the whole part.
type coverer struct {
	*queryGraph
	// Scratch, by node.
	number, mate []uint32
	chosen       []uint32
}

func newCoverer(q *queryGraph) *coverer {
	return &coverer{queryGraph: q, number: make([]uint32, len(q.nodes)), mate: make([]uint32, len(q.nodes))}
}

// cover returns a cover of a part, valid until the next call. It is a least one
// if the graph is bipartite or the part is small.
func (c *coverer) cover(part []uint32) []uint32 {
	c.chosen = c.chosen[:0]
	switch {
	case c.bipartite:
		c.konigCover(part)
	case len(part) <= maxExactCover:
		c.exactCover(part)
	default:
		c.greedyCover(part)
	}
	return c.chosen
}

func (c *coverer) exactCover(part []uint32) {
	for i, n := range part {
		c.number[n] = uint32(i)
	}
	var neighbours [maxExactCover]uint32
	for i, n := range part {
		for _, e := range c.at(n) {
			neighbours[i] |= 1 << c.number[c.other(e, n)]
		}
	}
	for set := leastCover(&neighbours, uint32(uint64(1)<<len(part)-1)); set != 0; set &= set - 1 {
		c.chosen = append(c.chosen, part[bits.TrailingZeros32(set)])
	}
}

// leastCover covers the edges among the nodes in the set left. A cover holds
// the busiest node or else all its neighbours, and can always hold the
// neighbour of a leaf.
func leastCover(neighbours *[maxExactCover]uint32, left uint32) uint32 {
	busiest, most := 0, 0
	for set := left; set != 0; set &= set - 1 {
		n := bits.TrailingZeros32(set)
		around := neighbours[n] & left
		degree := bits.OnesCount32(around)
		if degree == 1 {
			return around | leastCover(neighbours, left&^around)
		}
		if degree > most {
			busiest, most = n, degree
		}
	}
	if most == 0 {
		return 0
	}
	node, around := uint32(1)<<busiest, neighbours[busiest]&left
	with := node | leastCover(neighbours, left&^node)
	without := around | leastCover(neighbours, left&^around)
	if bits.OnesCount32(without) < bits.OnesCount32(with) {
		return without
	}
	return with
}

// greedyCover takes the neighbour of a leaf while there is one, and otherwise
// the node with most uncovered edges.
func (c *coverer) greedyCover(part []uint32) {
	degree := c.number
	byDegree := make([][]uint32, 2) // A node is filed again each time its degree falls.
	file := func(n uint32) {
		for int(degree[n]) >= len(byDegree) {
			byDegree = append(byDegree, nil)
		}
		byDegree[degree[n]] = append(byDegree[degree[n]], n)
	}
	for _, n := range slices.Backward(part) {
		degree[n] = uint32(len(c.at(n)))
		file(n)
	}
	for top := len(byDegree) - 1; top > 0; {
		d := top
		if len(byDegree[1]) > 0 {
			d = 1
		}
		last := len(byDegree[d]) - 1
		if last < 0 {
			top--
			continue
		}
		n := byDegree[d][last]
		byDegree[d] = byDegree[d][:last]
		if int(degree[n]) != d { // It has been filed again since.
			continue
		}
		if d == 1 {
			edges := c.at(n)
			uncovered := slices.IndexFunc(edges, func(e uint32) bool { return degree[c.other(e, n)] > 0 })
			n = c.other(edges[uncovered], n)
		}
		c.chosen = append(c.chosen, n)
		degree[n] = 0
		for _, e := range c.at(n) {
			if other := c.other(e, n); degree[other] > 0 {
				degree[other]--
				file(other)
			}
		}
	}
}
