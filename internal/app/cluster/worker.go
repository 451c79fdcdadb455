package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/pipeline"
	"github.com/ppsp-pipe/ppsp/shard"
)

// maxRuns is the most tasks whose rounds a worker takes part in at once.
const maxRuns = 1024

// WorkerConfig describes a Worker.
type WorkerConfig struct {
	Config
	// Name stands for the worker in its clients' errors.
	Name string
	// Slots is how many items of a batch it solves at once; GOMAXPROCS if 0.
	Slots int
	// MaxBytes, if not 0, fails a task whose search state grows past it.
	MaxBytes int
}

// Worker serves one graph, or one part of a graph.
type Worker struct {
	*endpoint
	graph     *graph.Graph
	layout    *layout.Graph
	part      layout.Part
	partition *shard.Partition
	maxBytes  int
	service   micro.Service
	shards    sync.Pool // idle ones

	stop    context.CancelFunc
	running sync.WaitGroup

	mutex sync.Mutex
	runs  map[uint64]*run // by task
}

// StartWorker connects, and serves g until Close. The context bounds only the
// start.
func StartWorker(ctx context.Context, config WorkerConfig, g *graph.Graph) (*Worker, error) {
	w := &Worker{graph: g, layout: layout.Of(g), maxBytes: config.MaxBytes, runs: map[uint64]*run{}}
	var err error
	if w.part, err = describe(ctx, w.layout); err != nil {
		return nil, err
	}
	if w.part.Number == 0 || w.part.Count > MaxParts {
		return nil, fmt.Errorf("the graph is %v; a worker needs one of the files that end in .partN.ppsp", w.part)
	}
	w.partition = partitionOf(g, w.part)
	w.shards.New = func() any {
		return shard.New(shard.Config{Partition: w.partition, Number: w.shard(), RetainBytes: math.MaxInt32})
	}
	if w.endpoint, err = connect(ctx, config.Config, service+" worker"); err != nil {
		return nil, err
	}
	var life context.Context
	life, w.stop = context.WithCancel(context.Background())
	if err := w.join(ctx, life, config); err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Worker) join(ctx, life context.Context, config WorkerConfig) (err error) {
	if w.layout.Part.Count == 0 {
		if err := w.takeItems(ctx, life, cmp.Or(config.Slots, runtime.GOMAXPROCS(0))); err != nil {
			return err
		}
	}
	w.service, err = micro.AddService(w.conn, micro.Config{
		Name: service, Version: fmt.Sprintf("%d.0.0", wire.Version), Metadata: card(config.Name, w.part),
	})
	if err != nil {
		return err
	}
	if _, err := w.conn.Subscribe(workerSubject(w.service.Info().ID), func(m *nats.Msg) { w.dispatch(life, m) }); err != nil {
		return err
	}
	return w.within(ctx, w.conn.FlushWithContext)
}

// String says what the worker holds.
func (w *Worker) String() string {
	if w.layout.Part.Count == 0 {
		return fmt.Sprintf("graph %016x", w.part.Fingerprint)
	}
	return fmt.Sprintf("%v of graph %016x", w.part, w.part.Fingerprint)
}

// Close leaves the cluster. Unfinished items go back on the queue.
func (w *Worker) Close() {
	if w.service != nil {
		_ = w.service.Stop() // Closing the connection does as much.
	}
	w.mutex.Lock() // No run starts after this.
	w.stop()
	w.mutex.Unlock()
	w.running.Wait()
	w.conn.Close()
}

func (w *Worker) shard() int { return int(w.part.Number) - 1 }

// dispatch hands a frame to its task's run. A batch may overtake the first
// order, so either starts one.
func (w *Worker) dispatch(life context.Context, m *nats.Msg) {
	f, err := parseFrame(m.Data)
	if err != nil {
		w.logf("ignored: %v", err)
		return
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	r := w.runs[f.task]
	if r == nil {
		if f.round != 1 || life.Err() != nil {
			return
		}
		if len(w.runs) == maxRuns {
			w.refuse(m.Reply, f.label, fmt.Errorf("it already has %d tasks", maxRuns))
			return
		}
		r = newRun(w, f.task)
		w.runs[f.task] = r
		w.running.Go(func() {
			r.serve(life)
			w.mutex.Lock()
			defer w.mutex.Unlock()
			delete(w.runs, f.task)
		})
	}
	select {
	case r.arrivals <- &arrival{f, m.Reply}:
	default: // Lost, which the client will notice.
	}
}

func (w *Worker) refuse(client string, about label, cause error) {
	w.logf("refused a task: %v", cause)
	if client != "" {
		about.kind, about.from = kindRefusal, uint16(w.shard())
		_ = w.send(client, "", about, []byte(cause.Error())) // If not, the client times out.
	}
}

// checkMemory applies the worker's limit on search state, and the client's.
func (w *Worker) checkMemory(bytes, clientLimit int) error {
	for _, limit := range []int{w.maxBytes, clientLimit} {
		if limit > 0 && bytes > limit {
			return fmt.Errorf("%w of %d bytes", pipeline.ErrMemory, limit)
		}
	}
	return nil
}

// guard turns a panic into an error, so that it costs one task.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", pipeline.ErrPanic, cause)
		}
	}()
	return work()
}
