package hierarchy

// queue is a binary heap of numbers, which gives the one of least key first.
type queue []queued

type queued struct {
	key    float64
	number uint32
}

func (q *queue) push(number uint32, key float64) {
	*q = append(*q, queued{})
	heap, at := *q, len(*q)-1
	for ; at > 0 && key < heap[(at-1)/2].key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = queued{key, number}
}

func (q *queue) pop() queued {
	heap, size := *q, len(*q)-1
	top, last, at := heap[0], heap[size], 0
	for child := 1; child < size; at, child = child, 2*child+1 {
		if heap[child+1].key < heap[child].key { // At worst that is last itself.
			child++
		}
		if last.key <= heap[child].key {
			break
		}
		heap[at] = heap[child]
	}
	heap[at] = last
	*q = heap[:size]
	return top
}
