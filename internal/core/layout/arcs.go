package layout

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/radix"
	"github.com/ppsp-pipe/ppsp/internal/core/topology"
)

// Pad is how many zero entries follow the last arc in Heads and Weights, so
// that the scan loop can read a fixed number of arcs at any vertex.
const Pad = 4

// Arcs is one direction of a graph, in compressed rows. The arcs of a vertex
// are sorted by weight, then head, then edge id.
type Arcs struct {
	Offsets []uint32 // the arcs of v are Offsets[v] up to Offsets[v+1]
	Heads   []uint32
	Weights column.Column
	Edges   []uint32 // edge ids, from 1; searches read them only for paths
	// Patch, if not nil, overrides the rows of some vertices.
	Patch *Patch
}

// makeArcs returns arrays of zeros for rows with the given offsets.
func makeArcs(offsets []uint32, form column.Form) Arcs {
	count := int(offsets[len(offsets)-1])
	return Arcs{
		Offsets: offsets,
		Heads:   column.Large[uint32](count + Pad),
		Weights: form.Make(count + Pad),
		Edges:   make([]uint32, count),
	}
}

// copyFrom copies the stored arcs of src from start up to end, to place at.
func (a *Arcs) copyFrom(at int, src *Arcs, start, end int) {
	copy(a.Heads[at:], src.Heads[start:end])
	copy(a.Edges[at:], src.Edges[start:end])
	column.Copy(a.Weights, at, src.Weights, start, end)
}

func (a *Arcs) rows() topology.Rows {
	return topology.Rows{Offsets: a.Offsets, Heads: a.Heads[:a.Count()], Edges: a.Edges}
}

func sameArcs(a, b *Arcs) bool {
	if !slices.Equal(a.Offsets, b.Offsets) || !slices.Equal(a.Heads, b.Heads) {
		return false
	}
	for i := range a.Count() {
		if a.Weights.At(i) != b.Weights.At(i) {
			return false
		}
	}
	return true
}

// Count returns the number of stored arcs.
func (a *Arcs) Count() int { return len(a.Edges) }

// Row is the arcs of one vertex: entries Start up to End of its arrays. A
// closed arc has an infinite weight.
type Row struct {
	Heads, Edges []uint32
	Weights      column.Column
	Start, End   int
}

func (r *Row) at(i int) Arc { return Arc{r.Weights.At(i), r.Heads[i], r.Edges[i]} }

func (r *Row) appendTo(arcs []Arc) []Arc {
	arcs = slices.Grow(arcs, r.End-r.Start)
	for i := r.Start; i < r.End; i++ {
		arcs = append(arcs, r.at(i))
	}
	return arcs
}

// closes reports whether the row has a closed arc.
func (r *Row) closes() bool { return r.End > r.Start && math.IsInf(r.Weights.At(r.End-1), 1) }

// Row returns the arcs of v, with any changes applied.
func (a *Arcs) Row(v uint32) Row {
	if row := a.Patch.Row(v); row != nil {
		return *row
	}
	return a.StoredRow(v)
}

// StoredRow returns the arcs of v in the arrays, whatever the Patch says.
func (a *Arcs) StoredRow(v uint32) Row {
	return Row{a.Heads, a.Edges, a.Weights, int(a.Offsets[v]), int(a.Offsets[v+1])}
}

// Lightest returns the edge id and the weight of the lightest arc from v to
// head. The id is 0 if there is no such arc.
func (a *Arcs) Lightest(v, head uint32) (edge uint32, weight float64) {
	row := a.Row(v)
	i := slices.Index(row.Heads[row.Start:row.End], head)
	if i < 0 {
		return 0, math.Inf(1)
	}
	return row.Edges[row.Start+i], row.Weights.At(row.Start + i)
}

