package wire

import (
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// EncodeTree returns the message for t.
func EncodeTree(t solver.Tree, withParents bool) *Tree {
	var parents hopWriter
	var vertex differ
	count := 0
	for range t.Reached() { // Growing arrays of millions by steps would take several times their memory.
		count++
	}
	m := &Tree{Parents: &parents.hops}
	m.Vertices, m.Distances = slices.Grow(m.Vertices, count), slices.Grow(m.Distances, count)
	for v := range t.Reached() {
		m.Vertices = append(m.Vertices, vertex.encode(v))
		m.Distances = append(m.Distances, encodeDistance(t.Distance(v)))
		if !withParents {
			continue
		}
		parent, hasParent := t.Parent(v)
		if !hasParent {
			parent = solver.Hop{Vertex: v}
		}
		parents.add(parent)
	}
	return m
}

// Decode is the inverse of EncodeTree, for a graph of so many vertices.
func (m *Tree) Decode(vertices int, withParents bool) (solver.Tree, error) {
	count := len(m.GetVertices())
	parents, err := m.GetParents().decode()
	if err != nil || len(m.GetDistances()) != count || withParents && len(parents) != count {
		return nil, ErrMalformed
	}
	t := &tree{distances: slices.Repeat([]float64{math.Inf(1)}, vertices)}
	if withParents {
		t.parents = make([]solver.Hop, vertices)
	}
	var vertex differ
	for i := range count {
		v := vertex.decode(m.Vertices[i])
		if int64(v) >= int64(vertices) {
			return nil, ErrMalformed
		}
		t.distances[v] = decodeDistance(m.Distances[i])
		if withParents {
			t.parents[v] = parents[i]
		}
	}
	return t, nil
}

// tree is a solver.Tree in arrays by vertex.
type tree struct {
	distances []float64
	parents   []solver.Hop
}

func (t *tree) Distance(v uint32) float64 { return t.distances[v] }

func (t *tree) Parent(v uint32) (solver.Hop, bool) { return t.parents[v], t.parents[v].Edge != 0 }

func (t *tree) Reached() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for v, distance := range t.distances {
			if !math.IsInf(distance, 1) && !yield(uint32(v)) {
				return
			}
		}
	}
}
