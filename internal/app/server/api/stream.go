package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/ppsp-pipe/ppsp/pipeline"
)

const (
	linesType = "application/x-ndjson"
	// flushEvery is the longest that a finished line waits in a buffer.
	flushEvery = 20 * time.Millisecond
)

// BatchRequest asks for many pairs.
type BatchRequest struct {
	Pairs []Pair `json:"pairs" nullable:"false"`
	Conditions
	Detail
	Choice
}

// Pair is one question of a batch.
type Pair struct {
	Source Place `json:"source"`
	Target Place `json:"target"`
}

// batch gives exactly one line for each pair. The status line has been sent by
// the time that most failures can happen, so they are told pair by pair.
func (s *service) batch(ctx context.Context, in *body[BatchRequest]) (*huma.StreamResponse, error) {
	r := &in.Body
	if err := s.CheckPairs(int64(len(r.Pairs)), "pairs"); err != nil {
		return nil, err
	}
	q := s.begin(r.Conditions, r.Detail, r.Choice)
	if q.err != nil {
		return nil, q.err
	}
	// An empty batch finds what is wrong with the options while it can be a status.
	if _, err := s.Engine.Batch(ctx, nil, q.options...); err != nil {
		return nil, err
	}
	type question struct {
		source, target end
		err            error
	}
	questions, pairs := make([]question, len(r.Pairs)), make(chan pipeline.Pair, len(r.Pairs))
	for i, p := range r.Pairs {
		source, sourceErr := q.resolve(p.Source)
		target, targetErr := q.resolve(p.Target)
		questions[i] = question{source, target, cmp.Or(sourceErr, targetErr)}
		// The engine fails a pair that has a zero vertex, in its place in the order.
		pairs <- pipeline.Pair{Source: source.vertex, Target: target.vertex}
	}
	close(pairs)

	line := func(i int, result pipeline.Result) Answer {
		asked := questions[i]
		if asked.err == nil {
			result.Source, result.Target = asked.source.vertex, asked.target.vertex
			return q.answer(result, asked.source, asked.target)
		}
		return Answer{
			Source: r.Pairs[i].Source.label(q, asked.source), Target: r.Pairs[i].Target.label(q, asked.target),
			Status: pipeline.Failed.String(), Error: fmt.Sprintf("body.pairs[%d]: %v", i, asked.err),
		}
	}
	return lines(func(yield func(Answer) bool) {
		done := 0
		for result, err := range s.Engine.Stream(ctx, pairs, q.options...) {
			if _, onePair := errors.AsType[*pipeline.PairError](err); err != nil && !onePair {
				_, message := s.Explain(err)
				result.Err = errors.New(message)
				for done < len(questions) && yield(line(done, result)) {
					done++
				}
				return
			}
			if !yield(line(done, result)) {
				return
			}
			done++
		}
	}), nil
}

// label is the id to show for a place that may not have resolved.
func (p Place) label(q *query, e end) string {
	if p.id != nil {
		return *p.id
	}
	return q.graph.ID(e.vertex)
}

// ReachableRequest asks for the vertices near one or more sources.
type ReachableRequest struct {
	Sources []Place `json:"sources" minItems:"1" nullable:"false" doc:"Each vertex is measured from the nearest of these"`
	Conditions
}

func (s *service) reachable(ctx context.Context, in *body[ReachableRequest]) (*huma.StreamResponse, error) {
	if err := s.CheckPairs(int64(len(in.Body.Sources)), "sources"); err != nil {
		return nil, err
	}
	q := s.begin(in.Body.Conditions, Detail{}, Choice{})
	sources := q.ends("body.sources", in.Body.Sources)
	if q.err != nil {
		return nil, q.err
	}
	tree, err := s.Engine.MultiSSSP(ctx, vertices(sources), q.options...)
	if err != nil {
		return nil, err
	}
	source := byVertex(sources)
	return lines(func(yield func(Answer) bool) {
		for r := range tree.All() {
			if !yield(q.answer(r, source[r.Source], end{})) {
				return
			}
		}
	}), nil
}

// lines streams answers. It flushes by the clock, so that quick answers share a
// packet and none waits for a slow one after it.
func lines(answers iter.Seq[Answer]) *huma.StreamResponse {
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		_, w := humago.Unwrap(ctx)
		w.Header().Set("Content-Type", linesType)
		var writing sync.Mutex
		var flusher sync.WaitGroup
		finished := make(chan struct{})
		defer flusher.Wait()
		defer close(finished)
		flusher.Go(func() {
			for tick := time.Tick(flushEvery); ; {
				select {
				case <-finished:
					return
				case <-tick:
					writing.Lock()
					_ = http.NewResponseController(w).Flush() // the next write fails too
					writing.Unlock()
				}
			}
		})
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		for answer := range answers {
			writing.Lock()
			err := encoder.Encode(&answer)
			writing.Unlock()
			if err != nil {
				return
			}
		}
	}}
}
