package pool

import (
	"context"
	"sync"

	"go.uber.org/atomic"
)

// Team is one call's share of a pool: the caller, and workers while they are free.
// The zero Team is the caller alone.
type Team struct {
	pool *Pool
	size int
}

// Team returns a team of at most size goroutines, the caller included.
func (p *Pool) Team(size int) Team { return Team{p, size} }

// Size returns the most goroutines that work at once.
func (t Team) Size() int { return max(t.size, 1) }

// Each calls work for each item from 0 up to count, starting them in that order,
// and waits for them. No two calls that run at once have the same member, which
// is below Size, so a member can own scratch memory. Each stops at the first
// error, or when ctx ends, and returns the cause. An item should take between a
// few microseconds and a few milliseconds.
func (t Team) Each(ctx context.Context, count int, work func(member, item int) error) error {
	r := &run{team: t, ctx: ctx, count: count, work: work, vacant: make(chan int, t.Size())}
	for member := 1; member < t.Size(); member++ {
		r.vacant <- member
	}
	r.lead()
	if err := r.failure.Load(); err != nil {
		return err
	}
	return ctx.Err()
}

// run is one call of Each.
type run struct {
	team    Team
	ctx     context.Context
	count   int
	work    func(member, item int) error
	vacant  chan int // members that have no worker
	workers sync.WaitGroup
	failure atomic.Error // the first
	next    atomic.Int64
}

// lead does the caller's share, and waits for the workers even if that share
// ends the caller's goroutine.
func (r *run) lead() {
	defer r.workers.Wait()
	if p := r.team.pool; p != nil {
		p.Enter()
		defer p.Leave()
	}
	Guard(func() error { return r.takeItems(0) }, r.fail)
}

func (r *run) takeItems(member int) error {
	for r.ctx.Err() == nil && r.failure.Load() == nil {
		if member > 0 && r.team.pool.Crowded() {
			return nil
		}
		item := int(r.next.Inc()) - 1
		if item >= r.count {
			return nil
		}
		if member == 0 {
			r.hire(r.count - item - 1)
		}
		if err := r.work(member, item); err != nil {
			return err
		}
	}
	return nil
}

// hire borrows up to most workers. Only the caller takes from vacant, so it
// never waits there.
func (r *run) hire(most int) {
	for ; most > 0 && len(r.vacant) > 0 && r.team.pool.HasRoom(); most-- {
		member := <-r.vacant
		leave := func(err error) {
			r.fail(err)
			r.vacant <- member
			r.workers.Done()
		}
		r.workers.Add(1)
		lent := r.team.pool.Lend(func() {
			Guard(func() error { return r.takeItems(member) }, leave)
		})
		if !lent {
			leave(nil)
			return
		}
	}
}

func (r *run) fail(err error) {
	if err != nil {
		r.failure.CompareAndSwap(nil, err)
	}
}
