package pipeline

import (
	"context"

	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

// Batch answers the pairs, in their order. Pairs that have an end in common
// share their searches. No answer depends on the other pairs.
//
// If some pairs fail, the others are still answered, and the error is a
// *PairError for the first. After any other error there are no results.
func (e *Engine) Batch(ctx context.Context, pairs []Pair, options ...Option) ([]Result, error) {
	c, err := e.begin(ctx, options, workload{})
	if err != nil {
		return nil, err
	}
	answers := solver.NewAnswers(len(pairs), c.options)
	if err := c.answerPairs(ctx, pairs, answers, nil); err != nil {
		return nil, err
	}
	results := make([]Result, len(pairs))
	err = c.eachChunk(ctx, len(pairs), func(_, from, to int) {
		for i := from; i < to; i++ {
			results[i] = c.answer(pairs[i], answers, i)
		}
	})
	if err != nil {
		return nil, err
	}
	for i := range results {
		if results[i].Err != nil {
			return results, &PairError{i, results[i].Err}
		}
	}
	return results, nil
}

// answerPairs writes the answer to each pair; see solver.Solver for ready.
func (c *call) answerPairs(ctx context.Context, pairs []Pair, out *solver.Answers, ready func(count int)) error {
	sources, targets, err := c.pairEnds(ctx, pairs)
	if err != nil {
		return err
	}
	return c.solver.Pairs(ctx, sources, targets, out, ready)
}

// pairEnds returns the ends of the sources, and those of the targets.
func (c *call) pairEnds(ctx context.Context, pairs []Pair) (_, _ *solver.Ends, _ error) {
	chunks := (len(pairs) + chunkPairs - 1) / chunkPairs
	sources, targets := make([]*solver.Ends, chunks), make([]*solver.Ends, chunks)
	err := c.eachChunk(ctx, len(pairs), func(chunk, from, to int) {
		sources[chunk], targets[chunk] = solver.NewEnds(to-from), solver.NewEnds(to-from)
		for _, p := range pairs[from:to] {
			c.addSource(sources[chunk], place(p.Source))
			c.addTarget(targets[chunk], place(p.Target))
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return solver.Concat(sources), solver.Concat(targets), nil
}

// chunkPairs is how many pairs a worker translates at a time. An index answers a
// pair about as fast as that is done, so it too must be shared.
const chunkPairs = 1024

// eachChunk calls work, on the call's workers, for each chunk of count pairs.
func (c *call) eachChunk(ctx context.Context, count int, work func(chunk, from, to int)) error {
	chunks := (count + chunkPairs - 1) / chunkPairs
	return c.engine.pool.Team(c.settings.workers).Each(ctx, chunks, func(_, chunk int) error {
		work(chunk, chunk*chunkPairs, min((chunk+1)*chunkPairs, count))
		return nil
	})
}
