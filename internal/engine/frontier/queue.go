// Package frontier holds the vertices that a search has reached and not yet
// scanned: a bucket queue, and the tuner that picks the width of its buckets.
// One goroutine at a time may touch a Pool and the queues that draw on it.
package frontier

import (
	"iter"
	"math"
	"math/bits"

	"github.com/ppsp-pipe/ppsp/messages"
)

const (
	// One bit of a word tells whether each bucket has entries.
	nearBuckets = 64
	farBuckets  = 64

	// lookBack is how many buckets a new window keeps behind its least key, for
	// messages from shards that are further back.
	lookBack = 12
	// maxAlignedBuckets is how many widths from 0 a window can be aligned at. Further
	// out, rounding could move its start by a noticeable part of a bucket.
	maxAlignedBuckets = 1 << 40

	// minWidth keeps the reciprocal of a width finite.
	minWidth = 1e-300
	// MaxWidth is a width at which one bucket holds every finite distance.
	MaxWidth = 1e300
)

var inf = math.Inf(1)

// Queue hands out entries a bucket at a time, lowest bucket first, and in order
// of arrival within a bucket. Keys are finite and not negative. A vertex whose
// key falls is pushed again, so the caller must recognize the stale entry.
//
// A window of near buckets of one width covers the lowest keys; a key below the
// window goes in its first bucket. Keys above the window wait in a radix heap of
// far buckets, so a wide range of weights costs no more than a narrow one.
type Queue struct {
	// Near bucket i starts at base + i×width, and scale is 1/width.
	base, width, scale float64
	nearUsed, farUsed  uint64 // a bit for each bucket that has entries
	size               int

	open      bucket  // the rest of the bucket that is being handed out
	top       float64 // where the open bucket ends
	openLeast float64 // a lower bound on the keys in open; negative until needed
	lent      []Entry // the chunk that Next returned last

	// Far bucket i holds the keys whose bits first differ from farOrigin at bit i-1.
	farOrigin uint64
	pool      *Pool
	near      [nearBuckets]bucket
	far       [farBuckets]bucket
	farLeast  [farBuckets]float64
	nearLeast [nearBuckets]leastSoFar
}

// Start readies an empty queue, with buckets of the given width.
func (q *Queue) Start(pool *Pool, width float64) {
	q.pool = pool
	q.base = 0
	q.farOrigin = 0
	q.width = max(width, minWidth)
	q.scale = 1 / q.width
}

// Len returns the number of entries, stale ones included.
func (q *Queue) Len() int { return q.size }

// Top returns the key at which the bucket of the last chunk ends.
func (q *Queue) Top() float64 { return q.top }

// BucketDone reports whether the last chunk was the last of its bucket. Entries
// that were pushed since the bucket was opened do not count: they form a new one.
func (q *Queue) BucketDone() bool { return q.open.filling == nil }

// Push adds an entry.
func (q *Queue) Push(e Entry) {
	q.size++
	position := (e.Key - q.base) * q.scale
	if position < nearBuckets {
		i := 0
		if position > 0 {
			i = int(position) % nearBuckets
		}
		q.near[i].add(e, q.pool)
		q.nearUsed |= 1 << i
		return
	}
	i := bits.Len64(math.Float64bits(e.Key)^q.farOrigin) % farBuckets
	if q.farUsed&(1<<i) == 0 || e.Key < q.farLeast[i] {
		q.farLeast[i] = e.Key
	}
	q.far[i].add(e, q.pool)
	q.farUsed |= 1 << i
}

// PushAll adds each vertex with its Distance as the key, if that is below stop.
func (q *Queue) PushAll(items []messages.Relaxation, stop float64) {
	for {
		items = items[q.pushNear(items, stop):]
		if len(items) == 0 {
			return
		}
		if items[0].Distance < stop {
			q.Push(Entry{Vertex: items[0].Vertex, Key: items[0].Distance})
		}
		items = items[1:]
	}
}

// pushNear is the usual case of PushAll: a near bucket with room in its chunk.
// The loop makes no call, so its values stay in registers. It stops at the first
// item that needs more, and returns how many it took.
func (q *Queue) pushNear(items []messages.Relaxation, stop float64) int {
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
		(*filling)[at] = Entry{Vertex: item.Vertex, Key: item.Distance}
	}
	q.size += n
	return n
}

// Next removes and returns a chunk of the open bucket. If that is done, it opens
// the lowest bucket, or returns nil if none starts at or below theta. The caller
// may change the chunk, and push, until it calls any other method that changes q.
func (q *Queue) Next(theta float64) []Entry {
	q.pool.free(q.lent)
	q.lent = nil
	if q.BucketDone() && !q.openLowest(theta) {
		return nil
	}
	q.lent = q.open.take()
	q.size -= len(q.lent)
	return q.lent
}

