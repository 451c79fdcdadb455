package shard

import "github.com/ppsp-pipe/ppsp/messages"

// checkMeetings is the paper's UpdateDistance, for labels just written.
func (s *Shard) checkMeetings(q *search, won []messages.Relaxation) {
	for _, r := range won {
		p, at := q.page(r.Vertex), uint8(r.Vertex)
		if p.goals != nil && p.goals[at] != 0 {
			for _, goal := range s.task.Goals[p.goals[at]-1:] {
				if goal.Vertex != r.Vertex {
					break
				}
				s.meet(goal.Question, r.Vertex, r.Distance+goal.Cost)
			}
		}
		for i := 0; i < len(p.peers); i++ {
			other := p.peers[i]
			if mu := s.mu[other.pair]; mu == closed {
				last := len(p.peers) - 1
				p.peers[i], p.peers[last], p.peers = p.peers[last], peer{}, p.peers[:last]
				p.watched = uint64(min(last, 1)) * watched
				i--
			} else if d := r.Distance + messages.Distance(other.page.labels[at]); d < mu {
				s.meet(other.pair, r.Vertex, d)
			}
		}
	}
}

func (s *Shard) meet(pair, v uint32, distance float64) {
	if distance >= s.mu[pair] {
		return
	}
	s.mu[pair] = distance
	s.report.Meetings = append(s.report.Meetings, messages.Meeting{Pair: pair, Vertex: v, Distance: distance})
	if b := s.board; b != nil && b.ShareMu {
		for mu := b.Mu.Load(); distance < mu && !b.Mu.CompareAndSwap(mu, distance); {
			mu = b.Mu.Load()
		}
	}
}

// link ties the search's next page to those that its partners have for the same
// vertices. Only a write to a linked page needs a meeting check, and only
// against those partners.
func (s *Shard) link(q *search) *page {
	slot := q.touched[q.linked]
	p, open := q.pages[slot], q.partners[:0]
	for _, other := range q.partners {
		if s.mu[other.pair] == closed {
			continue
		}
		open = append(open, other)
		if theirs := other.search.pages[slot]; theirs != nil && theirs.linked {
			p.peers, p.watched = append(p.peers, peer{theirs, other.pair}), watched
			theirs.peers, theirs.watched = append(theirs.peers, peer{p, other.pair}), watched
		}
	}
	q.partners, q.linked, p.linked = open, q.linked+1, true
	return p
}

// catchUp makes the meeting checks that a search put off while the other side
// was running. Two searches share pages only where they touch, so there are few.
func (s *Shard) catchUp(q *search) {
	for q.linked < len(q.touched) {
		p := s.link(q)
		for _, other := range p.peers {
			for i := range uint32(1) << s.partition.pageBits {
				v := p.first + i
				s.meet(other.pair, v, messages.Distance(p.labels[uint8(v)])+messages.Distance(other.page.labels[uint8(v)]))
			}
		}
	}
	s.checkMeetings(q, q.unchecked)
	q.unchecked = q.unchecked[:0]
}
