package pipeline

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/protocol"
	"github.com/ppsp-pipe/ppsp/internal/sealed"
	"github.com/ppsp-pipe/ppsp/messages"
	"github.com/ppsp-pipe/ppsp/shard"
)

// depot keeps the idle workspaces that have one number of shards.
type depot struct {
	partition *shard.Partition
	keep      int
	mutex     sync.Mutex
	idle      []*workspace
}

// workspace is a coordinator and its shards, reused from task to task.
type workspace struct {
	cut
	depot       *depot
	task        algorithms.Task
	coordinator coordinator.Coordinator
	reports     []*messages.Report
	crew        crew
}

// cut is how a task is spread over workers.
type cut struct {
	shards int
	// apart gives each shard two workers, one for each search of a pair. They
	// exchange no messages and have equal work, which no two shards can match.
	apart bool
}

// smallGraph is the size below which no round is worth sharing, and the least
// that a further shard must get: with less, rescans eat what it adds.
const smallGraph = 1 << 14

// cutFor returns the cut of a task that may get the workers to itself, or of one
// that runs beside others. Among hubs, two sides meet before there is work to
// share.
func (c *call) cutFor(alone bool, algorithm algorithms.Algorithm, shape protocol.Shape) cut {
	workers := c.workers
	lonePair := shape == protocol.Single && (algorithm == algorithms.BiDS || algorithm == algorithms.BiDAStar)
	if !alone || c.layout.Vertices < smallGraph || c.layout.Profile.Hubs && (lonePair || shape == protocol.Multi) {
		workers = 1
	}
	apart := lonePair && workers > 1 && c.probe.Remote == nil && c.probe.Off&protocol.SidesApart == 0
	switch most := max(c.layout.Vertices/smallGraph, 2); {
	case c.shards > 0:
		return cut{c.shards, apart && workers >= 2*c.shards}
	case apart:
		return cut{min(workers/2, most), true}
	default:
		return cut{min(workers, most), false}
	}
}

func (c *call) workspace(cut cut) *workspace {
	w := c.idleWorkspace(cut.shards)
	w.cut = cut
	return w
}

func (c *call) idleWorkspace(shards int) *workspace {
	e := c.engine
	d, ok := e.depots.Load(shards)
	if !ok {
		partition := shard.NewPartition(c.graph, shard.PartitionConfig{Shards: shards})
		d, _ = e.depots.LoadOrStore(shards, &depot{partition: partition, keep: e.defaults.workers})
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if last := len(d.idle) - 1; last >= 0 {
		w := d.idle[last]
		d.idle[last], d.idle = nil, d.idle[:last]
		return w
	}
	w := &workspace{depot: d, crew: crew{pool: e.pool, seats: make([]seat, shards)}}
	retain := int(min(e.defaults.maxMemory/int64(d.keep*shards), 1<<31-1))
	for i := range w.crew.seats {
		w.crew.seats[i].shard = shard.New(shard.Config{Partition: d.partition, Number: i, RetainBytes: retain, TwoSided: true})
	}
	return w
}

// release returns the workspace to its depot, unless a panic may have left it
// in disorder.
func (w *workspace) release() {
	d := w.depot
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if len(d.idle) < d.keep && w.crew.failure() == nil {
		d.idle = append(d.idle, w)
	}
}

// run solves w.task. The outcome is valid until the next run; after an error,
// only its counts mean anything.
func (w *workspace) run(ctx context.Context, c *call) (*protocol.Outcome, error) {
	for reruns := 0; ; reruns++ {
		outcome, err := w.attempt(ctx, c)
		if err == nil || reruns == protocol.Reruns || !errors.Is(err, protocol.ErrLost) {
			return outcome, err
		}
	}
}

func (w *workspace) attempt(ctx context.Context, c *call) (*protocol.Outcome, error) {
	task, probe := sealed.Open(&w.task), c.probe
	task.Keep = task.Keep || probe.Explored != nil
	if task.Off = probe.Off; task.Off&protocol.LazyArcs != 0 {
		for i := range task.Searches {
			task.Searches[i].Lazy = 0
		}
	}
	outcome := sealed.Open(w.coordinator.Outcome())
	outcome.Counts = protocol.Counts{}
	var link protocol.Link = &w.crew
	if probe.Remote == nil {
		w.crew.start(c.graph, &w.task, c.workers, w.apart)
	} else {
		var err error
		if link, err = probe.Remote.Start(ctx, task); err != nil {
			return outcome, err
		}
	}
	err := w.drive(ctx, c, link)
	link.Close()
	if probe.Counted != nil {
		probe.Counted(outcome.Counts)
	}
	if probe.Explored != nil {
		for _, page := range outcome.Pages {
			probe.Explored(page)
		}
	}
	return outcome, err
}

// drive passes orders and reports between the coordinator and the shards.
func (w *workspace) drive(ctx context.Context, c *call, link protocol.Link) error {
	config := coordinator.Config{Shards: link.Shards(), Local: c.probe.Remote == nil, Apart: w.apart, Done: ctx.Done()}
	order := w.coordinator.Start(&w.task, config)
	outcome := sealed.Open(w.coordinator.Outcome())
	for order != nil {
		reports, err := link.Round(ctx, sealed.Open(order))
		if err != nil {
			return err
		}
		// Before the reports are read: a shard may have abandoned the round.
		if err := c.engine.interrupted(ctx); err != nil {
			return err
		}
		w.reports = w.reports[:0]
		for _, r := range reports {
			w.reports = append(w.reports, sealed.Close[messages.Report](r))
		}
		if order, err = w.coordinator.Next(w.reports); err != nil {
			return err
		}
		if c.strictMemory && int64(outcome.Bytes) > c.maxMemory {
			return fmt.Errorf("%w of %d bytes", ErrMemory, c.maxMemory)
		}
	}
	return nil
}
