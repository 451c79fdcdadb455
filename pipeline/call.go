package pipeline

import (
	"context"
	"math"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
	"github.com/ppsp-pipe/ppsp/internal/index/choice"
)

// call is one query: its options, and the version of the graph that it keeps.
type call struct {
	answerer
	settings settings
	engine   *Engine
	solver   choice.Solver
	lone     solver.LonePair
}

// workload is what a query knows of its questions before it sees them.
type workload struct {
	lone   bool // one pair
	stream bool // pairs whose answers are awaited one by one
	rows   int  // of a table
}

// begin starts a query.
func (e *Engine) begin(ctx context.Context, options []Option, work workload) (*call, error) {
	if err := e.driver.Interrupted(ctx); err != nil {
		return nil, err
	}
	c := &call{engine: e, settings: e.defaults}
	s := &c.settings
	s.apply(options)
	if err := s.check(); err != nil {
		return nil, err
	}
	s.limitTo(&e.defaults)
	current := e.Graph()
	version, err := s.version(ctx, current)
	if err != nil {
		return nil, err
	}
	roads, err := e.networks.Network(layout.Of(version), version == current)
	if err != nil {
		return nil, err
	}
	if s.extension.Network != nil {
		s.extension.Network(roads)
	}
	c.answerer = answerer{network: newNetwork(roads), capped: s.Capped, maxCost: s.MaxCost}
	c.options = solver.Options{Paths: s.Paths, Lengths: s.lengths && !s.Paths, Limit: c.limit()}
	return c, c.solver.Init(e.keeper, c.routingGraph(), choice.Config{
		Mode: s.indexMode(), Search: c.searchConfig(work.lone), Temporary: version != current,
		Stream: work.stream, Rows: work.rows, Progress: s.progress, Accountant: c, Delegate: s.delegate,
	})
}

// limit returns a number just above the maximum cost, so that a path of exactly
// that cost is found whatever the rounding.
func (c *call) limit() float64 {
	if !c.capped {
		return math.Inf(1)
	}
	return justAbove(c.maxCost)
}

func (c *call) searchConfig(lone bool) driver.Config {
	s := &c.settings
	config := driver.Config{
		Config: s.Config, Options: c.options, Lone: lone,
		Shards: s.shards, Workers: s.workers, MaxMemory: s.maxMemory, StrictMemory: s.strictMemory,
		Extension: s.extension, Say: s.explain,
	}
	if config.Heuristic != nil && !c.engine.heuristicHolds(c.layout) {
		config.Heuristic = nil
		switch config.Algorithm {
		case algorithms.AStar:
			config.Algorithm = algorithms.ET
		case algorithms.BiDAStar:
			config.Algorithm = algorithms.BiDS
		}
	}
	config.Heuristic = c.routingHeuristic(config.Heuristic)
	return config
}

// heuristicHolds reports whether a lower bound on the graph that was given to New
// is one on a version of it.
func (e *Engine) heuristicHolds(version *layout.Graph) bool {
	return version.Metric.AtLeast(e.first)
}

// Account books some work.
func (c *call) Account(algorithm string, counts coordinator.Counts) {
	c.engine.totals.add(counts)
	if stats := c.settings.stats; stats != nil {
		c.engine.counting.Lock()
		defer c.engine.counting.Unlock()
		stats.add(algorithm, counts)
	}
}

// AccountBuild books the time that went on building an index.
func (c *call) AccountBuild(took time.Duration) {
	if stats := c.settings.stats; stats != nil {
		c.engine.counting.Lock()
		defer c.engine.counting.Unlock()
		stats.IndexTime += took
	}
}
