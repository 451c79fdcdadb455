package snap

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
	"github.com/ppsp-pipe/ppsp/internal/core/spatial"
)

// fanout is how many edges or boxes a box holds. Eight keep a search to a few dozen
// boxes, and the boxes smaller than the edges.
const fanout = 8

// edgeIndex is a packed R-tree: the edges in the order of a Hilbert curve, a box around
// each run of fanout, a box around each run of those, and so on up to one.
type edgeIndex struct {
	graph   *layout.Graph
	edges   []edge
	levels  [][]box // from the leaves up
	shunned []bool  // by edge id
}

// edge is an edge whose ends have coordinates. One with the id 0 is a vertex without edges.
type edge struct {
	tail, head, id uint32
	bends          bool
	// ends is the course if it is straight. Having it here saves a search two cache misses.
	ends [4]float64
}

// box may reach past a longitude of 180 or -180, around an edge that crosses there.
type box struct{ west, south, east, north float64 }

var emptyBox = box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}

func (b *box) include(other box) {
	b.west, b.south = min(b.west, other.west), min(b.south, other.south)
	b.east, b.north = max(b.east, other.east), max(b.north, other.north)
}

// newEdgeIndex indexes the edges with ids from firstEdge on, and the lone vertices from firstVertex on.
func newEdgeIndex(g *layout.Graph, firstVertex, firstEdge uint32) *edgeIndex {
	x := &edgeIndex{graph: g}
	edges := x.listEdges(firstVertex, firstEdge)
	middles := make([]float64, 0, 2*len(edges))
	for _, e := range edges {
		p, q := g.Geometry.Point(e.tail), g.Geometry.Point(e.head)
		middles = append(middles, p[0]/2+q[0]/2, p[1]/2+q[1]/2)
	}
	order := spatial.HilbertOrder(middles)
	x.edges = make([]edge, len(edges))
	parallel.For(len(edges), func(from, to int) {
		var course []float64
		for i := from; i < to; i++ {
			listed := edges[order[i]]
			e := &x.edges[i]
			*e = edge{tail: listed.tail, head: listed.head, id: listed.id}
			course = x.appendCourse(course[:0], e)
			e.bends = len(course) > len(e.ends)
			copy(e.ends[:], course)
		}
	})
	x.packBoxes()
	if g.Rules != nil {
		x.shunned = make([]bool, int(g.Topology.LastEdge())+1)
		for _, id := range g.Rules.ShunnedEdges {
			if int(id) < len(x.shunned) {
				x.shunned[id] = true
			}
		}
	}
	return x
}

// listedEdge is an edge before it has its place in the index.
type listedEdge struct{ tail, head, id uint32 }

// listEdges returns each edge once, though it may have an arc each way.
func (x *edgeIndex) listEdges(firstVertex, firstEdge uint32) []listedEdge {
	g, out := x.graph, &x.graph.Topology.Out
	listed := make([]bool, int(g.Topology.LastEdge())+1)
	edges := make([]listedEdge, 0, max(min(g.Edges, len(out.Edges))-int(firstEdge), 0))
	for v := range uint32(g.Vertices) {
		for arc := out.Offsets[v]; arc < out.Offsets[v+1]; arc++ {
			id, head := out.Edges[arc], out.Heads[arc]
			if id >= firstEdge && !listed[id] && hasPlace(g, v) && hasPlace(g, head) {
				listed[id] = true
				edges = append(edges, listedEdge{v, head, id})
			}
		}
		isLone := out.Offsets[v] == out.Offsets[v+1] && len(g.Topology.In.Neighbours(v)) == 0
		if isLone && v >= firstVertex && hasPlace(g, v) {
			edges = append(edges, listedEdge{tail: v, head: v})
		}
	}
	return edges
}

func (x *edgeIndex) packBoxes() {
	level := slices.Repeat([]box{emptyBox}, (len(x.edges)+fanout-1)/fanout)
	parallel.For(len(level), func(from, to int) {
		var room []float64
		for i := from * fanout; i < min(to*fanout, len(x.edges)); i++ {
			course := x.courseOf(&x.edges[i], &room)
			for at := 0; at < len(course); at += 2 {
				level[i/fanout].include(box{course[at], course[at+1], course[at], course[at+1]})
			}
		}
	})
	x.levels = [][]box{level}
	for len(level) > 1 {
		above := slices.Repeat([]box{emptyBox}, (len(level)+fanout-1)/fanout)
		for i, b := range level {
			above[i/fanout].include(b)
		}
		x.levels = append(x.levels, above)
		level = above
	}
}

// courseOf returns the points of an edge, which last until room is used again.
func (x *edgeIndex) courseOf(e *edge, room *[]float64) []float64 {
	if !e.bends {
		return e.ends[:]
	}
	*room = x.appendCourse((*room)[:0], e)
	return *room
}

// appendCourse appends the points of an edge. Its longitudes run on past 180 rather than jump.
func (x *edgeIndex) appendCourse(dst []float64, e *edge) []float64 {
	dst = x.graph.AppendCourse(dst, e.id, e.tail, e.head)
	if x.graph.Geometry.Metric != geo.GreatCircle {
		return dst
	}
	for at := 2; at < len(dst); at += 2 {
		if jump := dst[at] - dst[at-2]; math.Abs(jump) > 180 {
			dst[at] -= math.Copysign(360, jump)
		}
	}
	return dst
}
