// Package peer holds what the engine is measured against: a binary-heap
// Dijkstra, which also gives the reference answers, and drivers for gonum,
// SciPy, igraph, GAP, RoutingKit and other builds of ppsp-pipe.
// It shares no search code with the engine.
//
// A vertex is named by its layout position, its number in the file. A Graph is
// immutable; every other value is for one goroutine at a time.
package peer

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Graph is a graph in compressed rows, each in the order of the file's edges.
type Graph struct {
	out, in  *rows
	directed bool
}

// rows holds one direction. Its weights are narrow where that loses nothing.
type rows struct {
	offsets, heads []uint32
	narrow         []float32
	wide           []float64
}

func (r *rows) weight(arc uint32) float64 {
	if r.narrow != nil {
		return float64(r.narrow[arc])
	}
	return r.wide[arc]
}

// shrink makes the weights narrow, if that loses nothing.
func (r *rows) shrink() {
	narrow := make([]float32, len(r.wide))
	for i, w := range r.wide {
		narrow[i] = float32(w)
		if float64(narrow[i]) != w {
			return
		}
	}
	r.narrow, r.wide = narrow, nil
}

// New copies g, with its vertices by position and its arcs by edge id.
func New(g *layout.Graph) *Graph {
	p := &Graph{out: copyRows(g, &g.Out), directed: g.Directed}
	p.in = p.out
	if !g.Symmetric {
		p.in = copyRows(g, &g.In)
	}
	return p
}

func copyRows(g *layout.Graph, arcs *layout.Arcs) *rows {
	r := &rows{offsets: make([]uint32, g.Vertices+1)}
	for p, v := range g.Index {
		row := arcs.Row(v)
		r.offsets[p+1] = r.offsets[p] + uint32(row.End-row.Start)
	}
	r.heads = make([]uint32, r.offsets[g.Vertices])
	r.wide = make([]float64, r.offsets[g.Vertices])
	parallel.For(g.Vertices, func(from, to int) {
		var order []uint64 // edge id, then arc
		for p := from; p < to; p++ {
			row := arcs.Row(g.Index[p])
			order = order[:0]
			for i := row.Start; i < row.End; i++ {
				order = append(order, uint64(row.Edges[i])<<32|uint64(i))
			}
			slices.Sort(order)
			for j, key := range order {
				i := int(uint32(key))
				arc := int(r.offsets[p]) + j
				r.heads[arc] = g.Position[row.Heads[i]]
				r.wide[arc] = row.Weights.At(i)
			}
		}
	})
	r.shrink()
	return r
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.out.offsets) - 1 }

// Heads returns the heads of the arcs that leave v. The caller must not change them.
func (g *Graph) Heads(v uint32) []uint32 { return g.out.heads[g.out.offsets[v]:g.out.offsets[v+1]] }

// Heaviest returns the greatest weight of an arc from tail to head, or 0.
func (g *Graph) Heaviest(tail, head uint32) (weight float64) {
	for arc := g.out.offsets[tail]; arc < g.out.offsets[tail+1]; arc++ {
		if g.out.heads[arc] == head {
			weight = max(weight, g.out.weight(arc))
		}
	}
	return weight
}

// Change gives a weight to every edge from Tail to Head. +Inf closes them.
type Change struct {
	Tail, Head uint32
	Weight     float64
}

// Changed returns a copy of g with the changes made in order.
func (g *Graph) Changed(changes []Change) *Graph {
	forward, backward := map[[2]uint32]float64{}, map[[2]uint32]float64{}
	if !g.directed {
		backward = forward
	}
	touched := make([]bool, g.Vertices())
	for _, c := range changes {
		forward[[2]uint32{c.Tail, c.Head}] = c.Weight
		backward[[2]uint32{c.Head, c.Tail}] = c.Weight
		touched[c.Tail], touched[c.Head] = true, true
	}
	change := func(old *rows, weights map[[2]uint32]float64) *rows {
		r := &rows{offsets: old.offsets, heads: old.heads, wide: make([]float64, len(old.heads))}
		for v := range uint32(g.Vertices()) {
			for arc := r.offsets[v]; arc < r.offsets[v+1]; arc++ {
				r.wide[arc] = old.weight(arc)
				if !touched[v] {
					continue
				}
				if w, ok := weights[[2]uint32{v, r.heads[arc]}]; ok {
					r.wide[arc] = w
				}
			}
		}
		r.shrink()
		return r
	}
	return &Graph{out: change(g.out, forward), in: change(g.in, backward), directed: g.directed}
}

// simple returns the open arcs, sorted by head, without self-loops and with the
// lightest of parallel arcs, since libraries differ over those. They are wide.
func (g *Graph) simple() *rows {
	r := &rows{offsets: make([]uint32, 1, len(g.out.offsets))}
	var row []uint32
	for v := range uint32(g.Vertices()) {
		row = row[:0]
		for arc := g.out.offsets[v]; arc < g.out.offsets[v+1]; arc++ {
			if g.out.heads[arc] != v && !math.IsInf(g.out.weight(arc), 1) {
				row = append(row, arc)
			}
		}
		slices.SortFunc(row, func(a, b uint32) int {
			return cmp.Or(cmp.Compare(g.out.heads[a], g.out.heads[b]), cmp.Compare(g.out.weight(a), g.out.weight(b)))
		})
		for _, arc := range slices.CompactFunc(row, func(a, b uint32) bool { return g.out.heads[a] == g.out.heads[b] }) {
			r.heads = append(r.heads, g.out.heads[arc])
			r.wide = append(r.wide, g.out.weight(arc))
		}
		r.offsets = append(r.offsets, uint32(len(r.heads)))
	}
	return r
}
