package protocol

import (
	"context"
	"errors"
)

// Probe lets the project's own tools see into a query, or run it on shards of
// their own, without the engine exporting options for that. It travels in the
// query's context.
type Probe struct {
	// Off turns optimizations off.
	Off Features
	// Explored, if not nil, gets every page of labels at the end of each task.
	Explored func(Page)
	// Counted, if not nil, gets the work of each task.
	Counted func(Counts)
	// Remote, if not nil, runs the shards in place of the engine's pool.
	Remote Remote
	// Farm, if not nil, solves the tasks of each plan. A stream is then cut by
	// count alone, so that the same input always gives the same tasks.
	Farm Farm
}

// Farm solves whole tasks in other processes.
type Farm interface {
	Solve(ctx context.Context, work Work) error
}

// Work is the tasks of one plan. Its functions are called on the goroutine that
// called Solve, and a pointer that passes through one is valid until the next
// call.
type Work struct {
	Tasks    int
	Task     func(i int) *Task
	Done     func(i int, outcome *Outcome) // once for each task, in any order
	MaxBytes int                           // of a task's search state; 0 for no limit
}

// ErrLost is wrapped by the error of a Link that has lost a message or a shard.
// The engine then runs the task again, Reruns times at most.
var ErrLost = errors.New("a message or a worker was lost")

// Reruns is described at ErrLost.
const Reruns = 2

// Remote is a set of shards that share no memory with the coordinator.
type Remote interface {
	// Start resets the shards for a task.
	Start(ctx context.Context, task *Task) (Link, error)
}

// Link is one task's connection to its shards.
type Link interface {
	Shards() int
	// Round gives the order to every shard, along with the batches sent to it
	// in the round before, and returns every shard's report.
	Round(ctx context.Context, order *Order) ([]*Report, error)
	// Close frees the task's state.
	Close()
}

type probeKey struct{}

// WithProbe returns a context that carries p. Tasks may run side by side, so
// its functions must be safe for concurrent use.
func WithProbe(ctx context.Context, p *Probe) context.Context {
	return context.WithValue(ctx, probeKey{}, p)
}

var noProbe Probe

// ProbeOf returns the Probe that ctx carries, or an empty one.
func ProbeOf(ctx context.Context) *Probe {
	if p, ok := ctx.Value(probeKey{}).(*Probe); ok {
		return p
	}
	return &noProbe
}
