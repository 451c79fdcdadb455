package labels

// queue gives a search its vertices, nearest first. A vertex whose distance falls
// is pushed again, and the search skips the older item.
type queue[D distance] struct {
	items []queued[D]
	// inOrder means that all arcs weigh the same, so items arrive sorted and need
	// no heap. The next one to leave is then items[first].
	inOrder bool
	first   int
}

type queued[D distance] struct {
	distance D
	vertex   uint32
}

func (q *queue[D]) empty() bool { return q.first == len(q.items) }

func (q *queue[D]) reset() {
	q.items = q.items[:0]
	q.first = 0
}

func (q *queue[D]) push(item queued[D]) {
	q.items = append(q.items, item)
	if q.inOrder {
		return
	}
	heap := q.items
	hole := len(heap) - 1
	for hole > 0 && item.distance < heap[(hole-1)/2].distance {
		heap[hole] = heap[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	heap[hole] = item
}

func (q *queue[D]) pop() queued[D] {
	nearest := q.items[q.first]
	if q.inOrder {
		q.first++
		return nearest
	}
	heap := q.items
	size := len(heap) - 1
	last := heap[size]
	hole := 0
	for child := 1; child < size; child = 2*hole + 1 {
		if heap[child+1].distance < heap[child].distance {
			child++
		}
		if last.distance <= heap[child].distance {
			break
		}
		heap[hole] = heap[child]
		hole = child
	}
	heap[hole] = last
	q.items = heap[:size]
	return nearest
}

// nearest returns the distance of the item that pop would return.
func (q *queue[D]) nearest() D { return q.items[q.first].distance }
