package service

import (
	"cmp"
	"context"
	"io"
	"iter"
	"sync"

	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// readAhead is how many pairs may wait for the engine.
const readAhead = 4096

// Question is one pair of a batch. If a place is bad, so is the pair: it keeps
// its turn, and its row has the place's error.
type Question struct {
	From, To Place
	Trips    float64 // how many go this way, for a flow
	// File and Line say where a list has the pair, for its errors.
	File string
	Line int
}

// Questions is a source of pairs. A question is valid until the next, and an
// error is the last thing yielded.
type Questions = iter.Seq2[*Question, error]

// QuestionsOf yields some questions that are in memory.
func QuestionsOf(questions []Question) Questions {
	return func(yield func(*Question, error) bool) {
		for i := range questions {
			if !yield(&questions[i], nil) {
				return
			}
		}
	}
}

// Pairs reads a list of pairs, each as soon as its line has arrived. A bad row
// ends it, unless options.KeepGoing is set.
func (q *Query) Pairs(in io.Reader, options lists.Options) Questions {
	return func(yield func(*Question, error) bool) {
		question := Question{File: options.Name}
		for p, err := range q.listedPairs(in, options) {
			if err != nil {
				yield(nil, err)
				return
			}
			question.From, question.To = p.from, p.to
			question.From.Kept = kept(p.Kept)
			question.Line, question.Trips = p.Line, p.Demand
			if !options.KeepGoing && (question.From.Err != nil || question.To.Err != nil) {
				yield(nil, cmp.Or(question.From.Err, question.To.Err))
				return
			}
			if !yield(&question, nil) {
				return
			}
		}
	}
}

// pair is the question for the engine, which fails a pair that has a zero vertex.
func (question *Question) pair() pipeline.Pair {
	return pipeline.Pair{Source: question.From.Vertex, Target: question.To.Vertex}
}

// answer is shape for a question, whose line it adds to an error of the engine.
func (q *Query) answer(row *Row, r pipeline.Result, question *Question) {
	if r.Err != nil && question.Line > 0 {
		r.Err = &loader.ParseError{File: question.File, Line: question.Line, Err: r.Err}
	}
	q.shape(row, &r, &question.From, &question.To)
}

// Stream yields a row for each question, in order, as soon as it is solved and
// in flat memory. A row is valid until the next. An error is the last thing
// yielded, after the rows of all questions before it.
//
// Another goroutine takes the questions. If the loop ends early, that one may
// still be waiting for its next.
func (q *Query) Stream(ctx context.Context, questions Questions) iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		pairs := make(chan pipeline.Pair, readAhead)
		fault := make(chan error, 1)
		var pending pendingQuestions
		go func() {
			defer close(pairs)
			fault <- q.feed(ctx, questions, pairs, &pending)
		}()

		var row Row
		for r, err := range q.Engine.Stream(ctx, pairs, q.options()...) {
			if err != nil && !isPairError(err) {
				yield(nil, err)
				return
			}
			q.answer(&row, r, pending.take())
			if !yield(&row, nil) {
				return
			}
		}
		if err := <-fault; err != nil {
			yield(nil, err)
		}
	}
}

// feed hands the questions to the engine, and notes each as pending.
func (q *Query) feed(ctx context.Context, questions Questions, pairs chan<- pipeline.Pair, pending *pendingQuestions) error {
	for question, err := range questions {
		if err != nil {
			return err
		}
		q.connectPair(question)
		pending.add(question)
		if len(pairs) < cap(pairs) {
			pairs <- question.pair() // With room, a plain send costs less than a select.
			continue
		}
		select {
		case pairs <- question.pair():
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// pendingQuestions is a queue of the questions that are with the engine, whose
// appetite bounds it. One goroutine adds to one slice, while another takes from
// a second; they swap when that runs out.
type pendingQuestions struct {
	mutex  sync.Mutex
	adding []Question

	taking []Question
	next   int
}

func (p *pendingQuestions) add(question *Question) {
	p.mutex.Lock()
	p.adding = append(p.adding, *question)
	p.mutex.Unlock()
}

// take returns the oldest question, valid until the next call. There must be one.
func (p *pendingQuestions) take() *Question {
	if p.next == len(p.taking) {
		p.mutex.Lock()
		p.taking, p.adding = p.adding, p.taking[:0]
		p.mutex.Unlock()
		p.next = 0
	}
	p.next++
	return &p.taking[p.next-1]
}
