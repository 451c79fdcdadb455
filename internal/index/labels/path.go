package labels

import (
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// errNoWayToHub can only come from stored labels, whose parents are checked as
// they are followed.
var errNoWayToHub = fmt.Errorf("%w: a label does not lead to its hub", index.ErrDamaged)

// find returns the place in the side's arrays of a hub of v.
func (s *side) find(v, hub uint32) (at int, found bool) {
	start := int(s.offsets[v])
	at, found = slices.BinarySearch(s.hubs[start:s.offsets[v+1]], hub)
	return start + at, found
}

// walk appends the vertices from v to one of its hubs, both included.
func (s *side) walk(vertices []uint32, v, hub uint32) ([]uint32, error) {
	for range s.offsets {
		at, found := s.find(v, hub)
		if !found {
			break
		}
		vertices = append(vertices, v)
		if s.parents[at] == v {
			return vertices, nil
		}
		v = s.parents[at]
	}
	return nil, errNoWayToHub
}

// seedFor returns the seed of the source that has the best way to one of its hubs.
func (q *query[N]) seedFor(hub uint32) solver.Seed {
	best, least := q.source[0], math.Inf(1)
	if len(q.source) == 1 {
		return best
	}
	for _, seed := range q.source {
		at, found := q.forward.find(seed.Vertex, hub)
		if !found {
			continue
		}
		if d := seed.Cost + float64(q.forward.values[at]); d < least {
			best, least = seed, d
		}
	}
	return best
}

// trace returns the vertices of the path from source through hub to target. They
// are valid until the next call.
func (q *query[N]) trace(source, hub, target uint32) (vertices []uint32, err error) {
	q.up, err = q.forward.walk(q.up[:0], source, hub)
	if err != nil {
		return nil, err
	}
	q.down, err = q.backward.walk(q.down[:0], target, hub)
	if err != nil {
		return nil, err
	}
	// Where a cycle weighs nothing, the two halves can meet before the hub. The
	// path turns at the first vertex from the target that is also in the other half.
	if q.places == nil {
		q.places = make([]uint32, len(q.toHub))
	}
	for i, v := range q.up {
		q.places[v] = uint32(i) + 1
	}
	turn := slices.IndexFunc(q.down, func(v uint32) bool { return q.places[v] > 0 })
	if turn < 0 {
		return nil, errNoWayToHub
	}
	kept := q.places[q.down[turn]]
	for _, v := range q.up {
		q.places[v] = 0
	}
	slices.Reverse(q.down[:turn])
	q.up = append(q.up[:kept], q.down[:turn]...)
	return q.up, nil
}

// describe finds the edges between vertices. It returns the path if the call wants
// paths, and the sum of the second quantity if it wants that.
func (q *query[N]) describe(vertices []uint32) (path *solver.Path, length float64, err error) {
	g := q.index.graph
	if q.options.Paths {
		path = &solver.Path{Start: vertices[0], Hops: make([]solver.Hop, len(vertices)-1)}
	}
	for i, v := range vertices[1:] {
		edge := g.EdgeFrom(vertices[i], v, false)
		if edge == 0 {
			return nil, 0, errNoWayToHub
		}
		if path != nil {
			path.Hops[i] = solver.Hop{Vertex: v, Edge: edge}
		}
		if q.options.Lengths && g.Lengths != nil {
			length += g.Lengths.At(int(edge) - 1)
		}
	}
	return path, length, nil
}
