package order

import (
	"context"
	"math"
	"slices"
)

// gone marks a vertex that is no longer in the graph.
const gone = math.MaxUint32

const (
	// degreeWeight is how many levels one neighbour is worth. Without the levels a
	// road graph's hierarchy is twice as tall; with more, it has more shortcuts.
	degreeWeight = 4
	// spareRoom is how much a list can grow before it must move.
	spareRoom = 3
	// workBetweenChecks is about a millisecond of rewriting lists, so that
	// cancelling is prompt.
	workBetweenChecks = 1 << 19
)

// vertex is the state of one vertex of a cell.
type vertex struct {
	start, degree, room uint32 // its neighbours in the cell are lists[start:start+degree]
	level               uint32
	queuedAt            uint32 // the priority of its live entry in the queue, or gone
	pinned, contracted  bool
}

func (v *vertex) priority() uint32 { return degreeWeight*v.degree + v.level }

// contractor is one goroutine's memory for contracting a cell. It numbers the
// vertices of the cell from 0.
type contractor struct {
	vertices []vertex
	lists    []uint32
	marks    []uint32 // a vertex is marked if its entry equals stamp
	stamp    uint32
	queue    bucketQueue
	limit    uint32
	clique   []uint32
	order    []uint32
}

// contract removes the vertices of a cell that are not pinned, while one has a
// priority of at most limit, and records the outcome in the cell.
func (c *contractor) contract(ctx context.Context, rest *remainder, part *cell, limit uint32) error {
	c.load(rest, part, limit)
	work := 0
	for {
		v, priority := c.queue.pop()
		if v == gone {
			break
		}
		state := &c.vertices[v]
		if state.contracted || state.queuedAt != priority {
			continue
		}
		if state.priority() > priority {
			state.queuedAt = gone
			c.offer(v)
			continue
		}
		work += int(state.degree) * int(state.degree)
		if work > workBetweenChecks {
			if err := ctx.Err(); err != nil {
				return err
			}
			work = 0
		}
		c.eliminate(v, part)
	}
	c.store(rest, part)
	return nil
}

// offer queues v if it may be contracted, unless it is queued early enough already.
// A priority that has risen is put right when its entry comes up.
func (c *contractor) offer(v uint32) {
	state := &c.vertices[v]
	priority := state.priority()
	if priority <= c.limit && priority < state.queuedAt && !state.pinned {
		state.queuedAt = priority
		c.queue.push(v, priority)
	}
}

func (c *contractor) load(rest *remainder, part *cell, limit uint32) {
	size := part.end - part.start
	c.vertices = resized(c.vertices, int(size))
	c.marks = resized(c.marks, int(size))
	c.stamp, c.limit = 0, limit
	c.order = c.order[:0]
	c.queue.reset(limit)
	room := spareRoom * int(size)
	for _, rows := range rest.graph {
		room += int(rows.Offsets[part.end] - rows.Offsets[part.start])
	}
	lists := slices.Grow(c.lists[:0], 2*room)
	for v := range size {
		state := &c.vertices[v]
		state.start = uint32(len(lists))
		c.stamp++
		c.marks[v] = c.stamp
		for _, rows := range rest.graph {
			for _, head := range rows.Of(part.start + v) {
				u := head - part.start
				if u >= size {
					state.pinned = true
				} else if c.marks[u] != c.stamp {
					c.marks[u] = c.stamp
					lists = append(lists, u)
				}
			}
		}
		state.degree = uint32(len(lists)) - state.start
		state.room = state.degree + spareRoom
		state.level, state.queuedAt = rest.levels[part.start+v], gone
		lists = lists[:len(lists)+spareRoom]
		c.offer(v)
	}
	c.lists = lists
}

