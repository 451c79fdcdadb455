package chordal

import (
	"context"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

// Open returns the Graph of some stored arrays, which it does not copy. It checks that
// they are exactly what contracting input in their order gives, and otherwise returns
// an index.ErrDamaged.
func Open(ctx context.Context, arrays Arrays, input order.Graph, team pool.Team) (*Graph, error) {
	g := &Graph{Arrays: arrays}
	n, shortcuts := input.Vertices(), len(g.Heads)
	switch {
	case len(g.Vertex) != n || len(g.HeadDepths) != shortcuts || len(g.Tails) != shortcuts || len(g.Places) != shortcuts:
		return nil, damaged("its arrays have the wrong sizes")
	case !validOffsets(g.First, n, shortcuts) || !validOffsets(g.LowerFirst, n, shortcuts):
		return nil, damaged("its offsets are out of order")
	case !g.invertVertices():
		return nil, damaged("its ranks are not one for each vertex")
	case !g.readParents() || !g.deriveTree():
		return nil, damaged("its tree is not in postorder")
	}
	err := g.EachRange(ctx, team, func(start, end uint32) error {
		var lower, tails []uint32
		for r := start; r < end; r++ {
			lower = g.lowerNeighbours(lower[:0], input, r)
			if len(lower) > 0 && lower[0] < g.Lowest[r] {
				return damaged("an edge joins two of its subtrees")
			}
			tails = g.AppendAncestors(tails[:0], lower, r)
			if !g.validHeads(r) || !g.hasTails(r, tails) {
				return damaged("its shortcuts are not those of the graph")
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	g.countTriangles()
	g.planWaves()
	return g, nil
}

func damaged(cause string) error { return fmt.Errorf("%w: %s", index.ErrDamaged, cause) }

func validOffsets(offsets []uint32, vertices, shortcuts int) bool {
	return len(offsets) == vertices+1 && offsets[0] == 0 && int(offsets[vertices]) == shortcuts && slices.IsSorted(offsets)
}

func (g *Graph) invertVertices() bool {
	g.Rank = slices.Repeat([]uint32{None}, g.Vertices())
	for r, v := range g.Vertex {
		if v >= uint32(len(g.Rank)) || g.Rank[v] != None {
			return false
		}
		g.Rank[v] = uint32(r)
	}
	return true
}

// readParents sets Parent and Lowest, and reports whether every subtree is a range:
// the children of a vertex follow each other without a gap, and end just before it.
func (g *Graph) readParents() bool {
	n := uint32(g.Vertices())
	g.Parent, g.Lowest = make([]uint32, n), make([]uint32, n)
	for r := range n {
		g.Parent[r], g.Lowest[r] = None, r
		if heads := g.HeadsOf(r); len(heads) > 0 {
			if heads[0] <= r || heads[0] >= n {
				return false
			}
			g.Parent[r] = heads[0]
		}
		for g.Lowest[r] > 0 && g.Parent[g.Lowest[r]-1] == r {
			g.Lowest[r] = g.Lowest[g.Lowest[r]-1]
		}
	}
	for r, parent := range g.Parent {
		if parent != None && g.Lowest[parent] > uint32(r) {
			return false
		}
	}
	return true
}

func (g *Graph) validHeads(r uint32) bool {
	heads := g.HeadsOf(r)
	for i := 1; i < len(heads); i++ {
		if heads[i] <= heads[i-1] {
			return false
		}
	}
	return true
}

// hasTails reports whether the shortcuts up to r are those from tails. The two lists
// of shortcuts have one size, so if this holds for every r, each head is vouched for.
func (g *Graph) hasTails(r uint32, tails []uint32) bool {
	stored, places := g.Below(r)
	if !slices.Equal(stored, tails) {
		return false
	}
	for i, tail := range tails {
		shortcut := int(g.First[tail]) + int(places[i])
		if shortcut >= int(g.First[tail+1]) || g.Heads[shortcut] != r || g.HeadDepths[shortcut] != g.Depth[r] {
			return false
		}
	}
	return true
}
