package algorithms

import (
	"iter"
	"math"
	"slices"
)

// maxExpectedNodes bounds the room that is set aside for nodes before they are
// seen, since a long batch often has few.
const maxExpectedNodes = 1 << 18

// queryGraph has a node for each search that a batch could use, and an edge for
// each distinct question. Where direction matters, a vertex has a forward and a
// backward node, so the graph is bipartite.
type queryGraph struct {
	nodes     []node
	edges     []question // a is the source of the first pair that asked
	bipartite bool
	// The edges at node n are incident[starts[n]:starts[n+1]].
	starts, incident []uint32
}

// newQueryGraph also returns each pair's cell, which numbers an edge.
func (p *Planner) newQueryGraph(count int, pairs iter.Seq2[[]Seed, []Seed]) (*queryGraph, []cell) {
	g := p.graph
	// A path names its edges, so twin arcs cannot stand in for each other.
	q := &queryGraph{bipartite: !g.Symmetric || g.Directed && p.policy.Paths}
	q.edges = make([]question, 0, count)
	cells := make([]cell, 0, count)
	nodes := newNodeSet(min(2*count, 2*g.Vertices, maxExpectedNodes))
	for source, target := range pairs {
		switch {
		case !p.connected(source, target):
			cells = append(cells, cell{question: Disconnected})
		case slices.Equal(source, target):
			cells = append(cells, cell{question: SameEnd})
		default:
			a := nodes.add(node{seeds: source})
			b := nodes.add(node{seeds: target, backward: q.bipartite})
			cells = append(cells, cell{question: int32(len(q.edges)), source: a})
			q.edges = append(q.edges, question{a, b})
		}
	}
	q.nodes = nodes.nodes
	q.link()
	if merged := q.mergeRepeats(); merged != nil {
		renumber(cells, merged)
		q.link()
	}
	return q, cells
}

// connected reports whether two ends have seeds in one weak component.
func (p *Planner) connected(source, target []Seed) bool {
	for _, s := range source {
		for _, t := range target {
			if p.graph.Component(s.Vertex) == p.graph.Component(t.Vertex) {
				return true
			}
		}
	}
	return false
}

func renumber(cells []cell, to []uint32) {
	for i, c := range cells {
		if c.question >= 0 {
			cells[i].question = int32(to[c.question])
		}
	}
}

// link lists the edges at each node, by a counting sort.
func (q *queryGraph) link() {
	starts := make([]uint32, len(q.nodes)+2)
	for _, e := range q.edges {
		starts[e.a+2]++
		starts[e.b+2]++
	}
	for n := 2; n < len(starts); n++ {
		starts[n] += starts[n-1]
	}
	q.starts = starts[:len(q.nodes)+1]
	q.incident = make([]uint32, 2*len(q.edges))
	for i, e := range q.edges {
		q.incident[starts[e.a+1]], q.incident[starts[e.b+1]] = uint32(i), uint32(i)
		starts[e.a+1]++
		starts[e.b+1]++
	}
}

// mergeRepeats keeps the first of the edges between two nodes. It returns the
// new number of each old edge, or nil if nothing was repeated.
func (q *queryGraph) mergeRepeats() []uint32 {
	merged := make([]uint32, len(q.edges))
	type visit struct{ by, edge uint32 }
	seen := make([]visit, len(q.nodes))
	for n := range uint32(len(q.nodes)) {
		for _, e := range q.at(n) {
			other := &seen[q.other(e, n)]
			if other.by != n+1 {
				*other = visit{n + 1, e}
			}
			merged[e] = other.edge
		}
	}
	kept := q.edges[:0]
	for e, first := range merged {
		if int(first) != e {
			merged[e] = merged[first]
			continue
		}
		merged[e] = uint32(len(kept))
		kept = append(kept, q.edges[e])
	}
	if len(kept) == len(q.edges) {
		return nil
	}
	q.edges = kept
	return merged
}

func (q *queryGraph) at(n uint32) []uint32 { return q.incident[q.starts[n]:q.starts[n+1]] }

func (q *queryGraph) other(edge, n uint32) uint32 { return q.edges[edge].a ^ q.edges[edge].b ^ n }

// parts yields the nodes of each connected part, in breadth-first order. The
// slice is reused.
func (q *queryGraph) parts() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		seen := make([]bool, len(q.nodes))
		var part []uint32
		for start := range seen {
			if seen[start] {
				continue
			}
			seen[start] = true
			part = append(part[:0], uint32(start))
			for i := 0; i < len(part); i++ {
				for _, e := range q.at(part[i]) {
					if n := q.other(e, part[i]); !seen[n] {
						seen[n] = true
						part = append(part, n)
					}
				}
			}
			if !yield(part) {
				return
			}
		}
	}
}

// nodeSet numbers nodes in order of first sight. Planning is the serial part of
// a batch of short pairs, and this is several times quicker than a map.
type nodeSet struct {
	nodes []node
	table []uint32 // 1 + a node's number; at most half full
}

func newNodeSet(expected int) *nodeSet {
	size := 4
	for size < 2*expected {
		size *= 2
	}
	return &nodeSet{make([]node, 0, expected), make([]uint32, size)}
}

func (s *nodeSet) add(n node) uint32 {
	if 2*len(s.nodes) >= len(s.table) {
		s.table = make([]uint32, 2*len(s.table))
		for i, old := range s.nodes {
			*s.find(old) = uint32(i) + 1
		}
	}
	slot := s.find(n)
	if *slot == 0 {
		s.nodes = append(s.nodes, n)
		*slot = uint32(len(s.nodes))
	}
	return *slot - 1
}

// find returns the slot that holds n, or the empty one where it belongs.
func (s *nodeSet) find(n node) *uint32 {
	const goldenRatio = 0x9e3779b97f4a7c15 // Multiplying by it spreads near numbers apart.
	first := n.seeds[0]
	hash := (uint64(first.Vertex) ^ math.Float64bits(first.Cost)) * goldenRatio >> 32
	for i := hash; ; i++ {
		slot := &s.table[i&uint64(len(s.table)-1)]
		if *slot == 0 {
			return slot
		}
		if known := &s.nodes[*slot-1]; known.backward == n.backward && slices.Equal(known.seeds, n.seeds) {
			return slot
		}
	}
}
