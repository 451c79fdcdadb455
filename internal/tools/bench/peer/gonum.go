package peer

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

// Library is somebody else's Dijkstra. Each call also returns the time of the
// library's own function, without that of passing data to and fro.
type Library interface {
	SSSP(source uint32) ([]float64, time.Duration, error)
	Pair(source, target uint32) (float64, time.Duration, error)
}

// Gonum returns gonum's Dijkstra on g. It reads flat rows, because the maps of
// gonum's own graph types would slow every contender's garbage collection.
func Gonum(g *Graph) Library { return gonum{g.simple()} }

type gonum struct{ *rows }

func (g gonum) SSSP(source uint32) ([]float64, time.Duration, error) {
	start := time.Now()
	tree := path.DijkstraFrom(simple.Node(source), g)
	took := time.Since(start)
	distances := make([]float64, len(g.offsets)-1)
	for v := range distances {
		distances[v] = tree.WeightTo(int64(v))
	}
	distances[source] = 0 // gonum leaves out a source with no arcs.
	return distances, took, nil
}

func (g gonum) Pair(source, target uint32) (float64, time.Duration, error) {
	start := time.Now()
	_, distance := path.DijkstraFromTo(simple.Node(source), simple.Node(target), g)
	if source == target {
		distance = 0 // as above
	}
	return distance, time.Since(start), nil
}

// From, Edge and Weight are what package path asks of a graph.

func (g gonum) From(tail int64) graph.Nodes {
	heads := g.heads[g.offsets[tail]:g.offsets[tail+1]]
	if len(heads) == 0 {
		return graph.Empty
	}
	nodes := make([]graph.Node, len(heads))
	for i, head := range heads {
		nodes[i] = simple.Node(head)
	}
	return iterator.NewOrderedNodes(nodes)
}

func (g gonum) Edge(tail, head int64) graph.Edge {
	if _, ok := g.Weight(tail, head); !ok {
		return nil
	}
	return simple.Edge{F: simple.Node(tail), T: simple.Node(head)}
}

func (g gonum) Weight(tail, head int64) (float64, bool) {
	i, ok := slices.BinarySearch(g.heads[g.offsets[tail]:g.offsets[tail+1]], uint32(head))
	if !ok {
		return inf, false
	}
	return g.wide[int(g.offsets[tail])+i], true
}
