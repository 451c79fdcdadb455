package shard

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/messages"
)

// lane is what one goroutine needs to run some of a shard's searches. A shard
// has a second lane only for the backward search of a lone pair. While the two
// run apart, each writes only to itself and its own search.
type lane struct {
	*Shard
	post  post
	store store
	err   error
	scratch
}

// run does the round's work for the lane's searches.
func (s *lane) run() {
	s.post.flip()
	for _, batch := range s.inbox {
		s.receive(batch)
	}
	for _, q := range s.searches {
		if q != nil && q.lane == s {
			s.act(q)
		}
	}
}

func (s *lane) receive(batch *messages.Batch) {
	var start uint32
	for _, run := range batch.Runs {
		if q := s.searches[run.Search]; q != nil && q.lane == s {
			for items := range slices.Chunk(batch.Items[start:run.End], offerRoom) {
				s.offers = copy(s.offered[:], items)
				q.progress.Late += s.flush(q)
			}
		}
		start = run.End
	}
}

func (s *lane) act(q *search) {
	switch q.step.Action {
	case messages.Grow:
		s.grow(q)
	case messages.Publish:
		s.publish(q)
	case messages.Pull:
		s.pull(q)
	}
	p := &q.progress
	p.Least, p.Queued, p.Deferred = q.queue.least(), q.queue.size, q.deferred
	if q.step.Rho > 0 {
		p.RhoKey = q.queue.keyAtRank(q.step.Rho)
	}
}

// plant is the paper's Init: it gives each root its cost as its label.
func (s *lane) plant(q *search) {
	for _, root := range q.Roots {
		if s.owns(root.Vertex) {
			s.offer(q, root.Vertex, messages.None, root.Cost)
		}
	}
	s.flush(q)
}
