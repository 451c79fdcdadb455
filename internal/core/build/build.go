package build

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/geo"
	"github.com/ppsp-pipe/ppsp/internal/core/ids"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// Build turns the draft into a Graph. It uses the draft's arrays as scratch,
// so the draft must not be used again.
func (d *Draft) Build(ctx context.Context) (*layout.Graph, error) {
	n, arcs := d.Names.Count(), uint64(len(d.Tails))
	if !d.Directed {
		arcs *= 2
	}
	if n > layout.MaxVertices || arcs > layout.MaxArcs {
		return nil, fmt.Errorf("the graph has %d vertices and %d arcs; the limits are %d and %d",
			n, arcs, layout.MaxVertices, uint64(layout.MaxArcs))
	}
	d.padCoords(n)
	g := &layout.Graph{Tag: layout.NewTag(), Vertices: n, Edges: d.countEdges(), Directed: d.Directed, Origin: d.Origin}
	for _, step := range []func(*layout.Graph){d.number, d.link, d.measure} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		step(g)
	}
	g.Seal()
	completeRules(g)
	*d = Draft{}
	return g, nil
}

// countEdges relies on the two directions of an edge being added together.
func (d *Draft) countEdges() int {
	count := len(d.Tails)
	for i := 1; i < len(d.EdgeIDs); i++ {
		if d.EdgeIDs[i] == d.EdgeIDs[i-1] {
			count--
		}
	}
	return count
}

// number gives each vertex its position and index, and rewrites the draft's
// edges in indexes.
func (d *Draft) number(g *layout.Graph) {
	var slots []uint32
	g.IDs, slots = d.Names.Sorted()
	d.Names = ids.Names{}
	index, components := d.indexSlots(slots)
	g.Components.Starts = components
	g.Index, g.Position = slots, make([]uint32, len(slots))
	for p, slot := range slots {
		g.Index[p], g.Position[index[slot]] = index[slot], uint32(p)
	}
	g.Rules = d.Rules.Renumbered(index)
	g.Ways = d.Ways
	parallel.For(len(d.Tails), func(from, to int) {
		for i := from; i < to; i++ {
			d.Tails[i], d.Heads[i] = index[d.Tails[i]], index[d.Heads[i]]
		}
	})
	if dims := d.Dims; dims > 0 {
		g.Geometry = geo.Geometry{Metric: d.Metric, Dims: dims, Coords: column.Large[float64](len(slots) * dims)}
		for slot, v := range index {
			copy(g.Geometry.Point(v), d.Coords[slot*dims:])
		}
		d.Coords = nil
	}
}

// manyEdges is the size from which the memory saved by a collection is worth its time.
const manyEdges = 1 << 21

// link builds the arcs, both ways.
func (d *Draft) link(g *layout.Graph) {
	if len(d.Tails) > manyEdges {
		// The arcs can then reuse the memory that numbering is done with. Left alone, the heap would double first.
		runtime.GC()
	}
	addWeights(&g.Profile, d.Weights)
	form := g.Profile.Weights.Form()
	if !d.Directed {
		g.Out = d.rows(g.Vertices, form, d.Tails, d.Heads)
		g.In, g.Symmetric = g.Out, true
		return
	}
	var wg sync.WaitGroup
	wg.Go(func() { g.In = d.rows(g.Vertices, form, d.Heads, d.Tails) })
	g.Out = d.rows(g.Vertices, form, d.Tails, d.Heads)
	wg.Wait()
	g.DetectSymmetry()
}

func (d *Draft) measure(g *layout.Graph) {
	g.Details = d.Details
	if d.Lengths != nil {
		g.Lengths = column.Narrow(d.Lengths)
	}
	var wg sync.WaitGroup
	wg.Go(func() { calibrate(&g.Geometry, &g.Out) })
	addShape(&g.Profile, g)
	wg.Wait()
}

// rows sorts the draft's edges into rows by tail. Until a row is sorted, its
// part of Edges holds the entries' places in the draft.
func (d *Draft) rows(n int, form column.Form, tails, heads []uint32) layout.Arcs {
	offsets := column.Large[uint32](n + 2)
	for i, tail := range tails {
		offsets[tail+2]++
		if !d.Directed && heads[i] != tail {
			offsets[heads[i]+2]++
		}
	}
	for v := 2; v < len(offsets); v++ {
		offsets[v] += offsets[v-1]
	}
	m := int(offsets[n+1])
	a := layout.Arcs{Offsets: offsets[:n+1], Heads: column.Large[uint32](m + layout.Pad), Weights: form.Make(m + layout.Pad), Edges: make([]uint32, m)}
	place := func(tail, head uint32, i int) {
		at := offsets[tail+1]
		a.Heads[at], a.Edges[at] = head, uint32(i)
		offsets[tail+1]++
	}
	for i, tail := range tails {
		place(tail, heads[i], i)
		if !d.Directed && heads[i] != tail {
			place(heads[i], tail, i)
		}
	}
	parallel.For(n, func(from, to int) {
		var row []layout.Arc
		for v := from; v < to; v++ {
			row = row[:0]
			for at := offsets[v]; at < offsets[v+1]; at++ {
				i := int(a.Edges[at])
				row = append(row, layout.Arc{Weight: d.Weights[i] + 0, Head: a.Heads[at], Edge: d.edgeID(i)}) // -0 + 0 is 0.
			}
			layout.SortRow(row)
			a.Store(int(offsets[v]), row)
		}
	})
	return a
}
