package layout

import (
	"cmp"
	"slices"
	"sort"

	"github.com/ppsp-pipe/ppsp/internal/core/column"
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
// ends up as it is stored leaves the patch.
func (a Arcs) patched(changed []Edge) Arcs {
	rows := make([]patchedRow, 0, len(changed))
	var arcs []Arc
	var room sheet
	for v, edges := range byTail(changed, tailOf) {
		slices.SortFunc(edges, func(x, y Edge) int { return cmp.Compare(arcKey(x.Head, x.ID), arcKey(y.Head, y.ID)) })
		current := a.Row(v)
		arcs = current.appendTo(arcs[:0])
		for i, arc := range arcs {
			key := arcKey(arc.Head, arc.Edge)
			at := sort.Search(len(edges), func(j int) bool { return arcKey(edges[j].Head, edges[j].ID) >= key })
			if at < len(edges) && arcKey(edges[at].Head, edges[at].ID) == key {
				arcs[i].Weight = edges[at].Weight
			}
		}
		SortRow(arcs)
		if a.stores(v, arcs) {
			rows = append(rows, patchedRow{v, nil})
		} else {
			rows = append(rows, patchedRow{v, room.add(arcs)})
		}
	}
	a.Patch = a.Patch.with(rows, len(a.Offsets)-1)
	return a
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

// manyRows is how many patched rows slow searches enough to pay for new arrays:
// a sixteenth of them, and never just a handful.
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
	next.Out = g.Out.absorbed(&g.loaded.out, form)
	next.In = next.Out
	if g.Directed {
		next.In = g.In.absorbed(&g.loaded.in, form)
	}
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
