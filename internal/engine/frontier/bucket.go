package frontier

import (
	"math"
	"unsafe"

	"github.com/ppsp-pipe/ppsp/internal/engine/recycle"
)

// ChunkSize is the most entries that a Queue hands out at once. It is small
// enough that what a scan makes of them stays in the first-level cache.
const ChunkSize = 128

// Entry is a vertex that waits to be scanned, or the rest of a vertex's arcs.
type Entry struct {
	Vertex uint32
	// resume is 0 for a vertex that has not been scanned. For one whose heavier arcs
	// were deferred, it is 1 plus the number of arcs that are already relaxed.
	resume uint32
	Key    float64
}

// Deferred returns the entry for the arcs of v that follow the first skip.
func Deferred(v uint32, skip int, key float64) Entry { return Entry{v, uint32(skip) + 1, key} }

// IsDeferred reports whether the entry stands for the rest of a vertex's arcs.
func (e Entry) IsDeferred() bool { return e.resume != 0 }

// Skip returns how many of the vertex's arcs are already relaxed.
func (e Entry) Skip() int { return int(max(e.resume, 1)) - 1 }

type chunk = [ChunkSize]Entry

// Pool is the memory of the queues that one goroutine runs. The zero Pool is ready.
type Pool struct{ chunks recycle.List[chunk] }

// Bytes returns the memory that grows with the frontiers of the pool's queues.
// It leaves out one chunk for each bucket, which even a small search may fill in part.
func (p *Pool) Bytes(queues int) int {
	const perQueue = (nearBuckets + farBuckets) * int(unsafe.Sizeof(chunk{}))
	return max(p.chunks.Bytes()-queues*perQueue, 0)
}

// Trim drops free memory until it fits in budget bytes, and returns the rest of
// the budget.
func (p *Pool) Trim(budget int) int { return p.chunks.Trim(budget) }

func (p *Pool) free(entries []Entry) {
	if entries != nil {
		p.chunks.Put((*chunk)(entries[:ChunkSize]))
	}
}

// bucket holds entries, first in first out. It grows by whole chunks, so it
// never copies, and the chunk that was just scanned is the next to be filled.
type bucket struct {
	filling []Entry  // the newest chunk; nil only if the bucket is empty
	full    []*chunk // the older chunks are full[first:]
	first   int
}

func (b *bucket) add(e Entry, pool *Pool) {
	if len(b.filling) == cap(b.filling) {
		if b.filling != nil {
			b.full = append(b.full, (*chunk)(b.filling))
		}
		b.filling = pool.chunks.Get()[:0]
	}
	b.filling = append(b.filling, e)
}

// take removes the oldest chunk, or returns nil. The caller must free it.
func (b *bucket) take() []Entry {
	if b.first == len(b.full) {
		entries := b.filling
		b.filling = nil
		return entries
	}
	entries := b.full[b.first][:]
	b.full[b.first] = nil
	b.first++
	if b.first == len(b.full) {
		b.full = b.full[:0]
		b.first = 0
	}
	return entries
}

func (b *bucket) size() int { return len(b.filling) + ChunkSize*(len(b.full)-b.first) }

// leastSoFar is the least key in the first few full chunks of a bucket. It saves
// reading a large bucket again in each round that the bucket waits, and is valid
// until a chunk is taken.
type leastSoFar struct {
	chunks int
	key    float64
}

// least returns the bucket's least key, and extends known to all its full chunks.
func (b *bucket) least(known *leastSoFar) float64 {
	if known.chunks == 0 {
		known.key = inf
	}
	for _, c := range b.full[b.first+known.chunks:] {
		known.key = leastKey(c[:], known.key)
		known.chunks++
	}
	return leastKey(b.filling, known.key)
}

// leastKey compares the keys by their bits, which is quicker than a minimum of
// floats and gives the same order, since no key is negative.
func leastKey(entries []Entry, bound float64) float64 {
	least := math.Float64bits(bound)
	for i := range entries {
		least = min(least, math.Float64bits(entries[i].Key))
	}
	return math.Float64frombits(least)
}
