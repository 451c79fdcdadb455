package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Nearest returns the k targets that are closest to the source, nearest first;
// fewer if fewer can be reached. A repeated target counts once. Which of the
// targets that tie for last place are returned is not promised.
func (e *Engine) Nearest(ctx context.Context, source graph.Vertex, targets []graph.Vertex, k int, options ...Option) ([]Result, error) {
	c, err := e.begin(ctx, options, workload{})
	if err != nil {
		return nil, err
	}
	if k < 1 {
		return nil, fmt.Errorf("%w: k is %d; it must be at least 1", ErrBadOption, k)
	}
	if err := cmp.Or(c.checkVertices(source), c.checkVertices(targets...)); err != nil {
		return nil, err
	}
	// A target in another component would make the search exhaust this one.
	targets = slices.DeleteFunc(distinct(targets), func(v graph.Vertex) bool { return !c.connected(source, v) })
	answers := solver.NewAnswers(len(targets), c.options)
	root := c.roads.AppendSource(nil, place(source))
	if err := c.solver.Nearest(ctx, root, c.targetEnds(targets), k, answers); err != nil {
		return nil, err
	}
	var results []Result
	for i, target := range targets {
		r := c.answer(Pair{source, target}, answers, i)
		if r.Err != nil {
			return nil, r.Err
		}
		if r.Status == OK {
			results = append(results, r)
		}
	}
	slices.SortStableFunc(results, func(a, b Result) int { return cmp.Compare(a.Distance, b.Distance) })
	return results[:min(k, len(results))], nil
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
