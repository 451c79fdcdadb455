package server

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

// queueWait is the longest that a request waits for its turn.
const queueWait = time.Second

var (
	errFull   = errors.New("the server is at its limits (--max-concurrent, --max-queue); try again shortly")
	errWaited = errors.New("the server is too busy to start the request; try again shortly")
)

// gate bounds the requests that run and those that wait. A request passes it
// before its body is read, so a refusal costs next to no time or memory.
type gate struct {
	present chan struct{} // an entry for each request that runs or waits
	running chan struct{}
}

func newGate(concurrent, queue int) *gate {
	return &gate{present: make(chan struct{}, concurrent+queue), running: make(chan struct{}, concurrent)}
}

// enter waits for a turn, first come first served. Unless it fails, call leave.
func (g *gate) enter(ctx context.Context) (err error) {
	select {
	case g.present <- struct{}{}:
	default:
		return errFull
	}
	select {
	case g.running <- struct{}{}:
		return nil
	case <-time.After(queueWait):
		err = errWaited
	case <-ctx.Done():
		err = ctx.Err()
	}
	<-g.present
	return err
}

func (g *gate) leave() {
	<-g.running
	<-g.present
}

// gated registers routes that pass the gate and have a time limit. It words a
// refusal as the routes' own errors are worded.
type gated struct {
	*Server
	refuse func(w http.ResponseWriter, status int, message string)
}

func (g gated) HandleFunc(pattern string, handler func(http.ResponseWriter, *http.Request)) {
	g.handle(pattern, func(w http.ResponseWriter, r *http.Request) {
		if err := g.gate.enter(r.Context()); err != nil {
			status := service.StatusClientLeft
			if errors.Is(err, errFull) {
				status = http.StatusTooManyRequests
			} else if errors.Is(err, errWaited) {
				status = http.StatusServiceUnavailable
			}
			w.Header().Set("Retry-After", "1")
			g.refuse(w, status, err.Error())
			return
		}
		defer g.gate.leave()
		ctx, cancel := context.WithTimeout(r.Context(), g.config.Timeout)
		defer cancel()
		handler(w, r.WithContext(ctx))
	})
}
