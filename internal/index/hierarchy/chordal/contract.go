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
// in the given order. It calls allow, from any goroutine, with the number of
// shortcuts so far, and gives up if that returns an error.
func Contract(ctx context.Context, input order.Graph, stages []order.Stage, team pool.Team, allow func(shortcuts int64) error) (*Graph, error) {
	g := &Graph{}
	if err := g.rank(ctx, input, stages, team); err != nil {
		return nil, err
	}
	if !g.deriveTree() {
		return nil, fmt.Errorf("%w: its hierarchy would have %d levels", index.ErrUnsuitable, g.Height)
	}
	if err := g.listTails(ctx, input, team, allow); err != nil {
		return nil, err
	}
	// These two are serial, so they run side by side.
	steps := []func(){g.placeShortcuts, g.planWaves}
	err := team.Each(ctx, len(steps), func(_, i int) error {
		steps[i]()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return g, g.listHeads(ctx, team)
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

// placeShortcuts gives each shortcut its place in the row of its tail.
func (g *Graph) placeShortcuts() {
	first, places := make([]uint32, g.Vertices()+1), column.Large[uint16](len(g.Tails))
	for i, tail := range g.Tails {
		places[i] = uint16(first[tail+1])
		first[tail+1]++
	}
	for r := range g.Vertices() {
		first[r+1] += first[r]
	}
	g.First, g.Places = first, places
	g.countTriangles()
}

// listHeads lists each shortcut at its tail.
func (g *Graph) listHeads(ctx context.Context, team pool.Team) error {
	g.Heads = column.Large[uint32](len(g.Tails))
	g.HeadDepths = column.Large[uint16](len(g.Tails))
	return g.EachRange(ctx, team, func(start, end uint32) error {
		for r := start; r < end; r++ {
			tails, places := g.Below(r)
			for i, tail := range tails {
				shortcut := g.First[tail] + uint32(places[i])
				g.Heads[shortcut], g.HeadDepths[shortcut] = r, g.Depth[r]
			}
		}
		return nil
	})
}
