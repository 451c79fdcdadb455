package shard

import (
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/frontier"
	"github.com/ppsp-pipe/ppsp/internal/engine/labels"
	"github.com/ppsp-pipe/ppsp/messages"
)

// searchRunner is what one goroutine needs to run some of a shard's searches, one
// after another. A shard has a second runner only for the backward search of a
// lone pair. It keeps its memory from task to task, so a warm query allocates nothing.
type searchRunner struct {
	shard  *Shard
	outbox outbox
	err    error // from a user's heuristic

	pages  labels.Pool
	chunks frontier.Pool
	idle   []*search

	pass pass
}

func newSearchRunner(s *Shard) *searchRunner {
	return &searchRunner{shard: s, outbox: newOutbox(s.config.Number, s.config.Partition.shards)}
}

func (r *searchRunner) startSearch(g *graph.Graph, number int) *search {
	if len(r.idle) == 0 {
		r.idle = append(r.idle, &search{shard: r.shard, runner: r})
	}
	s := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	r.err = nil
	s.start(g, number)
	return s
}

func (r *searchRunner) freeSearch(s *search) {
	s.clear()
	r.idle = append(r.idle, s)
}

// bytes returns the memory that grows with the runner's searches.
func (r *searchRunner) bytes(searches int) int { return r.pages.Bytes() + r.chunks.Bytes(searches) }

// trim drops free memory until it fits in budget bytes, and returns the rest of the budget.
func (r *searchRunner) trim(budget int) int { return r.pages.Trim(r.chunks.Trim(budget)) }

// run does the round's work for the runner's searches.
func (r *searchRunner) run() {
	r.outbox.beginRound()
	for _, batch := range r.shard.inbox {
		r.receive(batch)
	}
	for _, s := range r.shard.searches {
		if r.runs(s) {
			s.act(&r.pass)
		}
	}
}

func (r *searchRunner) runs(s *search) bool { return s != nil && s.runner == r }

// receive relaxes what another shard sent, just as if it came from arcs here.
func (r *searchRunner) receive(batch *messages.Batch) {
	p := &r.pass
	var start uint32
	for _, run := range batch.Runs {
		if s := r.shard.searches[run.Search]; r.runs(s) {
			for items := range slices.Chunk(batch.Items[start:run.End], maxOffers) {
				p.offerCount = copy(p.offers[:], items)
				s.progress.Late += s.flush(p)
			}
		}
		start = run.End
	}
}
