package coordinator

import (
	"math"

	"github.com/ppsp-pipe/ppsp/messages"
)

// Outcome is the answers to a task, and the work that they took.
type Outcome struct {
	Answers []Answer        // by question
	Pages   []messages.Page // with Task.KeepLabels
	Counts  Counts
	Bytes   int // search state that the shards hold now
}

// Answer is the outcome of one question.
type Answer struct {
	Distance float64
	// Meeting is the vertex where the best path was found, or messages.None.
	Meeting uint32
	// Hops leads from Meeting back to the roots of searches A and B.
	Hops [2][]messages.Hop
}

// Counts is the work done.
type Counts struct {
	Rounds, Scanned, Relaxed, Messages int64
	// Busiest sums, over the rounds, the scans and relaxations of the shard
	// that did most: the critical path.
	Busiest int64
}

// Add adds d to c.
func (c *Counts) Add(d Counts) {
	c.Rounds += d.Rounds
	c.Scanned += d.Scanned
	c.Relaxed += d.Relaxed
	c.Messages += d.Messages
	c.Busiest += d.Busiest
}

// Len returns the number of the task's pairs or goals. A tree has none.
func (o *Outcome) Len() int { return len(o.Answers) }

// Distance returns the answer to pair or goal i of a finished task: +Inf without
// a path, and NaN if there is no such i.
func (o *Outcome) Distance(i int) float64 {
	if i < 0 || i >= o.Len() {
		return math.NaN()
	}
	if a := &o.Answers[i]; a.Meeting != messages.None {
		return a.Distance
	}
	return inf
}
