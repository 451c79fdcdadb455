package gen

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/core/build"
)

// Hard is a connected graph that is awkward for searching in rounds, above all
// from the vertex with id 1. It has no coordinates.
type Hard struct {
	Name string
	// Make returns the graph with about so many vertices, at least 4.
	Make func(vertices int, seed uint64) *build.Draft
}

// HardGraphs returns every kind of Hard graph.
func HardGraphs() []Hard {
	return []Hard{
		{"path", pathGraph},
		{"star", starGraph},
		{"zero weights", func(n int, _ uint64) *build.Draft { return evenGrid("zero weights", n, 0) }},
		{"equal weights", func(n int, _ uint64) *build.Draft { return evenGrid("equal weights", n, 1) }},
		{"one huge weight", bridgedGrids},
		{"quadratic for Bellman-Ford", shortcutPath},
	}
}

// pathGraph has a frontier of one vertex. Its weights are from 1 to 1000.
func pathGraph(n int, seed uint64) *build.Draft {
	d := newDraft("path", n)
	r := newRandom(seed, 0)
	for v := range uint32(n - 1) {
		d.Add(v, v+1, float64(1+r.below(1000)))
	}
	return d
}

// starGraph has every edge at its last vertex. Its weights are from 1 to 1000.
func starGraph(leaves int, seed uint64) *build.Draft {
	d := newDraft("star", leaves+1)
	r := newRandom(seed, 0)
	for v := range uint32(leaves) {
		d.Add(v, uint32(leaves), float64(1+r.below(1000)))
	}
	return d
}

// evenGrid is a square grid with one weight, so that keys tie.
func evenGrid(kind string, n int, weight float64) *build.Draft {
	side := uint32(math.Sqrt(float64(n)))
	d := newDraft(kind, int(side*side))
	addGrid(d, 0, side, weight)
	return d
}

// bridgedGrids is two grids of ones. The one edge between them weighs 1e15.
func bridgedGrids(n int, _ uint64) *build.Draft {
	side := uint32(math.Sqrt(float64(n / 2)))
	half := side * side
	d := newDraft("one huge weight", int(2*half))
	addGrid(d, 0, side, 1)
	d.Add(half-1, half, 1e15)
	addGrid(d, half, side, 1)
	return d
}

func addGrid(d *build.Draft, first, side uint32, weight float64) {
	for v := range side * side {
		if (v+1)%side != 0 {
			d.Add(first+v, first+v+1, weight)
		}
		if v+side < side*side {
			d.Add(first+v, first+v+side, weight)
		}
	}
}

// shortcutPath is a path of ones, and an edge of weight 2k from its start to the
// vertex k steps along. Each further hop that is allowed takes 1 off the label
// of every vertex not yet final, so Bellman-Ford lowers about n²/2 labels.
func shortcutPath(n int, _ uint64) *build.Draft {
	d := newDraft("quadratic for Bellman-Ford", n)
	for v := uint32(1); v < uint32(n); v++ {
		d.Add(v-1, v, 1)
		if v > 1 {
			d.Add(0, v, 2*float64(v))
		}
	}
	return d
}
