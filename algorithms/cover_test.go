package algorithms

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomQueryGraph has even nodes forward and odd ones backward, if bipartite.
func randomQueryGraph(r *rand.Rand, nodes, edges int, bipartite bool) *queryGraph {
	q := &queryGraph{bipartite: bipartite}
	for n := range nodes {
		q.nodes = append(q.nodes, node{backward: bipartite && n%2 == 1})
	}
	for range edges {
		if a, b := r.IntN(nodes), r.IntN(nodes); a != b && (!bipartite || a%2 != b%2) {
			q.edges = append(q.edges, question{a: uint32(a), b: uint32(b)})
		}
	}
	q.link()
	q.mergeRepeats()
	q.link()
	return q
}

// coverSize covers every part, and checks that no edge is left out.
func coverSize(t *testing.T, q *queryGraph) int {
	c, chosen := newCoverer(q), map[uint32]bool{}
	for part := range q.parts() {
		for _, n := range c.cover(part) {
			chosen[n] = true
		}
	}
	for _, e := range q.edges {
		require.True(t, chosen[e.a] || chosen[e.b], "edge %v is not covered", e)
	}
	return len(chosen)
}

func bruteForceCover(q *queryGraph) int {
	least := len(q.nodes)
sets:
	for set := range uint(1) << len(q.nodes) {
		for _, e := range q.edges {
			if (set>>e.a|set>>e.b)&1 == 0 {
				continue sets
			}
		}
		least = min(least, bits.OnesCount(set))
	}
	return least
}

func TestSmallAndBipartiteCoversAreAsSmallAsBruteForceFinds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 2000 {
		nodes := 2 + r.IntN(12)
		q := randomQueryGraph(r, nodes, r.IntN(5*nodes), i%2 == 0)
		require.Equal(t, bruteForceCover(q), coverSize(t, q), "edges %v", q.edges)
	}
}

func TestGreedyCoverIsNearTheLeastOnLargeGraphs(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for range 50 {
		q := randomQueryGraph(r, 300, 300+r.IntN(2000), true)
		least := coverSize(t, q)
		q.bipartite = false
		greedy := coverSize(t, q)
		require.GreaterOrEqual(t, greedy, least)
		require.LessOrEqual(t, greedy, least*3/2)
	}
}