// eliminate contracts the pivot, and with it each neighbour that has no neighbour
// outside the pivot's clique. Those add no shortcut, and taking them now spares
// rewriting the clique once for each vertex of a separator. One of a higher level must
// wait its turn, or the end of a chain would climb the whole chain.
func (c *contractor) eliminate(pivot uint32, part *cell) {
	neighbours := c.list(pivot)
	c.stamp++
	c.marks[pivot] = c.stamp
	for _, u := range neighbours {
		c.marks[u] = c.stamp
	}
	degree := int64(len(neighbours))
	level := c.remove(pivot, 0, degree, part)
	clique := c.clique[:0]
	for _, u := range neighbours {
		state := &c.vertices[u]
		state.degree = c.dropMarked(c.list(u))
		if state.degree > 0 || state.pinned || state.level > level {
			clique = append(clique, u)
			continue
		}
		degree--
		level = c.remove(u, level, degree, part)
	}
	c.clique = clique
	for i, u := range clique {
		state := &c.vertices[u]
		grown := state.degree + uint32(len(clique)) - 1
		if grown >= state.room {
			c.move(state, grown+grown/2+spareRoom)
		}
		// The whole clique is appended, and its last vertex then takes the place of u.
		added := c.lists[state.start+state.degree:][:len(clique)]
		copy(added, clique)
		added[i] = clique[len(clique)-1]
		state.degree = grown
		state.level = max(state.level, level)
		c.offer(u)
	}
}

// remove appends v to the order, at the given level or its own if that is higher,
// and returns the level above.
func (c *contractor) remove(v, level uint32, degree int64, part *cell) uint32 {
	c.vertices[v].contracted = true
	c.order = append(c.order, v)
	part.shortcuts += degree
	part.triangles += degree * (degree - 1) / 2
	return max(level, c.vertices[v].level) + 1
}

func (c *contractor) list(v uint32) []uint32 {
	state := &c.vertices[v]
	return c.lists[state.start : state.start+state.degree]
}

// dropMarked moves the unmarked vertices to the front of list, and counts them.
func (c *contractor) dropMarked(list []uint32) uint32 {
	marks, stamp := c.marks, c.stamp
	kept := uint32(0)
	for _, u := range list {
		list[kept] = u
		if marks[u] != stamp { // This compiles to no branch.
			kept++
		}
	}
	return kept
}

// move gives a vertex a list with more room, at the end of the lists.
func (c *contractor) move(state *vertex, room uint32) {
	start := len(c.lists)
	c.lists = slices.Grow(c.lists, int(room))[:start+int(room)]
	copy(c.lists[start:], c.lists[state.start:state.start+state.degree])
	state.start, state.room = uint32(start), room
}

// store records the order and the survivors. A pinned vertex gets back its
// neighbours in other cells, which are pinned too and so have survived.
func (c *contractor) store(rest *remainder, part *cell) {
	part.order = make([]uint32, len(c.order))
	for i, v := range c.order {
		part.order[i] = rest.names[part.start+v]
	}
	size := uint32(len(c.vertices))
	part.survivors = make([]uint32, 0, len(c.vertices)-len(c.order))
	offsets := make([]uint32, 1, cap(part.survivors)+1)
	heads := c.clique[:0]
	for v := range size {
		state := &c.vertices[v]
		if state.contracted {
			continue
		}
		rest.levels[part.start+v] = state.level
		part.survivors = append(part.survivors, part.start+v)
		for _, u := range c.list(v) {
			heads = append(heads, part.start+u)
		}
		if state.pinned {
			part.pinned++
			for _, rows := range rest.graph {
				for _, head := range rows.Of(part.start + v) {
					if head-part.start >= size {
						heads = append(heads, head)
					}
				}
			}
		}
		offsets = append(offsets, uint32(len(heads)))
	}
	c.clique = heads
	part.rows = Rows{offsets, slices.Clone(heads)}
}

// bucketQueue holds vertices by priority, each bucket as a linked stack.
type bucketQueue struct {
	tops    []uint32 // by priority, the place of the last entry, or 0
	entries []queueEntry
	least   uint32 // no bucket before it has an entry
}

type queueEntry struct{ vertex, below uint32 }

func (q *bucketQueue) reset(limit uint32) {
	q.tops = resized(q.tops, int(limit)+1)
	q.entries = resized(q.entries, 1)
	q.least = 0
}

func (q *bucketQueue) push(v, priority uint32) {
	q.entries = append(q.entries, queueEntry{v, q.tops[priority]})
	q.tops[priority] = uint32(len(q.entries) - 1)
	q.least = min(q.least, priority)
}

// pop returns a vertex of least priority, or gone.
func (q *bucketQueue) pop() (v, priority uint32) {
	for ; int(q.least) < len(q.tops); q.least++ {
		if top := q.tops[q.least]; top != 0 {
			q.tops[q.least] = q.entries[top].below
			return q.entries[top].vertex, q.least
		}
	}
	return gone, 0
}
