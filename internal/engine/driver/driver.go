// Package driver is the paper's sharded search, as a solver.Solver. It plans
// questions into tasks, and carries the messages of each task between a
// coordinator and its shards: on the engine's pool, or through a Remote.
//
// A Driver is safe for concurrent use. A Search serves one goroutine at a time.
package driver

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/puzpuzpuz/xsync/v3"
	"go.uber.org/atomic"
	"golang.org/x/sync/semaphore"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Errors that package pipeline passes on.
var (
	ErrClosed = errors.New("the engine is closed")
	ErrMemory = errors.New("the search needs more memory than its limit")
)

// Driver is what the searches of one engine share.
type Driver struct {
	pool      *pool.Pool
	workers   int
	maxMemory int64
	memory    *semaphore.Weighted
	idle      *xsync.MapOf[int, *workspacePool] // by number of shards
	closed    atomic.Bool

	// restUntil is the time, since born, before which no shard is handed to a
	// worker, because the system has not been running workers promptly.
	restUntil atomic.Duration
	born      time.Time
}

// New returns a driver that borrows from a pool of so many workers, and keeps the
// state of all its searches within maxMemory bytes.
func New(p *pool.Pool, workers int, maxMemory int64) *Driver {
	return &Driver{
		pool: p, workers: workers, maxMemory: maxMemory, memory: semaphore.NewWeighted(maxMemory),
		idle: xsync.NewMapOf[int, *workspacePool](), born: time.Now(),
	}
}

// Workers returns the most goroutines that search at once.
func (d *Driver) Workers() int { return d.workers }

// Defaults returns the Config of a call that chooses only its number of workers.
func (d *Driver) Defaults(workers int) Config {
	return Config{Options: solver.Options{Limit: math.Inf(1)}, Workers: workers, MaxMemory: d.maxMemory}
}

// Close makes running searches end with ErrClosed at their next round, and frees
// the memory that was kept for reuse.
func (d *Driver) Close() {
	d.closed.Store(true)
	d.idle.Clear()
}

// Interrupted says why a query must stop, if it must.
func (d *Driver) Interrupted(ctx context.Context) error {
	if d.closed.Load() {
		return ErrClosed
	}
	return ctx.Err()
}

func (d *Driver) now() time.Duration { return time.Since(d.born) }
