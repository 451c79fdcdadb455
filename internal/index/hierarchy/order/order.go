// Package order chooses the order in which a hierarchy contracts the vertices of
// a graph. It needs neither weights nor coordinates.
//
// To contract a vertex is to remove it and join its neighbours to each other. The
// next to go is the vertex of least priority, which grows with its degree, to add
// few shortcuts, and with its level, to keep the hierarchy low.
//
// The work goes in stages. A stage cuts what remains of the graph into cells of
// consecutive vertices, which are compact regions since a loaded graph is numbered
// for locality. Each cell, on its own goroutine and within its cache, contracts
// the vertices that are under the stage's limit of priority and have no neighbour
// in another cell. The rest are renumbered, and the next stage has a higher limit.
// The result does not depend on the number of goroutines.
package order

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
)

// Rows lists the neighbours of each vertex: those of v are Heads[Offsets[v]] up to
// Heads[Offsets[v+1]].
type Rows struct{ Offsets, Heads []uint32 }

// Of returns the neighbours of v.
func (r Rows) Of(v uint32) []uint32 { return r.Heads[r.Offsets[v]:r.Offsets[v+1]] }

// Graph is an undirected graph, as the union of one or more Rows. If u is listed
// for v in one, v is listed for u in one. Loops and repeats do no harm.
type Graph []Rows

// Vertices returns the number of vertices.
func (g Graph) Vertices() int { return max(len(g[0].Offsets)-1, 0) }

// Stage is the next vertices of an order, in cells that could be contracted at once: no
// edge or shortcut joins two of its cells.
type Stage [][]uint32

// Progress is the state of an ordering between two stages.
type Progress struct {
	// Shortcuts and Triangles count the upward arcs of the contracted vertices, and
	// the pairs of such arcs that share a vertex.
	Shortcuts, Triangles int64
	// Vertices and Arcs are the size of the graph that remains.
	Vertices, Arcs int64
	// Pinned is how many vertices the last stage could not touch, for a neighbour in another cell.
	Pinned int64
	// Hubs is how many vertices have been set aside to go last.
	Hubs int64
}

const (
	// cellSize keeps the lists of a cell within a core's own cache.
	cellSize = 8192
	// mostPinned is the share of the vertices that may be pinned before the cells grow.
	// The borders of the cells would otherwise become separators, and poor ones.
	mostPinned = 0.2
	// firstLimit lets the first stage contract the chains and dead ends of a road graph.
	firstLimit = 16
)

// hubDegree is the degree above which a vertex is set aside. Its list would
// otherwise be rewritten once for each of its neighbours.
const hubDegree = 512

// Find returns the order of contraction. It calls watch before each stage, and gives up
// if that returns an error.
func Find(ctx context.Context, g Graph, team pool.Team, watch func(Progress) error) ([]Stage, error) {
	rest, hubs := withoutHubs(g)
	progress := Progress{Hubs: int64(len(hubs))}
	var stages []Stage
	members := make([]contractor, team.Size())
	size := cellSize
	for limit := uint32(firstLimit); len(rest.names) > 0; limit += limit / 2 {
		progress.Vertices, progress.Arcs = int64(len(rest.names)), rest.arcs()
		if err := watch(progress); err != nil {
			return nil, err
		}
		cells := rest.cut(size)
		err := team.Each(ctx, len(cells), func(member, i int) error {
			return members[member].contract(ctx, rest, &cells[i], limit)
		})
		if err != nil {
			return nil, err
		}
		stage, pinned := make(Stage, len(cells)), 0
		for i := range cells {
			stage[i] = cells[i].order
			progress.Shortcuts += cells[i].shortcuts
			progress.Triangles += cells[i].triangles
			pinned += cells[i].pinned
		}
		stages, progress.Pinned = append(stages, stage), int64(pinned)
		if float64(pinned) > mostPinned*float64(len(rest.names)) {
			size *= 4
		}
		if rest, err = rest.survivors(ctx, cells, team); err != nil {
			return nil, err
		}
	}
	return append(stages, Stage{hubs}), nil
}

