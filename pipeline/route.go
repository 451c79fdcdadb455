package pipeline

import (
	"context"

	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
)

// Route answers one pair, by the index if there is one. A search takes time for the
// part of the graph that it reaches, not for the whole.
func (e *Engine) Route(ctx context.Context, source, target graph.Vertex, options ...Option) (Result, error) {
	pair := Pair{source, target}
	c, err := e.begin(ctx, options, workload{lone: true})
	if err != nil {
		return failed(pair, err), err
	}
	if r, trivial := c.trivial(pair); trivial {
		c.Account(c.solver.Algorithm().String(), coordinator.Counts{})
		return r, r.Err
	}
	lone := &c.lone
	lone.Init(c.options)
	c.addSource(&lone.Source, place(source))
	c.addTarget(&lone.Target, place(target))
	if err := c.solver.Pairs(ctx, &lone.Source, &lone.Target, &lone.Answer, nil); err != nil {
		return failed(pair, err), err
	}
	r := c.answer(pair, &lone.Answer, 0)
	return r, r.Err
}
