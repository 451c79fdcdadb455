package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"net/http"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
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
func (s *handlers) batch(ctx context.Context, in *body[BatchRequest]) (*huma.StreamResponse, error) {
	r := &in.Body
	if err := s.CheckPairs(int64(len(r.Pairs)), "pairs"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, r.Conditions, r.Detail, r.Choice)
	if q.err != nil {
		return nil, q.err
	}
	// An empty batch finds what is wrong with the options while it can be a status.
	if _, err := s.Engine.Batch(ctx, nil, q.Options...); err != nil {
		return nil, err
	}
	questions := make([]service.Question, len(r.Pairs))
	for i, p := range r.Pairs {
		questions[i] = service.Question{From: q.pairEnd(i, p.Source), To: q.pairEnd(i, p.Target)}
	}
	return lines(func(yield func(Answer) bool) {
		left := questions
		for row, err := range q.Stream(ctx, service.QuestionsOf(questions)) {
			if err != nil {
				_, message := s.Explain(err)
				q.failAll(left, errors.New(message), yield)
				return
			}
			if !yield(q.answer(row)) {
				return
			}
			left = left[1:]
		}
	}), nil
}

// pairEnd resolves a place of pair i. A mistake fails that pair alone.
func (q *query) pairEnd(i int, p Place) service.Place {
	found, err := q.resolve(p)
	if err != nil {
		found.Err = fmt.Errorf("body.pairs[%d]: %w", i, err)
	}
	return found
}

// failAll yields a line for each question, with the cause of its failure.
func (q *query) failAll(questions []service.Question, cause error, yield func(Answer) bool) {
	for _, question := range questions {
		row := service.Row{From: question.From, To: question.To}
		row.Distance = math.NaN()
		row.Err = cmp.Or(row.From.Err, row.To.Err, cause)
		if !yield(q.answer(&row)) {
			return
		}
	}
}

// ReachableRequest asks for the vertices near one or more sources.
type ReachableRequest struct {
	Sources []Place `json:"sources" minItems:"1" nullable:"false" doc:"Each vertex is measured from the nearest of these"`
	Direction
	Conditions
}

func (s *handlers) reachable(ctx context.Context, in *body[ReachableRequest]) (*huma.StreamResponse, error) {
	if err := s.CheckPairs(int64(len(in.Body.Sources)), "sources"); err != nil {
		return nil, err
	}
	q := s.begin(ctx, in.Body.Conditions, Detail{}, Choice{})
	q.Reverse = in.Body.Reverse
	sources := q.places("body.sources", in.Body.Sources)
	if q.err != nil {
		return nil, q.err
	}
	tree, err := q.Tree(ctx, sources)
	if err != nil {
		return nil, err
	}
	return lines(func(yield func(Answer) bool) {
		for row := range tree.Rows() {
			if !yield(q.answer(row)) {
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
