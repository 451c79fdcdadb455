package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

const (
	// A round is shared if, in the last one, the shards other than the busiest
	// did shareWork scans and relaxations. Waking a worker needs hireWork in all.
	shareWork = 300
	hireWork  = 4000
	// patience is how long a goroutine polls its channel before it parks.
	// Parking at every barrier would cost more than sharing saves.
	patience = 400 * time.Microsecond
)

// crew is the driver of local shards. The caller's goroutine runs the rounds.
// It hands some shards of each round to hired workers, and runs the rest.
type crew struct {
	pool    *pool
	seats   []seat
	reports []*protocol.Report
	order   *messages.Order
	// sides is 2 if each seat is two jobs, the searches of a pair; otherwise 1.
	sides int

	hands    []hand
	maxHands int
	spare    int // work off the busiest shard: in the last round,
	allSpare int // and in the task
	watch    stallWatch
}

// seat is a shard and its mail. In a round, one goroutine has it.
type seat struct {
	shard  *shard.Shard
	inbox  []*messages.Batch
	report *messages.Report
	sent   []*messages.Batch
	panics [2]error // by side
	_      [32]byte // Fills two cache lines.
}

// hand is a hired worker.
type hand struct {
	shares chan share
	done   chan struct{}
}

// share is the jobs first, first+stride... of a round.
type share struct{ first, stride, sides int }

func (c *crew) start(g *graph.Graph, task *algorithms.Task, workers int, apart bool) {
	if c.sides = 1; apart {
		c.sides = 2
	}
	c.maxHands, c.spare, c.allSpare = min(workers, c.sides*len(c.seats))-1, 0, 0
	c.watch.usual = 0
	for i := range c.seats {
		s := &c.seats[i]
		s.shard.Start(g, task)
		s.inbox = s.inbox[:0]
	}
}

func (c *crew) Shards() int { return len(c.seats) }

func (c *crew) Round(_ context.Context, order *protocol.Order) ([]*protocol.Report, error) {
	c.order = sealed.Close[messages.Order](order)
	var began time.Duration
	shared, helped := c.maxHands > 0 && c.staff(order), false
	if shared {
		began = c.pool.now()
		helped = c.runShared()
	} else {
		c.run(share{0, 1, 1})
	}
	if err := c.failure(); err != nil {
		return nil, err
	}
	work := c.collect()
	if shared && !isDense(order) && c.watch.note(c.pool.now()-began, work, helped) {
		c.pool.restUntil.Store(c.pool.now() + rest)
		c.dismiss(len(c.hands))
	}
	return c.reports, nil
}

// collect gathers the round's reports, delivers its mail, and returns its work.
func (c *crew) collect() (total int) {
	c.reports = c.reports[:0]
	busiest := 0
	for i := range c.seats {
		s := &c.seats[i]
		report := sealed.Open(s.report)
		all, most := report.Work(c.sides == 2)
		s.inbox, c.reports, total, busiest = s.inbox[:0], append(c.reports, report), total+all, max(busiest, most)
	}
	for i := range c.seats {
		for _, batch := range c.seats[i].sent {
			to := &c.seats[batch.To()]
			to.inbox = append(to.inbox, batch)
		}
	}
	c.spare = max(total-busiest, c.spare/2)
	c.allSpare += total - busiest
	return total
}

func isDense(order *protocol.Order) bool {
	action := order.Steps[0].Action
	return action == protocol.Publish || action == protocol.Pull
}

func (c *crew) Close() {
	c.dismiss(len(c.hands))
	if c.failure() == nil {
		for i := range c.seats {
			c.seats[i].shard.Clear()
		}
	}
}

func (c *crew) failure() error {
	for i := range c.seats {
		if err := cmp.Or(c.seats[i].panics[0], c.seats[i].panics[1]); err != nil {
			return err
		}
	}
	return nil
}

func (c *crew) run(sh share) {
	i := sh.first
	defer func() {
		if cause := recover(); cause != nil {
			c.seats[i/sh.sides].panics[i%sh.sides] = fmt.Errorf("%w: %v", ErrPanic, cause)
		}
	}()
	for ; i < sh.sides*len(c.seats); i += sh.stride {
		if sh.sides == 2 {
			c.seats[i/2].shard.Side(i % 2)
		} else {
			s := &c.seats[i]
			s.report, s.sent = s.shard.Round(c.order, s.inbox)
		}
	}
}

// staff hires or dismisses workers, and reports whether to share this round.
func (c *crew) staff(order *protocol.Order) bool {
	if len(c.hands) > 0 && c.pool.crowded() {
		c.dismiss(1)
	}
	dense := isDense(order)
	if !dense && (c.spare < shareWork || c.allSpare < hireWork) {
		return false
	}
	if len(c.hands) < c.maxHands && c.pool.hasRoom() && c.pool.now() >= c.pool.restUntil.Load() {
		for len(c.hands) < c.maxHands && (dense || len(c.hands) < c.spare/shareWork) && c.hire() {
			continue
		}
	}
	return len(c.hands) > 0
}

func (c *crew) hire() bool {
	h := hand{make(chan share, 1), make(chan struct{}, 1)}
	hired := c.pool.lend(func() {
		for {
			sh, open := await(h.shares)
			if !open {
				return
			}
			c.run(sh)
			h.done <- struct{}{}
		}
	})
	if hired {
		c.hands = append(c.hands, h)
	}
	return hired
}

// dismiss lets the last n workers go. They are between rounds, and never touch
// the crew again.
func (c *crew) dismiss(n int) {
	keep := len(c.hands) - n
	for _, h := range c.hands[keep:] {
		close(h.shares)
	}
	c.hands = c.hands[:keep]
}

// runShared runs a round with the workers, and reports whether any took part. It
// is never the first round, so Begin calls no heuristic and cannot panic.
func (c *crew) runShared() (helped bool) {
	for i := 0; c.sides == 2 && i < len(c.seats); i++ {
		c.seats[i].shard.Begin(c.order, c.seats[i].inbox)
	}
	stride := len(c.hands) + 1
	for i, h := range c.hands {
		h.shares <- share{i + 1, stride, c.sides}
	}
	c.run(share{0, stride, c.sides})
	for _, h := range c.hands {
		select {
		case sh := <-h.shares: // The worker has not begun, so take its share back.
			c.run(sh)
		default:
			await(h.done)
			helped = true
		}
	}
	if c.sides == 2 && c.failure() == nil {
		for i := range c.seats {
			s := &c.seats[i]
			s.report, s.sent = s.shard.End()
		}
	}
	return helped
}

// await receives from a channel, polling for a while before it parks.
func await[T any](channel <-chan T) (value T, open bool) {
	var began time.Time
	for spin := 0; ; spin++ {
		for range 4096 {
			select {
			case value, open = <-channel:
				return value, open
			default:
			}
		}
		if spin == 0 {
			began = time.Now()
		} else if time.Since(began) > patience {
			value, open = <-channel
			return value, open
		}
		runtime.Gosched()
	}
}
