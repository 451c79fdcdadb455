package shard

import (
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

func (s *search) hasPotential() bool { return s.Potential != algorithms.NoPotential }

// addPotentials turns the distances of new labels into keys.
func (s *search) addPotentials(p *pass, won []messages.Relaxation) {
	if s.memoize {
		s.recallPotentials(p, won)
	} else {
		for i := range won {
			p.indexes[i] = won[i].Vertex
		}
		s.evaluate(p, len(won))
	}
	for i := range won {
		won[i].Distance = notNegative(won[i].Distance + p.potentials[i])
	}
}

// notNegative is max(key, 0) without a branch. Rounding can leave a key just below
// 0, and the queue would sort its bits last.
func notNegative(key float64) float64 {
	bits := int64(math.Float64bits(key))
	return math.Float64frombits(uint64(max(bits, 0)))
}

// recallPotentials is the paper's memoization. It puts the potential of each vertex
// in p.potentials, and computes only those that it has not computed before.
func (s *search) recallPotentials(p *pass, won []messages.Relaxation) {
	missing := 0
	for _, r := range won {
		if known := s.labels.Potential(r.Vertex); math.IsNaN(*known) {
			*known = 0 // The vertex may be in the list again.
			p.indexes[missing] = r.Vertex
			missing++
		}
	}
	s.evaluate(p, missing)
	for i, v := range p.indexes[:missing] {
		*s.labels.Potential(v) = p.potentials[i]
	}
	for i, r := range won {
		p.potentials[i] = *s.labels.Potential(r.Vertex)
	}
}

// evaluate computes the potentials of the first count vertices in p.indexes.
func (s *search) evaluate(p *pass, count int) {
	err := s.potential.Evaluate(p.indexes[:count], p.potentials[:count])
	if err != nil {
		s.runner.err = err
	}
}
