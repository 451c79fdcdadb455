// Package batch streams a pair list through an engine. One goroutine reads the
// list and resolves its endpoints, while the caller's takes the answers.
package batch

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"math"
	"sync"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/places"
	"github.com/ppsp-pipe/ppsp/internal/io/lists"
	"github.com/ppsp-pipe/ppsp/internal/io/results"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// readAhead is how many pairs may wait for the engine.
const readAhead = 4096

// Job is a pair list, and what to do with it.
type Job struct {
	Graph *graph.Graph
	Pairs io.Reader
	List  lists.Options
	// Stream is Engine.Stream with its options. Like that, it must yield a
	// *pipeline.PairError for a pair of zero vertices, and go on.
	Stream func(context.Context, <-chan pipeline.Pair) iter.Seq2[pipeline.Result, error]
	// KeepGoing makes a bad pair a row with an Err, not the end of the job.
	KeepGoing bool
}

// Run calls emit with each row, in order and in flat memory; a row is valid only
// during that call. Every row before a fault in the list is emitted. If Run ends
// early, a Read of Pairs may still be pending.
func (j Job) Run(ctx context.Context, emit func(*results.Row) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	pairs, listErr := make(chan pipeline.Pair, readAhead), make(chan error, 1)
	var pending ledger
	go func() {
		defer close(pairs)
		listErr <- j.read(ctx, pairs, &pending)
	}()

	var row results.Row
	for r, err := range j.Stream(ctx, pairs) {
		if err != nil {
			if _, onePair := errors.AsType[*pipeline.PairError](err); !onePair {
				return err
			}
		}
		q := pending.take()
		if err != nil {
			r = pipeline.Result{Source: q.from.Vertex, Target: q.to.Vertex, Distance: math.NaN(), Err: cmp.Or(q.err, j.at(q.line, r.Err))}
			if !j.KeepGoing {
				return r.Err
			}
		}
		row.Result, row.From, row.To = r, q.from, q.to
		if err := emit(&row); err != nil {
			return err
		}
	}
	return <-listErr
}

func (j Job) read(ctx context.Context, pairs chan<- pipeline.Pair, pending *ledger) error {
	resolver := places.NewResolver(j.Graph)
	for p, err := range lists.Pairs(j.Pairs, j.Graph, j.List) {
		if err != nil {
			return err
		}
		q := j.resolve(resolver, &p)
		var pair pipeline.Pair // A bad row keeps its place in line as an empty pair.
		if q.err == nil {
			pair = pipeline.Pair{Source: q.from.Vertex, Target: q.to.Vertex}
		} else if !j.KeepGoing {
			return q.err
		}
		pending.add(q)
		select {
		case pairs <- pair: // A plain send costs less than a choice of two.
		default:
			select {
			case pairs <- pair:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	return nil
}

func (j Job) resolve(resolver *places.Resolver, p *lists.Pair) question {
	if p.Err != nil {
		return question{
			from: places.Place{Name: p.Source.Label, IsPoint: p.Source.IsPoint},
			to:   places.Place{Name: p.Target.Label, IsPoint: p.Target.IsPoint},
			err:  p.Err,
		}
	}
	from, fromErr := resolver.Endpoint(p.Source)
	to, toErr := resolver.Endpoint(p.Target)
	return question{from, to, p.Line, j.at(p.Line, cmp.Or(fromErr, toErr))}
}

func (j Job) at(line int, err error) error {
	if err == nil {
		return nil
	}
	return &loader.ParseError{File: j.List.Name, Line: line, Err: err}
}

// question is what the engine does not know about a pair.
type question struct {
	from, to places.Place
	line     int
	err      error
}

// ledger is a queue of the questions that are with the engine, whose appetite
// bounds it. One goroutine adds and another takes, a block at a time.
type ledger struct {
	mutex  sync.Mutex
	blocks [][]question // the last is being filled
	spare  [][]question

	taking []question
	next   int
}

const blockSize = 512

func (l *ledger) add(q question) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if n := len(l.blocks); n == 0 || len(l.blocks[n-1]) == blockSize {
		if len(l.spare) == 0 {
			l.spare = append(l.spare, make([]question, 0, blockSize))
		}
		l.blocks, l.spare = append(l.blocks, l.spare[len(l.spare)-1]), l.spare[:len(l.spare)-1]
	}
	last := &l.blocks[len(l.blocks)-1]
	*last = append(*last, q)
}

// take returns the oldest question, valid until the next call. There must be one.
func (l *ledger) take() *question {
	if l.next == len(l.taking) {
		l.mutex.Lock()
		if l.taking != nil {
			l.spare = append(l.spare, l.taking[:0])
		}
		l.taking, l.blocks, l.next = l.blocks[0], l.blocks[1:], 0
		l.mutex.Unlock()
	}
	l.next++
	return &l.taking[l.next-1]
}
