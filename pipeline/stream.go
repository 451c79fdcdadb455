package pipeline

import (
	"context"
	"iter"
	"sync"
	"time"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/engine/solver"
)

const (
	// The most pairs that are planned together; fewer when each may hold a path.
	maxWindow     = 1 << 15
	maxPathWindow = 1 << 10
	// A window is offered for solving once no pair has come for lull, or it has
	// been open for maxWait. It goes on filling until the solver takes it.
	lull    = time.Millisecond
	maxWait = 50 * time.Millisecond
	// glance is how often the answers of an unfinished window are looked at.
	glance = 10 * time.Millisecond
	// queueWindows is how many times larger the windows are when a work queue solves
	// them. Its workers fall idle at the end of each.
	queueWindows = 8
)

// window is some consecutive pairs of a stream.
type window struct {
	pairs   []Pair
	answers *solver.Answers
	ready   atomic.Int64  // how many of the first pairs have their answers
	solved  chan struct{} // closed after err is set
	err     error
}

// Stream answers pairs until the channel is closed, in their order and in flat
// memory. Pairs that arrive together are planned together, as in Batch; a pair
// that arrives alone is answered at once. The whole stream sees one version of
// the graph.
//
// A pair that fails yields its Result with a *PairError, and the stream goes on.
// Any other error is the last thing yielded. Leaving the loop stops the work:
// the pairs that were read ahead are dropped, and the rest stay in the channel.
func (e *Engine) Stream(ctx context.Context, pairs <-chan Pair, options ...Option) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		c, err := e.begin(ctx, options, workload{stream: true})
		if err != nil {
			yield(failed(Pair{}, err), err)
			return
		}
		var stages sync.WaitGroup
		defer stages.Wait()
		inner, cancel := context.WithCancel(ctx)
		defer cancel()
		gathered, planned := make(chan []Pair), make(chan *window, 1)
		stages.Go(func() { c.gather(inner, pairs, gathered) })
		stages.Go(func() { c.solveWindows(inner, gathered, planned) })

		first := 0
		for w := range planned {
			if !c.emit(w, first, yield) {
				return
			}
			first += len(w.pairs)
		}
		if err := e.driver.Interrupted(ctx); err != nil {
			yield(failed(Pair{}, err), err)
		}
	}
}

// gather is the stage that cuts the stream into windows.
func (c *call) gather(ctx context.Context, in <-chan Pair, out chan<- []Pair) {
	defer close(out)
	size := maxWindow
	if c.options.Paths {
		size = maxPathWindow
	}
	byCount := c.settings.delegate != nil // The same input then gives the same work, which can be resumed.
	if byCount {
		size *= queueWindows
	}
	timer := time.NewTimer(maxWait)
	defer timer.Stop()
	var pairs []Pair
	var opened time.Time
	for due := false; in != nil || len(pairs) > 0; {
		source, sink := in, out
		if len(pairs) == size {
			source = nil
		}
		if len(pairs) == 0 || source != nil && (!due || byCount) {
			sink = nil
		}
		select {
		case p, open := <-source:
			if len(pairs) == 0 {
				opened = time.Now()
			}
			if open {
				pairs, open = drain(in, append(pairs, p), size)
			}
			if !open {
				in = nil
			}
			due = time.Since(opened) > maxWait
			timer.Reset(lull)
		case <-timer.C:
			due = true
		case sink <- pairs:
			pairs = nil
		case <-ctx.Done():
			return
		case <-c.engine.done:
			return
		}
	}
}

// drain adds the pairs that are waiting, and reports whether more may come.
func drain(in <-chan Pair, pairs []Pair, size int) ([]Pair, bool) {
	for len(pairs) < size {
		select {
		case p, open := <-in:
			if !open {
				return pairs, false
			}
			pairs = append(pairs, p)
		default:
			return pairs, true
		}
	}
	return pairs, true
}

// solveWindows is the stage that solves. It passes a window on before solving it,
// so that its answers can leave as they come.
func (c *call) solveWindows(ctx context.Context, in <-chan []Pair, out chan<- *window) {
	defer close(out)
	for pairs := range in {
		w := &window{pairs: pairs, answers: solver.NewAnswers(len(pairs), c.options), solved: make(chan struct{})}
		select {
		case out <- w:
		case <-ctx.Done():
			return
		}
		pool.Guard(func() error { return c.answerPairs(ctx, pairs, w.answers, w.setReady) }, w.finish)
		if w.err != nil {
			return
		}
	}
}

func (w *window) setReady(count int) { w.ready.Store(int64(count)) }

func (w *window) finish(err error) {
	if err == nil {
		w.setReady(len(w.pairs))
	}
	w.err = err
	close(w.solved)
}

// await waits until pair i has its answer, or returns why it never will.
func (w *window) await(i int, glances <-chan time.Time) error {
	for int64(i) >= w.ready.Load() {
		select {
		case <-glances:
		case <-w.solved:
			if int64(i) >= w.ready.Load() {
				return w.err
			}
		}
	}
	return nil
}

// emit is the stage that yields a window's answers in order. It reports whether to
// go on.
func (c *call) emit(w *window, first int, yield func(Result, error) bool) bool {
	ticker := time.NewTicker(glance)
	defer ticker.Stop()
	for i, p := range w.pairs {
		if err := w.await(i, ticker.C); err != nil {
			yield(failed(Pair{}, err), err)
			return false
		}
		r := c.answer(p, w.answers, i)
		var err error
		if r.Err != nil {
			err = &PairError{first + i, r.Err}
		}
		if !yield(r, err) {
			return false
		}
	}
	return true
}
