package pipeline

import (
	"cmp"
	"context"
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
	if err := cmp.Or(checkCount(k), c.checkVertices(source), c.checkVertices(targets...)); err != nil {
		return nil, err
	}
	// A target in another component would make the search exhaust this one.
	targets = slices.DeleteFunc(distinct(targets), func(v graph.Vertex) bool { return !c.connected(source, v) })
	if c.settings.reverse {
		row, err := c.newCatchment(targets, k).answer(ctx, []graph.Vertex{source})
		if err != nil {
			return nil, err
		}
		return row(0)
	}
	answers := solver.NewAnswers(len(targets), c.options)
	root := c.roads.AppendSource(nil, place(source))
	if err := c.solver.Nearest(ctx, root, c.targetEnds(targets), k, answers); err != nil {
		return nil, err
	}
	results := make([]Result, len(targets))
	for i, target := range targets {
		results[i] = c.answer(Pair{source, target}, answers, i)
	}
	return nearestOf(results, k)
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
