package pipeline

import (
	"context"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// call is one query: its options, and the version of the graph that it keeps.
// Only counts changes once it has begun.
type call struct {
	answerer
	settings
	engine  *Engine
	graph   *graph.Graph
	planner algorithms.Planner
	probe   *protocol.Probe

	counting sync.Mutex
	counts   protocol.Counts
}

func (e *Engine) begin(ctx context.Context, options []Option) (*call, error) {
	if err := e.interrupted(ctx); err != nil {
		return nil, err
	}
	c := &call{engine: e, settings: e.defaults, probe: protocol.ProbeOf(ctx)}
	c.apply(options)
	err := c.check()
	if err != nil {
		return nil, err
	}
	c.limitTo(&e.defaults)
	if c.graph, err = c.version(e.Graph()); err != nil {
		return nil, err
	}
	c.answerer = answerer{layout.Of(c.graph), c.Paths, c.Capped, c.MaxCost}
	c.planner, err = c.settings.planner(c.graph, e.first)
	return c, err
}

// interrupted says why a query must stop, if it must.
func (e *Engine) interrupted(ctx context.Context) error {
	if e.closed.Load() {
		return ErrClosed
	}
	return ctx.Err()
}

// account books the work done since it was last called.
func (c *call) account(algorithm string) {
	c.engine.totals.add(c.counts)
	if c.stats != nil {
		c.engine.counting.Lock()
		defer c.engine.counting.Unlock()
		c.stats.add(algorithm, c.counts)
	}
	c.counts = protocol.Counts{}
}

// bytesFor returns the memory to set aside for a task of so many searches.
func (c *call) bytesFor(searches int) int64 {
	return min(int64(searches)*c.searchBytes(c.layout), c.maxMemory)
}

// alone runs a query of one task, which fill writes, on all the shards. The
// outcome is valid only while use runs.
func (c *call) alone(ctx context.Context, algorithm algorithms.Algorithm, fill func(*algorithms.Task), use func(*protocol.Outcome)) error {
	bytes := c.bytesFor(2)
	if err := c.engine.memory.Acquire(ctx, bytes); err != nil {
		return err
	}
	defer c.engine.memory.Release(bytes)
	c.engine.pool.enter()
	defer c.engine.pool.leave()
	defer c.account(algorithm.String())

	w := c.workspace(c.cutFor(true, algorithm, protocol.Single))
	fill(&w.task)
	outcome, err := w.run(ctx, c)
	c.counts.Add(outcome.Counts)
	if err == nil {
		use(outcome)
	}
	w.release()
	return err
}
