package coordinator

import (
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/messages"
)

// Outcome is the answers to a task, and the work that they took.
type Outcome struct {
	Answers []Answer        // by question
	Pages   []messages.Page // every label, if the task has KeepLabels
	Counts  Counts
	Bytes   int // the search state that the shards held after the last round
}

// Answer is the outcome of one question.
type Answer struct {
	// Distance means something only if there is a Meeting.
	Distance float64
	// Meeting is the vertex where the best path was found, or messages.None.
	Meeting uint32
	// Hops leads from Meeting back to a root of search A, and to one of search B. It
	// is empty unless the task has Paths.
	Hops [2][]messages.Hop
}

// Counts is the work done.
type Counts struct {
	Rounds   int64
	Scanned  int64 // vertices
	Relaxed  int64 // arcs
	Messages int64 // relaxations sent from one shard to another
	// Busiest is the critical path: the scans and relaxations of the shard or side
	// that did most in each round, summed over the rounds.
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

// start empties the outcome for a task, and keeps the memory of its answers.
func (o *Outcome) start(task *algorithms.Task) {
	*o = Outcome{Answers: resize(o.Answers, task.Questions())}
	for i := range o.Answers {
		answer := &o.Answers[i]
		answer.Distance = task.Limit
		answer.Meeting = messages.None
		answer.Hops[0] = answer.Hops[0][:0]
		answer.Hops[1] = answer.Hops[1][:0]
	}
}

// Len returns the number of the task's pairs or targets. A tree has none.
func (o *Outcome) Len() int { return len(o.Answers) }

// Distance returns the answer to pair or target i of a finished task: +Inf without
// a path, and NaN if there is no such i.
func (o *Outcome) Distance(i int) float64 {
	if i < 0 || i >= o.Len() {
		return math.NaN()
	}
	if answer := &o.Answers[i]; answer.Meeting != messages.None {
		return answer.Distance
	}
	return inf
}
