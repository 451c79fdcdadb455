package pipeline

import (
	"context"
	"math"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// call is one query: its options, and the version of the graph that it keeps.
type call struct {
	answerer
	settings settings
	engine   *Engine
	search   driver.Search
	lone     solver.LonePair
}

// begin starts a query. With lone, it is a single pair.
func (e *Engine) begin(ctx context.Context, options []Option, lone bool) (*call, error) {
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
	version, err := s.version(ctx, e.Graph())
	if err != nil {
		return nil, err
	}
	c.answerer = answerer{network: newNetwork(version), capped: s.Capped, maxCost: s.MaxCost}
	c.options = solver.Options{Paths: s.Paths, Lengths: s.lengths && !s.Paths, Limit: c.limit()}
	return c, c.search.Init(e.driver, c.routingGraph(), c.searchConfig(lone))
}

// limit returns a number just above the maximum cost, so that a path of exactly
// that cost is found whatever the rounding.
func (c *call) limit() float64 {
	if !c.capped {
		return math.Inf(1)
	}
	return math.Nextafter(c.maxCost*(1+rounding), math.Inf(1))
}

func (c *call) searchConfig(lone bool) driver.Config {
	s := &c.settings
	config := driver.Config{
		Config: s.Config, Options: c.options, Lone: lone,
		Shards: s.shards, Workers: s.workers, MaxMemory: s.maxMemory, StrictMemory: s.strictMemory,
		Extension: s.extension, Say: s.explain, Accountant: c,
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

// answerPairs writes the answer to each pair; see solver.Solver for ready.
func (c *call) answerPairs(ctx context.Context, pairs []Pair, out *solver.Answers, ready func(count int)) error {
	sources, targets := solver.NewEnds(len(pairs)), solver.NewEnds(len(pairs))
	for _, p := range pairs {
		c.addSource(sources, p.Source)
		c.addTarget(targets, p.Target)
	}
	return c.search.Pairs(ctx, sources, targets, out, ready)
}
