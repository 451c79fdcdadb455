// Package labels holds the tentative distances of a search, in pages that are
// made as the search reaches them and reused afterwards. A query therefore costs
// what it touches, whatever the size of the graph.
//
// One goroutine at a time may touch a Pool and the tables that draw on it.
// Linking pages, and reading a page's Peers, also touches the other page's table.
package labels

import (
	"math"

	"github.com/ppsp-pipe/ppsp/internal/engine/recycle"
	"github.com/ppsp-pipe/ppsp/messages"
)

// PageSize is the most vertices in a page. Vertex v is at entry uint8(v) of each
// array, an index that needs no bounds check.
const PageSize = messages.PageSize

// Label is the bits of a distance, and the flag Scanned. Without the flag,
// labels order as their distances do.
type Label = messages.Label

const (
	// Scanned is set once a vertex has been scanned at its present distance. It is
	// the sign bit, which no distance uses. Writing a better label clears it.
	Scanned Label = 1 << 63
	// Unreached is the label of a vertex that has none: the bits of +Inf.
	Unreached Label = 0x7FF << 52
)

// Of returns the label of a vertex that waits to be scanned at a distance.
func Of(distance float64) Label { return Label(math.Float64bits(distance)) }

// Watched is the value of Page.Watch that asks for meeting checks. It is above
// any count of offers, so a loop can sum watches and such a count in one word.
const Watched = 1 << 32

// Page is what one search knows of a run of vertices.
type Page struct {
	// Peers are the pages, for the same vertices, of the searches that this one is
	// paired with.
	Peers []Peer
	// Goals has, for each vertex, 1 plus the number of its first goal, or 0. It is
	// nil if the page has no goal.
	Goals *[PageSize]uint32
	// Parents is nil unless the table keeps them.
	Parents    *[PageSize]uint32
	potentials *[PageSize]float64
	// Watch is Watched if the page has peers or goals, so that a new label in it may
	// complete a path. Otherwise it is 0.
	Watch uint64
	// First is the page's first vertex.
	First uint32
	// Linked is set once the page has been given its peers.
	Linked bool
	clean  bool // the page is free, and every label is Unreached
	Labels [PageSize]Label
}

// Peer is the page of the other search of a pair.
type Peer struct {
	Page *Page
	Pair uint32
}

// Link makes two pages each other's peers.
func Link(a, b *Page, pair uint32) {
	a.Peers = append(a.Peers, Peer{b, pair})
	a.Watch = Watched
	b.Peers = append(b.Peers, Peer{a, pair})
	b.Watch = Watched
}

// DropPeer removes peer i, and puts the last one in its place.
func (p *Page) DropPeer(i int) {
	last := len(p.Peers) - 1
	p.Peers[i] = p.Peers[last]
	p.Peers[last] = Peer{}
	p.Peers = p.Peers[:last]
	if last == 0 && p.Goals == nil {
		p.Watch = 0
	}
}

// What new pages are copied from.
var (
	allUnreached = filled(Unreached)
	allUnknown   = filled(math.NaN())
)

func filled[T Label | float64](value T) (array [PageSize]T) {
	for i := range array {
		array[i] = value
	}
	return array
}

// Pool is the memory of the tables that one goroutine runs. The zero Pool is ready.
type Pool struct {
	pages      recycle.List[Page]
	numbers    recycle.List[[PageSize]uint32] // for parents and goals
	potentials recycle.List[[PageSize]float64]
}

// Bytes returns the memory that the pool's tables hold.
func (p *Pool) Bytes() int { return p.pages.Bytes() + p.numbers.Bytes() + p.potentials.Bytes() }

// Trim drops free memory until it fits in budget bytes, and returns the rest of
// the budget.
func (p *Pool) Trim(budget int) int {
	budget = p.pages.Trim(budget)
	budget = p.numbers.Trim(budget)
	return p.potentials.Trim(budget)
}

// strip takes back all that a page has besides its labels and parents.
func (p *Pool) strip(page *Page) {
	p.numbers.Put(page.Goals)
	page.Goals = nil
	p.potentials.Put(page.potentials)
	page.potentials = nil
	clear(page.Peers)
	page.Peers = page.Peers[:0]
	page.Watch = 0
}
