// Package labels answers shortest-path questions from hub labels, which suit
// graphs where a few vertices lie on most shortest paths: social, web and mail
// graphs.
//
// Each vertex has a forward label, a list of hubs with the distance to each, and a
// backward label, a list of hubs with the distance from each. For any two vertices,
// some hub on a shortest path is in the forward label of the first and the backward
// label of the second. So their distance is the least sum over the hubs that the
// two labels share, and takes no search.
//
// The labels come from pruned landmark labelling (Akiba, Iwata and Yoshida, 2013).
// Vertices are ranked by degree. A search runs from each in turn and adds it, as a
// hub, to the label of every vertex that it reaches, but it stops wherever the
// earlier hubs already give the distance.
//
// An Index belongs to one version of a graph, and is not repaired after a change.
// It never changes, so any goroutine may use it.
package labels

import (
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
)

// The two sides of an index, and of a graph's arcs.
const (
	forward  = 0
	backward = 1
)

// Index is the hub labels of one version of a graph.
type Index struct {
	graph *layout.Graph
	// sides has the forward labels and then the backward ones. A symmetric graph
	// has one side, which serves as both.
	sides []side
	// scratch holds *scratch values, so that a call for one pair does not pay for
	// arrays as long as the graph.
	scratch sync.Pool
}

// side is one label for each vertex, in compressed rows.
type side struct {
	offsets   []uint32      // the entries of v are offsets[v] up to offsets[v+1]
	hubs      []uint32      // ranks, rising within a label
	distances column.Column // in the same form on both sides
	// parents holds the neighbour that is one step nearer the hub, and whose label
	// has the same hub. At the hub it is the vertex itself.
	parents []uint32
}

// Graph returns the version that the labels are of.
func (x *Index) Graph() *layout.Graph { return x.graph }

// Bytes returns the size of the index's arrays.
func (x *Index) Bytes() int64 {
	var total int64
	for _, s := range x.sides {
		total += 4 * int64(len(s.offsets)+len(s.hubs)+len(s.parents))
		total += int64(s.distances.Len()) * int64(s.distances.Form().Size())
	}
	return total
}

// MeanLabel returns the mean number of entries in a label.
func (x *Index) MeanLabel() float64 {
	entries := 0
	for _, s := range x.sides {
		entries += len(s.hubs)
	}
	return float64(entries) / float64(max(x.graph.Vertices*len(x.sides), 1))
}

// What a pair costs one core, by BenchmarkPairs: the cache misses that find two
// labels, and then the time for each entry of a label.
const (
	pairOverhead = 100 * time.Nanosecond
	pairPerEntry = 3 * time.Nanosecond
)

// PairCost returns about how long one core takes over the distance of a pair.
func (x *Index) PairCost() time.Duration {
	return pairOverhead + time.Duration(x.MeanLabel()*float64(pairPerEntry))
}

// sideCount returns how many sides the index of g has.
func sideCount(g *layout.Graph) int {
	if g.Symmetric {
		return 1
	}
	return 2
}
