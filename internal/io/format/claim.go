package format

import (
	"github.com/ppsp-pipe/ppsp/internal/core/build"
	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/text"
)

// A header may declare freeVertices, and beyond that verticesPerEdge for each
// edge that the file really holds.
const (
	freeVertices    = 1 << 22
	verticesPerEdge = 16
)

// Claim is what a header says of the graph's size.
type Claim struct {
	Line            int // 0 if there is no header
	Vertices, Edges int64
}

// ReadClaim reads a number of vertices, then one of edges.
func ReadClaim(s *text.Scanner) Claim {
	return Claim{s.Line(), s.Count("vertices", layout.MaxVertices), s.Count("edges", layout.MaxArcs)}
}

// CheckEdges compares the claim with the number of edges that the file held.
func (c Claim) CheckEdges(found int) error {
	switch {
	case int64(found) < c.Edges:
		return text.Errorf(c.Line, "the header promises %d edges but the file has %d; is it cut off?", c.Edges, found)
	case int64(found) > c.Edges:
		return text.Errorf(c.Line, "the header promises %d edges but the file has %d", c.Edges, found)
	}
	return nil
}

// Check is CheckEdges, and also refuses a vertex count that only the header
// vouches for, since each vertex takes memory.
func (c Claim) Check(found int) error {
	if err := c.CheckEdges(found); err != nil {
		return err
	}
	if most := freeVertices + verticesPerEdge*c.Edges; c.Vertices > most {
		return text.Errorf(c.Line, "the header claims %d vertices for %d edges; the limit for so few edges is %d",
			c.Vertices, c.Edges, most)
	}
	return nil
}

// Reserve makes room for the edges that a header promises, as far as the
// file's size bears the promise out.
func (in *Input) Reserve(d *build.Draft, edges int64) {
	const leastBytesPerEdge = 4
	in.Grow(d, min(edges, in.size/leastBytesPerEdge))
}

// Grow makes room for so many edges in all, if the budget has it.
func (in *Input) Grow(d *build.Draft, edges int64) {
	if edges > int64(cap(d.Tails)) && in.CheckRoom(edges-int64(len(d.Tails)), 0) == nil {
		d.Tails = regrow(d.Tails, int(edges))
		d.Heads = regrow(d.Heads, int(edges))
		d.Weights = regrow(d.Weights, int(edges))
	}
}

// ReserveRest makes room, if the draft will soon be full, for as many edges as
// the share of the file that has been read suggests.
func (in *Input) ReserveRest(d *build.Draft) {
	have := len(d.Tails)
	if in.size <= in.done || cap(d.Tails)-have > 1<<16 {
		return
	}
	const margin, mostGrowth = 1.05, 16
	if estimate := float64(have) * min(mostGrowth, float64(in.size)/float64(in.done)); estimate > float64(cap(d.Tails)) {
		in.Reserve(d, int64(margin*estimate))
	}
}

func regrow[N column.Number](values []N, room int) []N {
	return append(column.Large[N](room)[:0], values...)
}
