package layout

import (
	"iter"
	"maps"
	"slices"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
)

// editor collects changed rows of one direction.
type editor struct {
	arcs    *Arcs
	rows    map[uint32][]Arc // sorted by head while they are edited
	lowered bool
	spare   []Arc   // room for further rows
	warmed  float64 // a sum that keeps the loads of warm from being compiled away
}

// newEditor returns an editor with room for about so many rows.
func newEditor(a *Arcs, rows int) *editor {
	return &editor{arcs: a, rows: make(map[uint32][]Arc, rows)}
}

// warm brings the stored rows of the vertices into the cache, with loads that do
// not wait for each other. It overwrites the list.
func (e *editor) warm(vertices []uint32) {
	a := e.arcs
	for i, v := range vertices {
		vertices[i] = a.Offsets[v]
	}
	for _, at := range vertices {
		if int(at) < a.Count() {
			e.warmed += float64(a.Heads[at]^a.Edges[at]) + a.Weights.At(int(at))
		}
	}
}

func byHead(a, b Arc) int { return int(int64(a.Head) - int64(b.Head)) }

func (e *editor) row(v uint32) []Arc {
	arcs, ok := e.rows[v]
	if !ok {
		row := e.arcs.Row(v)
		n := row.End - row.Start
		if n > len(e.spare) {
			e.spare = make([]Arc, max(n, sheetArcs))
		}
		arcs, e.spare = row.appendTo(e.spare[:0:n]), e.spare[n:]
		slices.SortFunc(arcs, byHead)
		e.rows[v] = arcs
	}
	return arcs
}

func (r Row) appendTo(arcs []Arc) []Arc {
	arcs = slices.Grow(arcs, r.End-r.Start)
	for i := r.Start; i < r.End; i++ {
		arcs = append(arcs, Arc{r.Weights.At(i), r.Heads[i], r.Edges[i]})
	}
	return arcs
}

// neighbours yields each head in the row of v once.
func (e *editor) neighbours(v uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		row := e.row(v)
		for i, x := range row {
			if (i == 0 || x.Head != row[i-1].Head) && !yield(x.Head) {
				return
			}
		}
	}
}

// arcsTo returns the part of the row of v that leads to head.
func (e *editor) arcsTo(v, head uint32) []Arc {
	row := e.row(v)
	start, _ := slices.BinarySearchFunc(row, Arc{Head: head}, byHead)
	end := start
	for end < len(row) && row[end].Head == head {
		end++
	}
	return row[start:end]
}

func (e *editor) set(v, head, edge uint32, weight float64) (found bool) {
	row := e.arcsTo(v, head)
	for i := range row {
		if edge == 0 || row[i].Edge == edge {
			e.lowered = e.lowered || weight < row[i].Weight
			row[i].Weight, found = weight+0, true
		}
	}
	return found
}

// finish returns the arcs with the edited rows patched in.
func (e *editor) finish() Arcs {
	a := *e.arcs
	rows := make([]patched, 0, len(e.rows))
	vertices := slices.AppendSeq(make([]uint32, 0, len(e.rows)), maps.Keys(e.rows))
	slices.Sort(vertices)
	var current sheet
	for _, v := range vertices {
		arcs := e.rows[v]
		SortRow(arcs)
		rows = append(rows, patched{v, current.add(arcs)})
	}
	a.Patch = a.Patch.with(rows, len(a.Offsets)-1)
	return a
}

// sheetArcs is how many arcs of short rows share their arrays. One row that
// stays in use keeps its whole sheet alive, so a sheet is small.
const sheetArcs = 64

// sheet is the arrays that patched rows are being written to.
type sheet struct {
	Arcs
	used int
}

func (s *sheet) add(arcs []Arc) *Row {
	if s.Weights == nil || s.used+len(arcs) > len(s.Heads) {
		n := max(len(arcs), sheetArcs)
		*s = sheet{Arcs: Arcs{Heads: make([]uint32, n), Edges: make([]uint32, n), Weights: make(column.Values[float64], n)}}
	}
	s.Store(s.used, arcs)
	s.used += len(arcs)
	return &Row{s.Heads, s.Edges, s.Weights, s.used - len(arcs), s.used}
}
