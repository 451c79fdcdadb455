// Package coordinator keeps μ and μmax, picks each threshold θ, and decides when
// a task is done: reports in, the next round's order out. It is for those who
// write a driver of their own; see package pipeline to answer queries.
//
// A Coordinator is a plain state machine, with no goroutine, clock or socket.
// One goroutine at a time may touch it.
package coordinator

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

var inf = math.Inf(1)

// Config describes the shards that a Coordinator commands.
type Config struct {
	Shards int
	// Local says that the shards get each order by reference, in this process.
	// They can then share μ within a round, and take dense steps.
	Local bool
	// Apart says that the two searches of a lone pair may run at the same time,
	// so that they should get equal work in each round.
	Apart bool
	// Done, once closed, lets local shards abandon a long round. The driver
	// must then abandon the task.
	Done <-chan struct{}
}

// Coordinator runs one task at a time. The zero Coordinator is ready.
type Coordinator struct {
	task  *algorithms.Task
	rule  algorithms.Rule
	apart bool

	searches []search
	open     []uint32 // pairs that are not final
	unmet    int      // targets with no path yet
	ranked   []float64
	outcome  Outcome // Answers holds each μ
	order    messages.Order
	board    messages.Board
}

// search is what the coordinator knows of one search.
type search struct {
	messages.Progress // the last round's, over all shards
	// Every key below radius has been scanned and its messages applied. Level
	// is as far as the shards have got, though messages may be behind it.
	radius, level float64
	// stop is the key at which every open pair would be final, and enough is
	// the same if the other searches' radii catch up with their levels.
	stop, enough float64
	muMax        float64
	floor        float64 // the last radius at which few arcs were deferred
	open         int     // pairs that are not final
	walks        int     // paths being followed through its labels
	work         int
	pulls        int
	pace         algorithms.Pace
}

// pending returns the least key that the search has not dealt with. A message
// in flight counts at the key at which it was sent, not at its own: the meeting
// that it may bring is still unknown.
func (s *search) pending() float64 { return min(s.Least, s.SentAt) }

// Start begins a task and returns the first order. The task must not change
// until it is done.
func (c *Coordinator) Start(t *algorithms.Task, config Config) *messages.Order {
	c.task, c.rule, c.apart, c.unmet = t, t.Rule, config.Apart && t.LonePair(), t.Targets
	c.outcome = Outcome{Answers: resize(c.outcome.Answers, t.Questions())}
	for i := range c.outcome.Answers {
		a := &c.outcome.Answers[i]
		a.Distance, a.Meeting, a.Hops[0], a.Hops[1] = t.Limit, messages.None, a.Hops[0][:0], a.Hops[1][:0]
	}
	c.open = resize(c.open, len(t.Pairs))
	for i := range c.open {
		c.open[i] = uint32(i)
	}
	c.order = messages.Order{Steps: resize(c.order.Steps, len(t.Searches)), Closed: c.order.Closed, Walks: c.order.Walks[:0]}
	clear(c.order.Steps)
	if config.Local {
		c.order.Board, c.board.Done = &c.board, config.Done
		c.board.ShareMu = t.Questions() == 1 && !t.Exhaust && c.rule == algorithms.RadiiRule
		c.board.Mu.Store(t.Limit)
	}
	c.searches = resize(c.searches, len(t.Searches))
	for i := range c.searches {
		c.searches[i] = search{stop: t.Limit, open: 1}
		c.searches[i].pace.Start(t, i, algorithms.PaceConfig{Shards: config.Shards, Remote: !config.Local, Apart: c.apart})
	}
	c.judge()
	c.command()
	return &c.order
}

// Next takes every shard's report of a round, in any order, and returns the
// next order, or nil when the task is done. It reuses the last order.
func (c *Coordinator) Next(reports []*messages.Report) (*messages.Order, error) {
	if err := c.gather(reports); err != nil {
		return nil, err
	}
	c.judge()
	if !c.command() {
		return nil, nil
	}
	return &c.order, nil
}

// Outcome returns the task's results so far. It is valid until the next Start.
func (c *Coordinator) Outcome() *Outcome { return &c.outcome }

// gather lowers μ and raises the radii.
func (c *Coordinator) gather(reports []*messages.Report) error {
	for i := range c.searches {
		c.searches[i].Progress = messages.Progress{Least: inf, SentAt: inf, RhoKey: inf}
	}
	out := &c.outcome
	out.Bytes, c.order.Walks = 0, c.order.Walks[:0]
	busiest := 0
	for _, r := range reports {
		if r.Err != nil {
			return r.Err
		}
		for i := range r.Searches {
			c.searches[i].add(&r.Searches[i])
		}
		_, most := r.Work(c.apart)
		busiest = max(busiest, most)
		for _, m := range r.Meetings {
			c.meet(m)
		}
		c.follow(r)
		out.Bytes, out.Pages = out.Bytes+r.Bytes, append(out.Pages, r.Pages...)
	}
	out.Counts.Rounds++
	out.Counts.Busiest += int64(busiest)
	for i := range c.searches {
		s := &c.searches[i]
		out.Counts.Add(Counts{Scanned: int64(s.Scanned), Relaxed: int64(s.Relaxed), Messages: int64(s.Sent)})
		s.advance(c.order.Steps[i].Action)
		if c.order.Steps[i].Action != messages.Publish && 4*s.Deferred < int(c.task.VertexLimit) {
			s.floor = s.radius
		}
	}
	return nil
}

func (s *search) add(p *messages.Progress) {
	if p.Least < s.Least {
		s.Least = p.Least
	}
	if p.SentAt < s.SentAt {
		s.SentAt = p.SentAt
	}
	if p.Reached > s.Reached {
		s.Reached = p.Reached
	}
	if p.Queued > 0 && p.RhoKey < s.RhoKey {
		s.RhoKey = p.RhoKey
	}
	s.Queued, s.Deferred, s.Sent, s.Late = s.Queued+p.Queued, s.Deferred+p.Deferred, s.Sent+p.Sent, s.Late+p.Late
	s.Scanned, s.Relaxed, s.Cut = s.Scanned+p.Scanned, s.Relaxed+p.Relaxed, s.Cut || p.Cut
}

// advance updates the search after a round in which it took the given action.
func (s *search) advance(action messages.Action) {
	s.work += s.Scanned + s.Relaxed
	if action == messages.Publish { // The frontier is on the board, not in the queues.
		return
	}
	// Keys from stop up were dropped, so an empty queue says nothing of them.
	pending := min(s.pending(), s.stop)
	s.radius = max(s.radius, pending)
	switch {
	case action != messages.Grow:
		s.level = max(s.level, pending)
	case s.Cut:
		s.level = pending
	default:
		s.level = max(s.Reached, pending)
	}
	if action == messages.Grow {
		s.pace.Observe(algorithms.Round{Cut: s.Cut, Held: s.Queued > 0, Scanned: s.Scanned, Relaxed: s.Relaxed, Late: s.Late})
	}
}

func (c *Coordinator) meet(m messages.Meeting) {
	a := &c.outcome.Answers[m.Pair]
	if m.Distance < a.Distance {
		if a.Meeting == messages.None {
			c.unmet--
		}
		a.Distance, a.Meeting = m.Distance, m.Vertex
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
