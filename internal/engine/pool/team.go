package pool

import (
	"context"
	"sync"
	"time"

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
	return t.run(ctx, count, 1, work)
}

const (
	// quickTake is a time within which a member comes back for more items so often
	// that the members would wait for each other at the counter.
	quickTake = 100 * time.Microsecond
	// maxTake is the most items taken at once. It bounds how uneven the end can be.
	maxTake = 32
)

// EachAlike is Each for items that take about the same time, however short. While
// they prove quick, a member takes several at once.
func (t Team) EachAlike(ctx context.Context, count int, work func(member, item int) error) error {
	return t.run(ctx, count, maxTake, work)
}

func (t Team) run(ctx context.Context, count, mostAtOnce int, work func(member, item int) error) error {
	r := &run{team: t, ctx: ctx, count: count, mostAtOnce: mostAtOnce, work: work, vacant: make(chan int, t.Size())}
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
	team       Team
	ctx        context.Context
	count      int
	mostAtOnce int
	work       func(member, item int) error
	vacant     chan int // members that have no worker
	workers    sync.WaitGroup
	failure    atomic.Error // the first
	next       atomic.Int64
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

// takeItems works until no item is left. A lent worker leaves early if other
// callers need the room.
func (r *run) takeItems(member int) error {
	take := 1
	for r.ctx.Err() == nil && r.failure.Load() == nil {
		if member > 0 && r.team.pool.Crowded() {
			return nil
		}
		end := int(r.next.Add(int64(take)))
		first := end - take
		if first >= r.count {
			return nil
		}
		if member == 0 {
			r.hire(r.count - end)
		}
		began := time.Now()
		for item := first; item < min(end, r.count); item++ {
			if err := r.work(member, item); err != nil {
				return err
			}
		}
		take = min(2*take, r.mostAtOnce)
		if take > 1 && time.Since(began) > quickTake {
			take = 1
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