// EdgeFrom returns the id of the lightest arc that a search can have taken from
// parent to v. It reads the shorter of their rows, since many paths share a hub;
// but a part holds only the row of v.
func (g *Graph) EdgeFrom(parent, v uint32, backward bool) (edge uint32) {
	onward, reverse := g.Arcs(backward), g.Arcs(!backward)
	if g.Part.Count == 0 && onward.Degree(parent) < reverse.Degree(v) {
		edge, _ = onward.Lightest(parent, v)
	} else {
		edge, _ = reverse.Lightest(v, parent)
	}
	return edge
}

// Degree returns the number of arcs of v, closed ones included.
func (a *Arcs) Degree(v uint32) uint32 { return a.Offsets[v+1] - a.Offsets[v] }

func (a *Arcs) bytes() int {
	return 4*(len(a.Offsets)+len(a.Heads)+len(a.Edges)) + column.Bytes(a.Weights)
}

// Arc is one entry of a row while the row is being sorted.
type Arc struct {
	Weight     float64
	Head, Edge uint32
}

func (a Arc) before(b Arc) bool {
	switch {
	case a.Weight != b.Weight:
		return a.Weight < b.Weight
	case a.Head != b.Head:
		return a.Head < b.Head
	}
	return a.Edge < b.Edge
}

// shortRow is the length up to which an insertion sort is the quickest.
const shortRow = 12

// SortRow puts a row in its order: by weight, then head, then edge id.
func SortRow(row []Arc) {
	if len(row) > shortRow {
		slices.SortFunc(row, func(a, b Arc) int {
			if a.before(b) {
				return -1
			}
			return 1
		})
		return
	}
	for i := 1; i < len(row); i++ {
		for j := i; j > 0 && row[j].before(row[j-1]); j-- {
			row[j], row[j-1] = row[j-1], row[j]
		}
	}
}

// Edge is one edge, with its ends by index.
type Edge struct {
	Tail, Head, ID uint32
	Weight         float64
}

func reversed(edges []Edge) []Edge {
	back := make([]Edge, len(edges))
	for i, e := range edges {
		back[i] = Edge{e.Head, e.Tail, e.ID, e.Weight}
	}
	return back
}

// byTail yields each tail of the items, in order, with its items. It leaves the list as it is.
func byTail[T any](items []T, tail func(*T) uint32) iter.Seq2[uint32, []T] {
	return func(yield func(uint32, []T) bool) {
		tails := make([]uint32, len(items))
		for i := range items {
			tails[i] = tail(&items[i])
		}
		sorted := items
		if !slices.IsSorted(tails) {
			sorted = make([]T, len(items))
			for to, from := range radix.Order(tails) {
				sorted[to] = items[from]
			}
		}
		for len(sorted) > 0 {
			v, count := tail(&sorted[0]), 1
			for count < len(sorted) && tail(&sorted[count]) == v {
				count++
			}
			if !yield(v, sorted[:count]) {
				return
			}
			sorted = sorted[count:]
		}
	}
}

func tailOf(e *Edge) uint32 { return e.Tail }

// EdgeList returns the open edges in the order of their ids. On a directed
// graph, a two-way edge gives two entries with one id.
func (g *Graph) EdgeList() []Edge {
	edges := make([]Edge, 0, min(g.Edges, g.Out.Count()))
	for v := range uint32(g.Vertices) {
		row := g.Out.Row(v)
		for i := row.Start; i < row.End; i++ {
			head, w := row.Heads[i], row.Weights.At(i)
			isTwin := !g.Directed && g.Position[v] > g.Position[head]
			if !isTwin && !math.IsInf(w, 1) {
				edges = append(edges, Edge{v, head, row.Edges[i], w})
			}
		}
	}
	slices.SortFunc(edges, func(a, b Edge) int {
		if a.ID != b.ID {
			return cmp.Compare(a.ID, b.ID)
		}
		return cmp.Compare(g.Position[a.Tail], g.Position[b.Tail])
	})
	return edges
}

// Store writes a row into the arrays, from entry at.
func (a *Arcs) Store(at int, row []Arc) {
	for i, x := range row {
		a.Heads[at+i], a.Edges[at+i] = x.Head, x.Edge
		a.Weights.Set(at+i, x.Weight)
	}
}
