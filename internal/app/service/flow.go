package service

import (
	"cmp"
	"context"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

// Flow adds up the trips of some questions, edge by edge. It hands the error of a bad
// question to skip, and stops if that returns one.
func (q *Query) Flow(ctx context.Context, questions Questions, skip func(error) error) (*pipeline.Flow, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	flow, err := q.Engine.Flow(ctx, func(yield func(pipeline.Demand) bool) {
		for question, err := range questions {
			switch {
			case err != nil:
			case question.From.Err != nil || question.To.Err != nil:
				err = skip(cmp.Or(question.From.Err, question.To.Err))
			default:
				q.connectPair(question)
				if !yield(pipeline.Demand{Source: question.From.Vertex, Target: question.To.Vertex, Count: question.Trips}) {
					return
				}
			}
			if err != nil || ctx.Err() != nil {
				cancel(err)
				return
			}
		}
	}, q.options()...)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return flow, err
}
