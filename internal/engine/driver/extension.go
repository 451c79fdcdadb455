package driver

import (
	"context"
	"errors"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
	"github.com/ppsp-pipe/ppsp/messages"
)

// Extension lets the project's own tools look into a query, or run it elsewhere.
// They pass it to pipeline.WithExtension. Tasks may run side by side, so its
// functions must be safe for concurrent use. The zero Extension does nothing.
type Extension struct {
	// Off turns optimizations off.
	Off algorithms.Features
	// Explored, if not nil, gets every page of labels at the end of each task.
	Explored func(messages.Page)
	// Network, if not nil, gets the network that each query runs on, which says what
	// the vertices of its pages stand for.
	Network func(*turns.Network)
	// Counted, if not nil, gets the work of each task.
	Counted func(coordinator.Counts)
	// Remote, if not nil, runs the shards in place of the engine's pool.
	Remote Remote
}

// WantsSearch reports whether the extension is of any use only with the search.
func (e *Extension) WantsSearch() bool {
	return e.Off != 0 || e.Explored != nil || e.Counted != nil || e.Remote != nil
}

// Extension returns e. It is how pipeline takes one without naming its type.
func (e *Extension) Extension() *Extension { return e }

// ErrLost is wrapped by the error of a Link that has lost a message or a shard.
// The task is then run again, maxReruns times at most.
var ErrLost = errors.New("a message or a worker was lost")

const maxReruns = 2

// Remote is a set of shards that the engine's pool does not run.
type Remote interface {
	// Start resets the shards for a task.
	Start(ctx context.Context, task *algorithms.Task) (Link, error)
}

// Link is one task's connection to its shards.
type Link interface {
	Shards
	// Config tells the coordinator how many shards there are, and what they share.
	Config() coordinator.Config
	// Close frees the task's state.
	Close()
}
