package layout

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// blockBits makes a block of a Patch 4,096 vertices.
const blockBits = 12

// Patch holds the rows that differ from the stored arcs. It never changes, and
// shares with the patch that it was made from every block that is the same, so a
// new change costs nothing for the earlier ones.
type Patch struct {
	blocks []*block // by vertex >> blockBits
	open   int      // rows without a closed arc
}

type block struct {
	marks [1 << blockBits / 64]uint64 // a bit for each vertex with a row
	rows  []patched                   // by vertex
}

type patched struct {
	vertex uint32
	row    *Row
}

var unchanged = new(block)

// Has reports whether v has a changed row.
func (p *Patch) Has(v uint32) bool {
	return p.blocks[v>>blockBits].marks[v%(1<<blockBits)/64]>>(v%64)&1 != 0
}

// Row returns the changed row of v, or nil. A nil Patch has none.
func (p *Patch) Row(v uint32) *Row {
	if p == nil || !p.Has(v) {
		return nil
	}
	rows := p.blocks[v>>blockBits].rows
	return rows[rank(rows, v)].row
}

// rank returns how many of the rows are of vertices below v.
func rank(rows []patched, v uint32) int {
	i, _ := slices.BinarySearchFunc(rows, v, func(x patched, v uint32) int { return int(int64(x.vertex) - int64(v)) })
	return i
}

// with returns a patch in which the given rows, sorted by vertex, take the place
// of any that p has for the same vertices. p may be nil.
func (p *Patch) with(rows []patched, vertices int) *Patch {
	if len(rows) == 0 {
		return p
	}
	next := new(Patch)
	if p == nil {
		next.blocks = slices.Repeat([]*block{unchanged}, vertices>>blockBits+1)
	} else {
		next.blocks, next.open = slices.Clone(p.blocks), p.open
	}
	for len(rows) > 0 {
		number := rows[0].vertex >> blockBits
		count := rank(rows, (number+1)<<blockBits)
		old := next.blocks[number].rows
		b := &block{next.blocks[number].marks, make([]patched, 0, len(old)+count)}
		for _, x := range rows[:count] {
			below := rank(old, x.vertex)
			b.rows, old = append(append(b.rows, old[:below]...), x), old[below:]
			if len(old) > 0 && old[0].vertex == x.vertex {
				if !old[0].row.closes() {
					next.open--
				}
				old = old[1:]
			}
			if b.marks[x.vertex%(1<<blockBits)/64] |= 1 << (x.vertex % 64); !x.row.closes() {
				next.open++
			}
		}
		b.rows = append(b.rows, old...)
		next.blocks[number], rows = b, rows[count:]
	}
	return next
}

// closes reports whether the row has a closed arc.
func (r *Row) closes() bool { return r.End > r.Start && math.IsInf(r.Weights.At(r.End-1), 1) }

// manyRows is how many patched rows slow searches enough to pay for new arrays.
func (g *Graph) manyRows() int { return g.Vertices/16 + 64 }

// Compacted returns the same version of the graph, with its patched rows moved
// into new arrays if they are many. Both directions get new arrays or neither
// does, since a search takes their weights to have one form.
func (g *Graph) Compacted() *Graph {
	many := func(p *Patch) bool { return p != nil && p.open > g.manyRows() }
	if !many(g.Out.Patch) && !many(g.In.Patch) {
		return g
	}
	next, form := *g, g.Profile.Weights.Form()
	next.Out = g.Out.absorbed(form)
	if next.In = next.Out; g.Directed {
		next.In = g.In.absorbed(form)
	}
	return &next
}

// absorbed returns copies of the arrays that include the patched rows. A row with
// a closed arc stays in the patch, as no narrow form can hold its weight.
func (a *Arcs) absorbed(form column.Form) Arcs {
	next := Arcs{Offsets: a.Offsets, Heads: column.Large[uint32](len(a.Heads)), Edges: slices.Clone(a.Edges), Weights: form.Make(len(a.Heads))}
	copy(next.Heads, a.Heads)
	parallel.For(a.Count(), func(from, to int) {
		for i := from; i < to; i++ {
			next.Weights.Set(i, a.Weights.At(i))
		}
	})
	if a.Patch == nil {
		return next
	}
	var closed []patched
	var arcs []Arc
	for _, b := range a.Patch.blocks {
		for _, x := range b.rows {
			if x.row.closes() {
				closed = append(closed, x)
				continue
			}
			arcs = x.row.appendTo(arcs[:0])
			next.Store(int(a.Offsets[x.vertex]), arcs)
		}
	}
	next.Patch = next.Patch.with(closed, len(a.Offsets)-1)
	return next
}
