// Package pool lends an engine's goroutines to whatever has work to share: the
// shards of a search, the tasks of a batch, the subtrees of an index. A Pool and
// a Team are safe for concurrent use.
package pool

import (
	"sync"
	"time"

	"github.com/panjf2000/ants/v2"
	"go.uber.org/atomic"
)

// closeTimeout is how long Close waits for workers that are still at work.
const closeTimeout = time.Minute

// Pool lends a goroutine only while fewer than its limit are working, callers
// included. It never makes anyone wait for one, so nothing can deadlock on it.
type Pool struct {
	workers *ants.Pool
	limit   int32
	busy    atomic.Int32

	// ants must not be released while a task is being submitted.
	closing sync.RWMutex
	closed  bool
}

// New returns a pool for at most limit goroutines, which is at least 1.
func New(limit int) (*Pool, error) {
	workers, err := ants.NewPool(limit)
	return &Pool{workers: workers, limit: int32(limit)}, err
}

// Enter counts the caller as working, until it calls Leave.
func (p *Pool) Enter() { p.busy.Inc() }

// Leave ends what Enter began.
func (p *Pool) Leave() { p.busy.Dec() }

// HasRoom reports whether a worker could be lent now.
func (p *Pool) HasRoom() bool { return p.busy.Load() < p.limit }

// Crowded reports whether more goroutines are working than the limit, in which
// case lent workers should leave to make room for callers.
func (p *Pool) Crowded() bool { return p.busy.Load() > p.limit }

// Lend runs work on a worker if one is free now, and reports whether it did.
// ants swallows panics, so work must use Guard.
func (p *Pool) Lend(work func()) bool {
	if p.busy.Inc() > p.limit {
		p.Leave()
		return false
	}
	p.closing.RLock()
	defer p.closing.RUnlock()
	task := func() {
		defer p.Leave()
		work()
	}
	// Submit blocks only for the moment that a finished worker takes to return.
	if p.closed || p.workers.Submit(task) != nil {
		p.Leave()
		return false
	}
	return true
}

// Close stops the workers, once they have finished what they were lent for.
func (p *Pool) Close() error {
	p.closing.Lock()
	p.closed = true
	p.closing.Unlock()
	return p.workers.ReleaseTimeout(closeTimeout)
}
