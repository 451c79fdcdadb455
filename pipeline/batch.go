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
	for i, p := range pairs {
		results[i] = c.answer(p, answers, i)
		if results[i].Err != nil && err == nil {
			err = &PairError{i, results[i].Err}
		}
	}
	return results, err
}
