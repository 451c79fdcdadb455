package server

import (
	"context"
	"net/http"
	"time"

	"go.uber.org/atomic"

	"github.com/ppsp-pipe/ppsp/internal/app/server/api"
	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

const (
	// queueWait is the longest that a request waits for its turn.
	queueWait = time.Second
	// stallTime is how long a write may block before its request gives up its
	// slot. A write to a client that keeps up takes microseconds.
	stallTime = 2 * time.Millisecond
	// maxStalled is how many requests may wait for their clients without a slot.
	// Each keeps its answer in memory, so beyond that a request keeps its slot too.
	maxStalled = 256
)

// refusal is why a request does not run.
type refusal struct {
	status  int
	message string
}

var (
	refusedFull = &refusal{http.StatusTooManyRequests,
		"the server is at its limits (--max-concurrent, --max-queue); try again shortly"}
	refusedBusy = &refusal{http.StatusServiceUnavailable, "the server is too busy to start the request; try again shortly"}
	refusedLeft = &refusal{service.StatusClientLeft, "the request was cancelled"}
)

// gate bounds the requests that compute and those that wait to. A request holds
// a slot only while it computes: not while its body arrives, and not while its
// client is slow to read.
type gate struct {
	running  chan struct{} // an entry for each slot that is taken
	stalled  chan struct{} // an entry for each request that has stepped aside
	waiting  atomic.Int64
	maxQueue int64
}

func newGate(concurrent, queue int) *gate {
	return &gate{running: make(chan struct{}, concurrent), stalled: make(chan struct{}, maxStalled), maxQueue: int64(queue)}
}

// full reports whether a request that entered now would be refused.
func (g *gate) full() bool { return len(g.running) == cap(g.running) && g.waiting.Load() >= g.maxQueue }

// enter takes a slot, first come first served.
func (g *gate) enter(ctx context.Context) *refusal {
	select {
	case g.running <- struct{}{}:
		return nil
	default:
	}
	defer g.waiting.Dec()
	if g.waiting.Inc() > g.maxQueue {
		return refusedFull
	}
	select {
	case g.running <- struct{}{}:
		return nil
	case <-time.After(queueWait):
		return refusedBusy
	case <-ctx.Done():
		return refusedLeft
	}
}

// turn is the response of a request that has entered the gate. It gives up the
// slot while a write is stalled, and takes one again before the handler goes on.
type turn struct {
	http.ResponseWriter
	ctx  context.Context
	gate *gate
	// held is where the request has its entry: gate.running or gate.stalled.
	held    chan struct{}
	stall   *time.Timer
	stepped chan struct{} // gets a value when the timer's function has ended
}

func (g *gate) newTurn(ctx context.Context, w http.ResponseWriter) *turn {
	t := &turn{ResponseWriter: w, ctx: ctx, gate: g, held: g.running, stepped: make(chan struct{}, 1)}
	t.stall = time.AfterFunc(time.Hour, t.stepAside)
	t.stall.Stop()
	return t
}

func (t *turn) leave() { <-t.held }

// Unwrap lets an http.ResponseController set deadlines.
func (t *turn) Unwrap() http.ResponseWriter { return t.ResponseWriter }

func (t *turn) Write(p []byte) (int, error) {
	t.stall.Reset(stallTime)
	n, err := t.ResponseWriter.Write(p)
	t.resume(err)
	return n, err
}

// FlushError is what an http.ResponseController calls to flush.
func (t *turn) FlushError() error {
	t.stall.Reset(stallTime)
	err := http.NewResponseController(t.ResponseWriter).Flush()
	t.resume(err)
	return err
}

// stepAside runs on the timer's goroutine, while the handler's is in a write.
func (t *turn) stepAside() {
	if t.held == t.gate.running {
		select {
		case t.gate.stalled <- struct{}{}:
			t.moveTo(t.gate.stalled)
		default:
		}
	}
	t.stepped <- struct{}{}
}

// resume follows a write. It waits for a slot if the request gave its own up,
// unless there is nothing left to compute.
func (t *turn) resume(writeErr error) {
	if !t.stall.Stop() {
		<-t.stepped
	}
	if t.held == t.gate.running || writeErr != nil {
		return
	}
	select {
	case t.gate.running <- struct{}{}:
		t.moveTo(t.gate.running)
	case <-t.ctx.Done():
	}
}

// moveTo gives up the old entry, once the request has one in place.
func (t *turn) moveTo(place chan struct{}) {
	<-t.held
	t.held = place
}

// gated registers routes that pass the gate and have a time limit. It words a
// refusal as the routes' own errors are worded.
type gated struct {
	*Server
	refuse func(w http.ResponseWriter, status int, message string)
}

func (g gated) HandleFunc(pattern string, handler func(http.ResponseWriter, *http.Request)) {
	gate := g.gate
	if api.IsUpdate(pattern) {
		gate = g.updateGate
	}
	g.handle(pattern, func(w http.ResponseWriter, r *http.Request) {
		refused := g.admit(gate, w, r)
		if refused != nil {
			if refused.status == http.StatusTooManyRequests || refused.status == http.StatusServiceUnavailable {
				w.Header().Set("Retry-After", "1")
			}
			g.refuse(w, refused.status, refused.message)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), g.config.Timeout)
		defer cancel()
		t := gate.newTurn(ctx, w)
		defer t.leave()
		handler(t, r.WithContext(ctx))
	})
}

// admit reads a request's body and takes a slot.
func (s *Server) admit(gate *gate, w http.ResponseWriter, r *http.Request) *refusal {
	if gate.full() {
		return refusedFull // before the body is read, so that it costs next to nothing
	}
	release, refused := s.uploads.read(w, r)
	defer release()
	if refused != nil {
		return refused
	}
	return gate.enter(r.Context())
}
