package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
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

// Count returns the number of stored arcs.
func (a *Arcs) Count() int { return len(a.Edges) }

// Row is the arcs of one vertex: entries Start up to End of its arrays. A
// closed arc has an infinite weight.
type Row struct {
	Heads, Edges []uint32
	Weights      column.Column
	Start, End   int
}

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
	return a.Weight < b.Weight || a.Weight == b.Weight && (a.Head < b.Head || a.Head == b.Head && a.Edge < b.Edge)
}

// SortRow puts a row in its order: by weight, then head, then edge id.
func SortRow(row []Arc) {
	if len(row) > 12 {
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

// EdgeList returns the open edges in the order of their ids. On a directed
// graph, a two-way edge gives two entries with one id.
func (g *Graph) EdgeList() []Edge {
	edges := make([]Edge, 0, g.Edges)
	for v := range uint32(g.Vertices) {
		row := g.Out.Row(v)
		for i := row.Start; i < row.End; i++ {
			head, w := row.Heads[i], row.Weights.At(i)
			if (g.Directed || g.Position[v] <= g.Position[head]) && !math.IsInf(w, 1) {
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
