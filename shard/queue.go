package shard

import (
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/messages"
)

const (
	nearBuckets = 64
	// lookBack is how many buckets a new window keeps behind its least key, for
	// messages from shards that are further back.
	lookBack = 12
	// The limits of a width. The widest bucket holds every finite distance.
	narrowest, widest = 1e-300, 1e300
)

// queue is the sparse frontier. The keys in a window go in near buckets of one
// width; keys behind the window go in its first bucket. Keys beyond it go in a
// radix heap on their bits, so any range of weights costs the same. An improved
// vertex is pushed again, not moved.
type queue struct {
	base, width, scale float64 // near bucket i starts at base + i×width
	nearUsed, farUsed  uint64  // a bit for each bucket that has entries
	size               int

	// open is the rest of the bucket that is being handed out. It ends at top.
	open bucket
	top  float64
	// openLeast is a bound on the keys in open; negative until needed.
	openLeast float64
	lent      []entry // the chunk that is being scanned

	// Far bucket i holds keys whose highest bit that differs from floor is i-1.
	floor    uint64
	store    *store
	near     [nearBuckets]bucket
	far      [64]bucket
	farLeast [64]float64
	known    [nearBuckets]summary // of the near buckets
}

func (q *queue) start(width float64) {
	q.base, q.floor, q.width = 0, 0, max(width, narrowest)
	q.scale = 1 / q.width
}

// push adds any entry.
func (q *queue) push(e entry) {
	q.size++
	if x := (e.key - q.base) * q.scale; x < nearBuckets {
		i := 0
		if x > 0 {
			i = int(x) % nearBuckets
		}
		q.near[i].add(e, q.store)
		q.nearUsed |= 1 << i
		return
	}
	i := bits.Len64(math.Float64bits(e.key)^q.floor) % 64
	if q.farUsed>>i&1 == 0 || e.key < q.farLeast[i] {
		q.farLeast[i] = e.key
	}
	q.far[i].add(e, q.store)
	q.farUsed |= 1 << i
}

// pushAll adds the vertices whose keys, held in Distance, are below stop.
func (q *queue) pushAll(items []messages.Relaxation, stop float64) {
	for len(items) > 0 {
		items = items[q.pushNear(items, stop):]
		if len(items) > 0 {
			if item := items[0]; item.Distance < stop {
				q.push(entry{vertex: item.Vertex, key: item.Distance})
			}
			items = items[1:]
		}
	}
}

// pushNear is pushAll's usual case, in a loop without calls. It returns how
// many items it took before one that needs more.
func (q *queue) pushNear(items []messages.Relaxation, stop float64) int {
	base, scale := q.base, q.scale
	n := 0
	for ; n < len(items); n++ {
		item := &items[n]
		i := uint64(int64((item.Distance - base) * scale))
		if i >= nearBuckets || item.Distance >= stop {
			break
		}
		filling := &q.near[i].filling
		at := len(*filling)
		if at >= cap(*filling) {
			break
		}
		*filling = (*filling)[:at+1]
		(*filling)[at] = entry{vertex: item.Vertex, key: item.Distance}
	}
	q.size += n
	return n
}

// next returns a chunk of the lowest bucket that starts at or below theta, or
// nil. The chunk stays valid until the next call of any method but the pushes.
func (q *queue) next(theta float64) []entry {
	q.store.freeChunk(q.lent)
	if q.lent = nil; q.drained() && !q.openNext(theta) {
		return nil
	}
	q.lent = q.open.take()
	q.size -= len(q.lent)
	return q.lent
}

func (q *queue) drained() bool { return q.open.filling == nil }

func (q *queue) openNext(theta float64) bool {
	if q.nearUsed == 0 {
		if q.farUsed == 0 || q.farLeast[bits.TrailingZeros64(q.farUsed)%64] > theta {
			return false
		}
		q.advance()
	}
	i := bits.TrailingZeros64(q.nearUsed) % nearBuckets
	if i > 0 && float64(i) > (theta-q.base)*q.scale {
		return false
	}
	b := &q.near[i]
	if q.open.filling, b.filling = b.filling, nil; len(b.full) > 0 {
		q.open.full, b.full, q.known[i] = b.full, q.open.full, summary{}
	}
	q.nearUsed &^= 1 << i
	q.top, q.openLeast = q.base+float64(i+1)*q.width, -1
	return true
}

