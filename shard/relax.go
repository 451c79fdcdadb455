package shard

import (
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// offer adds one offer to the buffer.
func (s *lane) offer(q *search, v, parent uint32, distance float64) {
	if s.offers >= offerRoom {
		s.flush(q)
	}
	s.offered[s.offers] = messages.Relaxation{Vertex: v, Parent: parent, Distance: distance}
	s.offers++
}

// flush relaxes the buffered offers, whether they came from arcs or messages.
// It returns how many scanned vertices they improved.
func (s *lane) flush(q *search) (rescans int) {
	wins, flags := s.relax(q, 0)
	if s.strays > 0 {
		s.route(q, wins)
		var more uint64
		wins, more = s.relax(q, wins)
		flags += more
	}
	won, rescans := s.offered[:wins], int(uint32(flags))
	s.offers, s.rescans = 0, s.rescans+rescans
	if len(q.written) < maxWritten {
		for i := range won {
			q.written = append(q.written, won[i].Vertex)
		}
	}
	if s.task.Parents {
		for _, r := range won {
			q.page(r.Vertex).parents[uint8(r.Vertex)] = r.Parent
		}
	}
	switch {
	case flags < watched:
	case s.apart:
		q.unchecked = append(q.unchecked, won...)
	default:
		s.checkMeetings(q, won)
	}
	if q.Potential != algorithms.NoPotential {
		s.addPotentials(q, won)
	}
	q.queue.pushAll(won, q.step.Stop)
	return rescans
}

// relax is the relaxation loop, over the offers from number first on. Those that
// lower a label move to the front, and it returns where they end. Those with no
// page here become strays. The low half of flags counts the scanned vertices that
// were improved, and the high half the offers to watched pages. The loop holds no
// call and few values, so that they all stay in registers.
func (s *lane) relax(q *search, first uint) (won uint, flags uint64) {
	pages, shift := q.pages, q.pageBits&31
	won = first
	for i := first; i < uint(s.offers); i++ {
		r := &s.offered[i%offerRoom]
		p := pages[r.Vertex>>shift]
		if p == nil {
			s.stray[uint(s.strays)%offerRoom] = *r
			s.strays++
			continue
		}
		label, offer := &p.labels[uint8(r.Vertex)], math.Float64bits(r.Distance)
		s.offered[won%offerRoom] = *r
		old := *label
		better := uint64(int64(offer-old&^messages.Scanned) >> 63) // all ones, or 0
		*label = old ^ (old^offer)&better
		won -= uint(better)
		flags += (old&better)>>63 + p.watched
	}
	return won, flags
}

// route deals with the strays. It sends those of other shards. For its own it
// opens pages, and offers them again from number first on.
func (s *lane) route(q *search, first uint) {
	s.offers = int(first)
	for _, r := range s.stray[:s.strays] {
		if q.page(r.Vertex) == nil {
			if owner := s.partition.owner(r.Vertex); owner != s.number {
				s.send(q, owner, r)
				continue
			}
			s.openPage(q, r.Vertex)
		}
		s.offered[s.offers] = r
		s.offers++
	}
	s.strays = 0
}

// nextUp returns the least float above a finite x ≥ 0.
func nextUp(x float64) float64 { return math.Float64frombits(math.Float64bits(x) + 1) }
