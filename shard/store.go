package shard

import (
	"math"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/messages"
)

// page is one search's state for a run of vertices. Vertex v is at entry
// uint8(v). Pages are made as a search reaches them, so a query costs what it
// touches.
type page struct {
	peers []peer
	// goals holds, for each vertex that has goals, 1 + the place of its first in the task.
	goals      *[messages.PageSize]uint32
	parents    *[messages.PageSize]uint32
	potentials *[messages.PageSize]float64 // NaN until computed
	watched    uint64                      // the constant watched if it has peers or goals, or 0
	first      uint32                      // its first vertex
	linked     bool
	clean      bool // it is free, and every label is unreached
	labels     [messages.PageSize]messages.Label
}

// watched is above any count of offers, so that relax can add up the two in one
// register.
const watched = 1 << 32

// peer is the page, for the same vertices, of the other search of an open pair.
type peer struct {
	page *page
	pair uint32
}

// The contents of new pages.
var (
	unreached = filled(math.Float64bits(inf))
	unknown   = filled(math.NaN())
)

func filled[T uint64 | float64](x T) (a [messages.PageSize]T) {
	for i := range a {
		a[i] = x
	}
	return a
}

// store recycles a shard's memory, last freed first, so that a warm query
// allocates nothing and finds its pages in cache.
type store struct {
	used     int // bytes of pages handed out
	queued   int // bytes of chunks
	searches []*search
	pages    freeList[page]
	numbers  freeList[[messages.PageSize]uint32]
	reals    freeList[[messages.PageSize]float64]
	chunks   freeList[chunk]
}

// held returns the bytes of search state. Chunks that are being filled are left
// out: like the lane's buffers, they do not grow with the search.
func (st *store) held(searches int) int {
	return st.used + max(st.queued-searches*2*nearBuckets*int(unsafe.Sizeof(chunk{})), 0)
}

type freeList[T any] []*T

// get returns a T with any contents, and counts its bytes as used.
func (f *freeList[T]) get(used *int) (x *T) {
	*used += int(unsafe.Sizeof(*x))
	last := len(*f) - 1
	if last < 0 {
		return new(T)
	}
	x, (*f)[last], *f = (*f)[last], nil, (*f)[:last]
	return x
}

func (f *freeList[T]) put(x *T, used *int) {
	if x != nil {
		*used -= int(unsafe.Sizeof(*x))
		*f = append(*f, x)
	}
}

// trim keeps at most the given bytes, and returns how many are to spare.
func (f *freeList[T]) trim(bytes int) int {
	var x *T
	size := int(unsafe.Sizeof(*x))
	if keep := bytes / size; keep < len(*f) {
		clear((*f)[keep:])
		*f = (*f)[:keep]
	}
	return bytes - size*len(*f)
}

func (st *store) trim(bytes int) int {
	return st.reals.trim(st.numbers.trim(st.pages.trim(st.chunks.trim(bytes))))
}

func (st *store) newSearch(p *Partition) *search {
	last := len(st.searches) - 1
	if last < 0 {
		return &search{pageBits: p.pageBits, queue: queue{store: st}}
	}
	q := st.searches[last]
	st.searches = st.searches[:last]
	return q
}

// maxWritten is the most label writes that a search remembers. Undoing so few is
// cheaper than wiping their pages, above all among hubs, where each write is to
// a page of its own.
const maxWritten = 1 << 13

func (s *lane) freeSearch(q *search) {
	st, undo := &s.store, len(q.written) < min(maxWritten, 16*len(q.touched))
	for i := 0; undo && i < len(q.written); i++ {
		v := q.written[i]
		q.page(v).labels[uint8(v)] = unreached[0]
	}
	for _, slot := range q.touched {
		p := q.pages[slot]
		q.pages[slot], p.clean = nil, undo
		st.numbers.put(p.goals, &st.used)
		st.numbers.put(p.parents, &st.used)
		st.reals.put(p.potentials, &st.used)
		clear(p.peers)
		p.peers, p.goals, p.parents, p.potentials, p.watched = p.peers[:0], nil, nil, nil, 0
		st.pages.put(p, &st.used)
	}
	q.touched, q.written, q.unchecked, q.arcs, q.reverse = q.touched[:0], q.written[:0], q.unchecked[:0], nil, nil
	q.queue.empty(nil)
	q.potential.Clear()
	st.searches = append(st.searches, q)
}

func (st *store) freeChunk(entries []entry) {
	if entries != nil {
		st.chunks.put((*chunk)(entries[:chunkSize]), &st.queued)
	}
}

// openPage makes the page of v.
func (s *lane) openPage(q *search, v uint32) *page {
	st, slot := &s.store, v>>q.pageBits
	p := st.pages.get(&st.used)
	if !p.clean {
		copy(p.labels[:], unreached[:])
	}
	p.first, p.linked, p.clean = v>>s.partition.pageBits<<s.partition.pageBits, false, false
	if s.task.Parents {
		p.parents = st.numbers.get(&st.used)
	}
	if q.pages[slot], q.touched = p, append(q.touched, slot); !s.apart {
		s.link(q)
	}
	return p
}

func (s *lane) markGoal(q *search, v, first uint32) {
	p := q.page(v)
	if p == nil {
		p = s.openPage(q, v)
	}
	if p.goals == nil {
		p.goals, p.watched = s.store.numbers.get(&s.store.used), watched
		clear(p.goals[:])
	}
	p.goals[uint8(v)] = first + 1
}

// page returns the page of v, or nil if the search has not reached it here.
func (q *search) page(v uint32) *page { return q.pages[v>>(q.pageBits&31)] }

// label returns the label of v, or +Inf if it has none in this shard.
func (q *search) label(v uint32) float64 {
	if p := q.page(v); p != nil {
		return messages.Distance(p.labels[uint8(v)])
	}
	return inf
}

// harvest gives the search's pages away.
func (s *lane) harvest(q *search) {
	for _, slot := range q.touched {
		p := q.pages[slot]
		s.report.Pages = append(s.report.Pages, messages.Page{
			Search: q.number, First: p.first, Labels: &p.labels, Parents: p.parents,
			Count: min(1<<s.partition.pageBits, uint32(s.graph.Vertices)-p.first),
		})
		s.store.numbers.put(p.goals, &s.store.used)
		s.store.reals.put(p.potentials, &s.store.used)
		s.store.used -= int(unsafe.Sizeof(*p))
		if p.parents != nil {
			s.store.used -= int(unsafe.Sizeof(*p.parents))
		}
		q.pages[slot], p.peers, p.goals, p.potentials = nil, nil, nil, nil
	}
	q.touched, q.linked = q.touched[:0], 0
}
