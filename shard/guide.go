package shard

import (
	"math"

	"github.com/ppsp-pipe/ppsp/messages"
)

// addPotentials turns the distances of a guided search into keys.
func (s *lane) addPotentials(q *search, won []messages.Relaxation) {
	if q.memoize {
		s.recall(q, won)
	} else {
		for i := range won {
			s.vertices[i] = won[i].Vertex
		}
		s.evaluate(q, len(won))
	}
	for i := range won {
		// Rounding may leave a key just below 0, whose bits would sort last.
		won[i].Distance = math.Float64frombits(uint64(max(int64(math.Float64bits(won[i].Distance+s.potentials[i])), 0)))
	}
}

// recall is the paper's memoization: it puts the potential of each vertex in
// s.potentials, and computes only those that it has not computed before.
func (s *lane) recall(q *search, won []messages.Relaxation) {
	missing := 0
	for _, r := range won {
		p := q.page(r.Vertex)
		if p.potentials == nil {
			p.potentials = s.store.reals.get(&s.store.used)
			copy(p.potentials[:], unknown[:])
		}
		if known := &p.potentials[uint8(r.Vertex)]; math.IsNaN(*known) {
			s.vertices[missing], *known = r.Vertex, 0
			missing++
		}
	}
	s.evaluate(q, missing)
	for i, v := range s.vertices[:missing] {
		q.page(v).potentials[uint8(v)] = s.potentials[i]
	}
	for i, r := range won {
		s.potentials[i] = q.page(r.Vertex).potentials[uint8(r.Vertex)]
	}
}

func (s *lane) evaluate(q *search, n int) {
	if err := q.potential.Evaluate(s.vertices[:n], s.potentials[:n]); err != nil {
		s.err = err
	}
}
