package bench

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/coordinator"
	"github.com/ppsp-pipe/ppsp/internal/engine/driver"
	"github.com/ppsp-pipe/ppsp/internal/tools/bench/report"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// workers races the numbers of workers on long queries.
func (s *runner) workers(ctx context.Context) error {
	chart := report.Chart{Name: "workers", Title: "Speed-up over one worker", X: "workers", Y: "speed-up"}
	err := s.eachWorkload(ctx, []int{everywhere, 50, 99}, func(w workload) error {
		engines := s.byWorkers(w.engine)
		if err := s.race(ctx, race{title: w.name, cases: w.cases, contenders: engines}); err != nil {
			return err
		}
		for i, n := range s.workerCounts() {
			chart.Add(w.name, float64(n), engines[0].over(engines[i]))
			if i > 0 {
				s.ratio(w.name, engines[0], engines[i])
			}
		}
		return nil
	})
	s.Charts = append(s.Charts, chart)
	return err
}

// contention races all the workers, beside a busy thread, against one worker on
// an idle machine.
func (s *runner) contention(ctx context.Context) error {
	if s.Workers < runtime.NumCPU() {
		s.note("there are fewer workers than CPUs, so the busy thread may have had one to itself")
	}
	return s.eachWorkload(ctx, []int{everywhere, 50}, func(w workload) error {
		one := w.engine(workersName(1), pipeline.WithWorkers(1))
		idle := w.engine(workersName(s.Workers) + ", idle machine")
		crowded := w.engine(workersName(s.Workers) + ", one core busy")
		crowded.during = occupyCore
		if err := s.race(ctx, race{title: w.name, cases: w.cases, contenders: []*contender{one, idle, crowded}}); err != nil {
			return err
		}
		s.ratio(w.name, crowded, one)
		return nil
	})
}

// occupyCore spins a thread. It gets a Go processor of its own, so that the
// system shares out the cores, as it would with another process.
func occupyCore() (stop func()) {
	processors := runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
	var started, stopped atomic.Bool
	var spinner sync.WaitGroup
	spinner.Go(func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for !stopped.Load() {
			started.Store(true)
		}
	})
	for !started.Load() {
		runtime.Gosched()
	}
	return func() {
		stopped.Store(true)
		spinner.Wait()
		runtime.GOMAXPROCS(processors)
	}
}

// modelShards goes up to the cores of the paper's machine.
const modelShards = 96

// model counts the work of the busiest shard in each round, for more shards than
// the machine may have cores.
func (s *runner) model(ctx context.Context) error {
	s.note("this is a model, not a time: it counts scans and relaxations, as if rounds, messages and memory were free")
	chart := report.Chart{Name: "model", Title: "Model: one shard's work ÷ the critical path", X: "shards", Y: "modelled speed-up"}
	err := s.eachWorkload(ctx, []int{everywhere, 50}, func(w workload) error {
		table := report.Table{
			Title:   "Model of " + w.name + ", from the first source",
			Columns: []string{"work", "critical path", "work ÷ path", "speed-up", "rounds", "messages"},
		}
		var alone float64
		for _, shards := range []int{1, 2, 4, 8, 16, 32, 64, modelShards} {
			var counts coordinator.Counts
			extension := &driver.Extension{Counted: counts.Add, Off: algorithms.ConcurrentSides} // The query is one task.
			sharded := w.engine("", pipeline.WithShards(shards), pipeline.WithExtension(extension))
			if err := sharded.answer(ctx, 0, 0, new(watch)); err != nil {
				return fmt.Errorf("%d shards: %w", shards, err)
			}
			work := float64(counts.Scanned + counts.Relaxed)
			path := float64(max(counts.Busiest, 1))
			if shards == 1 {
				alone = work
			}
			table.Add(fmt.Sprint("shards ", shards), work, path, work/path, alone/path, float64(counts.Rounds), float64(counts.Messages))
			chart.Add(w.name, float64(shards), alone/path)
			if shards == modelShards {
				s.figure(alone/path, "%s, a model: one shard's work ÷ the critical path of %d", w.name, shards)
			}
		}
		s.Tables = append(s.Tables, table)
		return nil
	})
	s.Charts = append(s.Charts, chart)
	return err
}