// advance moves the empty window to the least far key.
func (q *queue) advance() {
	used := q.farUsed
	q.moveTo(q.farLeast[bits.TrailingZeros64(used)%64])
	for ; used != 0; used &= used - 1 {
		i := bits.TrailingZeros64(used) % 64
		if (q.farLeast[i]-q.base)*q.scale >= nearBuckets {
			break
		}
		q.open, q.far[i], q.farUsed = q.far[i], q.open, q.farUsed&^(1<<i)
		q.pushAgain()
	}
}

// moveTo starts the window a little before least. Where the keys are fine enough
// it starts at a multiple of the width, so that the shards' buckets end at the
// same keys and a round gives each the same range.
func (q *queue) moveTo(least float64) {
	q.base, q.floor = max(least-lookBack*q.width, 0), math.Float64bits(least)
	if widths := q.base * q.scale; widths < 1<<40 {
		q.base = math.Floor(widths) * q.width
	}
}

// pushAgain sorts the entries of open into the window.
func (q *queue) pushAgain() {
	q.drain(&q.open, func(entries []entry) {
		q.size -= len(entries)
		for _, e := range entries {
			q.push(e)
		}
	})
}

// drain frees a bucket's chunks. It shows each to visit first, unless that is nil.
func (q *queue) drain(b *bucket, visit func([]entry)) {
	for entries := b.take(); entries != nil; entries = b.take() {
		if visit != nil {
			visit(entries)
		}
		q.store.freeChunk(entries)
	}
}

// rebuild sorts every entry into a new window, of buckets of the given width.
func (q *queue) rebuild(width float64) {
	least := q.least()
	if least == inf {
		least = q.base
	}
	for b := range q.waiting() {
		q.drain(b, func(entries []entry) {
			for _, e := range entries {
				q.open.add(e, q.store)
			}
		})
	}
	q.nearUsed, q.farUsed = 0, 0
	clear(q.known[:])
	q.start(width)
	q.moveTo(least)
	q.pushAgain()
}

// waiting yields the buckets, other than open, that have entries.
func (q *queue) waiting() iter.Seq[*bucket] {
	return func(yield func(*bucket) bool) {
		for used := q.nearUsed; used != 0; used &= used - 1 {
			if !yield(&q.near[bits.TrailingZeros64(used)%nearBuckets]) {
				return
			}
		}
		for used := q.farUsed; used != 0; used &= used - 1 {
			if !yield(&q.far[bits.TrailingZeros64(used)%64]) {
				return
			}
		}
	}
}

// empty removes every entry. It shows them to visit first, unless that is nil.
func (q *queue) empty(visit func([]entry)) {
	q.drain(&q.open, visit)
	for b := range q.waiting() {
		q.drain(b, visit)
	}
	q.store.freeChunk(q.lent)
	q.lent, q.nearUsed, q.farUsed, q.size = nil, 0, 0, 0
	clear(q.known[:])
}

// least returns a lower bound on the keys, which some entry has or had.
func (q *queue) least() float64 {
	least := inf
	switch {
	case q.nearUsed != 0:
		i := bits.TrailingZeros64(q.nearUsed) % nearBuckets
		least = q.near[i].least(&q.known[i])
	case q.farUsed != 0:
		least = q.farLeast[bits.TrailingZeros64(q.farUsed)%64]
	}
	if q.drained() {
		return least
	}
	if q.openLeast < 0 {
		q.openLeast = q.open.least(&summary{})
	}
	return min(least, q.openLeast)
}

// keyAtRank returns about the key below which rank entries wait, or the
// highest near key if fewer do.
func (q *queue) keyAtRank(rank int) float64 {
	if q.nearUsed == 0 {
		return q.least()
	}
	i := 0
	for used := q.nearUsed; used != 0 && rank > 0; used &= used - 1 {
		i = bits.TrailingZeros64(used) % nearBuckets
		rank -= q.near[i].size()
	}
	return q.base + (float64(i)+0.5)*q.width
}
