package choice

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/internal/index"
)

// order asks for a build.
type order struct {
	candidate
	graph     *layout.Graph
	temporary bool // the graph is a version that one call made for itself
	workers   int
	budget    index.Budget
	// background keeps the build going although nobody waits for it.
	background bool
}

// build is an index that is being made, on a goroutine of its own.
type build struct {
	order
	cancel  context.CancelFunc
	waiters int // under the keeper's mutex, as is order.background

	done   chan struct{} // closed once the fields below are set
	result *built        // nil if it gave up
	err    error
	took   time.Duration
}

func (b *build) finished() bool {
	select {
	case <-b.done:
		return true
	default:
		return false
	}
}

// helps reports whether a finished build gave an index or landmarks for g.
func (b *build) helps(g *layout.Graph) bool { return b.result.answers(g) || b.result.guides(g) }

func (k *Keeper) runningBuild() *build {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.running
}

// start begins a build, or returns the one that is running, which may be of another
// version. Unless the order is for the background, the caller must then wait.
func (k *Keeper) start(o order) (*build, error) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if k.life.Err() != nil {
		return nil, driver.ErrClosed
	}
	if k.running == nil {
		k.running = k.launch(o)
	}
	if o.background {
		k.running.background = true
	} else {
		k.running.waiters++
	}
	return k.running, nil
}

func (k *Keeper) launch(o order) *build {
	k.rent.Store(0)
	k.rentPairs.Store(0)
	k.nextLook.Store(0)
	ctx, cancel := context.WithCancel(k.life)
	b := &build{order: o, cancel: cancel, done: make(chan struct{})}
	began := time.Now()
	work := func() (err error) {
		// Progress is the user's code, so it runs under the guard, and not under the mutex.
		defer o.budget.Report(1)
		b.result, err = o.build(ctx, o.graph, k.driver, k.pool.Team(o.workers), o.budget)
		if err == nil {
			k.keep(b.result, o.temporary)
		}
		return err
	}
	k.builds.Go(func() {
		defer cancel()
		pool.Guard(work, func(err error) { k.finish(b, err, ctx.Err() != nil, time.Since(began)) })
	})
	return b
}

// finish ends a build. One that failed by itself is remembered, so that it is not
// tried again in vain.
func (k *Keeper) finish(b *build, err error, cancelled bool, took time.Duration) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	if err != nil {
		err = fmt.Errorf("%s: %w", b.kind, err)
	}
	if err != nil && !cancelled {
		maps.DeleteFunc(k.failures, func(a attempt, _ failure) bool { return a.topology.Value() == nil })
		k.failures[attemptOn(b.graph, b.kind)] = failure{err, b.budget}
	}
	k.buildTime.Add(took)
	k.beyondRepair.Store(nil)
	k.running = nil
	b.err, b.took = err, took
	close(b.done)
}

// wait waits for a build that start returned. The last to stop waiting for one
// that is not for the background cancels it.
func (k *Keeper) wait(ctx context.Context, b *build) error {
	select {
	case <-b.done:
	case <-ctx.Done():
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	b.waiters--
	if b.waiters == 0 && !b.background {
		b.cancel()
	}
	return k.driver.Interrupted(ctx)
}
