package cluster

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/shard"
)

// maxRuns is the most tasks whose rounds a worker takes part in at once.
const maxRuns = 1024

// shardHost is a worker with a part of a graph. It runs that shard of every task.
type shardHost struct {
	*endpoint
	graph     *graph.Graph
	layout    *layout.Graph
	partition *shard.Partition
	number    int // of the shard
	maxBytes  int
	idle      sync.Pool // of shards

	running sync.WaitGroup
	mutex   sync.Mutex
	runs    map[uint64]*run // by task
}

func newShardHost(e *endpoint, g *graph.Graph, maxBytes int) *shardHost {
	part := layout.Of(g).Part
	h := &shardHost{
		endpoint: e, graph: g, layout: layout.Of(g), partition: partitionOf(g, part),
		number: int(part.Number) - 1, maxBytes: maxBytes, runs: map[uint64]*run{},
	}
	h.idle.New = func() any {
		return shard.New(shard.Config{Partition: h.partition, Number: h.number, RetainBytes: math.MaxInt32})
	}
	return h
}

func (h *shardHost) subscribe(life context.Context, subject string) error {
	_, err := h.conn.Subscribe(subject, func(m *nats.Msg) { h.dispatch(life, m) })
	return err
}

// wait waits for the runs, once their life has ended.
func (h *shardHost) wait() {
	h.mutex.Lock() // A run that was starting has started, and no other will.
	h.runs = nil
	h.mutex.Unlock()
	h.running.Wait()
}

// dispatch hands a frame to its task's run. A batch may overtake the first
// request, so either starts one.
func (h *shardHost) dispatch(life context.Context, m *nats.Msg) {
	f, err := parseFrame(m.Data)
	if err != nil {
		h.logf("ignored: %v", err)
		return
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	r := h.runs[f.task]
	if r == nil {
		if f.round != 1 || life.Err() != nil {
			return
		}
		if len(h.runs) == maxRuns {
			h.refuse(m.Reply, f.header, fmt.Errorf("it already has %d tasks", maxRuns))
			return
		}
		r = newRun(h, f.task)
		h.runs[f.task] = r
		h.running.Go(func() {
			r.serve(life)
			h.mutex.Lock()
			defer h.mutex.Unlock()
			delete(h.runs, f.task)
		})
	}
	select {
	case r.arrivals <- &arrival{f, m.Reply}:
	default: // Lost, which the client will notice.
	}
}

func (h *shardHost) refuse(client string, about header, cause error) {
	h.logf("refused a task: %v", cause)
	if client != "" {
		about.kind = kindRefusal
		about.from = uint16(h.number)
		_ = h.send(client, "", about, []byte(cause.Error())) // If not, the client times out.
	}
}
