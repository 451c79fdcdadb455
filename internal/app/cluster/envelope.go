package cluster

import (
	"time"

	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// orders is the body of kindOrder. Rounds count from 1.
type orders struct {
	start *start // in round 1
	// order is nil if the client only wants more of the harvested pages.
	order *protocol.Order
	// senders is the shards that sent this one a batch in the last round. It
	// waits for them all, so a lost batch stalls the task and cannot skew it.
	senders []uint32
}

type start struct {
	graph   string   // a graphKey
	workers []string // by shard
	timeout time.Duration
	task    protocol.Task
}

// receipt is the body of kindReport.
type receipt struct {
	report    protocol.Report
	receivers []uint32 // the shards that were sent a batch
	morePages bool
}

// item is the body of kindItem: consecutive tasks of a plan.
type item struct {
	maxBytes int
	tasks    []protocol.Task
}

// result is the body of kindResult.
type result struct {
	failure  string
	outcomes []protocol.Outcome
}

func (o *orders) code(c *protocol.Coder) {
	if protocol.Optional(c, &o.start) {
		c.Text(&o.start.graph)
		protocol.List(c, &o.start.workers, func(id *string, c *protocol.Coder) { c.Text(id) })
		protocol.Whole(c, &o.start.timeout)
		o.start.task.Code(c)
	}
	if protocol.Optional(c, &o.order) {
		o.order.Code(c)
	}
	protocol.List(c, &o.senders, protocol.Uint32)
}

func (r *receipt) code(c *protocol.Coder) {
	r.report.Code(c)
	protocol.List(c, &r.receivers, protocol.Uint32)
	c.Bool(&r.morePages)
}

func (i *item) code(c *protocol.Coder) { codeItem(c, &i.maxBytes, &i.tasks, (*protocol.Task).Code) }

// codeItem lets a client write an item from tasks that it makes one at a time.
func codeItem[T any](c *protocol.Coder, maxBytes *int, tasks *[]T, code func(*T, *protocol.Coder)) {
	protocol.Whole(c, maxBytes)
	protocol.List(c, tasks, code)
}

func (r *result) code(c *protocol.Coder) {
	c.Text(&r.failure)
	protocol.List(c, &r.outcomes, (*protocol.Outcome).Code)
}
