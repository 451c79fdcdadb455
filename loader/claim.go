package loader

import (
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/table"
)

// A header may declare freeVertices, and beyond that verticesPerEdge for each
// edge that the file really holds.
const (
	freeVertices    = 1 << 22
	verticesPerEdge = 16
)

// claim is what a header says of the graph's size.
type claim struct {
	line            int // 0 if there is no header
	vertices, edges int64
}

// claim reads a number of vertices, then one of edges.
func (s *scanner) claim() claim {
	return claim{s.lines.Number(), s.count("vertices", layout.MaxVertices), s.count("edges", layout.MaxArcs)}
}

// checkEdges compares the claim with the number of edges that the file held.
func (c claim) checkEdges(found int) error {
	switch {
	case int64(found) < c.edges:
		return table.Errorf(c.line, "the header promises %d edges but the file has %d; is it cut off?", c.edges, found)
	case int64(found) > c.edges:
		return table.Errorf(c.line, "the header promises %d edges but the file has %d", c.edges, found)
	}
	return nil
}

// check is checkEdges, and also refuses a vertex count that only the header
// vouches for, since each vertex takes memory.
func (c claim) check(found int) error {
	if err := c.checkEdges(found); err != nil {
		return err
	}
	if most := freeVertices + verticesPerEdge*c.edges; c.vertices > most {
		return table.Errorf(c.line, "the header claims %d vertices for %d edges; the limit for so few edges is %d",
			c.vertices, c.edges, most)
	}
	return nil
}

// reserve makes room for the edges that a header promises, as far as the
// file's size bears the promise out.
func (in *input) reserve(d *build.Draft, edges int64) {
	const leastBytesPerEdge = 4
	if n := int(min(edges, in.size/leastBytesPerEdge)); n > cap(d.Tails) {
		d.Tails, d.Heads, d.Weights = regrow(d.Tails, n), regrow(d.Heads, n), regrow(d.Weights, n)
	}
}

// reserveRest makes room, if the draft will soon be full, for as many edges as
// the share of the file that has been read suggests.
func (in *input) reserveRest(d *build.Draft) {
	have := len(d.Tails)
	if in.size <= in.done || cap(d.Tails)-have > 1<<16 {
		return
	}
	const margin, mostGrowth = 1.05, 16
	if estimate := float64(have) * min(mostGrowth, float64(in.size)/float64(in.done)); estimate > float64(cap(d.Tails)) {
		in.reserve(d, int64(margin*estimate))
	}
}

func regrow[N column.Number](values []N, room int) []N {
	return append(column.Large[N](room)[:0], values...)
}
