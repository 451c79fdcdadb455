package build

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/ids"
)

// Sizes of the nested balls of clusterOrder: a shard's block, a page of
// labels, and a few cache lines.
const (
	largeBall  = 4096
	mediumBall = 256
	smallBall  = 16
)

// clusterOrder orders the vertices of a graph without coordinates. It tiles
// the graph with breadth-first balls, then tiles each ball with smaller ones.
// A single breadth-first order would not do: its blocks are thin rings, with
// most arcs leaving them.
func clusterOrder(degrees, tails, heads []uint32) []uint32 {
	n := len(degrees)
	t := tiler{offsets: make([]int, n+2), neighbours: make([]uint32, 2*len(tails)), state: make([]uint8, n)}
	for v, degree := range degrees {
		t.offsets[v+2] = t.offsets[v+1] + int(degree)
	}
	for i, tail := range tails {
		head := heads[i]
		t.neighbours[t.offsets[tail+1]] = head
		t.offsets[tail+1]++
		t.neighbours[t.offsets[head+1]] = tail
		t.offsets[head+1]++
	}
	order := ids.Identity(n)
	t.tile(order, largeBall)
	for large := range slices.Chunk(order, largeBall) {
		t.tile(large, mediumBall)
		for medium := range slices.Chunk(large, mediumBall) {
			t.tile(medium, smallBall)
		}
	}
	return order
}

// States of a vertex while a region is tiled.
const (
	placed uint8 = iota // also every vertex outside the region
	waiting
	seeded // waiting, and next to a finished ball
)

type tiler struct {
	offsets    []int
	neighbours []uint32
	state      []uint8
	tiled      []uint32
	seeds      []uint32
}

// tile reorders region into runs of size vertices that each grow from a seed.
// Seeds come from the rims of earlier balls, oldest first, so balls pack.
func (t *tiler) tile(region []uint32, size int) {
	for _, v := range region {
		t.state[v] = waiting
	}
	t.tiled, t.seeds = t.tiled[:0], t.seeds[:0]
	for seed, unseen := 0, 0; len(t.tiled) < len(region); {
		var v uint32
		if seed < len(t.seeds) {
			v = t.seeds[seed]
			seed++
		} else {
			v = region[unseen]
			unseen++
		}
		if t.state[v] != placed {
			t.grow(v, (len(t.tiled)/size+1)*size)
		}
	}
	copy(region, t.tiled)
}

// grow places the vertices around seed until end are placed or none is left.
func (t *tiler) grow(seed uint32, end int) {
	next := len(t.tiled)
	t.place(seed)
	for ; next < len(t.tiled); next++ {
		v := t.tiled[next]
		for _, u := range t.neighbours[t.offsets[v]:t.offsets[v+1]] {
			switch {
			case t.state[u] == placed:
			case len(t.tiled) < end:
				t.place(u)
			case t.state[u] == waiting:
				t.state[u] = seeded
				t.seeds = append(t.seeds, u)
			}
		}
	}
}

func (t *tiler) place(v uint32) {
	t.state[v] = placed
	t.tiled = append(t.tiled, v)
}
