package cluster

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/nats-io/nats.go/micro"
	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/app/cluster/wire"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/engine/pool"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// MaxReplicas is the most copies of a stream that NATS keeps.
const MaxReplicas = 5

// WorkerConfig describes a Worker.
type WorkerConfig struct {
	Config
	// Name stands for the worker in its clients' errors.
	Name string
	// Slots is how many work items it answers at once; GOMAXPROCS if 0.
	Slots int
	// MaxBytes, if not 0, bounds its searches and its index.
	MaxBytes int
	// Index overrides the clients' mode, unless it is IndexAuto or they want the search.
	Index pipeline.IndexMode
	// Replicas, if not 0, is how many servers keep the graph's queue and its new jobs.
	Replicas int
}

// Worker serves one graph, or one part of a graph.
type Worker struct {
	*endpoint
	config  WorkerConfig
	part    layout.Part
	service micro.Service
	id      string

	// A worker has one of these two.
	engine *engine
	host   *shardHost

	restUntil atomic.Time // before which its slots take no item
	stop      context.CancelFunc
	running   sync.WaitGroup
}

// StartWorker connects, and serves g until Close. The context bounds only the
// start.
func StartWorker(ctx context.Context, config WorkerConfig, g *graph.Graph) (*Worker, error) {
	config.Slots = cmp.Or(config.Slots, runtime.GOMAXPROCS(0))
	config.Name = strings.ToValidUTF8(config.Name, "?")
	part, err := describe(ctx, layout.Of(g))
	if err != nil {
		return nil, err
	}
	if part.Number == 0 || part.Count > MaxParts {
		return nil, fmt.Errorf("the graph is %v; a worker needs one of the files that end in .partN.ppsp", part)
	}
	w := &Worker{config: config, part: part}
	w.endpoint, err = connect(ctx, config.Config, service+" worker")
	if err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	w.stop = stop
	if err := w.join(ctx, life, g); err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Worker) join(ctx, life context.Context, g *graph.Graph) (err error) {
	isWhole := layout.Of(g).Part.Count == 0
	if isWhole {
		w.engine, err = newEngine(layout.Of(g), w.config)
		if err != nil {
			return err
		}
	}
	w.service, err = micro.AddService(w.conn, micro.Config{
		Name: service, Version: fmt.Sprintf("%d.0.0", wire.Version), Metadata: metadata(w.config.Name, w.part),
	})
	if err != nil {
		return err
	}
	w.id = w.service.Info().ID
	if isWhole {
		err = w.startSlots(ctx, life)
	} else {
		w.host = newShardHost(w.endpoint, g, w.config.MaxBytes)
		err = w.host.subscribe(life, workerSubject(w.id))
	}
	if err != nil {
		return err
	}
	return w.flush(ctx)
}

// String says what the worker holds.
func (w *Worker) String() string {
	if w.host == nil {
		return fmt.Sprintf("graph %016x", w.part.Fingerprint)
	}
	return fmt.Sprintf("%v of graph %016x", w.part, w.part.Fingerprint)
}

// Close leaves the cluster. Unfinished items go back on the queue.
func (w *Worker) Close() {
	if w.service != nil {
		_ = w.service.Stop() // Closing the connection does as much.
	}
	w.stop()
	w.running.Wait()
	if w.host != nil {
		w.host.wait()
	}
	if w.engine != nil {
		w.engine.close()
	}
	w.conn.Close()
}

// guard turns a panic into an error, so that it costs one task or item.
func guard(work func() error) (err error) {
	pool.Guard(work, func(result error) { err = result })
	return err
}
