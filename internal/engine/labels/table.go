package labels

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/messages"
)

// Clearing a table makes its pages fit for reuse in one of two ways: each is wiped
// when it is next opened, or the labels that were written are reset one by one.
// Among hubs nearly every write is to a page of its own, and resetting makes a
// pair on RMAT about 1.5 times as fast.
const (
	// maxWrites is the most writes that a table remembers.
	maxWrites = 1 << 13
	// writesPerWipe is how many labels can be reset in the time that it takes to
	// wipe a page.
	writesPerWipe = 16
)

// Table is the labels of one search, in one shard.
type Table struct {
	pages       []*Page // by vertex >> pageBits; nil until opened
	pageBits    uint8
	keepParents bool
	vertices    int
	opened      []*Page
	writes      []uint32 // the vertices whose labels were written, up to maxWrites
	pool        *Pool
}

// Start readies an empty table for a graph. A page will hold 1<<pageBits
// vertices, which is at most PageSize.
func (t *Table) Start(pool *Pool, vertices int, pageBits uint8, keepParents bool) {
	count := vertices>>pageBits + 1
	t.pages = slices.Grow(t.pages[:0], count)[:count]
	t.pageBits = pageBits
	t.keepParents = keepParents
	t.vertices = vertices
	t.pool = pool
}

// Index finds a vertex's page. A loop that holds a copy keeps it in registers.
type Index struct {
	pages    []*Page
	pageBits uint8
}

// Index returns an index that stays valid until the table is started again.
func (t *Table) Index() Index { return Index{t.pages, t.pageBits} }

// Page returns the page of v, or nil if it has not been opened. The mask changes
// nothing, but spares a test for a shift that is too long.
func (x Index) Page(v uint32) *Page { return x.pages[v>>(x.pageBits&31)] }

// Page returns the page of v, or nil if it has not been opened.
func (t *Table) Page(v uint32) *Page { return t.Index().Page(v) }

// PageLen returns the number of vertices that a page covers.
func (t *Table) PageLen() uint32 { return 1 << t.pageBits }

// Opened returns the table's pages, oldest first.
func (t *Table) Opened() []*Page { return t.opened }

// Distance returns the distance in the label of v, or +Inf if it has none.
func (t *Table) Distance(v uint32) float64 {
	if p := t.Page(v); p != nil {
		return p.Labels[uint8(v)].Distance()
	}
	return math.Inf(1)
}

// CopyDistances fills distances with those of the vertices from first on, which
// must all be in one page.
func (t *Table) CopyDistances(distances []float64, first uint32) {
	labels := &allUnreached
	if p := t.Page(first); p != nil {
		labels = &p.Labels
	}
	for i := range distances {
		distances[i] = labels[uint8(first+uint32(i))].Distance()
	}
}

// Open makes the page of v, which must have none, with every label Unreached.
func (t *Table) Open(v uint32) *Page {
	p := t.pool.pages.Get()
	if !p.clean {
		copy(p.Labels[:], allUnreached[:])
	}
	p.clean = false
	p.Linked = false
	p.First = v >> t.pageBits << t.pageBits
	if t.keepParents {
		p.Parents = t.pool.numbers.Get()
	}
	t.pages[v>>t.pageBits] = p
	t.opened = append(t.opened, p)
	return p
}

// Wrote records the parents of labels that the caller has just written into their
// pages. Every write must be recorded, or Clear may leave it for the next search.
func (t *Table) Wrote(written []messages.Relaxation) {
	if len(t.writes) < maxWrites {
		for i := range written {
			t.writes = append(t.writes, written[i].Vertex)
		}
	}
	if t.keepParents {
		index := t.Index()
		for _, r := range written {
			index.Page(r.Vertex).Parents[uint8(r.Vertex)] = r.Parent
		}
	}
}

// Write gives v, whose page is p, a label and a parent. It needs no call of Wrote.
func (t *Table) Write(p *Page, v, parent uint32, distance float64) {
	p.Labels[uint8(v)] = Of(distance)
	if p.Parents != nil {
		p.Parents[uint8(v)] = parent
	}
	if len(t.writes) < maxWrites {
		t.writes = append(t.writes, v)
	}
}

// MarkGoal notes the number of the first goal at v, whose page must be open.
func (t *Table) MarkGoal(v uint32, goal int) {
	p := t.Page(v)
	if p.Goals == nil {
		p.Goals = t.pool.numbers.Get()
		clear(p.Goals[:])
		p.Watch = Watched
	}
	p.Goals[uint8(v)] = uint32(goal) + 1
}

// Potential returns the place for the potential of v, whose page must be open. It
// holds NaN until the caller writes to it.
func (t *Table) Potential(v uint32) *float64 {
	p := t.Page(v)
	if p.potentials == nil {
		p.potentials = t.pool.potentials.Get()
		*p.potentials = allUnknown
	}
	return &p.potentials[uint8(v)]
}

// Export appends the table's pages to a list, as those of the given search, and
// leaves the table empty. The pages are given away, not copied or reused.
func (t *Table) Export(list []messages.Page, search uint32) []messages.Page {
	for _, p := range t.opened {
		list = append(list, messages.Page{
			Search:  search,
			First:   p.First,
			Count:   min(t.PageLen(), uint32(t.vertices)-p.First),
			Labels:  &p.Labels,
			Parents: p.Parents,
		})
		t.pool.strip(p)
		t.pool.numbers.Disown(p.Parents)
		t.pool.pages.Disown(p)
	}
	t.forgetPages()
	return list
}

// Clear empties the table, and returns its pages to the pool.
func (t *Table) Clear() {
	reset := len(t.writes) < min(maxWrites, writesPerWipe*len(t.opened))
	if reset {
		for _, v := range t.writes {
			t.Page(v).Labels[uint8(v)] = Unreached
		}
	}
	for _, p := range t.opened {
		p.clean = reset
		t.pool.strip(p)
		t.pool.numbers.Put(p.Parents)
		p.Parents = nil
		t.pool.pages.Put(p)
	}
	t.forgetPages()
}

func (t *Table) forgetPages() {
	for _, p := range t.opened {
		t.pages[p.First>>t.pageBits] = nil
	}
	clear(t.opened)
	t.opened = t.opened[:0]
	t.writes = t.writes[:0]
}
