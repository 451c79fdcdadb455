package layout

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Addition is a new edge or a new vertex. It names vertices by the user's ids,
// as they may have no index yet.
type Addition struct {
	IsEdge bool
	// Source is the vertex, or the edge's tail. An end that is not in the graph is added.
	Source, Target string
	Coordinates    []float64 // of the vertex; may be nil
	// Length is the edge's second quantity. If it is nil, the edge gets the straight
	// line where lengths are metres on the Earth, and otherwise 0.
	Length *float64
}

// additions is what a version has that the graph as loaded had not.
type additions struct {
	edges []Edge // with their weights as added
	// vertexTags has a tag for each added vertex. Two versions that add different
	// vertices give them the same index, and the tag tells them apart.
	vertexTags []uint32
}

// ArcsAddedSince returns the arcs that g has and an earlier version had not, ascending.
func (g *Graph) ArcsAddedSince(earlier *Graph) []uint32 {
	added := g.additions.edges[len(earlier.additions.edges):]
	if len(added) == 0 {
		return nil
	}
	var arcs []uint32
	for arc, edge := range g.Topology.Out.Edges {
		if edge >= added[0].ID {
			arcs = append(arcs, uint32(arc))
		}
	}
	return arcs
}

// tagOf returns the tag that a reference to v carries.
func (g *Graph) tagOf(v uint32) uint32 {
	tags := g.additions.vertexTags
	if added := int(v) - (g.Vertices - len(tags)); added >= 0 && added < len(tags) {
		return tags[added]
	}
	return g.Tag
}

// growth collects the additions of one Apply.
type growth struct {
	graph *Graph

	ids     []string          // of the new vertices
	indexes map[string]uint32 // of the new vertices, by id
	points  [][]float64       // of the new vertices; nil without coordinates

	edges   []Edge
	lengths []*float64
	lastID  uint32
}

func newGrowth(g *Graph) *growth {
	w := &growth{graph: g, indexes: map[string]uint32{}}
	if g.Lengths != nil {
		w.lastID = uint32(g.Lengths.Len())
	} else {
		w.lastID = g.Topology.LastEdge()
	}
	w.lastID = max(w.lastID, uint32(len(g.Details.Names.Ends)), uint32(len(g.Details.Shapes.Ends)))
	return w
}

// vertex returns the index of the vertex with an id, adding it if it is new.
func (w *growth) vertex(id string) (uint32, error) {
	if v, ok := w.indexes[id]; ok {
		return v, nil
	}
	if v, ok := w.graph.Find(id); ok {
		return v, nil
	}
	if id == "" {
		return None, errors.New("a vertex id is empty")
	}
	if w.graph.Vertices+len(w.ids) == MaxVertices {
		return None, fmt.Errorf("a graph has at most %d vertices", MaxVertices)
	}
	v := uint32(w.graph.Vertices + len(w.ids))
	w.indexes[id] = v
	w.ids = append(w.ids, id)
	w.points = append(w.points, nil)
	return v, nil
}

func (w *growth) addVertex(id string, point []float64) error {
	v, err := w.vertex(id)
	if err != nil || len(point) == 0 {
		return err
	}
	if err := w.graph.Geometry.CheckPoint(point); err != nil {
		return fmt.Errorf("vertex %q: %w", id, err)
	}
	var current []float64
	if added := int(v) - w.graph.Vertices; added < 0 {
		current = w.graph.Coordinates(v)
	} else {
		if w.points[added] == nil {
			w.points[added] = point
		}
		current = w.points[added]
	}
	if !slices.Equal(current, point) {
		return fmt.Errorf("vertex %q is already in the graph, and cannot be moved to %v", id, point)
	}
	return nil
}

func (w *growth) addEdge(add *Addition, weight float64) error {
	tail, err := w.vertex(add.Source)
	if err != nil {
		return err
	}
	head, err := w.vertex(add.Target)
	if err != nil {
		return err
	}
	arcs := uint64(w.graph.Topology.Arcs()) + 2*uint64(len(w.edges)+1)
	if w.lastID == math.MaxUint32 || arcs > MaxArcs {
		return fmt.Errorf("a graph has at most %d arcs", uint64(MaxArcs))
	}
	w.lastID++
	w.edges = append(w.edges, Edge{tail, head, w.lastID, weight + 0}) // -0 + 0 is 0.
	w.lengths = append(w.lengths, add.Length)
	return nil
}

// grow returns g with the additions among the changes made, and the step at which
// each new edge was added, by id.
func (g *Graph) grow(changes []Change) (*Graph, map[uint32]int32, error) {
	if !slices.ContainsFunc(changes, func(c Change) bool { return c.Add != nil }) {
		return g, nil, nil
	}
	w := newGrowth(g)
	addedAt := map[uint32]int32{}
	for step, c := range changes {
		var err error
		switch {
		case c.Add == nil:
		case c.Add.IsEdge:
			err = w.addEdge(c.Add, c.Weight)
			addedAt[w.lastID] = int32(step)
		default:
			err = w.addVertex(c.Add.Source, c.Add.Coordinates)
		}
		if err != nil {
			return nil, nil, &ChangeError{step, err}
		}
	}
	if len(w.ids) == 0 && len(w.edges) == 0 {
		return g, nil, nil
	}
	return w.finish(), addedAt, nil
}