// remainder is the graph of the vertices that are still to be contracted.
type remainder struct {
	graph Graph
	names []uint32 // the number of each vertex in the graph that Find was given
	// levels holds the height of the tallest contracted subtree under each vertex.
	levels []uint32
	// renumbered holds the number of each survivor in the next stage.
	renumbered []uint32
}

func newRemainder(g Graph) *remainder {
	n := g.Vertices()
	return &remainder{g, make([]uint32, n), make([]uint32, n), make([]uint32, n)}
}

func (r *remainder) arcs() (count int64) {
	for _, rows := range r.graph {
		count += int64(rows.Offsets[len(r.names)])
	}
	return count
}

// withoutHubs returns the hubs of g, and the graph of the other vertices.
func withoutHubs(g Graph) (rest *remainder, hubs []uint32) {
	rest = newRemainder(g)
	rest.names = rest.names[:0]
	for v := range uint32(g.Vertices()) {
		degree := 0
		for _, rows := range g {
			degree += len(rows.Of(v))
		}
		if degree > hubDegree*len(g) {
			rest.renumbered[v] = gone
			hubs = append(hubs, v)
		} else {
			rest.renumbered[v] = uint32(len(rest.names))
			rest.names = append(rest.names, v)
		}
	}
	if len(hubs) == 0 {
		return rest, nil
	}
	kept := Rows{Offsets: make([]uint32, 1, len(rest.names)+1)}
	for _, v := range rest.names {
		for _, rows := range g {
			for _, u := range rows.Of(v) {
				if rest.renumbered[u] != gone {
					kept.Heads = append(kept.Heads, rest.renumbered[u])
				}
			}
		}
		kept.Offsets = append(kept.Offsets, uint32(len(kept.Heads)))
	}
	rest.graph = Graph{kept}
	return rest, hubs
}

// cell is a range of vertices, and what one stage made of them.
type cell struct {
	start, end uint32

	order                []uint32 // the names of the contracted vertices
	survivors            []uint32
	rows                 Rows // of the survivors, in the stage's own numbers
	pinned               int  // vertices with a neighbour in another cell
	shortcuts, triangles int64
}

// cut returns equal cells of at most size vertices.
func (r *remainder) cut(size int) []cell {
	n := len(r.names)
	count := (n + size - 1) / size
	size = (n + count - 1) / count
	cells := make([]cell, 0, count)
	for start := 0; start < n; start += size {
		cells = append(cells, cell{start: uint32(start), end: uint32(min(start+size, n))})
	}
	return cells
}

// survivors joins what the cells have left into the next stage's graph.
func (r *remainder) survivors(ctx context.Context, cells []cell, team pool.Team) (*remainder, error) {
	firstVertex := make([]uint32, len(cells)+1)
	firstArc := make([]uint32, len(cells)+1)
	for i := range cells {
		firstVertex[i+1] = firstVertex[i] + uint32(len(cells[i].survivors))
		firstArc[i+1] = firstArc[i] + uint32(len(cells[i].rows.Heads))
		for j, v := range cells[i].survivors {
			r.renumbered[v] = firstVertex[i] + uint32(j)
		}
	}
	rows := Rows{make([]uint32, firstVertex[len(cells)]+1), make([]uint32, firstArc[len(cells)])}
	next := newRemainder(Graph{rows})
	return next, team.Each(ctx, len(cells), func(_, i int) error {
		c := &cells[i]
		for j, v := range c.survivors {
			at := firstVertex[i] + uint32(j)
			next.names[at], next.levels[at] = r.names[v], r.levels[v]
			rows.Offsets[at+1] = firstArc[i] + c.rows.Offsets[j+1]
		}
		heads := rows.Heads[firstArc[i]:]
		for j, u := range c.rows.Heads {
			heads[j] = r.renumbered[u]
		}
		return nil
	})
}

// resized returns s with count zero entries, in the same memory if it has room.
func resized[T any](s []T, count int) []T {
	s = slices.Grow(s[:0], count)[:count]
	clear(s)
	return s
}
