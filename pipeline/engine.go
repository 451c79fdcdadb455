// Package pipeline is the engine: it answers exact shortest-path queries, one
// pair or millions, on a graph that needs no preparation.
//
//	engine, err := pipeline.New(g)
//	defer engine.Close()
//	r, err := engine.Route(ctx, source, target, pipeline.WithPaths())
//
// A query is answered by a parallel search, which runs on the calling goroutine and
// borrows workers from the engine's pool while there is enough to share. When there is
// enough work to repay it, the engine builds an index by itself, and keeps it in step
// with the graph; see WithIndex. Both give the same distances, and obey the graph's
// turn rules.
//
// An Engine is safe for concurrent use. An unreachable target is an answer, not
// an error.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/core/metric"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
	"github.com/ppsp-pipe/ppsp/internal/road/turns"
)

// Errors, for errors.Is. A query may also fail with its context's error, or
// with one from package graph or package algorithms.
var (
	// ErrBadOption means an option or an argument that is out of range.
	ErrBadOption = algorithms.ErrBadOption
	// ErrClosed means that the engine has been closed.
	ErrClosed = driver.ErrClosed
	// ErrMemory means that one search needs more than WithMaxMemory allows.
	ErrMemory = driver.ErrMemory
	// ErrNoIndex means that an index was demanded, and that none suits the graph
	// or fits in the memory.
	ErrNoIndex = choice.ErrNoIndex
	// ErrOverflow means a whole-number distance of 2^52 or more, which could not
	// be promised exact.
	ErrOverflow = errors.New("the distance is 2^52 or more, too large to be exact; scale the weights down")
	// ErrPanic means that a heuristic panicked, or ended its goroutine.
	// The engine is still usable.
	ErrPanic = pool.ErrPanic
)

// Engine answers queries on a graph.
type Engine struct {
	graph    atomic.Pointer[graph.Graph]
	updating sync.Mutex
	first    metric.Metric // of the version for which a user's heuristic holds

	networks turns.Cache
	defaults settings
	pool     *pool.Pool
	driver   *driver.Driver
	keeper   *choice.Keeper
	totals   totals
	counting sync.Mutex // guards the Stats that queries may share
	closed   atomic.Bool
	done     chan struct{} // closed along with the engine
}

// New returns an engine for g. Its options are the defaults of every query,
// and its workers and memory are shared by all of them. An idle engine uses no
// processor time. Close it when done.
func New(g *graph.Graph, options ...Option) (*Engine, error) {
	if layout.Of(g) == nil {
		return nil, layout.ErrNoGraph
	}
	e := &Engine{first: layout.Of(g).Metric, totals: newTotals()}
	e.done = make(chan struct{})
	e.defaults.apply(options)
	if err := e.defaults.check(); err != nil {
		return nil, err
	}
	e.defaults.fillDefaults()
	g, err := e.defaults.version(context.Background(), g)
	if err != nil {
		return nil, err
	}
	e.graph.Store(g)
	e.defaults.graph, e.defaults.changes = nil, nil
	e.pool, err = pool.New(e.defaults.workers)
	if err != nil {
		return nil, fmt.Errorf("starting the workers: %w", err)
	}
	e.driver = driver.New(e.pool, e.defaults.workers, e.defaults.maxMemory)
	e.keeper = choice.NewKeeper(e.driver, e.pool, e.routingLayout)
	// A query with no options of its own shows whether the defaults suit the graph.
	if _, err := e.begin(context.Background(), nil, workload{}); err != nil {
		_ = e.Close() // No worker has started, so this cannot fail.
		return nil, err
	}
	return e, nil
}

// Graph returns the current version of the graph.
func (e *Engine) Graph() *graph.Graph { return e.graph.Load() }

// Update makes the changes for every later query: all of them, or none if one
// fails. A running query keeps the version that it began with. The error is a
// *graph.ChangeError.
func (e *Engine) Update(changes ...graph.Change) error {
	e.updating.Lock()
	defer e.updating.Unlock()
	if e.closed.Load() {
		return ErrClosed
	}
	next, err := e.Graph().Apply(changes...)
	if err == nil {
		e.publish(next)
	}
	return err
}

// SetGraph makes a version of the engine's graph the one for every later query. It
// lets a caller check or store an update before it takes effect, or go back to an
// earlier version.
func (e *Engine) SetGraph(g *graph.Graph) error {
	e.updating.Lock()
	defer e.updating.Unlock()
	if e.closed.Load() {
		return ErrClosed
	}
	if l := layout.Of(g); l == nil || l.Tag != layout.Of(e.Graph()).Tag {
		return fmt.Errorf("%w: SetGraph needs a version of the engine's graph", ErrBadOption)
	}
	e.publish(g)
	return nil
}

func (e *Engine) publish(g *graph.Graph) {
	e.graph.Store((*graph.Graph)(layout.Wrap(layout.Of(g).Compacted())))
}

// Close stops the workers. Running queries end with ErrClosed at their next
// round. Closing again does nothing.
func (e *Engine) Close() error {
	if e.closed.Swap(true) {
		return nil
	}
	e.driver.Close() // First, so that a stream that done wakes finds out why.
	close(e.done)
	e.keeper.Close()
	return e.pool.Close()
}
