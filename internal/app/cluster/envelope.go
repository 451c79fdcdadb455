package cluster

import (
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/messages"
)

// orders is the body of kindOrder. Rounds count from 1.
type orders struct {
	start *start // in round 1
	// order is nil if the client only wants more of the harvested pages.
	order *messages.Order
	// senders is the shards that sent this one a batch in the last round. It
	// waits for them all, so a lost batch stalls the task and cannot skew it.
	senders []uint32
}

type start struct {
	graph   string   // a graphKey
	workers []string // by shard
	timeout time.Duration
	task    algorithms.Task
}

// receipt is the body of kindReport.
type receipt struct {
	report    messages.Report
	receivers []uint32 // the shards that were sent a batch
	morePages bool
}

// item is the body of kindItem: consecutive tasks of a plan.
type item struct {
	maxBytes int
	tasks    []algorithms.Task
}

// result is the body of kindResult.
type result struct {
	failure  string
	outcomes []coordinator.Outcome
}

func (o *orders) code(c *wire.Coder) {
	if wire.Optional(c, &o.start) {
		c.Text(&o.start.graph)
		wire.List(c, &o.start.workers, func(id *string, c *wire.Coder) { c.Text(id) })
		wire.Whole(c, &o.start.timeout)
		wire.Task(&o.start.task, c)
	}
	if wire.Optional(c, &o.order) {
		wire.Order(o.order, c)
	}
	wire.List(c, &o.senders, wire.Uint32)
}

func (r *receipt) code(c *wire.Coder) {
	wire.Report(&r.report, c)
	wire.List(c, &r.receivers, wire.Uint32)
	c.Bool(&r.morePages)
}

func (i *item) code(c *wire.Coder) { codeItem(c, &i.maxBytes, &i.tasks, wire.Task) }

// codeItem lets a client write an item from tasks that it makes one at a time.
func codeItem[T any](c *wire.Coder, maxBytes *int, tasks *[]T, code func(*T, *wire.Coder)) {
	wire.Whole(c, maxBytes)
	wire.List(c, tasks, code)
}

func (r *result) code(c *wire.Coder) {
	c.Text(&r.failure)
	wire.List(c, &r.outcomes, wire.Outcome)
}
