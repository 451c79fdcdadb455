// Package coordinator keeps μ and μmax, picks each threshold θ, and decides when
// a task is done: reports in, the next round's order out. It is for those who
// write a driver of their own; see package pipeline to answer queries.
//
// A Coordinator is a state machine, with no goroutine, clock or socket. One
// goroutine at a time may touch it.
package coordinator

import (
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

var inf = math.Inf(1)

// Config describes the shards that a Coordinator gives orders to.
type Config struct {
	Shards int
	// Local says that the shards are in this process, and get each order by
	// reference. They can then take dense steps, for which they share their labels.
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
	task            *algorithms.Task
	concurrentSides bool

	searches  []search
	openPairs []uint32  // the pairs that are not final
	reached   int       // the questions that have a path
	ranked    []float64 // scratch for kthNearest
	outcome   Outcome   // the Distance of each answer is its μ
	order     messages.Order
	local     messages.LocalMemory
}

// Start begins a task and returns the first order. The task must not change
// until it is done.
func (c *Coordinator) Start(task *algorithms.Task, config Config) *messages.Order {
	c.task = task
	c.concurrentSides = config.Apart && task.LonePair()
	c.reached = 0
	c.outcome.start(task)

	c.openPairs = resize(c.openPairs, len(task.Pairs))
	for i := range c.openPairs {
		c.openPairs[i] = uint32(i)
	}
	c.searches = resize(c.searches, len(task.Searches))
	pace := algorithms.PaceConfig{Shards: config.Shards, Remote: !config.Local, Apart: c.concurrentSides}
	for i := range c.searches {
		c.searches[i] = search{stop: task.Limit, open: 1}
		c.searches[i].pace.Start(task, i, pace)
	}

	c.order.Steps = resize(c.order.Steps, len(task.Searches))
	clear(c.order.Steps)
	c.order.Walks = c.order.Walks[:0]
	c.order.Local = nil
	if config.Local {
		c.local.Done = config.Done
		c.order.Local = &c.local
	}
	c.closeFinished()
	c.nextOrder()
	return &c.order
}

// Next takes every shard's report of a round, in any order, and returns the
// next order, or nil when the task is done. It reuses the last order.
func (c *Coordinator) Next(reports []*messages.Report) (*messages.Order, error) {
	if err := c.gather(reports); err != nil {
		return nil, err
	}
	c.advance()
	c.closeFinished()
	if !c.nextOrder() {
		return nil, nil
	}
	return &c.order, nil
}

// Outcome returns the task's results so far. It is valid until the next Start.
func (c *Coordinator) Outcome() *Outcome { return &c.outcome }

// gather sums the shards' reports, and lowers each μ to the best meeting.
func (c *Coordinator) gather(reports []*messages.Report) error {
	for i := range c.searches {
		c.searches[i].last = messages.Progress{Least: inf, SentAt: inf, RhoKey: inf}
	}
	c.order.Walks = c.order.Walks[:0]
	outcome := &c.outcome
	outcome.Bytes = 0
	busiest := 0
	for _, report := range reports {
		if report.Err != nil {
			return report.Err
		}
		for i := range report.Searches {
			c.searches[i].addProgress(&report.Searches[i])
		}
		for _, meeting := range report.Meetings {
			c.meet(meeting)
		}
		c.followTrails(report)
		outcome.Bytes += report.Bytes
		outcome.Pages = append(outcome.Pages, report.Pages...)
		_, most := report.Work(c.concurrentSides)
		busiest = max(busiest, most)
	}
	outcome.Counts.Rounds++
	outcome.Counts.Busiest += int64(busiest)
	return nil
}

func (c *Coordinator) meet(meeting messages.Meeting) {
	answer := &c.outcome.Answers[meeting.Question]
	if meeting.Distance >= answer.Distance {
		return
	}
	if answer.Meeting == messages.None {
		c.reached++
	}
	answer.Distance = meeting.Distance
	answer.Meeting = meeting.Vertex
}

// advance counts the round's work, and raises each search's radius.
func (c *Coordinator) advance() {
	counts := &c.outcome.Counts
	for i := range c.searches {
		s := &c.searches[i]
		counts.Scanned += int64(s.last.Scanned)
		counts.Relaxed += int64(s.last.Relaxed)
		counts.Messages += int64(s.last.Sent)
		s.advance(c.order.Steps[i].Action, int(c.task.VertexLimit))
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
