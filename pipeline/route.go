package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
)

// Route answers one pair. It takes time for the part of the graph that it
// searches, not for the whole.
func (e *Engine) Route(ctx context.Context, source, target graph.Vertex, options ...Option) (Result, error) {
	pair := Pair{source, target}
	c, err := e.begin(ctx, options)
	if err != nil {
		return failed(pair, err), err
	}
	algorithm := c.planner.Algorithm()
	r, trivial := c.trivial(pair)
	if trivial {
		c.account(algorithm.String())
		return r, r.Err
	}
	err = c.alone(ctx, algorithm,
		func(task *algorithms.Task) { c.planner.Pair(task, source, target) },
		func(o *protocol.Outcome) { r = c.result(pair, distance(&o.Answers[0]), c.join(&o.Answers[0])) })
	if err != nil {
		r = failed(pair, err)
	}
	return r, r.Err
}

func distance(a *protocol.Answer) float64 {
	if a.Meeting == protocol.None {
		return math.Inf(1)
	}
	return a.Distance
}

// Nearest returns the k targets that are closest to the source, nearest first;
// fewer if fewer can be reached. A repeated target counts once. Which of the
// targets that tie for last place are returned is not promised.
func (e *Engine) Nearest(ctx context.Context, source graph.Vertex, targets []graph.Vertex, k int, options ...Option) ([]Result, error) {
	c, err := e.begin(ctx, options)
	if err != nil {
		return nil, err
	}
	if k < 1 {
		return nil, fmt.Errorf("%w: k is %d; it must be at least 1", ErrBadOption, k)
	}
	if err := cmp.Or(c.checkVertices(source), c.checkVertices(targets...)); err != nil {
		return nil, err
	}
	goals := slices.DeleteFunc(distinct(targets), func(v graph.Vertex) bool { return !c.connected(source, v) })
	if len(goals) == 0 {
		return nil, nil
	}
	var results []Result
	err = c.alone(ctx, algorithms.ET,
		func(task *algorithms.Task) { c.planner.Nearest(task, source, goals, k) },
		func(o *protocol.Outcome) {
			for i, goal := range goals {
				if a := &o.Answers[i]; a.Meeting != protocol.None && !c.overCap(a.Distance) {
					results = append(results, c.result(Pair{source, goal}, a.Distance, c.join(a)))
				}
			}
		})
	for _, r := range results {
		err = cmp.Or(err, r.Err)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(results, func(a, b Result) int { return cmp.Compare(a.Distance, b.Distance) })
	return results[:min(k, len(results))], nil
}

func (a *answerer) checkVertices(vertices ...graph.Vertex) error {
	for _, v := range vertices {
		if !a.has(v) {
			return errForeign
		}
	}
	return nil
}

// distinct returns a copy of vertices without repeats.
func distinct(vertices []graph.Vertex) []graph.Vertex {
	seen := make(map[graph.Vertex]bool, len(vertices))
	return slices.DeleteFunc(slices.Clone(vertices), func(v graph.Vertex) bool {
		repeat := seen[v]
		seen[v] = true
		return repeat
	})
}
