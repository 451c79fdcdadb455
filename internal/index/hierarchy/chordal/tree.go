package chordal

import (
	"context"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

// forest is the elimination tree, by index in the graph, before there are ranks.
type forest []subtree

type subtree struct {
	parent uint32
	// toward is an ancestor, or the vertex itself for a root.
	toward uint32
	size   uint32 // 0 until the vertex has had its turn
	// start is the lowest rank in the subtree, at first counted from that of the parent's.
	start uint32
}

// rank finds the elimination tree and numbers it in postorder.
func (g *Graph) rank(ctx context.Context, input order.Graph, stages []order.Stage, team pool.Team) error {
	n := input.Vertices()
	f := make(forest, n)
	for _, stage := range stages {
		err := team.Each(ctx, len(stage), func(_, cell int) error {
			f.grow(input, stage[cell])
			return nil
		})
		if err != nil {
			return err
		}
	}
	next := uint32(0)
	for v := range f {
		if f[v].parent == None {
			f[v].start = next
			next += f[v].size
		}
	}
	g.Vertex, g.Rank = make([]uint32, n), make([]uint32, n)
	g.Parent, g.Lowest = make([]uint32, n), make([]uint32, n)
	for _, stage := range slices.Backward(stages) {
		err := team.Each(ctx, len(stage), func(_, cell int) error {
			g.number(f, stage[cell])
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// grow adds vertices to the forest without making their shortcuts (Liu, 1986). A vertex
// becomes the parent of the root of each tree that holds one of its neighbours. Two cells
// of a stage never touch one tree, or a shortcut would join them.
func (f forest) grow(input order.Graph, sequence []uint32) {
	var children []uint32
	for _, v := range sequence {
		f[v] = subtree{parent: None, toward: v, size: 1}
		children = children[:0]
		for _, rows := range input {
			for _, u := range rows.Of(v) {
				for f[u].size != 0 && f[u].toward != v {
					next := f[u].toward
					f[u].toward = v
					if next == u {
						children = append(children, u)
					}
					u = next
				}
			}
		}
		f.adopt(v, children)
	}
}

// adopt lays out the subtrees of the children of v, with the largest last.
func (f forest) adopt(v uint32, children []uint32) {
	size := uint32(0)
	for i := range children {
		if i+1 < len(children) && f[children[i]].size > f[children[i+1]].size {
			children[i], children[i+1] = children[i+1], children[i]
		}
		child := &f[children[i]]
		child.parent, child.start = v, size
		size += child.size
	}
	f[v].size += size
}

// number ranks some vertices, after their parents.
func (g *Graph) number(f forest, sequence []uint32) {
	for i := len(sequence) - 1; i >= 0; i-- {
		v := sequence[i]
		parentRank := uint32(None)
		if parent := f[v].parent; parent != None {
			f[v].start += f[parent].start
			parentRank = f[parent].start + f[parent].size - 1
		}
		r := f[v].start + f[v].size - 1
		g.Vertex[r], g.Rank[v] = v, r
		g.Parent[r], g.Lowest[r] = parentRank, f[v].start
	}
}
