package service

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/ppsp-pipe/ppsp/algorithms"
	"github.com/ppsp-pipe/ppsp/internal/app/live"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// MaxPaths is the most stops, or nearest results, that a request may ask for.
// Their paths are all in memory at once, unlike those of a streamed batch.
const MaxPaths = 1000

// StatusClientLeft is what the metrics record for a request whose client went
// away before the answer.
const StatusClientLeft = 499

// ErrTooBig is wrapped by the error for a request beyond a limit on size.
var ErrTooBig = errors.New("the request is too big")

// Limits bound one request.
type Limits struct {
	MaxBody  int64 // bytes
	MaxPairs int   // pairs of a batch, cells of a matrix, or places in a list
	Timeout  time.Duration
	NoIndex  bool // A request may not have an index built.
	// Snapping is for the requests that do not say.
	Snapping Snapping
}

// Service is what the requests to a server share.
type Service struct {
	Limits
	Engine *pipeline.Engine
	live   *live.Graph

	following sync.Mutex
	locators  *locators // of the latest topology
}

// New returns a service for an engine, whose versions the live graph holds. It indexes
// the graph's coordinates, if it has any, so that the first request does not wait for that.
func New(engine *pipeline.Engine, versions *live.Graph, limits Limits) (*Service, error) {
	s := &Service{Limits: limits, Engine: engine, live: versions, locators: newLocators(versions.Current().Graph)}
	if err := s.Begin().prepareSnapping(); err != nil {
		return nil, err
	}
	return s, nil
}

// CheckPairs refuses a request for more than MaxPairs of something.
func (l *Limits) CheckPairs(count int64, of string) error {
	if count > int64(l.MaxPairs) {
		return fmt.Errorf("%w: it has %d %s, and the limit (--max-pairs) is %d", ErrTooBig, count, of, l.MaxPairs)
	}
	return nil
}

// CheckPaths refuses a request for more than MaxPaths, or MaxPairs, of something.
func (l *Limits) CheckPaths(count int, of string) error {
	if count > MaxPaths {
		return fmt.Errorf("%w: it has %d %s, and the limit is %d", ErrTooBig, count, of, MaxPaths)
	}
	return l.CheckPairs(int64(count), of)
}

// Explain returns the HTTP status and the message for a query's error.
func (l *Limits) Explain(err error) (status int, message string) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusGatewayTimeout, fmt.Sprintf("the query took longer than the limit (--timeout) of %v", l.Timeout)
	case errors.Is(err, context.Canceled):
		return StatusClientLeft, "the request was cancelled"
	case errors.Is(err, pipeline.ErrClosed):
		return http.StatusServiceUnavailable, err.Error()
	case errors.Is(err, live.ErrNotStored):
		return http.StatusInsufficientStorage, err.Error()
	case errors.Is(err, ErrTooBig):
		return http.StatusRequestEntityTooLarge, err.Error()
	case errors.Is(err, pipeline.ErrMemory), errors.Is(err, pipeline.ErrOverflow), errors.Is(err, pipeline.ErrNoIndex),
		errors.Is(err, algorithms.ErrBadOption), errors.Is(err, algorithms.ErrNoHeuristic):
		return http.StatusUnprocessableEntity, err.Error()
	}
	return http.StatusInternalServerError, err.Error()
}

// Shorten cuts the middle out of a long text that an answer would echo. A message
// keeps its start, which says where, and its end, which says what to do.
func Shorten(echo string) string {
	const kept = 250 // bytes at each end
	if len(echo) <= 2*kept {
		return echo
	}
	return strings.ToValidUTF8(echo[:kept]+"..."+echo[len(echo)-kept:], "")
}
