package driver

import (
	"context"
	"runtime"
	"time"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

const (
	// shareWork is the scans and relaxations that pay for handing a shard to a worker
	// for one round. hireWork pays for waking the worker in the first place.
	shareWork = 300
	hireWork  = 4000
	// pollTime is how long a goroutine polls its channel before it parks. Parking at
	// the end of every round would cost more than sharing saves.
	pollTime = 400 * time.Microsecond
	// pollsPerLook is the polls between two looks at the clock: a few microseconds.
	pollsPerLook = 4096
	// cacheLine pads what different goroutines write.
	cacheLine = 64
)

// localDriver runs shards in this process. The caller's goroutine runs the rounds.
// It hands some shards of each round to workers from the pool, and runs the rest.
type localDriver struct {
	driver  *Driver
	slots   []shardSlot
	reports []*messages.Report
	order   *messages.Order
	// sides is 2 if each slot is two jobs, the searches of a pair; otherwise 1.
	sides   int
	failure atomic.Error // a panic, after which the shards may be in disorder

	workers    []worker
	maxWorkers int
	// The work outside the busiest shard is what sharing could save.
	recentSpare, totalSpare int
	watch                   stallWatch
}

// shardSlot is a shard and its mail. In a round, one goroutine has it.
type shardSlot struct {
	shard  *shard.Shard
	inbox  []*messages.Batch
	report *messages.Report
	sent   []*messages.Batch
	_      [cacheLine]byte
}

// worker is a goroutine that the pool has lent.
type worker struct {
	shares chan share
	done   chan struct{}
}

// share is the jobs first, first+stride... of a round. A job is a shard, or with
// two sides one side of a shard.
type share struct{ first, stride, sides int }

func (d *localDriver) start(g *graph.Graph, task *algorithms.Task, workers int, concurrentSides bool) {
	d.sides = 1
	if concurrentSides {
		d.sides = 2
	}
	d.maxWorkers = min(workers, d.sides*len(d.slots)) - 1 // The caller is one.
	d.recentSpare, d.totalSpare = 0, 0
	d.watch.usual = 0
	for i := range d.slots {
		slot := &d.slots[i]
		slot.shard.Start(g, task)
		slot.inbox = slot.inbox[:0]
	}
}

func (d *localDriver) Config() coordinator.Config {
	return coordinator.Config{Shards: len(d.slots), Local: true, Apart: d.sides == 2}
}

func (d *localDriver) Round(_ context.Context, order *messages.Order) ([]*messages.Report, error) {
	d.order = order
	if d.maxWorkers == 0 || !d.adjustWorkers() {
		d.run(share{first: 0, stride: 1, sides: 1}, nil)
		_, err := d.collect()
		return d.reports, err
	}
	began := d.driver.now()
	helped := d.runShared()
	work, err := d.collect()
	if err == nil && !isDense(order) && d.watch.note(d.driver.now()-began, work, helped) {
		d.driver.restUntil.Store(d.driver.now() + rest)
		d.dismiss(len(d.workers))
	}
	return d.reports, err
}

// collect gathers the round's reports, delivers its mail, and returns its work.
func (d *localDriver) collect() (int, error) {
	if err := d.failure.Load(); err != nil {
		return 0, err
	}
	d.reports = d.reports[:0]
	total, busiest := 0, 0
	for i := range d.slots {
		slot := &d.slots[i]
		all, most := slot.report.Work(d.sides == 2)
		total += all
		busiest = max(busiest, most)
		d.reports = append(d.reports, slot.report)
		slot.inbox = slot.inbox[:0]
	}
	for i := range d.slots {
		for _, batch := range d.slots[i].sent {
			receiver := &d.slots[batch.To()]
			receiver.inbox = append(receiver.inbox, batch)
		}
	}
	d.recentSpare = max(total-busiest, d.recentSpare/2)
	d.totalSpare += total - busiest
	return total, nil
}

func isDense(order *messages.Order) bool {
	action := order.Steps[0].Action
	return action == messages.Publish || action == messages.Pull
}

func (d *localDriver) Close() {
	d.dismiss(len(d.workers))
	if d.failure.Load() == nil {
		for i := range d.slots {
			d.slots[i].shard.Clear()
		}
	}
}

// run does a share of the round, and then signals on done unless that is nil. It
// signals even if a heuristic panics or ends the goroutine.
func (d *localDriver) run(sh share, done chan<- struct{}) {
	pool.Guard(func() error {
		for job := sh.first; job < sh.sides*len(d.slots); job += sh.stride {
			slot := &d.slots[job/sh.sides]
			if sh.sides == 2 {
				slot.shard.Side(job % 2)
			} else {
				slot.report, slot.sent = slot.shard.Round(d.order, slot.inbox)
			}
		}
		return nil
	}, func(err error) {
		if err != nil {
			d.failure.Store(err)
		}
		if done != nil {
			done <- struct{}{}
		}
	})
}

// adjustWorkers hires or dismisses workers, and reports whether to share this round.
func (d *localDriver) adjustWorkers() bool {
	p := d.driver.pool
	if len(d.workers) > 0 && p.Crowded() {
		d.dismiss(1)
	}
	wanted := d.maxWorkers
	if !isDense(d.order) {
		if d.recentSpare < shareWork || d.totalSpare < hireWork {
			return false
		}
		wanted = min(wanted, d.recentSpare/shareWork)
	}
	for len(d.workers) < wanted && p.HasRoom() && d.driver.now() >= d.driver.restUntil.Load() {
		if !d.hire() {
			break
		}
	}
	return len(d.workers) > 0
}

func (d *localDriver) hire() bool {
	w := worker{make(chan share, 1), make(chan struct{}, 1)}
	hired := d.driver.pool.Lend(func() {
		for {
			sh, open := await(w.shares)
			if !open {
				return
			}
			d.run(sh, w.done)
		}
	})
	if hired {
		d.workers = append(d.workers, w)
	}
	return hired
}

// dismiss lets the last n workers go. They take no further share.
func (d *localDriver) dismiss(n int) {
	keep := len(d.workers) - n
	for _, w := range d.workers[keep:] {
		close(w.shares)
	}
	d.workers = d.workers[:keep]
}

// runShared runs a round with the workers, and reports whether any took part. It
// is never the first round, so Begin calls no heuristic and cannot panic.
func (d *localDriver) runShared() (helped bool) {
	if d.sides == 2 {
		for i := range d.slots {
			d.slots[i].shard.Begin(d.order, d.slots[i].inbox)
		}
	}
	stride := len(d.workers) + 1
	for i, w := range d.workers {
		w.shares <- share{i + 1, stride, d.sides}
	}
	d.run(share{0, stride, d.sides}, nil)
	for _, w := range d.workers {
		select {
		case sh := <-w.shares: // The worker has not begun, so take its share back.
			d.run(sh, nil)
		default:
			await(w.done)
			helped = true
		}
	}
	if d.sides == 2 && d.failure.Load() == nil {
		for i := range d.slots {
			slot := &d.slots[i]
			slot.report, slot.sent = slot.shard.End()
		}
	}
	return helped
}

// await receives from a channel, polling for a while before it parks.
func await[T any](channel <-chan T) (value T, open bool) {
	var began time.Time
	for {
		for range pollsPerLook {
			select {
			case value, open = <-channel:
				return value, open
			default:
			}
		}
		if began.IsZero() {
			began = time.Now()
		} else if time.Since(began) > pollTime {
			value, open = <-channel
			return value, open
		}
		runtime.Gosched()
	}
}
