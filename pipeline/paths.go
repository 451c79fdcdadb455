package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/paths"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// ShortestPaths returns the k shortest loopless paths between two places, shortest
// first, or all if there are fewer. Paths that differ only in which of some parallel edges
// they take are different. Each result has its path, as under WithPaths. If there is none,
// the one result has the status that says why.
//
// A loopless path passes no vertex twice, unless turn rules give it a reason: it never
// leaves a vertex by an edge that it could have taken on an earlier visit, at no greater
// cost and with the same restrictions ahead of it.
func (e *Engine) ShortestPaths(ctx context.Context, source, target graph.Vertex, k int, options ...Option) ([]Result, error) {
	if k < 1 {
		return nil, fmt.Errorf("%w: k is %d, and must be at least 1", ErrBadOption, k)
	}
	return e.severalRoutes(ctx, Pair{source, target}, options, func(c *call, q paths.Question) ([]*paths.Route, error) {
		toTarget, release, err := c.solver.DistancesTo(ctx, c.lone.Target.At(0))
		if err != nil {
			return nil, err
		}
		defer release()
		routes, err := paths.Shortest(q, k, toTarget, c.settings.maxMemory)
		if errors.Is(err, paths.ErrTooMany) {
			return nil, fmt.Errorf("listing %d paths: %w", k, ErrMemory)
		}
		return routes, err
	})
}

// Alternatives returns the shortest route, and then up to count others that a driver
// would call different, shortest first. There may be none. Each costs at most a quarter
// more than the shortest, shares at most 70% of that cost with any other, and has no loop
// and no small detour. The results are like those of ShortestPaths.
func (e *Engine) Alternatives(ctx context.Context, source, target graph.Vertex, count int, options ...Option) ([]Result, error) {
	if count < 0 {
		return nil, fmt.Errorf("%w: the number of alternatives is negative", ErrBadOption)
	}
	pair := Pair{source, target}
	return e.severalRoutes(ctx, pair, options, func(c *call, q paths.Question) ([]*paths.Route, error) {
		lone := &c.lone
		if err := c.solver.Pairs(ctx, &lone.Source, &lone.Target, &lone.Answer, nil); err != nil {
			return nil, err
		}
		best := c.answer(pair, &lone.Answer, 0)
		if best.Status != OK {
			return nil, best.Err
		}
		q.Limit = min(q.Limit, justAbove(paths.MaxStretch*best.Distance))
		from, to, err := c.treesOfPair(ctx, q.Limit)
		if err != nil {
			return nil, err
		}
		return paths.Alternatives(q, count, from, to)
	})
}

// treesOfPair returns the trees from the lone pair's source and to its target, up to a limit.
func (c *call) treesOfPair(ctx context.Context, limit float64) (from, to solver.Tree, err error) {
	near, err := c.solver.Within(limit)
	if err != nil {
		return nil, nil, err
	}
	from, err = near.Tree(ctx, c.lone.Source.At(0), false)
	if err != nil {
		return nil, nil, err
	}
	to, err = near.Tree(ctx, c.lone.Target.At(0), true)
	return from, to, err
}

// severalRoutes returns a result for each route that find gives. find has the pair's ends in c.lone.
func (e *Engine) severalRoutes(
	ctx context.Context, pair Pair, options []Option, find func(*call, paths.Question) ([]*paths.Route, error),
) ([]Result, error) {
	c, err := e.begin(ctx, append(slices.Clip(options), WithPaths()), workload{lone: true})
	if err != nil {
		return nil, err
	}
	if c.layout.Part.Count > 0 {
		return nil, fmt.Errorf("%w: several routes for a pair need the whole graph, and this one is in parts", ErrBadOption)
	}
	if r, trivial := c.trivial(pair); trivial {
		return resultsOrError(r)
	}
	source, target := place(pair.Source), place(pair.Target)
	c.lone.Init(c.options)
	c.addSource(&c.lone.Source, source)
	c.addTarget(&c.lone.Target, target)
	choices := c.roads.NewChoices(source, target)
	routes, err := find(c, paths.Question{Choices: choices, Limit: c.options.Limit, Interrupted: c.interrupted(ctx)})
	if err != nil {
		return nil, err
	}
	var results []Result
	for _, route := range routes {
		r := c.result(pair, route.Cost())
		if r.Status == OK {
			c.addPath(&r, choices.Walk(route.Steps))
		}
		if r.Status != OverMaxCost {
			results = append(results, r)
		}
	}
	if len(results) == 0 {
		return resultsOrError(c.result(pair, math.Inf(1)))
	}
	return resultsOrError(results...)
}

func resultsOrError(results ...Result) ([]Result, error) {
	for i := range results {
		if err := results[i].Err; err != nil {
			return nil, err
		}
	}
	return results, nil
}

// interrupted returns a function that says why the call must stop, if it must.
func (c *call) interrupted(ctx context.Context) func() error {
	return func() error { return c.engine.driver.Interrupted(ctx) }
}

// justAbove returns a limit that admits a path of some cost, whatever the rounding.
func justAbove(cost float64) float64 { return math.Nextafter(cost*(1+rounding), math.Inf(1)) }
