package layout

import (
	"math"
	"slices"
	"sort"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
	"github.com/ppsp-pipe/ppsp/internal/core/parallel"
)

// blockBits makes a block of a Patch 4,096 vertices. A change copies the list of
// blocks and one block's rows, and this size keeps both to a few kilobytes.
const (
	blockBits = 12
	blockSize = 1 << blockBits
)

// Patch holds the rows that differ from the stored arcs. It never changes, and
// shares with the patch that it was made from every block that is the same, so a
// new change costs nothing for the earlier ones. An empty Patch is nil.
type Patch struct {
	blocks []*block // by vertex >> blockBits
	count  int      // rows
	open   int      // rows without a closed arc
}

type block struct {
	marks [blockSize / 64]uint64 // a bit for each vertex with a row
	rows  []patchedRow           // by vertex
}

type patchedRow struct {
	vertex uint32
	row    *Row
}

var emptyBlock = new(block)

// Has reports whether v has a changed row.
func (p *Patch) Has(v uint32) bool {
	return p.blocks[v>>blockBits].marks[v%blockSize/64]>>(v%64)&1 != 0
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
func rank(rows []patchedRow, v uint32) int {
	return sort.Search(len(rows), func(i int) bool { return rows[i].vertex >= v })
}

// with returns a patch in which the given rows, sorted by vertex, take the place
// of any that p has for the same vertices. A nil row leaves its vertex with none.
func (p *Patch) with(rows []patchedRow, vertices int) *Patch {
	if len(rows) == 0 {
		return p
	}
	next := new(Patch)
	if p == nil {
		next.blocks = slices.Repeat([]*block{emptyBlock}, vertices>>blockBits+1)
	} else {
		*next = *p
		next.blocks = slices.Clone(p.blocks)
	}
	for len(rows) > 0 {
		number := rows[0].vertex >> blockBits
		count := rank(rows, (number+1)<<blockBits)
		next.blocks[number] = next.merge(next.blocks[number], rows[:count])
		rows = rows[count:]
	}
	if next.count == 0 {
		return nil
	}
	return next
}

// merge returns a copy of a block with the rows put in, and keeps p's counts.
func (p *Patch) merge(old *block, rows []patchedRow) *block {
	next := &block{old.marks, make([]patchedRow, 0, len(old.rows)+len(rows))}
	rest := old.rows
	for _, x := range rows {
		below := rank(rest, x.vertex)
		next.rows = append(next.rows, rest[:below]...)
		rest = rest[below:]
		word, bit := &next.marks[x.vertex%blockSize/64], uint64(1)<<(x.vertex%64)
		if *word&bit != 0 {
			*word &^= bit
			p.tally(rest[0].row, -1)
			rest = rest[1:]
		}
		if x.row != nil {
			*word |= bit
			p.tally(x.row, +1)
			next.rows = append(next.rows, x)
		}
	}
	next.rows = append(next.rows, rest...)
	return next
}

func (p *Patch) tally(row *Row, change int) {
	p.count += change
	if !row.closes() {
		p.open += change
	}
}

// patched returns the arcs with the weights of the given ones changed. A row that
// ends up as it is stored leaves the patch. With inPlace, no other version has the
// arrays yet, and they take each row that has no closed arc.
func (a Arcs) patched(changed []Edge, inPlace bool) Arcs {
	var rows []patchedRow
	if !inPlace {
		rows = make([]patchedRow, 0, len(changed))
	}
	var arcs []Arc
	var room sheet
	for v, edges := range byTail(changed, tailOf) {
		current := a.Row(v)
		arcs = current.appendTo(arcs[:0])
		setWeights(arcs, edges)
		SortRow(arcs)
		stored := inPlace && !math.IsInf(arcs[len(arcs)-1].Weight, 1)
		if stored {
			a.Store(int(a.Offsets[v]), arcs)
		}
		switch {
		case !stored && !a.stores(v, arcs):
			rows = append(rows, patchedRow{v, room.add(arcs, len(changed)-len(rows))})
		case a.Patch != nil && a.Patch.Has(v):
			rows = append(rows, patchedRow{v, nil})
		}
	}
	a.Patch = a.Patch.with(rows, len(a.Offsets)-1)
	return a
}

// setWeights gives the arcs of one row the weights of the edges that match them.
func setWeights(arcs []Arc, edges []Edge) {
	if len(edges) <= shortRow {
		for i := range arcs {
			for _, e := range edges {
				if e.Head == arcs[i].Head && e.ID == arcs[i].Edge {
					arcs[i].Weight = e.Weight
				}
			}
		}
		return
	}
	weights := make(map[uint64]float64, len(edges))
	for _, e := range edges {
		weights[arcKey(e.Head, e.ID)] = e.Weight
	}
	for i, arc := range arcs {
		if weight, ok := weights[arcKey(arc.Head, arc.Edge)]; ok {
			arcs[i].Weight = weight
		}
	}
}

// arcKey tells an arc from the others in its row, whatever their weights.
func arcKey(head, edge uint32) uint64 { return uint64(head)<<32 | uint64(edge) }

// stores reports whether the arrays hold exactly these arcs for v.
func (a *Arcs) stores(v uint32, arcs []Arc) bool {
	stored := a.StoredRow(v)
	for i, arc := range arcs {
		if stored.at(stored.Start+i) != arc {
			return false
		}
	}
	return true
}

// sheetRows is how many rows share their memory. One row that stays in use keeps
// its whole sheet alive, so a sheet is small.
const sheetRows = 16

// usualDegree is the arcs for which a sheet has room in each of its rows.
const usualDegree = 4

// sheet is the memory that patched rows are being written to.
type sheet struct {
	Arcs
	used int
	rows []Row
}

// add returns a row with the arcs. At most so many rows are still to come, this one included.
func (s *sheet) add(arcs []Arc, toCome int) *Row {
	if len(s.rows) == cap(s.rows) || s.used+len(arcs) > len(s.Heads) {
		rows := min(toCome, sheetRows)
		size := usualDegree * rows
		if len(arcs) > size {
			rows, size = 1, len(arcs)
		}
		numbers := make([]uint32, 2*size)
		s.Arcs = Arcs{Heads: numbers[:size:size], Edges: numbers[size:], Weights: make(column.Values[float64], size)}
		s.used, s.rows = 0, make([]Row, 0, rows)
	}
	s.Store(s.used, arcs)
	s.rows = append(s.rows, Row{s.Heads, s.Edges, s.Weights, s.used, s.used + len(arcs)})
	s.used += len(arcs)
	return &s.rows[len(s.rows)-1]
}

// manyRows is how many patched rows slow searches enough to pay for new arrays:
// a sixteenth of them, and never just a handful.
func (g *Graph) manyRows() int { return g.Vertices/16 + 64 }

// openRows returns how many patched rows new arrays could take, in the direction that has more.
func (g *Graph) openRows() int {
	most := 0
	for _, p := range [...]*Patch{g.Out.Patch, g.In.Patch} {
		if p != nil {
			most = max(most, p.open)
		}
	}
	return most
}

// Compacted returns the same version of the graph, with its patched rows moved
// into new arrays if they are many. Both directions get new arrays or neither
// does, since a search takes their weights to have one form.
func (g *Graph) Compacted() *Graph {
	if g.openRows() <= g.manyRows() {
		return g
	}
	next, form := *g, g.Profile.Weights.Form()
	if !g.Directed {
		next.Out = g.Out.absorbed(&g.loaded.out, form)
		next.In = next.Out
		return &next
	}
	parallel.Do(true,
		func() { next.Out = g.Out.absorbed(&g.loaded.out, form) },
		func() { next.In = g.In.absorbed(&g.loaded.in, form) })
	return &next
}

// absorbed returns copies of the arrays that include the patched rows. No narrow
// form can hold the weight of a closed arc, so a row with one stays in the patch,
// and the arrays get that row as it was loaded.
func (a *Arcs) absorbed(loaded *Arcs, form column.Form) Arcs {
	next := makeArcs(a.Offsets, form)
	next.copyFrom(0, a, 0, a.Count())
	if a.Patch == nil {
		return next
	}
	var closed []patchedRow
	var arcs []Arc
	for _, b := range a.Patch.blocks {
		for _, x := range b.rows {
			row := *x.row
			if row.closes() {
				closed = append(closed, x)
				row = loaded.StoredRow(x.vertex)
			}
			arcs = row.appendTo(arcs[:0])
			next.Store(int(a.Offsets[x.vertex]), arcs)
		}
	}
	next.Patch = next.Patch.with(closed, len(a.Offsets)-1)
	return next
}
