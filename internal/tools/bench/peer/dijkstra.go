package peer

import (
	"math"
	"slices"
)

var inf = math.Inf(1)

// Dijkstra is the textbook search, written for speed: flat arrays, a typed
// binary heap with lazy deletion, and a reset that costs only what the query
// touched. It allocates nothing once warm. Each query pays for its own reset.
type Dijkstra struct{ forward, backward side }

// NewDijkstra returns a search on g.
func NewDijkstra(g *Graph) *Dijkstra {
	labels := slices.Repeat([]float64{inf}, g.Vertices())
	return &Dijkstra{side{rows: *g.out, labels: labels}, side{rows: *g.in, labels: slices.Clone(labels)}}
}

// SSSP passes the distance of every vertex to use, which must not keep them.
func (d *Dijkstra) SSSP(source uint32, use func(distances []float64)) {
	s := &d.forward
	s.lower(source, 0)
	for len(s.heap) > 0 {
		e := s.pop()
		if e.key == s.labels[e.vertex] {
			s.scan(e)
		}
	}
	use(s.labels)
	s.reset()
}

// Visit calls visit with each vertex, nearest first, until it returns false.
func (d *Dijkstra) Visit(source uint32, visit func(v uint32, distance float64) bool) {
	s := &d.forward
	s.lower(source, 0)
	for len(s.heap) > 0 {
		e := s.pop()
		if e.key == s.labels[e.vertex] {
			if !visit(e.vertex, e.key) {
				break
			}
			s.scan(e)
		}
	}
	s.reset()
}

// OneWay returns the distance of target, stopping as soon as it is final.
func (d *Dijkstra) OneWay(source, target uint32) float64 {
	s := &d.forward
	s.lower(source, 0)
	for len(s.heap) > 0 && s.heap[0].key < s.labels[target] {
		e := s.pop()
		if e.key == s.labels[e.vertex] {
			s.scan(e)
		}
	}
	distance := s.labels[target]
	s.reset()
	return distance
}

// Bidirectional returns the distance of target by searching from both ends. It
// grows the side with the smaller heap, until the two radii add up to the best
// path seen.
func (d *Dijkstra) Bidirectional(source, target uint32) float64 {
	if source == target {
		return 0
	}
	s, other := &d.forward, &d.backward
	best := inf
	s.lower(source, 0)
	other.lower(target, 0)
	for len(s.heap) > 0 && len(other.heap) > 0 && s.heap[0].key+other.heap[0].key < best {
		if len(other.heap) < len(s.heap) {
			s, other = other, s
		}
		e := s.pop()
		if e.key != s.labels[e.vertex] {
			continue
		}
		for arc, end := s.offsets[e.vertex], s.offsets[e.vertex+1]; arc < end; arc++ {
			head, key := s.heads[arc], e.key+s.weight(arc)
			if key < s.labels[head] && key < best {
				s.lower(head, key)
				if through := key + other.labels[head]; through < best {
					best = through
				}
			}
		}
	}
	s.reset()
	other.reset()
	return best
}

// side is one search. Between queries every label is +Inf.
type side struct {
	rows
	labels  []float64
	touched []uint32
	heap    []entry
}

type entry struct {
	key    float64
	vertex uint32
}

func (s *side) scan(e entry) {
	for arc, end := s.offsets[e.vertex], s.offsets[e.vertex+1]; arc < end; arc++ {
		head, key := s.heads[arc], e.key+s.weight(arc)
		if key < s.labels[head] {
			s.lower(head, key)
		}
	}
}

// lower gives v a smaller label, and queues it.
func (s *side) lower(v uint32, key float64) {
	if s.labels[v] == inf {
		s.touched = append(s.touched, v)
	}
	s.labels[v] = key
	s.heap = append(s.heap, entry{})
	siftUp(s.heap, len(s.heap)-1, entry{key, v})
}

func siftUp(heap []entry, hole int, e entry) {
	for hole > 0 && e.key < heap[(hole-1)/2].key {
		heap[hole] = heap[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	heap[hole] = e
}

// pop walks the hole down to a leaf and sifts the last entry up from there,
// which needs no branch that the processor cannot predict on the way down.
func (s *side) pop() entry {
	heap := s.heap
	n := len(heap) - 1
	top, last := heap[0], heap[n]
	hole := 0
	for child := 1; child+1 < n; child = 2*hole + 1 {
		right := 0
		if heap[child+1].key < heap[child].key {
			right = 1
		}
		child += right
		heap[hole] = heap[child]
		hole = child
	}
	if child := 2*hole + 1; child < n {
		heap[hole] = heap[child]
		hole = child
	}
	siftUp(heap, hole, last)
	s.heap = heap[:n]
	return top
}

func (s *side) reset() {
	if len(s.touched) > len(s.labels)/4 { // A sweep is then the faster.
		for v := range s.labels {
			s.labels[v] = inf
		}
	} else {
		for _, v := range s.touched {
			s.labels[v] = inf
		}
	}
	s.touched, s.heap = s.touched[:0], s.heap[:0]
}