func (q *Queue) openLowest(theta float64) bool {
	if q.nearUsed == 0 {
		if q.farUsed == 0 || q.farLeast[lowest(q.farUsed)] > theta {
			return false
		}
		q.advance()
	}
	i := lowest(q.nearUsed)
	if i > 0 && float64(i) > (theta-q.base)*q.scale {
		return false
	}
	b := &q.near[i]
	q.open.filling = b.filling
	b.filling = nil
	if len(b.full) > 0 {
		q.open.full, b.full = b.full, q.open.full
		q.nearLeast[i] = leastSoFar{}
	}
	q.nearUsed &^= 1 << i
	q.top = q.base + float64(i+1)*q.width
	q.openLeast = -1
	return true
}

// lowest returns the lowest of a set of buckets, which is not empty. The
// remainder spares its callers a bounds check.
func lowest(used uint64) int { return bits.TrailingZeros64(used) % 64 }

// advance moves the empty window to the least far key, and sorts again the far
// buckets that now reach into it.
func (q *Queue) advance() {
	used := q.farUsed
	q.moveWindow(q.farLeast[lowest(used)])
	for ; used != 0; used &= used - 1 {
		i := lowest(used)
		if (q.farLeast[i]-q.base)*q.scale >= nearBuckets {
			break
		}
		q.open, q.far[i] = q.far[i], q.open
		q.farUsed &^= 1 << i
		q.pushOpenAgain()
	}
}

// moveWindow starts the window a little before least, and at a multiple of the
// width. The buckets of all shards then end at the same keys, so that a round
// gives each shard the same range.
func (q *Queue) moveWindow(least float64) {
	q.farOrigin = math.Float64bits(least)
	q.base = max(least-lookBack*q.width, 0)
	if buckets := q.base * q.scale; buckets < maxAlignedBuckets {
		q.base = math.Floor(buckets) * q.width
	}
}

func (q *Queue) pushOpenAgain() {
	q.drain(&q.open, func(entries []Entry) {
		q.size -= len(entries)
		for _, e := range entries {
			q.Push(e)
		}
	})
}

// drain empties a bucket. It shows each chunk to visit first, unless that is nil.
func (q *Queue) drain(b *bucket, visit func([]Entry)) {
	for entries := b.take(); entries != nil; entries = b.take() {
		if visit != nil {
			visit(entries)
		}
		q.pool.free(entries)
	}
}

// drainWaiting empties every bucket but the open one.
func (q *Queue) drainWaiting(visit func([]Entry)) {
	for i := range members(q.nearUsed) {
		q.drain(&q.near[i], visit)
		q.nearLeast[i] = leastSoFar{}
	}
	for i := range members(q.farUsed) {
		q.drain(&q.far[i], visit)
	}
	q.nearUsed = 0
	q.farUsed = 0
}

// members yields a set of buckets, lowest first.
func members(used uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for used != 0 && yield(lowest(used)) {
			used &= used - 1
		}
	}
}

// rebuild sorts every entry into a new window, with buckets of the given width.
func (q *Queue) rebuild(width float64) {
	least := q.Least()
	if least == inf {
		least = q.base
	}
	q.drainWaiting(func(entries []Entry) {
		for _, e := range entries {
			q.open.add(e, q.pool)
		}
	})
	q.Start(q.pool, width)
	q.moveWindow(least)
	q.pushOpenAgain()
}

// Clear removes every entry. It shows them to visit first, unless that is nil.
func (q *Queue) Clear(visit func([]Entry)) {
	q.drain(&q.open, visit)
	q.drainWaiting(visit)
	q.pool.free(q.lent)
	q.lent = nil
	q.size = 0
}

// Least returns a lower bound on the keys, or +Inf if the queue is empty. It is
// the least key itself, unless a bucket has been handed out in part.
func (q *Queue) Least() float64 {
	least := inf
	switch {
	case q.nearUsed != 0:
		i := lowest(q.nearUsed)
		least = q.near[i].least(&q.nearLeast[i])
	case q.farUsed != 0:
		least = q.farLeast[lowest(q.farUsed)]
	}
	if q.BucketDone() {
		return least
	}
	if q.openLeast < 0 {
		q.openLeast = q.open.least(&leastSoFar{})
	}
	return min(least, q.openLeast)
}

// KeyAtRank returns the middle of the near bucket that holds the entry of the
// given rank, or of the last near bucket if they hold fewer entries than that.
func (q *Queue) KeyAtRank(rank int) float64 {
	if q.nearUsed == 0 {
		return q.Least()
	}
	last := 0
	for last = range members(q.nearUsed) {
		rank -= q.near[last].size()
		if rank <= 0 {
			break
		}
	}
	return q.base + (float64(last)+0.5)*q.width
}
