package chordal

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
	"github.com/ppsp-pipe/ppsp/internal/index/hierarchy/order"
)

const (
	// rangeSize is how many vertices make one item of a parallel pass.
	rangeSize = 4096
	// usualTails is room for the shortcuts of a vertex of a road graph.
	usualTails = 3
	// tailsBetweenChecks is how far a range may overrun the memory that is allowed.
	tailsBetweenChecks = 1 << 18
)

// Contract returns the shape that results from contracting the vertices of input
// in the given sequence. It calls allow, from any goroutine, with the number of
// shortcuts so far, and gives up if that returns an error.
func Contract(ctx context.Context, input order.Graph, sequence []uint32, team pool.Team, allow func(shortcuts int64) error) (*Graph, error) {
	g := &Graph{}
	parents, err := eliminationTree(ctx, input, sequence)
	if err != nil {
		return nil, err
	}
	g.rankInPostorder(sequence, parents)
	if !g.deriveTree() {
		return nil, fmt.Errorf("%w: its hierarchy would have %d levels", index.ErrUnsuitable, g.Height)
	}
	if err := g.listTails(ctx, input, team, allow); err != nil {
		return nil, err
	}
	if err := g.listHeads(ctx); err != nil {
		return nil, err
	}
	g.countTriangles()
	g.planWaves()
	return g, nil
}

// eliminationTree returns the parent of each vertex, by index, without making the
// shortcuts (Liu, 1986). A vertex becomes the parent of the root of each tree that
// holds one of its neighbours.
func eliminationTree(ctx context.Context, input order.Graph, sequence []uint32) ([]uint32, error) {
	parents := make([]uint32, len(sequence))
	// toward holds 1 + an ancestor of each vertex, which is itself for a root, and
	// 0 until its turn comes.
	toward := make([]uint32, len(sequence))
	for part := range slices.Chunk(sequence, rangeSize) {
		for _, v := range part {
			parents[v], toward[v] = None, v+1
			for _, rows := range input {
				for _, u := range rows.Of(v) {
					for toward[u] != 0 && toward[u] != v+1 {
						next := toward[u] - 1
						toward[u] = v + 1
						if next == u {
							parents[u] = v
						}
						u = next
					}
				}
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return parents, nil
}

// rankInPostorder numbers the vertices so that a subtree is a range, with its root
// last and its largest child just before.
func (g *Graph) rankInPostorder(sequence, parents []uint32) {
	n := len(sequence)
	type subtree struct {
		below   uint32 // vertices under the root; later, the next free rank among them
		largest uint32 // the size of the largest child's subtree, until that has a rank
	}
	subtrees := make([]subtree, n)
	for _, v := range sequence {
		if parent := parents[v]; parent != None {
			size := subtrees[v].below + 1
			subtrees[parent].below += size
			subtrees[parent].largest = max(subtrees[parent].largest, size)
		}
	}
	g.Vertex, g.Rank = make([]uint32, n), make([]uint32, n)
	g.Parent, g.Lowest = make([]uint32, n), make([]uint32, n)
	var roots subtree
	for _, v := range slices.Backward(sequence) {
		size := subtrees[v].below + 1
		above, parentRank := &roots, uint32(None)
		if parent := parents[v]; parent != None {
			above, parentRank = &subtrees[parent], g.Rank[parent]
		}
		lowest := above.below
		if size == above.largest {
			lowest = parentRank - size
			above.largest = 0
		} else {
			above.below += size
		}
		r := lowest + size - 1
		subtrees[v].below = lowest
		g.Vertex[r], g.Rank[v] = v, r
		g.Parent[r], g.Lowest[r] = parentRank, lowest
	}
}

// EachRange calls work, in parallel, for ranges of ranks that cover them all.
func (g *Graph) EachRange(ctx context.Context, team pool.Team, work func(start, end uint32) error) error {
	n := g.Vertices()
	return team.Each(ctx, (n+rangeSize-1)/rangeSize, func(_, item int) error {
		return work(uint32(item*rangeSize), uint32(min((item+1)*rangeSize, n)))
	})
}

// lowerNeighbours appends the ranks of the neighbours of r in the input that are below
// it, in rising order. The tails of r are those and their ancestors below r.
func (g *Graph) lowerNeighbours(lower []uint32, input order.Graph, r uint32) []uint32 {
	for _, rows := range input {
		for _, u := range rows.Of(g.Vertex[r]) {
			if g.Rank[u] < r {
				lower = append(lower, g.Rank[u])
			}
		}
	}
	if len(lower) > 1 {
		slices.Sort(lower)
	}
	return lower
}

// listTails lists each shortcut at its head.
func (g *Graph) listTails(ctx context.Context, input order.Graph, team pool.Team, allow func(shortcuts int64) error) error {
	g.LowerFirst = make([]uint32, g.Vertices()+1)
	parts := make([][]uint32, g.Vertices()/rangeSize+1)
	var shortcuts atomic.Int64
	admit := func(count int) error {
		total := shortcuts.Add(int64(count))
		if total > math.MaxUint32 {
			return fmt.Errorf("%w: its hierarchy would have over 2^32 shortcuts", index.ErrUnsuitable)
		}
		return allow(total)
	}
	err := g.EachRange(ctx, team, func(start, end uint32) error {
		var lower []uint32
		tails, admitted := make([]uint32, 0, usualTails*(end-start)), 0
		for r := start; r < end; r++ {
			if g.Lowest[r] < r {
				lower = g.lowerNeighbours(lower[:0], input, r)
				tails = g.AppendAncestors(tails, lower, r)
			}
			g.LowerFirst[r+1] = uint32(len(tails))
			if len(tails)-admitted > tailsBetweenChecks || r+1 == end {
				if err := admit(len(tails) - admitted); err != nil {
					return err
				}
				admitted = len(tails)
			}
		}
		parts[start/rangeSize] = tails
		return nil
	})
	if err != nil {
		return err
	}
	g.Tails = column.Large[uint32](int(shortcuts.Load()))
	firsts := make([]uint32, len(parts))
	for i := 1; i < len(parts); i++ {
		firsts[i] = firsts[i-1] + uint32(len(parts[i-1]))
	}
	return g.EachRange(ctx, team, func(start, end uint32) error {
		first := firsts[start/rangeSize]
		copy(g.Tails[first:], parts[start/rangeSize])
		for r := start; r < end; r++ {
			g.LowerFirst[r+1] += first
		}
		return nil
	})
}

// listHeads lists each shortcut at its tail, given the lists at the heads.
func (g *Graph) listHeads(ctx context.Context) error {
	n := g.Vertices()
	g.First = make([]uint32, n+1)
	g.Places = column.Large[uint16](len(g.Tails))
	for i, tail := range g.Tails {
		g.Places[i] = uint16(g.First[tail+1])
		g.First[tail+1]++
	}
	for r := range n {
		g.First[r+1] += g.First[r]
	}
	g.Heads = column.Large[uint32](len(g.Tails))
	g.HeadDepths = column.Large[uint16](len(g.Tails))
	for r := range uint32(n) {
		if r%rangeSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		tails, places := g.Below(r)
		for i, tail := range tails {
			shortcut := g.First[tail] + uint32(places[i])
			g.Heads[shortcut], g.HeadDepths[shortcut] = r, g.Depth[r]
		}
	}
	return nil
}
