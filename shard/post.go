package shard

import (
	"github.com/ppsp-pipe/ppsp/messages"
)

// post is a shard's outgoing mail. There are two sets of batches: receivers
// read one while the next round fills the other. A batch exists only once its
// receiver has been written to, and a round visits only those that it filled.
type post struct {
	from    int
	side    int
	batches [2][]*messages.Batch // by receiver
	filled  [2][]*messages.Batch
}

func newPost(from, shards int) post {
	return post{from: from, batches: [2][]*messages.Batch{make([]*messages.Batch, shards), make([]*messages.Batch, shards)}}
}

func (p *post) flip() {
	p.side ^= 1
	for _, b := range p.filled[p.side] {
		b.Items, b.Runs = b.Items[:0], b.Runs[:0]
	}
	p.filled[p.side] = p.filled[p.side][:0]
}

func (p *post) sent() []*messages.Batch { return p.filled[p.side] }

func (p *post) add(to int, search uint32, r messages.Relaxation) {
	b := p.batches[p.side][to]
	if b == nil {
		b = &messages.Batch{Sender: p.from, Receiver: to}
		p.batches[p.side][to] = b
	}
	if len(b.Runs) == 0 {
		p.filled[p.side] = append(p.filled[p.side], b)
	}
	if len(b.Runs) == 0 || b.Runs[len(b.Runs)-1].Search != search {
		b.Runs = append(b.Runs, messages.Run{Search: search})
	}
	b.Items = append(b.Items, r)
	b.Runs[len(b.Runs)-1].End = uint32(len(b.Items))
}

// send applies the prune rule of the shard boundary. A message is dropped only
// if it is too long for every open pair. Step.Stop must not drop it: the
// receiver may hold the other search's label, and the two would never meet.
func (s *lane) send(q *search, to int, r messages.Relaxation) {
	if r.Distance < q.step.Bound && !q.filter.repeats(r) {
		s.post.add(to, q.number, r)
		if q.progress.Sent++; q.filter.wait > 0 {
			q.filter.countDown()
		}
	}
}

// filterSize is how many vertices a filter covers. Among hubs the first vertices
// have most of the arcs.
const filterSize = 1 << 16

// filter drops a message that is no better than one that the search has already
// sent to the same hub. It starts only after enough messages to pay for it.
type filter struct {
	wait int       // messages until it starts; 0 for never, or once it has
	best []float64 // by vertex
}

func (f *filter) countDown() {
	if f.wait--; f.wait == 0 {
		for len(f.best) < filterSize {
			f.best = append(f.best, inf)
		}
	}
}

func (f *filter) repeats(r messages.Relaxation) bool {
	if uint(r.Vertex) >= uint(len(f.best)) {
		return false
	}
	best := f.best[r.Vertex]
	f.best[r.Vertex] = min(best, r.Distance)
	return r.Distance >= best
}
