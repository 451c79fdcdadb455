package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/shard"
)

// workspace is a coordinator and its shards, reused from task to task.
type workspace struct {
	parallelism parallelism
	home        *workspacePool
	coordinator coordinator.Coordinator
	local       localDriver
}

// workspacePool keeps the idle workspaces that have one number of shards.
type workspacePool struct {
	partition *shard.Partition
	keep      int
	mutex     sync.Mutex
	idle      []*workspace
}

// parallelism is how a task is spread over workers.
type parallelism struct {
	shards int
	// concurrentSides gives each shard two workers, one for each search of a pair.
	// They exchange no messages and have equal work, which no two shards can match.
	concurrentSides bool
}

// smallGraph is the size below which no round is worth sharing, and the least
// that a further shard must get: with less, rescans eat what it adds.
const smallGraph = 1 << 14

// parallelismFor decides how to spread a task that may get the workers to itself,
// or one that runs beside others.
func (s *Search) parallelismFor(task *algorithms.Task, alone bool) parallelism {
	workers := s.config.Workers
	// Among hubs, two sides meet before there is work to share.
	meetsAtOnce := s.layout.Profile.Hubs && len(task.Pairs) > 0
	if !alone || meetsAtOnce || s.layout.Vertices < smallGraph {
		workers = 1
	}
	allowed := s.config.Extension.Remote == nil && s.config.Extension.Off&algorithms.ConcurrentSides == 0
	concurrentSides := allowed && task.LonePair() && workers > 1
	mostShards := max(s.layout.Vertices/smallGraph, 2)
	switch shards := s.config.Shards; {
	case shards > 0:
		return parallelism{shards, concurrentSides && workers >= 2*shards}
	case concurrentSides:
		return parallelism{min(workers/2, mostShards), true}
	}
	return parallelism{min(workers, mostShards), false}
}

// workspace returns an idle workspace, or a new one.
func (s *Search) workspace(p parallelism) *workspace {
	d := s.driver
	home, known := d.idle.Load(p.shards)
	if !known {
		partition := shard.NewPartition(s.graph, shard.PartitionConfig{Shards: p.shards})
		home, _ = d.idle.LoadOrStore(p.shards, &workspacePool{partition: partition, keep: d.workers})
	}
	w := home.take()
	if w == nil {
		w = &workspace{home: home, local: localDriver{driver: d, slots: make([]shardSlot, p.shards)}}
		retain := int(min(d.maxMemory/int64(home.keep*p.shards), math.MaxInt32))
		for i := range w.local.slots {
			w.local.slots[i].shard = shard.New(shard.Config{Partition: home.partition, Number: i, RetainBytes: retain, TwoSided: true})
		}
	}
	w.parallelism = p
	return w
}

func (p *workspacePool) take() *workspace {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return nil
	}
	w := p.idle[last]
	p.idle[last] = nil
	p.idle = p.idle[:last]
	return w
}

// release keeps the workspace for another task, unless a panic may have left it
// in disorder. w may be nil.
func (w *workspace) release() {
	if w == nil || w.local.failure.Load() != nil {
		return
	}
	home := w.home
	home.mutex.Lock()
	defer home.mutex.Unlock()
	if len(home.idle) < home.keep {
		home.idle = append(home.idle, w)
	}
}

// run solves a task. The outcome is valid until the next run; after an error,
// only its counts mean anything.
func (w *workspace) run(ctx context.Context, s *Search, task *algorithms.Task) (*coordinator.Outcome, error) {
	extension := &s.config.Extension
	task.KeepLabels = task.KeepLabels || extension.Explored != nil
	task.Off = extension.Off
	if task.Off&algorithms.LazyArcs != 0 {
		for i := range task.Searches {
			task.Searches[i].Lazy = 0
		}
	}
	outcome := w.coordinator.Outcome()
	err := w.attempt(ctx, s, task)
	for reruns := 0; reruns < maxReruns && errors.Is(err, ErrLost); reruns++ {
		err = w.attempt(ctx, s, task)
	}
	if extension.Counted != nil {
		extension.Counted(outcome.Counts)
	}
	if extension.Explored != nil {
		for _, page := range outcome.Pages {
			extension.Explored(page)
		}
	}
	return outcome, err
}

func (w *workspace) attempt(ctx context.Context, s *Search, task *algorithms.Task) error {
	outcome := w.coordinator.Outcome()
	outcome.Counts = coordinator.Counts{}
	link, err := w.start(ctx, s, task)
	if err != nil {
		return err
	}
	defer link.Close()
	config := link.Config()
	config.Done = ctx.Done()
	err = Rounds(ctx, &w.coordinator, task, config, link, func() error {
		switch {
		case s.driver.closed.Load():
			return ErrClosed
		case s.config.StrictMemory && int64(outcome.Bytes) > s.config.MaxMemory:
			return fmt.Errorf("%w of %d bytes", ErrMemory, s.config.MaxMemory)
		}
		return nil
	})
	if err != nil {
		return cmp.Or(s.driver.Interrupted(ctx), err)
	}
	return nil
}

func (w *workspace) start(ctx context.Context, s *Search, task *algorithms.Task) (Link, error) {
	if remote := s.config.Extension.Remote; remote != nil {
		return remote.Start(ctx, task)
	}
	w.local.start(s.graph, task, s.config.Workers, w.parallelism.concurrentSides)
	return &w.local, nil
}
