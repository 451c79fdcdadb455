package paths

// pageSize is the number of nodes in a page of a table.
const pageSize = 256

// table holds a value for each node, at first zero. It takes memory only for the pages
// that are used, so a short route costs little on a large graph.
type table[T any] []*[pageSize]T

func newTable[T any](lastNode uint32) table[T] { return make(table[T], lastNode/pageSize+1) }

func (t table[T]) at(node uint32) *T {
	page := &t[node/pageSize]
	if *page == nil {
		*page = new([pageSize]T)
	}
	return &(*page)[node%pageSize]
}

// queue is a binary heap, since keys are too few and too close for buckets to pay.
type queue[T any] []entry[T]

// entry comes first if it has the least key, and among equals the greatest progress.
type entry[T any] struct {
	key, progress float64
	item          T
}

func (e *entry[T]) precedes(other *entry[T]) bool {
	return e.key < other.key || e.key == other.key && e.progress > other.progress
}

func (q *queue[T]) push(e entry[T]) {
	*q = append(*q, e)
	heap, i := *q, len(*q)-1
	for ; i > 0 && e.precedes(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (q *queue[T]) pop() entry[T] {
	heap, size := *q, len(*q)-1
	first, last := heap[0], heap[size]
	i := 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].precedes(&heap[child]) {
			child++
		}
		if !heap[child].precedes(&last) {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = last
	*q = heap[:size]
	return first
}
